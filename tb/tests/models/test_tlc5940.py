"""The TLC5940 and TLC5941 against their datasheets' own values and charts (SLVS515D, SLVS589D).

The rules and timing rows that they share with other chips have their cases with those chips'.
"""

import re

import numpy as np
import pytest

from harness.waveforms import (
    TI_CHIPS,
    as1121_frames,
    cycle,
    findings,
    frame,
    gsclk,
    idle,
    joined,
    played,
    start,
)
from ledmodels import CHIPS, MS, NS, TLC5940, TLC5941, US, Waveform, Z, as1121, electrical
from ledmodels.core.waveform import renamed

both = pytest.mark.parametrize("chip", TI_CHIPS)
RAMP = np.arange(16)
SPARE = frame("as1121", [1], latch=False)
XLAT = Waveform().pulses("ld", 1, 50 * NS, 50 * NS)


def gs(values, chain=1, spare=0):
    bits = as1121.pack_greyscale(np.broadcast_to(values, (chain, 16)))
    return frame("as1121", np.append([1] * spare, bits))


def dc(values, chain=1):
    bits = as1121.pack_dot_correction(np.broadcast_to(values, (chain, 16)))
    return frame("as1121", bits, mode=1)


def ready(chip, greyscale=0, correction=63, chain=1):
    """Both registers written, in an order that both chips accept."""
    waves = gs(0, chain), dc(correction, chain), gs(greyscale, chain), SPARE
    return played(CHIPS[chip](chain), start(chip), *waves)


def shifted_out(model, wave):
    """SOUT as each rising SCLK of a waveform finds it, as text."""
    clock = wave.edges()["clk"]
    rises = model.now + clock.times[clock.levels == 1]
    sout = played(model, wave).trace("sout", 0, model.now)
    return "".join(map(str, sout.at(rises - 1)))


@both
def test_the_first_bit_is_the_top_bit_of_out15_on_the_far_device(chip):
    model = ready(chip, correction=0, chain=2)
    played(model, frame(chip, [1] + [0] * 382 + [1]), frame(chip, [1] + [0] * 190 + [1], mode=1))
    assert model.gs.tolist() == [[1] + [0] * 15, [0] * 15 + [2048]]
    assert model.dc.tolist() == [[1] + [0] * 15, [0] * 15 + [32]]
    assert model.findings == []


@both
def test_outputs_follow_gsclk_by_60_ns_and_each_other_by_20(chip):
    model = ready(chip, [1] + [0] * 14 + [4095])
    first = model.now + 50 * NS
    played(model, cycle().wait(US))
    out0, out1, out15 = (model.trace("out", first, model.now, channel=n) for n in (0, 1, 15))
    assert (out0.times[1:] - first).tolist() == [60 * NS, 260 * NS]
    assert len(out1) == 1
    assert (out15.times[1:] - first).tolist() == [360 * NS, 360 * NS + 4095 * 200 * NS]


@both
def test_light_is_greyscale_times_dot_correction(chip):
    model = ready(chip, 2048, 21)
    since = model.now
    light = played(model, cycle(), cycle()).light(since, model.now)
    assert light == pytest.approx(np.full((1, 16), 1 / 6), rel=1e-3)


@both
def test_sout_brings_a_frames_first_bit_30_ns_after_its_last_clock(chip):
    for length, mode in ((192, 0), (96, 1)):  # figures 11 and 15
        model = played(ready(chip, correction=0), frame(chip, [0] * length, mode=mode))
        since = model.now
        played(model, frame(chip, [1] + [0] * (length - 1), mode=mode), idle(mode=1 - mode))
        assert model.trace("sout", since, model.now).pairs()[1:] == [
            (since + 50 * NS + (length - 1) * 100 * NS + 30 * NS, 1)
        ]


@both
def test_the_status_word_of_figure_19_comes_out_from_the_193rd_clock(chip):
    model = ready(chip, 0, [0b000001] + [0] * 14 + [0b110000])
    model.set_faults(model.now, 0, led_open=0x8002, temp_error=1)
    played(model, gs(4095), gsclk(8), XLAT)  # figure 20 of the TLC5941
    lod, corrections = "1" + "0" * 13 + "10", "110000" + "0" * 84 + "000001"
    word = lod + "1" + "0" * 7 + corrections + "0" * 72
    # Until that clock SOUT keeps the frame's first bit. The word's last, reserved, bit is SIN.
    assert shifted_out(model, gs(4095, spare=1)) == "1" + word[:-1] + "1"
    assert (model.gs == 4095).all() and model.findings == []


