"""Expected pictures are held against the light, and not only against what was latched."""

import re

import numpy as np
import pytest

from harness.waveforms import (
    AMS_GSCLK_CHIPS,
    AS1121_HOST,
    DIGIT_CHIPS,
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
from ledmodels import CHIPS, MS, NS, US, Waveform, as1121, as1122
from ledmodels.core.waveform import renamed
from ledmodels.rules.policy import Policy
from tests.models.test_light import AS1122_CYCLE, GSCLK, SCAN, picture, shown, wait, writes

CASES = []


def values(chip, number):
    count = CHIPS[chip]().shape[1]
    if chip in DIGIT_CHIPS:
        return 16 * (np.arange(count) + 1) + number
    return 20 + 250 * np.arange(count) + number


def latch(chip, number, **options):
    sent = values(chip, number)
    if chip in DIGIT_CHIPS:
        return writes(chip, *enumerate(sent.tolist(), 1))
    if chip == "as1122":
        return frame(chip, as1122.pack_greyscale([sent], **options))
    return as1121_frames(gs=sent)


def set_up(chip):
    wave = picture(chip, gs=0)
    if chip in DIGIT_CHIPS:
        wave.append(writes(chip, (0xB, CHIPS[chip].part.digits - 1))).wait(SCAN)
    return joined(start(chip), wave)


def judged(chip, *middle, expected=None, last=True, step=None, **options):
    """Pictures 1 and 3 are shown as they should be, around the traffic in the `middle`."""
    ending = [latch(chip, 3), shown(chip)] if last else []
    wave = joined(set_up(chip), latch(chip, 1), shown(chip), *middle, *ending)
    model = CHIPS[chip](**options)
    expected = expected or [values(chip, n) for n in (1, 2, 3)[: 2 + last]]
    check = model.expect_pictures(model.read_pictures(expected))
    edges, since = renamed(wave, model.pin_names).edges(), 0
    for until in [*range(step or wave.now, wave.now, step or wave.now), wave.now]:
        model.feed({pin: trace.between(since, until + 1) for pin, trace in edges.items()}, until)
        model.forget(until if step else 0)
        since = until + 1
    model.finish()
    return model, check


def errors(model):
    return [finding for finding in model.findings if finding.severity == "error"]


def hides(chips, says):
    """Register traffic that latches picture 2, and then keeps it from being seen."""

    def register(traffic):
        CASES.extend(pytest.param(c, traffic, says, id=f"{traffic.__name__}-{c}") for c in chips)
        return traffic

    return register


@hides(["as1122"], "bit 3")
def off_bit(chip):
    return latch(chip, 2, outputs_on=False).wait(3 * AS1122_CYCLE)


@hides(["as1122"], "Command bit 0")
def off_command(chip):
    return joined(as1122_frames(command=1), latch(chip, 2), shown(chip), as1122_frames(command=0))


@hides(["as1122"], "only one cycle.*Command bit 1.*We assume")
def one_cycle_mode(chip):
    return joined(as1122_frames(command=2), latch(chip, 2), shown(chip), as1122_frames(command=0))


@hides(["as1122"], "RST cleared")
def reset(chip):
    return joined(latch(chip, 2), idle(rst=1), idle(rst=0), shown(chip), as1122_frames(dc=63))


@hides(["as1122"], "frame comes every.*We assume")
def restarted_all_the_time(chip):
    return joined(*[latch(chip, 2).wait(30 * US)] * 30)


@hides(["as1122", *AMS_GSCLK_CHIPS], "OUT0 .* dot correction is 0")
def no_current_in_one_channel(chip):
    frames = as1122_frames if chip == "as1122" else as1121_frames
    dc = np.arange(CHIPS[chip].channels)
    return joined(frames(dc=dc), latch(chip, 2), shown(chip), frames(dc=63))


@hides(GSCLK, "(OEN|BLANK) was high whenever")
def blanked(chip):
    return latch(chip, 2).pulses("gsclk", 2 * 4096, 100 * NS, 100 * NS)


@hides(GSCLK, "only one cycle.*did not pulse")
def no_restart(chip):
    return joined(latch(chip, 2), cycle(3 * 4096))


@hides(GSCLK, "GSCLK never rose")
def no_clock_for_two_usual_cycles(chip):
    return latch(chip, 2).wait(2 * MS)


@hides(GSCLK, "only one cycle")
def one_of_two_quick_cycles_has_no_current(chip):
    """Both cycles take less time than two of the host's usual ones."""
    slow_rhythm = [cycle().wait(MS)] * 6
    dark = joined(as1121_frames(dc=0), cycle())
    return joined(*slow_rhythm, latch(chip, 2), cycle(), dark, as1121_frames(dc=63))


@hides(GSCLK, "only one cycle")
def one_of_two_quick_cycles_is_split_by_a_blank(chip):
    slow_rhythm = [cycle().wait(MS)] * 6
    return joined(*slow_rhythm, latch(chip, 2), cycle(600), cycle(3480), cycle())


@hides(GSCLK, "Each cycle has 3000")
def short_cycles(chip):
    return joined(latch(chip, 2), *[cycle(3000)] * 3)


@hides(GSCLK, "pauses")
def uneven_clock(chip):
    return joined(latch(chip, 2), *[joined(gsclk(300).wait(20 * US), cycle(3796))] * 3)


@hides(AMS_GSCLK_CHIPS, "PD was high")
def powered_down(chip):
    return joined(latch(chip, 2), idle(pd=1), shown(chip), idle(pd=0))


def around(before, after):
    def traffic(chip):
        undo = (0xB, CHIPS[chip].part.digits - 1) if after is None else after
        return joined(writes(chip, before), latch(chip, 2), shown(chip), writes(chip, undo))

    traffic.__name__ = f"register_{before[0]:X}"
    return traffic


hides(DIGIT_CHIPS, "shutdown")(around((0xC, 0), (0xC, 1)))
hides(DIGIT_CHIPS, "Display test")(around((0xF, 1), (0xF, 0)))
hides(DIGIT_CHIPS, "digit 2 .* scan limit is 1")(around((0xB, 1), None))


@pytest.mark.parametrize(("chip", "traffic", "says"), CASES)
def test_a_picture_that_is_latched_and_hidden_fails(chip, traffic, says):
    model, check = judged(chip, traffic(chip))
    (finding,) = errors(model)
    assert finding.rule == "wrong-picture" and finding.message.startswith("Picture 2 is latched")
    assert re.search(says, finding.message), finding.message
    assert check.mismatch.picture == 1
    assert judged(chip, traffic(chip), step=317 * US)[0].findings == model.findings


@pytest.mark.parametrize("chip", CHIPS)
def test_pictures_that_are_shown_are_counted_as_seen(chip):
    model, check = judged(chip, latch(chip, 2), shown(chip))
    assert (model.findings, check.values_only) == ([], 0)


@pytest.mark.parametrize("chip", CHIPS)
def test_a_brief_picture_is_held_to_its_values_only_and_counted(chip):
    model, check = judged(chip, latch(chip, 2), wait(100 * US))
    assert (model.findings, check.values_only) == ([], 1)


@pytest.mark.parametrize("chip", GSCLK)
@pytest.mark.parametrize(
    "one_cycle",
    [cycle().wait(2 * MS), cycle(4095), cycle(half=333 * NS), cycle(6000)],
    ids=["long blank", "4095 clocks", "slower clock", "surplus clocks"],
)
def test_a_dimming_that_all_leds_share_is_allowed(chip, one_cycle):
    assert errors(judged(chip, latch(chip, 2), *[one_cycle] * 3)[0]) == []


@pytest.mark.parametrize("chip", GSCLK)
def test_a_host_may_run_one_cycle_for_each_picture_over_a_free_clock(chip):
    once = cycle().pulses("gsclk", 5000, 100 * NS, 100 * NS)
    model = CHIPS[chip]()
    model.expect_pictures(model.read_pictures([values(chip, n) for n in range(7)]))
    played(model, set_up(chip), *(joined(latch(chip, n), once) for n in range(7))).finish()
    assert errors(model) == []


@pytest.mark.parametrize("chip", GSCLK)
def test_brief_pictures_in_short_cycles_fail_as_nothing_shows_that_they_are_right(chip):
    model = CHIPS[chip]()
    model.expect_pictures(model.read_pictures([values(chip, n) for n in range(7)]))
    played(model, set_up(chip), *(joined(latch(chip, n), cycle(2000)) for n in range(7))).finish()
    assert [(f.rule, f.replaces[0]) for f in errors(model)] == [("wrong-picture", "wrong-light")]


@pytest.mark.parametrize("chip", GSCLK)
def test_cycles_may_be_short_on_purpose(chip):
    model = CHIPS[chip](cycle_clocks=1024)
    meant = np.arange(16) * 68
    model.expect_pictures(model.read_pictures([meant]))
    played(model, set_up(chip), as1121_frames(gs=meant), *[cycle(1024)] * 3).finish()
    assert model.findings == []


def test_an_as1122_chain_of_mixed_corners_shows_its_picture():
    model, meant = CHIPS["as1122"](3, corner=("min", "typ", "max")), [values("as1122", 0)] * 3
    check = model.expect_pictures(model.read_pictures([meant]))
    played(model, as1122_frames(dc=9, gs=meant, chain=3), wait(7 * MS)).finish()
    assert (model.findings, check.values_only) == ([], 0)


@pytest.mark.parametrize("chip", DIGIT_CHIPS)
@pytest.mark.parametrize("interval", [100 * US, 700 * US, 1500 * US])
def test_a_fade_of_the_intensity_hides_nothing(chip, interval):
    fade = [writes(chip, (0xA, step % 16)).wait(interval) for step in range(5 * SCAN // interval)]
    assert judged(chip, latch(chip, 2), *fade)[0].findings == []


@pytest.mark.parametrize("chip", CHIPS)
def test_the_dark_at_the_end_fails_unless_it_is_waived(chip):
    off = {"as1122": frame("as1122", as1122.pack_command([1]))}.get(chip, Waveform())
    off = writes(chip, (0xC, 0)) if chip in DIGIT_CHIPS else off
    model, _ = judged(chip, latch(chip, 2), shown(chip), off, wait(30 * MS), last=False)
    (finding,) = model.findings
    assert (finding.severity, finding.rule) == ("error", "wrong-picture")
    assert not Policy(waive="left-dark").fails(finding)


@pytest.mark.parametrize("rule", ["never-lit", "left-dark", "dark-channel"])
def test_no_waiver_of_the_dark_excuses_a_picture_that_was_never_shown(rule):
    model = CHIPS["as1122"]()
    model.expect_pictures(model.read_pictures([values("as1122", 1)]))
    model.log.add_fact("dark-measured")
    played(model, start("as1122"), latch("as1122", 1), wait(30 * MS)).finish()
    assert [f.rule for f in model.findings if Policy(waive=rule).fails(f)] == ["wrong-picture"]


@pytest.mark.parametrize(
    ("chip", "setting", "traffic"),
    [
        ("as1122", {"outputs_on": 0}, latch("as1122", 2, outputs_on=False)),
        ("as1122", {"dc": 0}, joined(as1122_frames(dc=0), latch("as1122", 2))),
        ("as1121", {"outputs_on": 0}, joined(latch("as1121", 2), idle(pd=1), shown("as1121"))),
        ("max7219", {"shutdown": 1}, joined(writes("max7219", (0xC, 0)), latch("max7219", 2))),
        ("max7219", {"scan_limit": 2}, joined(writes("max7219", (0xB, 2)), latch("max7219", 2))),
        ("as1105", {"display_test": 1}, joined(writes("as1105", (0xF, 1)), latch("as1105", 2))),
    ],
)
def test_settings_that_ask_for_the_dark_are_honoured(chip, setting, traffic):
    expected = [values(chip, 1), setting, values(chip, 2)]
    assert judged(chip, traffic, wait(30 * MS), expected=expected, last=False)[0].findings == []
    assert errors(judged(chip, traffic, wait(30 * MS), last=False)[0])


@pytest.mark.parametrize("chip", CHIPS)
def test_a_short_frame_is_not_told_to_run_for_longer(chip):
    short = frame(chip, as1122.pack_greyscale([[9] * 12])[:13])
    model, _ = judged(chip, short, last=False)
    assert {finding.rule for finding in errors(model)} == {"frame-short", "wrong-picture"}
    assert not any("Run for longer" in finding.message for finding in model.findings)


def test_a_wrong_value_is_still_found_after_a_hidden_picture_whose_reason_is_waived():
    expected = [values("as1121", n) for n in (1, 2, 4)]
    model, _ = judged("as1121", short_cycles("as1121"), expected=expected)
    (failure,) = filter(Policy(waive="wrong-light").fails, model.findings)
    assert failure.message.startswith("Picture 3 is not as expected")


@pytest.mark.parametrize("chip", DIGIT_CHIPS)
def test_an_expected_scan_limit_does_not_ask_for_the_dark_at_the_end(chip):
    expected = [values(chip, 1), {"scan_limit": 2}, values(chip, 2)]
    middle = writes(chip, (0xB, 2)), latch(chip, 2), shown(chip), writes(chip, (0xC, 0))
    model, _ = judged(chip, *middle, wait(30 * MS), expected=expected, last=False)
    assert [(f.rule, f.replaces[0]) for f in model.findings] == [("wrong-picture", "left-dark")]


@pytest.mark.parametrize("chip", GSCLK)
def test_a_first_picture_whose_cycle_is_never_restarted_is_not_shown(chip):
    slow = 1000 * NS
    wave = joined(set_up(chip), latch(chip, 1), gsclk(3 * 4096, slow), idle(oen=1))
    model = CHIPS[chip]()
    model.expect_pictures(model.read_pictures([values(chip, 1), values(chip, 2)]))
    played(model, wave, latch(chip, 2), cycle(half=slow), cycle(half=slow)).finish()
    assert [f.rule for f in model.findings if f.severity == "error"] == ["wrong-picture"]


@pytest.mark.parametrize(("dcprg", "rules"), [(1, []), (0, ["wrong-picture"])])
def test_dcprg_may_not_take_the_expected_dot_correction_away_between_frames(dcprg, rules):
    chip = "tlc5940"
    model = CHIPS[chip]()
    model.expect_pictures(model.read_pictures([{"dc": 9}, values(chip, 1)]))
    wave = joined(idle(dcprg=1), as1121_frames(dc=9), latch(chip, 1), cycle())
    played(model, wave, idle(dcprg=dcprg), cycle(), idle(dcprg=1)).finish()
    assert [finding.rule for finding in model.findings] == rules


@pytest.mark.parametrize("chip", GSCLK)
@pytest.mark.parametrize(("clocks_with_current", "is_hidden"), [(200, True), (4000, False)])
def test_a_cycle_that_loses_its_current_is_shown_only_if_its_pulses_were_over(
    chip, clocks_with_current, is_hidden
):
    second = AS1121_HOST.frame(as1121.pack_dot_correction([[0] * 16]), mode=1, latch=False)
    second.append(gsclk(clocks_with_current)).pulses("ld", 1, 25 * NS, 25 * NS)
    second.append(cycle(4096 - clocks_with_current))
    model, _ = judged(chip, latch(chip, 2), cycle(), second, as1121_frames(dc=63))
    hidden = [error.message for error in errors(model) if error.rule == "wrong-picture"]
    assert len(hidden) == is_hidden
    assert all(re.search("only one cycle.*dot correction is 0", message) for message in hidden)
