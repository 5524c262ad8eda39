"""The host drivers, driving pins from Python as they do in a user's bench."""

import os

import cocotb
import numpy as np
import pytest
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer, with_timeout

from cocotbext import led
from cocotbext.led import AS1122Bus, AS1122Host, BusMonitor, Scoreboard
from cocotbext.led.simulator import private
from harness.sim import Build, four_state, sim_test
from ledmodels import NS, US, Waveform, as1121, as1122
from ledmodels.as1122 import Command


def chain_of_two(chip, **parameters):
    return Build(f"{chip}_chain", parameters={"DEVICES": 2, **parameters})


@sim_test(Build("loose_pins"), Build("loose_pins", defines={"COARSE_TIME": 1}, about=NS))
async def test_play_drives_bits_and_inverters_at_any_precision(dut, build):
    dut.gpio.value = 0b1001
    await Timer(1, "ns")
    bus = AS1122Bus(dut, clki="gpio[5]", sdi="~gpio[6]")
    host, monitor = AS1122Host(bus), BusMonitor(bus)
    await host.play(Waveform().wait(1500).set("sdi", 1).pulses("clki", 2, 2500, 2500))
    rises = monitor.take().edges["clki"].times[1::2] - NS
    coarse = build.about == NS and four_state()  # Verilator keeps the runner's finer precision
    assert rises.tolist() == ([2000, 8000] if coarse else [1500, 6500])
    assert dut.gpio.value == 0b1001
    await host.play(Waveform().set("sdi", 0).set("clki", 1).wait(NS))
    assert dut.gpio.value == 0b1111


@sim_test(Build("loose_pins"), needs_xz=True)
async def test_mistakes_are_refused(dut):
    bus = AS1122Bus.from_prefix(dut, "led", out=None, clko=None)
    with pytest.raises(ValueError, match="chain is 0"):
        AS1122Host(bus, chain=0)
    host = AS1122Host(bus, chain=3)
    with pytest.raises(ValueError, match=r"shape \(2, 12\). A chain of 3 takes \(3, 12\)"):
        await host.write_greyscale(np.zeros((2, 12), int))
    with pytest.raises(ValueError, match="4096"):
        await host.write_greyscale(4096)
    with pytest.raises(ValueError, match="'clk' is not an input"):
        await host.play(Waveform().set("clk", 1))
    with pytest.raises(ValueError, match="rst cannot be driven"):
        await host.reset()
    with pytest.raises(AssertionError, match="sdo was X or Z"):
        await host.read_status()
    with pytest.raises(AssertionError, match="16 clocks went in, but clko gave 0"):
        await AS1122Host(AS1122Bus.from_prefix(dut, "led")).read_status()
    with pytest.raises(ValueError, match="Reading needs pin sdo"):
        await AS1122Host(AS1122Bus.from_prefix(dut, "led", sdo=None)).read_status()


@sim_test(chain_of_two("as1122"), needs_xz=True)
async def test_as1122_verbs(dut, rng):
    bus = AS1122Bus.from_entity(dut)
    host, scoreboard = AS1122Host(bus, chain=2), Scoreboard(bus, chain=2)
    dut.led_open.value, dut.temp_warn.value = 1 << 12 + 5, 0b01
    gs, dc = rng.integers(4096, size=(2, 12)), rng.integers(1, 64, (2, 12))
    await host.write_dot_correction(dc)
    await host.write_greyscale(gs)
    await host.write_command([Command.ONE_CYCLE, Command.THERMAL_SHUTDOWN])

    host.timing = as1122.HostTiming(high=300 * NS, low=400 * NS)
    near, far = await host.read_status(open_test=True)
    assert (near.led_open, near.temp_warn, far.led_open, far.temp_warn) == (0, True, 1 << 5, False)
    model = scoreboard.model
    assert (model.gs == gs).all()
    assert (model.dc == dc).all()
    kept = [int(command) & ~int(Command.OPEN_TEST) for command in model.command]
    assert kept == [Command.ONE_CYCLE, Command.THERMAL_SHUTDOWN]

    await host.reset()
    assert dut.dc.value == 0


