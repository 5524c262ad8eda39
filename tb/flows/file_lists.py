"""``python -m flows.file_lists``: rewrites the ``.f`` file beside each public Verilog module."""

from pathlib import Path

from cocotbext.led.verilog import listed_modules, module_sources, rtl_root
from flows.errors import run_flow


def file_lists() -> dict[Path, str]:
    """Return the path and the right text of every list."""
    lists = {}
    for module in listed_modules():
        files = module_sources([module])
        # Simulators disagree on what a relative path starts from, and all expand a variable.
        lines = [f"// The files of {module}. Set LED_RTL to the rtl folder."]
        lines += [f"${{LED_RTL}}/{file.relative_to(rtl_root()).as_posix()}" for file in files]
        lists[files[-1].with_suffix(".f")] = "\n".join(lines) + "\n"
    return lists


def main() -> int:
    """Write the lists, and remove those of modules that are gone."""
    lists = file_lists()
    for stale in set(rtl_root().rglob("*.f")) - lists.keys():
        stale.unlink()
    for path, text in lists.items():
        path.write_text(text)
    return 0


if __name__ == "__main__":
    run_flow(main)
