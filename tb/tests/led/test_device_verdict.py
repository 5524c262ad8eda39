"""When a stand-in fails a test, and the arguments that change that.

These are plain cocotb tests that share one simulation, as a user's do.
"""

import logging
import re
from xml.etree import ElementTree

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb.handle import Immediate
from cocotb.triggers import ReadWrite

from cocotbext import led
from cocotbext.led.simulator import private
from cocotbext.led.simulator.time import now, sleep
from harness.builder.simulators import SimulationError
from ledmodels import MS, NS, US, Waveform, as1105, as1122
from tests.led.wiring import PINS, attach, loose_bus

PAUSED = as1122.HostTiming(low=1200 * NS).frame([1, 1])
OUTCOMES = {}


def case(failure=None, after_ns=None):
    """A cocotb test that passes, or fails with a message, that long after it began."""

    def decorate(body):
        OUTCOMES[body.__name__] = failure, after_ns
        return cocotb.test(timeout_time=30, timeout_unit="ms")(body)

    return decorate


async def start(dut, chip, **options):
    dut.to_chip.value = 0
    host, leds = attach(dut, chip, **options)
    await sleep(US)
    return host, leds


@case(r"error  clock-gap  at .*: CLKI was low for 1.2 us after bit 1", after_ns=1000 + 50 + 1300)
async def an_error_fails_at_once(dut):
    host, _ = await start(dut, "as1122")
    await host.play(PAUSED)


@case(r"error  frame-short")
async def a_bad_frame_fails_before_it_is_returned(dut):
    host, leds = await start(dut, "as1122", chain=2)
    cocotb.start_soon(host.write_bits(as1122.pack_command([0])))
    await leds.wait_for_frame()
    raise RuntimeError("not reached")


@case(r"error  pulse-width .* LOAD high lasted 49 ns")
async def the_latch_pulse_is_part_of_the_frame(dut):
    host, leds = await start(dut, "as1105")
    host.timing = as1105.HostTiming(latch_high=49 * NS)
    cocotb.start_soon(host.write(0, 0))
    await leds.wait_for_frame()


@case()
async def a_waived_rule_is_ignored(dut):
    host, leds = await start(dut, "as1122", waive="clock-gap")
    await host.play(PAUSED)
    assert not leds.findings


@case()
async def an_expected_rule_fires(dut):
    host, _ = await start(dut, "as1122", expect="clock-gap")
    await host.play(PAUSED)


@case("Expected a finding of clock-gap, but the checker reported no-traffic")
async def an_expected_rule_does_not_fire(dut):
    attach(dut, "as1122", expect="clock-gap")


@case()
async def findings_are_collected_and_the_first_few_logged(dut):
    host, leds = await start(dut, "as1122", fail_on="never")
    logged = []
    logging.getLogger("cocotb.as1122").addFilter(lambda record: logged.append(record) or True)
    for _ in range(5):
        await host.play(PAUSED)
    assert [(f.rule, f.measured) for f in leds.findings] == [("clock-gap", 1200 * NS)] * 5
    assert [record.getMessage() for record in logged] == list(map(str, leds.findings[:3]))


async def run_gsclk_with_no_restart(dut, **options):
    dut.gsclk.value = 0
    host, leds = await start(dut, "as1121", pins={"gsclk": dut.gsclk}, **options)
    await host.play(Waveform().set("oen", 0).wait(US))
    Clock(dut.gsclk, 200, "ns", impl="gpi").start()
    await sleep(2 * MS)
    return leds


@case()
async def a_warning_passes(dut):
    leds = await run_gsclk_with_no_restart(dut)
    assert [f.rule for f in leds.findings] == ["lit-before-data", "cycle-not-restarted"]


@case("warning  cycle-not-restarted", after_ns=2000 + 8191 * 200)
async def a_fatal_warning_fails_on_its_very_clock(dut):
    await run_gsclk_with_no_restart(dut, fail_on="warning", waive="lit-before-data")


