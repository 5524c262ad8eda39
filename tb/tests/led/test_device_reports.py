"""A stand-in's page says how its test ended. The cocotb tests here run in one simulation."""

import re

import cocotb
import pytest

from cocotbext import led
from cocotbext.led.simulator.time import sleep
from harness.builder.simulators import SimulationError
from harness.sim import Build
from ledmodels import US


async def light_up(dut, name, pictures=None, **options):
    bus = led.AS1122Bus.from_entity(dut, sdo=None, clko=None, irq=None)
    host = led.AS1122Host(bus)
    leds = led.AS1122Device(bus, report=f"reports/{name}", **options)
    if pictures:
        leds.expect_pictures(pictures)
    await sleep(US)
    await host.write_dot_correction(63)
    await host.write_greyscale(4095)
    await sleep(10 * US)


@cocotb.test()
async def passes(dut):
    await light_up(dut, "passes")


@cocotb.test()
async def is_skipped(dut):
    await light_up(dut, "skipped")
    pytest.skip("no more")


@cocotb.test()
async def fails_an_assertion(dut):
    await light_up(dut, "assertion")
    raise AssertionError("<b>mine</b>")


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def runs_out_of_time(dut):
    await light_up(dut, "timeout")
    await sleep(2000 * US)


@cocotb.test()
async def misses_an_expected_rule(dut):
    await light_up(dut, "expected", expect="clock-gap")


@cocotb.test()
async def shows_a_wrong_picture(dut):
    await light_up(dut, "picture", pictures=[[7] * 12])


@pytest.mark.needs_xz
def test_the_page_says_that_the_test_failed_and_why(sim_runner, tmp_path):
    with pytest.raises(SimulationError):
        bench = Build("as1122_sim"), __name__, tmp_path / "run"
        sim_runner.run(*bench, seed=1, timeout_s=300)
    reasons = {
        "passes": None,
        "skipped": None,
        "assertion": "AssertionError: &lt;b&gt;mine",
        "timeout": "ran out of time|as by a timeout",
        "expected": "Expected a finding of clock-gap",
        "picture": "is 4095, and not 7",
    }
    for name, reason in reasons.items():
        page = (tmp_path / f"run/reports/{name}.html").read_text()
        header = page[page.index("<header>") : page.index("</header>")]
        assert f"<title>{'FAIL' if reason else 'PASS'}:" in page, name
        assert ("the test failed" in header) == bool(reason), name
        assert re.search(reason or "0 errors", header), name
        assert ('<section id="mismatch">' in page) == (name == "picture")
