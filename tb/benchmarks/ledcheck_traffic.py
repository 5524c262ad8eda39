"""Long recordings of one AS1105 being written to without a pause, for `ledcheck_speed`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harness.recordings import write_sr, write_vcd
from ledmodels import NS, SECOND, Trace

# Four samples to a bit, in the VCD too: sigrok-cli works on samples, and more would slow it.
_SAMPLE = 100 * NS
_BIT = 4 * _SAMPLE
_FRAME = 18 * _BIT
_EDGES_PER_FRAME = 39.9  # 32 on CLK, 2 on LOAD and about 6 on DIN
_SET_UP = [0x0900, 0x0A07, 0x0B03, 0x0C01]


@dataclass(frozen=True)
class Traffic:
    """The same edges in each format, and what a decoder has to find in them."""

    files: dict[str, Path]
    edges: int
    frames: int
    digits: list[int]


def write_traffic(folder: Path, edges: int) -> Traffic:
    """Write at least `edges` edges: a set-up, then random values to the four digits in turn."""
    frames = 4 * int(edges / _EDGES_PER_FRAME / 4 + 1)
    words = (np.arange(frames) % 4 + 1) << 8 | np.random.default_rng(1).integers(256, size=frames)
    words[: len(_SET_UP)] = _SET_UP
    bits = (words[:, None] >> np.arange(15, -1, -1) & 1).astype(np.int8).ravel()
    starts = (np.arange(frames) + 1) * _FRAME
    slots = (starts[:, None] + np.arange(16) * _BIT).ravel()
    selected = Trace.pulses(starts - _SAMPLE, starts + 16 * _BIT + _SAMPLE)
    changes = {
        "clk": (0, Trace.pulses(slots + _BIT // 2, slots + _BIT)),
        "din": (0, Trace(slots, bits)),
        "load": (1, Trace(selected.times, 1 - selected.levels)),
    }
    pins = {
        pin: Trace.join([Trace.of([(0, idle)]), trace]).settled()
        for pin, (idle, trace) in changes.items()
    }
    end = (frames + 2) * _FRAME
    files = {
        "VCD": write_vcd(folder / f"{edges}.vcd", pins, end=end, tick=_SAMPLE),
        ".sr": write_sr(folder / f"{edges}.sr", pins, SECOND / _SAMPLE, end=end),
    }
    count = sum(len(trace) - 1 for trace in pins.values())
    return Traffic(files, count, frames, (words[-4:] & 0xFF).tolist())
