"""cocotb stand-ins, buses, drivers, monitors and a scoreboard for the ams LED drivers.

Times are integer picoseconds.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._as1105 import AS1105Bus, AS1105Device, AS1105Host
    from ._as1121 import AS1112Bus, AS1112Device, AS1112Host, AS1121Bus, AS1121Device, AS1121Host
    from ._as1122 import AS1122Bus, AS1122Device, AS1122Host
    from ._monitor import Batch, BusMonitor, Line
    from ._scoreboard import Scoreboard
    from ._sources import verilog_sources
    from ._wire import Inverted

__all__ = [
    "AS1105Bus",
    "AS1105Device",
    "AS1105Host",
    "AS1112Bus",
    "AS1112Device",
    "AS1112Host",
    "AS1121Bus",
    "AS1121Device",
    "AS1121Host",
    "AS1122Bus",
    "AS1122Device",
    "AS1122Host",
    "Batch",
    "BusMonitor",
    "Inverted",
    "Line",
    "Scoreboard",
    "verilog_sources",
]

# Loaded on first use, so that a build script that only wants the Verilog does not wait for numpy.
_MODULES = ("_sources", "_wire", "_monitor", "_scoreboard", "_as1105", "_as1121", "_as1122")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module in _MODULES if name in __all__ else ():
            if found := getattr(import_module(f".{module}", __name__), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
