"""The light that ledcheck reports from a dump, against the light on the Verilog chips' pins.

Each act of the traffic ends in a rhythm whose period it knows, so the pins can be measured
without asking the model where its cycles are.
"""

from pathlib import Path

import numpy as np
import pytest

import ledcheck
from harness.board import Board, board_test
from harness.recordings import write_vcd
from ledmodels import CHIPS, MS, NS, US, Waveform, as1122

AS1122_CYCLE = 4096 * 100 * NS
SLOT = {4: 312_500 * NS, 8: 156_250 * NS}  # by the number of digits


def measured_light(bench, start, end):
    """From the pins alone: a row for each device."""

    def mean(*factors):
        times = np.unique(np.concatenate([trace.times for trace, _ in factors]))
        product = np.prod([weigh(trace.at(times)) for trace, weigh in factors], axis=0)
        return product @ np.diff(times, append=end) / (end - start)

    def pin(name, device, channel, weigh):
        return bench.trace(name, start, end, device=device, channel=channel), weigh

    def row(device):
        if "digits" not in bench.model.traits:
            return [
                mean(pin("out", device, n, lambda on: on), pin("dc", device, n, lambda dc: dc / 63))
                for n in range(bench.shape[1])
            ]
        segments = [pin("seg", device, n, lambda level: level == 1) for n in range(8)]
        digits = [pin("dig", device, n, lambda level: level == 0) for n in range(digits_of(bench))]
        return [mean(digit, segment) for digit in digits for segment in segments]

    return np.array([row(device) for device in range(bench.board.chain)])


def digits_of(bench):
    return bench.model.part.digits


def reported(bench):
    edges = {pin.name: bench.trace(pin.name) for pin in bench.model.inputs}
    dump = write_vcd(Path("pins.vcd"), edges, end=bench.now)
    return ledcheck.check(dump, bench.board.chip, chain=bench.board.chain)


async def repeated(bench, step, times=3):
    """Returns the period."""
    start = bench.now
    for _ in range(times):
        await step()
    return (bench.now - start) // times


def random_greyscale(bench):
    return bench.rng.integers(0, 4096, bench.shape) >> bench.rng.integers(0, 9, bench.shape)


async def greyscale_picture(bench):
    await bench.host.write_dot_correction(bench.rng.integers(1, 64, bench.shape))
    await bench.host.write_greyscale(random_greyscale(bench))


async def as1122_acts(bench):
    host, rng = bench.host, bench.rng
    dark = host.timing.frame(as1122.pack_greyscale(np.full(bench.shape, 99), outputs_on=False))
    await host.play(dark.wait(2 * AS1122_CYCLE))
    yield AS1122_CYCLE
    await greyscale_picture(bench)
    await bench.wait(int(rng.integers(2, 3 * 4096)) * 100 * NS + 2 * AS1122_CYCLE)
    yield AS1122_CYCLE
    again = host.timing.frame(as1122.pack_greyscale(random_greyscale(bench)))
    again.wait(int(rng.integers(100, 300)) * US)
    yield await repeated(bench, lambda: host.play(again), 6)
    await host.write_command(rng.permutation([0, 1]))
    await bench.wait(3 * AS1122_CYCLE)
    yield AS1122_CYCLE


async def gsclk_acts(bench):
    host, rng = bench.host, bench.rng
    oen = bench.model.light_pins[0]
    await greyscale_picture(bench)
    inverted = Waveform().pulses("gsclk", 50, 100 * NS, 100 * NS).pulses(oen, 1, US, US)
    inverted.set(oen, 1).wait(US)
    yield await repeated(bench, lambda: host.play(inverted))
    for clocks in (4096, int(rng.integers(200, 2000))):
        await greyscale_picture(bench)
        blank = int(rng.integers(1, 100)) * US

        async def cycle(clocks=clocks, blank=blank):
            await host.run_cycle(clocks=clocks)
            await bench.wait(blank)

        yield await repeated(bench, cycle)
    halt = Waveform().set(oen, 0).wait(US).pulses("gsclk", rng.integers(1, 200), US, US)
    await host.play(halt.wait(21 * MS))
    yield MS


async def digit_acts(bench):
    host, rng, digits = bench.host, bench.rng, digits_of(bench)
    chain, slot = bench.board.chain, SLOT[digits]
    await host.write_digits(rng.integers(1, 256, (chain, digits)))
    await bench.wait(2 * digits * slot)
    yield digits * slot
    for test in (0, 0, 1):
        last = int(rng.integers(digits))
        await host.write(0x9, rng.integers(256, size=chain))
        await host.write(0xA, rng.integers(16, size=chain))
        await host.write(0xB, last)
        await host.write(0xC, rng.permutation([1, rng.integers(2)]))
        await host.write(0xF, test)
        await bench.wait((2 * digits + 2) * slot)
        yield (digits if test else last + 1) * slot


ACTS = {"as1122": as1122_acts, "as1121": gsclk_acts, "as1105": digit_acts}


@board_test(*(Board(chip, chain=2) for chip in CHIPS), seeded=True, timeout_ms=100)
async def test_ledcheck_reports_the_light_on_the_pins(bench):
    first = True
    async for period in ACTS[bench.model.family](bench):
        result, light = reported(bench), measured_light(bench, bench.now - period, bench.now)
        assert np.array(result.light) == pytest.approx(light, abs=1 / 4096)
        # The first act is dark, and every later one is not.
        rules = {finding.rule for finding in result.findings}
        assert ("never-lit" in rules, not light.any()) == (first, first)
        first = False
