"""Long recordings of chips that are written to without a pause, for `ledcheck_speed`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harness import waveforms
from harness.recordings import write_sr, write_vcd
from ledmodels import CHIPS, NS, SECOND, US, Trace, Waveform, as1121, as1122

# Four samples to a bit, in the VCD too: sigrok-cli works on samples, and more would slow it.
_SAMPLE = 100 * NS
_BIT = 4 * _SAMPLE
_FRAME = 18 * _BIT
_EDGES_PER_FRAME = 39.9  # 32 on CLK, 2 on LOAD and about 6 on DIN
_SET_UP = [0x0900, 0x0A07, 0x0B03, 0x0C01]
PANEL_DEVICES = 40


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


@dataclass(frozen=True)
class Panel:
    """A VCD of a long chain of greyscale chips, and its last picture."""

    chip: str
    file: Path
    edges: int
    gs: list[int]


def write_panel(folder: Path, chip: str, edges: int) -> Panel:
    """Write at least `edges` edges: dot correction, then random pictures, each shown in full."""
    random, shape = np.random.default_rng(1), (PANEL_DEVICES, CHIPS[chip].channels)
    set_up = waveforms.as1122_frames if chip == "as1122" else waveforms.as1121_frames
    wave, count = set_up(dc=63, chain=PANEL_DEVICES), 0
    while count < edges:
        gs = random.integers(4096, size=shape)
        if chip == "as1122":
            picture = waveforms.frame(chip, as1122.pack_greyscale(gs))
        else:
            picture = waveforms.frame(chip, as1121.pack_greyscale(gs)).append(waveforms.cycle())
        wave.append(picture)
        count += _count(picture)
    wave.wait(500 * US * (chip == "as1122"))
    path = write_vcd(folder / f"{chip}.vcd", wave.edges(), end=wave.now, tick=50 * NS)
    return Panel(chip, path, _count(wave), gs.ravel().tolist())


def _count(wave: Waveform) -> int:
    return sum(len(trace.settled()) - 1 for trace in wave.edges().values())
