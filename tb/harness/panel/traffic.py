"""What a host does, as a list of steps, and the edges that those steps put on its pins.

Pins have one name for all chips: clk, latch, mode, oen, gsclk, off (RST or PD), test (TEST or
DCPRG), data0 and on for the lanes, row0 and on for the row lines, and row_enable.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ledmodels import NS, US, Trace, Waveform

Integers: TypeAlias = NDArray[np.int64]
RowCoding: TypeAlias = Literal["lines", "inverted", "address", "shift", "latched", "counter"]

_AMS = {"clk": "clk", "data": "sdi", "latch": "ld", "mode": "mode", "oen": "oen", "gsclk": "gsclk"}
_TI = {"clk": "sclk", "data": "sin", "latch": "xlat", "oen": "blank", "gsclk": "gsclk"}
PIN_NAMES = {
    "as1122": {"clk": "clki", "data": "sdi", "off": "rst"},
    "as1121": {**_AMS, "off": "pd"},
    "as1112": {**_AMS, "off": "pd", "test": "test"},
    "tlc5940": {**_TI, "mode": "vprg", "test": "dcprg"},
    "tlc5941": {**_TI, "mode": "mode", "test": "test"},
    "as1105": {"clk": "clk", "data": "din", "latch": "load"},
    "max7219": {"clk": "clk", "data": "din", "latch": "load"},
    "max7221": {"clk": "clk", "data": "din", "latch": "cs"},
}
"""For each chip, its own name for each of its input pins."""

AS1122_CLOCK = 100 * NS
AS1122_SILENCE = 4 * US
"""The rest after an AS1122's frame, which latches it."""

_DIGITS = {"as1105": 4, "max7219": 8, "max7221": 8}
_OUTPUT_DELAY = 600 * NS  # No output of any chip lags its PWM clock by more.


@dataclass(frozen=True)
class Panel:
    """The chips, and how they are wired.

    Attributes:
        chain: The devices in each lane.
        cycle_clocks: The PWM clocks in a cycle.
        rows: The number of scanned rows. It is 1 if there is no scan.
        row_coding: What the row pins mean. "latched" is a shift register with a latch.
        row_enable: Whether a pin turns all rows off.
        row_off_time: How long a row's switch takes to open.
    """

    chip: str
    chain: int
    lanes: int = 1
    cycle_clocks: int = 4096
    rows: int = 1
    row_coding: RowCoding | None = None
    row_enable: bool = False
    row_off_time: int = 0

    @property
    def devices(self) -> int:
        return self.lanes * self.chain

    @property
    def digits(self) -> int:
        """The digits of one device, or 0 on a greyscale chip."""
        return _DIGITS.get(self.chip, 0)

    @property
    def values(self) -> int:
        """How many of a picture's values each device holds."""
        return self.digits or (12 if self.chip == "as1122" else 16)

    @property
    def has_gsclk(self) -> bool:
        return "gsclk" in PIN_NAMES[self.chip]

    @property
    def is_ti(self) -> bool:
        return self.chip.startswith("tlc")

    @property
    def own_cycle(self) -> int:
        """How long an AS1122's PWM cycle takes, or a digit chip's scan of all its digits."""
        return 1250 * US if self.digits else 4096 * AS1122_CLOCK

    @property
    def row_lines(self) -> int:
        """The number of row pins, without row_enable."""
        address_bits = (self.rows - 1).bit_length()
        lines = {"lines": self.rows, "inverted": self.rows, "address": address_bits}
        return (lines | {"shift": 2, "latched": 3}).get(self.row_coding or "", 0)


@dataclass(frozen=True)
class Host:
    """A host's habits. Every choice here is legal.

    Attributes:
        half_period: Of the serial clock.
        gsclk_half_period: Of the PWM clock.
        chip_select: The latch pin idles high, and is low during a frame.
        shifts_ahead: A frame is shifted in while the PWM cycle before its latch still runs.
        latches_early: Frames are also latched then, from this share of a cycle before its end.
        clocks_in_blank: GSCLK pulses that come while OEN is high, ahead of each cycle.
    """

    half_period: int
    gsclk_half_period: int = 100 * NS
    chip_select: bool = False
    shifts_ahead: bool = False
    latches_early: float = 0
    clocks_in_blank: int = 0


@dataclass(frozen=True, eq=False)
class Write:
    """A frame, with a row of `bits` for each lane. A spare clock may follow its latch."""

    bits: Integers
    mode: int = 0
    spare_clock: bool = False

    def __str__(self) -> str:
        start = np.packbits(self.bits[0, :32]).tobytes().hex()
        return f"{self.bits.shape[1]} bits that begin {start}{' with MODE high' * self.mode}"


@dataclass(frozen=True)
class Cycle:
    """OEN is low for one PWM cycle."""


@dataclass(frozen=True)
class Wait:
    duration: int


@dataclass(frozen=True)
class SelectRow:
    """The row pins move on. With a `lag`, they do so that much later than they should."""

    row: int
    lag: int = 0


Step: TypeAlias = Write | Cycle | Wait | SelectRow


