"""For each protocol rule and chip: traffic that fires it, and the nearest that stays quiet."""

from functools import partial

import numpy as np
import pytest

from harness.waveforms import (
    AMS_GSCLK_CHIPS,
    AS1122_HOST,
    DIGIT_CHIPS,
    MAXIM_CHIPS,
    TI_CHIPS,
    as1105_writes,
    as1121_frames,
    as1122_frames,
    cycle,
    findings,
    frame,
    good_bits,
    gsclk,
    idle,
    joined,
    played,
    start,
)
from ledmodels import AS1112, AS1122, CHIPS, MS, NS, RULES, US, Waveform, X, Z, as1122
from ledmodels.rules.table import check_rule_names

LATCHED = (*AMS_GSCLK_CHIPS, *DIGIT_CHIPS)
GSCLK = AMS_GSCLK_CHIPS
CASES = []


def case(expected, *chips, **options):
    """Register `traffic(chip, broken)`. Broken, it gives just `expected`; otherwise nothing."""

    def register(traffic):
        for chip in chips or RULES[expected.split()[1]].chips:
            model = partial(CHIPS[chip], **options)
            CASES.append(
                pytest.param(chip, model, traffic, expected, id=f"{traffic.__name__}-{chip}")
            )
        return traffic

    return register


@case("error unknown-level")
def unknown_data_bit(chip, broken):
    model, bits = CHIPS[chip], good_bits(chip)
    wave = frame(chip, bits)
    clocks = wave.edges()[model.clock_pin]
    last_rise = int(clocks.times[clocks.levels == 1][-1])
    # After the last clock the data pin does not matter.
    wave.now, end = last_rise + (-30 * NS if broken else 30 * NS), wave.now
    wave.set(model.data_pin, X).now = end
    return wave


@case("error unknown-level")
def floating_clock(chip, broken):
    return frame(chip, good_bits(chip)).set(CHIPS[chip].clock_pin, Z if broken else 0).wait(US)


@case("error unknown-level", *GSCLK)
def mode_is_pulled_down(chip, broken):
    wave = Waveform().pulses("clk", 192, US, US)
    return wave.set("mode", X if broken else Z).wait(US).pulses("ld", 1, US, US)


@case("error frame-short")
def one_bit_short(chip, broken):
    return frame(chip, good_bits(chip)[: -1 if broken else None])


@case("error frame-long", "as1122")
@case("warning frame-long", *LATCHED)
def one_bit_long(chip, broken):
    bits = good_bits(chip)
    return frame(chip, np.insert(bits, 8 if chip == "as1122" else 0, [0] * broken))


@case("warning frame-long", *TI_CHIPS)
def two_spare_clocks(chip, broken):
    return frame(chip, np.insert(good_bits(chip), 0, [0] * (1 + broken)))


@case("warning empty-latch")
def latch_at_power_up(chip, broken):
    idle_level = frame(chip, [], latch=chip.startswith("max"))  # the Maxim chips allow that rise
    return idle_level.append(frame(chip, [], latch=broken))


@case("error empty-latch", *GSCLK)
def status_becomes_greyscale(chip, broken):
    return as1121_frames(gs=5).append(frame(chip, [], latch=broken))


@case("warning empty-latch", *GSCLK)
def dot_correction_latched_twice(chip, broken):
    return as1121_frames(dc=5).append(frame(chip, [], mode=1, latch=broken))


@case("warning never-latched", *LATCHED, *TI_CHIPS)
def no_latch(chip, broken):
    return frame(chip, good_bits(chip), latch=not broken)


@case("warning never-latched", *GSCLK)
def frame_in_power_down(chip, broken):
    return idle(pd=int(broken)).append(frame(chip, good_bits(chip)))


@case("warning never-latched", "as1122")
def frame_in_reset(chip, broken):
    return idle(rst=int(broken)).append(frame(chip, good_bits(chip)))


@case("error never-latched", "as1122")
def clock_idles_high(chip, broken):
    wave = frame(chip, good_bits(chip))
    wave.now -= AS1122_HOST.gap - AS1122_HOST.setup
    return wave.set("clki", int(broken)).wait(10 * US)


@case("error identifier")
def unknown_identifier(chip, broken):
    bits = good_bits(chip)
    bits[2 if broken else 4] = 1
    return frame(chip, bits)


@case("error clock-gap")
def pause_in_a_frame(chip, broken):
    bits = good_bits(chip)
    pause = as1122.HostTiming(gap=(1200 if broken else 900) * NS)
    return pause.frame(bits[:30]).append(frame(chip, bits[30:]))