@case(r"error  never-latched .* CLKI rested high after 16 bits")
async def the_end_of_run_rules_need_no_call(dut):
    host, _ = await start(dut, "as1122")
    for bit in as1122.pack_command([0]).tolist():
        await host.play(Waveform().set("clki", 0).set("sdi", bit).wait(100 * NS))
        await host.play(Waveform().set("clki", 1).wait(100 * NS))
    await sleep(10 * US)


@case("error  frame-short")
async def the_last_instant_counts(dut):
    host, leds = await start(dut, "as1105")
    await host.write_bits([0] * 15, latch=False)
    leds.bus.load.value = 1
    await ReadWrite()
    await ReadWrite()


async def clock_and_data_together(dut, chip, order, **options):
    _, leds = await start(dut, chip, **options)
    for pin in order:
        getattr(leds.bus, pin).value = 1
        await ReadWrite()
        await ReadWrite()
    await sleep(US)
    return leds


@case("error  hold", after_ns=1000)
async def data_just_ahead_of_its_clock_in_one_step(dut):
    await clock_and_data_together(dut, "as1121", ["sdi", "clk"], waive="setup")


@case("error  hold", after_ns=1000)
async def data_just_behind_its_clock_in_one_step(dut):
    await clock_and_data_together(dut, "as1121", ["clk", "sdi"])


@case()
async def the_as1105_takes_the_old_data_in_either_order(dut):
    leds = await clock_and_data_together(
        dut, "as1105", ["din", "load", "clk"], expect="frame-short"
    )
    assert [frame.data for frame in leds.frames] == [b"\0"]


@case()
async def a_glitch_of_no_width_is_no_clock(dut):
    host, leds = await start(dut, "as1105")
    await host.write_bits([0, 1, 0, 0, 1, 0, 1, 0] + [0] * 8)
    for level in (1, 0):
        leds.bus.clk.value = level
        await ReadWrite()
        await ReadWrite()
    await sleep(US)
    assert leds.bus.dout.value == 0
    await host.write(0, 0)
    assert not leds.findings


@case()
async def a_clock_whose_first_pulse_rises_from_x(dut):
    dut.to_chip.value = "X" * 8
    leds = led.AS1105Device(loose_bus(dut, "as1105"))
    bus = leds.bus
    bus.din.value = bus.load.value = 0
    for level in [1, 0] * 16:
        await sleep(US)
        bus.clk.value = level
    await sleep(US)
    bus.load.value = 1
    await sleep(US)
    assert [frame.bits for frame in leds.frames] == [16]
    assert [(f.rule, f.severity) for f in leds.findings] == [("unknown-level", "warning")]


@case("error  unknown-level .* CLKI went to X", after_ns=2000)
async def x_is_fine_until_a_pin_has_been_driven(dut):
    dut.to_chip.value = "X" * 8
    leds = led.AS1122Device(loose_bus(dut, "as1122"))
    await sleep(US)
    dut.to_chip.value = "000000X0"
    await sleep(US)
    leds.bus.clki.value = "X"
    await sleep(US)


@case("error  frame-short", after_ns=1000)
async def an_immediate_write_is_seen(dut):
    _, leds = await start(dut, "as1105")
    # On Icarus, cocotb 2.1 crashes if any task waits for a signal that is written immediately.
    high = Immediate(1) if private.DIRECT_CALLS else 1
    leds.bus.clk.value = leds.bus.load.value = high
    await sleep(US)


@case()
async def each_test_has_fresh_chips(dut):
    host, leds = await start(dut, "as1105")
    began = now()
    await host.write(0x1, 7)
    assert [frame.start > began for frame in leds.frames] == [True]
    assert leds.digits.tolist() == [[7, 0, 0, 0]]


async def dark_board(dut, **options):
    """An AS1122 with a picture and no dot correction."""
    host, leds = await start(dut, "as1122", **options)
    await host.write_greyscale(100)
    await sleep(MS)
    return leds


@case("error  never-lit .* dot correction")
async def a_dark_board_fails(dut):
    leds = await dark_board(dut)
    assert (await leds.measure_brightness(MS)).all()  # which says nothing of the current


