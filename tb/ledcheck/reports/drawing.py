"""A small SVG of the pins around a finding."""

from html import escape

import numpy as np

from ledmodels import NS, SECOND, Finding, Trace, format_time

from .report import Report

_LEFT, _WIDTH, _ROW, _SWING, _TOP, _AXIS = 96, 720, 22, 13, 6, 16
# Past this many edges a row is drawn as shaded bands, which keeps a fast clock small.
_MOST_EDGES = 120
_BAND = 6
_CONTEXT_EDGES = 24
_MOST_BITS = 4


def window_around(report: Report, finding: Finding) -> tuple[int, int]:
    """A stretch of time that shows what led up to a finding, and a little of what followed."""
    if finding.pin == "row" and (window := _window_of_rows(report, finding)):
        return window
    edges = report.pins
    clock = edges[report.model.clock_pin].times
    if finding.symbol and finding.measured is not None and finding.limit is not None:
        reach = 4 * max(abs(finding.measured), finding.limit)
    else:
        # The nearest few clocks: those before the finding or, if there are none, after it.
        here = int(clock.searchsorted(finding.time))
        before = clock[max(1, here - _CONTEXT_EDGES) : here]
        after = clock[max(1, here) : here + _CONTEXT_EDGES]
        reach = finding.time - int(before[0]) if len(before) else 0
        if len(after):
            reach = reach or 2 * (int(after[-1]) - finding.time)
    reach = max(reach, 8 * report.sample_period, 10 * NS)
    start = max(finding.time - reach, min(report.start, finding.time))
    return start, max(min(finding.time + reach // 2, report.end), finding.time, start + 1)


def _window_of_rows(report: Report, finding: Finding) -> tuple[int, int] | None:
    """A ghost is shown up to the change of rows that causes it, and other faults for one scan."""
    rate = report.model.refresh_rate()
    length = round(SECOND / rate) if rate else report.end - report.start
    if finding.rule == "ghosting":
        intervals = report.model.rows_on(finding.time, min(finding.time + length, report.end))
        changes = (time for each in intervals if not each.is_glitch for time in (each.on, each.off))
        length = min((t - finding.time for t in changes if t > finding.time), default=length)
    start = max(finding.time - length // 2, report.start)
    end = min(finding.time + 3 * length // 2, report.end)
    return (start, end) if start < end else None


def _pins_to_draw(report: Report, finding: Finding, start: int, end: int) -> dict[str, Trace]:
    """Return the pins within a window. Of many lanes or row lines, only a few are worth drawing."""
    traces = {pin: trace.window(start, end + 1) for pin, trace in report.pins.items()}
    blamed = (finding.pin or "").lower()
    vectors: dict[str, list[str]] = {}
    for pin in sorted(traces, key=lambda pin: (pin != blamed, len(traces[pin]) < 2)):
        vectors.setdefault(pin.partition("[")[0], []).append(pin)
    chosen = {pin for bits in vectors.values() for pin in bits[:_MOST_BITS]}
    return {pin: trace for pin, trace in traces.items() if pin in chosen}


def draw(report: Report, finding: Finding) -> str:
    """The pins, if the report has them, with a line at the instant of the finding."""
    if not report.pins:
        return ""
    start, end = window_around(report, finding)
    scale = _WIDTH / (end - start)
    edges = _pins_to_draw(report, finding, start, end)
    bottom = _TOP + _ROW * len(edges)
    parts = []
    for row, (pin, trace) in enumerate(edges.items()):
        is_blamed = (finding.pin or "").lower() in (pin, pin.partition("[")[0])
        blamed = ' class="blamed"' if is_blamed else ""
        parts.append(
            f'<g transform="translate({_LEFT} {_TOP + _ROW * row})"{blamed}>'
            f'<text x="-8" y="11" text-anchor="end">{escape(pin.upper())}</text>'
            f"{_wave(trace, scale)}</g>"
        )
    at = _LEFT + round((finding.time - start) * scale)
    return (
        f'<svg class="wave" viewBox="0 0 {_LEFT + _WIDTH + 4} {bottom + _AXIS}" role="img" '
        f'aria-label="The pins around {format_time(finding.time)}">{"".join(parts)}'
        f'<path class="instant" d="M{at} 0V{bottom}"/>'
        f'<text x="{_LEFT}" y="{bottom + 11}">{format_time(start)}</text>'
        f'<text x="{_LEFT + _WIDTH}" y="{bottom + 11}" text-anchor="end">{format_time(end)}</text>'
        "</svg>"
    )


def _wave(trace: Trace, scale: float) -> str:
    xs = np.rint((trace.times - trace.times[0]) * scale).astype(np.int64)
    levels, busy = trace.levels, ""
    if len(xs) > _MOST_EDGES:
        bands = xs // _BAND
        crowded = np.concatenate([[False], np.bincount(bands) > 1, [False]])
        bounds = (np.flatnonzero(np.diff(crowded)) * _BAND).reshape(-1, 2)
        busy = "".join(_box(left, min(right, _WIDTH)) for left, right in bounds.tolist())
        # Keep each band's last edge, and drop those that lie between two crowded bands.
        keep = np.append(np.diff(bands) > 0, True) & ~(crowded[bands + 1] & crowded[bands + 2])
        xs, levels = xs[keep], levels[keep]

    line: list[str] = []
    unknown = []
    lefts = xs.tolist()
    for left, right, level in zip(lefts, [*lefts[1:], _WIDTH], levels.tolist(), strict=True):
        y = _SWING / 2 if level < 0 else _SWING * (1 - level)
        line.append(f"V{y}H{right}" if line else f"M{left} {y}H{right}")
        if level < 0:
            unknown.append(_box(left, right))
    paths = {"unknown": "".join(unknown), "level": "".join(line), "busy": busy}
    return "".join(f'<path class="{kind}" d="{path}"/>' for kind, path in paths.items() if path)


def _box(left: int, right: int) -> str:
    return f"M{left} 0H{right}V{_SWING}H{left}Z"
