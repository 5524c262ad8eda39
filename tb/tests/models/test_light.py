"""The light, and its rules: traffic that fires each, and the nearest that stays quiet."""

import re
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

from harness.waveforms import (
    AMS_GSCLK_CHIPS,
    TI_CHIPS,
    as1105_writes,
    as1121_frames,
    as1122_frames,
    cycle,
    frame,
    gsclk,
    idle,
    joined,
    played,
    start,
)
from ledmodels import CHIPS, MS, NS, RULES, US, Waveform, X, Z, as1105, as1122

GSCLK = RULES["cycle-cut-short"].chips
DIGITS = RULES["left-in-test"].chips
AS1122_CYCLE = 4096 * 100 * NS
SCAN = 1250 * US  # of every digit, on all three digit drivers
CASES = []


def case(expected, chips, says, **options):
    """Register `traffic(chip, broken)`. Broken, it gives just `expected`; otherwise nothing."""

    def register(traffic):
        for chip in chips:
            run = partial(finished, chip, traffic, **options)
            CASES.append(pytest.param(chip, run, expected, says, id=f"{traffic.__name__}-{chip}"))
        return traffic

    return register


def finished(chip, traffic, *arguments, **options):
    model = played(CHIPS[chip](**options), start(chip), traffic(chip, *arguments))
    model.finish()
    return model


def run(chip, *waves, **options):
    return finished(chip, lambda chip: joined(*waves), **options)


def wait(duration):
    return Waveform().wait(duration)


def picture(chip, gs=1000, dc=63, chain=1):
    """Every register that the light needs. A digit driver's digit 0 takes the low byte of `gs`."""
    if chip in DIGITS:
        digits = [(n + 1, 0 if n else gs & 0xFF) for n in range(CHIPS[chip].part.digits)]
        return writes(chip, *digits, (0xB, 3), (0xA, 7), (0xC, 1), chain=chain)
    if chip in TI_CHIPS:  # greyscale first, as a TLC5941 needs, and the 193rd clock
        frames = as1121_frames(gs=0, chain=chain), as1121_frames(dc=dc, gs=gs, chain=chain)
        return joined(*frames, frame("as1121", [0], latch=False))
    frames = as1122_frames if chip == "as1122" else as1121_frames
    return frames(dc=dc, gs=gs, chain=chain)


def writes(chip, *pairs, chain=1):
    return as1105_writes(*pairs, chip=chip, chain=chain)


def shown(chip, cycles=3):
    """Time for the picture to be seen."""
    return joined(*[cycle()] * cycles) if chip in GSCLK else wait(cycles * SCAN)


def oen_pulses(count):
    return joined(*[idle(oen=0), idle(oen=1)] * count)


@case("error never-lit", GSCLK, "GSCLK never rose")
def two_pulses_and_no_gsclk(chip, broken):
    return joined(picture(chip), oen_pulses(2 if broken else 1))


@case("error never-lit", GSCLK, "GSCLK never rose")
def nothing_for_20_ms(chip, broken):
    return picture(chip).wait(20 * MS - (0 if broken else US))


@case("error never-lit", GSCLK, "OEN was high.* inverted")
def blanked_for_8192_clocks(chip, broken):
    return picture(chip).pulses("gsclk", 8191 + broken, 100 * NS, 100 * NS)


@case("error never-lit", GSCLK, "to start a new PWM cycle")
def the_only_cycle_came_before_the_picture(chip, broken):
    latch = as1121_frames(gs=1000, oen=int(not broken))
    return joined(
        picture(chip, gs=0), gsclk(4096), latch, gsclk(4000).wait(US), wait(broken * 20 * MS)
    )


@case("error never-lit", AMS_GSCLK_CHIPS, "PD was high")
def powered_down(chip, broken):
    return joined(idle(pd=int(broken)), picture(chip), shown(chip))


@case("error never-lit", ["as1122", *GSCLK], "dot correction")
def fade_with_no_current(chip, broken):
    dc = int(not broken)
    return joined(picture(chip, dc=dc), shown(chip), picture(chip, gs=0, dc=dc))


@case("error never-lit", GSCLK, "dot correction")
def no_current_after_the_picture(chip, broken):
    frames = as1121_frames(gs=9), as1121_frames(dc=int(not broken))
    return joined(*frames, shown(chip), as1121_frames(gs=0))


