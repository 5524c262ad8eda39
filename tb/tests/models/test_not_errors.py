"""Unusual traffic from drivers that work, and the nearest traffic from one that does not."""

import numpy as np
import pytest

from ledmodels import CHIPS, MS, NS, US, as1122
from tests.models.test_causes import new_host, summary


def chips(trait, *but):
    names = [name for name, chip in CHIPS.items() if trait in chip.traits and name not in but]
    return pytest.mark.parametrize("chip", names)


def dot_correction(host):
    return next(frame for frame in host.program() if frame[1] == "dot-correction")


chains = pytest.mark.parametrize("chain", [1, 3])
# XLAT is a level, so a TLC takes whatever is shifted while it is high.
with_chip_select = chips("latch-pin", "tlc5940", "tlc5941")


@pytest.mark.parametrize("chip", CHIPS)
@chains
@pytest.mark.parametrize("seed", range(3))
def test_a_spare_clock_after_each_latch(chip, chain, seed):
    host = new_host(chip, chain, seed)
    for frame in host.program() * 2:
        host.send(*frame).spare_clock()
    assert host.wait(MS).findings() == []


@chips("latch-pin", "tlc5940", "tlc5941")
def test_a_spare_clock_inside_the_frame_is_reported(chip):
    host = new_host(chip)
    bits, kind = host.program()[-1]
    assert summary(host.run().send(np.append(0, bits), kind).findings()) == ["warning frame-long"]


def test_two_stray_clocks_on_an_as1122_are_reported():
    host = new_host("as1122").run().spare_clock().spare_clock()
    assert summary(host.findings()) == ["error frame-short"]


@with_chip_select
@chains
@pytest.mark.parametrize("foreign", [1, 8, 16, 64, 203])
def test_another_chip_on_the_bus(chip, chain, foreign):
    host = new_host(chip, chain, chip_select=True)
    frames = host.program()
    for frame in frames:
        host.shift(host.rng.integers(2, size=foreign)).wait(US).send(*frame)
    host.shift(host.rng.integers(2, size=foreign)).wait(MS)
    model = host.model(chain)
    model.feed(host.edges(), host.now)
    model.finish()
    assert model.findings == []
    assert [frame.data for frame in model.frames] == [bits.tobytes() for bits, _ in frames]
    assert {model.fitting_chain(frame) for frame in model.frames} == {chain}


@with_chip_select
@pytest.mark.parametrize("own_too", [False, True])
def test_another_chip_may_have_a_faster_clock(chip, own_too):
    host = new_host(chip, chip_select=True)
    frames, legal = host.program(), host.half
    for number, frame in enumerate([*frames, None]):
        host.half = 10 * NS
        host.shift([0, 1] * 12, data_lag=NS).wait(US)
        host.half = 10 * NS if own_too and number == 2 else legal
        if frame:
            host.send(*frame)
    too_fast = [f for f in host.findings() if f.rule == "clock-too-fast" or not own_too]
    assert len(too_fast) == own_too


@chips("latch-pin", "tlc5940", "tlc5941", "max7221")
def test_a_host_that_shifts_with_the_latch_pin_high_keeps_to_the_limits(chip):
    host = new_host(chip, chip_select=True)
    host.half = 10 * NS
    host.shift(host.program()[-1][0]).wait(US)
    host.set(host.latch_pin, 0).wait(US).set(host.latch_pin, 1).wait(US)
    assert "error clock-too-fast" in summary(host.findings())


@with_chip_select
def test_another_chips_bits_do_not_fill_a_short_frame(chip):
    host = new_host(chip, chip_select=True)
    bits, kind = host.program()[-1]
    host.run().shift([0] * 64).wait(US).send(bits[1:], kind)
    assert summary(host.findings()) == ["error frame-short"]


@chips("latch-pin")
@pytest.mark.parametrize(("wait", "expected"), [(0, []), (MS, ["warning never-latched"])])
def test_the_run_ends_in_mid_frame(chip, wait, expected):
    host = new_host(chip).run()
    host.set(host.latch_pin, 0).wait(US).shift([0] * 11).wait(wait)
    assert summary(host.findings()) == expected


