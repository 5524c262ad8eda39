"""What the models of all chips have in common: they put the chips and their checkers together."""

import re
from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, TypedDict

import numpy as np
from numpy.typing import NDArray

from .core.chips import Chips, Setup
from .core.frame import Frame
from .core.light import FULL_CYCLE
from .core.pins import Input, PinBatch, PinTracker
from .core.timebase import Timebase
from .core.trace import LONG_AGO, NEVER, US, Edges, Times, Trace, X, format_time
from .core.unknown import Unknowns
from .core.waveform import Waveform, check_waveform
from .core.words import Values, is_whole
from .display.display import Display
from .display.options import check_display
from .display.rows import RowSwitches
from .expected.pictures import ExpectedPictures
from .internals import ChainInternals
from .rules.causes import Causes
from .rules.checker import Checker
from .rules.findings import Finding
from .rules.judging import Judging
from .rules.light import Advice
from .rules.log import Log
from .rules.pictures import PictureCheck
from .rules.pins import PinRules
from .rules.shared_bus import SharedBus
from .rules.timing import Margin
from .rules.traffic import Traffic
from .rules.undriven import LostFirstLatch, UndrivenPins, absent_pins, report_clock_from_x

# Delayed outputs and LED sampling look this far into the past.
_LOOK_BACK = 4 * US


class ChainOptions(TypedDict, total=False):
    """The keywords of `Chain`, for the constructors that pass them on."""

    variant: str
    clk_ref_hz: int
    sample_period: int
    from_power_up: bool
    lanes: int
    rows: int
    row_off_time: int
    cycle_clocks: int