@case("error never-lit", ["as1122"], "bit 3")
def off_bit_for_two_cycles(chip, broken):
    dark = frame(chip, as1122.pack_greyscale([[9] * 12], outputs_on=False))
    last = frame(chip, as1122.pack_greyscale([[0] * 12], outputs_on=False))
    return joined(dark, wait(2 * AS1122_CYCLE - last.now - (not broken)), last)


@case("error never-lit", ["as1122"], "Command bit 0")
def off_command(chip, broken):
    return joined(as1122_frames(command=int(broken)), picture(chip), shown(chip))


@case("error never-lit", ["as1122"], "RST was high")
def held_in_reset(chip, broken):
    return joined(idle(rst=int(broken)), as1122_frames(gs=9, dc=None if broken else 1), shown(chip))


@case("error never-lit", DIGITS, "shutdown")
def never_woken(chip, broken):
    # Waking takes 250 us, which the run need not wait for.
    return joined(writes(chip, (1, 7)), wait(2 * SCAN), writes(chip, (0xC, int(not broken))))


@case("error never-lit", DIGITS, "scan limit is 0")
def the_only_digit_is_not_scanned(chip, broken):
    return writes(chip, (1, 0), (2, 7), (0xB, int(not broken)), (0xC, 1)).wait(2 * SCAN)


@case("warning partly-dark", DIGITS, "digit 2.* scan limit is 1")
def digit_beyond_the_scan_limit(chip, broken):
    return writes(chip, (1, 7), (2, 7), (3, 7), (0xB, 2 - broken), (0xC, 1)).wait(2 * SCAN)


@case("warning partly-dark", ["as1122", *GSCLK], "Device 1 .* dot correction", chain=2)
def one_device_has_no_current(chip, broken):
    dc = [[63], [int(not broken)]]
    return joined(picture(chip, dc=dc, chain=2), shown(chip), picture(chip, 0, dc, chain=2))


@case("warning partly-dark", ["as1122"], "Device 1 .* Command bit 0", chain=2)
def one_device_is_told_off(chip, broken):
    return joined(as1122_frames(command=[0, broken], chain=2), picture(chip, chain=2), shown(chip))


@case("warning left-dark", GSCLK, "last picture .* no PWM cycle followed")
def cycles_end_before_the_last_picture(chip, broken):
    last = as1121_frames(gs=9).wait(20 * MS - (0 if broken else 100 * US))
    return joined(picture(chip), shown(chip), last)


def turned_off(chip):
    if chip in DIGITS:
        return writes(chip, (0xB, 0))
    return frame(chip, as1122.pack_command([0], outputs_on=False)) if chip == "as1122" else wait(0)


@case("warning left-dark", CHIPS, "dark since .* (scan limit is 0|bit 3|GSCLK never rose)")
def dark_for_the_last_20_ms(chip, broken):
    second_digit = writes(chip, (1, 0), (2, 7)) if chip in DIGITS else wait(0)
    dark = turned_off(chip).wait((21 if broken else 19) * MS)
    return joined(picture(chip), second_digit, shown(chip), dark)


@case("warning left-dark", CHIPS, "is not black")
def a_black_picture_may_be_left_dark(chip, broken):
    last = picture(chip, gs=1000 * broken)
    off = writes(chip, (0xC, 0)) if chip in DIGITS else turned_off(chip)
    return joined(picture(chip), shown(chip), last, off, wait(30 * MS))


@case("warning left-dark", ["as1122", "as1105"], "RST cleared|held in reset")
def a_reset_wipes_the_picture_before_it_lights(chip, broken):
    if chip == "as1122":
        sent, reset = as1122_frames(gs=9), joined(idle(rst=1), idle(rst=0))
    else:
        sent = writes(chip, (1, 7))
        reset = writes(chip, (0xE, 2), *[(0xE, 0), (0xC, 1)] * (not broken))
    return joined(sent, reset, wait((21 if broken else 10) * MS))


@case("warning partly-dark", DIGITS, "Device 0 was sent digit 2", chain=2)
def a_digit_beyond_the_scan_beside_a_device_that_is_black(chip, broken):
    near = [(1, 7), (3, 7), (0xB, 2 - broken), (0xC, 1)]
    frames = (frame(chip, as1105.pack_writes([write, (0, 0)])) for write in near)
    return joined(*frames, wait(2 * SCAN))


@case("warning cycle-cut-short", GSCLK, "after 256 GSCLK pulses")
def short_cycles_without_grey_lose_light_only_in_a_long_blank(chip, broken):
    return joined(picture(chip, gs=4095), cycle(256).wait(broken * MS), cycle(256), cycle(256))


