"""A stand-in's web page and GTKWave view: the same as ledcheck's."""

import os
from collections.abc import Mapping, Sequence
from operator import attrgetter
from pathlib import Path

from ledcheck import CannotCheck
from ledcheck.reports.gtkw import write_gtkw
from ledcheck.reports.html import write_html
from ledcheck.reports.report import Report
from ledmodels import Chain, Layout, Trace

from ..chips.bus import LedBus


class ReportFiles:
    """`stem`.html and `stem`.gtkw. Their folder is made at once, so that a bad name fails early."""

    def __init__(self, stem: str | os.PathLike[str]) -> None:
        if not isinstance(stem, str | os.PathLike) or not Path(stem).name:
            raise ValueError(f'report is {stem!r}. Give a path, as in report="build/leds".')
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
        layout: Layout | None,
    ) -> list[str]:
        """Returns a line on where each file is."""
        report = Report(
            title=self._stem.name,
            model=model,
            start=start,
            passed=passed,
            findings=sorted(model.findings, key=attrgetter("time")),
            facts=[
                ("Chip", f"{model.name.upper()}{model.variant}, chain of {model.chain}"),
                ("Pins", bus.describe_wiring()),
                *(("Note", note) for note in model.light_rules.notes),
            ],
            layout=layout,
            pins={pin: Trace.join(parts).settled() for pin, parts in pins.items()},
        )
        try:
            page, waves = (Path(f"{self._stem}.{suffix}") for suffix in ("html", "gtkw"))
            return [write_html(report, page), write_gtkw(report, waves)]
        except CannotCheck as error:
            raise OSError(str(error)) from None
