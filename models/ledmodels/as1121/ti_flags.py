"""One TLC's fault inputs, and the open-LED flags that follow them while an output is lit."""

import numpy as np

from ..core.timeline import derived_trace
from ..core.trace import NEVER, Trace, Z
from ..core.words import flagged, word
from .datasheet import CHANNELS
from .flags import PIPELINE_PERIODS, Faults
from .ti_datasheet import LOD_DELAY


class LiveFlags(Faults):
    """The TI chips hold no flag, so each one is worked out from the pins when it is asked for."""

    def open_channels(self, start: int, end: int) -> list[int]:
        mask = 0
        for _, _, fault in self.faults["led_open"].spans(start, end):
            mask |= fault
        return flagged(mask)

    def status(self, time: int, dc: bytes) -> bytes:
        channels = self.open_channels(time - 1, time)
        lod = sum(int(self._lod(n, time - 1, time).levels[0]) << n for n in channels)
        head = word(lod, CHANNELS) + bytes([self.faults["temp_error"].at(time - 1)])
        return head + bytes(7) + dc + bytes(72)  # figure 19

    def xerr(self, start: int, end: int) -> Trace:
        causes = [self._lod(channel, start, end) for channel in self.open_channels(start, end)]
        causes.append(derived_trace([self.faults["temp_error"]], int, start, end))
        times = np.unique(np.concatenate([cause.times for cause in causes]))
        pulled = np.any([cause.at(times) for cause in causes], axis=0)
        return Trace(times, np.where(pulled, 0, Z).astype(np.int8)).settled()

    def _lod(self, channel: int, start: int, end: int) -> Trace:
        tested = self._under_test(channel, start, end)
        shown = derived_trace(
            [self.faults["led_open"], self._oen],
            lambda mask, blank: mask >> channel & 1 and not blank,
            start,
            end,
        )
        times = np.union1d(tested.times, shown.times)
        return Trace(times, tested.at(times) & shown.at(times))

    def _under_test(self, channel: int, start: int, end: int) -> Trace:
        timebase = self._timebase
        lag = PIPELINE_PERIODS * timebase.period
        # It is enough to look this far back: a pulse that was lit then is under test by `start`.
        pin = self._output(channel, start - timebase.duration(LOD_DELAY) - lag, end)
        lit = np.flatnonzero(pin.levels == 1)
        since = timebase.after(pin.times[lit], LOD_DELAY) + lag
        until = timebase.crossed(np.append(pin.times, NEVER)[lit + 1])
        return Trace.pulses(since[since < until], until[since < until]).window(start, end, 0)
