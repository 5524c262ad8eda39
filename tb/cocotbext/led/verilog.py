"""Finds the Verilog that ships with the package, and the files that a module needs."""

import functools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

# One pattern for both, so that "//" in a string and a quote in a comment each stay harmless.
_COMMENT_OR_STRING = re.compile(r'//[^\n]*|/\*.*?\*/|(`include\s*)?"((?:\\.|[^"\\\n])*)"', re.S)
_IDENTIFIER = re.compile(r"[A-Za-z_][\w$]*")


def rtl_root() -> Path:
    """Return the ``rtl`` folder: inside the package in a wheel, at the top of a checkout."""
    package = Path(__file__).resolve().parent
    return package / "rtl" if (package / "rtl").is_dir() else package.parents[2] / "rtl"


def rtl_folders() -> list[Path]:
    """Return every folder of shipped Verilog."""
    return sorted({file.parent for file in rtl_root().rglob("*.v")})


def module_files(folders: Sequence[Path]) -> dict[str, Path]:
    """Map module names to files. A file holds the module of its name; the first folder wins."""
    return {file.stem: file for folder in reversed(folders) for file in folder.glob("*.v")}


def with_dependencies(files: Iterable[Path], folders: Sequence[Path]) -> list[Path]:
    """Return `files` and all that they include or name in `folders`, each after what it needs.

    Every branch of a generate block or an ``ifdef`` counts, so the list holds for any parameters.
    """
    modules = module_files(folders)
    seen: set[Path] = set()
    ordered: list[Path] = []

    def visit(file: Path) -> None:
        if file in seen:
            return
        seen.add(file)
        includes, names = _references(file.read_bytes())
        for include in includes:
            for folder in (file.parent, *folders):
                if (folder / include).is_file():
                    visit(folder / include)
        for name in sorted(names & modules.keys()):
            visit(modules[name])
        ordered.append(file)

    for file in files:
        visit(file)
    return ordered


@functools.lru_cache(maxsize=256)
def _references(source: bytes) -> tuple[list[str], set[str]]:
    """Return the files that `source` includes, and every identifier in it."""
    text = source.decode(errors="replace")
    includes = [match[2] for match in _COMMENT_OR_STRING.finditer(text) if match[1]]
    return includes, set(_IDENTIFIER.findall(_COMMENT_OR_STRING.sub(" ", text)))


def public_modules() -> list[str]:
    """Return the chips, controllers and PWM cores: the synthesizable modules made for users."""
    modules = module_files(rtl_folders())
    return sorted(
        name
        for name, file in modules.items()
        if f"{name}_sim" in modules
        or name.endswith(("_controller", "_pwm"))
        or name == "led_display"
        if not file.read_text().startswith("// Internal")
    )


def listed_modules() -> list[str]:
    """Return every module made for users: `public_modules`, and each chip's two for simulation."""
    modules = module_files(rtl_folders())
    names = (name + suffix for name in public_modules() for suffix in ("", "_sim", "_chain"))
    return [name for name in names if name in modules]


def module_sources(names: Iterable[str]) -> list[Path]:
    """Return the shipped files that these modules need, each once and after what it needs."""
    folders = rtl_folders()
    modules = module_files(folders)
    return with_dependencies([modules[name] for name in names], folders)


def verilog_sources(chip: str, *, synthesizable: bool = False) -> list[Path]:
    """Return the Verilog files of a chip, a controller or a PWM core.

    For ``"as1122"`` they hold ``as1122``, ``as1122_sim``, ``as1122_chain`` and all that those
    instantiate. Chips share some files, so drop the repeats when joining two lists:
    ``list(dict.fromkeys(first + second))``.

    Args:
        chip: A module's name, such as ``"as1122"`` or ``"as1122_controller"``, in any case.
        synthesizable: Leave out the files that only a simulator can read.

    Raises:
        ValueError: There is no such module.
    """
    known = public_modules()
    name = str(chip).lower()
    if name not in known:
        raise ValueError(f"no Verilog for {chip!r}: choose from {', '.join(known)}")
    tops = [name] if synthesizable else [name, f"{name}_sim", f"{name}_chain"]
    return module_sources(top for top in listed_modules() if top in tops)
