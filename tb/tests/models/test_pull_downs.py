"""Pins with an internal pull-down. The regression can leave a pin open only on Icarus."""

import pytest

from harness.waveforms import (
    AMS_GSCLK_CHIPS,
    AS1121_HOST,
    TI_CHIPS,
    as1121_frames,
    cycle,
    findings,
    idle,
)
from ledmodels import AS1112, CHIPS, NS, US, Waveform, Z, as1121


@pytest.mark.parametrize("chip", [*AMS_GSCLK_CHIPS, *TI_CHIPS])
def test_open_mode_selects_greyscale(chip):
    frame = AS1121_HOST.frame(as1121.pack_greyscale(range(16)))
    # The later of two levels in one instant wins, so this replaces the frame's own MODE.
    open_mode = Waveform().append(frame)
    open_mode.now = 0
    open_mode.set("mode", Z).wait(frame.now)
    assert open_mode.edges()["mode"].pairs() == [(0, Z)]
    model = CHIPS[chip]()
    assert findings(model, as1121_frames(gs=0), as1121_frames(dc=9), open_mode) == []
    assert model.gs.tolist() == [list(range(16))]
    assert (model.dc == 9).all()


def test_open_pd_leaves_the_as1112_running():
    model = AS1112()
    assert findings(model, idle(pd=1), idle(pd=Z), as1121_frames(gs=5), cycle().wait(US)) == []
    assert (model.on_time(0, model.now) == 5 * 200 * NS).all()
