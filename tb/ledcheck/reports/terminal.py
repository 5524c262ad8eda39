"""The report for a terminal or a pipe."""

import os
import shutil
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TextIO

from ledmodels import format_time

from ..result import Run
from ..wording import counted, printable
from . import summary
from .leds import Channels, Digits, pictures

_COLOURS = {
    "PASS": "1;32",
    "FAIL": "1;31",
    "error": "31",
    "broken": "31",
    "warning": "33",
    "unknown": "2",
    "heading": "1",
}
_BAR = 20
_EIGHTHS = " ▏▎▍▌▋▊▉"
_STATUS_LINES = 20
# The three text rows of a digit. Each letter is a segment, and P is the decimal point.
_DIGIT_ROWS = (" A  ", "FGB ", "EDCP")
_STROKES = {"P": ".", "A": "_", "B": "|", "C": "|", "D": "_", "E": "|", "F": "|", "G": "_"}


@dataclass(frozen=True, slots=True)
class Style:
    """What the output can show. The defaults are plain text."""

    colour: bool = False
    blocks: bool = False
    width: int = 100

    @classmethod
    def of(cls, stream: TextIO) -> "Style":
        """The style that suits a stream."""
        if not stream.isatty() or os.environ.get("TERM") == "dumb":
            return cls()
        return cls(
            colour=not os.environ.get("NO_COLOR"),
            blocks=stream.encoding.lower().startswith("utf"),
            width=min(max(shutil.get_terminal_size().columns, 60), 120),
        )

    def paint(self, text: str, role: str) -> str:
        """The text in its role's colour."""
        return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if self.colour and role in _COLOURS else text

    def wrap(self, text: str, first: str) -> list[str]:
        """Wrap text that may come from the user, hanging under the lead-in `first`."""
        return textwrap.wrap(
            printable(text),
            self.width,
            initial_indent=first,
            subsequent_indent=" " * len(first),
            break_long_words=False,
            break_on_hyphens=False,
        )


def render(run: Run, style: Style, *, list_frames: bool, footer: Sequence[str]) -> str:
    """The whole report, verdict first."""
    word, counts = run.verdict
    lines = [f"{style.paint(word, word)}  {counts}", ""]
    for label, text in summary.setup_lines(run):
        lines += style.wrap(text, f"{label:<11}")
    sections = {
        "Findings": _findings(run, style),
        "Timing margins": _margins(run, style),
        "Refresh rate": [f"  {summary.refresh_text(run)}"],
        "Status read back": _status(run, style),
        "LEDs at the end": _leds(run, style),
        "Frames": _frames(run) if list_frames else (),
    }
    for heading, section in sections.items():
        if body := list(section):
            lines += ["", style.paint(heading, "heading"), *body]
    if footer:
        lines += ["", *map(printable, footer)]
    return "\n".join(line.rstrip() for line in lines)


def _findings(run: Run, style: Style) -> Iterator[str]:
    for group in run.groups:
        count = len(group.findings)
        times = ", ".join(format_time(finding.time) for finding in group.findings[:3])
        when = f"{'once' if count == 1 else counted(count, 'time')}, {'first ' * (count > 3)}at"
        name = style.paint(f"{group.severity:<8} {group.rule}", group.severity)
        yield f"  {name}  {when} {times}"
        yield from style.wrap(group.findings[0].message, " " * 11)


def _margins(run: Run, style: Style) -> Iterator[str]:
    rows = [summary.MarginRow(summary.MARGIN_COLUMNS, "unknown"), *summary.margin_rows(run)]
    widths = [max(map(len, column)) for column in zip(*(row.cells for row in rows), strict=True)]
    for row in rows:
        text = "  ".join(cell.ljust(width) for cell, width in zip(row.cells, widths, strict=True))
        yield "  " + style.paint(text.rstrip() + "  BROKEN" * (row.state == "broken"), row.state)
    yield from style.wrap(summary.unchecked_limits(run), "  ")


def _status(run: Run, style: Style) -> Iterator[str]:
    count, changes = summary.status_changes(run, _STATUS_LINES)
    if changes:
        reads = counted(len(run.result.status), "read")
        yield f"  {reads}; a device is listed when its word changes"
    for time, device, text in changes:
        yield from style.wrap(text, f"  {time:>14}  device {device}: ")
    if count > len(changes):
        yield f"  and {count - len(changes):,} more; --json has them all"


def _leds(run: Run, style: Style) -> Iterator[str]:
    for device, picture in enumerate(pictures(run.model)):
        yield from style.wrap(picture.caption, f"  Device {device}: ") or [f"  Device {device}"]
        rows = _digits(picture) if isinstance(picture, Digits) else _bars(picture, style)
        yield from (f"    {row}" for row in rows)


def _digits(picture: Digits) -> Iterator[str]:
    lit = [
        {name: stroke for bit, (name, stroke) in enumerate(_STROKES.items()) if mask & 0x80 >> bit}
        for mask in picture.segments
    ]
    if not any(lit):
        yield "(blank)"
        return
    for row in _DIGIT_ROWS:
        yield " ".join("".join(digit.get(name, " ") for name in row) for digit in lit)


def _bars(picture: Channels, style: Style) -> Iterator[str]:
    cells = [
        f"OUT{channel:<2} |{_bar(level, style):<{_BAR}}| GS {gs:>4} DC {dc:>2}"
        for channel, (level, gs, dc) in enumerate(
            zip(picture.levels, picture.gs, picture.dc, strict=True)
        )
    ]
    rows = -(-len(cells) // max(1, style.width // (len(cells[0]) + 4)))
    return ("    ".join(cells[row::rows]) for row in range(rows))


def _bar(level: float, style: Style) -> str:
    """A channel that is lit at all gets a mark, however dim it is."""
    steps = 8 if style.blocks else 1
    whole, part = divmod(max(round(level * _BAR * steps), level > 0), steps)
    return ("█" * whole + _EIGHTHS[part]).rstrip() if style.blocks else "#" * whole


def _frames(run: Run) -> Iterator[str]:
    for number, frame in enumerate(run.result.frames, 1):
        about = run.model.describe(frame)
        yield f"  {number:>6}  {format_time(frame.time):>14}  {frame.bits:>4} bits  {about}"