@case("warning cycle-cut-short", GSCLK, "after 1 GSCLK pulses")
def one_clock_turns_leds_fully_on(chip, broken):
    values = [[4095] * 15 + [9 * broken]]
    return joined(picture(chip, gs=values), gsclk(1).wait(MS), idle(oen=1))


@case("error stuck-on", GSCLK, "GSCLK stopped after clock 5")
def gsclk_stops_in_mid_pulse(chip, broken):
    pause = wait(20 * MS - 250 * NS - (not broken))
    return joined(picture(chip, gs=16), gsclk(5), pause, cycle(4091))


@case("error stuck-on", GSCLK, "OUT0 of device 0")
def gsclk_stops_for_good(chip, broken):
    black = [] if broken else [as1121_frames(gs=0)]  # or else the LEDs would be left dark
    return joined(picture(chip, gs=16), gsclk(16 if broken else 17), wait(500 * MS), *black)


@case("warning wrong-light", GSCLK, "24.4%, and is on for 30.5%.* 3276 GSCLK pulses")
def short_cycles(chip, broken):
    return joined(picture(chip), *[cycle(3276 if broken else 3277)] * 3)


@case("warning wrong-light", GSCLK, "5121 GSCLK pulses")
def long_cycles(chip, broken):
    return joined(picture(chip), *[cycle(5121 if broken else 5119)] * 3)


@case("warning wrong-light", GSCLK, "256 GSCLK pulses")
def one_short_cycle_is_not_steady(chip, broken):
    return joined(picture(chip, gs=200), cycle(), *[cycle(256)] * (1 + broken), cycle())


@case("warning wrong-light", GSCLK, "pauses")
def gsclk_pauses_in_each_cycle(chip, broken):
    halting = joined(gsclk(10), wait((200 if broken else 20) * US), cycle(4086))
    return joined(picture(chip), halting, halting)


@case("warning wrong-light", GSCLK, "0 GSCLK pulses")
def gsclk_dies(chip, broken):
    empty = joined(idle(oen=0), wait(800 * US if broken else 0), idle(oen=1))
    return joined(picture(chip), cycle(), empty, empty)


@case("warning wrong-light", GSCLK, "Invert")
def oen_inverted_over_a_free_gsclk(chip, broken):
    lit, dark = (2, 4096) if broken else (4096, 2)
    once = joined(cycle(lit), Waveform().pulses("gsclk", dark, 100 * NS, 100 * NS))
    return joined(picture(chip, gs=4095), once, once, once)


