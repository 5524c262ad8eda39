"""Findings that come of a pin that was never initialised, or never given."""

import pytest

from harness.waveforms import frame, good_bits, start
from ledmodels import CHIPS, US, Trace, Waveform, X, Z

LATCHED = [chip for chip, part in CHIPS.items() if "latch-pin" in part.traits]


def two_frames(chip):
    wave = start(chip).append(frame(chip, good_bits(chip))).append(frame(chip, good_bits(chip)))
    return wave.edges(), wave.now


def unknown_until(trace, time, level=X):
    return Trace.join([Trace.of([(0, level)]), trace.window(time, 2**60)])


def run(chip, edges, end, step=None):
    model, since = CHIPS[chip](), 0
    for until in [*range(step or end, end, step or end), end]:
        model.feed({pin: trace.between(since, until + 1) for pin, trace in edges.items()}, until)
        since = until + 1
    return model.findings


@pytest.mark.parametrize("step", [None, US])
@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize(("level", "severity"), [(X, "warning"), (Z, "error")])
def test_a_first_clock_counts_if_it_rises_from_x_but_not_from_z(chip, step, level, severity):
    edges, end = two_frames(chip)
    pin = CHIPS[chip].clock_pin
    first = int(edges[pin].times[edges[pin].levels == 1][0])
    edges[pin] = unknown_until(edges[pin], first, level)
    (finding,) = [f for f in run(chip, edges, end, step) if f.rule != "write-order"]
    assert (finding.rule, finding.severity, finding.pin) == ("unknown-level", severity, pin)
    assert "needs initialising" in finding.message and "bits" not in finding.message


@pytest.mark.parametrize("chip", LATCHED)
def test_a_latch_that_rises_from_x_needs_initialising(chip):
    edges, end = two_frames(chip)
    part = CHIPS[chip]
    pin = [pin.name for pin in part.inputs if pin.required][-1]
    first_clock = edges[part.clock_pin].times[edges[part.clock_pin].levels == 1][0]
    rises = edges[pin].times[edges[pin].levels == 1]
    edges[pin] = unknown_until(edges[pin], int(rises[rises > first_clock][0]))
    found = [(f.rule, f.pin) for f in run(chip, edges, end) if f.rule != "write-order"]
    assert found == [("unknown-level", pin)]


def test_a_clock_and_a_chip_select_may_come_out_of_reset_high():
    wave = Waveform().set("clk", X).set("load", X).set("din", 0).wait(US)
    wave.set("clk", 1).set("load", 1).wait(US).set("load", 0).set("clk", 0).wait(US)
    wave.append(frame("as1105", good_bits("as1105")))
    assert run("as1105", wave.edges(), wave.now) == []


@pytest.mark.parametrize("chip", [chip for chip in CHIPS if CHIPS[chip].family == "as1121"])
@pytest.mark.parametrize("is_given", [False, True])
def test_a_finding_that_rests_on_an_absent_pin_says_so(chip, is_given):
    mode, oen = (CHIPS[chip].pin_names.get(pin, pin) for pin in ("mode", "oen"))
    wave = (
        start(chip).append(frame(chip, good_bits(chip)[:100])).append(frame(chip, good_bits(chip)))
    )
    wave.pulses("gsclk", 9000, US, US)
    edges = {pin: trace for pin, trace in wave.edges().items() if pin not in (mode, oen)}
    edges |= dict.fromkeys((mode, oen) if is_given else (), Trace.of([(0, 0)]))
    messages = {finding.rule: finding.message for finding in run(chip, edges, wave.now)}
    for rule, pin in (("frame-short", mode), ("cycle-not-restarted", oen)):
        assert (f"rests on {pin.upper()}, which is absent" in messages[rule]) != is_given
