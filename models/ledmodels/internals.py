"""The interface between the models and the kit's other packages. None of it is public."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .core.chips import Chips
from .core.frame import Frame, Shape
from .core.light import Shares
from .core.limits import Limit
from .core.lookahead import Echo, Lookahead
from .core.pins import Input, Pin
from .core.ratings import Ratings
from .core.trace import NEVER, Edges, Times
from .display.display import Display
from .display.rows import RowOn
from .expected.pictures import ExpectedPictures, Pictures, read_pictures
from .layout.layout import Layout
from .rules.judging import Judging
from .rules.log import Log
from .rules.pictures import PictureCheck


class ChainInternals(ABC):
    """What a chip declares about itself, and what the stand-ins and ledcheck ask of its model."""

    family: ClassVar[str]
    """The chip whose folders hold this one too."""
    traits: ClassVar[frozenset[str]]
    """What the chip has. The rule table gives each rule to the chips with one trait."""
    pin_names: ClassVar[Mapping[str, str]] = {}
    """The chip's own names for those pins that its family's first chip calls otherwise."""
    inputs: ClassVar[tuple[Input, ...]]
    outputs: ClassVar[tuple[Pin, ...]]
    clock_pin: ClassVar[str]
    """The serial clock, which samples `data_pin`."""
    data_pin: ClassVar[str]
    latch_pin: ClassVar[str | None] = None
    limits: ClassVar[tuple[Limit, ...]]
    """The timing table."""
    ratings: ClassVar[Ratings]
    register_names: ClassVar[tuple[str, ...]] = ()
    """The keys of `state()` that only a write reveals. One digit is as in "digits[3]"."""
    undefined_at_power_up: ClassVar[tuple[str, ...]] = ()
    light_pins: ClassVar[tuple[str, ...]] = ()
    """The inputs without which nobody can tell what the LEDs show."""

    chain: int
    device_count: int
    """The devices of all lanes together."""
    shape: tuple[int, ...]
    """That of `brightness()`: (devices, channels), or (devices, digits, bits)."""
    wired_inputs: tuple[Input, ...]
    """Every pin that this model can be fed: one for each lane's data, and the row pins too."""
    missing_light_pins: list[str]
    log: Log
    _chips: Chips
    _display: Display
    _judging: Judging
    _fed_until: int
    _remembered_from: int

    def lane_pins(self, pin: str) -> list[str]:
        """The name that the data input or the serial output has on each lane."""
        lanes = self.device_count // self.chain
        return [f"{pin}[{lane}]" for lane in range(lanes)] if lanes > 1 else [pin]

    def device_index(self, device: int) -> int:
        """Check a user's device number, which may count from the far end."""
        count = self.device_count
        if not isinstance(device, int | np.integer) or not -count <= device < count:
            raise ValueError(f"there is no device {device!r}: give 0..{count - 1}")
        return int(device) % count

    # The judging.

    def spare_the_host(self) -> None:
        """For a scoreboard: leave out the rules about what a host meant the LEDs to show."""
        self._judging.spare_the_host()

    @abstractmethod
    def expect_pictures(self, expected: ExpectedPictures) -> PictureCheck:
        """Hold the run against these pictures. This may come before, during or after it."""

    def read_pictures(
        self, given: Pictures, layout: Layout | None = None, gamma: float | None = None
    ) -> ExpectedPictures:
        """What a user expects of this display. See `expected.pictures.read_pictures`."""
        switches, cycle_clocks = self._display.switches, self._chips.cycle_clocks
        state, rows = self.state_at(NEVER - 1), switches.rows if switches else 1
        return read_pictures(
            given, state, rows=rows, layout=layout, gamma=gamma, cycle_clocks=cycle_clocks
        )

    @property
    def decide_by(self) -> int:
        """The time at which to call `decide`, if some finding's cause is still open then."""
        return self._judging.decide_by

    def decide(self) -> None:
        """Wait no longer for causes, and go by the traffic so far."""
        self._judging.review((), wait=False)

    @property
    def notes(self) -> list[str]:
        """Remarks on the light. After a usual mistake they would be about pictures nobody meant."""
        return [] if self._judging.has_named_a_cause else self.log.notes

    def assumptions(self) -> dict[str, str]:
        """A sentence, by topic, for each assumed reading that the run has rested on."""
        return self.log.assume.used()

    def has_had_a_picture(self, before: int = NEVER) -> bool:
        """Whether one that is not black was latched before a time."""
        self._judging.darkness.caught_up(self._fed_until, self._fed_until)
        return bool(self._judging.darkness.first_picture.min() < before)

    @property
    def only_black(self) -> bool:
        return not self.has_had_a_picture()

    @property
    def light_unchecked(self) -> str | None:
        """Why the run says nothing on whether the LEDs light, as in "no OEN or GSCLK"."""
        if missing := self.missing_light_pins:
            return f"no {' or '.join(map(str.upper, missing))}"
        if self.unknown_leds().all():
            return "it rests on registers that were not seen written"
        is_too_short = self._judging.darkness.run_is_too_short
        return "the run ends before any LED lights" if is_too_short else None

    # The light.

    def led_name(self, led: int) -> str:
        """A device's LED, by its place in the flattened row of `brightness()`."""
        return self._judging.advice.led_name(led)

    def light_between(self, cuts: Times) -> Shares:
        """`light()` from each of these rising times to the next, stacked."""
        return self._display.light_between(cuts)

    def row_light_between(self, cuts: Times) -> Shares:
        """The same for `row_light()`."""
        return self._display.row_light_between(cuts)

    def cycle_starts(self, start: int, end: int) -> Times:
        """When in [start, end) a scan began, or without rows a PWM cycle of device 0."""
        return self._display.scan_starts(start, end)

    def rows_on(self, start: int, end: int) -> list[RowOn]:
        """Each time that a row is on in a window. Its ends may lie outside the window."""
        return self._display.switches.intervals(start, end) if self._display.switches else []

    def final_light(self) -> Shares | None:
        """Each output's light as the run ends; NaN where it is unknown, and None if all is."""
        if self._display.switches:
            return self._where_known(self.light_between(self._last_scans())[0])
        now = max(self._fed_until, 0)
        return self._where_known(self._chips.final_light(self._remembered_from, now))

    def final_row_light(self) -> Shares | None:
        """The same for the LEDs of each row, over the last picture's scans. None without rows."""
        if not self._display.switches:
            return None
        return self._where_known(self.row_light_between(self._last_scans())[0])

    def _last_scans(self) -> Times:
        start, end, _ = self._display.last_scans(self._remembered_from, self._fed_until)
        return np.array([start, max(end, start + 1)])

    def _where_known(self, light: Shares) -> Shares | None:
        unknown = self.unknown_leds()
        return (
            None if self.missing_light_pins or unknown.all() else np.where(unknown, np.nan, light)
        )

    # The registers.

    def state_at(self, time: int) -> list[dict[str, Any]]:
        """`state()` as it was at a time that has not been forgotten."""
        return self._chips.setup.unknowns.marked(self._chips.state_at(time), time)

    def unknown_registers(self, at: int = NEVER - 1) -> list[list[str]]:
        """Each device's registers whose value nobody can know, by default after the last write."""
        return self._chips.setup.unknowns.names(at)

    def unknown_leds(self, at: int = NEVER - 1) -> NDArray[np.bool_]:
        """The LEDs whose light rests on such a register, shaped like `brightness()`."""
        return self._chips.unknown_leds(at)

    # The frames.

    @abstractmethod
    def frame_shape(self, frame: Frame) -> Shape | None:
        """How the frame should be built, if the chip can tell its kind."""

    def is_whole(self, frame: Frame) -> bool:
        """Whether a frame with any bits at all reaches every device."""
        shape = self.frame_shape(frame)
        return not frame.bits or bool(shape and frame.bits >= shape.length)

    def is_meant(self, bits: bytes) -> bool:
        """Whether a working driver could send these bits, which are of the right length."""
        return True

    @abstractmethod
    def fitting_chain(self, frame: Frame) -> int | None:
        """The chain length that a frame suggests, if any."""

    def settled_at(self, frame: Frame) -> int:
        """By when a frame has been judged, latch pulse included, and every device has taken it."""
        limits = (limit for limit in self.limits if limit.rule != "clock-too-fast")
        return frame.time + max(limit.minimum for limit in limits)

    def status_words(self, edges: Edges) -> list[tuple[Frame, Sequence[Any]]]:
        """Decode each device's status from a recording's inputs and serial output."""
        return []

    # A running simulation.

    def lookahead(self, serial_out: bool) -> tuple[Lookahead, list[Echo | None]]:
        """How far a stand-in may run ahead, and each lane's echo if it drives the `serial_out`."""
        pins = self.lane_pins(self.data_pin)
        # The lanes share their timing, and differ only in what their serial outputs give.
        lanes = [self._lookahead(serial_out, n) for n in range(len(pins) if serial_out else 1)]
        rises = {pin: min(lane.rises.get(pin, 0) for lane in lanes) for pin in lanes[0].rises}
        rises |= dict.fromkeys(pins, rises.get(self.data_pin, 0))
        if switches := self._display.switches:
            rises |= {pin.name: NEVER for pin in switches.inputs}
        pause = min((lane.pause for lane in lanes if lane.pause), default=None)
        deadline = min(lane.deadline for lane in lanes)
        return Lookahead(rises, deadline, pause), [lane.echo for lane in lanes]

    @abstractmethod
    def _lookahead(self, serial_out: bool, lane: int) -> Lookahead:
        """`lookahead` for one lane and no rows."""

    def _next_event(self) -> int:
        """When the model next has to be fed to settle an output or a finding, with no new edge."""
        return min(self._chips.next_event, self._judging.next_event)
