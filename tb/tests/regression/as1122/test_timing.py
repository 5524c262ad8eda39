"""The serial timing table: CLKO, SDO, setup and hold, and the corners."""

from dataclasses import replace

import numpy as np

from harness.board import board_test
from ledmodels import NS, US
from ledmodels.as1122 import HostTiming
from tests.regression.as1122.boards import CORNERS, SINGLES
from tests.regression.as1122.probes import (
    COMMAND,
    bits,
    edges,
)


@board_test(*SINGLES)
async def test_clko_keeps_the_period_and_fixes_the_high_time(bench):
    """At 5 MHz, at 2 MHz (the datasheet's two figures) and at 1 MHz, with any duty cycle."""
    counted = bool(bench.board.clk_ref_hz)
    for high, low in ((100, 100), (25, 175), (175, 25), (250, 250), (500, 500), (975, 25)):
        bench.host.timing = HostTiming(high=high * NS, low=low * NS)
        start = bench.now
        await bench.host.write_command(0)
        clki = np.array(edges(bench, "clki", 1, start))
        rises, falls = np.transpose(bench.pulses("clko", start))
        assert len(rises) == 16
        assert set(rises - clki) == {0 if counted else 3_500}
        assert set(falls - clki) == {87_501 if counted else 103_500}


@board_test(*SINGLES)
async def test_sdo_changes_after_falling_clko(bench):
    """1.5 ns after it, from the 8th on. Before that, and between frames, it follows SDI."""
    lags, sdo_delay = bench.board.about, 0 if bench.board.clk_ref_hz else 1_500
    await bench.host.write_dot_correction(0b101010)
    start = bench.now
    await bench.host.write_bits(bits(8, COMMAND, 0))

    identifier = bench.trace("sdi", start - 1).pairs()[1:]
    falls = edges(bench, "clko", 0, start)
    assert bench.trace("sdo", start - 1).pairs()[1:] == [
        *((time + lags.clock, level) for time, level in identifier),
        *((falls[7 + n] + sdo_delay, level) for n, level in enumerate([1, 0] * 4)),
    ]


@board_test(*SINGLES)
async def test_sdi_is_taken_on_the_rising_clock(bench):
    """With only 12 ns of setup, and with only 12 ns of hold."""
    for value, setup in ((0b101010, 12 * NS), (0b010101, 188 * NS)):
        bench.host.timing = replace(bench.host.timing, setup=setup)
        await bench.host.write_dot_correction(value)
        assert (bench.levels("dc") == value).all()


@board_test(CORNERS)
async def test_corners(bench):
    """The three columns of the timing table, on three devices of one chain."""
    await bench.host.write_greyscale(0b1010)
    await bench.host.write_dot_correction(0b101010)
    start = bench.now
    await bench.host.write_dot_correction(0b101011)
    await bench.wait(520 * US)

    upstream = {"pin": "clki"}
    measured = []
    for device in range(3):
        clki_rises, clki_falls = (edges(bench, level=n, start=start, **upstream) for n in (1, 0))
        rises, falls = (edges(bench, "clko", n, start, device=device) for n in (1, 0))
        sdo_change = edges(bench, "sdo", 0, falls[8], device=device)[0]
        first, second = bench.pulses("out", device=device)[:2]
        measured.append(
            {
                "fOSC": round(4096e6 / (second[0] - first[0]), 3),
                "tCAPT": edges(bench, "dc", 0b101011, device=device)[0] - clki_falls[-1],
                "tPD_rising": rises[0] - clki_rises[0],
                "tPD_falling": falls[0] - clki_rises[0],
                "tPD_SDO": sdo_change - falls[8],
                "tH_CLKO": falls[0] - rises[0],
            }
        )
        upstream = {"pin": "clko", "device": device}
    assert {symbol: [column[symbol] for column in measured] for symbol in measured[0]} == {
        "fOSC": [8, 10, 12],
        "tCAPT": [1_500 * NS, 1_800 * NS, 2_850 * NS],
        "tPD_rising": [2_000, 3_500, 8_000],
        "tPD_falling": [72_000, 103_500, 138_000],
        "tPD_SDO": [800, 1_500, 3_000],
        "tH_CLKO": [70_000, 100_000, 130_000],
    }
