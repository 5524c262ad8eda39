"""Describes one compiled design. Simulators import this too, so it stays light."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True, eq=False)
class Build:
    """A top-level module with its parameters.

    Attributes:
        toplevel: The module's name.
        sources: Files to compile. A module that they lack comes from the library folders.
        parameters: Values for the top level. A ``str`` is a Verilog string; an ``int`` has any
            width.
        defines: Macros, as Verilog text.
        label: Names the build in test ids. The default is made from the fields above.
        about: Anything else that a test wants to know about this build.
    """

    toplevel: str
    sources: Sequence[Path | str] = ()
    _: KW_ONLY
    parameters: Mapping[str, int | float | str] = field(default_factory=dict)
    defines: Mapping[str, int | str] = field(default_factory=dict)
    label: str = ""
    about: Any = None

    def __str__(self) -> str:
        values = (*self.parameters.values(), *self.defines.values())
        return self.label or "-".join(filter(None, map(str, (self.toplevel, *values))))
