"""The report for a terminal or a pipe."""

from collections.abc import Iterator, Sequence

from ledmodels import format_time

from ..wording import counted, printable, raw_words
from . import summary, terminal_leds
from .report import Report
from .style import Style

_STATUS_LINES = 20


def render(report: Report, style: Style, *, list_frames: bool, footer: Sequence[str]) -> str:
    """The whole report, verdict first."""
    word, counts = report.verdict
    caveat = report.unchecked_light and f", {style.paint(report.unchecked_light, 'warning')};"
    lines = [f"{style.paint(word, word)}{caveat or ' '} {counts}", ""]
    for label, text in summary.facts(report):
        lines += style.wrap(text, f"{label:<11}")
    sections = {
        "Findings": _findings(report, style),
        "Timing margins": _margins(report, style),
        "Refresh rate": [f"  {summary.refresh_text(report)}"],
        "Status read back": _status(report, style),
        "Panel at the end": terminal_leds.panel(report, style),
        f"{'Registers' if report.light is None else 'LEDs'} at the end": terminal_leds.devices(
            report, style
        ),
        "Frames": _frames(report) if list_frames else (),
    }
    for heading, section in sections.items():
        if body := list(section):
            lines += ["", style.paint(heading, "heading"), *body]
    if footer:
        lines += ["", *map(printable, footer)]
    return "\n".join(line.rstrip() for line in lines)


def _findings(report: Report, style: Style) -> Iterator[str]:
    for group in report.groups:
        count = len(group.findings)
        times = ", ".join(format_time(finding.time) for finding in group.findings[:3])
        when = f"{'once' if count == 1 else counted(count, 'time')}, {'first ' * (count > 3)}at"
        name = style.paint(f"{group.severity:<8} {group.rule}", group.severity)
        yield f"  {name}  {when} {times}"
        yield from style.wrap(group.findings[0].message, " " * 11)


def _margins(report: Report, style: Style) -> Iterator[str]:
    rows = [summary.MarginRow(summary.MARGIN_COLUMNS, "unknown"), *summary.margin_rows(report)]
    widths = [max(map(len, column)) for column in zip(*(row.cells for row in rows), strict=True)]
    for row in rows:
        text = "  ".join(cell.ljust(width) for cell, width in zip(row.cells, widths, strict=True))
        yield "  " + style.paint(text.rstrip() + "  BROKEN" * (row.state == "broken"), row.state)
    yield from style.wrap(summary.unchecked_limits(report), "  ")


def _status(report: Report, style: Style) -> Iterator[str]:
    count, changes = summary.status_changes(report, _STATUS_LINES)
    if changes:
        reads = counted(len(report.status), "read")
        yield f"  {reads}; a device is listed when its word changes"
    for time, device, text in changes:
        yield from style.wrap(text, f"  {time:>14}  device {device}: ")
    if count > len(changes):
        yield f"  and {count - len(changes):,} more; --json has them all"


def _frames(report: Report) -> Iterator[str]:
    for number, frame in enumerate(report.model.frames, 1):
        about = report.model.describe(frame, full=True)
        if "digits" in report.model.traits and frame.data:
            about += f"  [{raw_words(frame.data)}]"
        yield f"  {number:>6}  {format_time(frame.time):>14}  {frame.bits:>4} bits  {about}"
