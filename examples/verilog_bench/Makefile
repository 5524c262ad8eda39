# RTL is the project's rtl folder: make RTL=/path/to/rtl
RTL ?= ../../rtl
FAULTY ?= 0
export LED_RTL := $(RTL)

.PHONY: sim clean

sim:
	@test -d "$(RTL)/sim" || { echo "There is no $(RTL)/sim. Run: make RTL=/path/to/rtl"; exit 1; }
	mkdir -p build
	iverilog -g2005 -Pbench.FAULTY=$(FAULTY) -f "$(RTL)/sim/as1121_chain.f" -o build/bench.vvp bench.v
	cd build && vvp -n bench.vvp

clean:
	rm -rf build
