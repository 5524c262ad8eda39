"""Parameters that would break a datasheet stop elaboration with a reason; their neighbours pass."""

import pytest

from cocotbext.led._simulators import SimulationError
from tests.support.sim import Build

MHZ = 1_000_000

# The controller, the parameter, its last good value, its first bad one, the reason, and the rest.
LIMITS = [
    ("as1122", "CLK_HZ", 2 * MHZ, 2 * MHZ - 1, "CLK_HZ_must_be", {}),
    ("as1122", "CLK_HZ", 500 * MHZ, 500 * MHZ + 1, "CLK_HZ_must_be", {}),
    ("as1122", "SERIAL_HZ", 5 * MHZ, 5 * MHZ + 1, "must_be_1_MHz_to_5_MHz", {}),
    ("as1122", "SERIAL_HZ", MHZ, MHZ - 1, "must_be_1_MHz_to_5_MHz", {}),
    ("as1122", "SERIAL_HZ", MHZ, 0, "must_be_1_MHz_to_5_MHz", {}),
    ("as1122", "SERIAL_HZ", 4 * MHZ, 4 * MHZ + 1, "half_of_CLK_HZ", {"CLK_HZ": 8 * MHZ}),
    ("as1122", "CLK_HZ", 12 * MHZ, 12_288_000, "less_than_1_MHz", {"SERIAL_HZ": MHZ}),
    ("as1122", "DEVICES", 100, 101, "DEVICES_must_be", {}),
    ("as1122", "DEVICES", 1, 0, "DEVICES_must_be", {}),
    ("as1122", "DEVICES", 97, 98, "too_many_to_read_back", {"CLK_HZ": 12_288_000}),
    ("as1122", "DOT_CORRECTION", 63, 64, "DOT_CORRECTION_must_be", {}),
    ("as1121", "CHIP", "AS1112", "AS1122", "CHIP_must_be", {}),
    ("as1121", "CLK_HZ", 500 * MHZ, 500 * MHZ + 1, "CLK_HZ_must_be", {}),
    ("as1121", "SERIAL_HZ", 30 * MHZ, 30 * MHZ + 1, "must_be_1_kHz_to_30_MHz", {}),
    ("as1121", "SERIAL_HZ", 1000, 0, "must_be_1_kHz_to_30_MHz", {}),
    ("as1121", "SERIAL_HZ", 6 * MHZ, 6 * MHZ + 1, "half_of_CLK_HZ", {"CLK_HZ": 12 * MHZ}),
    ("as1121", "GSCLK_HZ", 5 * MHZ, 5 * MHZ + 1, "GSCLK_HZ_must_be", {}),
    ("as1121", "GSCLK_HZ", 30 * MHZ, 30 * MHZ + 1, "GSCLK_HZ_must_be", {"CHIP": "AS1112"}),
    ("as1121", "GSCLK_HZ", 1000, 0, "GSCLK_HZ_must_be", {}),
    ("as1121", "DEVICES", 256, 257, "DEVICES_must_be", {}),
    ("as1121", "DEVICES", 1, 0, "DEVICES_must_be", {}),
    ("as1121", "DOT_CORRECTION", 0, -1, "DOT_CORRECTION_must_be", {}),
    ("as1105", "CLK_HZ", 2000, 1999, "CLK_HZ_must_be", {}),
    ("as1105", "SERIAL_HZ", 10 * MHZ, 10 * MHZ + 1, "must_be_1_kHz_to_10_MHz", {}),
    ("as1105", "SERIAL_HZ", 6 * MHZ, 6 * MHZ + 1, "half_of_CLK_HZ", {"CLK_HZ": 12 * MHZ}),
    ("as1105", "DEVICES", 256, 257, "DEVICES_must_be", {}),
    ("as1105", "DEVICES", 1, 0, "DEVICES_must_be", {}),
    ("as1105", "DECODE_MODE", 15, 16, "DECODE_MODE_must_be", {}),
    ("as1105", "INTENSITY", 15, 16, "INTENSITY_must_be", {}),
    ("as1105", "SCAN_LIMIT", 3, 4, "SCAN_LIMIT_must_be", {}),
]


@pytest.mark.parametrize(
    ("chip", "name", "good", "bad", "reason", "rest"),
    [pytest.param(*limit, id=f"{limit[0]}-{limit[1]}={limit[3]}") for limit in LIMITS],
)
def test_limit(sim_runner, chip, name, good, bad, reason, rest):
    if sim_runner.simulator != "icarus":
        pytest.skip("sixty builds would take Verilator many minutes")
    sim_runner.compile(Build(f"{chip}_controller", parameters={name: good, **rest}))
    with pytest.raises(SimulationError, match=reason):
        sim_runner.compile(Build(f"{chip}_controller", parameters={name: bad, **rest}))
