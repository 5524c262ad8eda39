"""What one chip pin is connected to: a signal, one bit of it, its inverse, or a constant."""

import difflib
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import cocotb
from cocotb.handle import (
    HierarchyObject,
    LogicArrayObject,
    LogicObject,
    PackedObject,
    SimHandleBase,
)
from cocotb.simtime import get_sim_time

from ledmodels import X, Z

from . import private

Signal: TypeAlias = "LogicObject | LogicArrayObject | PackedObject[Any]"
_VECTORS = (LogicArrayObject, PackedObject)
_SIGNALS = (LogicObject, *_VECTORS)

_CHARACTERS = {0: "0", 1: "1", X: "X", Z: "Z"}
_INVERSE = str.maketrans("01LHlh", "101010")
_PATH_PART = re.compile(r"\[(-?\d+)\]|([^.\[\]]+)")

# For vectors whose bits have no handles: the time step of the last write, and the text written.
_last_written: dict[SimHandleBase, tuple[int, str]] = {}


@dataclass(frozen=True)
class Inverted:
    """A pin behind an inverter, as in `AS1121Bus(dut, oen=Inverted(dut.enable))`.

    Args:
        signal: The signal on the inverter's other side, as a handle or a name.
    """

    signal: SimHandleBase | str


Connection: TypeAlias = SimHandleBase | Inverted | str | int | None


@dataclass(frozen=True)
class Wire:
    """A resolved connection. With no `signal`, the pin is tied to `constant`."""

    signal: "Signal | None"
    bit: int | None = None
    inverted: bool = False
    constant: int = 0

    def __str__(self) -> str:
        if self.signal is None:
            return str(self.constant)
        bit = f"[{self.bit}]" * (self.bit is not None)
        return "~" * self.inverted + private.path_of(self.signal) + bit

    @property
    def width(self) -> int:
        """The number of bits."""
        return 1 if self.signal is None or self.bit is not None else len(self.signal)

    @cached_property
    def handle(self) -> "Signal | None":
        """The handle of just this pin, if the simulator has one.

        Icarus can write a single bit but cannot watch one, and GHDL can do neither.
        """
        if not isinstance(self.signal, _VECTORS) or self.bit is None:
            return self.signal
        if cocotb.SIM_NAME == "GHDL":  # asking would put a warning in the log
            return None
        try:
            return self.signal[self.bit]
        except (IndexError, TypeError):
            return None

    @property
    def position(self) -> int:
        """Where a one-bit pin stands in the text of its signal's value."""
        if isinstance(self.signal, _VECTORS) and self.bit is not None:
            return abs(self.bit - self.signal.left)
        return 0

    def read(self) -> str:
        """Return the levels that the chip sees: one character a bit, most significant first."""
        if self.signal is None:
            return str(self.constant)
        text = str(self.signal.value)
        return self.seen(text if self.bit is None else text[self.position])

    def seen(self, text: str) -> str:
        """Return `text` inverted if the wire has an inverter, and otherwise as it is."""
        return text.translate(_INVERSE) if self.inverted else text

    @cached_property
    def deposits(self) -> dict[int, Callable[[], None]]:
        """For each level, a function that writes it with no task. Empty if that is impossible."""
        if not private.DIRECT_CALLS or self.handle is None:
            return {}
        return {n: private.deposit(self.handle, self.seen(c)) for n, c in _CHARACTERS.items()}

    def write(self, level: int) -> None:
        """Drive a one-bit pin so that the chip sees `level`: 0, 1, `X` or `Z`."""
        signal, character = self.signal, self.seen(_CHARACTERS[level])
        assert signal is not None, "callers leave tied pins alone"
        if self.handle is not None:
            self.handle.value = character
            return
        # The whole vector has to be written. Its value does not show this time step's earlier
        # writes yet, so we start from the last text that we wrote.
        time, text = _last_written.get(signal, (None, ""))
        if time != get_sim_time():
            text = str(signal.value)
        text = text[: self.position] + character + text[self.position + 1 :]
        signal.value = text
        _last_written[signal] = get_sim_time(), text


def connect(pin: str, connection: Connection, entity: HierarchyObject | None) -> Wire:
    """Resolve a handle, a name such as "~gpio[3]", or a constant."""
    if isinstance(connection, Inverted):
        wire = connect(pin, connection.signal, entity)
        return replace(wire, inverted=not wire.inverted)
    if isinstance(connection, int) and connection in (0, 1):
        return Wire(None, constant=int(connection))
    if isinstance(connection, str):
        if connection.startswith("~"):
            return connect(pin, Inverted(connection[1:]), entity)
        scope = cocotb.top if entity is None else entity
        if bit := _bit_of_vector(scope, connection):
            return bit
        found = find(scope, connection)
        if found is None:
            raise ValueError(
                f"Pin {pin}: there is no signal {connection!r}. {list_signals(scope, connection)}"
            )
        connection = found
    if not isinstance(connection, _SIGNALS):
        raise TypeError(
            f"Pin {pin} cannot be connected to {connection!r}. "
            "Give a logic signal's handle or name, Inverted(...), 0 or 1."
        )
    path = private.path_of(connection).partition(".")[2]
    return _bit_of_vector(cocotb.top, path) or Wire(connection)


def _bit_of_vector(scope: Any, path: str) -> Wire | None:
    if indexed := re.fullmatch(r"(.+)\[(-?\d+)\]", path):
        vector, bit = find(scope, indexed[1]), int(indexed[2])
        if (
            isinstance(vector, _VECTORS)
            and len(vector) == len(vector.range)
            and bit in vector.range
        ):
            return Wire(vector, bit=bit)
    return None


def find(scope: Any, path: str) -> SimHandleBase | None:
    """Return the object at a path such as "core.gpio[3]" below `scope`, in any letter case."""
    for index, name in _PATH_PART.findall(path):
        if name and isinstance(scope, HierarchyObject) and not hasattr(scope, name):
            name = next(
                (key for key in private.children(scope) if key.lower() == name.lower()), name
            )
        try:
            scope = scope[name or int(index)]
        except (LookupError, TypeError):
            return None
    return scope if isinstance(scope, SimHandleBase) else None


def find_signal(scope: Any, path: str) -> SimHandleBase | None:
    """Like `find`, but ignore an instance or a parameter that happens to have the name."""
    found = find(scope, path)
    return found if isinstance(found, _SIGNALS) and not found.is_const else None


def list_signals(scope: Any, wanted: str) -> str:
    """Return a sentence that names the signals of `scope`, those most like `wanted` first.

    If they may be in a record that the simulator hides, a second sentence says so.
    """
    names = sorted(n for n, child in private.children(scope).items() if isinstance(child, _SIGNALS))
    names.sort(key=lambda name: -difflib.SequenceMatcher(None, wanted, name).ratio())
    listing = f"The signals of {private.path_of(scope)} are: {', '.join(names) or 'none'}."
    if may_be_hidden(scope, wanted):
        listing += (
            " GHDL does not show records to cocotb. If the pins are in one, add a top level that "
            "gives each a std_logic port."
        )
    return listing


def may_be_hidden(scope: Any, wanted: str) -> bool:
    """Return whether GHDL is running, and no name in `scope` has the prefix of `wanted`."""
    prefix = re.sub(r"(?<=_)[^_]*$", "", wanted.partition(".")[0]).lower()
    is_seen = any(name.lower().startswith(prefix) for name in private.children(scope))
    return "ghdl" in cocotb.SIM_NAME.lower() and not is_seen