@both
def test_in_a_chain_the_far_devices_word_comes_first(chip):
    model = played(ready(chip, 0, [[0] * 16, [63] * 16], chain=2), gs(0, 2))
    model.set_faults(model.now, 0, temp_error=1)
    bits = shifted_out(played(model, idle(), XLAT), gs(0, 2, spare=1))
    far, near = "0" * 24 + "1" * 96 + "0" * 72, "0" * 16 + "1" + "0" * 175
    assert bits[1:-1] == (far + near)[:-1]


@both
@pytest.mark.parametrize("spare", [0, 1])
def test_status_is_decoded_from_a_recording_with_or_without_the_extra_clock(chip, spare):
    model = CHIPS[chip](2)
    model.set_faults(0, 1, temp_error=1)
    wave = joined(start(chip), gs(0, 2), dc(RAMP, 2), gs(4095, 2), gs(4095, 2, spare))
    edges = {model.pin_names.get(pin, pin): trace for pin, trace in wave.edges().items()}
    edges["sout"] = played(model, wave).trace("sout", 0, model.now)
    ((_, words),) = model.status_words(edges)
    assert words == [as1121.Status(0, 0, False, hot, tuple(RAMP)) for hot in (False, True)]


@both
def test_xerr_is_low_from_1_us_into_an_open_leds_pulse_until_its_end(chip):
    model = ready(chip, [20, 4] + [0] * 13 + [30])
    model.set_faults(model.now, 0, led_open=0b110)  # too short a pulse, and none at all
    first = played(model, cycle()).now + 50 * NS
    model.set_faults(model.now, 0, led_open=0x8000)
    xerr = played(model, cycle()).trace("xerr", 0, model.now)
    assert xerr.pairs() == [(0, Z), (first + 1360 * NS, 0), (first + 6360 * NS, Z)]


@both
def test_blank_masks_an_open_led_and_not_the_heat(chip):  # table 1
    model = ready(chip, 4095)
    model.set_faults(model.now, 0, led_open=1)
    blanked = played(model, gsclk(10)).now
    played(model, idle(oen=1), XLAT)
    assert model.trace("xerr", blanked - 1, model.now).pairs() == [(blanked - 1, 0), (blanked, Z)]
    assert model.status[0].led_open == 0
    model.set_faults(model.now, 0, temp_error=1)
    assert model.trace("xerr", model.now, model.now + US).levels.tolist() == [0]


@both
def test_the_open_flags_are_taken_as_xlat_falls(chip):
    model = ready(chip)
    model.set_faults(model.now, 0, led_open=0x8000)
    held = joined(frame(chip, [1] * 192, latch=False), idle(ld=1), gsclk(8), idle("ld"))
    assert shifted_out(played(model, held), gs(4095, spare=1))[1:17] == "1" + "0" * 15
    assert model.findings == []


def held_into_cycle(fall):
    """XLAT rises ahead of a cycle, and falls this long after its first GSCLK."""
    wave = joined(frame("as1121", [1] * 192, latch=False), idle(ld=1), idle("oen"))
    return wave.set("gsclk", 1).wait(fall).set("ld", 0).wait(US).set("gsclk", 0)


def second_pulse(fall):
    wave = joined(gs(4095), idle("oen")).set("gsclk", 1).wait(400 * NS).set("ld", 1)
    return wave.wait(fall - 400 * NS).set("ld", 0).set("gsclk", 0).wait(US)


@both
@pytest.mark.parametrize("method", [held_into_cycle, second_pulse])
def test_tsulod_counts_to_the_fall_of_xlat(chip, method):  # 8.3.4 and 8.4.4
    assert findings(ready(chip), method(1510 * NS)) == []
    assert findings(ready(chip), held_into_cycle(0)) == []
    for fall in (1509 * NS, 1200 * NS, 500 * NS):
        (finding,) = played(ready(chip), method(fall)).findings
        assert (finding.symbol, finding.severity, finding.measured) == ("tsuLOD", "warning", fall)


