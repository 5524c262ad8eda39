"""Another chip on the bus may have a faster clock, or another SPI mode, and do no harm."""

from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter
from typing import Final

import numpy as np

from ..core.limits import Limit
from ..core.trace import MS, NEVER
from .findings import Finding
from .traffic import TooSoonError, Traffic

SERIAL_RULES: Final = frozenset({"setup", "hold", "pulse-width", "clock-too-fast", "unknown-level"})


class SharedBus:
    """Tells which findings are about another chip's traffic.

    Bits that are shifted while the latch pin is high do no harm, if a whole frame then pushes them
    out.
    """

    def __init__(self, traffic: Traffic, limits: Sequence[Limit], latches_on_edge: bool) -> None:
        self._traffic, self._latch = traffic, traffic.latch_pin if latches_on_edge else None
        pins = {limit.symbol: (limit.since[0], limit.until[0]) for limit in limits}
        self._symbols = {
            symbol
            for symbol, both in pins.items()
            if traffic.clock_pin in both and traffic.latch_pin not in both
        }

    def is_foreign(self, finding: Finding) -> bool:
        """Whether a finding is about the serial pins, at a time when they served another chip."""
        traffic = self._traffic
        if not self._latch or finding.rule not in SERIAL_RULES:
            return False
        floats = finding.rule == "unknown-level" and finding.pin == traffic.data_pin
        if not (floats or finding.symbol in self._symbols) or not self._is_high(finding.time - 1):
            return False
        frames = traffic.frames
        following = bisect_left(frames, finding.time, key=attrgetter("time"))
        if following < len(frames):
            start = frames[following].start
            return finding.time < start and not self._is_high(start)
        if not traffic.ended:
            raise TooSoonError(finding.time + MS if frames else NEVER)
        return bool(frames) and not self._is_high(frames[-1].start)

    def _is_high(self, time: int) -> bool:
        assert self._latch
        return 1 in self._traffic.levels(self._latch, np.array([time]))
