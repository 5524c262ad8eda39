"""cocotb stand-ins, buses, drivers, monitors and a scoreboard for the ams LED drivers.

Times are integer picoseconds.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .chips.as1105 import (
        AS1105Bus,
        AS1105Device,
        AS1105Host,
        MAX7219Bus,
        MAX7219Device,
        MAX7219Host,
        MAX7221Bus,
        MAX7221Device,
        MAX7221Host,
    )
    from .chips.as1121 import (
        AS1112Bus,
        AS1112Device,
        AS1112Host,
        AS1121Bus,
        AS1121Device,
        AS1121Host,
    )
    from .chips.as1122 import AS1122Bus, AS1122Device, AS1122Host
    from .chips.bus import BusFrame
    from .chips.tlc5940 import (
        TLC5940Bus,
        TLC5940Device,
        TLC5940Host,
        TLC5941Bus,
        TLC5941Device,
        TLC5941Host,
    )
    from .scoreboard.pin_monitor import Batch, BusMonitor, Line
    from .scoreboard.scoreboard import Scoreboard
    from .simulator.wire import Inverted
    from .standin.frame_monitor import FrameMonitor
    from .verilog import verilog_sources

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
    "BusFrame",
    "BusMonitor",
    "FrameMonitor",
    "Inverted",
    "Line",
    "MAX7219Bus",
    "MAX7219Device",
    "MAX7219Host",
    "MAX7221Bus",
    "MAX7221Device",
    "MAX7221Host",
    "Scoreboard",
    "TLC5940Bus",
    "TLC5940Device",
    "TLC5940Host",
    "TLC5941Bus",
    "TLC5941Device",
    "TLC5941Host",
    "verilog_sources",
]

# Loaded on first use, so that a build script that only wants the Verilog does not wait for numpy.
_MODULES = (
    *("verilog", "simulator.wire", "scoreboard.pin_monitor", "scoreboard.scoreboard"),
    *("chips.as1105", "chips.as1121", "chips.as1122", "chips.tlc5940", "standin.frame_monitor"),
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module in _MODULES if name in __all__ else ():
            if found := getattr(import_module(f".{module}", __name__), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
