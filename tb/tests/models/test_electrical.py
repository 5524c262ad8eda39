"""The datasheets' own numbers, through ledmodels.electrical."""

import numpy as np
import pytest
from pytest import approx

from harness.waveforms import AMS_GSCLK_CHIPS, as1105_writes, as1121_frames, cycle, played
from ledmodels import AS1105, AS1112, AS1121, AS1122, MS, NS, US, as1122, electrical


@pytest.mark.parametrize(
    ("chip", "ohms", "milliamps"),
    [
        ("as1122", 1000, 40),
        ("as1122", 10_000, 4),
        ("as1121", 1000, 40),
        ("as1112", 640, 61),
        ("as1112", 1920, 20),
    ],
)
def test_max_current(chip, ohms, milliamps):
    amps = electrical.max_current(chip, ohms)
    assert round(amps * 1000) == milliamps
    assert electrical.reference_resistor(chip, amps) == approx(ohms)


def test_max_current_is_31_5_times_the_reference_current():
    assert electrical.max_current("as1121", 2000) == approx(1.27 / 2000 * 31.5)
    assert electrical.max_current("as1112", 2000) == approx(1.24 / 2000 * 31.5)


def test_channel_current():
    assert electrical.channel_current(0.040, [0, 21, 63]) == approx([0, 0.040 / 3, 0.040])


def test_dissipation():
    common = {"vcc": 3.3, "supply_amps": 0.015, "max_amps": 0.040}
    assert electrical.dissipation("as1121", output_volts=1.5, **common) == approx(0.0495 + 0.96)
    half = electrical.dissipation(
        "as1122", output_volts=2, dc=21, duty=[0.5] * 6 + [0] * 6, **common
    )
    assert half == approx(0.0495 + 2 * 0.040 / 3 * 0.5 * 6)


def test_as1105_dissipation_example():
    watts = electrical.segment_dissipation(vdd=5.25, led_volts=1.8, amps=0.040, segments=4)
    assert round(watts, 2) == 0.54
    assert round(electrical.max_ambient("as1105", watts)) == 104
    dim = electrical.segment_dissipation(vdd=5, led_volts=2, amps=0.032, segments=1, intensity=0)
    assert dim == approx(0.0025 + 0.003)


@pytest.mark.parametrize(("chip", "rating"), [("as1122", 125), ("as1121", 125), ("as1112", 110)])
def test_junction_temperature(chip, rating):
    assert electrical.junction_temperature(chip, 1, ambient=rating - 37 - 10) == rating - 10
    assert electrical.max_ambient(chip, 2) == rating - 74
    with pytest.warns(electrical.RatingWarning, match=f"TJ is 130 C.* to {rating} C"):
        assert electrical.junction_temperature(chip, 2, ambient=56) == 130


@pytest.mark.parametrize("chip", AMS_GSCLK_CHIPS)
def test_min_clock_rates(chip):
    assert electrical.min_clock_rates(chip, 40, 100) == approx((193 * 100 * 40, 4096 * 100))


def test_min_clock_rates_of_the_chips_with_an_oscillator():
    assert electrical.min_clock_rates("as1122", 1, 100) == (1e6, None)
    serial, _ = electrical.min_clock_rates("as1122", 40, 500)
    assert (8 + 144 * 40) / serial + 2.85e-6 == approx(1 / 500)
    assert electrical.min_clock_rates("as1105", 2, 100).serial == approx(4 * 16 * 2 * 100)


RSET_KILOHMS = {
    40: (12.2, 11.8, 11.0, 10.6, 9.69),
    30: (17.8, 17.1, 15.8, 15.0, 14.0),
    20: (29.8, 28.0, 25.9, 24.5, 22.6),
    10: (66.7, 63.7, 59.3, 55.4, 51.2),
}


def test_rset_table():
    for milliamps, row in RSET_KILOHMS.items():
        for volts, kilohms in zip((1.5, 2, 2.5, 3, 3.5), row, strict=True):
            assert electrical.segment_resistor(milliamps / 1000, volts) == approx(kilohms * 1000)
            assert electrical.segment_current(kilohms * 1000, volts) == approx(milliamps / 1000)


def test_rset_between_the_rows():
    ohms = electrical.segment_resistor(0.025, 2.25)
    assert 15_800 < ohms < 28_000
    assert electrical.segment_current(ohms, 2.25) == approx(0.025)
    assert electrical.segment_current(9530, 2) == approx(0.040)


def test_segment_current_with_fewer_digits():
    assert [electrical.max_segment_current(n) for n in (1, 2, 3, 4)] == [0.01, 0.02, 0.03, 0.04]
    assert electrical.segment_current(28_000, 2, digits=2) == approx(0.020)
    with pytest.raises(ValueError, match="ISEG with 2 of 4 digits scanned"):
        electrical.segment_current(27_000, 2, digits=2)


@pytest.mark.parametrize(
    ("celsius", "warn", "error"),
    [(125, 0, 0), (125.1, 1, 0), (130, 1, 0), (150, 1, 0), (151, 1, 1)],
)
def test_temperature_faults(celsius, warn, error):
    assert electrical.temperature_faults(celsius) == {"temp_warn": warn, "temp_error": error}


def test_open_threshold():
    assert electrical.led_faults("as1122", [0.29, 0.3, 0, *[9] * 9]) == {"led_open": 0b101}
    assert electrical.led_faults("as1121", [9] * 15 + [0.29]) == {"led_open": 0x8000}


