"""The interface between the models and the kit's other packages. None of it is public."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..rules.findings import Reporter
from ..rules.timing import Limit
from .frame import Frame
from .outlook import Outlook
from .pins import Input, Pin
from .ratings import Ratings
from .trace import NEVER, Edges


class ChainInternals(ABC):
    """What a chip declares about itself, and what the stand-ins and ledcheck ask of its model."""

    family: ClassVar[str]
    """The chip whose folders hold this one too."""
    traits: ClassVar[frozenset[str]]
    """What the chip has. The rule table gives each rule to the chips with one trait."""
    inputs: ClassVar[tuple[Input, ...]]
    outputs: ClassVar[tuple[Pin, ...]]
    clock_pin: ClassVar[str]
    """The serial clock, which samples `data_pin`."""
    data_pin: ClassVar[str]
    limits: ClassVar[tuple[Limit, ...]]
    """The timing table."""
    ratings: ClassVar[Ratings]
    register_names: ClassVar[tuple[str, ...]] = ()
    """The keys of `state()` that only a write reveals. One digit is as in "digits[3]"."""
    undefined_at_power_up: ClassVar[tuple[str, ...]] = ()
    chain: int
    _report: Reporter

    def device_index(self, device: int) -> int:
        """Check a user's device number, which may count from the far end."""
        if not isinstance(device, int | np.integer) or not -self.chain <= device < self.chain:
            raise ValueError(f"there is no device {device!r}: give 0..{self.chain - 1}")
        return int(device) % self.chain

    def spare_the_host(self) -> None:
        """For a scoreboard: leave out the rules about what a host meant the LEDs to show."""
        self._report.judges_host = False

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
    def unknown_registers(self, at: int = NEVER - 1) -> list[list[str]]:
        """Each device's registers whose value nobody can know, by default after the last write."""

    @abstractmethod
    def unknown_leds(self, at: int = NEVER - 1) -> NDArray[np.bool_]:
        """The LEDs whose light rests on such a register, shaped like `brightness()`."""

    @abstractmethod
    def fitting_chain(self, frame: Frame) -> int | None:
        """The chain length that a frame suggests, if any."""

    def _next_event(self) -> int:
        """When the model next has to be fed to settle an output or a finding, with no new edge."""
        return NEVER
