"""What the model made of a run, as signals for a wave viewer: text, and the LEDs."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Final, Literal, NamedTuple

import numpy as np

from ledmodels import MS, Trace
from ledmodels.core.trace import Levels, Times

from ..wording import fields_text, printable
from .leds import UNKNOWN, Look
from .panel import panel_of
from .report import Report
from .steps import light_in_steps

# A scrambled PWM makes millions of edges a second. Past this many, LEDs are drawn as their light.
_MOST_EDGES: Final = 2_000_000
_MOST_LIGHT_STEPS: Final = 2000
_MOST_PANEL_LETTERS: Final = 500_000
_MOST_PANEL_LINES: Final = 128
_SEGMENTS: Final = ("G", "F", "E", "D", "C", "B", "A", "DP")


class Row(NamedTuple):
    """A signal. A wire's `values` are levels, and others are spelled as in a VCD, with no code."""

    name: str
    kind: Literal["wire", "string", "real"]
    times: Times
    values: Sequence[str] | Levels


def wire_row(name: str, trace: Trace) -> Row:
    return Row(name, "wire", trace.times, trace.levels)


def text_rows(report: Report) -> list[Row]:
    """Each frame from its first clock on, and each finding until the next frame."""
    model = report.model
    frames = [(frame.start, model.describe(frame)) for frame in model.frames]
    colours = {"error": "?DarkRed?", "warning": "?DarkGoldenrod?"}
    findings = [(f.time, f"{colours[f.severity]}{f.rule}: {f.message}") for f in report.findings]
    starts = np.array([start for start, _ in frames], dtype=np.int64)
    ends = np.unique(starts.searchsorted([time for time, _ in findings], "right"))
    cleared = [(time, "") for time in starts[ends[ends < len(starts)]].tolist()]
    in_order = sorted(cleared + findings, key=lambda change: change[0])
    active = [_text_row(report, "row", _active_rows(report))] if model.rows else []
    return [_text_row(report, "frame", frames), *active, _text_row(report, "finding", in_order)]


def panel_rows(report: Report) -> list[Row]:
    """Spell out each line of the panel's pixels as the terminal does, scan by scan."""
    panel, look = panel_of(report), Look.of(report.model)
    if not report.has_panel or panel.is_digits or report.led_light is None:
        return []
    most = max(16, min(_MOST_LIGHT_STEPS, _MOST_PANEL_LETTERS // panel.leds.size))
    starts, light = light_in_steps(report, most)
    images = [panel.as_text(look.seen(shares)) for shares in light]
    rows = []
    for y in range(min(len(panel.leds), _MOST_PANEL_LINES)):
        # GTKWave takes a text that begins with a question mark for the name of a colour.
        texts = (" ".join(image[y]).replace(UNKNOWN, "x") for image in images)
        changes = groupby(zip(starts.tolist(), texts, strict=True), itemgetter(1))
        rows.append(_text_row(report, f"y{y}", [next(same) for _, same in changes]))
    return rows


def _active_rows(report: Report) -> list[tuple[int, str]]:
    """Return each change of the rows that are powered, as in "row 3" or "rows 3, 4"."""
    steps: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for interval in report.model.rows_on(report.start, report.end):
        steps[max(interval.on, report.start)][interval.row] += 1
        steps[min(interval.off, report.end)][interval.row] -= 1
    changes, active = [], Counter[int]()
    for time in sorted(steps.keys() - {report.end}):
        active += steps[time]
        numbers = ", ".join(map(str, sorted(active)))
        changes.append((time, numbers and f"row{'s' * (len(active) > 1)} {numbers}"))
    return changes


def device_rows(report: Report, *, leds: bool) -> list[list[Row]]:
    """For each device its registers, and then its LEDs if they are wanted and can be told."""
    model = report.model
    rows = [[row] for row in _register_rows(report)]
    if leds and not model.missing_light_pins:
        draw = _led_pins if _edges(report) <= _MOST_EDGES else _led_light
        for device, own in enumerate(draw(report)):
            rows[device] += own
    return rows


def led_lines(report: Report) -> Iterator[tuple[str, str, int]]:
    """The label, pin and bit of each line to a device's LEDs, in the datasheet's order."""
    for pin in report.model.outputs:
        if pin.name == "seg":
            yield from ((f"SEG_{_SEGMENTS[bit]}", "seg", bit) for bit in reversed(range(pin.width)))
        elif pin.width > 1 and pin.name != "dc":  # which is no pin, and the registers have it
            yield from ((f"{pin.name.upper()}{bit}", pin.name, bit) for bit in range(pin.width))


def _text_row(report: Report, name: str, changes: Sequence[tuple[int, str]]) -> Row:
    changes = [(report.start, ""), *changes]
    times = np.array([time for time, _ in changes], dtype=np.int64).clip(report.start)
    # A value ends at white space, and GTKWave undoes C's escapes.
    plain = (printable(text).encode("ascii", "replace").decode() or " " for _, text in changes)
    return Row(
        name,
        "string",
        times,
        ["s" + text.replace("\\", "\\\\").replace(" ", "\\x20") + " " for text in plain],
    )


def _register_rows(report: Report) -> list[Row]:
    model = report.model
    moments = {frame.time: model.settled_at(frame) for frame in model.frames}
    for pin in model.inputs:  # such as RST and PD, which act with no frame
        if pin.name in report.pins and not (pin.required or pin.name in model.light_pins):
            moments |= {time: time for time in report.pins[pin.name].times.tolist()}
    changes: list[list[tuple[int, str]]] = [[] for _ in range(model.device_count)]
    last: list[object] = [None] * model.device_count
    for time, settled in sorted({report.start: report.start, **moments}.items()):
        for device, state in enumerate(model.state_at(settled)):
            if state != last[device]:
                last[device] = state
                changes[device].append((time, fields_text(state)))
    return [_text_row(report, "registers", own) for own in changes]


def _edges(report: Report) -> int:
    """How many edges the LEDs' pins have, going by a few moments of a few devices."""
    model, length = report.model, report.end - report.start
    width = min(length, 2 * MS)
    counts = [
        len(model.trace(pin, start, start + width, device=device, channel=bit)) - 1
        for device in {0, model.device_count // 2, model.device_count - 1}
        for start in np.linspace(report.start, report.end - width, 4, dtype=np.int64).tolist()
        for _, pin, bit in led_lines(report)
    ]
    return int(np.mean(counts) * len(list(led_lines(report))) * model.device_count * length / width)


def _led_pins(report: Report) -> Iterator[list[Row]]:
    model, window = report.model, (report.start, report.end)
    for device in range(model.device_count):
        yield [
            wire_row(label, model.trace(pin, *window, device=device, channel=bit))
            for label, pin, bit in led_lines(report)
        ]


def _led_light(report: Report) -> Iterator[list[Row]]:
    model = report.model
    steps = min(_MOST_LIGHT_STEPS, max(1, _MOST_EDGES // math.prod(model.shape)))
    cuts = np.unique(np.linspace(report.start, report.end, steps + 1, dtype=np.int64))
    light = model.light_between(cuts).reshape(len(cuts) - 1, model.device_count, -1).round(4)
    for device in range(model.device_count):
        rows = []
        for led, shares in enumerate(light[:, device].T):
            new = np.diff(shares, prepend=-1) != 0
            name = f"{model.led_name(led).replace(' ', '_')}_light"
            rows.append(
                Row(name, "real", cuts[:-1][new], [f"r{share} " for share in shares[new].tolist()])
            )
        yield rows
