"""The MAX7219 and MAX7221 against their datasheet's literal values, where they are no AS1105."""

import numpy as np
import pytest
from pytest import approx

from harness.waveforms import as1105_writes, findings, idle, played, start
from ledmodels import (
    AS1105,
    MAX7219,
    MAX7221,
    MS,
    NS,
    US,
    Trace,
    Waveform,
    X,
    Z,
    as1105,
    electrical,
)
from ledmodels.core.waveform import renamed

both = pytest.mark.parametrize("chip", [MAX7219, MAX7221])
HOST = as1105.HostTiming()
ALL_LIT = [(digit, 0xFF) for digit in range(1, 9)]
RUNNING = [(0xB, 7), (0xC, 1)]
# Table 7.
DUTY = {
    MAX7219: [n / 32 for n in (1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31)],
    MAX7221: [n / 16 for n in (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15)],
}


def written(chip, *writes, **options):
    return played(chip(**options), as1105_writes(*writes, chip=chip.name))


def settled_light(model):
    return model.brightness(model.now + MS, model.now + 11 * MS)[0]


def selected(*writes, timing=HOST):
    return timing.frame(as1105.pack_writes(writes), chip_select=True)


@both
def test_power_up(chip):
    (state,) = chip().state()
    del state["digits"]
    assert state == {
        **{"decode_mode": 0, "intensity": 0, "scan_limit": 0},
        **{"shutdown": True, "display_test": False},
        "unknown": [f"digits[{digit}]" for digit in range(8)],
    }
    assert not settled_light(chip()).any()


@both
def test_code_b_on_eight_digits(chip):
    for codes, text in ((range(8), "76543210"), (range(8, 16), " PLHE-98")):
        model = written(chip, (9, 0xFF), *enumerate(codes, start=1), *RUNNING)
        assert (model.text(), findings(model)) == (text, [])
    assert model.describe(model.frames[8]) == "digit-7 = 0x0F"


@both
def test_decode_bits_7_to_4_are_digits_7_to_4(chip):
    model = written(chip, (9, 0xA0), *[(digit, 1) for digit in range(1, 9)], *RUNNING)
    assert model.segments.tolist() == [[1, 1, 1, 1, 1, 0x30, 1, 0x30]]


@both
def test_each_intensity(chip):
    for code, duty in enumerate(DUTY[chip]):
        model = written(chip, *ALL_LIT, (0xA, code), *RUNNING)
        assert settled_light(model) == approx(np.full((8, 8), duty / 8), abs=1e-6)


@both
@pytest.mark.parametrize("digits", range(1, 9))
def test_the_scan_rate_is_8_fosc_over_n(chip, digits):
    model = written(chip, *ALL_LIT, (0xB, digits - 1), (0xC, 1))
    assert model.refresh_rate() == approx(8 * 800 / digits)
    assert settled_light(model).all(axis=1).tolist() == [n < digits for n in range(8)]
    assert findings(model) == []


@pytest.mark.parametrize(("chip", "duty"), [(MAX7219, 31 / 32), (MAX7221, 15 / 16)])
def test_display_test_scans_eight_digits_even_in_shutdown(chip, duty):
    model = written(chip, (0xF, 1))
    assert settled_light(model) == approx(np.full((8, 8), duty / 8), abs=1e-6)
    assert model.text() == "8." * 8


@pytest.mark.parametrize(("chip", "dig", "seg"), [(MAX7219, 1, 0), (MAX7221, Z, Z)])
def test_off_levels(chip, dig, seg):
    model = written(chip, *ALL_LIT, (0xA, 15), *RUNNING)
    for pin, off, on in (("dig", dig, 0), ("seg", seg, 1)):
        assert model.trace(pin, 0, model.now, channel=7).pairs() == [(0, off)]
        assert set(model.trace(pin, 0, 3 * MS, channel=7).levels.tolist()) == {off, on}
    assert set(electrical.supply_current(model, 0, 3 * MS, 0.04).amps.tolist()) == {0, 0.32}


