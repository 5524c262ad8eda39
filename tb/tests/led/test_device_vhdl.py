"""Stand-ins on a VHDL design in GHDL, which has 'U', weak levels and femtoseconds."""

import shutil

import cocotb
import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

from cocotbext.led import AS1105Bus
from cocotbext.led.simulator.time import now, sleep
from harness.sim import ROOT
from ledmodels import NS, US
from tests.led.wiring import attach, loose_bus, part

MODULE = "tests.led.test_device_vhdl"


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def as1122_reads_back_after_undefined_pins(dut):
    bus = loose_bus(dut, "as1122", rst="weak_low", sdo="serial_in", irq="from_chip[1]")
    leds = part("as1122", "Device")(bus, chain=2)
    await sleep(US)
    host = part("as1122", "Host")(bus, chain=2)
    await sleep(US)
    leds.set_led(1, 4, "open")
    assert [status.led_open for status in await host.read_status(open_test=True)] == [0, 1 << 4]
    assert str(dut.received.value)[:3] == "00U"  # CLKO, IRQ, and a bit that nothing drives
    assert not leds.findings


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def as1121_shows_light(dut):
    host, leds = attach(dut, "as1121", pins={"gsclk": dut.gsclk})
    await sleep(US)
    await host.write_greyscale(range(16))
    start = now()
    await host.run_cycle(clocks=20)
    lit = leds.brightness(start) * (now() - start)
    assert lit.round().tolist() == [[200 * NS * gs for gs in range(16)]]
    assert (await host.read_status())[0].dc == (63,) * 16


@pytest.mark.skipif(not shutil.which("ghdl"), reason="GHDL is not installed")
def test_on_ghdl(tmp_path):
    runner = get_runner("ghdl")
    source = ROOT / "tb/tests/hdl/vhdl_pins.vhd"
    runner.build(sources=[source], hdl_toplevel="vhdl_pins", build_dir=tmp_path)
    assert get_results(runner.test(MODULE, "vhdl_pins", test_filter=r"\.as11")) == (2, 0)


@cocotb.test()
async def a_record_is_named_as_the_cause(dut):
    for make_bus in (
        lambda: AS1105Bus.from_prefix(dut, "led"),
        lambda: AS1105Bus.from_entity(dut),
        lambda: AS1105Bus(dut, clk="led.clk", din="led.din", load="led.load"),
    ):
        with pytest.raises(ValueError, match="GHDL does not show records") as raised:
            make_bus()
        assert "prefix" not in str(raised.value)
    with pytest.raises(ValueError, match=r"are: spi_clk\.$"):
        AS1105Bus.from_prefix(dut, "spi")


@pytest.mark.skipif(not shutil.which("ghdl"), reason="GHDL is not installed")
def test_a_record_port_on_ghdl(tmp_path):
    runner = get_runner("ghdl")
    source = ROOT / "tb/tests/hdl/vhdl_record.vhd"
    runner.build(sources=[source], hdl_toplevel="vhdl_record", build_dir=tmp_path)
    assert get_results(runner.test(MODULE, "vhdl_record", test_filter="a_record_is")) == (1, 0)