@both
@pytest.mark.parametrize(
    ("mode", "changes", "expected"),
    [(1, [20, 30], ["warning hold"] * 2), (1, [0, 50], []), (0, [20, 30], [])],
)
def test_sin_is_still_while_dot_correction_is_latched(chip, mode, changes, expected):  # 8.4.2
    wave = frame("as1121", [0] * (96 if mode else 192), mode=mode, latch=False).set("ld", 1)
    wave.wait(changes[0] * NS).set("sdi", 1).wait((changes[1] - changes[0]) * NS).set("sdi", 0)
    wave.wait((50 - changes[1]) * NS).set("ld", 0).wait(US)
    assert findings(played(ready(chip), gs(0)), wave, wave) == expected


@both
@pytest.mark.parametrize(
    ("chain", "period", "symbols"),
    [(1, 34, []), (2, 35, []), (2, 34, ["tpd0+tsu0"]), (2, 33, ["tpd0+tsu0"]), (2, 32, ["fSCLK"])],
)
def test_a_chain_needs_time_for_sout_to_reach_sin(chip, chain, period, symbols):
    timing = as1121.HostTiming(high=16 * NS, low=(period - 16) * NS, setup=8 * NS)
    model = played(ready(chip, chain=chain), timing.frame([0] * 192 * chain))
    assert [finding.symbol for finding in model.findings] == symbols


@both
@pytest.mark.parametrize(("after", "is_assumed"), [(idle(), True), (SPARE, False)])
def test_a_still_picture_with_no_193rd_clock_rests_on_an_assumption(chip, after, is_assumed):
    model = played(CHIPS[chip](), start(chip), gs(0), dc(63), gs(9), after, cycle(), cycle())
    model.finish()
    assert model.findings == []
    assert ("Missing 193rd clock" in model.assumptions()) == is_assumed


@pytest.mark.parametrize(
    ("chip", "vcc", "ohms"), [("tlc5940", 5, 320), ("tlc5940", 3.3, 640), ("tlc5941", 3.3, 480)]
)
def test_the_resistors_of_the_datasheets_tables_are_accepted(chip, vcc, ohms):  # 6.5
    options = {"vcc": vcc, "supply_amps": 0, "output_volts": 1}
    amps = electrical.max_current(chip, ohms)
    assert electrical.dissipation(chip, max_amps=amps, **options) == pytest.approx(625 / ohms, 1e-3)
    with pytest.raises(ValueError, match="IMAX"):
        electrical.dissipation(chip, max_amps=electrical.max_current(chip, ohms - 1), **options)


@both
def test_the_register_follows_the_shift_register_while_xlat_is_high(chip):
    model = played(ready(chip), frame(chip, [0] * 192, latch=False), idle(ld=1))
    played(model, Waveform().set("sdi", 1).wait(US).pulses("clk", 3, US, US))
    assert model.gs.tolist() == [[7] + [0] * 15]
    (finding,) = model.findings
    assert (finding.rule, finding.symbol) == ("hold", "th1")
    assert "SCLK rose while XLAT was high" in finding.message


@both
@pytest.mark.parametrize("sample_period", [0, 100 * NS])
@pytest.mark.parametrize(
    ("high", "moving", "symbol"),
    [("clk", "ld", "tsu1"), ("ld", "clk", "th1"), ("ld", "mode", "th3")],
)
def test_a_limit_from_a_falling_edge_is_broken_while_the_pin_is_still_high(
    chip, sample_period, high, moving, symbol
):
    model = CHIPS[chip](sample_period=sample_period)
    played(model, start(chip), idle(**{high: 1}), idle(**{moving: 1}))
    assert [finding.symbol for finding in model.findings if finding.symbol] == [symbol]
    (margin,) = (margin for margin in model.margins() if margin.symbol == symbol)
    assert margin.slack < 0 and margin.checkable


@both
@pytest.mark.parametrize(("blank", "mode", "expected"), [(0, 0, ["tsu5"]), (1, 0, []), (0, 1, [])])
def test_gsclk_may_run_freely_around_a_blanked_or_dot_correction_latch(chip, blank, mode, expected):
    race = Waveform().set("ld", 1).set("gsclk", 1).wait(US)
    bits = frame(chip, [0] * (96 if mode else 192), mode=mode, latch=False)
    model = played(ready(chip), bits, idle(oen=blank), race)
    assert [finding.symbol for finding in model.findings] == expected


