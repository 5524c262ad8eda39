"""What the stand-ins of all chips share."""

import logging
import os
from collections import deque
from collections.abc import Mapping
from typing import Any, ClassVar, Literal, TypedDict

from cocotb.triggers import Event, First, SimTimeoutError

from ledmodels import MS, SECOND, Finding, Frame, X, Z, format_time
from ledmodels.core.chips import PICTURES_KEPT
from ledmodels.core.light import FULL_CYCLE
from ledmodels.expected.pictures import Pictures
from ledmodels.layout.layout import LayoutLike, layout_of
from ledmodels.rules.pictures import PictureCheck
from ledmodels.rules.policy import FailOn, Policy, RuleNames

from ..chips.bus import LedBus
from ..simulator.lifetime import Lifetime
from ..simulator.time import Alarm, now, step, timer
from ..verdict import Judge
from .frames import FrameQueue
from .light_meter import LightMeter, Model, check_duration
from .live_model import LiveModel
from .reports import ReportFiles

Kind = Literal["greyscale", "dot-correction", "command", "status", "ignored", "write"]

# Without `history`, a stand-in keeps this many findings of each kind.
_FINDINGS_KEPT = 100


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
    rows: int
    row_off_time: int
    cycle_clocks: int


class Device(LightMeter[Model]):
    """A chain of chips, just powered up, on a design's pins until the running test ends.

    It drives the bus's serial and error outputs, and fails the test at a datasheet violation.
    Times are picoseconds. Device 0 is nearest the controller.

    Args:
        bus: The design's signals. If it has lanes or row pins, so has the stand-in.
        chain: The number of devices in the chain, or in each lane.
        variant: The letter after the part number, if any.
        waive: Rules to ignore.
        expect: Rules that must fire before the test ends, and do not fail it.
        fail_on: "warning" makes warnings fail too; "never" only collects `findings`.
        history: Keep every frame and finding, and all past light.
        layout: How the LEDs are wired to pixels, such as "rgb:4x2", for `measure_image`.
        report: A path such as "build/leds". The test then ends by writing the web page
            build/leds.html and the GTKWave view build/leds.gtkw. It implies `history`.
        rows: The number of scanned rows, where the row pins do not tell it.
        row_off_time: How long a row's switch takes to open.
        cycle_clocks: The length of PWM cycles that are short on purpose.

    Example:
        leds = AS1122Device(AS1122Bus.from_prefix(dut, "led"), chain=2)
        await leds.wait_for_frame("greyscale")
        assert (await leds.measure_light(2 * MS)).any()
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
        rows: int = 0,
        row_off_time: int = 0,
        cycle_clocks: int = FULL_CYCLE,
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
        model = self._chip(
            chain,
            variant=variant,
            lanes=bus.lanes,
            rows=_rows_of(bus, rows),
            row_off_time=row_off_time,
            cycle_clocks=cycle_clocks,
            **self._model_options,
        )
        super().__init__(model, layout_of(layout), history)
        if not history:
            model.log.most_kept = _FINDINGS_KEPT
        self._log = logging.getLogger(f"cocotb.{self._chip.name}")
        self._policy = policy = Policy(expect=expect, waive=waive, fail_on=fail_on)
        self._judge = Judge(model, policy, self._log)
        self._frames: deque[Frame] = deque(maxlen=None if history else PICTURES_KEPT)
        self._waiting: dict[Event, tuple[Kind | None, list[Frame]]] = {}
        self._frames_delivered = 0
        self._pictures: PictureCheck | None = None
        self._remembered_from = self._start
        self._life = life = Lifetime(f"{name} stand-in")
        self._live = LiveModel(
            self._model,
            bus,
            life,
            lambda limit: policy.would_fail(limit.rule, limit.severity),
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
        self._life.require()
        self._live.update()
        return self._unwaived_findings()

    def _unwaived_findings(self) -> list[Finding]:
        findings = (entry.finding for entry in self._model.log.resolved())
        return [finding for finding in findings if not self._policy.waiver_of(finding)]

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

    def expect_pictures(self, pictures: Pictures, *, gamma: float | None = None) -> None:
        """Fail with `wrong-picture` unless the whole test shows these pictures, in this order.

        Args:
            pictures: The path of a CSV, PNG or GIF file, or an array with each picture's greyscale
                values or digit registers. With a layout, a greyscale picture may be an image. In a
                list, an entry such as `{"dc": 42}` gives settings for the pictures after it.
            gamma: How the 8 bits of a PNG or GIF become greyscale. The default is in proportion.
        """
        frames, model = self.frames, self.model
        try:
            expected = model.read_pictures(pictures, self._layout, gamma)
        except ValueError as error:
            raise ValueError(f"Cannot use {error}.") from None
        # Settings and scans are known only from the history, and values from the frames as well.
        needs_history = expected.settings[-1] or expected.values.shape[1] > 1
        is_forgotten = needs_history and frames and frames[0].time < self._remembered_from
        if self._pictures or is_forgotten or self._frames_delivered > len(frames):
            raise RuntimeError(
                "Call expect_pictures() once, and ahead of the traffic or with history=True."
            )
        self._pictures = model.expect_pictures(expected)
        self._judge.check()

    def _fed(self) -> None:
        self._queue.collect()
        if (kept_from := self._kept_from()) >= self._remembered_from + MS:
            self._remembered_from = kept_from
            self._model.forget(kept_from)
        if self._model.decide_by <= now():
            self._model.decide()
        self._patience.set(self._model.decide_by)
        self._judge.check()

    def _may_deliver(self) -> bool:
        """Return whether frames may be handed over. A failure, and its cause, must come first."""
        self._live.update()
        return not self._judge.is_about_to_fail

    def _deliver(self, frame: Frame) -> None:
        self._frames.append(frame)
        self._frames_delivered += 1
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
        model = self._model
        model.finish()
        if not (self._queue.saw_any or model.frames or model.log.counts):
            message = (
                "The stand-in saw no frame, so there was little to check. Look at the design's "
                "clock and reset, and at the signals that the bus was given."
            )
            model.log("no-traffic", now(), message)
            model.decide()
        else:
            if reason := model.light_unchecked:
                self._log.warning("The light was not checked: %s.", reason)
            for note in [*model.notes, *(self._pictures.notes if self._pictures else ())]:
                self._log.info("%s", note)
        for sentence in self._model.assumptions().values():
            self._log.info("%s", sentence)
        self._judge.finish()

    def _write_reports(self, passed: bool) -> None:
        if self._report_files:
            passed = passed and not self._judge.failed
            for line in self._report_files.write(
                self._model,
                self.bus,
                self._live.kept,
                start=self._start,
                passed=passed,
                findings=self._unwaived_findings(),
                layout=self._layout,
                pictures=self._pictures,
            ):
                self._log.info("%s", line)


def _rows_of(bus: LedBus, rows: int) -> int:
    """The number of rows, from the stand-in's keyword and from the row pins that the bus has."""
    if "row[0]" in bus.wires and rows not in (0, bus.rows):
        raise ValueError(f"rows is {rows!r}, and the bus has {bus.rows} row lines. Leave rows out.")
    if 0 < bus.rows < rows:
        raise ValueError(f"rows is {rows}, and row_address can select {bus.rows}. Correct either.")
    if not (rows or bus.rows) and any(name.startswith("row_") for name in bus.wires):
        raise ValueError("These row pins do not tell the number of rows. Give it, as in rows=8.")
    return rows or bus.rows
