"""The scoreboard: a golden model fed from the input pins, held against every output edge."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import TypedDict, Unpack

import cocotb
import numpy as np
from cocotb.triggers import Event
from numpy.typing import ArrayLike

from ledmodels import MS, Chain, Frame, Trace, Z, format_time
from ledmodels.rules.policy import Policy, RuleNames

from ..chips.bus import LedBus
from ..simulator.lifetime import Lifetime
from ..simulator.time import now, sleep
from ..standin.output_pins import chain_trace
from ..verdict import Judge
from .edge_comparer import Difference, EdgeComparer
from .pin_monitor import Batch, BusMonitor, Line, Monitor


class Checker:
    """Feeds `model` from a monitor's inputs, and checks its outputs. See `Scoreboard`."""

    # A check has a fixed cost for each line, so it pays to do many PWM cycles at once.
    _interval = 4 * MS

    def __init__(
        self,
        model: Chain,
        monitor: Monitor,
        *,
        tolerance: int = 0,
        expect: RuleNames = (),
        waive: RuleNames = (),
        history: bool = False,
        pulled_up: bool = False,
    ) -> None:
        if tolerance < 0:
            raise ValueError(f"tolerance is {tolerance}. Give 0 or more picoseconds.")
        model.spare_the_host()
        self._model, self._monitor = model, monitor
        self._history, self._pulled_up = history, pulled_up
        self._judge = Judge(model, Policy(expect=expect, waive=waive))
        self._inputs = {pin.name for pin in model.inputs}
        self._outputs = {pin.name: pin for pin in model.outputs}
        self._comparers = {
            line: EdgeComparer(tolerance) for line in monitor.lines if line.pin in self._outputs
        }
        self._unchecked: defaultdict[Line, list[Trace]] = defaultdict(list)
        self._faults = [dict.fromkeys(model.fault_inputs, 0) for _ in range(model.chain)]
        self._checked_to = self._fed_to = now()
        self._forgotten_frame: Frame | None = None
        self._ended = False
        self._observers: list[Callable[[Batch], None]] = []
        self._life = Lifetime("scoreboard")
        self._life.last_check = self.finish
        cocotb.start_soon(self._check_periodically())

    @property
    def model(self) -> Chain:
        """The golden model, brought up to the present."""
        self._feed()
        return self._model

    @property
    def edges_compared(self) -> int:
        """How many output edges have agreed with the model so far."""
        self._life.require()
        return sum(max(comparer.matched - 1, 0) for comparer in self._comparers.values())

    def check(self) -> None:
        """Compare everything up to the present. Raises AssertionError at the first failure."""
        self._feed()
        if self._ended:
            return
        failures = [
            (difference.time, self._describe(line, difference))
            for line, difference in self._compare()
        ]
        # The findings go first: on a tie, the broken rule is the cause of the mismatch.
        failures[:0] = [(finding.time, str(finding)) for finding in self._judge.failures()]
        if failures:
            self._stop("a check failed")
            failures.sort(key=lambda failure: failure[0])
            others = f"\n{len(failures) - 1} more failed then or later." if failures[1:] else ""
            raise AssertionError(failures[0][1] + others)
        if not self._history:
            self._forgotten_frame = self._last_frame(self._checked_to)
            self._model.forget(self._checked_to - 1)

    def finish(self) -> None:
        """The last check, with the end-of-run rules. It runs by itself when the test ends."""
        self._life.require()
        if self._ended:
            return
        self.check()
        self._stop("finish() was called")
        self._model.finish()
        self._judge.finish()
        if not self.edges_compared:
            watched = ", ".join(sorted({line.pin for line in self._comparers})) or "none"
            raise AssertionError(
                f"The scoreboard compared nothing: no output changed (outputs watched: {watched}). "
                "Connect the chip's outputs to the bus, and send it something."
            )

    def _stop(self, cause: str = "") -> None:
        """Give up checking, with no last check."""
        self._ended = True

    async def _check_periodically(self) -> None:
        while True:
            await sleep(self._interval)
            if self._ended:
                await Event().wait()
            self._life.guard(self.check)()

    def _feed(self) -> None:
        self._life.require()
        if self._ended or now() == self._fed_to:
            return
        batch = self._monitor.take()
        self._feed_faults(batch)
        inputs = {pin: trace for pin, trace in batch.edges.items() if pin in self._inputs}
        self._model.feed(inputs, batch.until)
        self._fed_to = batch.until + 1
        for line, trace in batch.lines.items():
            if line in self._comparers:
                self._unchecked[line].append(trace)
        for observer in self._observers:
            observer(batch)

    def _feed_faults(self, batch: Batch) -> None:
        changes = sorted(
            (time, line.device, line.pin, line.channel, level)
            for line, trace in batch.lines.items()
            if line.device is not None and line.pin in self._model.fault_inputs
            for time, level in trace.pairs()
        )
        for (time, device), together in groupby(changes, lambda change: change[:2]):
            faults = self._faults[device]
            for _, _, pin, channel, level in together:
                # A fault input that is left open is no fault.
                faults[pin] = faults[pin] & ~(1 << channel) | (level == 1) << channel
            self._model.set_faults(time, device, **faults)

    def _compare(self) -> list[tuple[Line, Difference]]:
        start, end = self._checked_to, self._fed_to
        self._checked_to = end
        differences = []
        for line, comparer in self._comparers.items() if start < end else ():
            actual = Trace.join(self._unchecked.pop(line, ()))
            if difference := comparer.advance(self._expected(line, start, end), actual, end):
                differences.append((line, difference))
        return differences

    def _expected(self, line: Line, start: int, end: int) -> Trace:
        model, pin = self._model, self._outputs[line.pin]
        if line.device is None:
            trace = chain_trace(model, pin, start, end)
        else:
            trace = model.trace(pin.name, start, end, device=line.device, channel=line.channel)
        if pin.open_drain and self._pulled_up:
            return Trace(trace.times, np.where(trace.levels == Z, 1, trace.levels).astype(np.int8))
        return trace

    def _last_frame(self, time: int) -> Frame | None:
        earlier = (frame for frame in reversed(self._model.frames) if frame.time <= time)
        return next(earlier, self._forgotten_frame)

    def _describe(self, line: Line, difference: Difference) -> str:
        place = "the chain" if line.device is None else f"device {line.device}"
        pin = f"{line.pin}[{line.channel}]" if self._outputs[line.pin].width > 1 else line.pin
        frame = self._last_frame(difference.time)
        last = f"at {format_time(frame.time)}, {self._model.describe(frame)}" if frame else "none"
        return (
            f"Mismatch at {format_time(difference.time)} ({difference.time} ps) on {place}, "
            f"pin {pin}: {difference}.\nLast frame: {last}"
        )


