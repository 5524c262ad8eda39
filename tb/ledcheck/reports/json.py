"""The report as one JSON object."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from functools import lru_cache
from itertools import islice
from operator import attrgetter
from typing import Any

from ledmodels import NS, Margin

from ..result import Run
from ..wording import raw_words

_SCHEMA = 1
_DETAILS = ("rule", "severity", "message", "device", "pin", "symbol", "measured", "limit")
_details_of = attrgetter(*_DETAILS)


def render_json(run: Run, *, describe_frames: bool) -> Iterator[str]:
    """The text that `--json` prints, in pieces.

    The two long lists are spelled out here, in a fraction of the time and memory of json.dumps.
    """
    frames = (
        f'{{"time_ns": {frame.time / NS}, "bits": {len(frame.data)}, "kind": "{frame.kind}"'
        + (
            f', "description": {json.dumps(run.model.describe(frame, full=True))}, '
            f'"raw": "{raw_words(frame.data)}"}}'
            if describe_frames
            else "}"
        )
        for frame in run.result.frames
    )
    findings = (
        f'{{"time_ns": {finding.time / NS}, {_details(_details_of(finding))}'
        for finding in run.result.findings
    )
    yield json.dumps(_summary(run)).removesuffix("}")
    yield from _member("findings", findings)
    yield from _member("frames", frames)
    yield "}"


def _member(name: str, entries: Iterator[str]) -> Iterator[str]:
    yield f', "{name}": [{next(entries, "")}'
    while batch := list(islice(entries, 10_000)):
        yield ", " + ", ".join(batch)
    yield "]"


@lru_cache(maxsize=1024)
def _details(values: tuple[Any, ...]) -> str:
    """The end of a finding's object. A fault in every frame repeats it."""
    details = dict(zip(_DETAILS, values, strict=True))
    for name in ("measured", "limit"):
        # With a datasheet symbol they are times, and otherwise counts.
        value = details[name]
        details[name], details[f"{name}_ns"] = (
            (None, _ns(value)) if details["symbol"] else (value, None)
        )
    return json.dumps(details).removeprefix("{")


def _summary(run: Run) -> dict[str, Any]:
    result, recording = run.result, run.recording
    return {
        "schema": _SCHEMA,
        "passed": result.passed,
        "chip": result.chip,
        "variant": run.variant,
        "chain": result.chain,
        "chain_inferred": bool(run.chain_grounds),
        "lanes": result.lanes,
        "rows": result.rows,
        "recording": {
            "format": recording.format,
            "start_ns": recording.start / NS,
            "end_ns": recording.end / NS,
            "sample_period_estimated": recording.period_is_estimated,
            "sample_period_ns": _ns(recording.sample_period or None),
        },
        "pins": result.pins,
        "guesses": [asdict(guess) for guess in result.guesses],
        "notes": result.notes,
        "assumptions": result.assumptions,
        "waived": run.waived,
        "margins": [_margin_json(margin) for margin in result.margins],
        "refresh_rate_hz": result.refresh_rate,
        "devices": result.devices,
        "light": result.light,
        "row_light": result.row_light,
        "light_unchecked": run.light_unchecked,
        "values_only": run.pictures.values_only if run.pictures else None,
        "status": [
            {"time_ns": frame.time / NS, "devices": [asdict(word) for word in words]}
            for frame, words in result.status
        ],
    }


def _ns(picoseconds: int | None) -> float | None:
    return None if picoseconds is None else picoseconds / NS


def _margin_json(margin: Margin) -> dict[str, Any]:
    return {
        "symbol": margin.symbol,
        "what": margin.what,
        "limit_ns": margin.limit / NS,
        "is_maximum": margin.is_maximum,
        "worst_ns": _ns(margin.worst),
        "slack_ns": _ns(margin.slack),
        "time_ns": _ns(margin.time),
        "checkable": margin.checkable,
    }
