"""The campaign's judge, on runs whose light and legality are known by construction."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from flows.mutate.verdicts.checks import Verdict
from flows.mutate.verdicts.datasheet import breach
from flows.mutate.verdicts.judge import Judgement, judge
from flows.mutate.verdicts.light import EXACT, NEAR, fits
from flows.mutate.verdicts.trial import Outcome
from harness.panel import rig
from harness.panel.scenes import Picture, Scene, frame_bits
from harness.panel.traffic import Cycle, Host, Panel, SelectRow, Wait, Write, traffic_of
from ledmodels import MS, NS, US, Trace

HOST = Host(half_period=200 * NS)
AS1121, AS1122, MAX7219 = Panel("as1121", 1), Panel("as1122", 1), Panel("max7219", 1)
SCANNED = Panel("as1121", 1, cycle_clocks=256, rows=2, row_coding="lines")


def kind(panel, steps, *pictures, **settings):
    settings = {name: np.array([[value]]) for name, value in settings.items()}
    shape = panel.rows, 1, panel.values
    expected = [Picture(np.reshape(p, shape), settings, is_held=True, scans=3) for p in pictures]
    traffic = traffic_of(panel, HOST, steps)
    return judge(Scene(panel, HOST, steps, expected), traffic, rig.observe(panel, traffic)).kind


@pytest.mark.parametrize(
    ("light", "exact", "near"),
    [
        ([0, 100, 4000], True, True),
        ([0, 10, 400], True, True),
        ([0, 103, 4000], False, True),
        ([0, 120, 4000], False, False),
        ([5, 100, 4000], False, False),
        ([0, 0, 4000], False, False),
        ([0, 0, 0], False, False),
    ],
)
def test_light_fits_under_any_dimming_but_darkness(light, exact, near):
    found = [fits(np.array([light], float), [0, 100, 4000], t)[0] for t in (EXACT, NEAR)]
    assert found == [exact, near]


RAMP = np.arange(16) * 270


def gs(values):
    return Write(frame_bits(AS1121, values, 12))


def dc(value):
    return Write(frame_bits(AS1121, [value] * 16, 6), mode=1)


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        ([gs(RAMP), Cycle(), Cycle()], "right"),
        ([gs(RAMP), dc(1), Cycle(), Cycle()], "right"),
        ([gs(RAMP), Wait(MS)], "right"),
        ([gs(RAMP), Wait(19 * MS)], "borderline"),
        ([gs(RAMP), Wait(21 * MS)], "wrong light"),
        ([gs(RAMP), Cycle(), dc(0), Cycle(), dc(63)], "wrong light"),
        ([gs(RAMP ^ 0x100), Cycle(), Cycle()], "wrong light"),
        ([gs(RAMP | 1), Cycle(), Cycle()], "wrong values"),
        ([gs(RAMP), Cycle(), Cycle(), gs(RAMP // 2)], "wrong values"),
    ],
)
def test_a_picture_whose_cycles_the_host_makes(between, expected):
    steps = [*between, gs(RAMP[::-1]), Cycle(), Cycle()]
    assert kind(AS1121, steps, RAMP, RAMP[::-1]) == expected


def as1122_frame(identifier, values, width):
    return Write(frame_bits(AS1122, values, width, identifier))


OFF, ONE_CYCLE = (as1122_frame(0xC4, [command], 8) for command in (1, 2))


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ([Wait(2 * MS)], "right"),
        ([Wait(2 * MS), OFF, Wait(15 * MS)], "right"),
        ([Wait(2 * MS), OFF, Wait(25 * MS)], "wrong light"),
        ([OFF, Wait(500 * US)], "right"),
        ([OFF, Wait(2 * MS)], "wrong light"),
        ([ONE_CYCLE, Wait(2 * MS)], "wrong light"),
    ],
)
def test_a_picture_on_an_as1122(after, expected):
    steps = [as1122_frame(0xC1, [40] * 12, 6), as1122_frame(0xC2, RAMP[:12], 12), *after]
    assert kind(AS1122, steps, RAMP[:12]) == expected


def word(value):
    return Write(frame_bits(MAX7219, [value], 16))


@pytest.mark.parametrize(
    ("write", "settings", "expected"),
    [
        (0x0000, {}, "right"),
        (0x0A09, {}, "right"),
        (0x09FF, {}, "right"),
        (0x09FF, {"decode_mode": 0}, "wrong light"),
        (0x0A09, {"intensity": 0}, "wrong values"),
        (0x0B06, {}, "wrong light"),
        (0x0B06, {"scan_limit": 6}, "right"),
        (0x0C00, {}, "wrong light"),
        (0x0F01, {}, "wrong light"),
    ],
)
def test_a_picture_on_a_digit_chip(write, settings, expected):
    digits = np.arange(1, 9)
    steps = [word(0x0B07), *(word(n << 8 | n) for n in digits), word(write), word(0x0C01)]
    steps += [word(write), Wait(4 * MS)]
    assert kind(MAX7219, steps, digits, **settings) == expected


@pytest.mark.parametrize(
    ("order", "lag", "expected"),
    [((0, 1), 0, "right"), ((1, 0), 0, "wrong light"), ((0, 1), 3 * US, "wrong light")],
)
def test_a_picture_on_scanned_rows(order, lag, expected):
    picture = np.array([RAMP // 16, RAMP[::-1] // 16])
    scan = [step for n in (0, 1) for step in (gs(picture[n]), SelectRow(order[n], lag), Cycle())]
    assert kind(SCANNED, scan * 3, picture) == expected


def longer(frame, bits):
    return replace(frame, bits=np.resize(frame.bits, (1, frame.bits.size + bits)))


@pytest.mark.parametrize(
    ("panel", "frames", "text"),
    [
        (AS1121, [longer(gs(RAMP), 8), dc(5)], ""),
        (AS1121, [longer(gs(RAMP), -1)], "191 of its 192 bits"),
        (MAX7219, [longer(word(0), 16)], "never latched"),
        (AS1122, [as1122_frame(0xC4, [0x10], 8), word(0), OFF], ""),
        (AS1122, [as1122_frame(0xC3, [0], 8)], "selects no register"),
        (AS1122, [longer(OFF, 1)], "has 17 bits"),
    ],
)
def test_frames_are_held_against_the_datasheet(panel, frames, text):
    found = breach(panel, traffic_of(panel, HOST, frames))
    assert text in found and bool(found) == bool(text)


@pytest.mark.parametrize(("setup", "is_kept"), [(12 * NS, True), (12 * NS - 1, False)])
def test_timing_is_held_against_the_datasheet(setup, is_kept):
    traffic = traffic_of(AS1121, HOST, [gs(RAMP)])
    first_clock = traffic.edges["clk"].times[1]
    traffic.edges["data0"] = Trace.of([(0, 0), (first_clock - setup, 1)])
    assert (breach(AS1121, traffic) == "") == is_kept


def test_the_verilog_runs_once_for_the_same_traffic(tmp_path, monkeypatch):
    traffic, other = (traffic_of(AS1121, HOST, [gs(values)]) for values in (RAMP, RAMP[::-1]))
    rig.observe(AS1121, traffic, tmp_path)
    assert (rig.observe(AS1121, other, tmp_path).values.states[-1] == RAMP[::-1]).all()
    monkeypatch.delattr(rig, "_simulate")
    assert (rig.observe(AS1121, traffic, tmp_path).values.states[-1] == RAMP).all()


PASS, FAIL = Verdict(), Verdict(("wrong-picture",))


@pytest.mark.parametrize(
    ("kind", "broken", "stand_in", "ledcheck", "faults"),
    [
        ("wrong light", "", FAIL, FAIL, []),
        ("wrong light", "", PASS, PASS, ["missed"]),
        ("wrong values", "", FAIL, PASS, ["missed", "disputed"]),
        ("borderline", "", PASS, FAIL, ["disputed"]),
        ("right", "", FAIL, FAIL, ["false alarm"]),
        ("right", "a frame is short", FAIL, FAIL, []),
    ],
)
def test_what_fails_the_campaign(kind, broken, stand_in, ledcheck, faults):
    verdicts = stand_in, ledcheck, PASS
    outcome = Outcome("", Path(), AS1121, 1, ["a spoil"], Judgement(kind), broken, *verdicts)
    assert outcome.faults() == faults
    assert ("misjudged" in replace(outcome, spoils=[]).faults()) == (
        kind != "right" or bool(broken)
    )
