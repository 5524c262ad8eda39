"""A stand-in fails with the cause of a usual mistake, and not with its first symptom."""

import re
from xml.etree import ElementTree

import cocotb
import numpy as np
import pytest

from cocotbext.led.simulator.time import now, sleep
from harness import spi_host
from harness.builder.simulators import SimulationError
from harness.spi_host import MISTAKES, SpiHost
from ledmodels import MS, NS
from tests.led.wiring import PINS, attach

CASES, OUTCOMES = {}, {}


def case(name, mistake, chip, failure, then=None, **options):
    CASES[name] = (mistake, chip, then, options)
    OUTCOMES[f"send_with_a_mistake/named={name}"] = failure


def _pins(sender):
    return {pin.name for pin in sender.model.inputs}


async def no_frame_gets_through(leds):
    await leds.wait_for_frame()
    raise RuntimeError("not reached")


def one_byte(host):
    host.send([1] * 8)


def fast_neighbour(host):
    host.chip_select, legal = True, host.half
    for frame in host.program():
        host.half = 10 * NS
        host.set(host.latch_pin, 1).wait(2 * MS).shift([0, 1] * 12).wait(2 * MS)
        host.half = legal
        host.send(*frame)


async def fails_within_a_millisecond(leds):
    await sleep(MS + MS // 5)
    raise RuntimeError(f"nothing by {now()}")


for mistake, (words, chips) in MISTAKES.items():
    for chip in (chips[0], chips[-1]):
        case(f"{mistake.__name__}_{chip}", mistake, chip, f"error .*{words}")

case("held", spi_host.early_latch, "as1105", "too early", no_frame_gets_through)
case("held_for_bytes", spi_host.latch_after_each_byte, "as1121", "each byte", no_frame_gets_through)
case("no_cause_comes", one_byte, "as1105", "frame-short .*has 8 bits", fails_within_a_millisecond)
case("shares_the_bus", fast_neighbour, "max7219", None, waive="empty-latch")
case("expects_the_symptom", spi_host.early_latch, "as1105", None, expect="frame-short")
case("expects_a_warning", spi_host.wide_words, "as1121", None, expect="frame-long")
case("expects_the_ending", spi_host.spi_mode_1, "as1105", None, expect="left-dark")
case("waives_another_rule", spi_host.spi_mode_1, "as1105", "spi-mode", waive="left-in-test")
case("warnings_are_fatal", spi_host.lsb_first, "as1105", "error  bit-order", fail_on="warning")


@cocotb.test(timeout_time=100, timeout_unit="ms")
@cocotb.parametrize(named=[cocotb.Param(setup, name) for name, setup in CASES.items()])
async def send_with_a_mistake(dut, named):
    mistake, chip, then, options = named
    sender = SpiHost(chip, 2, np.random.default_rng(3))
    mistake(sender)
    dut.to_chip.value = 0
    unused = {pin: None for pin in ("oen", "blank", "gsclk") if pin in _pins(sender)}
    host, leds = attach(dut, chip, chain=sender.chain, pins=unused, **options)
    sending = cocotb.start_soon(host.play(sender.waveform()))
    await (then(leds) if then else sending)


def test_outcomes(sim_runner, tmp_path):
    with pytest.raises(SimulationError):
        sim_runner.run(PINS, __name__, tmp_path / "run", seed=1, timeout_s=300)
    cases = ElementTree.parse(tmp_path / "run" / "results.xml").iter("testcase")
    results = {case.get("name"): case for case in cases}
    assert results.keys() == OUTCOMES.keys()
    for name, failure in OUTCOMES.items():
        found = [o.text for o in results[name] if o.tag in ("failure", "error")]
        if failure is None:
            assert not found, f"{name}: {found[0]}"
        else:
            assert found and re.search(f"^AssertionError: .*{failure}", found[0], re.M), (
                name,
                found,
            )
