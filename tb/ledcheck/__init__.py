"""Check a simulator's dump or a logic analyser's capture against an LED driver's datasheet."""

from typing import TYPE_CHECKING

from .errors import CannotCheck

if TYPE_CHECKING:
    from .checking import check
    from .result import Result

__all__ = ["CannotCheck", "Result", "check"]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that the command can set numpy up before it is imported.
    if name == "check":
        from .checking import check

        return check
    if name == "Result":
        from .result import Result

        return Result
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