class Chain(ChainInternals):
    """A daisy chain of one kind of chip, driven by the host's pin edges. Device 0 is the nearest.

    Times are picoseconds. The last four keywords are for the greyscale chips.

    Args:
        chain: The number of devices in the chain, or in each lane.
        variant: The letter after the part number, if any.
        clk_ref_hz: The reference clock of the synthesizable Verilog, to model that in place of
            the chip.
        sample_period: Marks the edges as a logic analyser's, taken at this interval.
        from_power_up: False if the edges may begin at any moment. Each register is then unknown
            until it is written, and no finding rests on one that is.
        lanes: The number of chains that share every input but the data. Their data pins are
            named as in "sdi[0]", and their devices are numbered lane by lane.
        rows: The number of rows that are scanned. They follow the pins "row[0]" and so on, or
            "row_address[0]" and so on, or "row_data", "row_clock" and "row_latch"; or with none
            of those, the PWM cycles. "row_enable" turns them all off while it is low.
        row_off_time: How long a row's switch takes to open.
        cycle_clocks: The length of PWM cycles that are short on purpose.

    Example:
        >>> from ledmodels import AS1122, as1122
        >>> leds = AS1122(chain=1)
        >>> leds.play(as1122.HostTiming().frame(as1122.pack_greyscale([[100] * 12])))
        >>> leds.finish()
        >>> [finding.rule for finding in leds.findings]
        ['dark-channel']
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
        lanes: int = 1,
        rows: int = 0,
        row_off_time: int = 0,
        cycle_clocks: int = FULL_CYCLE,
    ) -> None:
        if not isinstance(chain, int | np.integer) or chain < 1:
            raise ValueError(f"chain is {chain!r}: give the number of devices, 1 or more")
        if variant not in self.variants:
            choices = " or ".join(map(repr, self.variants))
            raise ValueError(f"the {self.name.upper()} has no variant {variant!r}: give {choices}")
        if sample_period < 0:
            raise ValueError(f"sample_period is {sample_period}: give picoseconds, or 0 for none")
        check_display(
            self.name, "greyscale" in self.traits, lanes, rows, row_off_time, cycle_clocks
        )
        self.chain, self.lanes, self.rows = int(chain), int(lanes), int(rows)
        self.device_count = self.chain * self.lanes
        self.variant = variant
        self.frames: list[Frame] = []
        self.log = Log(self.name)
        self.missing_light_pins = list(self.light_pins)
        self._switches = RowSwitches(self.rows, int(row_off_time), sample_period) if rows else None
        self._setup = Setup(
            self.chain,
            self.lanes,
            self.lane_pins(self.data_pin),
            Timebase.of(clk_ref_hz),
            sample_period,
            from_power_up,
            Unknowns(
                from_power_up, self.device_count, self.register_names, self.undefined_at_power_up
            ),
            int(cycle_clocks),
        )
        mode_pin = self.pin_names.get("mode", "mode")
        self._traffic = Traffic(self.clock_pin, self.data_pin, self.latch_pin, mode_pin)
        self.wired_inputs = tuple(
            replace(pin, name=name)
            for pin in self._variant_inputs()
            for name in (self._setup.data_pins if pin.name == self.data_pin else [pin.name])
        ) + (self._switches.inputs if self._switches else ())
        self._trackers = {pin.name: PinTracker(pin) for pin in self.wired_inputs}
        limits = [limit for limit in self.limits if self.chain >= limit.shortest_chain]
        self._pin_rules = PinRules(self.wired_inputs, limits, sample_period, self.log)
        optional = [t for t in self._trackers.values() if not t.pin.name.startswith("row")]
        self.log.remarks.append(lambda rule, _, pin, __: absent_pins(optional, rule, pin))
        self._start = NEVER
        self._fed_until = self._remembered_from = LONG_AGO
        self._finished = False

    def _assemble(
        self, chips: Chips, shape: tuple[int, ...], checkers: Sequence[Checker], advice: Advice
    ) -> None:
        """Each family's constructor ends with this. `shape` is that of one device's LEDs."""
        self._chips, self.shape = chips, (self.device_count, *shape)
        self._display = Display(chips, self.shape, self._switches)
        log, traffic, clock = self.log, self._traffic, self._trackers[self.clock_pin]
        bus = SharedBus(traffic, self.limits, latches_on_edge="xlat" not in self.traits)
        causes = Causes(
            traffic, clock, self.traits, self.frame_shape, self.is_meant, bus.is_foreign
        )
        host: list[Checker] = [UndrivenPins(log, self.wired_inputs, self.latch_pin, chips)]
        if self.latch_pin:
            host.append(LostFirstLatch(log, self._trackers[self.latch_pin], self.clock_pin))
        self._judging = Judging(
            log, traffic, causes, checkers, host, self._display, advice, self.missing_light_pins
        )

    @property
    def now(self) -> int:
        """The time up to which the model has been fed."""
        return 0 if self._fed_until == LONG_AGO else self._fed_until

    @property
    def findings(self) -> list[Finding]:
        """The rules that have been broken so far. A later finding may supersede an earlier one."""
        return self._judging.findings()

    def feed(self, edges: Edges, until: int) -> None:
        """Take every pin change from `now` to `until`, inclusive.

        Args:
            edges: A trace of changes by pin name. A pin that is never given is tied off.
            until: The time up to which all pins are known.
        """
        self._check_batch(edges, until)
        taken = {name: tracker.take(edges.get(name)) for name, tracker in self._trackers.items()}
        self._take_first_clock(taken)
        if self.lanes > 1:
            # The timing table sees one data pin that changes whenever any lane does.
            lanes = [taken[pin] for pin in self._setup.data_pins]
            changes = np.unique(np.concatenate([lane.changes for lane in lanes]))
            taken[self.data_pin] = lanes[0]._replace(changes=changes)
        self._traffic.feed(taken, until)
        batch, earlier = self._as_seen(taken), len(self.frames)
        if self._start == NEVER:
            self._start = min((int(t.times[0]) for t in edges.values() if len(t)), default=NEVER)
        if missing := self.missing_light_pins:
            missing[:] = (pin for pin in missing if not len(batch[pin].raw))
        events = self._chips.advance(batch, until)
        self._display.feed(batch, until)
        self._fed_until = until
        self._judging.feed(batch, events, until)
        self._pin_rules.feed(batch, self._episode_starts(batch))
        self._judging.review(self.frames[earlier:])

    def _take_first_clock(self, taken: dict[str, PinBatch]) -> None:
        """Count a clock's first rise from X as an edge, if the other pins show a frame under way.

        On an FPGA the clock's flip-flop starts at 0. A clock that comes out of reset high does so
        together with the other pins, and gives no edge.
        """
        tracker, clock = self._trackers[self.clock_pin], taken[self.clock_pin]
        if not tracker.rose_from or tracker.rose_from[1] != X:
            return
        time = tracker.rose_from[0]
        before = np.array([time - 1])

        def level(pin: str) -> int:
            return int(taken[pin].raw.at(before, taken[pin].raw_before)[0])

        is_selected = not self.latch_pin or level(self.latch_pin) == 0
        if time in clock.raw.times and is_selected and level(self._setup.data_pins[0]) >= 0:
            rises, changes = (np.append(time, edges) for edges in (clock.rises, clock.changes))
            taken[self.clock_pin] = clock._replace(rises=rises, changes=changes)
            report_clock_from_x(self.log, self.clock_pin, time)
            tracker.rose_from = None

    def _check_batch(self, edges: Edges, until: int) -> None:
        if self._finished:
            raise ValueError("this model has finished: make a new one for more traffic")
        if until < self._fed_until:
            raise ValueError(f"cannot go back from {self.now} ps to {until} ps: feed in time order")
        for name, trace in edges.items():
            if name not in self._trackers:
                pins = ", ".join(dict.fromkeys(re.sub(r"\d+]", "n]", p) for p in self._trackers))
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
        """Feed `waveform`, starting at `now`."""
        check_waveform(waveform)
        edges = {pin: trace.shifted(self.now) for pin, trace in waveform.edges().items()}
        self.feed(edges, self.now + waveform.now)

    def finish(self) -> None:
        """Apply the rules that concern the end of a run. The model then takes no more edges."""
        if not self._finished:
            self._run_out()
            self._finished = True
            self._judging.finish(self.now)
            self.decide()

    def expect_pictures(self, expected: ExpectedPictures) -> PictureCheck:
        advice, since = self._judging.advice, self._remembered_from
        check = PictureCheck(self.log, self._display, advice, self, expected, since)
        self._judging.add(check.reader)
        check.reader.feed({}, (), self.now)
        if self._finished:
            check.reader.finish(self.now)
        self._judging.review((), wait=not self._finished)
        return check

    def set_faults(self, time: int, device: int, **faults: int) -> None:
        """From `time` on, give the `fault_inputs` of one `device` the values in `faults`.

        Bit n of a mask is OUTn, as in `set_faults(0, 0, led_open=0b100)`.
        """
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
        self._chips.set_faults(time, device, {name: int(value) for name, value in faults.items()})

    def trace(self, pin: str, start: int, end: int, *, device: int = -1, channel: int = 0) -> Trace:
        """Return an output's level at `start`, and its changes before `end`.

        Args:
            pin: Its name, such as "out" or "sdo". An open drain gives 0 or Z.
            start, end: The window.
            device: The default is the last, which is farthest from the host.
            channel: The n of OUTn, on a pin that has several.
        """
        self._check_window(start, end)
        widths = {output.name: output.width for output in self.outputs}
        if pin not in widths:
            known = ", ".join(widths)
            raise ValueError(f"the {self.name.upper()} has no output {pin!r}: it has {known}")
        if not 0 <= channel < widths[pin]:
            raise ValueError(f"{pin} has no channel {channel}: give 0..{widths[pin] - 1}")
        device = self.device_index(device)
        return self._chips.trace(pin, device, channel, start, max(end, start + 1))

    def on_time(self, start: int, end: int) -> Values:
        """Return how many picoseconds each LED is lit from `start` to `end`.

        Past `now`, the inputs are taken to hold still.
        """
        self._check_window(start, end)
        return np.asarray(self._chips.on_times(np.array([start, end]))[0])

    def brightness(self, start: int, end: int) -> NDArray[np.float64]:
        """Return the share of the time from `start` to `end` for which each LED is lit."""
        self._check_window(start, end, may_be_empty=False)
        return self.on_time(start, end) / (end - start)

    def light(self, start: int, end: int) -> NDArray[np.float64]:
        """Return each LED's share of full light from `start` to `end`: `brightness` x DC / 63."""
        self._check_window(start, end, may_be_empty=False)
        return np.asarray(self.light_between(np.array([start, end]))[0])

    def row_light(self, start: int, end: int) -> NDArray[np.float64]:
        """Return `light` from `start` to `end`, where an LED is lit only while its row is on.

        The result is indexed [row, device, channel]. Without `rows`, it has one row.
        """
        self._check_window(start, end, may_be_empty=False)
        return np.asarray(self.row_light_between(np.array([start, end]))[0])

    def refresh_rate(self) -> float | None:
        """PWM cycles or scans a second; None if they do not repeat."""
        if self._switches:
            return self._display.last_scans(self._remembered_from, self.now)[2]
        return self._chips.refresh_rate()

    def margins(self) -> list[Margin]:
        """The worst case so far for each timing limit."""
        rows = [extreme.margin(self._setup.sample_period) for extreme in self._judging.extremes]
        return [check.margin() for check in self._pin_rules.checks] + rows

    def forget(self, before: int) -> None:
        """Drop the frames and the history from `before` a time, to keep memory flat."""
        before = min(before, self._fed_until)
        if before > self._remembered_from:
            self._remembered_from = before
            light_before = min(before, self._judging.read_light(self._fed_until)) - _LOOK_BACK
            self._judging.review(())
            del self.frames[: bisect_left(self.frames, before, key=lambda frame: frame.time)]
            self._chips.forget(before - _LOOK_BACK, light_before)
            if self._switches:
                self._switches.forget(light_before)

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

    def state(self) -> list[dict[str, Any]]:
        """Each device's registers as plain Python values.

        The key "unknown", where present, names those that hold only a placeholder.
        """
        return self.state_at(NEVER - 1)

    def describe(self, frame: Frame, *, full: bool = False) -> str:
        """Decode `frame` into one line. `full` shows every device, and bits that it ignores."""
        if lanes := self._chips.lane_frames.get(frame.time):
            lines = (f"lane {n}: {self._describe(each, full)}" for n, each in enumerate(lanes))
            return "; ".join(list(lines)[: None if full else 2])
        return self._describe(frame, full)

    @abstractmethod
    def _describe(self, frame: Frame, full: bool) -> str:
        """`describe` for one lane."""

    def _variant_inputs(self) -> Sequence[Input]:
        """The inputs as this variant reads them."""
        return self.inputs

    def _as_seen(self, batch: Mapping[str, PinBatch]) -> Mapping[str, PinBatch]:
        """A batch without the edges that the chip ignores, and so no rule judges."""
        return batch

    def _episode_starts(self, batch: Mapping[str, PinBatch]) -> Mapping[str, Times]:
        """When each "frame" and "cycle" began. A timing limit is reported once in each."""
        assert self.latch_pin
        # A fall counts too, or a fault in another chip's traffic would hide one in the frame.
        return {"frame": batch[self.latch_pin].changes}

    def _run_out(self) -> None:
        """Let the chips finish what the last edges began."""
