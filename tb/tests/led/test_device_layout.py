"""A stand-in with a layout gives the light as an image."""

import cocotb
import numpy as np
import pytest

from cocotbext.led.simulator.time import now, sleep
from ledmodels import MS, US
from tests.led.wiring import PINS, attach


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def an_rgb_panel(dut):
    dut.to_chip.value = 0
    host, leds = attach(dut, "as1122", chain=2, layout="grb:4x2:serpentine")
    await sleep(US)
    await host.write_dot_correction([[63] * 12, [21] * 12])
    await host.write_greyscale([[2048] + [0] * 11, [0, 4095] + [0] * 10])
    await sleep(10 * US)
    start, expected = now(), np.zeros((2, 4, 3))
    expected[0, 0, 1], expected[1, 3, 0] = 1 / 2, 1 / 3
    image = await leds.measure_image(2 * MS)
    assert image == pytest.approx(expected, abs=0.002) and (leds.image(start) == image).all()


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def layouts_that_are_wrong_or_missing(dut):
    with pytest.raises(ValueError, match=r"48 LEDs.* 24 LEDs"):
        attach(dut, "as1122", chain=2, layout="rgb:4x4")
    _, leds = attach(dut, "as1122")
    with pytest.raises(ValueError, match="layout="):
        await leds.measure_image(100 * MS)  # at once, and not after the wait


def test_images(sim_runner, tmp_path):
    sim_runner.run(PINS, "tests.led.test_device_layout", tmp_path / "run", seed=1, timeout_s=300)
