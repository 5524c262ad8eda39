"""The golden model on its own, against real time."""

import time
from itertools import pairwise

import numpy as np

from benchmarks.table import Side, Table, WrongResult
from benchmarks.workload import CLOCK_PERIOD, CYCLE_CLOCKS, Workload
from ledmodels import AS1122, SECOND, as1122

_WORKLOAD = Workload("as1122", frames=100, chain=40)
_FRAME_TIME = SECOND // _WORKLOAD.frames
# Scrambled PWM is within 32 clocks of its share, and the last output of the last device lags by 6.
_TOLERANCE = (32 + 6) * CLOCK_PERIOD["as1122"] / _FRAME_TIME


def main() -> None:
    """Time the way from the pins' edges to each frame's brightness, with the rules checked."""
    frames = [as1122.HostTiming().frame(bits) for bits in _WORKLOAD.bits()]
    for frame in frames:
        frame.wait(_FRAME_TIME - frame.now)

    start = time.process_time()
    model = AS1122(_WORKLOAD.chain)
    for frame in frames:
        model.play(frame)
    latches = [frame.time for frame in model.frames]
    windows = pairwise([*latches, latches[-1] + _FRAME_TIME])
    brightness = np.array([model.brightness(since, until) for since, until in windows])
    seconds = time.process_time() - start

    wanted = np.array(list(_WORKLOAD.greyscale())) / CYCLE_CLOCKS
    if model.findings or brightness.shape != wanted.shape:
        raise WrongResult("the model did not take every frame")
    if np.abs(brightness - wanted).max() > _TOLERANCE:
        raise WrongResult("the model's brightness is not that of the greyscale values")
    work = Side("40 AS1122, 100 frames in one second", 1000 * seconds)
    Table("Golden model").faster(work, Side("real time", 1000))
