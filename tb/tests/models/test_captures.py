"""What differs when the edges are a logic analyser's samples, and may begin at any moment."""

from functools import partial

import pytest

from harness.waveforms import (
    DIGIT_CHIPS,
    as1105_writes,
    as1121_frames,
    as1122_frames,
    cycle,
    findings,
    frame,
    good_bits,
    gsclk,
    played,
    start,
)
from ledmodels import AS1105, AS1121, AS1122, CHIPS, NS, US, Waveform, as1105, as1121, as1122

CAPTURE = {"sample_period": 10 * NS, "from_power_up": False}
SLOW_LATCH = partial(as1121.HostTiming, latch_setup=300 * NS)
TIMINGS = {"as1122": as1122.HostTiming} | dict.fromkeys(DIGIT_CHIPS, as1105.HostTiming)


@pytest.mark.parametrize(("high_ns", "expected"), [(40, []), (39, ["error pulse-width"])])
def test_a_limit_is_broken_only_by_more_than_a_sample(high_ns, expected):
    timing = as1105.HostTiming(high=high_ns * NS, low=100 * NS)
    assert (
        findings(AS1105(**CAPTURE), start("as1105"), timing.frame(good_bits("as1105"))) == expected
    )


@pytest.mark.parametrize(
    ("high_ns", "checkable"), [(39, True), (40, False), (60, False), (61, True)]
)
def test_a_limit_is_unchecked_only_within_a_sample(high_ns, checkable):
    model, timing = AS1105(**CAPTURE), as1105.HostTiming(high=high_ns * NS, low=100 * NS)
    findings(model, start("as1105"), timing.frame(good_bits("as1105")))
    assert {m.symbol: m.checkable for m in model.margins()}["tCH"] == checkable


def test_a_slow_capture_checks_the_limits_that_it_clears_by_far():
    model, timing = AS1105(sample_period=US), as1105.HostTiming(*[4 * US] * 2, *[2 * US] * 4)
    findings(model, start("as1105"), timing.frame(good_bits("as1105")))
    assert [margin.symbol for margin in model.margins() if not margin.checkable] == []


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize(("setup_ns", "expected"), [(0, ["warning unresolved-order"]), (50, [])])
def test_data_in_the_sample_of_its_clock_is_taken_as_new(chip, setup_ns, expected):
    timing = TIMINGS.get(chip, SLOW_LATCH)(high=200 * NS, low=200 * NS, setup=setup_ns * NS)
    model = CHIPS[chip](sample_period=50 * NS)
    options = {"chip_select": True} if chip == "max7221" else {}
    assert findings(model, start(chip), timing.frame(good_bits(chip), **options)) == expected
    assert model.frames[0].data == good_bits(chip).tobytes()


def test_a_dump_takes_the_old_value_and_reports_hold():
    model, bits = AS1121(), good_bits("as1121")
    assert findings(model, start("as1121"), as1121.HostTiming(setup=0).frame(bits)) == [
        "error hold"
    ]
    assert model.frames[0].data[1:] == bits[:-1].tobytes()


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("lead_in", [0, 500 * US])
def test_a_short_first_frame_is_partial_only_if_traffic_may_precede_it(chip, lead_in):
    bits = good_bits(chip)
    waves = Waveform().set(CHIPS[chip].clock_pin, 0).wait(lead_in), frame(chip, bits[:-3])
    found = findings(CHIPS[chip](**CAPTURE), *waves, frame(chip, bits))
    # A host may pause inside a frame, except on a chip that latches in every pause.
    assert found == [
        "error frame-short" if lead_in and chip == "as1122" else "warning partial-frame"
    ]


def test_a_capture_that_ends_in_mid_frame_has_no_finding():
    cut = Waveform().pulses("clki", 5, 100 * NS, 100 * NS)
    assert findings(AS1122(**CAPTURE), as1122_frames(dc=1), cut) == []


@pytest.mark.parametrize(
    ("model", "traffic", "rule"),
    [
        (AS1122, as1122_frames(gs=9), "dark-channel"),
        (AS1105, as1105_writes((1, 9)), "left-dark"),
        (AS1121, cycle().append(as1121_frames(gs=9)), "lit-before-data"),
    ],
)
def test_unwritten_registers_count_only_if_the_capture_saw_the_start(model, traffic, rule):
    quiet = start(model.name).wait(5000 * US)
    assert findings(model(**CAPTURE), quiet, traffic, traffic) == []
    from_power_up = model(**CAPTURE | {"from_power_up": True})
    assert findings(from_power_up, quiet, traffic, traffic) == [f"warning {rule}"]


def test_a_cycle_whose_start_was_not_captured_is_not_judged():
    waves = gsclk(10), as1121_frames(gs=4000, oen=0), cycle(10), cycle()
    assert played(AS1121(**CAPTURE), *waves).findings == []
