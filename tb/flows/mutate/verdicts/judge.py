"""Decides what a check must say of a run, from what the Verilog chips did in it.

docs/evidence.md defines the four kinds of run.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from flows.mutate.verdicts.light import EXACT, NEAR, Light, fits
from harness.panel.rig import History, Observed
from harness.panel.scenes import Picture, Scene
from harness.panel.traffic import AS1122_CLOCK, Integers, Traffic
from ledmodels import MS, NS, format_time

Kind: TypeAlias = Literal["wrong light", "wrong values", "borderline", "right"]
KINDS: tuple[Kind, ...] = ("wrong light", "wrong values", "borderline", "right")

_VISIBLE_TIME = 20 * MS
_BLANK_DIGITS = (0x00, 0x0F)
_CHAIN_SKEW = 500 * NS  # The AS1122s of a chain latch one after another, within this time.


class Judgement(NamedTuple):
    kind: Kind
    reason: str = ""


def judge(scene: Scene, traffic: Traffic, observed: Observed) -> Judgement:
    """Return the gravest thing that can be said of the run."""
    run = _Judge(scene, traffic, observed)
    pictures = run.scanned_pictures() if scene.panel.row_coding else run.pictures()
    remarks = chain(pictures, run.whole_run(), [Judgement("right")])
    return min(remarks, key=lambda remark: KINDS.index(remark.kind))


class _Judge:
    def __init__(self, scene: Scene, traffic: Traffic, observed: Observed) -> None:
        self._scene, self._panel, self._pictures = scene, scene.panel, scene.pictures
        self._traffic, self._observed, self._end = traffic, observed, traffic.end
        self._light = Light(scene.panel, traffic, observed, "dc" in scene.pictures[0].settings)
        self._latched = observed.values
        if scene.panel.chip == "as1122":
            # A picture that RST has wiped is still the host's picture.
            times = observed.values.times
            lasts = np.diff(times, append=self._end) > _CHAIN_SKEW
            keep = (lasts & (traffic.edges["off"].at(times) == 0)) | (times == 0)
            self._latched = History(times[keep], observed.values.states[keep])

    def pictures(self) -> Iterator[Judgement]:
        """Hold each picture against the light, and the registers against the pictures."""
        for number, picture in enumerate(self._pictures, 1):
            yield from self._shown(f"picture {number}", picture)
        yield from self._values_in_order()
        yield from self._settings_in_order()

    def _standing(self, picture: Picture) -> list[tuple[int, int]]:
        """Return the stretches in which the registers hold the picture."""
        holds = (self._latched.states == picture.values[0]).all(axis=(1, 2))
        holds[0] = False  # What the chips power up with is no picture.
        bounds = np.flatnonzero(np.diff(holds, prepend=False, append=False))
        times = np.append(self._latched.times, self._end)[bounds].tolist()
        return list(zip(times[::2], times[1::2], strict=True))

    def _shown(self, name: str, picture: Picture) -> Iterator[Judgement]:
        stretches = self._standing(picture)
        if not stretches:
            if picture.is_held and self._light.shows(picture, 0, self._end) == "no":
                yield Judgement("wrong light", f"{name} is never latched or shown")
            return
        due = {self._light.is_due(*stretch) for stretch in stretches}
        if due == {"no"} and len(stretches) == 1:
            return
        shown = {self._light.shows(picture, *stretch) for stretch in stretches}
        if "yes" not in shown:
            start, end = stretches[0][0], stretches[-1][1]
            is_wrong = "yes" in due and self._light.shows(picture, start, end) == "no"
            yield Judgement(
                "wrong light" if is_wrong else "borderline",
                f"{name} stands from {format_time(start)} to {format_time(end)}, and is "
                f"{'not' if is_wrong else 'barely due or nearly'} shown",
            )

    def _values_in_order(self) -> Iterator[Judgement]:
        """A digit chip's picture takes several frames, so its digits may be old or new."""
        wanted = [picture.values[0] for picture in self._pictures]
        old, done = self._latched.states[0], 0
        for time, values in zip(self._latched.times.tolist(), self._latched.states, strict=True):
            new = wanted[min(done, len(wanted) - 1)]
            astray = (values != old) & (values != new)
            if (values == new).all():
                old, done = new, done + 1
            elif (values == old).all() or (self._panel.digits and not astray.any()):
                pass
            elif self._panel.digits and np.isin(values[astray], _BLANK_DIGITS).all():
                yield Judgement("borderline", f"a digit is blanked at {format_time(time)}")
            elif done or values.any():  # A black picture may come before the first.
                yield Judgement("wrong values", f"other values are latched at {format_time(time)}")
                return
        if done < len(wanted):
            yield Judgement("wrong values", f"picture {done + 1} is never latched")

    def _settings_in_order(self) -> Iterator[Judgement]:
        """Each picture must stand with its settings. In between, each is old or new."""
        if not (names := list(self._pictures[0].settings)):
            return
        histories = [self._latched, *(self._observed.settings[name] for name in names)]
        times = np.unique(np.concatenate([history.times for history in histories]))
        states = np.concatenate([history.at(times) for history in histories], axis=2)
        wanted = [
            np.hstack([picture.values[0], *(picture.settings[name] for name in names)])
            for picture in self._pictures
        ]
        done, settings = 0, np.s_[:, self._panel.values :]
        durations = np.diff(times, append=self._end)
        for time, duration, state in zip(times.tolist(), durations, states, strict=True):
            new = wanted[min(done, len(wanted) - 1)]
            if (state == new).all():
                done = min(done + 1, len(wanted))
            elif done and ((state != new) & (state != wanted[done - 1]))[settings].any():
                kind: Kind = "wrong values" if duration >= MS else "borderline"
                yield Judgement(kind, f"a setting strays at {format_time(time)}")
        if done < len(wanted):
            yield Judgement("wrong values", f"picture {done + 1} never has its settings")

    def scanned_pictures(self) -> Iterator[Judgement]:
        """The host's steps from row to row cut the run into slots, of one PWM cycle each."""
        cuts, rows = np.append(self._traffic.row_slots, self._end), self._panel.rows
        first = 0
        for number, picture in enumerate(self._pictures, 1):
            if picture.is_held and self._light.shows(picture, 0, self._end) == "no":
                yield Judgement("wrong light", f"picture {number} is not shown for two scans")
            scans = cuts[first : first + picture.scans * rows + 1 : rows]
            light = self._light.of(picture, scans[:-1], scans[1:])
            if not fits(light, picture.values, EXACT).all():
                yield Judgement("borderline", f"a scan of picture {number} is disturbed")
            first += picture.scans * rows
        yield from self._row_slots(cuts)

        meant = [row for p in self._pictures for _ in range(p.scans) for row in p.values]
        latched = self._latched.states[1:]
        if not np.array_equal(
            latched[np.argmax(latched.any(axis=(1, 2))) :] if len(latched) else [], meant
        ):
            yield Judgement("borderline", "values are latched that no row shows")
        if (dc := self._pictures[0].settings.get("dc")) is not None:
            history = self._observed.settings["dc"]
            if history.times[-1] > cuts[0] or (history.states[-1] != dc).any():
                yield Judgement("borderline", "the dot correction strays")

    def _row_slots(self, cuts: Integers) -> Iterator[Judgement]:
        clock = 2 * self._scene.host.gsclk_half_period if self._panel.has_gsclk else AS1122_CLOCK
        current, clocks = self._light.current, self._panel.cycle_clocks
        lit = History(current.times, current.states > 0).integral(cuts[:-1], cuts[1:]) / clock
        in_force = self._latched.at((cuts[:-1] + cuts[1:]) // 2)
        for start, slot, values in zip(cuts.tolist(), lit, in_force, strict=False):
            *others, row = np.argsort(slot.sum(axis=(1, 2))).tolist()
            if slot[others].max() > NEAR.clocks:
                yield Judgement("wrong light", f"two rows share the cycle at {format_time(start)}")
            is_whole = values.any() and fits(slot[[row]], values.clip(max=clocks), EXACT)[0]
            if is_whole and not _is_among(values, [p.values[row] for p in self._pictures]):
                yield Judgement(
                    "wrong values", f"row {row} has other values at {format_time(start)}"
                )

    def whole_run(self) -> Iterator[Judgement]:
        """Look at the light before the first picture and after the last, and at stopped clocks."""
        times, states = self._light.current.times, self._light.current.states
        is_lit, ends = states.any(axis=(1, 2, 3)), np.append(times[1:], self._end)
        dark_for = self._end - ends[is_lit].max(initial=0)
        if dark_for >= _VISIBLE_TIME - MS:
            kind: Kind = "wrong light" if dark_for >= _VISIBLE_TIME + MS else "borderline"
            yield Judgement(kind, f"the LEDs are dark for the last {format_time(dark_for)}")
        if ((ends - times)[is_lit] >= _VISIBLE_TIME - MS).any():
            yield Judgement("borderline", "an LED stays on because its clock has stopped")
        first_latch = np.append(self._latched.times, self._end)[1]
        if self._panel.has_gsclk and (times[is_lit] < first_latch).any():
            yield Judgement("borderline", "the power-up values light the LEDs")


def _is_among(values: Integers, choices: Sequence[Integers]) -> bool:
    return any(np.array_equal(values, choice) for choice in choices)
