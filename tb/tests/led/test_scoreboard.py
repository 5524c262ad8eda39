"""The public driver and scoreboard on a bare `as1122_sim`, with no harness."""

import pytest
from cocotb.handle import Force
from cocotb.triggers import Timer

from cocotbext.led import AS1122Bus, AS1122Host, Scoreboard
from harness.failing import fails_with
from harness.sim import Build, four_state, sim_test
from ledmodels import NS

CHIP = Build("as1122_sim")
RAMP = [100 + 300 * channel for channel in range(12)]


def attach(dut, pins=None, **options):
    absent = {} if four_state() else {"irq": None}  # with no Z and no pull-up, it would read 0
    bus = AS1122Bus.from_entity(dut, **absent | (pins or {}))
    return AS1122Host(bus), Scoreboard(bus, **options)


async def show_ramp(host):
    await host.write_dot_correction(63)
    await host.write_greyscale(RAMP)


@sim_test(CHIP)
async def test_a_good_chip_passes(dut):
    host, scoreboard = attach(dut, history=True)
    await show_ramp(host)
    await Timer(420, "us")
    scoreboard.check()
    # Two edges on CLKO for each bit, and on an output for each block of 32 clocks.
    assert scoreboard.edges_compared > 2 * (80 + 152) + 2 * sum(
        min(gs, 4096 - gs) // 32 for gs in RAMP
    )
    assert [frame.bits for frame in scoreboard.model.frames] == [80, 152]


@sim_test(CHIP)
async def test_tolerance(dut):
    """The AS1122B lacks the plain part's output delay, which reaches 275 ns on OUT11."""
    host, wide = attach(dut, variant="B", tolerance=275 * NS)
    _, narrow = attach(dut, variant="B", tolerance=275 * NS - 1)
    await show_ramp(host)
    await Timer(50, "us")
    wide.check()
    with pytest.raises(AssertionError, match=r"out\[11\]: expected 1, got 0 .* 275 ns later"):
        narrow.check()
    with pytest.raises(ValueError, match="tolerance is -1"):
        attach(dut, tolerance=-1)


@sim_test(CHIP)
async def test_the_earliest_mismatch_is_reported_with_its_frame(dut):
    host, scoreboard = attach(dut, variant="B")
    await host.write_dot_correction(63, outputs_on=False)
    await host.write_greyscale([32] * 9 + [5, 32, 32])
    latch = scoreboard.model.frames[-1].time
    await Timer(420, "us")
    await host.write_dot_correction(1)
    with pytest.raises(AssertionError) as failure:
        scoreboard.check()
    first, frame, others = str(failure.value).splitlines()
    assert f"({latch} ps) on device 0, pin out[9]: expected 1, got 0" in first
    assert frame.startswith("Last frame: at ")
    assert "greyscale" in frame
    assert others == "10 more failed then or later."


@fails_with(r"on the chain, pin sdo: expected [01], got X")
@sim_test(CHIP, needs_xz=True)
async def test_x_fails_at_the_end_with_no_call(dut):
    host, _ = attach(dut)
    await show_ramp(host)
    dut.sdo.value = Force("X")
    await Timer(1, "ns")


@fails_with("pin clko: expected 1, got 0")
@sim_test(CHIP, timeout_ms=5)
async def test_a_long_test_fails_before_its_end(dut):
    host, _ = attach(dut, {"clko": 0})
    await host.write_command(0)
    await Timer(1, "sec")


@fails_with("compared nothing.*outputs watched: none")
@sim_test(CHIP)
async def test_no_outputs_on_the_bus_fails(dut):
    host, _ = attach(dut, dict.fromkeys(["clko", "sdo", "irq", "out", "dc"]))
    await show_ramp(host)


@fails_with("compared nothing")
@sim_test(CHIP)
async def test_no_traffic_fails(dut):
    attach(dut)


@sim_test(CHIP)
async def test_rules_fail_unless_expected_or_waived(dut):
    host, strict = attach(dut)
    waiving = attach(dut, waive=["frame-short", "clock-gap"])[1]
    expecting = attach(dut, expect="frame-short")[1]
    disappointed = attach(dut, expect=["frame-short", "clock-gap"])[1]
    await host.write_command(0)
    await host.write_bits(strict.model.frames[-1].data[:-1])
    with pytest.raises(AssertionError, match=r"error +frame-short"):
        strict.check()
    with pytest.raises(AssertionError, match="Expected a finding of clock-gap, but"):
        disappointed.finish()
    waiving.finish()
    expecting.finish()
    with pytest.raises(ValueError, match="frame-shrot"):
        attach(dut, waive="frame-shrot")


@sim_test(Build("pulled_up_as1122"))
async def test_a_pull_up_passes_only_if_it_is_declared(dut):
    bus = AS1122Bus.from_entity(dut)
    AS1122Host(bus)
    declared, undeclared = Scoreboard(bus, pulled_up=True), Scoreboard(bus)
    for level in (0, 1, 0):
        dut.temp_warn.value = level
        await Timer(1, "us")
    declared.finish()
    assert declared.edges_compared == 2
    with pytest.raises(AssertionError, match="pin irq: expected Z, got 1"):
        undeclared.check()
