"""A run's light in steps of time, each as an eye would take it in."""

from itertools import islice, pairwise

import numpy as np

from ledmodels import MS, SECOND, Chain
from ledmodels.core.light import Shares
from ledmodels.core.trace import Times

from .report import Report

_LONGEST_STEADY_CYCLE = SECOND // 80
"""An eye sees a cycle that is no longer than this as steady light."""
_SHORT_STEP = 2 * MS
"""A step of this length is short enough to show any flicker that an eye can see."""
_CLOSE_UP_STEPS = 150
"""This many short steps are kept around the first frame and each rule's first finding."""
_SET_UP_FRAMES = 500
"""Within this many frames a host has usually written every register that it ever will."""
_LONG_RUN = 1000 * SECOND
"""The steps of a longer run hold so many cycles that a part of one makes no difference."""


def light_in_steps(report: Report, most: int) -> tuple[Times, Shares]:
    """When each of up to `most` steps begins, and the mean light in it; NaN where unknown.

    A step is whole PWM cycles or scans, since a part of one would show the PWM and not the
    picture. Only a cycle that is slow enough to be seen is cut up. A run that is too long for
    all its cycles keeps short steps around its first frame and each rule's first finding.
    """
    model, start, end = report.model, report.start, report.end
    moments = [frame.time for frame in model.frames[:1]]
    moments += [group.findings[0].time for group in report.groups]
    close = (np.arange(_CLOSE_UP_STEPS) - _CLOSE_UP_STEPS // 2) * _SHORT_STEP
    wanted = [(at + close).clip(start, end - 1) for at in moments[: most // 3 // _CLOSE_UP_STEPS]]
    spread = np.linspace(0, end - 1 - start, most - _CLOSE_UP_STEPS * len(wanted)).astype(np.int64)
    snapped = [_snapped(report, times)[0] for times in wanted]
    spread, last_cycle = (
        (start + spread, 0) if end - start > _LONG_RUN else _snapped(report, start + spread)
    )
    cuts = np.unique(np.concatenate([spread, *snapped, _first_known(report), [end]]))

    light = report.led_light_between(cuts)
    if end - cuts[-2] < last_cycle:  # the run ends in mid-cycle
        since = max(start, end - last_cycle)
        is_new = model.frames and model.frames[-1].time > since
        last = report.led_light if is_new else report.led_light_between(np.array([since, end]))[0]
        light[-1] = last
    _mark_unknown(model, cuts, light)
    return cuts[:-1], light


def _snapped(report: Report, times: Times) -> tuple[Times, int]:
    """Move sorted times back to where a step may begin, and return the last cycle's length too."""
    since = max(report.start, int(times[0]) - 3 * _LONGEST_STEADY_CYCLE)
    until = min(report.end, int(times[-1]) + 3 * _LONGEST_STEADY_CYCLE)
    starts = report.model.cycle_starts(since + 1, until)
    gaps = np.diff(starts, append=until)
    # What a restart leaves of a cycle joins the cycle before it.
    runts = np.flatnonzero(gaps[1:-1] < 0.9 * np.minimum(gaps[:-2], gaps[2:]))
    starts = np.append(since, np.delete(starts, runts + 1))

    # A stretch that is twice as long as those beside it is a cycle and then a pause.
    around = np.pad(np.diff(starts[1:]), 2)[: len(starts) + 2]
    around[around > _LONGEST_STEADY_CYCLE] = 0
    cycles = np.maximum(around[:-2], around[2:])
    if (
        len(starts) <= 3
        and (rate := report.model.refresh_rate() or 0) >= SECOND / _LONGEST_STEADY_CYCLE
    ):
        cycles[1:] = round(SECOND / rate)
    units = np.where(cycles, cycles, np.clip((report.end - report.start) // 200, 1, _SHORT_STEP))
    room = np.append(np.maximum(np.diff(starts) // units[:-1] - 1, 0), until - since)
    at = starts.searchsorted(times, "right") - 1
    whole = np.minimum((times - starts[at]) // units[at], room[at])
    return starts[at] + whole * units[at], int(cycles[-1])


def _first_known(report: Report) -> Times:
    """Return the latch after which a scanned panel has no unknown register, if there is one.

    Row 0 is often on from the start. Without a step here, its whole first scan would be unknown.
    """
    model = report.model
    if not model.rows or not any(model.unknown_registers(report.start)):
        return np.array([], np.int64)
    latches = (frame.time for frame in model.frames[:_SET_UP_FRAMES] if frame.time < report.end)
    return np.fromiter(islice((t for t in latches if not any(model.unknown_registers(t))), 1), int)


def _mark_unknown(model: Chain, cuts: Times, light: Shares) -> None:
    """Set an LED's light to NaN in each step in which it rests on an unknown register.

    Only a latch changes what is known, so the model is asked just before each one. After the
    set-up frames, only each step's first and last latch are looked at, to save time.
    """
    if not any(model.unknown_registers(int(cuts[0]))):
        return
    latches = np.array([frame.time for frame in model.frames], dtype=np.int64)
    after = latches.searchsorted(cuts)
    chosen = np.concatenate([np.arange(_SET_UP_FRAMES), after - 1, after])
    times = latches[chosen[(chosen >= 0) & (chosen < len(latches))]].clip(cuts[0], cuts[-1])
    for since, until in pairwise(np.union1d(times, cuts[[0, -1]]).tolist()):
        steps = slice(cuts.searchsorted(since, "right") - 1, cuts.searchsorted(until))
        light[steps, ..., model.unknown_leds(until - 1)] = np.nan