DRIVERS = {
    "figure 11": lambda n: [dc(9, n), gs(1, n), SPARE, gs(2, n), SPARE, gs(3, n), SPARE],
    "once after dot correction": lambda n: [dc(9, n), gs(1, n), SPARE, gs(2, n), gs(3, n)],
    "ahead of each frame": lambda n: [gs(1, n, 1), dc(9, n), gs(2, n), gs(3, n, 1)],
    "not yet, as nothing follows": lambda n: [dc(9, n), gs(3, n)],
    "after VPRG falls": lambda n: [dc(9, n), SPARE, gs(2, n), SPARE, gs(3, n), SPARE],
    "also before dot correction": lambda n: [SPARE, dc(8, n), gs(2, n), SPARE, dc(9, n), gs(3, n)],
}


@both
@pytest.mark.parametrize("chain", [1, 2])
@pytest.mark.parametrize("driver", DRIVERS)
def test_each_drivers_way_with_the_extra_clock_is_clean(chip, chain, driver):
    model = CHIPS[chip](chain)
    assert findings(model, start(chip), gs(0, chain), *DRIVERS[driver](chain), cycle()) == []
    assert (model.gs == 3).all() and (model.dc == 9).all()


@both
def test_a_spare_clock_in_the_wrong_place_is_reported(chip):
    early = joined(frame(chip, [1] * 192, latch=False), idle(), frame(chip, [0]))
    model = ready(chip)
    assert findings(model, gs(0), early) == ["warning extra-clock"]
    assert model.gs[0, 0] == 4094
    assert findings(ready(chip), gs(0), dc(1), frame(chip, [1] * 97, mode=1)) == [
        "warning frame-long"
    ]


@both
def test_an_inverted_xlat_is_followed_to_the_end_of_a_long_run(chip):
    def through_the_open_latch(values):
        bits = frame(chip, as1121.pack_greyscale(values), latch=False)
        return joined(idle(ld=1), renamed(bits, {"xlat": "gsclk"}), idle("ld"))  # GSCLK stays low

    model = played(ready(chip), *map(through_the_open_latch, [[9] * 16] * 11 + [RAMP]))
    assert (model.gs == RAMP).all()


@pytest.mark.parametrize(("saw_them", "expected"), [(False, []), (True, ["warning write-order"])])
def test_the_order_of_first_writes_counts_only_if_a_capture_saw_them(saw_them, expected):
    model = TLC5941(sample_period=NS, from_power_up=saw_them)
    assert findings(model, start("tlc5941").wait(MS), dc(1), idle(), gs(1)) == expected


@pytest.mark.parametrize(
    ("topic", "rests", "does_not"),
    [
        ("TLC5940 at power-up", [gs(1)], [gs(1, spare=1)]),
        ("Status load", [gs(1), gs(2)], [gs(1), SPARE, gs(2)]),
        ("Missing 193rd clock", [dc(1), gs(1), gs(2)], [dc(1), gs(1), SPARE, gs(2)]),
        ("DCPRG not given", [gs(1)], [idle("dcprg"), gs(1)]),
        ("tsu5", [gs(1), idle(ld=1, gsclk=1)], [gs(1), idle(ld=1), idle(gsclk=1)]),
    ],
)
def test_a_run_lists_the_readings_that_it_rests_on(topic, rests, does_not):
    for waves, listed in ((rests, True), (does_not, False)):
        model = TLC5940()
        findings(model, start("tlc5940"), *waves)
        assert (topic in model.assumptions()) == listed


@both
def test_registers_are_unknown_until_a_whole_frame_is_latched(chip):
    model = played(
        CHIPS[chip](2), start(chip), idle(**{"dcprg" if chip == "tlc5940" else "test": 1})
    )

    def unknown(*waves):
        return [device.get("unknown") for device in played(model, *waves).state()]

    assert unknown(XLAT) == [["gs", "dc"]] * 2
    assert unknown(gs(5)) == [["dc"], ["gs", "dc"]]
    assert unknown(gs(5, 2), cycle()) == [["dc"]] * 2
    assert model.final_light() is None
    assert unknown(dc(5, 2)) == [None] * 2


def test_dcprg_chooses_between_eeprom_and_register():  # table 3
    model = played(TLC5940(eeprom=RAMP), start("tlc5940"), idle(dcprg=0), gs(0))
    assert "unknown" not in model.state()[0]
    played(model, dc(40), gs(0), SPARE)
    assert (model.dc == RAMP).all() and model.status[0].dc == tuple(RAMP)
    assert model.state()[0]["dc_from"] == "eeprom"
    raised = model.now
    played(model, idle(dcprg=1))
    assert model.status[0].dc == (40,) * 16 and model.state()[0]["dc_from"] == "register"
    assert model.trace("dc", 0, model.now, channel=3).pairs() == [(0, 3), (raised, 40)]


