"""Naming and finding a panel's rows and lanes."""

import shlex

import numpy as np
import pytest

import ledcheck
from harness import waveforms
from harness.recordings import write_vcd
from ledmodels import CHIPS, NS, US, Trace

ROWS, SCANS = 4, 3
LOW = Trace.of([(0, 0)])
VALUES = 1000 * np.arange(1, ROWS + 1)


def scan(late=0):
    """An AS1121 that shows `VALUES` row by row, and the times at which the row changes."""
    wave, switches = waveforms.as1121_frames(dc=63), []
    for value in np.tile(VALUES, SCANS):
        wave.append(waveforms.as1121_frames(gs=value)).wait(10 * US)
        switches.append(wave.now + late)
        wave.wait(5 * US).append(waveforms.cycle())
    return wave.edges(), np.array(switches), wave.now


def lines(name, switches, states, width, idle=0):
    """One signal for each bit of the states, which begin at the switches."""
    times, states = np.append(0, switches), np.append(idle, np.resize(states, len(switches)))
    bits = (Trace(times, (states >> bit & 1).astype(np.int8)).settled() for bit in range(width))
    return {name.format(bit): trace for bit, trace in enumerate(bits)}


def shift_register(switches):
    wave = waveforms.idle("row_ser", "row_srclk", "row_rclk")
    for number, time in enumerate(switches):
        wave.wait(time - wave.now - ROWS * US)
        for row in reversed(range(ROWS)):
            wave.set("row_ser", int(row == number % ROWS)).wait(500 * NS)
            wave.pulses("row_srclk", 1, 250 * NS, 250 * NS)
        wave.pulses("row_rclk", 1, US, US)
    return wave.edges()


EDGES, SWITCHES, END = scan()
ONE_HOT = 1 << np.arange(ROWS)
CODINGS = {
    "a vector": (lines("row[{}]", SWITCHES, ONE_HOT, 4), "--pin row=row"),
    "active low": (lines("row_n[{}]", SWITCHES, 15 - ONE_HOT, 4, 15), "--pin row=~row_n"),
    "a list": (lines("line{}", SWITCHES, ONE_HOT, 4), "--pin row=line0,line1,line2,line3"),
    "a range": (lines("row[{}]", SWITCHES, ONE_HOT, 4), "--pin row=row[3:0]"),
    "an address": (lines("row_sel[{}]", SWITCHES, range(4), 2), "--pin row_address=row_sel"),
    "shifted": (
        shift_register(SWITCHES),
        "--pin row_data=row_ser --pin row_clock=row_srclk --pin row_latch=row_rclk --rows 4",
    ),
    "counted": ({}, "--rows 4"),
}


@pytest.fixture
def run(tmp_path, command):
    def check(signals, flags="", chip="as1121"):
        path = write_vcd(tmp_path / "a.vcd", signals, end=END)
        return command(path, "--chip", chip, "--json", *shlex.split(flags))

    return check


@pytest.mark.parametrize("coding", CODINGS)
def test_rows_that_are_named_or_found_get_their_own_light(coding, run):
    signals, flags = CODINGS[coding]
    for given in (flags, "")[: 1 + bool(signals)]:
        report = run(EDGES | signals, given).json
        assert (report["rows"], report["findings"]) == (ROWS, [])
        scan_time = SWITCHES[ROWS] - SWITCHES[0]
        light = np.array(report["row_light"])[:, 0, 0]
        assert light == pytest.approx(VALUES * 200 * NS / scan_time, rel=0.01)
        assert ("rows" in [guess["about"] for guess in report["guesses"]]) == (not given)


def test_ghosting_is_an_error_only_once_the_guess_is_confirmed(run):
    signals = EDGES | lines("row[{}]", scan(late=60 * US)[1], ONE_HOT, 4)
    guessed = run(signals)
    assert guessed.code == 0 and "ghosting" in [f["rule"] for f in guessed.json["findings"]]
    assert run(signals, " ".join(guess["flags"] for guess in guessed.json["guesses"])).code == 1


@pytest.mark.parametrize("period", [13 * US, 700 * US, 1300 * US])
def test_a_counter_called_row_that_keeps_its_own_time_is_not_the_rows(period, run):
    report = run(EDGES | lines("row[{}]", np.arange(period, END, period), range(4), 2)).json
    assert not report["rows"] and report["findings"] == []
    assert any("does not step" in note for note in report["notes"])
    assert any("add --rows 4" in note for note in report["notes"])


def test_a_dead_row_port_is_not_replaced_by_the_counter_behind_it(run):
    inner = {f"dut.{name}": trace for name, trace in (EDGES | CODINGS["a vector"][0]).items()}
    assert not run(EDGES | {f"row[{n}]": LOW for n in range(4)} | inner).json["rows"]


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("--pin row=row --rows 5", "row has 4 lines"),
        ("--pin row=row --pin row_address=row", "more than one way"),
        ("--pin row_address=row[1:0] --rows 5", "has 2 bits"),
        ("--pin row_data=row[0] --pin row_clock=row[1]", "--rows 8"),
        ("--pin row=row[0],,row[1]", "has a gap"),
        ("--pin row=row[9:0]", "tb.row"),
        ("--pin row=none --row-off-time 2us", "no rows were found"),
        ("--pin clk=row[0],row[1]", "takes one signal"),
        ("--pin sdo=row", "has 4 bits, and the data has 1 lane"),
        ("--rows 0", "--rows takes"),
        ("--rows 99999999", "--rows takes"),
        ("--row-off-time 2", "such as 2us"),
        ("--cycle-clocks 5000", "--cycle-clocks"),
        ("--chip max7219 --rows 4", "scans its own digits"),
    ],
)
def test_row_flags_that_cannot_be_meant(flags, phrase, run):
    assert phrase in run(EDGES | CODINGS["a vector"][0], flags).refusal()


