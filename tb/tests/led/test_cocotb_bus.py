"""Hosts and frame monitors in a bench that is built on cocotb-bus."""

import pytest
from cocotb.triggers import Event, with_timeout
from cocotb_bus.drivers import Driver

from cocotbext.led import BusFrame, FrameMonitor
from cocotbext.led.simulator.time import sleep
from harness.failing import fails_with
from harness.sim import sim_test
from ledmodels import CHIPS, NS, US, Waveform, X, as1105, as1121, as1122
from tests.led.wiring import PINS, each_chip, loose_bus, part

FAMILY_FRAMES = {
    "as1122": [
        BusFrame("greyscale", as1122.pack_greyscale([range(12)])),
        BusFrame("command", as1122.pack_command([1])),
    ],
    "as1121": [
        BusFrame("dot-correction", as1121.pack_dot_correction([range(16)])),
        BusFrame("greyscale", as1121.pack_greyscale([range(16)])),
    ],
    "as1105": [BusFrame("write", as1105.pack_writes([(n, 5)])) for n in (1, 2)],
}


async def start(dut, chip):
    bus = loose_bus(dut, chip)
    host, monitor = part(chip, "Host")(bus), FrameMonitor(bus)
    await sleep(US)
    return host, monitor, list(FAMILY_FRAMES[CHIPS[chip].family])


def users_scoreboard(dut, monitor, expected):
    from cocotb_bus.scoreboard import Scoreboard  # late, as it takes a while to import scapy

    scoreboard = Scoreboard(dut)
    scoreboard.add_interface(monitor, expected)
    return scoreboard


@sim_test(*each_chip())
async def test_queued_frames_reach_the_monitor_in_order(dut, build):
    host, monitor, frames = await start(dut, build.about)
    assert isinstance(host, Driver)
    sent, done = [], Event()
    host.append(frames[0], sent.append)
    host.append(frames[1], callback=sent.append, event=done)
    assert await with_timeout(monitor.wait_for_recv(), 1, "ms") == frames[0]
    await host.send(frames[0])  # it waits its turn
    await with_timeout(done.wait(), 1, "ms")
    await sleep(10 * US)
    assert sent == frames
    assert list(monitor) in ([*frames, frames[0]], [frames[0], *frames])
    assert await monitor.wait_for_recv(timeout=1000) is None
    assert not dut.from_chip.value.is_resolvable or dut.from_chip.value == 0, "it drives no pin"


@sim_test(PINS)
async def test_a_user_s_scoreboard_checks_bits_and_waveforms(dut):
    host, monitor, expected = await start(dut, "as1121")
    dot_correction, greyscale = expected
    scoreboard = users_scoreboard(dut, monitor, expected)
    await host.send(dot_correction.data, mode=1)
    with pytest.raises(AssertionError, match="Not all expected output was received"):
        scoreboard.result  # noqa: B018
    await host.send(host.timing.frame(greyscale.data))
    assert (expected, scoreboard.errors) == ([], 0)


@fails_with("Received transaction differed from expected transaction")
@sim_test(PINS)
async def test_a_user_s_scoreboard_fails_on_the_right_bits_in_the_wrong_mode(dut):
    host, monitor, expected = await start(dut, "as1121")
    users_scoreboard(dut, monitor, expected)
    await host.send(expected[0], mode=0)
    await sleep(US)


@fails_with("unknown-level")
@sim_test(PINS, needs_xz=True)
async def test_an_unknown_bit_is_not_passed_off_as_a_frame(dut):
    host, _, _ = await start(dut, "as1105")
    await host.send(Waveform().set("din", X).wait(US).pulses("clk", 16, US, US))


@sim_test(*each_chip())
async def test_a_host_that_is_killed_in_mid_frame_stops_and_can_go_on(dut, build):
    host, monitor, (first, second) = await start(dut, build.about)
    for go_on in (host.send, queued(host)):
        host.append(first)
        host.append(first)
        await sleep(US + 60 * NS)
        host.kill()
        await sleep(NS)
        pins = str(dut.to_chip.value)
        for _ in range(50):
            await sleep(210 * NS)
            assert str(dut.to_chip.value) == pins
        await with_timeout(go_on(second), 1, "ms")
        await sleep(10 * US)
        assert monitor[-1].data.endswith(second.data)
    assert first not in list(monitor)


def queued(host):
    async def append_and_wait(frame):
        host.append(frame, event=(done := Event()))
        await done.wait()

    return append_and_wait


@sim_test(PINS)
async def test_a_killed_monitor_says_so(dut):
    host, monitor, frames = await start(dut, "as1105")
    monitor.kill()
    await host.send(frames[0])
    with pytest.raises(RuntimeError, match=r"seen nothing since 1 us, when kill\(\) was called"):
        len(monitor)
