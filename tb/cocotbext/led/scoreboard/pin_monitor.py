"""Monitors: pin changes, handed over in batches as traces."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ledmodels import Trace, X, Z
from ledmodels.core.trace import Levels, Times

from ..chips.bus import LedBus
from ..simulator.lifetime import Lifetime
from ..simulator.time import now, step, steps_per_picosecond
from ..simulator.watching import log_changes
from ..simulator.wire import Wire

_LEVELS = np.full(256, X, dtype=np.int8)
for _characters, _level in ((b"0Ll", 0), (b"1Hh", 1), (b"Zz", Z)):
    _LEVELS[list(_characters)] = _level

_UNSEEN = -128
_BITS_PER_CHANNEL = {"dc": 6}


class Line(NamedTuple):
    """One wire that a monitor watches.

    Attributes:
        pin: The pin's name, such as "out".
        device: 0 is nearest the host. None for a pin of the chain as a whole.
        channel: The n of OUTn, on a pin that has several.
    """

    pin: str
    device: int | None = None
    channel: int = 0


@dataclass(frozen=True)
class Batch:
    """The settled changes since a monitor's last batch.

    Attributes:
        until: The last time that it covers, in picoseconds.
        lines: A trace for each line that changed. The first batch has every line's first level.
    """

    until: int
    lines: dict[Line, Trace]

    @property
    def edges(self) -> dict[str, Trace]:
        """The pins of the chain as a whole, by name, as a golden model takes them."""
        return {line.pin: trace for line, trace in self.lines.items() if line.device is None}


class Source(Protocol):
    """Something that samples a signal whenever it changes."""

    def drain(self) -> tuple[Times, Levels]:
        """Return the new samples: their times, and a row of bits for each, lowest first."""


class CallbackSource:
    """Samples a wire through cocotb. That works on any simulator, at a call for each change."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._words: list[int] = []
        self._values: list[str] = []
        self.stop = log_changes(wire, self._words, self._values)

    def drain(self) -> tuple[Times, Levels]:
        """See `Source`."""
        words = np.array(array("I", self._words), np.int64)  # numpy takes longer over a list
        times = (words[0::2] << 32 | words[1::2]) * step() // steps_per_picosecond()
        characters = np.frombuffer("".join(self._values).encode(), dtype=np.uint8)
        del self._words[:], self._values[:]
        return times, levels_of(characters).reshape(-1, self._wire.width)[:, ::-1]


class Tap:
    """Splits a source's samples into `lines`, which share its bits equally, lowest first."""

    def __init__(self, source: Source, lines: Sequence[Line]) -> None:
        self.lines = lines
        self._source = source
        self._held: tuple[Times, Levels] | None = None
        self._last = np.full((len(lines), 1), _UNSEEN, dtype=np.int8)

    def take(self, until: int) -> Iterator[tuple[Line, Trace]]:
        """The changes up to `until`. Later ones are held for the next call."""
        times, bits = self._source.drain()
        if self._held is not None:
            times = np.concatenate((self._held[0], times))
            bits = np.concatenate((self._held[1], bits))
        count = int(times.searchsorted(until, "right"))
        self._held = (times[count:], bits[count:]) if count < len(times) else None
        if not count:
            return
        times, bits = times[:count], bits[:count]
        settled = np.append(times[1:] != times[:-1], True)
        if not settled.all():
            times, bits = times[settled], bits[settled]
        levels = np.ascontiguousarray(self._levels(bits).T)
        changed = levels != np.concatenate((self._last, levels[:, :-1]), axis=1)
        self._last = levels[:, -1:].copy()
        for line, own, changes in zip(self.lines, levels, changed, strict=True):
            if changes.all():
                yield line, Trace(times, own)
            elif changes.any():
                rows = changes.nonzero()[0]
                yield line, Trace(times.take(rows), own.take(rows))

    def _levels(self, bits: Levels) -> Levels:
        """Return a column for each line. A dot correction line has the value of its bits."""
        if bits.shape[1] == len(self.lines):
            return bits
        fields = bits.reshape(len(bits), len(self.lines), -1)
        values = fields @ (1 << np.arange(fields.shape[2]))
        return np.where((fields < 0).any(axis=2), X, values).astype(np.int8)


class Monitor:
    """Gathers the changes of some taps. `lines` lists every line that they watch."""

    def __init__(self, taps: Iterable[Tap]) -> None:
        self._taps = list(taps)
        self.lines = [line for tap in self._taps for line in tap.lines]

    def take(self) -> Batch:
        """The changes since the last call. The present instant has not settled, and is left out."""
        until = now() - 1
        return Batch(until, {line: trace for tap in self._taps for line, trace in tap.take(until)})


class BusMonitor(Monitor):
    """Records every connected pin of a bus from now on, X and Z included.

    Args:
        bus: The pins.
        chain: The number of devices. Their outputs and fault inputs lie side by side in each
            vector, device 0 lowest.
    """

    def __init__(self, bus: LedBus, *, chain: int = 1) -> None:
        bus.require_one_lane("A monitor or a scoreboard")
        channels = {pin.name: pin.width for pin in bus.chip.outputs if pin.width > 1}
        channels |= bus.chip.fault_inputs
        taps, self._life = [], Lifetime("monitor")
        for name, wire in bus.wires.items():
            lines = [Line(name)]
            if name in channels:
                lines = device_lines(name, range(chain), channels[name])
            if wire.width != len(lines) * _BITS_PER_CHANNEL.get(name, 1):
                raise ValueError(
                    f"Pin {name} has {wire.width} bits, which do not fit chain={chain}. "
                    f"Correct chain=, or leave it out with {name}=None."
                )
            source = CallbackSource(wire)
            self._life.on_stop.append(source.stop)
            taps.append(Tap(source, lines))
        super().__init__(taps)

    def take(self) -> Batch:
        """Return the changes since the last call, up to the instant before now."""
        self._life.require()
        return super().take()


def levels_of(characters: NDArray[np.uint8]) -> Levels:
    """The levels that a simulator's characters stand for. VHDL's weak levels count as strong."""
    return _LEVELS.take(characters)


def device_lines(pin: str, devices: Iterable[int], channels: int) -> list[Line]:
    """The lines of a vector that holds `devices` side by side, lowest bit first."""
    return [Line(pin, device, channel) for device in devices for channel in range(channels)]
