"""The facts of a run in words, for the terminal and the web page alike."""

from dataclasses import asdict, dataclass
from itertools import zip_longest
from typing import Any

from ledmodels import SECOND, Margin, format_time

from ..result import Run
from ..wording import counted, fields_text, format_rate

MARGIN_COLUMNS = ("Symbol", "What", "Limit", "Worst", "Margin", "At")
_LINE = 80


@dataclass(frozen=True, slots=True)
class MarginRow:
    """A timing limit, as cells under `MARGIN_COLUMNS`."""

    cells: tuple[str, ...]
    state: str
    """"met", "broken" or "unknown"."""


def setup_lines(run: Run) -> list[tuple[str, str]]:
    """What was checked, as (label, text)."""
    recording, result = run.recording, run.result
    about = [recording.format, format_time(recording.end - recording.start)]
    if recording.sample_period:
        about.append(f"sampled at {format_rate(SECOND / recording.sample_period)}")
    if recording.period_is_estimated:
        about[-1] += " or more, going by its times; set it with --sample-rate"
    chip = f"{result.chip.upper()}{run.variant}, chain of {result.chain}"
    lines = [
        ("Recording", f"{run.path.name} ({', '.join(about)})"),
        ("Chip", f"{chip} ({run.chain_grounds})" if run.chain_grounds else chip),
    ]
    pins = [f"{pin.upper()} = {name}" for pin, name in result.pins.items()]
    if len(together := ", ".join(pins)) <= _LINE:
        pins = [together]
    lines += zip_longest(["Pins"], pins, fillvalue="")
    if absent := [pin.name.upper() for pin in run.model.inputs if pin.name not in result.pins]:
        lines.append(("Absent", f"{', '.join(absent)} (taken as tied off; see --pin)"))
    if run.waived:
        waivers = [f"{rule} ({counted(count, 'finding')})" for rule, count in run.waived.items()]
        lines.append(("Waived", ", ".join(waivers)))
    return lines + [("Note", note) for note in result.notes]


def margin_rows(run: Run) -> list[MarginRow]:
    """The worst value seen for each timing limit."""
    return [_margin_row(margin, run.recording.sample_period) for margin in run.result.margins]


def unchecked_limits(run: Run) -> str:
    """A sentence on the limits that the samples are too coarse for; empty if there are none."""
    symbols = run.unchecked_symbols
    if not symbols:
        return ""
    period = format_time(run.recording.sample_period)
    return f"The sample rate (one in {period}) is too low to check {', '.join(symbols)}."


def refresh_text(run: Run) -> str:
    """The refresh rate, or that there is none."""
    rate = run.result.refresh_rate
    return format_rate(rate) if rate else "none seen"


def status_changes(run: Run, most: int) -> tuple[int, list[tuple[str, str, str]]]:
    """How often a device's status word is new, and (time, device, text) for the first `most`."""
    changes = []
    latest: dict[int, object] = {}
    for frame, words in run.result.status:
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


def _margin_row(margin: Margin, sample_period: int) -> MarginRow:
    limit = f"{'<=' if margin.is_maximum else '>='} {format_time(margin.limit)}"
    known = (margin.symbol, margin.what, limit)
    if margin.worst is None or margin.slack is None or margin.time is None:
        return MarginRow((*known, "not seen", "", ""), "unknown")
    if not margin.checkable:
        cells = (*known, format_time(margin.worst), "not checked", format_time(margin.time))
        return MarginRow(cells, "unknown")
    slack = f"{'+' if margin.slack >= 0 else ''}{format_time(margin.slack)}"
    state = "met" if margin.slack >= 0 else "broken"
    if -sample_period <= margin.slack < 0:
        slack, state = f"{slack} (within a sample)", "unknown"
    return MarginRow((*known, format_time(margin.worst), slack, format_time(margin.time)), state)
