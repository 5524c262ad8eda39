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
from .mismatch import mismatch_data
from .panel import panel_of
from .report import Report
from .steps import light_in_steps

# These bound the page's size and the time it takes to make. A cell is one LED in one step.
_MOST_STEPS, _MOST_CELLS = 12_000, 2_000_000
_MOST_SNAPSHOTS, _MOST_DEVICE_SNAPSHOTS = 2000, 40_000
_MOST_MARKS = 1000
_MOST_TEXT = 160
_FULL, _UNKNOWN = 4094, 4095


def timeline(
    report: Report, drawn: Sequence[Finding], progress: Callable[[float], None]
) -> dict[str, Any]:
    """Return what run.js reads. The registers at the findings in `drawn` are kept by preference."""
    model, panel = report.model, panel_of(report)
    steps, codes = [], b""
    if report.led_light is not None:
        most = max(16, min(_MOST_STEPS, _MOST_CELLS // report.led_light.size))
        starts, light = light_in_steps(report, most)
        steps, codes = [*starts.tolist(), report.end], _coded(light) + _coded(report.led_light)
    details = {
        "steps": steps,
        "panel": panel.leds.tolist() if report.has_panel else None,
        "mismatch": mismatch_data(report),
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
        "shape": model.shape,
        "rows": report.rows,
        "digitsLayout": panel.is_digits,
        "look": {**Look.of(model)._asdict(), "gamma": GAMMA, "faintest": FAINTEST},
        "codes": _packed(codes),
        "details": _packed(json.dumps(details, separators=(",", ":")).encode()),
    }


def _coded(light: NDArray[np.float64]) -> bytes:
    """Encode each LED's light in twelve bits on the eye's scale. Only no light at all gives 0."""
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
    """Take snapshots of the registers: at the start, after each frame or some, and at the end.

    Each is [from when, until when it holds, its heading, the frame, each device's `Registers`].
    Values that repeat stand once in `shared`, and the snapshots refer to them by index.
    """
    model, frames = report.model, report.model.frames
    most = max(4, min(_MOST_SNAPSHOTS, _MOST_DEVICE_SNAPSHOTS // model.device_count))
    numbers = set(_spread(range(len(frames)), most))
    for finding in drawn[: most // 4]:
        after = bisect_left(frames, finding.time, key=attrgetter("time"))
        numbers |= {number for number in (after - 1, after) if 0 <= number < len(frames)}
    shared: dict[Hashable, int] = {}

    def snapshot(since: int, until: int, at: int, heading: str, about: str) -> list[Any]:
        devices = [
            [shared.setdefault(value, len(shared)) for value in Registers.of(state)]
            for state in model.state_at(at)
        ]
        about = about if len(about) <= _MOST_TEXT else f"{about[:_MOST_TEXT]}…"
        return [since, until, heading, about, devices]

    first = frames[0].time if frames else report.end
    snapshots = [snapshot(report.start, first, report.start, "No frame yet", "")]
    for number in sorted(numbers):
        frame, is_last = frames[number], number + 1 == len(frames)
        until = report.end if is_last else frames[number + 1].time
        at = model.settled_at(frame) if is_last else min(model.settled_at(frame), until - 1)
        heading = f"Frame {number + 1:,} of {len(frames):,}, latched at {format_time(frame.time)}"
        snapshots.append(snapshot(frame.time, until, at, heading, model.describe(frame)))
        progress((len(snapshots) - 1) / len(numbers))
    end = report.end
    snapshots.append(snapshot(end, end + 1, max(end, at) if frames else end, *snapshots[-1][2:4]))
    return {"snapshots": snapshots, "shared": list(shared)}