@pytest.mark.parametrize("bits", [3, 11, 151])
def test_the_run_ends_in_an_as1122_frame(bits):
    host = new_host("as1122")
    part = host.program()[-1][0][:bits]
    assert host.run().shift(part).findings() == []
    assert summary(new_host("as1122").shift(part).findings()) == ["warning never-latched"]


@chips("latch-pin")
def test_frames_that_run_on_with_no_latch(chip):
    host = new_host(chip).run()
    host.set(host.latch_pin, 0).wait(US).shift(np.tile(host.program()[-1][0], 2))
    assert summary(host.findings()) == ["warning never-latched"]


@chips("gsclk")
@chains
@pytest.mark.parametrize("read", [17, 192, 576])
def test_the_status_is_read_before_dot_correction(chip, chain, read):
    host = new_host(chip, chain, chip_select=False)
    dc = dot_correction(host)
    host.run().shift([0] * read).wait(US).send(*dc)
    model = host.model(chain)
    model.feed(host.edges(), host.now)
    assert model.findings == []
    assert model.frames[-1].data == dc[0].tobytes()
    host.run().shift([0] * read).wait(US).send(dc[0][1:], dc[1])
    assert summary(host.findings()) == ["error mode-change"]


@chips("gsclk")
def test_dot_correction_that_is_never_latched(chip):
    host = new_host(chip, chip_select=False)
    dc, gs = dot_correction(host), host.program()[-1]
    host.run().mode(1).shift(dc[0]).wait(US).send(*gs)
    assert summary(host.findings()) == ["error mode-change"]


@chips("gsclk")
@pytest.mark.parametrize("place", [0, 1, 100, 191])
def test_mode_is_pulsed_to_read_the_thermal_warning(chip, place):
    host = new_host(chip, chip_select=False)
    bits, kind = host.program()[-1]
    host.run().shift(bits[:place]).mode(1).mode(0).send(bits[place:], kind)
    assert host.findings() == []


@pytest.mark.parametrize("read", [5, 16, 32])
def test_part_of_an_as1122_chains_status(read):
    host = new_host("as1122", 3)
    host.run().send(as1122.pack_command([0x10] * 3)).send([0] * read).run()
    assert summary(host.findings()) == ["warning frame-short"]


@chains
@pytest.mark.parametrize("after_good_frames", [False, True])
@pytest.mark.parametrize("rest", [0, 10 * US])
def test_as1122_frames_with_no_silence_are_an_error(chain, after_good_frames, rest):
    host = new_host("as1122", chain)
    host.run(None if after_good_frames else [])
    (finding,) = host.shift(np.tile(host.program()[-1][0], 3)).wait(rest).findings()
    assert (finding.rule, finding.severity) == ("frame-long", "error")
    assert "no silence" in finding.message


@pytest.mark.parametrize(
    ("chain", "period_ns", "severity"),
    [(1, 1500, "warning"), (2, 1070, "warning"), (2, 1072, "error")],
)
def test_a_slow_as1122_clock_breaks_tlow_down_the_chain(chain, period_ns, severity):
    host = new_host("as1122", chain)
    host.half, host.byte_gap = period_ns * NS // 2, 0
    assert summary(host.run().findings()) == [f"{severity} clock-too-slow"] * 5


@pytest.mark.parametrize("phase", ["high", "low"])
@pytest.mark.parametrize(("width", "count"), [(100, 1), (10 * NS - 1, 1), (10 * NS, 0)])
def test_as1122_clock_pulses_too_narrow_for_any_pin(phase, width, count):
    timing = as1122.HostTiming(**{"high": 300 * NS, "low": 300 * NS, phase: width})
    model = CHIPS["as1122"]()
    model.play(timing.frame(as1122.pack_command([0])))
    assert summary(model.findings) == ["warning pulse-width"] * count
    assert all("We assume" in finding.message for finding in model.findings)
