"""What the models of all chips have in common."""

from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..rules.causes import Causes
from ..rules.caveats import Caveats
from ..rules.findings import Finding, Reporter
from ..rules.light import LightRules
from ..rules.opening import Opening
from ..rules.pins import PinRules
from ..rules.shared_bus import SharedBus
from ..rules.timing import Margin
from ..rules.traffic import Traffic
from ..rules.undriven import UndrivenPins
from .frame import Frame
from .internals import ChainInternals
from .light import Shares
from .pins import Input, PinBatch, PinTracker
from .timebase import Timebase
from .trace import LONG_AGO, NEVER, US, Edges, Times, Trace, format_time
from .unknown import Unknowns
from .waveform import Waveform, check_waveform
from .words import Values, is_whole

# Delayed outputs and LED sampling look this far into the past.
_LOOK_BACK = 4 * US
# Bounds the working memory of a long row of windows.
_MOST_VALUES = 200_000


class Chain(ChainInternals):
    """A daisy chain of one kind of chip, driven by the host's pin edges. Device 0 is the nearest.

    `clk_ref_hz` models the synthesizable Verilog in place of the chip. `sample_period` marks the
    edges as a logic analyser's, and `from_power_up=False` as possibly begun at any moment.
    """

    name: ClassVar[str]
    channels: ClassVar[int]
    variants: ClassVar[tuple[str, ...]] = ("",)
    fault_inputs: ClassVar[Mapping[str, int]] = {}

    def __init__(
        self,
        chain: int = 1,
        *,
        variant: str = "",
        clk_ref_hz: int = 0,
        sample_period: int = 0,
        from_power_up: bool = True,
    ) -> None:
        if not isinstance(chain, int | np.integer) or chain < 1:
            raise ValueError(f"chain is {chain!r}: give the number of devices, 1 or more")
        if variant not in self.variants:
            choices = " or ".join(map(repr, self.variants))
            raise ValueError(f"the {self.name.upper()} has no variant {variant!r}: give {choices}")
        if sample_period < 0:
            raise ValueError(f"sample_period is {sample_period}: give picoseconds, or 0 for none")
        self.chain = int(chain)
        self.variant = variant
        self.frames: list[Frame] = []
        self._timebase = Timebase.of(clk_ref_hz)
        self._sample_period = sample_period
        self._report = Reporter(self.name, self.pin_names)
        self.findings: list[Finding] = self._report.findings
        self._opening = Opening(from_power_up)
        self._traffic = Traffic(self.clock_pin, self.data_pin, self.latch_pin)
        bus = SharedBus(self._traffic, self.limits, latches_on_edge="xlat" not in self.traits)
        self.causes = Causes(
            self._report, self._traffic, self.traits, self._shape, self._is_meant, bus.is_foreign
        )
        self._unknowns = Unknowns(
            self._opening, self.chain, self.register_names, self.undefined_at_power_up
        )
        pins = self._wired_inputs()
        self._trackers = {pin.name: PinTracker(pin) for pin in pins}
        self._pin_rules = PinRules(pins, self.limits, sample_period, self._report)
        self._caveats = Caveats(self._trackers, self.clock_pin, self._report)
        self._undriven = UndrivenPins(pins, self._report)
        self.light_rules = LightRules(self._report, self.chain, self.light_between, self.led_name)
        self.light_rules.missing_pins += self.light_pins
        self._start = NEVER
        self._fed_until = LONG_AGO
        self._remembered_from = LONG_AGO
        self._finished = False

    @property
    def now(self) -> int:
        """The time up to which the model has been fed."""
        return 0 if self._fed_until == LONG_AGO else self._fed_until

    def feed(self, edges: Edges, until: int) -> None:
        """Take every pin change from `now` to `until`, inclusive. A pin never given is tied off."""
        self._check_batch(edges, until)
        taken = {name: tracker.take(edges.get(name)) for name, tracker in self._trackers.items()}
        self._traffic.feed(taken, until)
        batch, earlier = self._as_seen(taken), len(self.frames)
        if self._start == NEVER:
            self._start = min((int(t.times[0]) for t in edges.values() if len(t)), default=NEVER)
        self._opening.end = until
        self._opening.feed(self._start, batch[self.clock_pin].rises)
        if missing := self.light_rules.missing_pins:
            missing[:] = (pin for pin in missing if not len(batch[pin].raw))
        episodes = dict(self._advance(batch, until))
        if self.latch_pin and len(selects := batch[self.latch_pin].falls):
            # A fault in another chip's traffic must not stand for one in the frame after it.
            episodes["frame"] = np.sort(np.concatenate((episodes["frame"], selects)))
        self._pin_rules.feed(batch, episodes)
        self._undriven.feed(batch, until, self._first_cycle_end())
        self._caveats.feed(batch[self.clock_pin].rises, self.frames)
        self._fed_until = until
        self.causes.review(self.frames[earlier:], self._caveats.take())

    def _check_batch(self, edges: Edges, until: int) -> None:
        if self._finished:
            raise ValueError("this model has finished: make a new one for more traffic")
        if until < self._fed_until:
            raise ValueError(f"cannot go back from {self.now} ps to {until} ps: feed in time order")
        for name, trace in edges.items():
            if name not in self._trackers:
                pins = ", ".join(self._trackers)
                raise ValueError(f"the {self.name.upper()} has no input {name!r}: it has {pins}")
            times = trace.times
            if len(times) and (times[0] < self._fed_until or times[-1] > until):
                raise ValueError(
                    f"{name} changes from {times[0]} ps to {times[-1]} ps: a batch holds the "
                    f"changes from now ({self.now} ps) to until ({until} ps)"
                )
            if len(times) > 1 and (times[1:] < times[:-1]).any():
                raise ValueError(f"the times of {name} go backwards: sort its changes by time")

    def play(self, waveform: Waveform) -> None:
        """Feed a waveform, starting now."""
        check_waveform(waveform)
        edges = {pin: trace.shifted(self.now) for pin, trace in waveform.edges().items()}
        self.feed(edges, self.now + waveform.now)

    def finish(self) -> None:
        """Apply the rules that concern the end of a run. The model then takes no more edges."""
        if not self._finished:
            if self.now > self._start:
                self._undriven.finish(self.now)
            self._end_of_run()
            if self.latch_pin in self._undriven.reported and self._report.judges_host:
                self._report.excuse("never-latched")
            self._finished = True
            self.causes.decide(self._caveats.take())
            if self.causes.any_named:
                self.light_rules.notes.clear()  # they speak of pictures that nobody meant

    def set_faults(self, time: int, device: int, **faults: int) -> None:
        """From `time` on, give a device's `fault_inputs` these values; bit n of a mask is OUTn."""
        device = self.device_index(device)
        for name, value in faults.items():
            if name not in self.fault_inputs:
                known = ", ".join(self.fault_inputs) or "none"
                raise ValueError(f"the {self.name.upper()} has no fault {name!r}: it has {known}")
            top = (1 << self.fault_inputs[name]) - 1
            if not is_whole(value, top):
                raise ValueError(f"{name} is {value!r}: give a whole number in 0..{top}")
        if time < self._fed_until:
            raise ValueError(f"{format_time(time)} has been fed already: set faults beforehand")
        self._schedule_faults(time, device, {name: int(value) for name, value in faults.items()})

    def trace(self, pin: str, start: int, end: int, *, device: int = -1, channel: int = 0) -> Trace:
        """An output's level at `start` and its changes before `end`. Open drain gives 0 or Z."""
        self._check_window(start, end)
        widths = {output.name: output.width for output in self.outputs}
        if pin not in widths:
            known = ", ".join(widths)
            raise ValueError(f"the {self.name.upper()} has no output {pin!r}: it has {known}")
        if not 0 <= channel < widths[pin]:
            raise ValueError(f"{pin} has no channel {channel}: give 0..{widths[pin] - 1}")
        return self._trace(pin, self.device_index(device), channel, start, max(end, start + 1))

    def on_time(self, start: int, end: int) -> Values:
        """How many picoseconds of [start, end) each LED is lit. Past `now`, the inputs hold."""
        self._check_window(start, end)
        return np.asarray(self._on_times(np.array([start, end]))[0])

    def brightness(self, start: int, end: int) -> NDArray[np.float64]:
        """The share of [start, end) for which each LED is lit."""
        self._check_window(start, end, may_be_empty=False)
        return self.on_time(start, end) / (end - start)

    def light(self, start: int, end: int) -> NDArray[np.float64]:
        """Each LED's share of full light over [start, end): its brightness times DC / 63."""
        self._check_window(start, end, may_be_empty=False)
        return np.asarray(self.light_between(np.array([start, end]))[0])

    def light_between(self, cuts: Times) -> Shares:
        step = max(1, _MOST_VALUES // (self.chain * self.channels))
        parts = [self._lit_times(cuts[n : n + step + 1]) for n in range(0, len(cuts) - 1, step)]
        return np.asarray((np.concatenate(parts).T / np.diff(cuts)).T)

    def margins(self) -> list[Margin]:
        """The worst case so far for each timing limit."""
        return [check.margin() for check in self._pin_rules.checks]

    def forget(self, before: int) -> None:
        """Drop the frames and the history before a time, to keep memory flat."""
        before = min(before, self._fed_until)
        if before > self._remembered_from:
            self._remembered_from = before
            self.light_rules.look(before)
            del self.frames[: bisect_left(self.frames, before, key=lambda frame: frame.time)]
            self._forget(before - _LOOK_BACK)

    def unknown_registers(self, at: int = NEVER - 1) -> list[list[str]]:
        return self._unknowns.names(at)

    def unknown_leds(self, at: int = NEVER - 1) -> NDArray[np.bool_]:
        return np.array([[bool(names)] * self.channels for names in self._unknowns.names(at)])

    def _check_window(self, start: int, end: int, may_be_empty: bool = True) -> None:
        if end <= start and not may_be_empty:
            raise ValueError(f"the window from {start} ps to {end} ps is empty: give a later end")
        if end < start:
            raise ValueError(f"the window from {start} ps to {end} ps ends before it starts")
        if start < self._remembered_from:
            raise ValueError(
                f"the history before {format_time(self._remembered_from)} has been forgotten: "
                "start the window later"
            )

    def _wired_inputs(self) -> Sequence[Input]:
        """The inputs as this variant reads them."""
        return self.inputs

    def _as_seen(self, batch: Mapping[str, PinBatch]) -> Mapping[str, PinBatch]:
        """A batch without the edges that the chip ignores, and so no rule judges."""
        return batch

    def _first_cycle_end(self) -> int:
        """When a first whole PWM cycle is over, for a chip with pins that matter during it."""
        return NEVER

    def _schedule_faults(self, time: int, device: int, faults: Mapping[str, int]) -> None:
        """Chips with fault inputs queue the change here."""
        return

    def state(self) -> list[dict[str, Any]]:
        """Each device's registers as plain Python values.

        The key "unknown", where present, names those that hold only a placeholder.
        """
        return self.state_at(NEVER - 1)

    def state_at(self, time: int) -> list[dict[str, Any]]:
        return self._unknowns.marked(self._state_at(time), time)

    @abstractmethod
    def _state_at(self, time: int) -> list[dict[str, Any]]: ...

    @abstractmethod
    def describe(self, frame: Frame, *, full: bool = False) -> str:
        """A frame, decoded, on one line. `full` shows every device, and bits that it ignores."""

    @abstractmethod
    def refresh_rate(self) -> float | None:
        """PWM cycles or display scans a second; None if they do not repeat."""

    @abstractmethod
    def _advance(self, batch: Mapping[str, PinBatch], until: int) -> Mapping[str, Times]:
        """Run the protocol, and return the times at which each kind of episode starts."""

    @abstractmethod
    def _end_of_run(self) -> None: ...

    @abstractmethod
    def _trace(self, pin: str, device: int, channel: int, start: int, end: int) -> Trace: ...

    @abstractmethod
    def _on_times(self, cuts: Times) -> Values:
        """`on_time()` for each stretch between the cuts, stacked."""

    @abstractmethod
    def _lit_times(self, cuts: Times) -> Shares:
        """The same, times the dot correction."""

    @abstractmethod
    def _forget(self, before: int) -> None: ...
