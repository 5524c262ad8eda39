"""The report as one self-contained web page."""

import json
from collections.abc import Callable, Iterable, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from ledmodels import Finding, format_time

from ..wording import counted, printable
from . import summary
from .drawing import draw
from .files import PAGE, write_file
from .report import Report, RuleGroup
from .timeline import timeline

_MOST_DRAWINGS = 300
_FEW_PINS = 10  # With lanes or row lines a drawing has more pins, and is up to twice the size.
_MOST_STATUS_ROWS = 200
_STYLES = ("page.css", "leds.css")
_SCRIPTS = ("dom.js", "run.js", "leds.js", "strip.js", "mismatch.js", "player.js")
_LIT = "The strip has a line for each LED's light, under the findings. Point at an LED to read it."
_UNLIT = "The light was not checked, so no LED is drawn lit."


def write_html(
    report: Report, path: Path, progress: Callable[[float], None] = lambda share: None
) -> str:
    """Write the page, and say where it is."""
    drawings = _MOST_DRAWINGS // (2 if len(report.pins) > _FEW_PINS else 1)
    each = drawings // max(3, len(report.groups))
    shown = [finding for group in report.groups for finding in group.findings[:each]]
    data = json.dumps(timeline(report, shown, progress), separators=(",", ":"))
    word, counts = report.verdict
    page = Template(_asset("page.html")).substitute(
        style="".join(map(_asset, _STYLES)),
        script="".join(map(_asset, _SCRIPTS)),
        data=data,
        name=_text(report.title),
        verdict=word,
        caveat=_text(report.unchecked_light and f"{report.unchecked_light};"),
        counts=counts,
        heading="Registers" if report.light is None else "Light",
        legend=_UNLIT if report.light is None else _LIT,
        setup=_facts([*summary.facts(report), ("Refresh", summary.refresh_text(report))]),
        mismatch=_mismatch(report),
        findings="".join(_group(report, group, each) for group in report.groups) or "<p>None.</p>",
        margins=_table(
            summary.MARGIN_COLUMNS, ((row.state, row.cells) for row in summary.margin_rows(report))
        ),
        unchecked=_text(summary.unchecked_limits(report)),
        status=_status(report),
    )
    write_file(path, PAGE, page)
    return f"The web page is in {path}"


def _asset(name: str) -> str:
    return (files("ledcheck.reports") / "page" / name).read_text(encoding="utf-8")


def _text(text: str) -> str:
    return escape(printable(text))


def _facts(facts: Iterable[tuple[str, str]]) -> str:
    """Lines that go on from the one before stand side by side where they fit."""
    entries: list[tuple[str, list[str]]] = []
    for label, text in facts:
        if label or not entries:
            entries.append((_text(label), []))
        entries[-1][1].append(f"<span>{_text(text)}</span>")
    return "".join(f"<dt>{label}</dt><dd>{' '.join(parts)}</dd>" for label, parts in entries)


def _mismatch(report: Report) -> str:
    """Return the section in which mismatch.js draws a wrong picture."""
    if report.mismatch is None:
        return ""
    return Template(_asset("mismatch.html")).substitute(number=report.mismatch.picture + 1)


def _group(report: Report, group: RuleGroup, most: int) -> str:
    first, *rest = (_finding(report, finding) for finding in group.findings[:most])
    left_out = len(group.findings) - 1 - len(rest)
    if left_out:
        rest.append(f'<p class="quiet">{left_out:,} more are left out.</p>')
    more = f"<details><summary>{len(group.findings) - 1:,} more</summary>{''.join(rest)}</details>"
    return (
        f'<article class="{group.severity}"><h3><span class="badge">{group.severity}</span>'
        f"<code>{group.rule}</code>"
        f'<span class="quiet">{counted(len(group.findings), "time")}</span></h3>'
        f"{first}{more if rest else ''}</article>"
    )


def _finding(report: Report, finding: Finding) -> str:
    link = f'href="#leds" data-time="{finding.time}" title="Show the LEDs"'
    time = f"<a {link}>{format_time(finding.time)}</a>"
    return (
        f'<div class="finding"><p>{time} {_text(finding.message)}</p>{draw(report, finding)}</div>'
    )


def _status(report: Report) -> str:
    count, changes = summary.status_changes(report, _MOST_STATUS_ROWS)
    if not changes:
        return ""
    rows = [("", cells) for cells in changes]
    return (
        f"<section><h2>Status read back</h2>{_table(('At', 'Device', 'Status'), rows)}"
        f'<p class="quiet">{counted(len(report.status), "read")}. A device is listed when its '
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
