"""Choosing pins by what the signals do, where their names mislead or do not settle it."""

import re

import pytest

import ledcheck
from harness.recordings import write_csv, write_vcd
from ledmodels import CHIPS, NS, US, Trace, Z
from tests.ledcheck import traffic
from tests.ledcheck.guess.designs import delayed, first_flags

WAVE, EXPECTED = traffic.legal("as1105")
CLK, DIN, LOAD = (WAVE.edges()[pin] for pin in ("clk", "din", "load"))
SYSTEM_CLOCK = traffic.free_clock(100 * NS, WAVE.now)
LOW = Trace.of([(0, 0)])
ECHO = DIN.shifted(int(LOAD.times[LOAD.levels == 1][0] - CLK.times[1]) + US)
STROBE = Trace.join([LOW, LOAD.between(1, WAVE.now).shifted(-8 * US)])  # ahead of each frame
SLOW = Trace.of([(0, 0), (10 * US, 1), (20 * US, 0)])
SPI = {"sck": CLK, "mosi": DIN, "cs": LOAD}
OTHER_WAVE = traffic.digit_writes((1, 5), (2, 6)).edges()
OTHER = dict(zip(SPI, (OTHER_WAVE[pin] for pin in ("clk", "din", "load")), strict=True))
FAULTY = dict(zip(SPI, map(traffic.faulty().edges().get, ("clk", "din", "load")), strict=True))


def under(prefix, signals):
    return {prefix + name: trace for name, trace in signals.items()}


@pytest.fixture
def check(tmp_path):
    return lambda signals, chip="as1105", **options: ledcheck.check(
        write_vcd(tmp_path / "a.vcd", signals), chip, **options
    )


def case(names, **others):
    """The clock, data and latch under these names, beside other signals."""
    signals = dict(zip(names.split(), (CLK, DIN, LOAD), strict=True))
    others = {name.replace("__", "."): trace for name, trace in others.items()}
    return pytest.param(others | signals, names, id=f"{names} beside {' '.join(others)}")


@pytest.mark.parametrize(
    ("signals", "names"),
    [
        case("ser_clk ser_dout ser_load", ser_din=LOW),
        case("sclk sdo cs_n", sdi=ECHO),
        case("sclk sdo cs_n", din=SLOW),
        case("sclk dout cs_n"),
        case("clk din load", dout=ECHO),
        case("spi_sck din load", clk=SYSTEM_CLOCK),
        case("clk_out data_out load_out", clk=SYSTEM_CLOCK, data_in=SLOW),
        case("sck mosi cs", load=STROBE),
        case("sck mosi cs", sck_r=CLK.shifted(NS), mosi_q=DIN.shifted(NS)),
        case("sck mosi strobe", load=STROBE),
        case("sck2 mosi2 cs2", clk=SYSTEM_CLOCK),
        case("u.sck u.mosi u.cs", clk=SYSTEM_CLOCK, din=SLOW, load=STROBE),
        case("max_ck max_di max_stb", clk=SYSTEM_CLOCK, wb_stb=SLOW),
        case("led_sck led_mosi led_cs", **under("adc_", OTHER)),
        case("wire7 din load", clk=SYSTEM_CLOCK),
        case("SRCLK SER RCLK", clk=SYSTEM_CLOCK),
        case("p_a p_b p_c", **{f"core__{n}": delayed(t, -NS) for n, t in SPI.items()}),
        case("a_sck a_mosi a_cs", **under("b_", dict.fromkeys(SPI, LOW))),
    ],
)
def test_the_signals_that_act_as_the_pins_are_taken_and_a_guess_is_told(signals, names, check):
    result = check(signals)
    assert [result.pins[pin] for pin in ("clk", "din", "load")] == [
        f"tb.{n}" for n in names.split()
    ]
    assert result.passed and traffic.holds(result.devices, EXPECTED)
    inexact = {pin for pin in ("clk", "din", "load") if pin not in result.pins[pin]}
    assert inexact <= {guess.about for guess in result.guesses}


@pytest.mark.parametrize("chip", CHIPS)
def test_every_chip_under_its_controllers_names_beside_a_system_clock(chip, check):
    wave, expected = traffic.legal(chip, 2)
    edges, part = wave.edges(), CHIPS[chip]
    edges["sck"], edges["sdo"] = edges.pop(part.clock_pin), edges.pop(part.data_pin)
    result = check(edges | {"clk": traffic.free_clock(200 * NS, wave.now), "sdi": LOW}, chip)
    assert (result.pins[part.clock_pin], result.pins[part.data_pin]) == ("tb.sck", "tb.sdo")
    assert (
        traffic.holds(result.devices, expected) and list(result.pins.values()).count("tb.sdo") == 1
    )


@pytest.mark.parametrize("names", ["sclk sdo", "sck_o mosi_o", "led_clk_o led_data_o", "clk_o sdo"])
def test_a_system_clock_called_clk_i_is_not_an_as1122s_clki(names, check):
    wave, expected = traffic.legal("as1122", 2)
    signals = dict(zip(names.split(), (wave.edges()[pin] for pin in ("clki", "sdi")), strict=True))
    result = check(signals | {"clk_i": traffic.free_clock(200 * NS, wave.now)}, "as1122")
    assert result.pins["clki"] == f"tb.{names.split()[0]}"
    assert result.passed and traffic.holds(result.devices, expected)


