"""The three cocotb benches that are timed. This module runs inside the simulator.

It takes the bench and the workload from the environment, and leaves the cost in result.json.
"""

import gc
import json
import os
import time
from collections.abc import Awaitable, Callable
from importlib import import_module
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge

import cocotbext.led
from benchmarks.processes import leave_cost
from benchmarks.workload import CLOCK_PERIOD, CYCLE_CLOCKS, POWER_UP, Workload, expected_out
from cocotbext.led import Scoreboard
from cocotbext.led.simulator.time import now, sleep
from ledmodels import NS

Run = Callable[[], Awaitable[int]]
"""The timed part of a bench. It returns the number of comparisons that it made."""


def _host(dut: Any, workload: Workload) -> Any:
    bus, host = (getattr(cocotbext.led, workload.chip.upper() + kind) for kind in ("Bus", "Host"))
    return host(bus.from_entity(dut))


def board(dut: Any, workload: Workload) -> Run:
    """The regression's board, as `board_test` runs it: every edge, the rules and the coverage."""
    # These are imported by name to hide them from mypy, as they have no type annotations.
    chips = import_module("harness.board").Board(workload.chip, chain=workload.chain)
    make_bench = import_module("harness.board.bench").Bench
    import_module(f"harness.coverage.{workload.chip}")  # Keep this import out of the timing.

    waveforms = workload.waveforms()

    async def play(bench: Any) -> None:
        for waveform in waveforms:
            await bench.host.play(waveform)

    async def run() -> int:
        bench = make_bench(dut, chips, None, expect=(), waive=(), history=False)
        await bench.run(play)
        return int(bench.scoreboard.edges_compared)

    return run


def scoreboard(dut: Any, workload: Workload) -> Run:
    """The public host driver and `Scoreboard` on a bare <chip>_sim, with no Verilog helper."""
    waveforms = workload.waveforms()

    async def run() -> int:
        host = _host(dut, workload)
        checker = Scoreboard(host.bus)
        await sleep(POWER_UP)
        for waveform in waveforms:
            await host.play(waveform)
        checker.finish()
        return checker.edges_compared

    return run


def usual(dut: Any, workload: Workload) -> Run:
    """Python makes the PWM clock, and compares `out` each time it falls.

    The expected values are worked out beforehand, and cost this bench nothing.
    """
    period, model = CLOCK_PERIOD[workload.chip], workload.played()
    clocks = np.arange(CYCLE_CLOCKS) * period + period // 2
    own_oscillator = workload.chip == "as1122"
    clock = Clock(dut.sample_clk if own_oscillator else dut.gsclk, period, "ps", impl="py")
    first_clocks = np.array([frame.time + 150 * NS for frame in model.frames])
    if own_oscillator:
        first_clocks = POWER_UP + np.arange(workload.frames) * CYCLE_CLOCKS * period + 10 * NS
    expected = expected_out(model, (first_clocks[:, None] + clocks).ravel())

    async def compare() -> None:
        for value in expected:
            await FallingEdge(clock.signal)
            assert dut.out.value == value, f"out is wrong at {now()} ps"

    async def drive_as1122(host: Any) -> None:
        async def start_clock() -> None:
            await sleep(10 * NS)  # so that it falls between the outputs' edges
            clock.start()

        cocotb.start_soon(start_clock())
        for waveform in workload.waveforms():
            await host.play(waveform)

    async def drive_as1121(host: Any) -> None:
        for bits in workload.bits():
            await host.write_bits(bits)
            dut.oen.value = 0
            await sleep(50 * NS)
            clock.start()
            await sleep(CYCLE_CLOCKS * period - 1)
            clock.stop()
            await sleep(1)
            dut.oen.value = 1
            await sleep(50 * NS)

    async def run() -> int:
        host = _host(dut, workload)
        await sleep(POWER_UP)
        comparing = cocotb.start_soon(compare())
        await (drive_as1122 if own_oscillator else drive_as1121)(host)
        assert comparing.done(), "some clocks were never compared"
        return len(expected)

    return run


@cocotb.test()
async def timed(dut: Any) -> None:
    name, fields = json.loads(os.environ["LED_BENCH_JOB"])
    run = {"board": board, "scoreboard": scoreboard, "usual": usual}[name](dut, Workload(**fields))
    gc.freeze()  # as `make sim` does, or a short run may pay for a sweep of every import
    start = time.process_time()
    comparisons = await run()
    seconds = time.process_time() - start
    assert comparisons, "the bench compared nothing"
    leave_cost(seconds)
