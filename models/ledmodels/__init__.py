"""Golden models of the ams LED drivers, with their rule checker. Times are integer picoseconds."""

from typing import Final

from .as1105.model import AS1105, MAX7219, MAX7221
from .as1121.model import AS1112, AS1121, TLC5940, TLC5941
from .as1122.model import AS1122
from .chain import Chain
from .core.frame import Frame
from .core.trace import MS, NS, SECOND, US, Trace, X, Z, format_time
from .core.waveform import Waveform
from .layout.layout import Layout
from .rules.findings import Finding
from .rules.table import Rule, rules_of
from .rules.timing import Margin

CHIPS: Final[dict[str, type[Chain]]] = {
    chip.name: chip for chip in (AS1122, AS1121, AS1112, AS1105, TLC5940, TLC5941, MAX7219, MAX7221)
}
"""Each chip's model by its name in lower case."""
RULES: Final = rules_of({name: chip.traits for name, chip in CHIPS.items()})
"""Every rule by name."""

__all__ = [
    "AS1105",
    "AS1112",
    "AS1121",
    "AS1122",
    "CHIPS",
    "MAX7219",
    "MAX7221",
    "MS",
    "NS",
    "RULES",
    "SECOND",
    "TLC5940",
    "TLC5941",
    "US",
    "Chain",
    "Finding",
    "Frame",
    "Layout",
    "Margin",
    "Rule",
    "Trace",
    "Waveform",
    "X",
    "Z",
    "format_time",
]
