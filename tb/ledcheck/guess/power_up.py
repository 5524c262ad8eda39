"""Whether a capture may have begun at power-up."""

from enum import Enum, auto

import numpy as np

from ..pins.waveforms import Waveforms
from .reading import Guess, Reading

AT_POWER_UP = Guess("power-up", "began at power-up", "--from-power-up")
IN_MID_RUN = Guess("power-up", "began after power-up", "--no-from-power-up")


class Chance(Enum):
    """How much speaks for a recording having begun at power-up."""

    NONE = auto()
    POSSIBLE = auto()
    LIKELY = auto()


def power_up_chance(reading: Reading, waveforms: Waveforms) -> Chance:
    """Judge by the quiet at the start, and by what the first frames write."""
    waveforms.read_whole(reading.bits.values())
    nearest = reading.trial(waveforms).state()[0]
    unknown = nearest.get("unknown", ())
    # A driver writes the scan limit only as it starts, so seeing that suggests a power-up.
    saw_set_up = "scan_limit" in nearest and "scan_limit" not in unknown
    if not _begins_quietly(reading, waveforms):
        return Chance.POSSIBLE if saw_set_up else Chance.NONE
    is_likely = saw_set_up or _begins_quietly(reading, waveforms, counting_end=True)
    return Chance.LIKELY if is_likely and unknown else Chance.POSSIBLE


def _begins_quietly(reading: Reading, waveforms: Waveforms, *, counting_end: bool = False) -> bool:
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