@case("warning wrong-light", ["as1122"], "restarts the PWM")
def one_picture_sent_too_often(chip, broken):
    # GS = 20 lights at the start of each cycle: twice in 1.5 cycles, or three times in 2.5.
    again = frame(chip, as1122.pack_greyscale([[20] * 12]))
    again.wait((3 if broken else 5) * AS1122_CYCLE // 2 - again.now)
    return joined(picture(chip, gs=20), *[again] * 5)


def blinking(chip, period, periods):
    """A picture that comes on `periods` times after the first, with black between."""
    wave = Waveform()
    for _ in range(periods + 1):
        for gs in (255, 0):
            half = joined(picture(chip, gs), shown(chip, 1))
            wave.append(half).wait(period // 2 - half.now)
    return wave


@case("warning flicker", CHIPS, "(OUT0|SEG G of digit 0) of device 0 .* 25 Hz")
def three_periods(chip, broken):
    return blinking(chip, 40 * MS, 2 + broken)


@case("warning flicker", CHIPS, "10 Hz")
def slowest_flicker(chip, broken):
    return blinking(chip, 100 * MS + (0 if broken else US), 4)


@case("warning flicker", CHIPS, "80 Hz")
def fastest_flicker(chip, broken):
    return blinking(chip, 12_500 * US - (0 if broken else US), 4)


@case("warning flicker", DIGITS, "25 Hz")
def missing_one_scan_is_no_flicker(chip, broken):
    blink = writes(chip, (1, 0)).wait(2 * MS if broken else SCAN + 50 * US)
    blink.append(writes(chip, (1, 255)))
    return joined(picture(chip, 255), shown(chip), *[blink.wait(40 * MS - blink.now)] * 5)


@case("warning flicker", GSCLK, "24.4 Hz")
def slow_gsclk(chip, broken):
    return joined(picture(chip), *[cycle(half=(5000 if broken else 1500) * NS)] * 4)


@case("warning flicker", ["as1122"], "50 Hz")
def one_cycle_for_each_frame(chip, broken):
    return joined(as1122_frames(command=2 * broken), *[picture(chip).wait(19_950 * US)] * 4)


@case("warning flicker", DIGITS, "25 Hz")
def scrolling_is_no_flicker(chip, broken):
    columns = 0b1010101010 << 8
    rows = [columns >> step & 0xFF for step in range(18)]
    rows = [row & 0x80 for row in rows] if broken else rows
    return joined(picture(chip, 0), *(writes(chip, (1, row)).wait(20 * MS) for row in rows))


@case("warning flicker", DIGITS, "25 Hz")
def scrolling_a_column_at_a_time_is_no_flicker(chip, broken):
    columns = [0x7F, 0, 0x7E, 0, 0x3F, 0, 0x7D, 0, 0x5F, 0, 0x77, 0, 0, 0, 0]
    wave = picture(chip, 0)
    for step in range(11):
        shown = [0x7F * (step % 2)] * 4 if broken else columns[step : step + 4]
        draw = joined(*(writes(chip, pair).wait(3 * MS) for pair in enumerate(shown, 1)))
        wave.append(draw).wait(20 * MS - draw.now)
    return wave


@pytest.mark.parametrize(("chip", "run", "expected", "says"), CASES)
def test_fires_alone(chip, run, expected, says):
    (finding,) = run(True).findings
    assert f"{finding.severity} {finding.rule}" == expected
    for ams, own in CHIPS[chip].pin_names.items():
        says = re.sub(rf"\b{ams.upper()}\b", own.upper(), says)
    assert re.search(says, finding.message)


@pytest.mark.parametrize(("chip", "run", "expected", "says"), CASES)
def test_quiet_just_inside(chip, run, expected, says):
    assert run(False).findings == []


@pytest.mark.parametrize("chip", GSCLK)
@pytest.mark.parametrize(("pause", "rule"), [(21 * MS, "stuck-on"), (MS, "cycle-cut-short")])
def test_a_cycle_that_is_abandoned_is_one_finding(chip, pause, rule):
    model = run(chip, picture(chip), idle(oen=0), gsclk(8).wait(pause), idle(oen=1), shown(chip))
    assert [finding.rule for finding in model.findings] == [rule]


def test_every_light_rule_has_a_case_on_every_chip():
    rules = ("never-lit", "partly-dark", "left-dark", "stuck-on", "wrong-light", "flicker")
    tested = {(case.values[0], case.values[2].split()[1]) for case in CASES}
    wanted = {(chip, rule) for rule in rules for chip in RULES[rule].chips}
    assert wanted - tested == {("as1105", "stuck-on")}  # the next test


@pytest.mark.parametrize(("pause", "rule"), [(20 * MS, "stuck-on"), (19 * MS, "external-clock")])
def test_a_scan_that_waits_for_clk_holds_one_digit_on(pause, rule):
    # Digit 0 is the only one, and is lit for 31 of 32 steps.
    first = writes("as1105", (1, 7), (0xA, 15), (0xC, 1)).wait(300 * US)
    model = run("as1105", first, writes("as1105", (0xE, 1)), wait(pause))
    assert [finding.rule for finding in model.findings] == [rule]
    assert model.final_light()[0, 0].tolist() == [1, 1, 1, 0, 0, 0, 0, 0]


@pytest.mark.parametrize("chip", GSCLK)
@pytest.mark.parametrize(("pulses", "severity"), [(False, "error"), (True, "warning")])
def test_oen_that_never_pulses_is_an_error(chip, pulses, severity):
    (finding,) = run(chip, picture(chip), (cycle if pulses else gsclk)(8192)).findings
    assert (finding.severity, finding.rule) == (severity, "cycle-not-restarted")


@pytest.mark.parametrize("chip", AMS_GSCLK_CHIPS)
@pytest.mark.parametrize(("clocks", "rules"), [(4096, ["unknown-level"]), (4095, [])])
def test_oen_may_not_float_through_a_whole_cycle(chip, clocks, rules):
    floating = idle("clk", "sdi", "ld", "gsclk", oen=Z).pulses("gsclk", clocks, US, US)
    model = played(CHIPS[chip](), floating, picture(chip), shown(chip))
    model.finish()
    assert [finding.rule for finding in model.findings] == rules


@pytest.mark.parametrize(("driven", "rules"), [(False, ["unknown-level"]), (True, [])])
def test_a_pin_must_be_driven_by_the_end(driven, rules):
    model = played(CHIPS["as1122"](), idle(rst=X), picture("as1122"), idle(rst=0 if driven else X))
    model.finish()
    assert [finding.rule for finding in model.findings] == rules


@pytest.mark.parametrize(
    ("chip", "wave", "older"),
    [
        ("as1122", as1122_frames(gs=9).wait(MS), "dark-channel"),
        ("as1121", joined(as1121_frames(dc=0, gs=9), cycle(), cycle()), "dark-channel"),
        ("as1121", joined(as1121_frames(gs=1000), *[cycle(256)] * 4), "cycle-cut-short"),
        ("as1121", joined(as1121_frames(gs=4095), *[cycle(9000)] * 3), "cycle-not-restarted"),
        ("as1105", as1105_writes((1, 7)).wait(3 * MS), "left-dark"),
    ],
)
def test_a_light_rule_replaces_the_older_one_but_not_for_a_scoreboard(chip, wave, older):
    (finding,) = run(chip, wave).findings
    assert finding.rule != older
    assert older in finding.replaces
    spared = CHIPS[chip]()
    spared.spare_the_host()
    played(spared, wave).finish()
    assert {(f.severity, f.rule) for f in spared.findings} == {("warning", older)}


@pytest.mark.parametrize("chip", CHIPS)
def test_light_is_on_time_times_dot_correction(chip):
    model = run(chip, picture(chip, gs=0x401, dc=21), shown(chip, 4))
    # Intensity 7 is 15/32, or 8/16 on the MAX7221, for one of four digits.
    want = {"max7221": 8 / 16 / 4}.get(chip, 15 / 32 / 4) if chip in DIGITS else 1025 / 4096 / 3
    assert model.final_light().flat[0] == pytest.approx(want, rel=1e-3)
    assert model.light_unchecked is None


@pytest.mark.parametrize("chip", CHIPS)
def test_any_row_of_windows_adds_up(chip):
    steps = [joined(picture(chip, 777 * n, 9 * n, chain=2), shown(chip, 1)) for n in range(1, 5)]
    model = run(chip, *steps, chain=2)
    cuts = np.unique(np.random.default_rng(1).integers(0, model.now, 50))
    row = model.light_between(cuts)
    assert row == pytest.approx(np.array([model.light(*window) for window in pairwise(cuts)]))
    mean = np.average(row, axis=0, weights=np.diff(cuts))
    assert mean == pytest.approx(model.light(cuts[0], cuts[-1]))


@pytest.mark.parametrize("chip", ["as1122", *GSCLK])
@pytest.mark.parametrize("clocks", [1, 500, 2000, 4000])
def test_the_final_light_is_in_whole_cycles_of_the_last_picture(chip, clocks):
    tail = gsclk(clocks) if chip in GSCLK else wait(clocks * 100 * NS)
    model = run(chip, picture(chip, 4000), shown(chip), picture(chip, 1024), shown(chip), tail)
    assert model.final_light() == pytest.approx(0.25, rel=1e-3)


@pytest.mark.parametrize("chip", GSCLK)
def test_cycles_that_have_stopped_count_as_dark(chip):
    model = run(chip, picture(chip, 2048), shown(chip, 20), wait(10 * MS))
    assert model.final_light() == pytest.approx(0.25, rel=0.05)


@pytest.mark.parametrize("chip", GSCLK)
def test_a_long_blank_is_a_note(chip):
    model = run(chip, picture(chip), *[cycle().wait(819_300 * NS)] * 3)
    assert model.findings == []
    assert model.notes == ["The blank between PWM cycles dims all LEDs alike, to 50%."]


@pytest.mark.parametrize("chip", GSCLK)
def test_a_short_run_says_that_it_could_not_tell(chip):
    model = run(chip, picture(chip))
    assert model.findings == []
    assert model.light_unchecked == "the run ends before any LED lights"


@pytest.mark.parametrize(("pins", "reason"), [((), "no OEN or GSCLK"), (("oen",), "no GSCLK")])
def test_without_the_pins_that_make_it_the_light_is_not_judged(pins, reason):
    wave = joined(idle(*pins), frame("as1121", [1] * 192), wait(30 * MS))
    model = played(CHIPS["as1121"](), wave)
    model.finish()
    assert (model.findings, model.final_light(), model.light_unchecked) == ([], None, reason)


@pytest.mark.parametrize("chip", CHIPS)
def test_a_light_that_has_been_forgotten_still_counts(chip):
    model = played(CHIPS[chip](), start(chip), picture(chip), shown(chip), picture(chip, gs=0))
    model.play(wait(MS))
    model.forget(model.now)
    model.finish()
    assert model.findings == []
