"""Stand-ins in fixtures of cocotb's pytest plugin, which test_lifetime.py runs."""

from pathlib import Path

import pytest
from cocotb.triggers import Timer

from cocotbext.led import AS1121Bus, AS1121Device, AS1121Host, FrameMonitor

PINS = {"clk": "led_clki", "sdi": "LED_SDI", "ld": "rst", "oen": "reset_n", "gsclk": "gsclk"}


async def write(host, bits):
    await host.write_bits([1] * bits)
    await Timer(2, "us")  # by when the frame has been judged


@pytest.mark.cocotb_runner
def test_runner(hdl):
    hdl.toplevel = "loose_pins"
    hdl.sources = [Path(__file__).parents[1] / "hdl" / "loose_pins.v"]
    hdl.build()
    hdl.test()


@pytest.fixture(scope="module")
async def host(dut):
    host = AS1121Host(AS1121Bus(dut, mode=0, sdo="led_sdo", **PINS))
    await Timer(1, "us")
    return host


@pytest.fixture
async def leds(host):
    leds = AS1121Device(host.bus)
    await Timer(1, "us")
    await host.run_cycle(clocks=40)
    yield leds


async def test_good_traffic(dut, host, leds):
    await host.write_greyscale(7)
    assert (leds.gs == 7).all()
    assert len(await host.read_status()) == 1


async def test_a_fault(dut, host, leds):
    await write(host, 100)
    raise RuntimeError("not reached")


@pytest.fixture
async def returned(host):
    return AS1121Device(host.bus)


async def test_a_fixture_that_returns(dut, host, returned):
    await write(host, 100)


@pytest.fixture
async def booted(host):
    leds = AS1121Device(host.bus)
    await host.write_greyscale(0)
    assert not leds.gs.any()


async def test_a_fixture_with_a_stand_in_of_its_own(dut, booted):
    await Timer(1, "us")


@pytest.fixture
async def spoiled(host):
    leds = AS1121Device(host.bus)
    await Timer(1, "us")
    await write(host, 100)
    yield leds


async def test_a_fault_ahead_of_yield(dut, spoiled):
    await Timer(1, "us")


@pytest.fixture
async def expecting(host):
    yield AS1121Device(host.bus, expect="frame-short")


async def test_the_last_check(dut, expecting):
    await Timer(1, "us")


@pytest.fixture
async def monitor(host):
    yield FrameMonitor(host.bus, callback=lambda frame: pytest.fail("from a callback"))


async def test_a_callback(dut, host, monitor):
    await host.write_greyscale(0)
    await Timer(1, "us")


@pytest.fixture(scope="module")
async def shared(host):
    yield AS1121Device(host.bus)


@pytest.mark.parametrize("bits", [192, 100, 101, 192], ids="abcd")
async def test_one_for_all(dut, host, shared, bits):
    await Timer(1, "us")
    await write(host, bits)
