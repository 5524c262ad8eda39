"""Every row of every timing table, on its limit and 1 ns past it."""

import pytest

from harness.waveforms import (
    AS1122_HOST,
    DIGIT_CHIPS,
    TI_CHIPS,
    as1122_frames,
    findings,
    frame,
    good_bits,
    idle,
    played,
    start,
)
from ledmodels import AS1121, AS1122, CHIPS, NS, US, Waveform, as1122


def period(pin):
    return lambda t: Waveform().pulses(pin, 2, t // 2, t - t // 2)


def high(pin):
    return lambda t: Waveform().set(pin, 0).wait(US).pulses(pin, 1, t, US)


def low(pin):
    return lambda t: Waveform().pulses(pin, 2, US, t)


def rise_to_rise(first, second):
    return lambda t: Waveform().set(first, 1).wait(t).set(second, 1)


def fall_to_rise(first, second):
    return lambda t: Waveform().set(first, 0).wait(t).set(second, 1)


def rise_to_fall(first, second):
    return lambda t: Waveform().set(second, 1).wait(US).set(first, 1).wait(t).set(second, 0)


def gsclk_rows(gsclk_period):
    return [
        ("fCLK", "clock-too-fast", 33, period("clk")),
        ("tWH0", "pulse-width", 16, high("clk")),
        ("tWL0", "pulse-width", 16, low("clk")),
        ("fGSCLK", "clock-too-fast", gsclk_period, period("gsclk")),
        ("tWH1", "pulse-width", 16, high("gsclk")),
        ("tWL1", "pulse-width", 16, low("gsclk")),
        ("tWH2", "pulse-width", 20, high("ld")),
        ("tWH3", "pulse-width", 20, high("oen")),
        ("tSU0", "setup", 12, rise_to_rise("sdi", "clk")),
        ("tSU1", "setup", 12, rise_to_rise("clk", "ld")),
        ("tSU2", "setup", 12, rise_to_rise("mode", "clk")),
        ("tSU3", "setup", 12, rise_to_rise("mode", "ld")),
        ("tSU4", "setup", 12, fall_to_rise("oen", "gsclk")),
        ("tH0", "hold", 12, rise_to_fall("clk", "sdi")),
        ("tH1", "hold", 12, rise_to_rise("ld", "clk")),
        ("tH2", "hold", 12, rise_to_fall("clk", "mode")),
        ("tH3", "hold", 12, rise_to_fall("ld", "mode")),
        ("tH4", "hold", 12, rise_to_fall("gsclk", "oen")),
    ]


def after_a_pulse(first, second):
    return lambda t: idle(**{first: 1}).append(fall_to_rise(first, second)(t))


TI_ROWS = [
    ("fSCLK", "clock-too-fast", 33, period("clk")),
    ("twh0", "pulse-width", 16, high("clk")),
    ("twl0", "pulse-width", 16, low("clk")),
    ("fGSCLK", "clock-too-fast", 33, period("gsclk")),
    ("twh1", "pulse-width", 16, high("gsclk")),
    ("twl1", "pulse-width", 16, low("gsclk")),
    ("twh2", "pulse-width", 20, high("ld")),
    ("twh3", "pulse-width", 20, high("oen")),
    ("tsu0", "setup", 5, rise_to_rise("sdi", "clk")),
    ("tsu1", "setup", 10, after_a_pulse("clk", "ld")),
    ("tsu2", "setup", 10, rise_to_rise("mode", "clk")),
    ("tsu3", "setup", 10, rise_to_rise("mode", "ld")),
    ("tsu4", "setup", 10, fall_to_rise("oen", "gsclk")),
    ("tsu5", "setup", 30, lambda t: idle("oen").append(rise_to_rise("ld", "gsclk")(t))),
    ("th0", "hold", 3, rise_to_fall("clk", "sdi")),
    ("th1", "hold", 10, after_a_pulse("ld", "clk")),
    ("th2", "hold", 10, rise_to_fall("clk", "mode")),
    ("th3", "hold", 10, after_a_pulse("ld", "mode")),
    ("th4", "hold", 10, lambda t: idle("oen").append(rise_to_rise("gsclk", "oen")(t))),
]
SHIFT_ROWS = [
    ("tCP", "clock-too-fast", 100, period("clk")),
    ("tCH", "pulse-width", 50, high("clk")),
    ("tCL", "pulse-width", 50, low("clk")),
    ("tDS", "setup", 25, rise_to_rise("din", "clk")),
]
LOAD_ROWS = [
    ("tLDCK", "setup", 50, rise_to_rise("load", "clk")),
    ("tCSW", "pulse-width", 50, high("load")),
]
CS_ROWS = [
    ("tCSS", "setup", 25, lambda t: idle(cs=1).append(fall_to_rise("cs", "clk")(t))),
    ("tCSW", "pulse-width", 50, high("cs")),
]
TABLES = {
    "as1122": [
        ("fCLK", "clock-too-fast", 200, period("clki")),
        ("tSETUP", "setup", 12, rise_to_rise("sdi", "clki")),
        ("tHOLD", "hold", 12, rise_to_fall("clki", "sdi")),
    ],
    "as1121": gsclk_rows(100),
    "as1112": gsclk_rows(33),
    **dict.fromkeys(TI_CHIPS, TI_ROWS),
    "as1105": SHIFT_ROWS + LOAD_ROWS,
    "max7219": SHIFT_ROWS + LOAD_ROWS,
    "max7221": SHIFT_ROWS + CS_ROWS,
}
ROWS = [
    pytest.param(chip, *row, id=f"{chip}-{row[0]}") for chip, rows in TABLES.items() for row in rows
]
# These have tests of their own below.
OTHER_ROWS = {"as1122": {"tLOW", "tCAPT"}} | {chip: {"tDH", "tCSH"} for chip in DIGIT_CHIPS}


def timing_errors(model):
    return [f for f in model.findings if f.symbol and f.severity == "error"]


@pytest.mark.parametrize(("chip", "symbol", "rule", "limit_ns", "wave"), ROWS)
def test_on_the_limit(chip, symbol, rule, limit_ns, wave):
    model = played(CHIPS[chip](), start(chip), wave(limit_ns * NS))
    assert timing_errors(model) == []
    assert 0 in [margin.slack for margin in model.margins() if margin.symbol == symbol]


@pytest.mark.parametrize(("chip", "symbol", "rule", "limit_ns", "wave"), ROWS)
def test_past_the_limit(chip, symbol, rule, limit_ns, wave):
    model = played(CHIPS[chip](), start(chip), wave((limit_ns - 1) * NS))
    errors = timing_errors(model)
    (error,) = [f for f in errors if f.symbol == symbol]
    assert (error.rule, error.measured, error.limit) == (rule, (limit_ns - 1) * NS, limit_ns * NS)
    # The AS1105's two phases add up to its period, so a short period has a short phase.
    assert len(errors) == 1 or symbol == "tCP"
    assert -NS in [margin.slack for margin in model.margins() if margin.symbol == symbol]


@pytest.mark.parametrize("chip", CHIPS)
def test_no_row_is_left_out(chip):
    tested = {row[0] for row in TABLES[chip]} | OTHER_ROWS.get(chip, set())
    assert {margin.symbol for margin in CHIPS[chip]().margins()} == tested


@pytest.mark.parametrize(
    ("period_ns", "expected"), [(200, []), (199, ["warning"]), (100, ["warning"]), (99, ["error"])]
)
def test_as1121_gsclk_warns_above_5_mhz(period_ns, expected):
    found = findings(AS1121(), start("as1121"), period("gsclk")(period_ns * NS))
    assert found == [f"{severity} clock-too-fast" for severity in expected]


@pytest.mark.parametrize(("low_ns", "errors"), [(1000, []), (1001, ["tLOW"])])
def test_as1122_low_time_inside_a_frame(low_ns, errors):
    bits = good_bits("as1122")
    first = as1122.HostTiming(gap=low_ns * NS).frame(bits[:40])
    model = played(AS1122(), start("as1122"), first, AS1122_HOST.frame(bits[40:]))
    assert [f.symbol for f in timing_errors(model)] == errors
    assert (model.dc == 42).all()


@pytest.mark.parametrize(("gap_ns", "errors"), [(2850, []), (2849, ["tCAPT"])])
def test_as1122_silence_between_frames(gap_ns, errors):
    timing = as1122.HostTiming(gap=gap_ns * NS)
    model = played(AS1122(), as1122_frames(dc=1, gs=1, timing=timing).wait(US))
    assert [f.symbol for f in model.findings] == errors


@pytest.mark.parametrize(("low_ns", "expected"), [(500, []), (501, ["warning clock-too-slow"])])
def test_as1122_slowest_clock(low_ns, expected):
    timing = as1122.HostTiming(high=500 * NS, low=low_ns * NS)
    assert findings(AS1122(), as1122_frames(dc=1, timing=timing)) == expected


def last_bit_by_hand(chip, *changes):
    """A digit driver given 15 bits of intensity = 5, and then (delay, pin, level) changes."""
    wave = frame(chip, good_bits(chip)[:-1], latch=False).set("din", 1).wait(US)
    for delay, pin, level in changes:
        wave.wait(delay).set(CHIPS[chip].latch_pin if pin == "load" else pin, level)
    return played(CHIPS[chip](), start(chip), wave.wait(US))


@pytest.mark.parametrize("chip", DIGIT_CHIPS)
def test_zero_data_hold(chip):
    on_limit = last_bit_by_hand(chip, (0, "clk", 1), (0, "din", 0), (US, "load", 1))
    assert (on_limit.findings, on_limit.state()[0]["intensity"]) == ([], 5)
    early = last_bit_by_hand(chip, (0, "din", 0), (NS, "clk", 1), (US, "load", 1))
    assert [f.symbol for f in early.findings] == ["tDS"]


@pytest.mark.parametrize("chip", DIGIT_CHIPS)
def test_zero_load_hold(chip):
    on_limit = last_bit_by_hand(chip, (0, "clk", 1), (0, "load", 1))
    assert (on_limit.findings, on_limit.state()[0]["intensity"]) == ([], 5)
    early = last_bit_by_hand(chip, (0, "load", 1), (NS, "clk", 1))
    expected = ["frame-short"] + ["tLDCK"] * (chip != "max7221")
    assert [f.symbol or f.rule for f in early.findings] == expected


def test_a_fault_on_every_clock_is_reported_once_a_frame():
    late_data = as1122.HostTiming(setup=5 * NS)
    assert (
        findings(AS1122(), as1122_frames(dc=21, gs=0x555, timing=late_data)) == ["error setup"] * 2
    )
