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
    return {pin: str(wire).removeprefix("aliased_pins.") for pin, wire in bus.wires.items()}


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
