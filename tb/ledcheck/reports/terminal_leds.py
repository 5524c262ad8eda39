"""The light at the end of a run, as text: bars, digits, or the panel of a layout."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .leds import UNKNOWN, Look, Registers, percent
from .panel import SHADES, panel_of
from .report import Report
from .style import Style

Light = NDArray[np.float64]

_INDENT = " " * 4
_BAR = 20
_EIGHTHS = " ▏▎▍▌▋▊▉"
_LEAST_STROKE = 160  # a thin line needs more light than a dot to be read
_WHITE = (255, 255, 255)
_MOST_PIXELS = 2**14
_MOST_ROW_LINES = 128
# The three text rows of a digit. Each letter is a segment, and P is the decimal point.
_DIGIT_ROWS = (" A   ", "FGB  ", "EDCP ")
_BITS = "GFEDCBAP"
_STROKES = dict(zip(_BITS, "_||_||_.", strict=True))


def panel(report: Report, style: Style) -> Iterator[str]:
    """Draw the LEDs where the layout or the scan has them."""
    if not report.has_panel or report.led_light is None:
        return
    places, look = panel_of(report), Look.of(report.model)
    seen = look.seen(report.led_light)
    if places.is_digits:
        yield from _digits(places.image(seen), look, style)
        return
    height, width = places.wired.shape
    if height * width > _MOST_PIXELS:
        yield f"  {width}x{height} pixels are too many for a terminal; see --html"
    elif style.colour:
        lines = zip(np.atleast_3d(places.image(seen)), places.wired, strict=True)
        cells = [
            [_pixel(*pixel, look, style) for pixel in zip(*line, strict=True)] for line in lines
        ]
        yield from _bands(cells, 2, style)
    else:
        cells = [[f"{pixel} " for pixel in line] for line in places.as_text(seen)]
        yield from _bands(cells, len(cells[0][0]), style)
        if places.leds.ndim == 3:
            yield f"{_INDENT}(red, green and blue as an eye sees them, from 0 to f)"
        else:
            yield f"{_INDENT}(from dark to brightest: {' '.join(SHADES)})"


def devices(report: Report, style: Style) -> Iterator[str]:
    """Each device's registers, beside its light if that is known."""
    look = Look.of(report.model)
    for number, state in enumerate(report.model.state()):
        registers = Registers.of(state)
        light = None if report.light is None else report.light[number]
        caption = registers.caption
        if light is not None and not registers.gs and (light > 0).any():
            caption = f"light {percent(np.nanmax(light))}, {caption}"
        yield from style.wrap(caption, f"  Device {number}: ") or [f"  Device {number}"]
        if report.rows > 1:
            yield from _rows(report, number, registers, style)
        elif registers.gs:
            yield from _channels(registers, light, style)
        elif light is not None and report.layout is None:
            yield from _digits(look.seen(light[::-1]), look, style)


def _bands(rows: Sequence[Sequence[str]], cell_width: int, style: Style) -> Iterator[str]:
    """Rows of cells, cut into bands where they are wider than the terminal."""
    most = (style.width - len(_INDENT)) // cell_width
    for first in range(0, len(rows[0]), most):
        if first:
            yield f"{_INDENT}(further right)"
        yield from (_INDENT + "".join(row[first : first + most]) for row in rows)


def _pixel(levels: Light, wired: bool, look: Look, style: Style) -> str:
    if not wired or np.isnan(levels).any():
        return style.glow(f"{UNKNOWN if wired else ' '} ", _WHITE)
    rgb = levels * (look.tint if len(levels) == 1 else _WHITE)
    return style.glow("● " if style.blocks else "o ", rgb.tolist())


def _digits(seen: Light, look: Look, style: Style) -> Iterator[str]:
    """`seen` is indexed [place from the left, bit]."""

    def stroke(levels: list[float], name: str) -> str:
        level = levels[_BITS.index(name)] if name in _BITS else 0
        if np.isnan(level):
            return style.glow(UNKNOWN, _WHITE)
        rgb = [level * part for part in look.tint]
        return style.glow(_STROKES[name] if level else " ", rgb, _LEAST_STROKE)

    if not seen.any():
        yield f"{_INDENT}(blank)"
        return
    rows = [
        ["".join(stroke(levels, name) for name in row) for levels in seen.tolist()]
        for row in _DIGIT_ROWS
    ]
    yield from _bands(rows, len(_DIGIT_ROWS[0]), style)


def _channels(registers: Registers, light: Light | None, style: Style) -> Iterator[str]:
    cells = [
        f"OUT{channel:<2} {'' if light is None else _bar(light[channel], style)}"
        f"GS {gs:>4} DC {dc:>2}"
        for channel, (gs, dc) in enumerate(zip(registers.gs, registers.dc, strict=True))
    ]
    columns = max(1, (style.width - 2) // (len(cells[0]) + 2))
    rows = -(-len(cells) // columns)
    return (_INDENT + "  ".join(cells[row::rows]) for row in range(rows))


def _rows(report: Report, device: int, registers: Registers, style: Style) -> Iterator[str]:
    """Tabulate a scanned device: its LEDs' light in each row, and what it latched last."""
    table: dict[str, Sequence[object]] = {"OUT": range(len(registers.gs))}
    light = report.led_light
    if light is not None and report.rows * report.model.device_count <= _MOST_ROW_LINES:
        table |= {f"row {n}": list(map(percent, row)) for n, row in enumerate(light[:, device])}
    table |= {"last GS": registers.gs, "DC": registers.dc}
    most = (style.width - len(_INDENT) - 8) // 5
    for first in range(0, len(registers.gs), most):
        for label, cells in table.items():
            yield f"{_INDENT}{label:<8}" + "".join(f"{c:>5}" for c in cells[first : first + most])


def _bar(light: float, style: Style) -> str:
    """A channel that is lit at all gets a mark, however dim it is."""
    if np.isnan(light):
        bar = "unknown".center(_BAR)
    else:
        steps = 8 if style.blocks else 1
        whole, part = divmod(max(round(light * _BAR * steps), int(light > 0)), steps)
        bar = ("█" * whole + _EIGHTHS[part]).rstrip() if style.blocks else "#" * whole
    return f"|{bar:<{_BAR}}| {percent(light):>4} "
