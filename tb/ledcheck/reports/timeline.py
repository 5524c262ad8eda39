"""The light and the registers through a run, as compact data for the web page's player."""

import base64
import json
import zlib
from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledmodels import Finding, format_time

from .leds import FAINTEST, GAMMA, Look, Registers
from .report import Report
from .steps import light_in_steps

# These bound the page's size and the time it takes to make. A cell is one LED in one step.
_MOST_STEPS, _MOST_CELLS = 12_000, 2_000_000
_MOST_STOPS, _MOST_DEVICE_STOPS = 2000, 40_000
_MOST_MARKS = 1000
_MOST_TEXT = 160
_FULL, _UNKNOWN = 4094, 4095


def timeline(
    report: Report, drawn: Sequence[Finding], progress: Callable[[float], None]
) -> dict[str, Any]:
    """What run.js reads. The registers are kept at the findings in `drawn`, if at all possible."""
    model, layout = report.model, report.layout
    shape = model.shape
    steps, codes = [], b""
    if report.light is not None:
        most = max(16, min(_MOST_STEPS, _MOST_CELLS // report.light.size))
        starts, light = light_in_steps(report, most)
        steps, codes = [*starts.tolist(), report.end], _coded(light) + _coded(report.light)
    details = {
        "steps": steps,
        "panel": layout and layout.leds(shape).tolist(),
        "marks": [
            [group.rule, group.severity, [f.time for f in _spread(group.findings, _MOST_MARKS)]]
            for group in report.groups
        ],
        **_registers(report, drawn, progress),
    }
    return {
        "start": report.start,
        "end": report.end,
        "frames": len(model.frames),
        "shape": shape,
        "digitsLayout": bool(layout and layout.is_digits),
        "look": {**Look.of(model)._asdict(), "gamma": GAMMA, "faintest": FAINTEST},
        "codes": _packed(codes),
        "details": _packed(json.dumps(details, separators=(",", ":")).encode()),
    }


def _coded(light: NDArray[np.float64]) -> bytes:
    """Twelve bits for each LED, on the eye's scale. Only an LED that is quite dark gets 0."""
    codes = np.rint(light.astype(np.float32).clip(0, 1) ** (1 / GAMMA) * _FULL)
    codes = np.nan_to_num(np.maximum(codes, light > 0), nan=_UNKNOWN)
    return np.asarray(codes, dtype="<u2").tobytes()


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 1)).decode()


def _spread(items: Sequence[Any], most: int) -> list[Any]:
    """All the items, or `most` of them from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(int)
    return [items[place] for place in places.tolist()]


def _registers(
    report: Report, drawn: Sequence[Finding], progress: Callable[[float], None]
) -> dict[str, Any]:
    """A stop at the start, after each frame or a spread of them, and at the end.

    Each is [from when, until when it holds, its heading, the frame, each device's `Registers`].
    Values that repeat stand once in `shared`, and the stops refer to them by index.
    """
    model, frames = report.model, report.model.frames
    most = max(4, min(_MOST_STOPS, _MOST_DEVICE_STOPS // model.chain))
    numbers = set(_spread(range(len(frames)), most))
    for finding in drawn[: most // 4]:
        after = bisect_left(frames, finding.time, key=attrgetter("time"))
        numbers |= {number for number in (after - 1, after) if 0 <= number < len(frames)}
    shared: dict[Hashable, int] = {}

    def stop(since: int, until: int, at: int, heading: str, about: str) -> list[Any]:
        devices = [
            [shared.setdefault(value, len(shared)) for value in Registers.of(state)]
            for state in model.state_at(at)
        ]
        about = about if len(about) <= _MOST_TEXT else f"{about[:_MOST_TEXT]}…"
        return [since, until, heading, about, devices]

    first = frames[0].time if frames else report.end
    stops = [stop(report.start, first, report.start, "No frame yet", "")]
    for number in sorted(numbers):
        frame, is_last = frames[number], number + 1 == len(frames)
        until = report.end if is_last else frames[number + 1].time
        at = model.settled_at(frame) if is_last else min(model.settled_at(frame), until - 1)
        heading = f"Frame {number + 1:,} of {len(frames):,}, latched at {format_time(frame.time)}"
        stops.append(stop(frame.time, until, at, heading, model.describe(frame)))
        progress((len(stops) - 1) / len(numbers))
    end = report.end
    stops.append(stop(end, end + 1, max(end, at) if frames else end, *stops[-1][2:4]))
    return {"stops": stops, "shared": list(shared)}
