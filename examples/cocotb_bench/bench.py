"""Checks a bar graph controller against three AS1122 stand-ins."""

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles

from cocotbext.led import AS1122Bus, AS1122Device
from ledmodels import US


async def start(dut):
    """Reset the controller, and power up the chips on its pins."""
    Clock(dut.clk, 20, "ns", impl="gpi").start(start_high=False)
    dut.reset.value = 1
    dut.length.value = 0
    await ClockCycles(dut.clk, 2)
    leds = AS1122Device(AS1122Bus.from_prefix(dut, "led"), chain=3)
    dut.reset.value = 0
    return leds


@cocotb.test()
async def a_full_bar_reaches_the_last_led(dut):
    leds = await start(dut)
    dut.length.value = 36
    await leds.wait_for_frame("greyscale")
    assert leds.gs[2, 11] == 4095
    assert (leds.dc == 63).all()


@cocotb.test()
async def the_light_follows_the_length(dut):
    leds = await start(dut)
    for length in (17, 5):
        dut.length.value = length
        await leds.wait_for_frame("greyscale")
        brightness = await leds.measure_brightness(100 * US)
        assert (brightness > 0.9).ravel().tolist() == [led < length for led in range(36)]
