"""Golden models of the ams LED drivers, with their rule checker. Times are integer picoseconds."""

from typing import Final

from ._chain import Chain, Frame
from ._findings import Finding
from ._rule_table import RULES, Rule
from ._timing import Margin
from ._trace import MS, NS, SECOND, US, Trace, X, Z, format_time
from ._waveform import Waveform
from .as1105._model import AS1105
from .as1121._chips import AS1112, AS1121
from .as1122._model import AS1122

CHIPS: Final[dict[str, type[Chain]]] = {
    chip.name: chip for chip in (AS1122, AS1121, AS1112, AS1105)
}
"""Each chip's model by its name in lower case."""

__all__ = [
    "AS1105",
    "AS1112",
    "AS1121",
    "AS1122",
    "CHIPS",
    "MS",
    "NS",
    "RULES",
    "SECOND",
    "US",
    "Chain",
    "Finding",
    "Frame",
    "Margin",
    "Rule",
    "Trace",
    "Waveform",
    "X",
    "Z",
    "format_time",
]
