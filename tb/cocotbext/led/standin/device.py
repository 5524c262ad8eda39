"""What the stand-ins of all chips share."""

import logging
from collections import deque
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Generic, Literal, TypedDict, TypeVar

import numpy as np
from cocotb.triggers import Event, First, SimTimeoutError
from numpy.typing import NDArray

from ledmodels import MS, NS, SECOND, Chain, Finding, Frame, Layout, X, Z, format_time
from ledmodels.core.light import Shares
from ledmodels.layout.layout import LayoutLike, layout_of

from ..chips.bus import LedBus
from ..simulator.lifetime import Lifetime
from ..simulator.time import Alarm, now, sleep, step, timer
from ..verdict import FailOn, Judge, RuleNames, RuleVerdict
from .frames import FrameQueue
from .live_model import LiveModel

Model = TypeVar("Model", bound=Chain)
Kind = Literal["greyscale", "dot-correction", "command", "status", "ignored", "write"]

# What is kept without `history`.
_LIGHT_KEPT = 10 * MS
_FRAMES_KEPT = 100


class DeviceOptions(TypedDict, total=False):
    """The keywords of `Device` that every stand-in takes."""

    chain: int
    variant: str
    waive: RuleNames
    expect: RuleNames
    fail_on: FailOn
    history: bool
    layout: LayoutLike


class Device(Generic[Model]):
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
    ) -> None:
        name = self._chip.name.upper()
        if not isinstance(bus, LedBus) or bus.chip is not self._chip:
            raise TypeError(
                f"{name}Device takes an {name}Bus, not {type(bus).__name__}. "
                f'Make one, as in {name}Bus.from_prefix(dut, "led").'
            )
        self.bus = bus
        self._model = self._chip(chain, variant=variant, **self._model_options)
        self._layout = layout_of(layout)
        if self._layout:
            self._layout.leds(self._model.shape)  # raises if it does not fit
        verdict = RuleVerdict(self._chip.name, expect=expect, waive=waive, fail_on=fail_on)
        self._history, self._start = history, now()
        self._log = logging.getLogger(f"cocotb.{self._chip.name}")
        self._verdict = verdict
        self._judge = Judge(self._model, verdict, self._log, keep_all=history)
        self._frames: deque[Frame] = deque(maxlen=None if history else _FRAMES_KEPT)
        self._waiting: dict[Event, tuple[Kind | None, list[Frame]]] = {}
        self._measuring: list[int] = []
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
        life.last_check = self._finish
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
        _check_duration("timeout", timeout)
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

    async def measure_brightness(self, duration: int) -> NDArray[np.float64]:
        """Wait for `duration` picoseconds, and return the share of it that each output was on."""
        return await self._measure(self.brightness, duration)

    async def measure_light(self, duration: int) -> NDArray[np.float64]:
        """Wait for `duration` picoseconds, and return each LED's share of full light over it."""
        return await self._measure(self.light, duration)

    async def measure_image(self, duration: int) -> NDArray[np.float64]:
        """`measure_light`, as the layout's image."""
        return self._panel().image(await self.measure_light(duration))

    async def _measure(self, over: Callable[[int, int], Shares], duration: int) -> Shares:
        _check_duration("duration", duration)
        self._life.require(now() + 1)
        start = now()
        self._measuring.append(start)
        try:
            await sleep(duration)
            return over(start, start + int(duration))
        finally:
            self._measuring.remove(start)

    def brightness(self, start: int, end: int | None = None) -> NDArray[np.float64]:
        """The share of a past window that each output was on. It ends now, unless `end` is given.

        Without `history`, the window lies within the last 10 ms.
        """
        return self._look(self._model.brightness, start, end)

    def light(self, start: int, end: int | None = None) -> NDArray[np.float64]:
        """Each LED's share of full light over a past window: `brightness` times DC / 63."""
        if self.model.light_rules.missing_pins:
            raise ValueError(
                f"The light cannot be told, as the bus has {self._model.light_unchecked}. "
                "Give it a signal or a constant for each."
            )
        return self._look(self._model.light, start, end)

    def image(self, start: int, end: int | None = None) -> NDArray[np.float64]:
        """`light`, as the layout's image."""
        return self._panel().image(self.light(start, end))

    def _panel(self) -> Layout:
        if self._layout is None:
            raise ValueError(
                'An image needs a layout. Give the stand-in one, as in layout="rgb:4x2".'
            )
        return self._layout

    def _look(self, over: Callable[[int, int], Shares], start: int, end: int | None) -> Shares:
        end = now() if end is None else int(end)
        self._life.require(end)
        self._live.update()
        if end > now():
            raise ValueError(
                f"The window ends at {format_time(end)}, and it is {format_time(now())}. "
                "Use measure_brightness() to wait for one."
            )
        if start < self._start:
            raise ValueError(f"The stand-in began at {format_time(self._start)}. Start no sooner.")
        if start < self._kept_from():
            raise ValueError(
                f"The light before {format_time(self._kept_from())} is no longer kept. "
                "Pass history=True, or use measure_brightness()."
            )
        shares, rules = over(int(start), end), self._model.light_rules
        rules.darkness_is_known |= rules.first_picture < end and not shares.any()
        return shares

    def _kept_from(self) -> int:
        return self._start if self._history else min([now() - _LIGHT_KEPT, *self._measuring])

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
        if not (self._queue.saw_any or self._model.frames or self._model.findings):
            message = (
                "The stand-in saw no frame, so there was little to check. Look at the design's "
                "clock and reset, and at the signals that the bus was given."
            )
            self._model.findings.append(Finding("no-traffic", "warning", now(), message))
        else:
            if reason := self._model.light_unchecked:
                self._log.warning("The light was not checked: %s.", reason)
            for note in self._model.light_rules.notes:
                self._log.info("%s", note)
        for sentence in self._model.assumptions().values():
            self._log.info("%s", sentence)
        self._judge.finish()


def _check_duration(name: str, picoseconds: int) -> None:
    """Less than a nanosecond can only be a number in some other unit."""
    if picoseconds < NS:
        raise ValueError(f"{name} is {picoseconds}. Give picoseconds, as in 2 * ledmodels.MS.")