@case()
async def a_test_that_found_it_dark_has_judged_it(dut):
    leds = await dark_board(dut)
    assert not (await leds.measure_light(MS)).any()


@case("error  never-lit")
async def darkness_before_the_picture_is_no_excuse(dut):
    host, leds = await start(dut, "as1122")
    assert not (await leds.measure_light(MS)).any()
    await host.write_greyscale(100)
    await sleep(MS)


@case()
async def a_waiver_of_the_older_rule_covers_a_dark_board(dut):
    await dark_board(dut, waive="dark-channel", fail_on="warning")


@case()
async def so_does_expecting_it(dut):
    await dark_board(dut, expect="dark-channel", fail_on="warning")


@case("error  never-lit .* bit 3")
async def but_not_for_another_cause(dut):
    host, _ = await start(dut, "as1122", waive="dark-channel")
    await host.write_bits(as1122.pack_dot_correction([[9] * 12], outputs_on=False))
    await host.write_bits(as1122.pack_greyscale([[9] * 12], outputs_on=False))
    await sleep(MS)


@case("error  stuck-on")
async def a_stuck_led_fails_with_no_further_edge(dut):
    host, _ = await start(dut, "as1121")
    await host.write_greyscale(16)
    await host.play(Waveform().set("oen", 0).wait(US).pulses("gsclk", 5, US, US))
    await sleep(21 * MS)
    raise AssertionError("the stand-in is late")


@case("error  cycle-not-restarted .* OEN never pulses")
async def a_warning_becomes_an_error_at_the_end(dut):
    host, leds = await start(dut, "as1121")
    await host.write_greyscale(16)
    await host.play(Waveform().set("oen", 0).wait(US).pulses("gsclk", 8200, 100 * NS, 100 * NS))
    assert [finding.severity for finding in leds.findings] == ["warning"]


async def short_cycles(dut, count, **options):
    host, _ = await start(dut, "as1121", fail_on="warning", **options)
    await host.write_greyscale(600)
    for _ in range(count):
        await host.run_cycle(clocks=300)


@case()
async def a_failure_waits_for_a_waived_rule_that_may_supersede_it(dut):
    await short_cycles(dut, 3, waive="wrong-light")


@case("warning  cycle-cut-short")
async def and_comes_at_the_end_if_none_does(dut):
    await short_cycles(dut, 1, waive="wrong-light")


@case("Expected a finding of frame-long")
async def legal_traffic_meets_no_expectation(dut):
    host, _ = await start(dut, "as1121", expect="frame-long")
    await host.write_greyscale(0)
    await host.write_bits([0], latch=False)  # a spare clock, as the datasheet budgets
    await sleep(10 * US)
    await host.write_greyscale(0)


@case("warning  no-traffic")
async def a_silent_design_gets_a_warning(dut):
    await start(dut, "as1105", fail_on="warning")


@pytest.fixture(scope="module")
def results(sim_runner, tmp_path_factory):
    folder = tmp_path_factory.mktemp("verdicts") / "run"
    with pytest.raises(SimulationError):
        sim_runner.run(PINS, "tests.led.test_device_verdict", folder, seed=1, timeout_s=300)
    return {c.get("name"): c for c in ElementTree.parse(folder / "results.xml").iter("testcase")}


@pytest.mark.needs_xz
def test_outcomes(results):
    assert results.keys() == OUTCOMES.keys()
    for name, (failure, after_ns) in OUTCOMES.items():
        found = [o.text for o in results[name] if o.tag in ("failure", "error")]
        if failure is None:
            assert not found, f"{name}: {found[0]}"
            continue
        assert found, f"{name} passed"
        assert re.search(f"^AssertionError: {failure}", found[0], re.M), f"{name}: {found[0]}"
        if after_ns:
            properties = {p.get("name"): p.get("value") for p in results[name].iter("property")}
            assert float(properties["sim_time_duration"]) == pytest.approx(after_ns, abs=1e-4), name
