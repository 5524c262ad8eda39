"""What the stand-ins of all chips share."""

import logging
import os
from collections import deque
from collections.abc import Mapping
from typing import Any, ClassVar, Literal, TypedDict

from cocotb.triggers import Event, First, SimTimeoutError

from ledmodels import MS, SECOND, Finding, Frame, X, Z, format_time
from ledmodels.core.picture_table import Pictures
from ledmodels.layout.layout import LayoutLike, layout_of
from ledmodels.rules.pictures import PictureCheck

from ..chips.bus import LedBus
from ..simulator import private
from ..simulator.lifetime import Lifetime
from ..simulator.time import Alarm, now, step, timer
from ..verdict import FailOn, Judge, RuleNames, RuleVerdict
from .frames import FrameQueue
from .light_meter import LightMeter, Model, check_duration
from .live_model import LiveModel
from .reports import ReportFiles

Kind = Literal["greyscale", "dot-correction", "command", "status", "ignored", "write"]

_FRAMES_KEPT = 100  # without `history`


class DeviceOptions(TypedDict, total=False):
    """The keywords of `Device` that every stand-in takes."""

    chain: int
    variant: str
    waive: RuleNames
    expect: RuleNames
    fail_on: FailOn
    history: bool
    layout: LayoutLike
    report: str | os.PathLike[str] | None


