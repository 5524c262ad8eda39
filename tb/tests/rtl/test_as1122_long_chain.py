"""Forty AS1122s, with what is too slow for `make sim`: a greyscale frame is 5768 clocks."""

from dataclasses import replace

from harness.board import board_test
from ledmodels import NS, US
from tests.regression.as1122.boards import LONG, SYNTH_B
from tests.regression.as1122.probes import (
    COMMAND,
    ONE_CYCLE,
    OPEN_TEST,
    PWM_PERIODS,
    bits,
    irq_is_low,
    paused,
)
from tests.regression.as1122.traffic import Traffic


@board_test(LONG, seeded=True)
async def test_light_on_all_480_channels(bench):
    """One cycle, on each device's own oscillator."""
    gs = bench.rng.integers(0, 4096, bench.shape)
    await bench.host.write_command(ONE_CYCLE)
    await bench.host.write_greyscale(gs)
    await bench.wait(520 * US)
    periods = [[PWM_PERIODS[corner]] for corner in LONG.corner]
    assert (bench.on_time() == gs * periods).all()


@board_test(LONG, expect=["frame-short", "frame-long", "identifier", "clock-gap"])
async def test_bad_frames(bench):
    """Each asks for the open test. Every device has an open LED, so its IRQ shows if it obeyed."""
    devices = range(LONG.chain)
    for device in devices:
        bench.set_faults(device, led_open=1)
    frame = bits(8, COMMAND, *[OPEN_TEST] * LONG.chain)

    def obeyed():
        return [irq_is_low(bench, device=device) for device in devices]

    for bad in (frame[:-1], [*frame, 0], [0, *frame[1:]]):
        await bench.host.write_bits(bad)
        assert not any(obeyed())

    # A stray clock after 1.7 us spoils the frame, except for the parts whose tCAPT is 1.5 us.
    await bench.host.play(paused(bench.host.timing, [*frame, 0], -1, 1_700 * NS))
    assert obeyed() == [corner == "min" for corner in LONG.corner]

    await bench.host.write_bits(frame)
    assert all(obeyed())


@board_test(replace(SYNTH_B, chain=40), seeded=True, history=False)
async def test_40_synthesizable_chips(bench):
    await Traffic(bench).run(0, {"command": 1, "read_status": 1})
