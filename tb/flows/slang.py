"""Elaborates ``rtl/`` with slang, which reads the standard more strictly than our simulators."""

import shlex

from pyslang.driver import Driver

from cocotbext.led.verilog import listed_modules, module_files, rtl_folders
from flows.errors import run_flow

# A parameter may shift a value out altogether, on purpose.
WAIVERS = ("-Wno-shift-count-overflow",)
# Between them these take every generate branch that the defaults leave out of a chain.
CHAIN_PARAMETERS = (
    ("DEVICES=2", 'CHECK="fatal"', "CLK_REF_HZ=100000000"),
    ('CHECK="off"', "CLK_REF_HZ=100000000"),
)


def elaborates(tops: list[str], parameters: tuple[str, ...] = ()) -> bool:
    """Print slang's errors and default warnings, and return whether there were none."""
    arguments = ["slang", "--std=1364-2005", "-Werror", *WAIVERS]
    arguments += [f"--top={top}" for top in tops]
    arguments += [f"-G{parameter}" for parameter in parameters]
    arguments += map(str, module_files(rtl_folders()).values())
    driver = Driver()
    driver.addStandardArgs()
    return bool(
        driver.parseCommandLine(shlex.join(arguments))
        and driver.processOptions()
        and driver.parseAllSources()
        and driver.runFullCompilation(quiet=True)
    )


def main() -> int:
    """Return 1 if any module fails."""
    modules = listed_modules()
    chains = [name for name in modules if name.endswith("_chain")]
    results = [elaborates(modules), *(elaborates(chains, given) for given in CHAIN_PARAMETERS)]
    return int(not all(results))


if __name__ == "__main__":
    run_flow(main)