class ModelOptions(TypedDict, total=False):
    """Which chips are on the bus. The last three are each for the chips that have one."""

    variant: str
    clk_ref_hz: int
    corner: str | Sequence[str]
    digit_rate_hz: int
    eeprom: ArrayLike


class Scoreboard(Checker):
    """Compares every edge of every output of the Verilog chips with their golden model.

    Create it while the chips are in their power-up state. The model sees only the input pins and
    fault inputs. The test fails on an X, a missing or extra edge, a datasheet error, or if no
    output ever changes.

    Args:
        bus: The chain's pins.
        chain: The number of devices.
        tolerance: How many picoseconds an edge may be from its expected time.
        expect: Rules that must fire, and do not fail the test.
        waive: Rules that may fire.
        history: Keep the model's frames and light. Otherwise each check drops them.
        pulled_up: IRQ or XERR has a pull-up, and reads 1 when released. Otherwise it must be Z.
        options: For the model: `variant`, `corner`, `clk_ref_hz`, `digit_rate_hz`, `eeprom`.

    Example:
        bus = AS1122Bus.from_entity(dut)
        Scoreboard(bus)
        await AS1122Host(bus).write_greyscale(2048)
    """

    def __init__(
        self,
        bus: LedBus,
        *,
        chain: int = 1,
        tolerance: int = 0,
        expect: RuleNames = (),
        waive: RuleNames = (),
        history: bool = False,
        pulled_up: bool = False,
        **options: Unpack[ModelOptions],
    ) -> None:
        make_model: Callable[..., Chain] = bus.chip
        super().__init__(
            make_model(chain, **options),
            BusMonitor(bus, chain=chain),
            tolerance=tolerance,
            expect=expect,
            waive=waive,
            history=history,
            pulled_up=pulled_up,
        )
        self._checking = Lifetime("scoreboard")

    def _stop(self, cause: str = "") -> None:
        super()._stop()
        self._checking.stop(cause)

    def _feed(self) -> None:
        super()._feed()
        self._checking.require()
