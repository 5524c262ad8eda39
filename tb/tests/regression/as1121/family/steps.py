"""Steps and measurements for directed tests. Frames are spelled out here, not by the model."""

import numpy as np

from ledmodels import CHIPS, NS, Waveform, Z
from ledmodels.as1121 import HostTiming
from ledmodels.core.waveform import renamed
from tests.regression.common import bits_of, ref_period, rises

from .parts import part_of

SETTLE = 600 * NS
"""Longer than any output's delay, and shorter than the time to an LED's sample."""

SERIAL = HostTiming(high=20 * NS, low=20 * NS, setup=20 * NS, latch_setup=40 * NS)
"""25 MHz, as a synthesizable chip costs by the simulated time."""


def own(bench, pin):
    """The chip's own name for an ams pin."""
    return CHIPS[bench.board.chip].pin_names.get(pin, pin)


async def play(bench, waveform):
    """Play a waveform that has the ams names."""
    await bench.host.play(renamed(waveform, CHIPS[bench.board.chip].pin_names))


def frame_of(values, width):
    """Farthest device first, OUT15 first, MSB first."""
    return bits_of(np.ravel(values)[::-1], width)


def lags(bench):
    """From GSCLK or OEN to each output. A synthesizable chip is within a period of it."""
    part = part_of(bench.board)
    return part.delays + (0 if bench.board.clk_ref_hz else part.propagation)


def assert_lag(bench, times, cause):
    """Each output's edge in `times` follows `cause` by the datasheet's delay."""
    error = np.abs(np.asarray(times) - cause - lags(bench))
    # Half a period for rounding the delay, and a whole one for the phase of clk_ref.
    slack = np.where(lags(bench) > 0, ref_period(bench) * 3 // 2, 0)
    assert (error <= slack).all(), f"the outputs lag by {np.asarray(times) - cause} ps"


async def shift(bench, bits, *, mode=0, latch=True):
    await play(bench, SERIAL.frame(bits, mode=mode, latch=latch))


async def exchange(bench, bits, *, mode=0, latch=True):
    """Send a frame, and return SDO as it was before each clock."""
    start = bench.now
    await shift(bench, bits, mode=mode, latch=latch)
    clocks = np.array(rises(bench, own(bench, "clk"), start))
    return bench.trace(own(bench, "sdo"), start).at(clocks - 1).tolist()


async def set_gs(bench, values):
    await shift(bench, frame_of(np.broadcast_to(values, bench.shape), 12))


async def set_dc(bench, values):
    await shift(bench, frame_of(np.broadcast_to(values, bench.shape), 6), mode=1)


async def waiting_ones(bench, gs=0):
    """Shift the status out behind `gs`, and return the bits that are 1 in each device's word."""
    bits = await exchange(bench, frame_of(np.broadcast_to(gs, bench.shape), 12))
    return [set(np.flatnonzero(word).tolist()) for word in np.reshape(bits[::-1], (-1, 192))]


async def status_ones(bench, gs=0):
    """`waiting_ones` for the present status, which only a greyscale latch takes."""
    await set_gs(bench, gs)
    return await waiting_ones(bench, gs)


async def clock_in(bench, bits):
    """Shift bits in, and leave MODE and LD as they are."""
    waveform = Waveform()
    for bit in bits:
        waveform.set("sdi", bit).wait(20 * NS).pulses("clk", 1, 20 * NS, 0)
    await play(bench, waveform.wait(20 * NS))


async def tick(bench, count, period=None):
    """GSCLK pulses, the first rising now."""
    half = (period or part_of(bench.board).gsclk) // 2
    await bench.host.play(Waveform().pulses("gsclk", count, half, half))


async def lit_now(bench):
    """The outputs, once their delays have passed."""
    await bench.wait(SETTLE)
    return bench.levels("out")


async def lit_clocks(bench, clocks, period=None):
    """Run a cycle of `clocks`, and return how many of them each output was lit for."""
    period, start = period or part_of(bench.board).gsclk, bench.now
    cycle = Waveform().set("oen", 0).wait(100 * NS)
    cycle.pulses("gsclk", clocks, period // 2, period // 2)
    await play(bench, cycle.set("oen", 1).wait(SETTLE))
    return bench.on_time(start) / period


async def flash(bench, duration=1000 * NS):
    """Light every output with a greyscale above 0 for `duration`."""
    pulse = Waveform().set("oen", 0).wait(100 * NS).pulses("gsclk", 1, 50 * NS, duration - 50 * NS)
    await play(bench, pulse.set("oen", 1).wait(SETTLE))


def xerr(bench, device=None):
    """XERR behind a pull-up. The scoreboard checks that it is never driven high."""
    return {Z: 1}.get(level := bench.level("xerr", device=device), level)
