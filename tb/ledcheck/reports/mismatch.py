"""A wrong picture beside the one that was meant, as data for the web page."""

from typing import Any

import numpy as np

from ledmodels.as1105.registers import pattern_of
from ledmodels.core.words import Values
from ledmodels.layout.wirings import DIGIT_BITS

from .panel import panel_of
from .report import Report


def mismatch_data(report: Report) -> dict[str, Any] | None:
    """Return what mismatch.js draws: each LED's meant and shown value, and which are wrong."""
    if report.mismatch is None:
        return None
    expected, picture, shown = report.mismatch
    meant = expected.values[picture]
    if expected.digits:
        meant, shown = _segments(report, meant), _segments(report, shown)
        wrong = meant != shown
    else:
        wrong = expected.astray(picture, shown)
    panel = panel_of(report, rows=len(meant))
    return {
        "meant": meant.ravel().tolist(),
        "shown": shown.ravel().tolist(),
        "wrong": np.flatnonzero(wrong).tolist(),
        "white": 1 if expected.digits else expected.curve.white,
        "rows": len(meant),
        "panel": panel.leds.tolist(),
        "digitsLayout": panel.is_digits,
    }


def _segments(report: Report, digits: Values) -> Values:
    """Turn digit registers into a 0 or 1 for each LED, with the decoding that was in force.

    A digit that was hidden has a negative value.
    """
    times = (finding.time for finding in report.findings if finding.rule == "wrong-picture")
    modes = [state["decode_mode"] for state in report.model.state_at(next(times, report.end))]
    patterns = [
        [pattern_of(data, mode >> n & 1) if data >= 0 else 0 for n, data in enumerate(device)]
        for mode, device in zip(modes, digits[0].tolist(), strict=True)
    ]
    return np.asarray(np.array([patterns])[..., None] >> np.arange(DIGIT_BITS) & 1)
