"""The report as one self-contained web page."""

import json
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from html import escape
from importlib.resources import files
from operator import attrgetter
from pathlib import Path
from string import Template

from ledmodels import Finding, format_time

from ..result import RuleGroup, Run
from ..wording import counted, printable
from . import summary
from .drawing import draw
from .files import writing
from .timeline import timeline

_MOST_DRAWINGS = 300
_MOST_STATUS_ROWS = 200


def write_html(run: Run, path: Path, progress: Callable[[float], None]) -> str:
    """Write the page, and say where it is."""
    each = _MOST_DRAWINGS // max(3, len(run.groups))
    shown = [finding for group in run.groups for finding in group.findings[:each]]
    # A finding may come before any frame has been latched.
    wanted = [_frame_number(run, finding) for finding in shown] if run.result.frames else []
    data = json.dumps(timeline(run, wanted, progress), separators=(",", ":"))
    word, counts = run.verdict
    page = Template(_asset("page.html")).substitute(
        style=_asset("page.css"),
        script=_asset("page.js"),
        data=data.replace("<", "\\u003c"),
        name=_text(run.path.name),
        verdict=word,
        counts=counts,
        setup="".join(
            f"<dt>{label}</dt><dd>{_text(text)}</dd>"
            for label, text in [*summary.setup_lines(run), ("Refresh", summary.refresh_text(run))]
        ),
        findings="".join(_group(run, group, each) for group in run.groups) or "<p>None.</p>",
        margins=_table(
            summary.MARGIN_COLUMNS, ((row.state, row.cells) for row in summary.margin_rows(run))
        ),
        unchecked=_text(summary.unchecked_limits(run)),
        status=_status(run),
    )
    with writing(path) as file:
        file.write(page)
    return f"The web page is in {path}"


def _asset(name: str) -> str:
    return (files("ledcheck.reports") / "page" / name).read_text(encoding="utf-8")


def _text(text: str) -> str:
    return escape(printable(text))


def _frame_number(run: Run, finding: Finding) -> int:
    """The first latch at or after a finding; the last latch if there is none."""
    frames = run.result.frames
    return min(bisect_left(frames, finding.time, key=attrgetter("time")), len(frames) - 1)


def _group(run: Run, group: RuleGroup, most: int) -> str:
    first, *rest = (_finding(run, finding) for finding in group.findings[:most])
    left_out = len(group.findings) - 1 - len(rest)
    if left_out:
        rest.append(f'<p class="quiet">{left_out:,} more are left out; --json lists them all.</p>')
    more = f"<details><summary>{len(group.findings) - 1:,} more</summary>{''.join(rest)}</details>"
    return (
        f'<article class="{group.severity}"><h3><span class="badge">{group.severity}</span>'
        f"<code>{group.rule}</code>"
        f'<span class="quiet">{counted(len(group.findings), "time")}</span></h3>'
        f"{first}{more if rest else ''}</article>"
    )


def _finding(run: Run, finding: Finding) -> str:
    time = format_time(finding.time)
    if run.result.frames:
        number = _frame_number(run, finding)
        time = f'<a href="#leds" data-frame="{number}" title="Show the LEDs">{time}</a>'
    return f'<div class="finding"><p>{time} {_text(finding.message)}</p>{draw(run, finding)}</div>'


def _status(run: Run) -> str:
    count, changes = summary.status_changes(run, _MOST_STATUS_ROWS)
    if not changes:
        return ""
    rows = [("", cells) for cells in changes]
    return (
        f"<section><h2>Status read back</h2>{_table(('At', 'Device', 'Status'), rows)}"
        f'<p class="quiet">{counted(len(run.result.status), "read")}. A device is listed when its '
        f"word changes: {len(rows):,} of {count:,} changes are shown.</p></section>"
    )


def _table(columns: Sequence[str], rows: Iterable[tuple[str, Sequence[str]]]) -> str:
    """Rows are (CSS class, cells)."""
    head = "".join(f"<th>{column}</th>" for column in columns)
    body = "".join(
        f'<tr class="{kind}">{"".join(f"<td>{_text(cell)}</td>" for cell in cells)}</tr>'
        for kind, cells in rows
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