def test_with_no_dcprg_the_eeprom_counts_until_the_register_is_written():
    model = played(TLC5940(), start("tlc5940"), gs(1))
    assert (model.dc == 0x3F).all()
    assert findings(model, dc(7)) == [] and (model.dc == 7).all()


@pytest.mark.parametrize(
    ("eeprom", "message"),
    [(64, r"0\.\.63"), ([1, 2], "give 16"), ([[1] * 16] * 3, "3 rows"), ("x", r"0\.\.63")],
)
def test_a_wrong_eeprom_is_refused(eeprom, message):
    with pytest.raises(ValueError, match=message):
        TLC5940(2, eeprom=eeprom)


def test_a_tlc5941_with_test_low_loses_its_dot_correction_and_keeps_its_light():
    model = played(ready("tlc5941", 9, 5), idle(test=0))
    assert (model.dc == 63).all() and model.state()[0]["outputs_on"]
    assert (played(model, idle(test=1)).dc == 5).all()


def test_dot_correction_first_is_right_for_a_tlc5940():
    assert findings(TLC5940(), as1121_frames(dc=1, gs=1)) == []
    assert findings(TLC5941(), as1121_frames(dc=1, gs=1)) == ["warning write-order"]


@both
def test_dot_correction_may_change_while_the_leds_are_lit(chip):  # 8.4.2
    assert findings(ready(chip, 4000), gsclk(100), dc(9), cycle(3996)) == []


@both
def test_undefined_dot_correction_shows_only_on_a_lit_channel(chip):
    def run(value):
        source = idle(**{"dcprg" if chip == "tlc5940" else "test": 1})
        model = CHIPS[chip]()
        findings(model, start(chip), source, gs(value), *[cycle()] * 25)
        return model.findings

    assert run(0) == []
    (finding,) = run(100)
    assert finding.rule == "undefined-shown" and "dot correction" in finding.message


@both
def test_findings_use_the_chips_own_pin_names(chip):
    model = ready(chip, 4095)
    cut_frame = joined(frame(chip, [0] * 9, latch=False), idle(mode=1), XLAT, idle("mode"))
    waves = cycle(9), gsclk(9), gs(99), cycle(9000), cut_frame, XLAT, gsclk(3).wait(30 * MS)
    assert len(set(findings(model, *waves))) > 4
    own = {pin.name for pin in model.inputs}
    for finding in model.findings:
        assert not re.search(r"\b(CLK|SDI|SDO|LD|OEN|PD)\b", finding.message), finding
        assert chip == "tlc5941" or "MODE" not in finding.message
        assert finding.pin in own or finding.pin.startswith("out")


def test_electrical_figures():
    assert electrical.max_current("tlc5940", 640) == pytest.approx(0.061, abs=1e-4)  # 6.5
    assert electrical.reference_resistor("tlc5941", 0.020) == pytest.approx(1953)  # equation 6
    assert electrical.min_clock_rates("tlc5940", 40, 100) == (193 * 40 * 100, 409_600)
    assert electrical.junction_temperature("tlc5941", 2.026, 0) == pytest.approx(125, 1e-3)
    assert electrical.temperature_faults(160, chip="tlc5940") == {"temp_error": 0}
    assert electrical.temperature_faults(161, chip="tlc5941") == {"temp_error": 1}
    assert electrical.led_faults("tlc5940", [0.29] + [17] * 15) == {"led_open": 1}


@pytest.mark.parametrize(
    ("chip", "vcc", "amps", "allowed"),
    [
        ("tlc5940", 5, 0.120, True),
        ("tlc5940", 5, 0.123, False),
        ("tlc5940", 3.3, 0.060, True),
        ("tlc5940", 3.3, 0.062, False),
        ("tlc5941", 3.3, 0.080, True),
        ("tlc5941", 5, 0.082, False),
        ("tlc5941", 5, 0.004, False),
    ],
)
def test_the_range_of_imax(chip, vcc, amps, allowed):
    options = {"vcc": vcc, "supply_amps": 0, "output_volts": 1, "max_amps": amps}
    if allowed:
        assert electrical.dissipation(chip, **options) == pytest.approx(16 * amps)
    else:
        with pytest.raises(ValueError, match="IMAX"):
            electrical.dissipation(chip, **options)
