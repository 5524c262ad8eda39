"""A stand-in's light. test_device_verdict.py has its verdict on a dark board."""

import numpy as np
import pytest

from cocotbext.led.simulator.time import now, sleep
from harness.sim import sim_test
from ledmodels import US
from tests.led.wiring import PINS, attach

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