@dataclass(frozen=True, eq=False)
class Traffic:
    """A whole run on the pins. `row_slots` has the times at which the host chose a row."""

    edges: dict[str, Trace]
    end: int
    row_slots: Integers


def traffic_of(panel: Panel, host: Host, steps: Sequence[Step]) -> Traffic:
    """Carry out the steps."""
    pins = _Pins(panel, host)
    for step in steps:
        match step:
            case Write():
                pins.write(step)
            case Cycle():
                pins.cycle()
            case Wait(duration):
                pins.now += duration
            case SelectRow():
                pins.select_row(step)
    return Traffic(pins.edges(), pins.now + US, np.array(pins.row_slots, np.int64))


class _Pins:
    """Collects each pin's changes, as the time moves on."""

    def __init__(self, panel: Panel, host: Host) -> None:
        self._panel, self._host = panel, host
        idle = dict.fromkeys(PIN_NAMES[panel.chip].keys() - {"data"}, 0)
        high = {"oen": 1, "latch": int(host.chip_select), "test": int(panel.is_ti)}
        idle |= {pin: level for pin, level in high.items() if pin in idle}
        idle |= {f"data{lane}": 0 for lane in range(panel.lanes)}
        idle |= {f"row{n}": int(panel.row_coding == "inverted") for n in range(panel.row_lines)}
        idle |= {"row_enable": 0} if panel.row_enable else {}
        self._changes = {pin: [Trace.of([(0, idle[pin])])] for pin in sorted(idle)}
        self.now = self._serial_free = self._cycle_start = 5 * US
        self.row_slots: list[int] = []

    def edges(self) -> dict[str, Trace]:
        return {pin: Trace.join(parts).settled() for pin, parts in self._changes.items()}

    def _set(self, pin: str, time: int, level: int) -> None:
        if pin in self._changes:
            self._changes[pin].append(Trace.of([(time, level)]))

    def _pulses(self, pin: str, first: int, count: int, half_period: int) -> None:
        train = Waveform().wait(first).pulses(pin, count, half_period, half_period)
        self._changes[pin].append(train.edges()[pin])

    def write(self, frame: Write) -> None:
        host, count = self._host, frame.bits.shape[1]
        half = host.half_period
        shifting = (2 * count + 1) * half
        start = self._latch_time(shifting) - shifting
        self._set("mode", start, frame.mode)
        self._set("latch", start, 0)
        for lane, bits in enumerate(frame.bits):
            times = start + 2 * half * np.arange(count)
            self._changes[f"data{lane}"].append(Trace(times, bits.astype(np.int8)))
        self._pulses("clk", start + half, count, half)
        latch = start + shifting
        self._set("latch", latch, 1)
        self._set("latch", latch + half, int(host.chip_select))
        self._serial_free = latch + (AS1122_SILENCE if self._panel.chip == "as1122" else 4 * half)
        if frame.spare_clock:
            self._pulses("clk", self._serial_free, 1, half)
            self._serial_free += 20 * half
        self.now = max(self.now, self._serial_free)

    def _latch_time(self, shifting: int) -> int:
        host = self._host
        if not host.shifts_ahead:
            return self.now + shifting
        period = 2 * host.gsclk_half_period
        early = int(host.latches_early * self._panel.cycle_clocks) * period
        time = max(self._serial_free + shifting, self.now - early)
        # Inside a cycle, the latch keeps clear of GSCLK's rising edges by coming at a falling one.
        return time + (self._cycle_start - time) % period * (time < self.now)

    def cycle(self) -> None:
        half, clocks = self._host.gsclk_half_period, self._panel.cycle_clocks
        if spare := self._host.clocks_in_blank:
            self._pulses("gsclk", self.now, spare, half)
            self.now += 2 * spare * half
        self._cycle_start = self.now
        self._set("oen", self.now, 0)
        self._pulses("gsclk", self.now + half, clocks, half)
        self.now += (2 * clocks + 1) * half + _OUTPUT_DELAY
        self._set("oen", self.now, 1)
        self.now += US

    def select_row(self, step: SelectRow) -> None:
        """Leave time for the last outputs to go dark, and then for the old row's switch to open."""
        panel, tick = self._panel, 100 * NS
        self.now += _OUTPUT_DELAY
        self.row_slots.append(self.now)
        start = self.now + step.lag
        self._set("row_enable", start, 0)
        for line in range(panel.row_lines):
            pin = f"row{line}"
            if panel.row_coding == "address":
                # The bits do not change together, so other rows are selected for a moment.
                self._set(pin, start + tick + line * 20 * NS, step.row >> line & 1)
            elif panel.row_coding in ("lines", "inverted"):
                off = int(panel.row_coding == "inverted")
                self._set(pin, start + tick, off)
                self._set(pin, start + 3 * tick, off ^ (line == step.row))
            elif line == 0:
                self._set(pin, start, int(step.row == 0))
            else:
                self._pulses(pin, start + 2 * line * tick, 1, tick)
        self._set("row_enable", start + 6 * tick, 1)
        self.now += 8 * tick + panel.row_off_time
