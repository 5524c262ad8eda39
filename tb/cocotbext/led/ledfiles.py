"""The ``ledfiles`` command, which lists the installed Verilog for a simulator's ``-f`` option."""

import argparse

from .verilog import listed_modules, module_sources, rtl_root


def main() -> None:
    """Print the files of the modules that the command line names."""
    parser = argparse.ArgumentParser(
        prog="ledfiles",
        description="Print the Verilog files that these modules need, each once and one to a line.",
        epilog="example: ledfiles tlc5940_chain > leds.f && iverilog -f leds.f bench.v",
    )
    parser.add_argument("modules", nargs="*", metavar="MODULE", help="such as tlc5940_chain")
    parser.add_argument(
        "--root",
        action="store_true",
        help="print the rtl folder instead, which the shipped .f files want in LED_RTL",
    )
    arguments = parser.parse_args()
    names, known = [name.lower() for name in arguments.modules], listed_modules()
    unknown = [name for name in names if name not in known]
    if arguments.root and names:
        parser.error("give either --root or modules")
    if arguments.root:
        print(rtl_root())
    elif unknown or not names:
        problem = f"there is no module {unknown[0]!r}" if unknown else "no module is named"
        parser.error(f"{problem}: choose from {', '.join(known)}")
    else:
        print(*module_sources(names), sep="\n")
