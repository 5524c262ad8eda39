"""Faults from public reports on sibling parts, on every chip where each can happen."""

import numpy as np
import pytest

from harness.waveforms import (
    AMS_GSCLK_CHIPS,
    as1105_writes,
    as1121_frames,
    as1122_frames,
    cycle,
    findings,
    frame,
    good_bits,
    gsclk,
    idle,
    start,
)
from ledmodels import AS1105, AS1122, CHIPS, NS, US, Waveform, Z, as1105, as1121, as1122

latched_chips = pytest.mark.parametrize("chip", [*AMS_GSCLK_CHIPS, "as1105"])
gsclk_chips = pytest.mark.parametrize("chip", AMS_GSCLK_CHIPS)


def run(chip, *waves, chain=1):
    return findings(CHIPS[chip](chain), start(chip), *waves)


@pytest.mark.parametrize("chip", CHIPS)
def test_seven_clocks_a_byte(chip):
    bits = good_bits(chip).reshape(-1, 8)[:, :7].ravel()
    assert run(chip, frame(chip, bits)) == ["error frame-short"]


@latched_chips
def test_latch_before_the_last_byte_is_out(chip):
    bits = good_bits(chip)
    found = run(chip, frame(chip, bits[:-5]), frame(chip, bits[-5:], latch=False))
    assert found == ["error frame-short"]


@latched_chips
def test_latch_rises_as_the_gpio_is_set_up(chip):
    glitch = Waveform().pulses("load" if chip == "as1105" else "ld", 1, 10 * US, US)
    assert run(chip, glitch, frame(chip, good_bits(chip))) == ["warning empty-latch"]


@pytest.mark.parametrize("chip", CHIPS)
def test_one_word_for_a_chain_of_two(chip):
    assert run(chip, frame(chip, good_bits(chip)), chain=2) == ["error frame-short"]


def test_a_missing_no_op_repeats_the_last_write_on_the_second_chip():
    model = AS1105(2)
    findings(model, as1105_writes((1, 7), (2, 8)))
    assert model.digits.tolist() == [[7, 8, 0, 0], [7, 0, 0, 0]]


@latched_chips
def test_latch_floats_between_frames(chip):
    floating = idle(**{"load" if chip == "as1105" else "ld": Z})
    good = frame(chip, good_bits(chip))
    assert run(chip, good, floating, good) == ["error unknown-level"]


@gsclk_chips
@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [(("oen", 0), ("gsclk", 1), "error setup"), (("gsclk", 1), ("oen", 0), "error hold")],
)
def test_gsclk_within_10_ns_of_oen(chip, first, second, expected):
    race = Waveform().set(*first).wait(10 * NS).set(*second).wait(US)
    assert run(chip, as1121_frames(gs=9), race) == [expected]


@gsclk_chips
def test_a_drifting_timer_raises_oen_early(chip):
    cycles = [cycle(clocks) for clocks in (4096, 4090, 4000, 3999, 3998, 3990)]
    assert run(chip, as1121_frames(gs=4000), *cycles) == ["warning cycle-cut-short"] * 2


@gsclk_chips
def test_oen_low_from_power_up(chip):
    waves = gsclk(2000), as1121_frames(gs=0, oen=0), cycle(2096), cycle()
    assert findings(CHIPS[chip](), *waves) == ["warning lit-before-data"]


@gsclk_chips
def test_new_data_in_mid_cycle(chip):
    waves = as1121_frames(gs=3000), gsclk(2000), as1121_frames(gs=1000, oen=0), cycle(2096)
    assert run(chip, *waves) == ["warning latch-while-lit"]


@pytest.mark.parametrize(
    ("pause_ns", "expected"),
    [(1200, "error clock-gap"), (2000, "error clock-gap"), (20_000, "error frame-short")],
)
def test_an_interrupt_pauses_the_clock(pause_ns, expected):
    bits = as1122.pack_greyscale([1000] * 12)
    first = as1122.HostTiming(gap=pause_ns * NS).frame(bits[:72])
    waves = as1122_frames(dc=63), first, frame("as1122", bits[72:]), as1122_frames(gs=5)
    assert findings(AS1122(), *waves) == [expected]


def test_a_bit_banged_clock_makes_every_bit_a_frame():
    model, slow = AS1122(), as1122.HostTiming(high=10 * US, low=10 * US)
    assert findings(model, as1122_frames(gs=5, timing=slow)) == ["error frame-short"]
    assert "after 1 of the identifier's 8 bits" in model.findings[0].message


@gsclk_chips
def test_a_dummy_byte_ahead_of_dot_correction_works(chip):
    model, bits = CHIPS[chip](), np.append([0] * 8, as1121.pack_dot_correction(range(1, 17)))
    assert findings(model, start(chip), frame(chip, bits, mode=1)) == ["warning frame-long"]
    assert model.dc.tolist() == [list(range(1, 17))]


@gsclk_chips
def test_193_clocks_a_frame_work(chip):
    model, spare = CHIPS[chip](), frame(chip, [0], latch=False)
    waves = as1121_frames(gs=1), spare, as1121_frames(dc=2), as1121_frames(gs=3), spare
    found = findings(model, *waves, as1121_frames(gs=4))
    assert found == []
    assert (model.gs == 4).all() and (model.dc == 2).all()


def test_a_leading_byte_works_on_the_as1105():
    model, bits = AS1105(), np.append([1] * 8, as1105.pack_writes([(0xA, 9)]))
    assert findings(model, start("as1105"), frame("as1105", bits)) == ["warning frame-long"]
    assert model.state()[0]["intensity"] == 9
