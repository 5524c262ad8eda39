"""Finding the chip's pins among a recording's signals."""

import re
import shlex

import pytest

import ledcheck
from harness.recordings import write_csv, write_vcd
from ledmodels import NS, Trace
from tests.ledcheck import traffic

WAVE, EXPECTED = traffic.legal("as1105")
CLK, DIN, LOAD = (WAVE.edges()[pin] for pin in ("clk", "din", "load"))
OTHER = {pin: trace.shifted(7 * NS) for pin, trace in WAVE.edges().items()}
SYSTEM_CLOCK = traffic.free_clock(500 * NS, WAVE.now)
LOW = Trace.of([(0, 0)])


def bus(prefix, edges=None):
    return {f"{prefix}{pin}": trace for pin, trace in (edges or WAVE.edges()).items()}


@pytest.fixture
def chosen(tmp_path):
    """The signals that a check picks from a VCD of these, without the outer scope."""

    def choose(signals, chip="as1105", **pins):
        result = ledcheck.check(write_vcd(tmp_path / "a.vcd", signals), chip, pins=pins)
        assert chip != "as1105" or traffic.holds(result.devices, EXPECTED)
        return {pin: name.replace("tb.", "") for pin, name in result.pins.items()}

    return choose


@pytest.mark.parametrize(
    "names",
    [
        "CLK DIN LOAD",
        "SCK MOSI CS#",
        "spi_sclk spi_mosi spi_cs_n",
        "o_disp_clk o_disp_din o_disp_load",
        "led_clk_o led_din_o led_load_o",
        "ledClk ledDin ledLoad",
        "LEDCLK LEDDIN LEDLOAD",
        "disp_clk_OBUF disp_din_OBUF disp_load_OBUF",
        "spi_sck spi_mosi max_latch",
        "spi.sck spi.mosi gpio.nCS",
    ],
)
def test_names_as_people_write_them(names, chosen):
    signals = dict(zip(names.split(), (CLK, DIN, LOAD), strict=True))
    decoys = {"clk_ref": SYSTEM_CLOCK, "payload": LOW, "load_n": traffic.inverse(LOAD)}
    assert list(chosen(decoys | signals).values()) == names.split()


def test_a_shared_prefix_beats_the_system_clock(chosen):
    assert chosen({"clk": SYSTEM_CLOCK, **bus("led_")})["clk"] == "led_clk"


def test_the_datasheets_name_beats_an_alias_and_a_foreign_reset_is_left_alone(chosen):
    edges = traffic.legal("as1122")[0].edges()
    system = {"clk": SYSTEM_CLOCK, "sys_rst": Trace.of([(0, 1)])}
    assert chosen(system | edges, "as1122") == {"clki": "clki", "sdi": "sdi"}


def test_a_designs_own_clk_and_data_lose_to_serial_names_further_in(chosen):
    edges = traffic.legal("as1122")[0].edges()
    system = {"clk": SYSTEM_CLOCK, "data": LOW, "rst": Trace.of([(0, 1)])}
    serial = {"spi.sck": edges["clki"], "spi.mosi": edges["sdi"]}
    assert chosen(system | serial, "as1122") == {"clki": "spi.sck", "sdi": "spi.mosi"}


def test_given_signals_take_no_reset_from_elsewhere(chosen):
    edges = traffic.legal("as1122")[0].edges()
    others = {"cpu.clk": SYSTEM_CLOCK, "cpu.data": LOW, "cpu.rst": Trace.of([(0, 1)])}
    signals = others | {"a": edges["clki"], "b": edges["sdi"]}
    assert chosen(signals, "as1122", clki="a", sdi="b") == {"clki": "a", "sdi": "b"}


def test_sibling_parts_names_and_mixed_prefixes(chosen):
    names = {
        "clk": "spi_sck",
        "sdi": "spi_mosi",
        "mode": "tlc_mode",
        "ld": "tlc_xlat",
        "oen": "tlc_blank",
        "gsclk": "pwm_gs_clk",
    }
    edges = traffic.legal("as1121")[0].edges()
    signals = {name: edges[pin] for pin, name in names.items()} | {"uart_mode": LOW}
    assert chosen(signals, "as1121") == names


@pytest.mark.parametrize("given", [{}, {"clk": "sck"}, {"clk": "sck", "sdi": "mosi", "ld": "xlat"}])
def test_optional_pins_are_found_beside_a_latch_in_another_scope(given, chosen):
    names = {
        "clk": "spi.sck",
        "sdi": "spi.mosi",
        "mode": "pwm.vprg",
        "ld": "pwm.xlat",
        "oen": "pwm.blank",
        "gsclk": "pwm.gsclk",
    }
    edges = traffic.legal("as1121")[0].edges()
    signals = {name: edges[pin] for pin, name in names.items()} | {"pwm.pd": LOW}
    assert chosen(signals, "as1121", **given) == names  # a bare `pd` may be anything


