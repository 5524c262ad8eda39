"""What a stand-in offers a test: registers, frames, light, faults and read-back."""

import gc
import tracemalloc

import cocotb
import numpy as np
import pytest
from cocotb.clock import Clock
from cocotb.triggers import ReadOnly, SimTimeoutError, Timer

from cocotbext import led
from cocotbext.led.simulator.time import now, sleep
from harness.sim import sim_test
from harness.waveforms import AMS_GSCLK_CHIPS
from ledmodels import MS, NS, US, Waveform, as1121
from ledmodels.as1105 import Register
from tests.led.wiring import COARSE, FINE, PINS, attach, each_chip, loose_bus

AS1122_CYCLE = 4096 * 100 * NS


@sim_test(PINS, COARSE, FINE)
async def test_as1122_at_any_precision(dut, rng):
    host, leds = attach(dut, "as1122", chain=3)
    gs = rng.integers(4096, size=(3, 12))
    await sleep(US)
    await host.write_dot_correction(40)
    cocotb.start_soon(host.write_greyscale(gs))
    frame = await leds.wait_for_frame()
    dut.reset_n.value = 1  # so this is not the read-only phase
    assert (frame.kind, frame.bits) == ("greyscale", 8 + 3 * 144)
    assert (leds.gs == gs).all()
    assert (leds.dc == 40).all()
    assert (await leds.measure_brightness(AS1122_CYCLE) == gs / 4096).all()

    leds.set_led(2, 11, "open")
    leds.set_temperature(0, 130)
    await sleep(10 * NS)
    assert leds.bus.irq.value == 0
    status = await host.read_status(open_test=True)
    assert [(s.led_open, s.temp_warn, s.temp_error) for s in status] == [
        (0, True, False),
        (0, False, False),
        (1 << 11, False, False),
    ]
    leds.set_led(2, 11, "good")
    leds.set_temperature(0, 25)
    await host.write_command([8, 8, 9])
    assert leds.bus.irq.value == 1
    assert leds.command.tolist() == [8, 8, 9]
    assert [f.kind for f in leds.frames][:4] == ["dot-correction", "greyscale", "command", "status"]
    assert not leds.findings


@sim_test(PINS)
async def test_a_frame_is_returned_once_the_slowest_and_farthest_device_has_it(dut):
    host, leds = attach(
        dut, "as1122", chain=3, corner=("min", "max", "max"), pins={"outputs": False}
    )
    await sleep(US)

    async def write():
        await host.write_dot_correction(1)
        await host.write_greyscale(7)

    cocotb.start_soon(write())
    first, second = (cocotb.start_soon(leds.wait_for_frame(k)) for k in (None, "greyscale"))
    assert (await first).kind == "dot-correction"
    assert (leds.dc == 1).all()
    assert (await second).kind == "greyscale"
    assert (leds.gs == 7).all()


@sim_test(*each_chip(AMS_GSCLK_CHIPS))
async def test_as1121_and_as1112(dut, build, rng):
    host, leds = attach(dut, build.about, chain=2)
    gs, dc = rng.integers(6, 40, (2, 16)), rng.integers(1, 64, (2, 16))
    await sleep(US)
    await host.write_dot_correction(dc)
    await host.write_greyscale(gs)
    assert (leds.gs == gs).all()
    assert (leds.dc == dc).all()

    leds.set_led(1, 3, "open")
    leds.set_led(0, 15, "shorted")
    start = now()
    cycle = cocotb.start_soon(host.run_cycle(clocks=50))
    await sleep(US)
    assert leds.bus.xerr.value == 1
    await sleep(200 * NS)  # OUT3 has now been on for 1 us
    assert leds.bus.xerr.value == 0
    await cycle
    assert np.allclose(leds.brightness(start) * (now() - start), gs * 200 * NS, rtol=1e-12)
    near, far = await host.read_status()
    assert (near.led_open, far.led_open) == (0, 1 << 3)
    assert near.led_short == (1 << 15 if build.about == "as1112" else 0)
    assert not leds.findings


@sim_test(PINS)
async def test_as1105(dut):
    host, leds = attach(dut, "as1105", chain=2, digit_rate_hz=6400)
    await sleep(US)
    await host.write_digits([[4, 3, 0x82, 1], [0xE, 0xD, 0xB, 0xC]])
    assert leds.text() == " " * 8
    for register, value in (
        ("DECODE_MODE", 0xFF),
        ("SCAN_LIMIT", 3),
        ("INTENSITY", 7),
        ("SHUTDOWN", 1),
    ):
        await host.write(Register[register], value)
    assert (leds.text(), leds.text(digit_0_left=True)) == ("HELP12.34", "432.1PLEH")
    assert leds.digits[0].tolist() == [4, 3, 0x82, 1]
    assert leds.segments[0, 3] == 0b0011_0000
    await sleep(250 * US)
    light = await leds.measure_brightness(625 * US)
    assert light[0, 3] == pytest.approx([0, 0, 0, 0, 15 / 128, 15 / 128, 0, 0], abs=1e-6)


