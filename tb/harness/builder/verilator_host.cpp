// Runs a Verilated design as vvp runs one of Icarus's: `host design.so [arguments]`.
//
// It holds Verilator's library, so that no design has to link it. It starts cocotb, and so Python,
// before it opens the design, which lets sim_fork.py fork one host for the tests of every design.
#include <dlfcn.h>

#include <cstdio>

extern "C" void vlog_startup_routines_bootstrap();

static double (*design_time)() = nullptr;

// Verilator's library asks this for the time, which cocotb's main loop keeps.
double sc_time_stamp() { return design_time ? design_time() : 0; }

int main(int argc, char** argv) {
    vlog_startup_routines_bootstrap();
    void* design = dlopen(argv[1], RTLD_NOW);
    if (!design) {
        std::fprintf(stderr, "%s\n", dlerror());
        return 1;
    }
    design_time = reinterpret_cast<double (*)()>(dlsym(design, "design_time"));
    return reinterpret_cast<int (*)(int, char**)>(dlsym(design, "design_main"))(argc - 1, argv + 1);
}
