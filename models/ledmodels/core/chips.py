"""What the emulation of every family offers. It knows nothing of rules or of hosts' mistakes."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Final, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .frame import Frame
from .light import FULL_CYCLE, VISIBLE_TIME, Shares
from .pins import PinBatch
from .spans import Span, Tally
from .timebase import Timebase
from .timeline import Timeline
from .trace import NEVER, Times, Trace
from .unknown import Unknowns
from .words import Values

# A stand-in accepts its expected pictures until this many frames have gone by.
PICTURES_KEPT: Final = 100


@dataclass(frozen=True)
class Setup:
    """How the chips are wired, and how their pins were recorded."""

    chain: int
    lanes: int
    data_pins: Sequence[str]
    """Each lane's data input."""
    timebase: Timebase
    sample_period: int
    from_power_up: bool
    unknowns: Unknowns
    cycle_clocks: int

    @property
    def devices(self) -> int:
        return self.chain * self.lanes


class Picture(NamedTuple):
    """The values that the host has sent in whole frames, indexed [device, value].

    A digit that it has never written is -1.
    """

    values: Values
    tally: Tally = Tally()
    mid_cycle: bool = False
    """Whether the latch came inside a cycle that the host makes."""
    is_wiped: bool = False
    """Whether a reset has since cleared the registers."""


class Stall(NamedTuple):
    """An event: the clock that makes the light has stood still from `since`, visibly long."""

    since: int
    lit: NDArray[np.bool_]
    """The LEDs that it left on, and that are not meant to be on all the time."""
    clocks: int = 0
    """The clocks that the cycle had had."""


class Chips(ABC):
    """Every device of a display. Arrays are indexed [device, LED], lane by lane."""

    tolerance: ClassVar[float] = 0.0
    """The share by which an on-time may miss its value in a cycle that is sound."""

    cycle_time = 0
    """The length of a cycle or scan, on a chip that times its own. Otherwise 0."""
    cycle_clocks = FULL_CYCLE
    """The number that greyscale values count out of."""
    start_up_time = 0
    """The longest that such a chip takes from a latch to the first light."""
    first_cycle_end = NEVER
    """When the PWM had first run for a whole cycle, on a chip with pins that matter during it."""
    next_stall = NEVER
    """When there will be a `Stall`, if the clock behind the light stays still."""
    next_event = NEVER
    """When the chips next act with no new edge."""

    def __init__(self, setup: Setup, output_lags: ArrayLike) -> None:
        self.setup = setup
        self.output_lags: Times = np.asarray(output_lags, dtype=np.int64)
        """How long after the PWM each channel's pin follows."""
        self.pictures: Timeline[Picture | None] = Timeline(None)
        self.lane_frames: dict[int, Sequence[Frame]] = {}
        """With several lanes: each lane's frame, by the time of the latch."""
        self.changed_at = 0
        """When a register that bears on the light last took a new value."""

    @property
    def tally(self) -> Tally:
        return Tally()

    @abstractmethod
    def advance(self, batch: Mapping[str, PinBatch], until: int) -> Sequence[object]:
        """Take the edges up to `until`, and return the family's events in time order."""

    def set_faults(self, time: int, device: int, faults: Mapping[str, int]) -> None:
        """Schedule a change of a device's fault inputs, if it has any."""
        return

    def settings_switched(self, start: int, end: int) -> list[int]:
        """The times after `start`, up to `end`, at which a pin and no frame changed a setting."""
        return []

    @abstractmethod
    def state_at(self, time: int) -> list[dict[str, Any]]:
        """Each device's registers."""

    def unknown_leds(self, at: int) -> NDArray[np.bool_]:
        """The LEDs whose light rests on a register that nobody can know."""
        names = self.setup.unknowns.names(at)
        return np.array([[bool(device)] * len(self.output_lags) for device in names])

    def asked_of_leds(self, values: Values, time: int) -> Shares:
        """The share of a cycle that a picture's values ask of each LED, at a time."""
        return np.minimum(values / self.cycle_clocks, 1)

    @abstractmethod
    def trace(self, pin: str, device: int, channel: int, start: int, end: int) -> Trace:
        """An output's level at `start`, and its changes before `end`."""

    @abstractmethod
    def on_times(self, cuts: Times) -> Values:
        """Each LED's on-time from each cut to the next, stacked.

        On a chip with output lags, a cut may be a row with a time for each channel.
        """

    @abstractmethod
    def lit_times(self, cuts: Times) -> Shares:
        """`on_times`, weighted by the dot correction."""

    @abstractmethod
    def cycle_starts(self, start: int, end: int) -> Times:
        """When in [start, end) device 0 began a PWM cycle or a scan."""

    def host_starts(self, start: int, end: int) -> Times:
        """The cycle starts that the host brought about, which an outside counter could count."""
        return self.cycle_starts(start, end)

    @abstractmethod
    def spans(self, since: int, until: int, *, final: bool, by_row: bool) -> tuple[list[Span], int]:
        """Cut the light from `since` on into spans, and return them with the time to go on from.

        A span that is not over is left out, unless this call is the `final` one. With `by_row`,
        no span outlasts the row that it lights.
        """

    @abstractmethod
    def final_light(self, earliest: int, now: int) -> Shares:
        """Each LED's share of full light as the run ends, from no history before `earliest`."""

    @abstractmethod
    def refresh_rate(self) -> float | None:
        """PWM cycles or scans a second; None if they do not repeat."""

    def forget(self, before: int, light_before: int) -> None:
        """Drop the history before a time. That of the light may be needed for longer."""
        self.pictures.forget(min(before - VISIBLE_TIME, self.pictures.times[-PICTURES_KEPT:][0]))
        while self.lane_frames and (oldest := next(iter(self.lane_frames))) < before:
            del self.lane_frames[oldest]
