"""A parameter that would break the datasheet stops elaboration, with the reason."""

import pytest

from cocotbext.led._simulators import SimulationError
from tests.support.sim import Build

REFUSED = [
    ("as1122", {"VARIANT": "C"}, "VARIANT_that_is_empty_or_B"),
    # CLKO could be high for less than 70 ns.
    ("as1122", {"CLK_REF_HZ": 24_999_999}, "CLK_REF_HZ_of_25_to_28_MHz"),
    ("as1122", {"CLK_REF_HZ": 30_000_000}, "CLK_REF_HZ_of_25_to_28_MHz"),
    ("as1122_sim", {"VARIANT": "b"}, "VARIANT_that_is_empty_or_B"),
    ("as1122_sim", {"CORNER": "fast"}, "CORNER_of_min_typ_or_max"),
    ("as1122_chain", {"MIN_CORNER": 2}, "name_only_its_DEVICES"),
    ("as1122_chain", {"MIN_CORNER": 1, "MAX_CORNER": 1}, "in_both_MIN_CORNER_and_MAX_CORNER"),
    ("as1122_chain", {"MAX_CORNER": 1, "CLK_REF_HZ": 40_000_000}, "corners_only_with"),
    ("as1121", {"VARIANT": "C"}, "VARIANT_that_is_empty_or_B"),
    ("as1121", {"CLK_REF_HZ": 9_999_999}, "CLK_REF_HZ_of_at_least_10_MHz"),
    ("as1121_chain", {"DEVICES": 0}, "DEVICES_of_at_least_1"),
    ("as1112_sim", {"VARIANT": "D"}, "VARIANT_that_is_empty_B_or_C"),
    ("as1112_chain", {"DEVICES": 0}, "DEVICES_of_at_least_1"),
    ("as1105", {"CLK_REF_HZ": 11_999_999}, "CLK_REF_HZ_of_at_least_12_MHz"),
    ("as1105", {"DIGIT_RATE_HZ": 1_562_501}, "DIGIT_RATE_HZ_from_1_to_a_64th"),
    ("as1105_sim", {"DIGIT_RATE_HZ": 0}, "DIGIT_RATE_HZ_from_1_to_10_MHz"),
    ("as1105_chain", {"DEVICES": 0}, "DEVICES_of_at_least_1"),
    ("led_scrambled_pwm", {"BLOCK": 24}, "BLOCK_that_is_a_power_of_2"),
    ("led_scrambled_pwm", {"BITS": 5}, "at_most_half_a_cycle"),
]


@pytest.mark.parametrize(
    "build", [Build(top, parameters=p, about=why) for top, p, why in REFUSED], ids=str
)
def test_bad_parameter_is_refused(sim_runner, build):
    with pytest.raises(SimulationError, match=build.about):
        sim_runner.compile(build)
