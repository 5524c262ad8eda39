"""The report of a recording that ledcheck has checked."""

from itertools import zip_longest

from ledmodels import SECOND, format_time

from ..result import Run
from ..wording import counted, format_rate
from .report import Report

_LINE = 80


def report_of(run: Run) -> Report:
    return Report(
        title=run.path.name,
        model=run.model,
        pictures=run.pictures,
        start=run.recording.start,
        passed=run.result.passed,
        findings=run.result.findings,
        facts=_facts(run),
        layout=run.layout,
        pins=run.edges,
        status=run.result.status,
        sample_period=run.recording.sample_period,
        guesses=[guess.summary for guess in run.result.guesses],
    )


def _facts(run: Run) -> list[tuple[str, str]]:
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
    if result.guesses:
        lines.append(("Guessed", f"confirm with {' '.join(g.flags for g in result.guesses)}"))
    if run.waived:
        waivers = [f"{rule} ({counted(count, 'finding')})" for rule, count in run.waived.items()]
        lines.append(("Waived", ", ".join(waivers)))
    return lines + [("Note", note) for note in result.notes]
