"""Forty AS1122s, with what is too slow for `make sim`: a greyscale frame is 5768 clocks."""

from dataclasses import replace

from tests.regression.as1122.boards import LONG, SYNTH_B
from tests.regression.as1122.traffic import PROTOCOL_ERRORS, Traffic
from tests.support.board import board_test


@board_test(LONG, seeded=True, history=False)
async def test_light_on_all_480_channels(bench):
    traffic = Traffic(bench)
    for step in ("dot_correction", "greyscale", "whole_cycle"):
        await traffic.run(0, {step: 1})


@board_test(replace(SYNTH_B, chain=40), seeded=True, history=False, waive=PROTOCOL_ERRORS)
async def test_40_synthesizable_chips(bench):
    await Traffic(bench).run(0, {"command": 1, "read_status": 1, "bad_read": 1})
