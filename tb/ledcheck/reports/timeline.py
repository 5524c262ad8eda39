"""The LEDs after each frame, as compact data for the web page's slider."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from ledmodels import US, format_time

from ..result import Run
from .leds import Digits, pictures

# These bound the page's size and the time it takes to make.
_MOST_STOPS = 2000
_MOST_PICTURES = 12_000
_MOST_TEXT = 160
# The far devices of a chain may latch later than the first.
_SETTLING = 5 * US


def timeline(run: Run, wanted: list[int], progress: Callable[[float], None]) -> dict[str, Any]:
    """Replay the recording, stopping after every frame or, if there are too many, a spread.

    The frames numbered in `wanted` are stopped at first. Values that repeat stand once in
    `shared`, and the stops refer to them by index.
    """
    frames, replay = run.result.frames, run.replay
    most = max(4, min(_MOST_STOPS, _MOST_PICTURES // run.result.chain))
    spread = np.linspace(0, len(frames) - 1, min(most, len(frames))).round().astype(int)
    numbers = sorted({*spread.tolist(), *wanted[: most // 2]})
    shared: dict[Hashable, int] = {}

    def share(value: Hashable) -> int:
        return shared.setdefault(value, len(shared))

    model = replay.new_model(run.result.chain)
    stops, since = [], replay.start
    for number in numbers:
        frame = frames[number]
        until = frame.time + _SETTLING
        if number + 1 < len(frames):
            until = max(frame.time, min(until, frames[number + 1].start - 1))
        if until >= since:
            replay.advance(model, since, until)
            since = until + 1
        devices = [
            [share(picture.caption), share(picture.segments), share(round(picture.level, 3))]
            if isinstance(picture, Digits)
            else [share(picture.caption), share(picture.gs), share(picture.dc), int(picture.on)]
            for picture in pictures(model)
        ]
        about = run.model.describe(frame)
        about = about if len(about) <= _MOST_TEXT else f"{about[:_MOST_TEXT]}…"
        stops.append([number, format_time(frame.time), share(about), devices])
        progress(len(stops) / len(numbers))
    return {
        "digits": isinstance(pictures(model)[0], Digits),
        "frames": len(frames),
        "shared": list(shared),
        "stops": stops,
    }
