"""Compares the light on the Verilog chips' pins in two runs of a scene. No model takes part."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from flows.mutate.verdicts.scenes import Scene
from ledmodels.core.light import Shares
from ledmodels.core.words import Values

Change = Literal["bad", "slight", "shifted", "same"]

_ROUNDING = 1e-6  # of a clock


@dataclass(frozen=True)
class Light:
    """From `times[n]` on, the LEDs carry `currents[n]`, as shares of the full current."""

    times: Values
    currents: Shares
    cycle_starts: list[int]

    @classmethod
    def read(cls, folder: Path) -> "Light":
        """Read the logs of scene_rig.v."""
        (lit_at, lit), (dc_at, dc) = _log(folder / "lit.log"), _log(folder / "dc.log")
        dc = dc.reshape(len(dc), -1, 6) @ (1 << np.arange(5, -1, -1))
        times = np.union1d(lit_at, dc_at)
        currents = lit[lit_at.searchsorted(times, "right") - 1] / 63
        currents *= dc[dc_at.searchsorted(times, "right") - 1]
        changes = np.append(True, np.diff(currents, axis=0).any(axis=1))
        starts = [int(time) for time in (folder / "cycles.log").read_text().split()]
        return cls(times[changes], currents[changes], starts)

    def mean(self, start: int, end: int) -> Shares:
        """Each LED's share of full light."""
        spans = np.diff(np.append(self.times, end).clip(start, end))
        return np.asarray(spans @ self.currents / (end - start))


def _log(file: Path) -> tuple[Values, Values]:
    words = file.read_bytes().split()
    bits = np.frombuffer(b"".join(words[1::2]), np.uint8).reshape(len(words) // 2, -1)
    return np.array([int(time) for time in words[::2]]), (bits == ord("1")).astype(np.int64)


def compare(scene: Scene, original: Light, mutant: Light) -> Change:
    """How the light has changed. docs/evidence.md defines the four answers."""
    measure = _steps_differ if scene.cycle else _cycles_differ
    clocks = measure(scene, original, mutant) * scene.clocks
    if clocks > _ROUNDING:
        return "bad" if clocks > 1 + _ROUNDING else "slight"
    same = np.array_equal(original.times, mutant.times)
    return "same" if same and np.array_equal(original.currents, mutant.currents) else "shifted"


def _steps_differ(scene: Scene, original: Light, mutant: Light) -> float:
    """The largest difference in a step's last cycle, or the most stray light in a step."""
    worst = 0.0
    for start, end in zip([0, *scene.ends], scene.ends, strict=False):
        last = max(start, end - scene.cycle), end
        dark = original.mean(start - scene.cycle, end) == 0
        stray = mutant.mean(start, end) * dark * (end - start) / scene.cycle
        worst = max(worst, stray.max(), abs(mutant.mean(*last) - original.mean(*last)).max())
    return worst


def _cycles_differ(scene: Scene, original: Light, mutant: Light) -> float:
    """The largest difference between two runs of cycles, where either may repeat a cycle."""
    ours, theirs = (_cycles(light, scene.ends[-1]) for light in (original, mutant))
    # The best pairing in order. worst[n] is its cost so far, if it has come to our cycle n.
    worst = np.append(0.0, np.full(len(ours), np.inf))
    for cycle in theirs:
        costs, before, worst = abs(ours - cycle).max(axis=1), worst, np.full_like(worst, np.inf)
        for n, cost in enumerate(costs, 1):
            worst[n] = max(cost, min(before[n], before[n - 1], worst[n - 1]))
    return float(worst[-1])


def _cycles(light: Light, end: int) -> Shares:
    """The light from each fall of OEN to the next. The rest counts once it outlasts any cycle."""
    cuts = sorted({0, *(time for time in light.cycle_starts if time < end)})
    if end - cuts[-1] > np.diff(cuts).max(initial=0):
        cuts.append(end)
    return np.array([light.mean(*cuts[n : n + 2]) for n in range(len(cuts) - 1)])