@case("error clock-gap", chain=2)
def long_high_phase_splits_the_regenerated_clock(chip, broken):
    timing = as1122.HostTiming(high=(1470 if broken else 900) * NS)
    return timing.frame(good_bits(chip, 2))


@case("warning chain-gap", chain=2)
def silence_too_short_behind_device_0(chip, broken):
    timing = as1122.HostTiming(gap=(2879 if broken else 2880) * NS)
    return as1122_frames(dc=1, gs=1, chain=2, timing=timing)


@case("warning clock-too-slow")
def slow_clock(chip, broken):
    return as1122.HostTiming(high=(901 if broken else 900) * NS).frame(good_bits(chip))


@case("error mixed-readback", chain=2)
def one_device_of_two_reads(chip, broken):
    request = as1122_frames(command=[0x10, 0x00 if broken else 0x10], chain=2)
    return request.append(frame(chip, [0] * 32))


@case("warning reserved-bits")
def command_bit_5(chip, broken):
    return as1122_frames(command=0x20 if broken else 0x0F)


@case("warning dark-channel")
def greyscale_without_current(chip, broken):
    frames = as1122_frames if chip == "as1122" else as1121_frames
    dc, gs = np.ones((2, CHIPS[chip].channels), dtype=int)
    dc[3], gs[3] = 0, broken
    return joined(frames(gs=0), frames(dc=dc, gs=gs))


@case("error mode-change")
def mode_falls_before_the_latch(chip, broken):
    wave = as1121_frames(gs=0).append(frame("as1121", [1] * 96, mode=1, latch=False))
    return wave.set("mode", int(not broken)).wait(US).pulses("ld", 1, US, US).set("mode", 0)


@case("warning latch-while-lit")
def update_in_mid_cycle(chip, broken):
    update = as1121_frames(gs=101 if broken else 100, oen=0)
    return joined(as1121_frames(gs=50), gsclk(100), update, cycle(3996))


@case("warning latch-while-lit", *GSCLK)
def dot_correction_in_mid_pulse(chip, broken):
    update = as1121_frames(dc=9, oen=0)
    return joined(as1121_frames(gs=100 if broken else 99), gsclk(100), update, cycle(3996))


@case("warning cycle-cut-short")
def two_clocks_too_few(chip, broken):
    return joined(as1121_frames(gs=4095), cycle(4093 if broken else 4094))


@case("warning cycle-not-restarted")
def no_oen_pulse(chip, broken):
    return joined(as1121_frames(gs=1), cycle(8192 if broken else 8191))


@case("warning lit-before-data")
def clock_before_data(chip, broken):
    return joined(cycle(int(broken)), as1121_frames(gs=1), cycle())


@case("warning undefined-shown", *TI_CHIPS)
def cycles_before_data(chip, broken):
    """Each cycle counts from its first GSCLK edge to its 4096th."""
    last = gsclk(1).wait(20 * MS - 24 * 4095 * 200 * NS - 200 * NS - 1 + broken).set("oen", 1)
    return joined(*[cycle()] * 24, last.wait(US), as1121_frames(gs=0), cycle())


@case("warning extra-clock")
def no_193rd_clock(chip, broken):
    spare = frame(chip, [0] * (not broken), latch=False)
    return joined(as1121_frames(gs=0), as1121_frames(dc=1, gs=1), spare, as1121_frames(gs=2))


@case("warning setup", *TI_CHIPS)
def leds_tested_too_soon(chip, broken):
    pulse = Waveform().wait(310 * NS - broken).pulses("ld", 1, US, US)
    return joined(as1121_frames(gs=4095), gsclk(1), pulse, cycle(4095))


@case("warning write-order")
def dot_correction_first(chip, broken):
    return joined(*[as1121_frames(gs=0)] * (not broken), as1121_frames(dc=1))


@case("warning dc-unused")
def dcprg_stays_low(chip, broken):
    return joined(idle("dcprg"), as1121_frames(dc=1), idle(dcprg=int(not broken)))


@case("error test-pin", "as1112")
def high_on_test_pin(chip, broken):
    return idle(test=int(broken))


@case("error test-pin", "tlc5941")
@case("error test-pin", "as1112", variant="B")
def xtest_low(chip, broken):
    return idle(test=int(not broken))


@case("warning unknown-register", "as1105")
def fifth_digit(chip, broken):
    return as1105_writes((0xC, 1), (5 if broken else 4, 0))


@case("warning unknown-register")
def address_d(chip, broken):
    return as1105_writes((0xD if broken else 0xC, 1), chip=chip)


