"""The steps of light that the page plays: the picture, and never its PWM or scan."""

import numpy as np
import pytest

from harness import waveforms
from ledcheck.reports.report import Report
from ledcheck.reports.steps import light_in_steps
from ledmodels import CHIPS, MS, SECOND, TLC5940, US, Waveform, as1105, as1122


def steps(chip, *waves, most=1000):
    model = waveforms.played(CHIPS[chip](), *waves)
    model.finish()
    report = Report(title="", model=model, start=0, passed=True, findings=model.findings)
    starts, light = light_in_steps(report, most)
    assert starts[0] == 0 and len(starts) == len(light) <= most
    return starts, light


def write(chip, address, data):
    return waveforms.frame(chip, as1105.pack_writes([(address, data)]))


@pytest.mark.parametrize("most", [20, 1000])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_steady_picture_is_steady_in_every_step(chip, most):
    if chip in waveforms.DIGIT_CHIPS:
        set_up = [(1, 0xFF), (2, 0xFF), (3, 0xFF), (0xA, 7), (0xB, 2), (0xC, 1)]
        waves = [waveforms.as1105_writes(*set_up, chip=chip).wait(30_100 * US)]
        expected = (1 / 2 if chip == "max7221" else 15 / 32) / 3
    elif chip == "as1122":
        waves, expected = [waveforms.as1122_frames(dc=63, gs=40).wait(30_100 * US)], 40 / 4096
    else:
        cycles = [waveforms.cycle()] * 30
        waves = [waveforms.as1121_frames(dc=63, gs=40), *cycles, waveforms.gsclk(100)]
        expected = 40 / 4096
    starts, light = steps(chip, *waves, most=most)
    first_led = light.reshape(len(light), -1)[starts > 500 * US, 0]
    assert len(first_led) > 15 and first_led == pytest.approx(expected, rel=0.005)


def test_a_change_of_scan_limit_shows_no_scan():
    set_up = [*((digit, 1) for digit in range(1, 9)), (0xA, 15), (0xB, 7), (0xC, 1)]
    wave = waveforms.as1105_writes(*set_up, chip="max7219").wait(10 * MS)
    starts, light = steps("max7219", wave, write("max7219", 0xB, 2).wait(30 * MS))
    assert light[(starts > MS) & (starts < 7 * MS), 0, 0, 0] == pytest.approx(31 / 32 / 8)
    assert light[starts > 12 * MS, 0, 0, 0] == pytest.approx(31 / 32 / 3)


def test_what_a_restart_leaves_of_a_cycle_is_no_step_of_its_own():
    again = waveforms.frame("as1122", as1122.pack_greyscale([16] * 12)).wait(400 * US)
    _, light = steps("as1122", waveforms.as1122_frames(dc=63), *[again] * 20)
    # 16 clocks of 100 ns at the start of both the whole cycle and the cut one.
    assert light[2:-1, 0, 0] == pytest.approx(2 * 1.6 * US / again.now, rel=0.01)


@pytest.mark.parametrize("pause", [6 * MS, 30 * MS])
def test_a_pause_between_cycles_is_dark(pause):
    cycles = [waveforms.cycle()] * 4
    waves = [waveforms.as1121_frames(gs=2048), *cycles, Waveform().wait(pause), *cycles]
    starts, light = steps("as1121", *waves)
    assert set(light[starts > 100 * US, 0, 0].round(2)) == {0, 0.5}


@pytest.mark.parametrize("duration", [100, 100_000])
def test_a_long_run_keeps_short_steps_around_a_finding(duration):
    wave = waveforms.as1122_frames(dc=63, gs=100).wait(duration * SECOND)
    short = waveforms.frame("as1122", as1122.pack_greyscale([1] * 12)[:-1]).wait(SECOND)
    starts, _ = steps("as1122", wave, short)
    assert np.count_nonzero(abs(starts - duration * SECOND) < 100 * MS) >= 90


def test_a_placeholder_is_never_drawn_as_light():
    wave = waveforms.as1105_writes((0xA, 15), chip="max7219").wait(500 * SECOND + 7 * MS)
    woken = write("max7219", 0xC, 1).wait(MS)
    _, light = steps("max7219", wave, woken, write("max7219", 1, 0).wait(500 * SECOND))
    assert np.isnan(light[:, 0, 0, 0]).sum() == 1 and np.nanmax(light) == 0


def test_the_first_scan_is_known_from_its_first_latch():
    model = TLC5940(rows=2)
    wave = waveforms.idle("row[1]", **{"row[0]": 1}, dcprg=1)
    wave.append(waveforms.as1121_frames(dc=63))
    for row in (0, 1) * 3:
        wave.append(waveforms.as1121_frames(gs=4095))
        wave.set("row[0]", 1 - row).set("row[1]", row).append(waveforms.cycle())
    waveforms.played(model, wave).finish()
    report = Report(title="", model=model, start=0, passed=True, findings=[])
    starts, light = light_in_steps(report, 100)
    unknown = np.isnan(light).any(axis=(1, 2, 3))
    assert (
        unknown[0] and not unknown[starts.searchsorted(model.frames[1].time, "right") - 1 :].any()
    )