@pytest.mark.parametrize(("vcc", "threshold"), [(5, 2.8), (3, 1.7), (4, 2.25)])
def test_short_threshold(vcc, threshold):
    volts = [threshold - 0.01, threshold + 0.01, 0.1, *[1] * 13]
    assert electrical.led_faults("as1112", volts, vcc=vcc) == {"led_open": 4, "led_short": 2}


def test_volts_and_degrees_reach_the_status_word():
    model = AS1112()
    faults = electrical.led_faults("as1112", [0, 4, *[1] * 14]) | electrical.temperature_faults(130)
    model.set_faults(0, 0, **faults)
    model.play(as1121_frames(gs=100).append(cycle()))
    (status,) = model.status
    assert (status.led_open, status.led_short, status.temp_warn) == (1, 2, True)
    assert not status.temp_error


def test_mean_current_follows_dot_correction_within_the_window():
    timing = as1122.HostTiming()
    model = played(AS1122(), timing.frame(as1122.pack_greyscale([2048] * 12)))
    model.play(timing.frame(as1122.pack_dot_correction([63] * 12)).wait(MS))
    model.play(timing.frame(as1122.pack_dot_correction([21] * 12)))
    change, period = model.frames[-1].time, 4096 * 100 * NS
    mean = electrical.mean_current(model, change - period, change + period, 0.040)
    assert mean == approx(np.full((1, 12), (0.040 + 0.040 / 3) / 2 / 2))


@pytest.mark.parametrize(
    ("model", "step_ns", "milliamps"),
    [
        (AS1121(), 25, [160, 320, 480, 640]),
        (AS1121(variant="B"), 0, [640]),
        (AS1112(), 30, range(40, 641, 40)),
    ],
)
def test_output_delay_spreads_the_inrush(model, step_ns, milliamps):
    start = played(model, as1121_frames(gs=100)).now
    model.play(cycle())
    times, amps = electrical.supply_current(model, start, start + 5 * US, 0.040)
    assert amps * 1000 == approx([0, *milliamps])
    assert (np.diff(times[1:]) == step_ns * NS).all()


def test_as1105_currents():
    model = played(AS1105(), as1105_writes((1, 0x30), (0xA, 7), (0xB, 3), (0xC, 1)).wait(MS))
    window = model.now, model.now + 1250 * US
    expected = np.zeros((1, 4, 8))
    expected[0, 0, 4:6] = 0.040 * 15 / 32 / 4
    assert electrical.mean_current(model, *window, 0.040) == approx(expected)
    assert set(electrical.supply_current(model, *window, 0.040).amps) == {0, 0.080}


POWER = {"vcc": 3.3, "supply_amps": 0.01, "output_volts": 2, "max_amps": 0.02}
DISPLAY = {"vdd": 5, "led_volts": 2, "amps": 0.02, "segments": 8}


@pytest.mark.parametrize(
    ("function", "arguments", "keywords", "named"),
    [
        ("max_current", ("as1122", 990), {}, "IMAX is 0.0404"),
        ("max_current", ("as1122", 10_100), {}, "IMAX"),
        ("max_current", ("as1112", 380), {}, "IMAX.* to 0.1 A"),
        ("max_current", ("as1121", 0), {}, "ohms is 0"),
        ("max_current", ("as1105", 10_000), {}, "segment_ functions"),
        ("max_current", ("as1100", 1000), {}, "no chip 'as1100'"),
        ("reference_resistor", ("as1121", 40), {}, "IMAX is 40 A"),
        ("channel_current", (0.04, 64), {}, "0..63"),
        ("dissipation", ("as1121",), {**POWER, "vcc": 5}, "VCC is 5 V"),
        ("dissipation", ("as1112",), {**POWER, "output_volts": 16}, "VOUT is 16 V"),
        ("dissipation", ("as1122",), {**POWER, "duty": 50}, "dPWM is 50"),
        ("dissipation", ("as1122",), {**POWER, "dc": [1] * 16}, "dc has shape"),
        ("junction_temperature", ("as1122", 1, 90), {}, "TAMB is 90 C"),
        ("max_ambient", ("as1122", -1), {}, "watts is -1"),
        ("min_clock_rates", ("as1121", 1, 2000), {}, "fGSCLK"),
        ("min_clock_rates", ("as1112", 40, 5000), {}, "fCLK.*split the chain"),
        ("min_clock_rates", ("as1122", 1, 1e6), {}, "fCLK"),
        ("min_clock_rates", ("as1122", 0, 100), {}, "chain is 0"),
        ("segment_resistor", (0.05, 2), {}, "ISEG is 0.05 A"),
        ("segment_resistor", (0.02, 4), {}, "VLED is 4 V"),
        ("segment_current", (9000, 2), {}, "RSET is 9000 Ohm"),
        ("max_segment_current", (8,), {}, "digits is 8"),
        ("segment_dissipation", (), {**DISPLAY, "vdd": 3.3}, "VDD is 3.3 V"),
        ("segment_dissipation", (), {**DISPLAY, "intensity": 16}, "intensity is 16"),
        ("led_faults", ("as1112", [1] * 15 + [16]), {}, "VOUT of OUT15"),
        ("led_faults", ("as1122", [1] * 16), {}, "give 12"),
        ("temperature_faults", (float("nan"),), {}, "not a number"),
    ],
)
def test_values_out_of_range_are_refused_by_name(function, arguments, keywords, named):
    with pytest.raises(ValueError, match=named):
        getattr(electrical, function)(*arguments, **keywords)
