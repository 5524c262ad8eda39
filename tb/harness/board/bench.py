"""What a `board_test` is handed: the host, the model, the faults and the measured pins."""

import json
import re
from collections import defaultdict
from pathlib import Path

import cocotb
import numpy as np

import cocotbext.led
from cocotbext.led.scoreboard.pin_monitor import Line
from cocotbext.led.scoreboard.scoreboard import Checker
from cocotbext.led.simulator.time import now, sleep
from harness.board.player import FilePlayer
from harness.board.recorder import RecorderMonitor
from harness.coverage import collector_for
from harness.coverage.merge import RECORD
from harness.paths import BOARD_FILE
from harness.sim import record, waves_on
from ledmodels import CHIPS, MS, US, Trace

POWER_UP = US
"""The board lies idle this long before a test starts."""
LONGEST_BATCH = 32 * MS


class _Scoreboard(Checker):
    """A scoreboard that can keep its failure, for the tests that plant a fault."""

    keeps_failure = False
    failure = None

    def check(self):
        try:
            super().check()
        except AssertionError as error:
            if not self.keeps_failure:
                raise
            self.failure = str(error)


class Bench:
    """One board in one simulation. Times are picoseconds from power-up.

    Attributes:
        dut, board, rng: The toplevel's handle, the `Board`, and a numpy Generator.
        pins: The handle of the <chip>_board.
        host: The chip's host driver, or None where a controller drives the chain.
        coverage: The chip's collector of functional coverage.
        shape: (devices, channels), the shape of greyscale and dot correction values.
    """

    def __init__(self, dut, board, rng, *, expect, waive, history):
        self.dut, self.board, self.rng = dut, board, rng
        self.pins = dut.board if board.toplevel else dut
        self._chip = chip = CHIPS[board.chip]
        self.shape = (board.chain, chip.channels)
        self.scoreboard = _Scoreboard(
            chip(board.chain, **board.model_options()),
            RecorderMonitor(self.pins, chip, board.chain, links=not board.toplevel),
            expect=expect,
            waive=waive,
            history=history,
        )
        # The recorders are cheap enough for longer batches, as far as the chain keeps them small.
        self.scoreboard._interval = max(LONGEST_BATCH // board.chain, self.scoreboard._interval)
        if board.toplevel:  # a controller's clock makes time dear, so a faulty one is stopped early
            self.scoreboard._interval = MS
        self.host = None if board.toplevel else self._make_host()
        self._faults = dict.fromkeys(chip.fault_inputs, 0)
        self._cycles = None
        self._history = defaultdict(list) if history else None
        if history:
            self.observe(self._remember)
        self.coverage = collector_for(board.chip)(self.scoreboard._model, board)
        self.observe(self.coverage.observe)
        if waves_on():
            about = {"chip": board.chip, "chain": board.chain, "options": board.model_options()}
            Path(BOARD_FILE).write_text(json.dumps(about | {"scope": self.pins._path}))

    async def run(self, body, mismatch=None):
        """Run a test's body, then the last check."""
        self.scoreboard.keeps_failure = mismatch is not None
        try:
            await self.wait(POWER_UP)
            await body(self)
            await self.wait(2)  # so that the test's last instant is checked too
            if mismatch is None:
                self.scoreboard.finish()
                record(RECORD, [self.board.chip, self.coverage.hits()])
                return
            self.scoreboard.check()
            failure = self.scoreboard.failure
            assert failure, "The scoreboard did not catch the planted fault."
            assert re.search(mismatch, failure), f"Expected {mismatch!r}, but got:\n{failure}"
        finally:
            self.scoreboard._stop()

    @property
    def now(self):
        """The simulated time."""
        return now()

    @property
    def model(self):
        """The golden model, fed with the input pins up to the instant before now."""
        return self.scoreboard.model

    def observe(self, observer):
        """Call `observer(batch)` after the model takes each batch, and before it forgets any."""
        self.scoreboard._observers.append(observer)

    async def wait(self, duration):
        """Let `duration` pass."""
        await sleep(duration)

    async def wait_until(self, time):
        """Wait for a time that has not passed."""
        assert time >= self.now, f"{time} ps has passed: it is {self.now} ps"
        await sleep(time - self.now)

    def set_faults(self, device=0, **faults):
        """Set fault inputs of one device, as in `led_open=0b101, temp_warn=1`. The rest stay."""
        self._check_times(self.now)
        assert 0 <= device < self.board.chain, f"the chain has no device {device}"
        for pin, value in faults.items():
            width = self._chip.fault_inputs[pin]
            assert 0 <= value < 1 << width, f"{pin} has {width} bits, so it cannot be {value}"
            self._faults[pin] &= ~(((1 << width) - 1) << device * width)
            self._faults[pin] |= int(value) << device * width
            self.pins[pin].value = self._faults[pin]

    def start_cycles(self, **cycle):
        """Run GSCLK and OEN in the background, one `host.run_cycle(**cycle)` after another."""
        assert self._cycles is None, "the cycles are already running"

        async def run():
            while self._cycles is task:
                await self.host.run_cycle(**cycle)

        self._cycles = task = cocotb.start_soon(run())

    async def stop_cycles(self):
        """Let the present cycle finish, and leave OEN high."""
        task, self._cycles = self._cycles, None
        await task

    def trace(self, pin, start=0, end=None, *, device=None, channel=0):
        """What a pin did: its level at `start`, then its changes before `end` (default: now).

        With no `device`, it is the chain's own pin, or device 0's if there is none such.
        """
        assert self._history is not None, "measuring needs board_test(history=True)"
        end = self.now if end is None else end
        assert start < end <= self.now, f"{start} to {end} ps is empty, or is not over yet"
        self.scoreboard.model  # noqa: B018 - it reads the recorders
        line = Line(pin, device, channel)
        if line not in self._history and device in (None, self.board.chain - 1):
            # The last device's serial outputs are the chain's.
            line = Line(pin, 0 if device is None else None, channel)
        assert line in self._history, f"the board has no {line}"
        parts = self._history[line]
        parts[:] = [Trace.join(parts)]
        return parts[0].window(start, end)

    def level(self, pin, *, device=None, channel=0):
        """A pin's level just before now: 0, 1, X, Z, or a dot correction value."""
        return int(self.trace(pin, self.now - 1, device=device, channel=channel).levels[0])

    def levels(self, pin):
        """`level` of an output, for every device and channel."""
        return self._each_line(pin, lambda **line: self.level(pin, **line))

    def pulses(self, pin, start=0, end=None, *, device=None, channel=0, level=1):
        """The (from, to) times for which a pin was at `level`, cut to the window."""
        end = self.now if end is None else end
        trace = self.trace(pin, start, end, device=device, channel=channel)
        at_level = trace.levels == level
        ends = np.append(trace.times[1:], end)
        return list(zip(trace.times[at_level].tolist(), ends[at_level].tolist(), strict=True))

    def on_time(self, start=0, end=None, *, pin="out", level=1):
        """How long an output was at `level`, for every device and channel."""

        def total(**line):
            return sum(
                to - since for since, to in self.pulses(pin, start, end, level=level, **line)
            )

        return self._each_line(pin, total)

    def _make_host(self):
        """The chip's own host driver, but on the board's players."""
        bus, host = (getattr(cocotbext.led, self._chip.name.upper() + k) for k in ("Bus", "Host"))
        player = FilePlayer(self.dut.host, self._check_times)

        class BoardHost(host):
            def _make_player(self):
                return player

        return BoardHost(bus.from_entity(self.dut), chain=self.board.chain)

    def _each_line(self, pin, measure):
        channels = range({output.name: output.width for output in self._chip.outputs}[pin])
        devices = range(self.board.chain)
        return np.array([[measure(device=d, channel=c) for c in channels] for d in devices])

    def _remember(self, batch):
        for line, trace in batch.lines.items():
            self._history[line].append(trace)

    def _check_times(self, start, offsets=0):
        if self.board.clk_ref_hz and np.any((start + offsets) % 2):
            raise ValueError("Stimulus on an odd picosecond would race clk_ref. Use even times.")