class Device(LightMeter[Model]):
    """A chain of chips, just powered up, on a design's pins until the running test ends.

    It drives the bus's serial and error outputs, and fails the test at a datasheet violation.
    Times are picoseconds. Device 0 is nearest the controller.

    Args:
        chain: The number of devices.
        variant: The letter after the part number, if any.
        waive: Rules to ignore.
        expect: Rules that must fire before the test ends, and do not fail it.
        fail_on: "warning" makes warnings fail too; "never" only collects `findings`.
        history: Keep every frame and finding, and all past light.
        layout: How the LEDs are wired to pixels, such as "rgb:4x2", for `measure_image`.
        report: A path. When the test ends, that and .html is a web page, and that and .gtkw a
            view for GTKWave. It implies `history`.
    """

    _chip: type[Model]
    _kinds: ClassVar[tuple[Kind, ...]]
    _model_options: Mapping[str, Any] = {}

    def __init__(
        self,
        bus: LedBus,
        *,
        chain: int = 1,
        variant: str = "",
        waive: RuleNames = (),
        expect: RuleNames = (),
        fail_on: FailOn = "error",
        history: bool = False,
        layout: LayoutLike = None,
        report: str | os.PathLike[str] | None = None,
    ) -> None:
        name = self._chip.name.upper()
        if not isinstance(bus, LedBus) or bus.chip is not self._chip:
            raise TypeError(
                f"{name}Device takes an {name}Bus, not {type(bus).__name__}. "
                f'Make one, as in {name}Bus.from_prefix(dut, "led").'
            )
        self.bus = bus
        self._report_files = None if report is None else ReportFiles(report)
        history = history or report is not None
        super().__init__(
            self._chip(chain, variant=variant, **self._model_options), layout_of(layout), history
        )
        verdict = RuleVerdict(self._chip.name, expect=expect, waive=waive, fail_on=fail_on)
        self._log = logging.getLogger(f"cocotb.{self._chip.name}")
        self._verdict = verdict
        self._judge = Judge(self._model, verdict, self._log, keep_all=history)
        self._frames: deque[Frame] = deque(maxlen=None if history else _FRAMES_KEPT)
        self._waiting: dict[Event, tuple[Kind | None, list[Frame]]] = {}
        self._frames_delivered = 0
        self._pictures: PictureCheck | None = None
        self._remembered_from = self._start
        self._life = life = Lifetime(f"{name} stand-in")
        self._live = LiveModel(
            self._model,
            bus,
            life,
            lambda limit: verdict.fails(limit.rule, limit.severity),
            self._fed,
        )
        self._queue = FrameQueue(self._model, life, self._may_deliver, self._deliver)
        self._patience = Alarm(life.guard(self._live.update))
        life.on_stop.append(self._patience.stop)
        self._log.info("Chain of %d. %s.", chain, bus.describe_wiring())
        if step() >= SECOND:
            self._log.warning(
                "The simulator's time step is 1 s, so no timing can be checked. "
                "Give the design a timescale, such as 1ns/1ps."
            )
        life.last_check, life.afterwards = self._finish, self._write_reports
        if report is not None:
            self._live.keep_edges()
        self._live.update()  # so that the outputs are driven from the start

    @property
    def model(self) -> Model:
        """The golden model, brought up to now. Only read from it."""
        self._life.require()
        self._live.update()
        return self._model

    @property
    def frames(self) -> list[Frame]:
        """The frames that have been latched and judged; without `history`, the last 100."""
        self._life.require()
        return list(self._frames)

    @property
    def findings(self) -> list[Finding]:
        """The findings that are not waived; without `history`, the first 100 of each rule."""
        return [finding for finding in self.model.findings if not self._verdict.ignores(finding)]

    async def wait_for_frame(self, kind: Kind | None = None, *, timeout: int = 50 * MS) -> Frame:
        """Return the next frame, or the next of a `kind`, once every device has taken it.

        Raises:
            SimTimeoutError: None came within `timeout` picoseconds.
        """
        if kind is not None and kind not in self._kinds:
            raise ValueError(f"kind is {kind!r}. Choose from {', '.join(map(repr, self._kinds))}.")
        check_duration("timeout", timeout)
        self._life.require(now() + 1)
        arrived = Event()
        _, found = self._waiting[arrived] = (kind, [])
        try:
            await First(arrived.wait(), timer(timeout))
        finally:
            del self._waiting[arrived]
        if not found:
            raise SimTimeoutError(self._explain_timeout(kind, int(timeout)))
        return found[0]

    def expect_pictures(self, pictures: Pictures) -> None:
        """Fail with `wrong-picture` unless the whole test latches these pictures, in this order.

        Give a CSV file's path, or an array with each picture's greyscale values or digit
        registers. With a layout, a greyscale picture may be an image. In a list, an entry such as
        `{"dc": 42}` gives settings for the pictures after it.
        """
        try:
            check = PictureCheck(self._model, pictures, self._layout)
        except ValueError as error:
            raise ValueError(f"Cannot use {error}.") from None
        frames = self.frames
        forgotten = check.settings and frames and frames[0].time < self._remembered_from
        if self._pictures or forgotten or self._frames_delivered > len(frames):
            raise RuntimeError(
                "Call expect_pictures() once, and ahead of the traffic or with history=True."
            )
        self._pictures = check
        self._judge.add(*map(check.see, frames))

    def _fed(self) -> None:
        self._queue.collect()
        if (kept_from := self._kept_from()) >= self._remembered_from + MS:
            self._remembered_from = kept_from
            self._model.forget(kept_from)
        causes = self._model.causes
        if causes.decide_by <= now():
            causes.decide()
        self._patience.set(causes.decide_by)
        self._judge.check()

    def _may_deliver(self) -> bool:
        """A finding about a frame comes first, and so does its cause."""
        self._live.update()
        return not self._judge.is_about_to_fail

    def _deliver(self, frame: Frame) -> None:
        self._frames.append(frame)
        self._frames_delivered += 1
        if self._pictures:
            self._judge.add(self._pictures.see(frame))
        for arrived, (kind, found) in self._waiting.items():
            if kind in (None, frame.kind):
                found.append(frame)
                arrived.set()

    def _explain_timeout(self, kind: Kind | None, timeout: int) -> str:
        model, pins = self.model, self._live.inputs
        clock, rose = model.clock_pin.upper(), pins[model.clock_pin].last_rise
        names = {0: "0", 1: "1", X: "X", Z: "Z"}
        levels = ", ".join(f"{name.upper()}={names[pin.level]}" for name, pin in pins.items())
        facts = [
            f"No {f'{kind} ' if kind else ''}frame was latched within {format_time(timeout)}.",
            f"{clock} last rose at {format_time(rose)}." if rose >= 0 else f"{clock} never rose.",
            f"The pins are now {levels}.",
        ]
        if self._frames:
            last = self._frames[-1]
            facts.append(f"The last frame, at {format_time(last.time)}: {model.describe(last)}")
        return " ".join(facts)

    def _finish(self) -> None:
        if self._judge.failed:
            return
        self._model.finish()
        if self._pictures:  # the last frames may have had no time to settle
            last = map(self._pictures.see, self._model.frames)
            self._judge.add(*last, *self._pictures.finish(now()))
        if not (self._queue.saw_any or self._model.frames or self._model.findings):
            message = (
                "The stand-in saw no frame, so there was little to check. Look at the design's "
                "clock and reset, and at the signals that the bus was given."
            )
            self._judge.add(Finding("no-traffic", "warning", now(), message))
        else:
            if reason := self._model.light_unchecked:
                self._judge.warn(f"The light was not checked: {reason}.")
            for note in self._model.light_rules.notes:
                self._log.info("%s", note)
        for sentence in self._model.assumptions().values():
            self._log.info("%s", sentence)
        self._judge.finish()

    def _write_reports(self, passed: bool) -> None:
        private.add_to_results(self._judge.warnings)
        if self._report_files:
            passed = passed and not self._judge.failed
            for line in self._report_files.write(
                self._model,
                self.bus,
                self._live.kept,
                start=self._start,
                passed=passed,
                layout=self._layout,
            ):
                self._log.info("%s", line)
