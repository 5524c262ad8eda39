"""Tells whether a recording began while the host was already at work."""

import numpy as np

from .pins import PinBatch
from .timeline import Timeline
from .trace import NEVER, Times


class Opening:
    """Compares the quiet before a clock's first edge with the pauses that follow it."""

    def __init__(self, from_power_up: bool) -> None:
        self.from_power_up = from_power_up
        self.lead_in = self._first_rise = NEVER
        self.end = 0
        """How far the recording has come."""
        self.other_clock: Opening | None = None
        self.saw_set_up = False
        """The host wrote something that it has no reason to write after its start."""
        self._last_rise: int | None = None
        self._longest_pause = Timeline(0)

    def feed_pins(self, start: int, clock: Times, gsclk: PinBatch | None, until: int) -> None:
        """Take a batch's rising serial clocks, and its GSCLK if the chip has one."""
        self.end = until
        self.feed(start, clock)
        if gsclk:
            self.other_clock = self.other_clock or Opening(self.from_power_up)
            self.other_clock.feed(start, gsclk.rises)

    def feed(self, start: int, rises: Times) -> None:
        if self.from_power_up or not len(rises):
            return
        if self._last_rise is None:
            self._first_rise = self._last_rise = int(rises[0])
            self.lead_in = self._last_rise - start
        longest = np.maximum.accumulate(np.diff(rises, prepend=self._last_rise))
        records = np.flatnonzero(np.diff(longest, prepend=0))
        for time, pause in zip(rises[records].tolist(), longest[records].tolist(), strict=True):
            if pause > self._longest_pause.latest:
                self._longest_pause.add(time, pause)
        self._last_rise = int(rises[-1])

    def mid_traffic(self, as_of: int = NEVER) -> bool:
        """Whether the lead-in could be just another pause, judged by the clocks up to `as_of`."""
        if self.lead_in == NEVER or as_of < self._first_rise:
            return False
        longest = self._longest_pause.at(as_of)
        return not longest or self.lead_in <= 2 * longest

    def missed_start(self, as_of: int = NEVER) -> bool:
        """Whether the host may have written registers before the recording began."""
        if self.mid_traffic(as_of) or (self.other_clock and self.other_clock.mid_traffic(as_of)):
            return True
        if as_of < NEVER or self._last_rise is None or self.saw_set_up:
            return False
        # A capture that was triggered by one update has its only pause at the end.
        return self.lead_in <= 2 * (self.end - self._last_rise)
