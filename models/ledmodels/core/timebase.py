"""How a chip measures time: exactly, or by counting a reference clock (docs/timing.md)."""

from dataclasses import dataclass
from typing import TypeVar

from .trace import SECOND, Times

Instant = TypeVar("Instant", int, Times)

_SYNCHRONISER_EDGES = 3


@dataclass(frozen=True)
class Timebase:
    """A chip's timers. `period` is that of its reference clock, or 0 if they are analog."""

    period: int

    @classmethod
    def of(cls, clk_ref_hz: int) -> "Timebase":
        if not 0 <= clk_ref_hz <= SECOND // 2:
            raise ValueError(f"clk_ref_hz is {clk_ref_hz}: give a rate in Hz, or 0 for none")
        return cls((SECOND + clk_ref_hz // 2) // clk_ref_hz if clk_ref_hz else 0)

    def duration(self, nominal: int) -> int:
        """Return the duration nearest to `nominal` that the chip can count."""
        if not self.period or not nominal:
            return nominal
        return max(1, (2 * nominal + self.period) // (2 * self.period)) * self.period

    def after(self, time: Instant, delay: int) -> Instant:
        """Return when a timer of `delay`, started at `time`, runs out."""
        if not self.period or not delay:
            return time + delay
        first_edge = self.period // 2 + 1
        return time - (time - first_edge) % self.period + self.duration(delay)

    def crossed(self, time: Instant) -> Instant:
        """Return when an input that changed at `time` has passed the synchroniser."""
        return self.after(time, _SYNCHRONISER_EDGES * self.period)