@both
def test_address_e_is_no_reset(chip):
    model = written(chip, (0xA, 9), (0xE, 3))
    assert model.state()[0]["intensity"] == 9
    assert model.describe(model.frames[1]) == "address 0xE = 0x03"


@both
def test_the_dissipation_example(chip):
    example = {"vdd": 5.25, "led_volts": 1.8, "amps": 0.040, "segments": 8}
    watts = electrical.segment_dissipation(**example, chip=chip.name)
    assert round(watts, 2) == (1.11 if chip is MAX7219 else 1.08)  # at 15/16
    assert electrical.max_ambient(chip.name, 1.11) == approx(55.6, abs=0.06)


@both
def test_currents_and_rates(chip):
    limits = [electrical.max_segment_current(n, chip=chip.name) for n in range(1, 9)]
    assert limits == [0.01, 0.02, 0.03] + [0.04] * 5
    assert electrical.segment_resistor(0.02, 2.5, digits=8, chip=chip.name) == approx(25_900)
    with pytest.raises(ValueError, match="ISEG with 3 of 8 digits scanned"):
        electrical.segment_current(9530, 2, digits=3, chip=chip.name)
    assert electrical.min_clock_rates(chip.name, 4, 100).serial == approx(4 * 128 * 100)


def test_a_greyscale_chip_has_no_segments():
    with pytest.raises(ValueError, match="AS1122 has no segments"):
        electrical.max_segment_current(1, chip="as1122")


def other_traffic():
    """Too fast for the chip, with unknown data, and then the bus floats."""
    wave = Waveform().set("din", X).pulses("clk", 24, 5 * NS, 5 * NS)
    return wave.set("clk", Z).wait(US).append(idle("clk", "din"))


def test_a_max7221_ignores_the_bus_while_cs_is_high():
    model = MAX7221(2)
    waves = selected((0xA, 1), (0xA, 2)), other_traffic(), selected((0xB, 3), (0, 0))
    assert findings(model, idle("clk", "din", cs=1), other_traffic(), *waves) == []
    assert [frame.bits for frame in model.frames] == [32, 32]
    assert [(d["intensity"], d["scan_limit"]) for d in model.state()] == [(1, 3), (2, 0)]
    assert min(margin.slack for margin in model.margins()) == 0


def test_a_max7221_has_no_tldck():
    early = Waveform().wait(NS).pulses("clk", 1, US, US)
    word = HOST.frame(as1105.pack_writes([(0xA, 1)]), latch=False, chip_select=True)
    assert findings(MAX7221(), start("max7221"), word.set("cs", 1), early) == []


def test_a_clock_in_the_instant_that_cs_falls_breaks_tcss():
    model = played(MAX7221(), idle("clk", "din", cs=1).set("cs", 0).set("clk", 1))
    assert [(f.symbol, f.measured) for f in model.findings] == [("tCSS", 0)]


def test_a_max7221_takes_spi_mode_3():
    wave = idle("din", clk=1, cs=1).set("cs", 0).wait(50 * NS)
    for bit in as1105.pack_writes([(0xA, 6)]):
        wave.set("clk", 0).set("din", int(bit)).wait(50 * NS).set("clk", 1).wait(50 * NS)
    model = MAX7221()
    assert (findings(model, wave.set("cs", 1).wait(US)), model.state()[0]["intensity"]) == ([], 6)


@pytest.mark.parametrize(("low_ns", "symbols"), [(50, []), (49, ["tCL"])])
def test_the_first_low_phase_of_spi_mode_3_counts(low_ns, symbols):
    wave = idle("din", clk=1, cs=1).set("cs", 0).wait(US).set("clk", 0).wait(low_ns * NS)
    assert [f.symbol for f in played(MAX7221(), wave.set("clk", 1)).findings] == symbols


