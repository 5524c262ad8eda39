"""The light at the end of a run, as text: bars, digits, or the panel of a layout."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ledmodels.layout.wirings import NO_LED

from .leds import UNKNOWN, Look, Registers, percent
from .report import Report
from .style import Style

Light = NDArray[np.float64]

_INDENT = " " * 4
_BAR = 20
_EIGHTHS = " ▏▎▍▌▋▊▉"
_SHADES = ".:-+*#"
_LEAST_STROKE = 160  # a thin line needs more light than a dot to be read
_WHITE = (255, 255, 255)
_MOST_PIXELS = 2**14
# The three text rows of a digit. Each letter is a segment, and P is the decimal point.
_DIGIT_ROWS = (" A   ", "FGB  ", "EDCP ")
_BITS = "GFEDCBAP"
_STROKES = dict(zip(_BITS, "_||_||_.", strict=True))


def panel(report: Report, style: Style) -> Iterator[str]:
    """The LEDs where the layout has them."""
    layout, light, look = report.layout, report.light, Look.of(report.model)
    if layout is None or light is None:
        return
    seen = layout.image(look.seen(light))
    if layout.is_digits:
        yield from _digits(seen, look, style)
        return
    height, width = seen.shape[:2]
    if height * width > _MOST_PIXELS:
        yield f"  {width}x{height} pixels are too many for a terminal; see --html"
        return
    wired = (layout.leds(light.shape) != NO_LED).reshape(height, width, -1).any(axis=2)
    rows = [
        [_pixel(np.atleast_1d(seen[y, x]), wired[y, x], look, style) for x in range(width)]
        for y in range(height)
    ]
    in_hex = seen.ndim == 3 and not style.colour
    yield from _bands(rows, 4 if in_hex else 2, style)
    if in_hex:
        yield f"{_INDENT}(red, green and blue as an eye sees them, from 0 to f)"
    elif not style.colour:
        yield f"{_INDENT}(from dark to brightest: {' '.join(_SHADES)})"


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
        if registers.gs:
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
    if not style.colour:
        return f"{''.join(_shade(level, len(levels)) if wired else ' ' for level in levels)} "
    if not wired or np.isnan(levels).any():
        return style.glow(f"{UNKNOWN if wired else ' '} ", _WHITE)
    rgb = levels * (look.tint if len(levels) == 1 else _WHITE)
    return style.glow("● " if style.blocks else "o ", rgb.tolist())


def _shade(level: float, colours: int) -> str:
    scale = _SHADES if colours == 1 else "0123456789abcdef"
    return UNKNOWN if np.isnan(level) else scale[round(level * (len(scale) - 1))]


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


def _bar(light: float, style: Style) -> str:
    """A channel that is lit at all gets a mark, however dim it is."""
    if np.isnan(light):
        bar = "unknown".center(_BAR)
    else:
        steps = 8 if style.blocks else 1
        whole, part = divmod(max(round(light * _BAR * steps), int(light > 0)), steps)
        bar = ("█" * whole + _EIGHTHS[part]).rstrip() if style.blocks else "#" * whole
    return f"|{bar:<{_BAR}}| {percent(light):>4} "