def lane(chip, value):
    frames = waveforms.as1122_frames if chip == "as1122" else waveforms.as1121_frames
    wave = frames(gs=value, chain=2).append(frames(gs=value + 1, chain=2))
    return {CHIPS[chip].pin_names.get(pin, pin): trace for pin, trace in wave.edges().items()}


@pytest.mark.parametrize("chip", [name for name in CHIPS if name not in waveforms.DIGIT_CHIPS])
@pytest.mark.parametrize(
    "names",
    [
        "sin[0] sin[1] sin[2]",
        "sin1 sin2 sin10",
        "sin_r sin_g sin_b",
        "top_mosi mid_mosi low_mosi",
        "led_data[0] led_data[1] led_data[2]",
    ],
)
def test_lanes_are_found_in_order_and_noise_is_left_out(chip, names, tmp_path):
    data, values = CHIPS[chip].data_pin, (0x555, 0x333, 0x555)
    signals = lane(chip, 0)
    end = int(signals.pop(data).times[-1]) + 20 * US
    lanes = {name: lane(chip, v)[data] for name, v in zip(names.split(), values, strict=True)}
    noise = Trace(np.arange(0, end, 170 * NS), np.resize(np.int8([0, 1]), -(-end // (170 * NS))))
    path = write_vcd(tmp_path / "a.vcd", signals | lanes | {"adc_sin": noise}, end=10 * end)
    for pins in ({}, {data: names.split()}):
        result = ledcheck.check(path, chip, pins=pins)
        assert result.chain == 2 and not any("reading" in note for note in result.notes)
        assert [device["gs"][0] for device in result.devices] == [*np.repeat(values, 2) + 1]


def test_the_links_of_one_chain_in_a_vector_are_no_lanes(run):
    signals = lane("as1121", 0x555)
    first, link = signals.pop("sdi"), lane("as1121", 0x333)["sdi"]
    link = link.window(int(link.times[len(link) * 3 // 4]), END)
    link = Trace.join([LOW, link]).settled()
    chips = {"u0.sdi": first, "u0.sdo": link, "u1.sdi": link}
    assert run(signals | {"sin[0]": first, "sin[1]": link} | chips).json["lanes"] == 1


@pytest.mark.parametrize(("name", "found"), [("row_oe_n", "~tb.row_oe_n"), ("dut.row_en", None)])
def test_an_enable_is_taken_only_beside_the_row_pins(name, found, run):
    off = Trace.join([LOW, Trace.pulses(SWITCHES - US, SWITCHES + US)])
    inner = {f"dut.{pin}": trace for pin, trace in EDGES.items()}
    report = run(EDGES | CODINGS["an address"][0] | inner | {name: off}).json
    assert (report["pins"].get("row_enable"), report["findings"]) == (found, [])


def two_lanes(chip):
    signals = lane(chip, 0x555)
    first = signals.pop(CHIPS[chip].data_pin)
    return signals | {"sin[0]": first, "sin[1]": lane(chip, 0x333)[CHIPS[chip].data_pin]}


def test_a_lane_that_is_left_out_is_named_as_a_guess(run):
    report = run(two_lanes("as1121") | {"sin[2]": LOW}).json
    summaries = [guess["summary"] for guess in report["guesses"]]
    assert "2 lanes on tb.sin[1:0] but none on tb.sin[2]" in summaries


def test_an_eeprom_has_a_row_for_each_device_of_each_lane(run):
    signals, values = two_lanes("tlc5940"), np.repeat([10, 20, 30, 40], 16).astype(str)
    report = run(signals, f"--eeprom {','.join(values)}", "tlc5940").json
    assert [device["dc"][0] for device in report["devices"]] == [10, 20, 30, 40]
    assert "fit 2 lanes" in run(signals, f"--eeprom {','.join(values[16:])}", "tlc5940").refusal()


def test_each_lanes_status_is_read_from_its_own_sdo(tmp_path):
    signals, model = two_lanes("as1121"), CHIPS["as1121"](2, lanes=2)
    model.set_faults(0, 3, temp_error=1)
    model.feed({name.replace("sin", "sdi"): trace for name, trace in signals.items()}, END)
    outputs = {f"back[{n}]": model.trace("sdo", 0, END, device=2 * n + 1) for n in (0, 1)}
    path = write_vcd(tmp_path / "a.vcd", signals | outputs, end=END)
    ((_, words),) = ledcheck.check(path, "as1121", pins={"sdo": "back"}).status
    assert [word.temp_error for word in words] == [False, False, False, True]