def test_dout_catches_up_when_cs_has_hidden_the_last_falling_clock():
    early = as1105.HostTiming(latch_setup=0)
    model = played(MAX7221(), idle("clk", "din", cs=1), early.frame([1] * 16, chip_select=True))
    select = played(model, other_traffic()).now
    played(model, idle("cs"))
    assert model.trace("dout", 0, model.now).pairs() == [(0, 0), (select + 20 * NS, 1)]


@both
def test_only_a_scanned_digit_counts_as_shown(chip):
    four = [(digit, 1) for digit in range(1, 5)]
    assert findings(written(chip, *four, (0xB, 3), (0xC, 1)), Waveform().wait(50 * MS)) == []
    model = written(chip, *four, (0xB, 5), (0xC, 1))
    assert findings(model, Waveform().wait(50 * MS)) == ["warning undefined-shown"]
    assert "digits 4, 5 for 50" in model.findings[0].message
    assert model.text() == "  ??----"


@both
def test_display_test_and_shutdown_hide_undefined_digits(chip):
    pause = Waveform().wait(50 * MS)
    waves = pause, as1105_writes((0xC, 0), (0xF, 0), chip=chip.name), pause
    assert findings(written(chip, (0xF, 1), *RUNNING), *waves) == []


def test_the_device_that_was_forgotten_is_named():
    model = MAX7219(2)
    frames = (HOST.frame(as1105.pack_writes(w)) for w in ([(1, 7), (0, 0)], [(0xC, 1)] * 2))
    findings(model, start("max7219"), *frames, Waveform().wait(21 * MS))
    assert [f.device for f in model.findings if f.rule == "undefined-shown"] == [1]


def test_the_as1105s_digits_are_defined():
    model = written(AS1105, (0xB, 3), (0xC, 1))
    assert findings(model, Waveform().wait(50 * MS)) == []
    assert "unknown" not in model.state()[0]


@pytest.mark.parametrize(
    ("chip", "write", "sibling"),
    [(AS1105, (5, 1), "MAX7219"), (AS1105, (0xB, 7), "MAX7219"), (MAX7219, (0xE, 0), "AS1105")],
)
def test_traffic_that_fits_a_sibling_says_so(chip, write, sibling):
    (finding,) = written(chip, write).findings
    assert sibling in finding.message
    (finding,) = written(chip, (0xD, 0)).findings
    assert sibling not in finding.message


def test_a_host_that_sends_with_the_latch_pin_high_fits_only_a_max7219():
    word = HOST.frame(as1105.pack_writes([(0xA, 5)]), latch=False).edges()
    bits = {"clk": word["clk"], "din": word["din"]}
    pulse = Trace.of([(0, 1), (2 * US, 0), (3 * US, 1)])
    strobed, selected_late = MAX7219(), MAX7221()
    strobed.feed({**bits, "load": pulse}, 4 * US)
    assert (findings(strobed), strobed.state()[0]["intensity"]) == ([], 5)
    selected_late.feed({**bits, "cs": pulse}, 4 * US)
    assert findings(selected_late) == ["error frame-short"]
    assert "A MAX7219 would take" in selected_late.findings[0].message


@both
@pytest.mark.parametrize("words", [1, 2])
def test_a_shared_bus_is_named_where_its_bits_reach_a_register(chip, words):
    own = as1105.pack_writes([(0xA, 5)] * words)
    wave = idle("clk", "din", cs=1).append(selected((0, 0), (0, 0)))
    wave.pulses("clk", 24, US, US)
    model = chip(2)
    wave.append(HOST.frame(own, chip_select=True))
    found = findings(model, renamed(wave, {"cs": model.latch_pin}))
    assert found == ["error frame-short"] * (words == 1)
    assert any("only a MAX7221" in f.message for f in model.findings) == (
        chip is MAX7219 and words == 1
    )


@pytest.mark.parametrize("load", [0, 1])
def test_a_fast_clock_with_load_high_names_the_max7221(load):
    model = played(MAX7219(), idle("clk", "din", load=load).pulses("clk", 8, 20 * NS, 20 * NS))
    assert ["only a MAX7221" in f.message for f in model.findings] == [load] * 3
