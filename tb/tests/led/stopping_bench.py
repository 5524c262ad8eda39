"""Plain cocotb tests in one simulation, for test_lifetime.py. Their names give the outcome."""

import os

import cocotb

cocotb.__version__ = os.environ.get("PRETEND_COCOTB", cocotb.__version__)

import pytest  # noqa: E402

from cocotbext import led  # noqa: E402
from cocotbext.led.simulator.time import now, sleep  # noqa: E402
from ledmodels import NS, US, Waveform, as1122  # noqa: E402

kept = {}
STOPPED = "has seen nothing since .*, when the test or fixture that created it ended"


def listening_bus(dut):
    return led.AS1122Bus.from_entity(dut, sdo=None, clko=None, irq=None)


@cocotb.test()
async def passes_and_keeps_its_parts(dut):
    bus = listening_bus(dut)
    host = led.AS1122Host(bus)
    kept.update(host=host, leds=led.AS1122Device(bus), scoreboard=led.Scoreboard(bus))
    kept.update(pins=led.BusMonitor(bus), frames=led.FrameMonitor(bus))
    await sleep(US)
    await host.write_dot_correction(63)
    host.append(as1122.pack_greyscale([[4095] * 12]))
    await kept["leds"].wait_for_frame("greyscale")
    await sleep(10 * US)
    kept.update(end=now())
    host.append([1, 1])  # which the end of the test drops


@cocotb.test()
async def passes_as_all_that_it_inherits_refuses_to_answer(dut):
    leds, scoreboard, frames = kept["leds"], kept["scoreboard"], kept["frames"]
    for use in (
        *(lambda: leds.findings, lambda: leds.frames, lambda: leds.gs, lambda: leds.model),
        *(lambda: leds.brightness(0), lambda: leds.set_led(0, 0, "open")),
        *(scoreboard.check, scoreboard.finish, kept["pins"].take),
        *(lambda: scoreboard.model, lambda: scoreboard.edges_compared),
        *(lambda: len(frames), lambda: frames[0], lambda: frames.add_callback(print)),
    ):
        with pytest.raises(RuntimeError, match=STOPPED):
            use()
    for wait in (leds.wait_for_frame(), leds.measure_brightness(US), frames.wait_for_recv()):
        with pytest.raises(RuntimeError, match=STOPPED):
            await wait
    assert leds.brightness(kept["end"] - US, kept["end"]).min() == 1, "it did see that"


@cocotb.test()
async def passes_with_an_earlier_test_s_host(dut):
    leds = led.AS1122Device(listening_bus(dut))
    await sleep(10 * US)
    kept["host"].append(as1122.pack_command([1]))
    assert (await leds.wait_for_frame()).kind == "command"


@cocotb.test()
async def passes_as_a_finished_scoreboard_refuses_to_check(dut):
    scoreboard = led.Scoreboard(listening_bus(dut))
    with pytest.raises(AssertionError, match="compared nothing"):
        scoreboard.finish()
    await sleep(US)
    scoreboard.finish()
    with pytest.raises(RuntimeError, match=r"when finish\(\) was called"):
        scoreboard.check()


@cocotb.test()
async def passes_with_an_alarm_still_to_ring(dut):
    led.AS1122Device(listening_bus(dut), fail_on="never")
    await sleep(US)
    await kept["host"].play(Waveform().pulses("clki", 2, 100 * NS, 100 * NS))


@cocotb.test()
async def fails_while_it_runs(dut):
    led.AS1122Device(listening_bus(dut))
    await sleep(US)
    await kept["host"].play(as1122.HostTiming(low=2 * US).frame([1, 1]))


@cocotb.test()
async def fails_in_a_stand_in_s_last_check(dut):
    led.AS1122Device(listening_bus(dut), expect="clock-gap")
    await sleep(US)


@cocotb.test()
async def fails_in_a_scoreboard_s_last_check(dut):
    led.Scoreboard(listening_bus(dut))


@cocotb.test(expect_error=(AssertionError, RuntimeError))
async def passes_as_cocotb_drops_its_failure(dut):
    led.Scoreboard(listening_bus(dut))
