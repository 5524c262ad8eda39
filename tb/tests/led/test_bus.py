"""Finding a chip's pins in a design."""

import pytest
from cocotb.triggers import Timer

from cocotbext.led import AS1122Bus, BusMonitor, Inverted
from harness.sim import Build, sim_test

PINS = Build("loose_pins")


async def seen_levels(bus):
    monitor = BusMonitor(bus)
    await Timer(1, "ns")
    return {pin: int(trace.levels[-1]) for pin, trace in monitor.take().edges.items()}


@sim_test(PINS)
async def test_pins_by_prefix_name_and_handle(dut):
    bus = AS1122Bus.from_prefix(dut, "led")
    assert (bus.clki, bus.sdi, bus.sdo) == (dut.led_clki, dut.LED_SDI, dut.led_sdo)
    assert bus.rst is None
    assert set(bus.capture()) == {"clki", "sdi", "sdo", "clko", "out"}

    bus = AS1122Bus.from_prefix(dut, "led", rst="reset_n", sdo=None)
    assert (bus.clki, bus.rst) == (dut.led_clki, dut.reset_n)
    assert bus.sdo is None

    bus = AS1122Bus(clki=dut.reset_n, sdi=dut.led_sdo)
    assert (bus.clki, bus.sdi) == (dut.reset_n, dut.led_sdo)


@sim_test(PINS)
async def test_a_design_s_own_signals_are_not_taken_for_pins(dut):
    named = {"clki": "led_clki", "sdi": "led_sdi"}
    assert AS1122Bus(dut, **named).rst is None
    bus = AS1122Bus.from_entity(dut, **named)
    assert (bus.rst, bus.irq) == (dut.rst, None)  # IRQ is a parameter
    assert AS1122Bus.from_prefix(dut, "led_").clki == dut.led_clki


@sim_test(PINS)
async def test_bits_inverters_and_constants(dut):
    bus = AS1122Bus(
        dut, clki="gpio[4]", sdi=dut.gpio[7], rst="~gpio[5]", clko=Inverted(dut.reset_n),
        sdo="rising[1]", irq=1,
    )  # fmt: skip
    dut.gpio.value, dut.reset_n.value, dut.rising.value = 0b0001, 1, 0b0100
    assert await seen_levels(bus) == {"clki": 1, "sdi": 0, "rst": 1, "clko": 0, "sdo": 1, "irq": 1}
    dut.gpio.value, dut.reset_n.value, dut.rising.value = 0b1110, 0, 0b1011
    assert await seen_levels(bus) == {"clki": 0, "sdi": 1, "rst": 0, "clko": 1, "sdo": 0, "irq": 1}


@sim_test(PINS)
async def test_wiring_mistakes_name_the_fix(dut):
    with pytest.raises(ValueError, match=r"needs pin clki.*'spi_clki'.*prefix.*are: led_clki, "):
        AS1122Bus.from_prefix(dut, "spi")
    with pytest.raises(ValueError, match="needs pin sdi"):
        AS1122Bus(clki=dut.led_clki)
    with pytest.raises(ValueError, match=r"no signal 'reset'.*are: reset_n"):
        AS1122Bus.from_prefix(dut, "led", rst="reset")
    with pytest.raises(ValueError, match=r"no signal 'gpio\[9\]'"):
        AS1122Bus.from_prefix(dut, "led", rst="gpio[9]")
    with pytest.raises(ValueError, match=r"no pin 'mosi'. Its pins are: clki, sdi"):
        AS1122Bus.from_prefix(dut, "led", mosi="reset_n")
    with pytest.raises(ValueError, match=r'rst is one bit, but .*gpio has 4.*rst="gpio\[4\]"'):
        AS1122Bus.from_prefix(dut, "led", rst=dut.gpio)
    with pytest.raises(TypeError, match="rst cannot be connected to 2"):
        AS1122Bus.from_prefix(dut, "led", rst=2)
    with pytest.raises(ValueError, match="out has 24 bits, which do not fit chain=1"):
        BusMonitor(AS1122Bus.from_prefix(dut, "led"))
