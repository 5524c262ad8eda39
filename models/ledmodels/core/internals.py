"""The interface between the models and the kit's other packages. None of it is public."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..rules.causes import Causes
from ..rules.findings import Reporter
from ..rules.light import LightRules
from ..rules.timing import Limit
from .frame import Frame, Shape
from .light import Shares
from .outlook import Outlook
from .pins import Input, Pin
from .ratings import Ratings
from .trace import NEVER, Edges, Times


class ChainInternals(ABC):
    """What a chip declares about itself, and what the stand-ins and ledcheck ask of its model."""

    family: ClassVar[str]
    """The chip whose folders hold this one too."""
    traits: ClassVar[frozenset[str]]
    """What the chip has. The rule table gives each rule to the chips with one trait."""
    pin_names: ClassVar[Mapping[str, str]] = {}
    """The chip's own names for those pins that its family's code knows by another."""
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
    light_rules: LightRules
    causes: Causes
    _report: Reporter

    def device_index(self, device: int) -> int:
        """Check a user's device number, which may count from the far end."""
        if not isinstance(device, int | np.integer) or not -self.chain <= device < self.chain:
            raise ValueError(f"there is no device {device!r}: give 0..{self.chain - 1}")
        return int(device) % self.chain

    def spare_the_host(self) -> None:
        """For a scoreboard: leave out the rules about what a host meant the LEDs to show."""
        self._report.judges_host = False

    @property
    def excused_rules(self) -> set[str]:
        """Rules that would have fired but for a cause or an excuse. To expect one still holds."""
        return self._report.excused

    def assumptions(self) -> dict[str, str]:
        """A sentence, by topic, for each assumed reading that the run has rested on."""
        return self._report.assume.used()

    @property
    def light_unchecked(self) -> str | None:
        """Why the run says nothing on whether the LEDs light, as in "no OEN or GSCLK"."""
        if missing := self.light_rules.missing_pins:
            return f"no {' or '.join(map(str.upper, missing))}"
        if self.unknown_leds().all():
            return "it rests on registers that were not seen written"
        return "the run ends before any LED lights" if self.light_rules.too_short else None

    def final_light(self) -> Shares | None:
        """Each LED's light as the run ends; NaN where it is unknown, and None if all of it is."""
        unknown = self.unknown_leds()
        if self.light_rules.missing_pins or unknown.all():
            return None
        return np.where(unknown, np.nan, self._final_light())

    @property
    def shape(self) -> tuple[int, ...]:
        """Of `brightness()`: (devices, channels), or (devices, digits, bits)."""
        return self.unknown_leds().shape

    def led_name(self, led: int) -> str:
        """A device's LED, by its place in the flattened row of `brightness()`."""
        return f"OUT{led}"

    @abstractmethod
    def light_between(self, cuts: Times) -> Shares:
        """`light()` for each stretch between rising times, stacked."""

    @abstractmethod
    def cycle_starts(self, start: int, end: int) -> Times:
        """When in [start, end) a PWM cycle or scan of device 0 began."""

    @abstractmethod
    def _final_light(self) -> Shares: ...

    def outlook(self, serial_out: bool) -> Outlook:
        """For a stand-in. `serial_out` says whether it has to drive the serial outputs."""
        return Outlook({}, self._next_event())

    def settled_at(self, frame: Frame) -> int:
        """By when a frame has been judged, latch pulse included, and every device has taken it."""
        limits = (limit for limit in self.limits if limit.rule != "clock-too-fast")
        return frame.time + max(limit.minimum for limit in limits)

    def status_words(self, edges: Edges) -> list[tuple[Frame, Sequence[Any]]]:
        """Decode each device's status from a recording's inputs and serial output."""
        return []

    @abstractmethod
    def state_at(self, time: int) -> list[dict[str, Any]]:
        """`state()` as it was at a time that has not been forgotten."""

    @abstractmethod
    def unknown_registers(self, at: int = NEVER - 1) -> list[list[str]]:
        """Each device's registers whose value nobody can know, by default after the last write."""

    @abstractmethod
    def unknown_leds(self, at: int = NEVER - 1) -> NDArray[np.bool_]:
        """The LEDs whose light rests on such a register, shaped like `brightness()`."""

    @abstractmethod
    def _shape(self, frame: Frame) -> Shape | None:
        """How the frame should be built, if the chip can tell its kind."""

    def _is_meant(self, bits: bytes) -> bool:
        """Whether a working driver could send these bits, which are of the right length."""
        return True

    @abstractmethod
    def fitting_chain(self, frame: Frame) -> int | None:
        """The chain length that a frame suggests, if any."""

    def _next_event(self) -> int:
        """When the model next has to be fed to settle an output or a finding, with no new edge."""
        return NEVER