@sim_test(PINS)
async def test_inverted_tied_and_absent_pins(dut):
    pins = {"clk": "gpio[4]", "sdi": "~gpio[5]", "ld": "~reset_n", "xerr": "~led_sdo"}
    bus = led.AS1121Bus(dut, mode=1, gsclk=None, **pins)
    host, leds = led.AS1121Host(bus), led.AS1121Device(bus)
    await sleep(US)
    await host.write_dot_correction(range(1, 17))
    assert leds.dc.tolist() == [list(range(1, 17))]
    assert (dut.reset_n.value, dut.led_sdo.value) == (1, 0)
    assert bus.describe_wiring().replace("loose_pins.", "") == (
        "CLK = gpio[4], SDI = ~gpio[5], MODE = 1, LD = ~reset_n, XERR = ~led_sdo; "
        "absent: OEN, GSCLK, PD, SDO"
    )
    await ReadOnly()
    leds.set_temperature(0, 151)
    await Timer(1, "ns")
    assert dut.led_sdo.value == 1


@sim_test(PINS, needs_xz=True)
async def test_a_timeout_says_what_the_pins_did(dut):
    leds = led.AS1122Device(loose_bus(dut, "as1122", rst=0))
    with pytest.raises(
        SimTimeoutError, match=r"within 1 ms. CLKI never rose.* CLKI=Z, SDI=Z, RST=0"
    ):
        await leds.wait_for_frame(timeout=MS)
    host = led.AS1122Host(leds.bus)
    await sleep(US)
    cocotb.start_soon(host.write_command(0))
    with pytest.raises(SimTimeoutError, match=r"No greyscale frame.*last rose at.*: command 0x00"):
        await leds.wait_for_frame("greyscale", timeout=MS)


@sim_test(PINS)
async def test_mistakes_name_the_fix(dut):
    await sleep(US)
    bus = loose_bus(dut, "as1122")
    for options, message in (
        ({"chain": 0}, "chain is 0"),
        ({"variant": "C"}, "no variant 'C'"),
        ({"corner": "fast"}, "corner is 'fast'"),
        ({"waive": "clock-gpa"}, "did you mean 'clock-gap'"),
        ({"expect": "scan-limit"}, "AS1122 has no rule 'scan-limit'"),
        ({"fail_on": "errors"}, "Choose from 'error', 'warning', 'never'"),
    ):
        with pytest.raises(ValueError, match=message):
            led.AS1122Device(bus, **options)
    with pytest.raises(TypeError, match="AS1121Device takes an AS1121Bus, not AS1122Bus"):
        led.AS1121Device(bus)
    with pytest.raises(ValueError, match="sdi and sdo are the same signal"):
        led.AS1122Device(led.AS1122Bus.from_prefix(dut, "led", sdi="led_sdo"))

    leds = led.AS1122Device(bus, expect="unknown-level")  # nothing drives its pins
    await sleep(11 * MS)
    for call, message in (
        (lambda: leds.set_led(1, 0, "open"), "no device 1"),
        (lambda: leds.set_led(0, 12, "open"), "channel is 12. Give 0 to 11"),
        (lambda: leds.set_led(0, 0, "broken"), "Choose from 'open', 'shorted', 'good'"),
        (lambda: leds.set_temperature(0, float("nan")), "not a number"),
        (lambda: leds.brightness(0), "began at 1 us"),
        (lambda: leds.brightness(US), "no longer kept. Pass history=True"),
        (lambda: leds.brightness(2 * MS, 12 * MS), "Use measure_brightness"),
    ):
        with pytest.raises(ValueError, match=message):
            call()
    for wait, message in (
        (leds.wait_for_frame("grayscale"), "Choose from 'greyscale'"),
        (leds.wait_for_frame(timeout=5), "timeout is 5. Give picoseconds"),
        (leds.measure_brightness(1e-3), "duration is 0.001. Give picoseconds"),
    ):
        with pytest.raises(ValueError, match=message):
            await wait


@sim_test(PINS, timeout_ms=1000)
async def test_light_can_be_measured_over_any_window(dut):
    host, leds = attach(dut, "as1122", pins={"outputs": False})
    keeping = led.AS1122Device(leds.bus, history=True)
    await sleep(US)
    await host.write_dot_correction(63)
    await host.write_greyscale(1024)
    start = now()
    measuring = cocotb.start_soon(leds.measure_brightness(100 * AS1122_CYCLE))
    await sleep(50 * AS1122_CYCLE)
    await host.write_greyscale(3072)
    assert await measuring == pytest.approx(np.full((1, 12), 0.5), abs=1e-3)
    assert (keeping.brightness(start, start + AS1122_CYCLE) == 0.25).all()


@sim_test(PINS, timeout_ms=2000)
async def test_memory_stays_flat(dut):
    """With a frame, a PWM cycle and a warning every 2 ms."""
    host, leds = attach(dut, "as1121", fail_on="never", pins={"outputs": False})
    leds.set_led(0, 0, "open")
    frame = as1121.HostTiming().frame([1])
    cycle = Waveform().set("oen", 0).wait(US).pulses("gsclk", 1, US, US).set("oen", 1).wait(2 * MS)

    async def run(rounds):
        for _ in range(rounds):
            await host.play(frame)
            await host.play(cycle)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    await sleep(US)
    await run(110)
    tracemalloc.start()
    before = await run(100)  # by now, everything that is kept has been replaced under tracing
    assert await run(100) - before < 5000
    assert len(leds.frames) == sum(f.rule == "frame-short" for f in leds.findings) == 100


@sim_test(PINS)
async def test_a_clock_that_never_stops_fills_no_buffer(dut):
    _, leds = attach(dut, "as1121", pins={"gsclk": dut.gsclk})
    await sleep(US)
    Clock(dut.gsclk, 200, "ns", impl="gpi").start()
    await sleep(3 * MS)
    assert len(leds._live.inputs["gsclk"]._times) <= 2 * 4096
