"""A stand-in's light, expected pictures and reports."""

import cocotb
import numpy as np
import pytest

from cocotbext.led.simulator.time import now, sleep
from harness.builder.simulators import SimulationError
from harness.failing import fails_with
from harness.sim import sim_test
from ledmodels import MS, US
from tests.led.wiring import PINS, attach, each_chip

CYCLE = 409_600_000


@sim_test(PINS)
async def test_light_is_brightness_times_dot_correction(dut):
    host, leds = attach(dut, "as1122")
    await sleep(US)
    await host.write_dot_correction(21)
    await host.write_greyscale(1024)
    await sleep(US)
    assert await leds.measure_brightness(CYCLE) == pytest.approx(np.full((1, 12), 1 / 4))
    assert await leds.measure_light(CYCLE) == pytest.approx(np.full((1, 12), 1 / 12))
    assert leds.light(now() - CYCLE) == pytest.approx(np.full((1, 12), 1 / 12))


@sim_test(PINS)
async def test_light_needs_the_pins_that_make_it(dut):
    _, leds = attach(dut, "as1121", pins={"oen": None, "gsclk": None})
    with pytest.raises(ValueError, match="no OEN or GSCLK"):
        await leds.measure_light(US)


@sim_test(*each_chip(["as1122", "tlc5940", "max7219"]))
async def test_the_expected_pictures_pass_whenever_they_are_given(dut, build):
    host, leds = attach(dut, build.about)
    write = getattr(host, "write_greyscale", None) or host.write_digits
    pictures = np.arange(2 * leds.model.shape[1]).reshape(2, -1) + 20
    await sleep(US)
    await write(pictures[0])
    await sleep(US)
    leds.expect_pictures(pictures)
    await write(pictures[1])
    with pytest.raises(RuntimeError, match="once"):
        leds.expect_pictures(pictures)


@fails_with("wrong-picture .* Picture 2 is not as expected: OUT0 of device 0 is 8, and not 7")
@sim_test(PINS)
async def test_a_wrong_picture_fails_at_once(dut):
    host, leds = attach(dut, "as1122")
    leds.expect_pictures([[6] * 12, [7] * 12])
    await sleep(US)
    for gs in (6, 8, 7):
        await host.write_greyscale(gs)
    raise AssertionError("the stand-in is late")


@fails_with("Picture 1 was followed by a wrong setting: dc of OUT0 of device 0 is 20, and not 21")
@sim_test(PINS)
async def test_a_wrong_setting_fails_at_once(dut):
    host, leds = attach(dut, "as1122")
    leds.expect_pictures([{"dc": 21}, [6] * 12])
    await sleep(US)
    await host.write_dot_correction(21)
    await host.write_greyscale(6)
    await host.write_dot_correction(20)
    await sleep(US)
    raise AssertionError("the stand-in is late")


@sim_test(PINS, timeout_ms=20)
async def test_settings_cannot_be_expected_of_a_forgotten_past(dut):
    host, leds = attach(dut, "as1122")
    await sleep(US)
    await host.write_dot_correction(21)
    await sleep(12 * MS)
    await host.write_greyscale(6)
    with pytest.raises(RuntimeError, match="history=True"):
        leds.expect_pictures([{"dc": 21}, [6] * 12])


async def short_cycles(dut, **options):
    host, leds = attach(dut, "as1121", **options)
    leds.expect_pictures([[600] * 16])
    await sleep(US)
    await host.write_greyscale(600)
    for _ in range(4):
        await host.run_cycle(clocks=700)


@fails_with("wrong-picture .* is not shown.* 700 GSCLK pulses")
@sim_test(PINS)
async def test_wrong_light_fails_once_pictures_are_expected(dut):
    await short_cycles(dut)


@sim_test(PINS)
async def test_a_waiver_of_wrong_light_covers_that(dut):
    await short_cycles(dut, waive="wrong-light")


@fails_with("The run ended before picture 1")
@sim_test(PINS)
async def test_a_picture_that_never_comes_fails_at_the_end(dut):
    attach(dut, "as1122")[1].expect_pictures([[6] * 12])
    await sleep(US)


@cocotb.test()
async def a_warning_and_then_an_assertion(dut):
    host, _ = attach(dut, "as1122", report="reports/mine")
    await sleep(US)
    await host.write_command(0x20)
    await sleep(US)
    raise AssertionError("the user's own")


def test_reports_outlive_a_failed_test(sim_runner, tmp_path):
    with pytest.raises(SimulationError, match="the user's own"):
        sim_runner.run(PINS, __name__, tmp_path / "run", seed=1, timeout_s=300)
    assert "warning  reserved-bits" in (tmp_path / "run/sim.log").read_text()
    for name in ("mine.html", "mine.gtkw", "mine.gtkw.vcd"):
        assert "reserved-bits" in (tmp_path / "run/reports" / name).read_text()