def test_one_net_in_several_scopes_is_no_ambiguity(chosen):
    assert chosen(bus("host.") | bus("chip."))["clk"] == "host.clk"


def test_the_outer_scope_hides_the_later_devices(chosen):
    assert chosen(bus("far.", OTHER) | bus(""))["din"] == "din"


def test_of_chained_instances_the_first_gives_inputs_and_the_last_the_output(chosen):
    link = OTHER["din"]
    far = bus("u1.") | {"u1.din": link, "u1.dout": link.shifted(NS)}
    pins = chosen(far | bus("u0.") | {"u0.dout": link})
    assert (pins["din"], pins["dout"]) == ("u0.din", "u1.dout")


def test_an_input_under_a_free_name_is_read_at_the_chips_port(chosen):
    edges = traffic.legal("as1122")[0].edges()
    ports = edges | dict.fromkeys(["rst", "clko", "sdo", "irq"], LOW)
    assert chosen(edges | bus("chip.", ports), "as1122")["rst"] == "chip.rst"


def test_every_offered_flag_works_when_pasted_into_a_shell(tmp_path, command):
    signals = bus("it's $left ") | bus("right; ", traffic.faulty().edges())
    path = write_csv(tmp_path / "a.csv", signals)
    flags = re.findall(r"--pin .*", command(path, "--chip", "as1105").refusal())
    assert len(flags) == 2
    for flag in flags:
        pins = command(path, "--chip", "as1105", "--json", *shlex.split(flag)).json["pins"]
        side = "it's $left " if "left" in flag else "right; "
        assert pins == {pin: side + pin for pin in ("clk", "din", "load")}


def test_an_ambiguous_output_is_left_out_with_a_note(tmp_path):
    path = write_vcd(tmp_path / "a.vcd", bus("") | {"miso": LOW, "sout": DIN.shifted(20_000 * NS)})
    result = ledcheck.check(path, "as1105")
    assert "dout" not in result.pins
    assert "--pin dout=tb.miso or --pin dout=tb.sout" in result.notes[0]


@pytest.mark.parametrize("text", ["tb.top.a", "TB.TOP.A", "/tb/top/a", "top|a", "a"])
def test_a_signal_is_given_by_any_tail_of_its_path(text, chosen):
    assert chosen({"top.a": CLK, "din": DIN, "load": LOAD}, clk=text)["clk"] == "top.a"


@pytest.mark.parametrize("mark", "~!")
def test_an_inverted_signal(mark, chosen):
    signals = {"clk": CLK, "din": DIN, "load_n": traffic.inverse(LOAD)}
    assert chosen(signals, LOAD=f"{mark}load_n")["load"] == "~load_n"


def test_constants_and_a_pin_left_out(chosen):
    signals = traffic.legal("as1122")[0].edges() | {"rst": Trace.of([(0, 1)])}
    with pytest.raises(ledcheck.CannotCheck, match=r"no traffic.*RST = tb\.rst"):
        chosen(signals, "as1122")
    assert chosen(signals, "as1122", rst=0)["rst"] == "low"
    assert "rst" not in chosen(signals, "as1122", rst="none")


def test_a_channel_named_1_is_not_the_constant(tmp_path):
    path = write_csv(tmp_path / "a.csv", {"0": CLK, "1": DIN, "2": LOAD})
    result = ledcheck.check(path, "as1105", pins={"clk": 0, "din": 1, "load": 2})
    assert traffic.holds(result.devices, EXPECTED)


@pytest.mark.parametrize(("declared", "bits"), [("[6:4]", (6, 5, 4)), ("[0:2]", (0, 1, 2))])
def test_bits_of_a_vector(declared, bits, tmp_path, command):
    path = traffic.write_port(tmp_path / "a.vcd", declared, [CLK, DIN, LOAD])
    pins = {pin: f"tb.port[{bit}]" for pin, bit in zip(("clk", "din", "load"), bits, strict=True)}
    result = ledcheck.check(path, "as1105", pins=pins)
    assert result.pins == pins and traffic.holds(result.devices, EXPECTED)
    for wrong in ("port", "port[3]"):
        message = command(path, "--chip", "as1105", "--pin", f"clk={wrong}").refusal()
        assert f"not one bit of tb.port{declared}" in message


def test_a_tied_pin_is_read_once_at_the_outermost_instances(tmp_path):
    edges = traffic.legal("as1122")[0].edges()
    ports = edges | dict.fromkeys(["rst", "clko", "sdo", "irq"], LOW)
    inside = bus("u0.core.", ports | {"rst": Trace.of([(0, 1)])})
    signals = edges | bus("u0.", ports) | bus("u1.", ports) | inside
    result = ledcheck.check(write_vcd(tmp_path / "a.vcd", signals), "as1122")
    assert (result.pins["rst"], result.notes) == ("tb.u0.rst", [])
