"""State and light with no simulator, against the datasheets' examples; and misuse of a model."""

import numpy as np
import pytest

from harness.waveforms import (
    as1105_writes,
    as1121_frames,
    as1122_frames,
    cycle,
    frame,
    played,
)
from ledmodels import (
    AS1105,
    AS1112,
    AS1121,
    AS1122,
    MS,
    NS,
    SECOND,
    US,
    Trace,
    Waveform,
    as1105,
    as1122,
    pwm,
)


def test_as1122_is_lit_for_20_clocks_and_dark_for_4076():
    model = played(AS1122(), as1122_frames(dc=63, gs=20))
    latch, clock = model.frames[-1].time, 100 * NS
    expected = [(latch, 1), (latch + 20 * clock, 0), (latch + 4096 * clock, 1)]
    assert model.trace("out", latch, latch + 4097 * clock).pairs() == expected
    assert model.brightness(latch + US, latch + US + 4096 * SECOND) == pytest.approx(20 / 4096)


def test_scrambled_slots():
    expected = [[0, 4], [1344, 1376], [2720, 2752], [4064, 4096]]
    assert pwm.scrambled_intervals(100).tolist() == expected


def test_interrupted_three_bit_example():
    assert pwm.scrambled_on_time([4, 2, 6], 4, bits=3, block=1).tolist() == [2, 1, 3]
    assert pwm.classic_on_time([4, 2, 6], 4, bits=3).tolist() == [4, 2, 4]


def test_nominal_brightness():
    assert pwm.nominal_brightness([0, 819, 4095]).tolist() == [0, 0.2, 1]


@pytest.mark.parametrize("chip", [AS1121, AS1112])
def test_gsclk_chips_power_up_all_on(chip):
    model = played(chip(), as1121_frames(), cycle(), cycle().wait(US))
    assert (model.gs == 4095).all() and (model.dc == 63).all()
    assert (model.on_time(0, model.now) == 2 * 4095 * 200 * NS).all()
    assert model.refresh_rate() == pytest.approx(SECOND / cycle().now)


def display(*writes):
    return played(AS1105(), as1105_writes((0xB, 3), (0xC, 1), *writes))


def test_as1105_text():
    model = display((0x9, 0xF), (4, 1), (3, 0x82), (2, 3), (1, 0xA))
    assert model.text() == "12.3-"
    assert model.text(digit_0_left=True) == "-32.1"
    assert model.segments.tolist() == [[0b0000_0001, 0b0111_1001, 0b1110_1101, 0b0011_0000]]


def test_as1105_font_as_text():
    assert (
        "".join(display((0x9, 1), (1, code)).text()[-1] for code in range(16)) == "0123456789-EHLP "
    )


def test_as1105_text_without_decoding():
    assert display((4, 0x77), (3, 0x30), (2, 0x80), (1, 0x49)).text() == "A1 .?"


def test_as1105_shows_only_what_is_scanned_and_awake():
    eights = [(digit, 0x7F) for digit in (1, 2, 3, 4)]
    assert display(*eights, (0xB, 1)).text() == "  88"
    assert display(*eights, (0xC, 0)).text() == "    "
    assert display((0xC, 0), (0xF, 1)).text() == "8.8.8.8."


def test_as1105_chain_reads_from_the_far_device():
    model = played(AS1105(2), as1105_writes((0x9, 1), (0xC, 1), chain=2))
    model.play(frame("as1105", as1105.pack_writes([(1, 4), (1, 2)])))
    assert model.text() == "   2   4"


@pytest.mark.parametrize("intensity", range(16))
def test_as1105_matrix_and_duty(intensity):
    model = display((2, 0x81), (0xA, intensity))
    assert np.argwhere(model.matrix).tolist() == [[0, 1, 0], [0, 1, 7]]
    assert model.duty == pytest.approx(model.matrix * (2 * intensity + 1) / 32 / 4)
    assert model.refresh_rate() == 800
    assert model.brightness(MS, MS + SECOND) == pytest.approx(model.duty)


def fed():
    return played(AS1122(), as1122_frames(dc=1))


def forgetful():
    model = fed()
    model.forget(model.now)
    return model


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: AS1122(0), "chain is 0"),
        (lambda: AS1121(variant="C"), "no variant 'C'"),
        (lambda: AS1122(2, corner=["min"]), "list of 2"),
        (lambda: AS1105(digit_rate_hz=0), "digit_rate_hz is 0"),
        (lambda: Waveform().set("sdi", 7), "give 0, 1, X or Z"),
        (lambda: Waveform().wait(1e-6), "give whole picoseconds"),
        (lambda: Waveform().pulses("clk", 8, 0.5, 0.5), "high is 0.5"),
        (lambda: fed().feed({}, 0), "feed in time order"),
        (lambda: fed().feed({"clk": Trace.of()}, SECOND), "no input 'clk'"),
        (lambda: fed().feed({"clki": Trace.of([(0, 1)])}, SECOND), "clki changes from 0 ps"),
        (lambda: AS1122().feed({"clki": Trace.of([(5, 1), (4, 0)])}, 9), "go backwards"),
        (lambda: AS1121().set_faults(0, 0, led_short=1), "no fault 'led_short'"),
        (lambda: AS1122().set_faults(0, 0, led_open=4096), "0..4095"),
        (lambda: AS1122().set_faults(0, 1, led_open=1), "no device 1"),
        (lambda: fed().set_faults(0, 0, led_open=1), "fed already"),
        (lambda: fed().trace("out", 0, 1, channel=12), "no channel 12"),
        (lambda: fed().trace("xerr", 0, 1), "no output 'xerr'"),
        (lambda: fed().brightness(5, 5), "is empty"),
        (lambda: forgetful().on_time(0, 1), "has been forgotten"),
    ],
)
def test_misuse_is_named(misuse, message):
    with pytest.raises(ValueError, match=message):
        misuse()


def test_packed_bits_are_no_waveform():
    with pytest.raises(TypeError, match=r"HostTiming\(\).frame\(bits\)"):
        AS1122().play(as1122.pack_greyscale([0] * 12))
