"""Holds the comet against the animation that was meant, and writes the page and the waves."""

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles

from cocotbext.led import AS1122Bus, AS1122Device
from ledmodels import US

PICTURES = 16


def picture(head):
    """Greyscale values, indexed [y, x, colour]. The chain snakes through the rows."""
    pixel = np.arange(16)
    rainbow = np.zeros((16, 3), int)
    rainbow[pixel, pixel // 8] = 15 - 2 * (pixel % 8)
    rainbow[pixel, pixel // 8 + 1] = 2 * (pixel % 8)
    image = (0x111 * rainbow >> (head - pixel)[:, None] % 16 // 4).reshape(4, 4, 3)
    image[1::2] = image[1::2, ::-1]
    return image


@cocotb.test()
async def comet_runs_round_the_panel(dut):
    Clock(dut.clk, 100, "ns", impl="gpi").start()
    dut.reset.value = 1
    await ClockCycles(dut.clk, 2)
    bus = AS1122Bus.from_prefix(dut, "led")
    leds = AS1122Device(bus, chain=4, layout="rgb:4x4:serpentine", report="build/comet")
    leds.expect_pictures([picture(head) for head in range(PICTURES)])
    dut.reset.value = 0

    for _ in range(PICTURES):
        await leds.wait_for_frame("greyscale")
    light = await leds.measure_image(2 * 409.6 * US)  # two PWM cycles
    assert np.allclose(light, picture(PICTURES - 1) / 4096, atol=0.001)