@sim_test(chain_of_two("as1121"), chain_of_two("as1112", VARIANT="B"), needs_xz=True)
async def test_as1121_verbs(dut, build, rng):
    options = {"chain": 2}
    if build.toplevel == "as1112_chain":
        options["variant"] = "B"
        bus = led.AS1112Bus.from_entity(dut)
        host = led.AS1112Host(bus, **options)
    else:
        bus = led.AS1121Bus.from_entity(dut)
        host = led.AS1121Host(bus, **options)
    scoreboard = Scoreboard(bus, **options)
    host.timing = as1121.HostTiming(high=60 * NS, low=40 * NS)
    dut.led_open.value = 1 << 16 + 9
    gs, dc = rng.integers(10, 40, (2, 16)), rng.integers(1, 64, (2, 16))
    await host.write_dot_correction(dc)
    await host.write_greyscale(gs)
    await host.run_cycle(clocks=50)

    near, far = await host.read_status()
    assert (near.led_open, far.led_open) == (0, 1 << 9)
    assert [list(near.dc), list(far.dc)] == dc.tolist()
    assert (scoreboard.model.gs == gs).all()


@sim_test(chain_of_two("as1105"))
async def test_as1105_verbs(dut):
    bus = led.AS1105Bus.from_entity(dut)
    host, scoreboard = led.AS1105Host(bus, chain=2), Scoreboard(bus, chain=2)
    await host.write_digits([[1, 2, 3, 4], [5, 6, 7, 8]])
    await host.write(0x2, 99, device=1)
    await host.write(0xC, 1)
    with pytest.raises(ValueError, match="256"):
        await host.write_digits([0, 0, 0, 256])
    with pytest.raises(ValueError, match="device is 2"):
        await host.write(0x1, 0, device=2)
    assert scoreboard.model.digits.tolist() == [[1, 2, 3, 4], [5, 99, 7, 8]]

    # With no hold time, DIN moves on at the very instant of each rising clock.
    word = Waveform().set("load", 0).set("din", 0).wait(US)
    for bit in f"{0x03A5_015A:032b}"[1:] + "0":
        word.set("clk", 1).set("din", int(bit)).wait(US).set("clk", 0).wait(US)
    await host.play(word.set("load", 1).wait(US))
    assert scoreboard.model.digits.tolist() == [[0x5A, 2, 3, 4], [5, 99, 0xA5, 8]]
    await with_timeout(dut.seg.value_change, 250, "us")  # the wake-up time
    await Timer(1, "us")
    assert dut.seg.value == 0x05_5A


@sim_test(chain_of_two("as1121"))
async def test_a_pulse_train_comes_out_edge_for_edge(dut):
    """Even trains go to a clock in C++, which must start and stop on time, also when cancelled."""
    bus = led.AS1121Bus.from_entity(dut)
    host, monitor = led.AS1121Host(bus, chain=2), led.BusMonitor(bus, chain=2)
    await Timer(1, "us")
    monitor.take()

    def train(count, high, low):
        return Waveform().set("gsclk", 0).wait(7).pulses("gsclk", count, high, low)

    uneven = train(20, 30, 20).pulses("gsclk", 20, 30, 21)
    for waveform in (train(40, 30, 20), train(41, 1, 2), train(40, 2, 1), uneven):
        start = get_sim_time("ps")
        await host.play(waveform)
        await Timer(1, "ns")
        sent = waveform.edges()["gsclk"].shifted(int(start))
        assert monitor.take().edges["gsclk"].pairs() == sent.pairs()[1:]

    playing = cocotb.start_soon(host.play(train(40, 30, 20)))
    await Timer(7 + 2 * 50 + 40, "ps")
    playing.cancel()
    await Timer(1, "us")
    assert monitor.take().edges["gsclk"].levels.tolist() == [1, 0] * 3


@sim_test(chain_of_two("as1122"), seeded=True)
async def test_frames_come_out_edge_for_edge_and_stop_when_cancelled(dut, rng):
    bus = AS1122Bus.from_entity(dut)
    monitor = led.BusMonitor(bus, chain=2)
    frame = as1122.HostTiming().frame([1, *rng.integers(2, size=40), 0])
    assert (os.environ["LED_PUBLIC_TRIGGERS"] == "1") != private.DIRECT_CALLS
    host = AS1122Host(AS1122Bus.from_entity(dut), chain=2)
    await Timer(1, "us")
    monitor.take()
    start = int(get_sim_time("ps"))
    await host.play(frame)
    seen = monitor.take().edges
    for pin, sent in frame.edges().items():
        assert seen[pin].pairs() == sent.settled(before=0).shifted(start).pairs()

    playing = cocotb.start_soon(host.play(host.timing.frame([0] * 9)))
    await Timer(3 * 200 - 20, "ns")
    playing.cancel()
    await Timer(5, "us")
    assert monitor.take().edges["clki"].levels.tolist() == [1, 0] * 3
