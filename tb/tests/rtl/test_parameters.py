"""A parameter out of range stops elaboration with the reason, and its neighbour in range passes."""

import os
import subprocess
from typing import NamedTuple

import pytest

from cocotbext.led.verilog import module_files, rtl_folders
from harness.builder.simulators import find_verilator
from harness.waveforms import chips_of
from ledmodels import CHIPS
from tests.regression.common import MHZ


class Limit(NamedTuple):
    name: str
    good: int | str
    bad: int | str
    reason: str
    others: dict | None = None


EMPTY_OR_B = Limit("VARIANT", "B", "C", "VARIANT_that_is_empty_or_B")
EMPTY_B_OR_C = Limit("VARIANT", "C", "D", "VARIANT_that_is_empty_B_or_C")
TEN_MHZ = Limit("CLK_REF_HZ", 10 * MHZ, 10 * MHZ - 1, "CLK_REF_HZ_of_at_least_10_MHz")
TWELVE_MHZ = Limit("CLK_REF_HZ", 12 * MHZ, 12 * MHZ - 1, "CLK_REF_HZ_of_at_least_12_MHz")
ONE_DEVICE = Limit("DEVICES", 1, 0, "DEVICES_of_at_least_1")
PWM_SIZES = [Limit(name, 6, 0, "CHANNELS_and_BITS_of_at_least_1") for name in ("CHANNELS", "BITS")]

