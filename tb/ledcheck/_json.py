"""The report as one JSON object."""

import json
from dataclasses import asdict
from typing import Any

from ledmodels import NS, Finding, Margin

from ._result import Run

_SCHEMA = 1


def render_json(run: Run, *, describe_frames: bool) -> str:
    """The text that `--json` prints."""
    # Spelling the frames out here takes a third of the time that json.dumps needs for them.
    frames = [
        f'"time_ns": {time / NS}, "bits": {len(data)}, "kind": "{kind}"'
        for time, _, kind, data in run.result.frames
    ]
    if describe_frames:
        frames = [
            f'{text}, "description": {json.dumps(run.model.describe(frame))}'
            for text, frame in zip(frames, run.result.frames, strict=True)
        ]
    listed = "{" + "}, {".join(frames) + "}" if frames else ""
    return f'{json.dumps(_all_but_frames(run)).removesuffix("}")}, "frames": [{listed}]}}'


def _all_but_frames(run: Run) -> dict[str, Any]:
    result, recording = run.result, run.recording
    return {
        "schema": _SCHEMA,
        "passed": result.passed,
        "chip": result.chip,
        "variant": run.variant,
        "chain": result.chain,
        "chain_inferred": bool(run.chain_grounds),
        "recording": {
            "format": recording.format,
            "start_ns": recording.start / NS,
            "end_ns": recording.end / NS,
            "sample_period_ns": _ns(recording.sample_period or None),
        },
        "pins": result.pins,
        "notes": result.notes,
        "findings": [_finding_json(finding) for finding in result.findings],
        "waived": run.waived,
        "margins": [_margin_json(margin) for margin in result.margins],
        "refresh_rate_hz": result.refresh_rate,
        "devices": result.devices,
        "status": [
            {"time_ns": frame.time / NS, "devices": [asdict(word) for word in words]}
            for frame, words in result.status
        ],
    }


def _ns(picoseconds: int | None) -> float | None:
    return None if picoseconds is None else picoseconds / NS


def _finding_json(finding: Finding) -> dict[str, Any]:
    return {
        "rule": finding.rule,
        "severity": finding.severity,
        "time_ns": finding.time / NS,
        "message": finding.message,
        "device": finding.device,
        "pin": finding.pin,
        "symbol": finding.symbol,
        "measured": finding.measured,
        "limit": finding.limit,
    }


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
