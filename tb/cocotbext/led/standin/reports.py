"""A stand-in's web page and GTKWave view: the same as ledcheck's."""

import os
import sys
from collections.abc import Mapping, Sequence
from operator import attrgetter
from pathlib import Path

from ledcheck import CannotCheck
from ledcheck.reports.gtkw import write_gtkw
from ledcheck.reports.html import write_html
from ledcheck.reports.report import Report
from ledmodels import Chain, Finding, Layout, Trace
from ledmodels.rules.pictures import PictureCheck

from ..chips.bus import LedBus
from ..simulator.outcome import Outcome, describe

_UNKNOWN_OUTCOME = "The verdict is the stand-in's own. It cannot see the test's other assertions."


class ReportFiles:
    """`stem`.html and `stem`.gtkw. Their folder is made at once, so that a bad name fails early."""

    def __init__(self, stem: str | os.PathLike[str]) -> None:
        if not isinstance(stem, str | os.PathLike) or not Path(stem).name:
            raise ValueError(f'report is {stem!r}. Give a path, as in report="build/leds".')
        self._outcome = Outcome()
        self._stem = Path(os.fspath(stem).removesuffix(".html")).absolute()
        try:
            self._stem.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ValueError(
                f"The folder for the report {stem} cannot be made ({error.strerror}). Name another."
            ) from None

    def write(
        self,
        model: Chain,
        bus: LedBus,
        pins: Mapping[str, Sequence[Trace]],
        *,
        start: int,
        passed: bool,
        findings: Sequence[Finding],
        layout: Layout | None,
        pictures: PictureCheck | None,
    ) -> list[str]:
        """Return a line on where each file is. `passed` is the stand-in's own verdict."""
        # If the stand-in's last check has failed, its exception is being handled right now.
        failure = self._outcome.failure() or ("" if passed else describe(sys.exception()))
        report = Report(
            title=self._stem.name,
            model=model,
            start=start,
            passed=passed and not failure,
            test_failure=failure,
            findings=sorted(findings, key=attrgetter("time")),
            facts=[
                ("Chip", f"{model.name.upper()}{model.variant}, chain of {model.chain}"),
                ("Pins", bus.describe_wiring()),
                *(("Note", note) for note in model.notes),
                *([] if self._outcome.is_known else [("Note", _UNKNOWN_OUTCOME)]),
            ],
            layout=layout,
            pictures=pictures,
            pins={pin: Trace.join(parts).settled() for pin, parts in pins.items()},
        )
        try:
            page, waves = (Path(f"{self._stem}.{suffix}") for suffix in ("html", "gtkw"))
            return [write_html(report, page), write_gtkw(report, waves)]
        except CannotCheck as error:
            raise OSError(str(error)) from None