LIMITS = {
    # A sibling has its family's checks, so one limit shows that its parameters reach them.
    **{chip: [TEN_MHZ] for chip in chips_of("as1121")},
    **{chip: [TWELVE_MHZ] for chip in chips_of("as1105")},
    **{f"{chip}_chain": [ONE_DEVICE] for chip in CHIPS},
    "as1122": [
        EMPTY_OR_B,
        # At the bad rates, CLKO could be high for less than 70 ns.
        Limit("CLK_REF_HZ", 25 * MHZ, 25 * MHZ - 1, "CLK_REF_HZ_of_25_to_28_MHz"),
        Limit("CLK_REF_HZ", 28 * MHZ, 29 * MHZ, "CLK_REF_HZ_of_25_to_28_MHz"),
        Limit("CLK_REF_HZ", 35 * MHZ, 35 * MHZ - 1, "35_to_42_MHz"),
        Limit("CLK_REF_HZ", 42 * MHZ, 43 * MHZ, "35_to_42_MHz"),
        Limit("CLK_REF_HZ", 45 * MHZ, 45 * MHZ - 1, "at_least_45_MHz"),
        Limit("CLK_REF_HZ", 45 * MHZ, 45, "at_least_45_MHz"),
    ],
    "as1122_sim": [EMPTY_OR_B, Limit("CORNER", "max", "fast", "CORNER_of_min_typ_or_max")],
    "as1122_chain": [
        ONE_DEVICE,
        Limit("MIN_CORNER", 1, 2, "name_only_its_DEVICES"),
        Limit("MIN_CORNER", 0, 1, "in_both_MIN_CORNER_and_MAX_CORNER", {"MAX_CORNER": 1}),
        Limit("MAX_CORNER", 0, 1, "corners_only_with", {"CLK_REF_HZ": 40 * MHZ}),
    ],
    "as1121": [EMPTY_OR_B, TEN_MHZ, TEN_MHZ._replace(bad=10)],
    "as1121_sim": [EMPTY_OR_B, Limit("CHECK", "fatal", "on", "CHECK_of_report_fatal_or_off")],
    "as1112": [EMPTY_B_OR_C, TEN_MHZ],
    "as1112_sim": [EMPTY_B_OR_C],
    "as1105": [
        TWELVE_MHZ,
        TWELVE_MHZ._replace(bad=12),
        Limit("DIGIT_RATE_HZ", 1_562_500, 1_562_501, "DIGIT_RATE_HZ_from_1_to_a_64th"),
        Limit("DIGIT_RATE_HZ", 1, 0, "DIGIT_RATE_HZ_from_1_to_a_64th"),
    ],
    "as1105_sim": [
        Limit("DIGIT_RATE_HZ", 1, 0, "DIGIT_RATE_HZ_from_1_to_10_MHz"),
        Limit("DIGIT_RATE_HZ", 10 * MHZ, 10 * MHZ + 1, "DIGIT_RATE_HZ_from_1_to_10_MHz"),
    ],
    "led_classic_pwm": PWM_SIZES,
    "led_scrambled_pwm": [
        *PWM_SIZES,
        Limit("BLOCK", 16, 24, "BLOCK_that_is_a_power_of_2"),
        Limit("BLOCK", 1, 0, "BLOCK_that_is_a_power_of_2"),
        Limit("BITS", 6, 5, "at_most_half_a_cycle"),
    ],
    "as1122_controller": [
        Limit("CLK_HZ", 2 * MHZ, 2 * MHZ - 1, "CLK_HZ_must_be"),
        Limit("CLK_HZ", 500 * MHZ, 500 * MHZ + 1, "CLK_HZ_must_be"),
        Limit("SERIAL_HZ", 5 * MHZ, 5 * MHZ + 1, "must_be_1_MHz_to_5_MHz"),
        Limit("SERIAL_HZ", MHZ, MHZ - 1, "must_be_1_MHz_to_5_MHz"),
        Limit("SERIAL_HZ", MHZ, 0, "must_be_1_MHz_to_5_MHz"),
        Limit("SERIAL_HZ", 4 * MHZ, 4 * MHZ + 1, "half_of_CLK_HZ", {"CLK_HZ": 8 * MHZ}),
        Limit("CLK_HZ", 12 * MHZ, 12_288_000, "less_than_1_MHz", {"SERIAL_HZ": MHZ}),
        Limit("DEVICES", 100, 101, "DEVICES_must_be"),
        Limit("DEVICES", 1, 0, "DEVICES_must_be"),
        Limit("DEVICES", 97, 98, "too_many_to_read_back", {"CLK_HZ": 12_288_000}),
        Limit("DOT_CORRECTION", 63, 64, "DOT_CORRECTION_must_be"),
        Limit("FINISH_CYCLE", 1, 2, "FINISH_CYCLE_must_be"),
    ],
    "as1121_controller": [
        Limit("CHIP", "AS1112", "AS1122", "CHIP_must_be"),
        Limit("CHIP", "TLC5941", "TLC5942", "CHIP_must_be"),
        Limit("CLK_HZ", 500 * MHZ, 500 * MHZ + 1, "CLK_HZ_must_be"),
        Limit("SERIAL_HZ", 30 * MHZ, 30 * MHZ + 1, "must_be_1_kHz_to_30_MHz"),
        Limit("SERIAL_HZ", 1000, 0, "must_be_1_kHz_to_30_MHz"),
        Limit("SERIAL_HZ", 6 * MHZ, 6 * MHZ + 1, "half_of_CLK_HZ", {"CLK_HZ": 12 * MHZ}),
        Limit("GSCLK_HZ", 5 * MHZ, 5 * MHZ + 1, "GSCLK_HZ_must_be"),
        Limit("GSCLK_HZ", 30 * MHZ, 30 * MHZ + 1, "GSCLK_HZ_must_be", {"CHIP": "AS1112"}),
        Limit("GSCLK_HZ", 1000, 0, "GSCLK_HZ_must_be"),
        Limit("DEVICES", 256, 257, "DEVICES_must_be"),
        Limit("DEVICES", 1, 0, "DEVICES_must_be"),
        Limit("DOT_CORRECTION", 0, -1, "DOT_CORRECTION_must_be"),
    ],
    "led_display": [
        Limit("CHIP", "AS1122", "AS1105", "CHIP_must_be"),
        Limit("CLK_HZ", MHZ, MHZ - 1, "CLK_HZ_must_be"),
        Limit("CLK_HZ", 500 * MHZ, 500 * MHZ + 1, "CLK_HZ_must_be"),
        Limit("DEVICES", 256, 257, "DEVICES_must_be"),
        Limit("DEVICES", 100, 101, "DEVICES_must_be", {"CHIP": "AS1122"}),
        Limit("LANES", 32, 33, "LANES_must_be"),
        Limit("ROWS", 32, 33, "ROWS_must_be", {"CHIP": "AS1112"}),
        *(Limit(name, 1, 0, f"{name}_must_be") for name in ("DEVICES", "LANES", "ROWS")),
        Limit("ROW_ACTIVE_LOW", 1, 2, "ROW_ACTIVE_LOW_must_be"),
        Limit("DEAD_TIME_NS", 400_000, 400_001, "DEAD_TIME_NS_must_be"),
        Limit("VALUES", 16, 15, "give_a_MAP_FILE"),
        Limit("VALUE_BITS", 12, 10, "VALUE_BITS_must_be"),
        Limit("VALUE_BITS", 8, 12, "GAMMA_FILE_needs", {"GAMMA_FILE": "gamma.hex"}),
        Limit("GREYSCALE_BITS", 6, 5, "GREYSCALE_BITS_must_be"),
        Limit("GREYSCALE_BITS", 12, 13, "GREYSCALE_BITS_must_be"),
        Limit("DOT_CORRECTION", 63, 64, "DOT_CORRECTION_must_be"),
        Limit("SERIAL_HZ", 30 * MHZ, 30 * MHZ + 1, "SERIAL_HZ_must_be"),
        Limit("SERIAL_HZ", 100_000, 0, "SERIAL_HZ_must_be"),
        Limit("SERIAL_HZ", 5 * MHZ, 5 * MHZ + 1, "on_the_AS1122", {"CHIP": "AS1122"}),
        Limit("CLK_HZ", 2 * MHZ, 2 * MHZ - 1, "below_1_MHz", {"CHIP": "AS1122"}),
        Limit("LANES", 6, 7, "too_low", {"CHIP": "AS1122", "CLK_HZ": 2 * MHZ}),
        Limit("GREYSCALE_BITS", 7, 6, "outlasts_the_cycle", {"CHIP": "AS1122", "DEVICES": 2}),
        Limit("GSCLK_HZ", 5 * MHZ, 5 * MHZ + 1, "GSCLK_HZ_must_be"),
        Limit("ADDRESS_WIDTH", 4, 3, "ADDRESS_WIDTH_is_too_small"),
        Limit("MIN_SCAN_HZ", 0, -1, "MIN_SCAN_HZ_must_be"),
        # A row takes 821 us on the AS1121, and 443 us on the AS1122.
        Limit("ROWS", 15, 16, "below_MIN_SCAN_HZ"),
        Limit("ROWS", 28, 29, "below_MIN_SCAN_HZ", {"CHIP": "AS1122"}),
        Limit("MIN_SCAN_HZ", 152, 153, "below_MIN_SCAN_HZ", {"ROWS": 8}),
        Limit("DEVICES", 50, 51, "below_MIN_SCAN_HZ", {"CHIP": "AS1112", "ROWS": 32}),
    ],
    "as1105_controller": [
        Limit("CLK_HZ", 2000, 1999, "CLK_HZ_must_be"),
        Limit("SERIAL_HZ", 10 * MHZ, 10 * MHZ + 1, "must_be_1_kHz_to_10_MHz"),
        Limit("SERIAL_HZ", 6 * MHZ, 6 * MHZ + 1, "half_of_CLK_HZ", {"CLK_HZ": 12 * MHZ}),
        Limit("DEVICES", 256, 257, "DEVICES_must_be"),
        Limit("DEVICES", 1, 0, "DEVICES_must_be"),
        Limit("DECODE_MODE", 15, 16, "DECODE_MODE_must_be"),
        Limit("INTENSITY", 15, 16, "INTENSITY_must_be"),
        Limit("SCAN_LIMIT", 3, 4, "SCAN_LIMIT_must_be"),
        Limit("CHIP", "MAX7221", "MAX7220", "CHIP_must_be"),
        Limit("DECODE_MODE", 255, 256, "DECODE_MODE_must_be", {"CHIP": "MAX7219"}),
        Limit("SCAN_LIMIT", 3, 7, "so_set_MAX_SCAN_LIMIT", {"CHIP": "MAX7219"}),
        Limit("MAX_SCAN_LIMIT", 7, 8, "MAX_SCAN_LIMIT_must_be", {"CHIP": "MAX7219"}),
    ],
}


def elaborate(simulator, module, parameters):
    """Return the exit status and the messages. Nothing is built, so Verilator is quick too."""
    if simulator == "verilator":
        verilator, environment = find_verilator()
        command, setting = [verilator, "--lint-only", "--timing", "-Wno-fatal"], "-G"
    else:
        command, setting, environment = ["iverilog", "-g2005", "-tnull"], f"-P{module}.", {}
    for name, value in parameters.items():
        command.append(f"{setting}{name}={value!r}".replace("'", '"'))
    for folder in rtl_folders():
        command += ["-y", folder]
    command.append(module_files(rtl_folders())[module])
    done = subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, timeout=120
    )
    return done.returncode, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        pytest.param(module, limit, id=f"{module}-{limit.name}={limit.bad}")
        for module, limits in LIMITS.items()
        for limit in limits
    ],
)
def test_limit(pytestconfig, module, limit):
    simulator, others = pytestconfig.option.sim, limit.others or {}
    status, messages = elaborate(simulator, module, others | {limit.name: limit.good})
    assert status == 0, messages
    status, messages = elaborate(simulator, module, others | {limit.name: limit.bad})
    assert status != 0
    assert limit.reason in messages
