"""The chain length of traffic that fits none, or more than one."""

import re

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


SET_UP = [0x0F00, 0x0900, 0x0A07, 0x0B03, 0x0C01]
DIGITS = [0x0130, 0x026D, 0x0379, 0x0433]


def words(*frames, chip="max7219"):
    """A frame for each list of words, in the order in which they are sent."""
    wave = traffic.lead_in(chip)
    for frame in frames:
        bits = np.unpackbits(np.array(frame, ">u2").view(np.uint8))
        wave.append(waveforms.digit_frame(chip, bits, traffic.AS1105_TIMING))
    return wave


def each(build):
    return [build(word) for word in SET_UP + DIGITS]


@pytest.mark.parametrize("chip", waveforms.DIGIT_CHIPS)
@pytest.mark.parametrize(
    ("frames", "chain"),
    [
        pytest.param([SET_UP, DIGITS], 1, id="words under one chip select"),
        pytest.param([*([w] for w in SET_UP), *[DIGITS] * 9], 1, id="only the digits so"),
        pytest.param([[w, w] for w in SET_UP] + [np.repeat(DIGITS, 2)] * 9, 2, id="so, for two"),
        pytest.param(each(lambda w: [0xFFFF] * 3 + [w]), 1, id="filler of ones"),
        pytest.param(each(lambda w: [(w >> 8) * 0x0101] * 7 + [w]), 1, id="filler of addresses"),
        pytest.param(each(lambda w: [0xA55A, w, w]), 2, id="filler ahead of two words"),
        pytest.param(each(lambda w: [w]) * 3 + each(lambda w: [w, 0]), 2, id="near writes bare"),
        pytest.param([[w] * 3 for w in SET_UP] + [[w] for w in DIGITS] * 5, 3, id="digits bare"),
        pytest.param(each(lambda w: [0, 0, w]), 3, id="far devices unused"),
        pytest.param([*each(lambda w: [w] * 4), DIGITS], 4, id="a digit for each device"),
    ],
)
def test_the_words_tell_how_many_devices_there_are(chip, frames, chain, dump):
    assert ledcheck.check(dump(words(*frames, chip=chip)), chip).chain == chain


def test_zeros_that_may_be_filler_or_padding_get_no_verdict_but_both_flags(dump, command):
    path = dump(words(*each(lambda w: [w]), *each(lambda w: [0, w])))
    message = command(path, "--chip", "max7219").refusal()
    assert re.search(r"--chain 1\n +PASS\n +--chain 2\n +FAIL, frame-short", message)
