"""The chain length of traffic that fits none."""

import numpy as np
import pytest

import ledcheck
from harness import waveforms
from ledmodels import CHIPS, US
from tests.ledcheck import traffic


def whole_frame(chip, chain):
    model = CHIPS[chip](chain)
    model.play(traffic.legal(chip, chain)[0])
    model.finish()
    return np.frombuffer(model.frames[-1].data, np.uint8)


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize(
    ("slip", "rule"), [(-1, "frame-short"), (-5, "frame-short"), (3, "frame-long")]
)
def test_frames_a_few_bits_off_are_a_fault_of_the_nearest_chain(chip, slip, rule, dump):
    bits = whole_frame(chip, 3)
    frame = waveforms.frame(chip, np.resize(bits, len(bits) + slip))
    result = ledcheck.check(dump(traffic.lead_in(chip).append(frame).append(frame)), chip)
    assert result.chain == 3
    assert rule in {name for f in result.findings for name in (f.rule, *f.replaces)}


def test_the_report_calls_it_a_guess(dump, command):
    frame = waveforms.frame("as1121", whole_frame("as1121", 3)[:-1])
    outcome = command(dump(traffic.lead_in("as1121").append(frame)), "--chip", "as1121")
    assert outcome.code == 1 and "chain of 3 (a guess" in outcome.out


@pytest.mark.parametrize("foreign", [120, 264])
def test_another_chips_burst_ahead_of_a_frame_does_not_lengthen_the_chain(foreign, dump):
    wave = traffic.lead_in("as1121")
    for _ in range(2):
        wave.pulses("clk", foreign, US, US).wait(50 * US)
        wave.append(waveforms.frame("as1121", whole_frame("as1121", 1)))
    result = ledcheck.check(dump(wave), "as1121")
    assert (result.chain, result.passed) == (1, True)