def test_an_as1122s_own_clk_i_wins_over_its_clk_o(check):
    edges = traffic.legal("as1122")[0].edges()
    signals = {"clk_i": edges["clki"], "sdi": edges["sdi"], "clk_o": edges["clki"].shifted(9 * NS)}
    assert check(signals, "as1122").pins["clki"] == "tb.clk_i"


def test_long_frames_tell_the_chips_bus_from_anothers(check):
    wave, expected = traffic.legal("as1121")
    result = check(under("a_", OTHER) | under("b_", wave.edges()), "as1121")
    assert traffic.holds(result.devices, expected)


@pytest.mark.parametrize(
    ("signals", "phrase"),
    [
        (SPI | {"mosi": LOW} | under("u.", SPI), "--pin din=tb.u.mosi --pin load"),
        (SPI | {"mosi": Trace.of([(0, Z)]), "mosi_r": DIN}, "To insist, add --pin din=tb.mosi."),
        (SPI | {"mosi": LOW, "busy": SLOW}, "DIN = tb.mosi never changes"),
        (under("led_", dict.fromkeys(SPI, LOW)) | under("adc_", SPI), "led_sck may be CLK"),
        (under("a_", SPI) | under("b_", FAULTY), "More than one"),
        ({"p1": CLK, "p2": traffic.inverse(DIN), "p3": LOAD} | under("u.", SPI), "p2 may be DIN"),
        ({"sck": CLK, "sdo": LOW, "cs": LOAD, "data": DIN}, "sdo may be DIN"),
        ({"p_a": CLK, "p_b": LOW, "p_c": LOAD} | under("u.", SPI), "p_b may be DIN"),
        ({"sck": CLK, "mosi": DIN, "en": SLOW}, "No signal is named like LOAD"),
        ({"clk": SYSTEM_CLOCK, "din": DIN, "load": LOAD}, "taken for the system clock"),
    ],
)
def test_no_pass_rests_on_a_dead_pin_or_a_bold_guess(signals, phrase, check):
    with pytest.raises(ledcheck.CannotCheck, match=re.escape(phrase)):
        check(signals)


def test_two_buses_with_one_verdict_give_it_and_name_the_other(check):
    result = check(under("a_", SPI) | under("b_", OTHER))
    assert result.passed and result.pins["clk"] == "tb.a_sck"
    assert "same verdict: --pin clk=tb.b_sck" in result.notes[0]


def test_a_faulty_pin_does_not_lose_to_a_sound_signal_further_in(check):
    early = delayed(LOAD, -600 * NS)
    result = check(SPI | {"cs": early} | under("u.", SPI))
    assert not result.passed and result.pins["load"] == "tb.cs"


def test_a_dead_probe_is_no_pass_unless_it_is_confirmed(tmp_path):
    path = write_csv(tmp_path / "a.csv", SPI | {"mosi": LOW})
    with pytest.raises(ledcheck.CannotCheck, match="never changes"):
        ledcheck.check(path, "as1105")
    assert len(ledcheck.check(path, "as1105", pins={"din": "mosi"}).frames) == 8


def test_a_status_word_is_not_taken_for_the_data_of_a_stuck_pin(check):
    edges = traffic.legal("as1121")[0].edges()
    first_latch = int(edges["ld"].times[edges["ld"].levels == 1][0])
    status = Trace.join([LOW, edges["sdi"].between(first_latch, 2**60)])
    with pytest.raises(ledcheck.CannotCheck, match=r"SDI = tb\.sdi"):
        check(edges | {"sdi": LOW, "sdo": status}, "as1121")


def test_oen_is_not_offered_in_place_of_a_floating_latch(check):
    edges = traffic.legal("as1121")[0].edges()
    result = check(edges | {"ld": Trace.of([(0, Z)]), "oen": edges["ld"]}, "as1121")
    assert ("unknown-level", "ld") in [(finding.rule, finding.pin) for finding in result.findings]


@pytest.mark.parametrize("name", ["mosi[{}]", "din[{}]", "sin{}"])
def test_a_vectors_only_live_lane_is_the_pin(name, check):
    lanes = {"sck": CLK, "cs": LOAD, name.format(0): LOW, name.format(1): DIN}
    assert check(lanes).pins["din"] == f"tb.{name.format(1)}"


@pytest.mark.parametrize("chip", ["as1105", "as1122"])
@pytest.mark.parametrize("spare", [SLOW, LOW], ids=["live", "dead"])
def test_channels_with_no_names_are_taken_unless_a_dead_one_may_be_the_pin(
    chip, spare, tmp_path, command
):
    wave, expected = traffic.legal(chip)
    traces = [spare, *reversed(wave.edges().values()), traffic.free_clock(US, wave.now)]
    path = write_csv(tmp_path / "a.csv", {f"Channel {n}": t for n, t in enumerate(traces)})
    flags = first_flags(command(path, "--chip", chip).refusal()) if spare is LOW else []
    devices = command(path, "--chip", chip, "--json", *flags).json["devices"]
    assert traffic.holds(devices, expected)
