"""Finding pins under other names than the datasheet's."""

import logging

import pytest

from cocotbext import led
from harness.sim import Build, sim_test
from ledmodels import CHIPS
from tests.led.wiring import part

ALIASED = Build("aliased_pins")


def warnings_of(logger):
    logged = []
    logging.getLogger(logger).addFilter(
        lambda record: record.levelno < logging.WARNING or logged.append(record.getMessage())
    )
    return logged


def wiring(bus):
    return {pin: str(wire).replace("aliased_pins.", "") for pin, wire in bus.wires.items()}


@sim_test(ALIASED)
async def test_a_group_of_aliases_is_found_on_every_chip(dut):
    warnings = warnings_of("cocotb.led")
    assert wiring(led.AS1121Bus.from_prefix(dut, "spi")) == {
        "clk": "spi_sck", "sdi": "spi_mosi", "ld": "spi_xlat", "oen": "spi_blank",
        "gsclk": "spi_gs_clk", "sdo": "spi_miso",
    }  # fmt: skip
    for name, chip in CHIPS.items():
        found = wiring(part(name, "Bus").from_prefix(dut, "spi"))
        assert (found[chip.clock_pin], found[chip.data_pin]) == ("spi_sck", "spi_mosi")
    assert led.AS1121Bus.from_prefix(dut, "spi", oen=None).oen is None
    assert led.AS1121Bus.from_prefix(dut, "spi", pd="spi_blank").oen is None
    assert warnings == []


@sim_test(ALIASED)
async def test_an_exact_name_wins_and_gains_no_output_to_drive(dut):
    warnings = warnings_of("cocotb.led")
    found = wiring(led.AS1121Bus.from_prefix(dut, "old"))
    assert found == {"clk": "old_clk", "sdi": "old_sdi", "ld": "old_ld", "gsclk": "old_gsclk"}
    assert warnings == [
        'SDO is left absent, though it could be old_miso. If so, pass sdo="old_miso", '
        "and otherwise sdo=None."
    ]


@sim_test(ALIASED)
async def test_a_design_s_clock_is_never_taken_in_silence(dut):
    warnings = warnings_of("cocotb.led")
    assert wiring(led.AS1122Bus.from_entity(dut)) == {"clki": "sck", "sdi": "mosi"}
    assert wiring(led.AS1121Bus.from_entity(dut)) == {"clk": "clk", "sdi": "mosi", "ld": "latch"}
    assert warnings == ['CLK is aliased_pins.clk. If it is sck, pass clk="sck".']
    with pytest.raises(ValueError, match="clki could be two_sck or two_sclk"):
        led.AS1122Bus.from_prefix(dut, "two")


@sim_test(ALIASED)
async def test_names_from_the_controller_s_side_are_pointed_out_and_never_driven(dut):
    warnings = warnings_of("cocotb.led")
    assert led.AS1121Bus.from_prefix(dut, "own").sdo is None
    assert 'If own_dout is your controller\'s output, pass sdi="own_dout".' in warnings[0]
    with pytest.raises(ValueError, match=r'needs pin sdi.*output, pass sdi="out_dout"\.'):
        led.AS1121Bus.from_prefix(dut, "out")
    with pytest.raises(ValueError, match='pass din="out_dout", dout=None'):
        led.AS1105Bus.from_prefix(dut, "out")
    assert led.AS1121Bus.from_prefix(dut, "out", sdi="out_dout").sdo is None


@sim_test(ALIASED)
async def test_a_stand_in_warns_of_only_one_of_oen_and_gsclk(dut):
    warnings = warnings_of("cocotb.as1121")
    for pins in ({}, {"oen": None, "gsclk": None}, {"oen": 0}, {"oen": None}, {"gsclk": None}):
        led.AS1121Device(led.AS1121Bus.from_prefix(dut, "spi", **pins))
    assert [warning.partition(",")[0] for warning in warnings] == [
        "GSCLK is connected but OEN is not",
        "OEN is connected but GSCLK is not",
    ]


@sim_test(ALIASED)
async def test_names_are_read_as_ledcheck_reads_them(dut):
    assert wiring(led.AS1121Bus.from_prefix(dut, "deco")) == {
        "clk": "o_deco_sck", "sdi": "decoMosi", "ld": "deco_xlat_o", "oen": "deco_blank_o",
    }  # fmt: skip
    with pytest.raises(ValueError, match='If it is shift_srclk, pass clki="shift_srclk"'):
        led.AS1122Bus.from_prefix(dut, "shift")


@sim_test(ALIASED)
async def test_a_vector_or_a_list_gives_lanes_from_the_lowest_bit_on(dut):
    for chip, data in (("tlc5940", "sin"), ("as1121", "sdi")):
        bus = part(chip, "Bus").from_prefix(dut, "wall")
        assert (bus.lanes, bus.rows, getattr(bus, data)) == (3, 0, dut.wall_sin)
        assert [wiring(bus)[f"{data}[{n}]"] for n in (0, 2)] == ["wall_sin[1]", "wall_sin[3]"]
    for lanes in ("left, ~right", [dut.left, led.Inverted(dut.right)]):
        bus = led.TLC5940Bus.from_prefix(dut, "wall", sin=lanes)
        assert (wiring(bus)["sin[0]"], wiring(bus)["sin[1]"]) == ("left", "~right")
        assert bus.sin == (dut.left, dut.right)
    assert "sout[2]" in led.TLC5940Bus.from_prefix(dut, "wall", sout="wall_back").wires
    with pytest.raises(ValueError, match="have 3 and 1 bits"):
        led.TLC5940Bus.from_prefix(dut, "wall", sout="left")
    with pytest.raises(ValueError, match=r'host takes one lane.*sin="wall_sin\[1\]"'):
        led.TLC5940Host(led.TLC5940Bus.from_prefix(dut, "wall"))
    with pytest.raises(ValueError, match="din is one bit"):
        led.MAX7219Bus.from_prefix(dut, "wall", din="wall_sin")


@sim_test(ALIASED)
async def test_a_bus_has_rows_only_when_they_are_named(dut):
    def bus(**pins):
        return led.TLC5941Bus.from_prefix(dut, "wall", **pins)

    assert (bus().rows, bus(row="wall_row").rows, bus(row_address=dut.wall_row).rows) == (0, 4, 16)
    assert wiring(bus(row="~wall_row"))["row[3]"] == "~wall_row[3]"
    assert "ROW = ~aliased_pins.wall_row;" in bus(row="~wall_row").describe_wiring()
    for pins, message in (
        ({"row": "wall_row", "row_address": "left"}, "more than one way"),
        ({"row_data": "left"}, "both row_data and row_clock"),
        ({"row_enable": "wall_row"}, "row_enable is one bit"),
        ({"row": []}, "empty list"),
    ):
        with pytest.raises(ValueError, match=message):
            bus(**pins)
    with pytest.raises(ValueError, match="no pin 'row'"):
        led.MAX7219Bus.from_prefix(dut, "spi", row="wall_row")