@case("warning unknown-register", *MAXIM_CHIPS)
def no_reset_register(chip, broken):
    return as1105_writes((0xE, 3) if broken else (8, 3), (0xC, 1), chip=chip)


@case("warning undefined-shown", *MAXIM_CHIPS)
def woken_before_the_digit_is_written(chip, broken):
    write = as1105_writes((1, 7), chip=chip)
    return as1105_writes((0xC, 1), chip=chip).wait(20 * MS - write.now - 1 + broken).append(write)


@case("warning scan-limit")
def five_digits_scanned(chip, broken):
    return as1105_writes((0xB, 4 if broken else 3))


@case("warning left-dark", *DIGIT_CHIPS)
def never_woken(chip, broken):
    return as1105_writes((1, 7), (0xC, int(not broken)), chip=chip)


@case("warning left-dark", "as1105")
def left_in_reset(chip, broken):
    return as1105_writes((0xE, 2 * broken), (1, 7), (0xC, 1))


@case("warning left-in-test")
def display_test_stays_on(chip, broken):
    return as1105_writes((0xF, 1), (0xF, int(broken)), chip=chip)


@case("warning external-clock")
def external_clock(chip, broken):
    return as1105_writes((0xE, int(broken)))


def run(chip, model, traffic, broken):
    return findings(model(), start(chip), traffic(chip, broken))


@pytest.mark.parametrize(("chip", "model", "traffic", "expected"), CASES)
def test_fires_alone(chip, model, traffic, expected):
    assert run(chip, model, traffic, True) == [expected]


@pytest.mark.parametrize(("chip", "model", "traffic", "expected"), CASES)
def test_quiet_just_inside(chip, model, traffic, expected):
    assert run(chip, model, traffic, False) == []


def test_every_rule_has_a_case_on_every_chip():
    elsewhere = {"setup", "hold", "pulse-width", "clock-too-fast"}  # test_timing_limits.py
    elsewhere |= {"partial-frame", "unresolved-order"}  # test_captures.py
    elsewhere |= {"never-lit", "partly-dark", "stuck-on", "wrong-light", "flicker"}  # test_light.py
    elsewhere |= {"left-dark"}  # test_light.py
    elsewhere |= {"ghosting", "rows-overlap", "uneven-rows"}  # test_rows.py
    elsewhere |= {"bit-order", "spi-mode", "odd-word"}  # test_causes.py
    elsewhere |= {"wrong-picture"}  # test_pictures.py
    elsewhere |= {"no-traffic"}  # led/test_device_verdict.py
    wanted = {(chip, name) for name in RULES.keys() - elsewhere for chip in RULES[name].chips}
    cases = {(case.values[0], case.values[3].split()[1]) for case in CASES}
    assert {(chip, rule) for chip, rule in cases if rule not in elsewhere} == wanted


@pytest.mark.parametrize("chip", CHIPS)
def test_pins_may_be_unknown_until_they_are_driven(chip):
    undriven = idle(**{pin.name: X for pin in CHIPS[chip].inputs if pin.name not in ("pd", "test")})
    rest = idle(**{pin.name: pin.undriven for pin in CHIPS[chip].inputs if pin.name != "test"})
    assert findings(CHIPS[chip](), undriven, rest, frame(chip, good_bits(chip))) == []


@pytest.mark.parametrize("chip", CHIPS)
def test_a_long_frame_names_the_chain_that_fits(chip):
    (finding,) = played(CHIPS[chip](2), start(chip), frame(chip, good_bits(chip, 3))).findings
    assert finding.rule == "frame-long"
    assert "fits a chain of 3" in finding.message


@pytest.mark.parametrize(
    ("identifier", "hint"),
    [
        (0x43, "0xC2 with its bits reversed"),
        (0x61, "0xC2 one clock late"),
        (0x84, "0xC2 one clock early"),
        (0x00, "Start with 0xC1"),
    ],
)
def test_a_near_identifier_is_named(identifier, hint):
    bits = np.append(np.unpackbits(np.array([identifier], np.uint8)), [0] * 144)
    (finding,) = played(AS1122(), start("as1122"), frame("as1122", bits)).findings
    assert hint in finding.message


def test_a_variant_with_no_pd_ignores_that_pin():
    model = AS1112(variant="C")
    assert findings(model, idle(pd=1), as1121_frames(gs=7), Waveform().set("pd", X).wait(US)) == []
    assert (model.gs == 7).all()


def test_a_misspelt_rule_gets_a_suggestion():
    with pytest.raises(ValueError, match="did you mean 'clock-gap'"):
        check_rule_names(["clockgap"])
