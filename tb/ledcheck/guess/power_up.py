"""Whether a capture may have begun at power-up."""

import numpy as np

from ..pins.waveforms import Waveforms
from .reading import Guess, Reading

AT_POWER_UP = Guess("power-up", "began at power-up", "--from-power-up")
IN_MID_RUN = Guess("power-up", "began after power-up", "--no-from-power-up")


def begins_quietly(reading: Reading, waveforms: Waveforms, *, counting_end: bool = False) -> bool:
    """Whether the quiet before each clock's first edge is over twice as long as its later pauses.

    A capture that was triggered by one update has its only pause at the end: see `counting_end`.
    """
    recording = waveforms.recording
    for pin in {reading.chip.clock_pin, "gsclk"} & reading.pins.keys():
        clock = waveforms[reading.pins[pin][0]]
        rises = clock.times[1:][clock.levels[1:] == 1]
        if not len(rises):
            continue
        pauses = np.diff(rises, append=recording.end) if counting_end else np.diff(rises)
        if rises[0] - recording.start <= 2 * pauses.max(initial=0):
            return False
    return True
