"""The facts of a run in words, for the terminal and the web page alike."""

from dataclasses import asdict, dataclass
from math import prod
from textwrap import shorten
from typing import Any

from ledmodels import Margin, format_time
from ledmodels.layout.wirings import NO_LED

from ..wording import counted, fields_text, format_rate
from .panel import panel_of
from .report import Report

MARGIN_COLUMNS = ("Symbol", "What", "Limit", "Worst", "Margin", "At")
_LONGEST_FAILURE = 600


@dataclass(frozen=True, slots=True)
class MarginRow:
    """A timing limit, as cells under `MARGIN_COLUMNS`."""

    cells: tuple[str, ...]
    state: str
    """"met", "broken" or "unknown"."""


def facts(report: Report) -> list[tuple[str, str]]:
    """What was checked, and what that took for granted, as (label, text)."""
    assumed = enumerate(report.model.assumptions().values())
    lines = [("" if index else "Assumed", sentence) for index, sentence in assumed]
    failure = shorten(report.test_failure, _LONGEST_FAILURE)
    return [
        *([("Test", failure)] if failure else []),
        *report.facts,
        *_display(report),
        *_layout(report),
        *lines,
    ]


def _display(report: Report) -> list[tuple[str, str]]:
    model, lines = report.model, []
    if model.lanes > 1:
        lines.append(("Lanes", f"{model.lanes}, with {counted(model.chain, 'device')} in each"))
    if report.rows > 1:
        full = f"{100 / report.rows:.3g}%"
        lines.append(
            ("Rows", f"{report.rows}, so an LED has at most {full}, which is drawn as full")
        )
    return lines


def _layout(report: Report) -> list[tuple[str, str]]:
    if report.layout is None:
        return []
    leds, outputs = panel_of(report).leds, prod(report.model.shape)
    spare = outputs - len(set((leds[leds != NO_LED] % outputs).tolist()))
    rest = f" (leaves out {counted(spare, 'output')})" if spare else ""
    return [("Layout", f"{report.layout}{rest}")]


def margin_rows(report: Report) -> list[MarginRow]:
    """The worst value seen for each timing limit."""
    return [_margin_row(margin) for margin in report.model.margins()]


def unchecked_limits(report: Report) -> str:
    """A sentence on the limits that the samples are too coarse for; empty if there are none."""
    symbols = report.unchecked_symbols
    if not symbols:
        return ""
    period = format_time(report.sample_period)
    return f"The sample rate (one in {period}) is too low to check {', '.join(symbols)}."


def refresh_text(report: Report) -> str:
    """The refresh rate, or that there is none."""
    rate = report.model.refresh_rate()
    scans = f" (whole scans of {report.rows} rows)" if report.rows > 1 else ""
    return f"{format_rate(rate)}{scans}" if rate else "none seen"


def status_changes(report: Report, most: int) -> tuple[int, list[tuple[str, str, str]]]:
    """How often a device's status word is new, and (time, device, text) for the first `most`."""
    changes = []
    latest: dict[int, object] = {}
    for frame, words in report.status:
        for device, word in enumerate(words):
            if latest.get(device) != word:
                latest[device] = word
                changes.append((frame.time, device, word))
    return len(changes), [(format_time(t), str(d), _status_text(w)) for t, d, w in changes[:most]]


def _status_text(word: Any) -> str:
    fields = asdict(word)
    for name in fields.keys() & {"led_open", "led_short"}:
        mask = fields[name]
        fields[name] = [f"OUT{n}" for n in range(mask.bit_length()) if mask >> n & 1]
    if len(set(fields.get("dc", ()))) == 1:
        fields["dc"] = f"all {fields['dc'][0]}"
    fields["power-on reset"] = fields.pop("por", False)
    return fields_text(fields) or "no flags"


def _margin_row(margin: Margin) -> MarginRow:
    limit = f"{'<=' if margin.is_maximum else '>='} {format_time(margin.limit)}"
    known = (margin.symbol, margin.what, limit)
    if margin.worst is None or margin.slack is None or margin.time is None:
        return MarginRow((*known, "not seen", "", ""), "unknown")
    if not margin.checkable:
        cells = (*known, format_time(margin.worst), "not checked", format_time(margin.time))
        return MarginRow(cells, "unknown")
    slack = f"{'+' if margin.slack >= 0 else ''}{format_time(margin.slack)}"
    state = "met" if margin.slack >= 0 else "broken"
    return MarginRow((*known, format_time(margin.worst), slack, format_time(margin.time)), state)
