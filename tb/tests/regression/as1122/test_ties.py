"""RST and faults at the very instants of a frame's events, where random times hardly ever land."""

import cocotb

from harness.board import board_test
from ledmodels import NS, US, Waveform
from tests.regression.as1122.boards import SINGLES
from tests.regression.as1122.probes import COMMAND, OPEN_TEST, POR, READ_SID, bits, read_words
from tests.regression.as1122.traffic import PROTOCOL_ERRORS

LEAD_IN = 500 * NS


def instants(bench):
    """When RST must change to act on an event of a command frame, or just before or after it."""
    lags = bench.board.about
    counted = bool(bench.board.clk_ref_hz)
    first, eighth, last = (LEAD_IN + 50 * NS + n * 200 * NS for n in (0, 7, 15))
    if counted:
        events = [first - 50 * NS, eighth - 50 * NS, eighth + 25 * NS]
    else:
        events = [first, first + 3_500, eighth + 3_500, eighth + 103_500, last + 3_500]
    events.append(last + 100 * NS + lags.latch - lags.crossing)
    nudge = 25 * NS if counted else 2
    return [event + step * nudge for event in events for step in (-1, 0, 1)]


async def command_beside(bench, reset):
    """Send a command that would light the outputs and ask for the status."""
    frame = bench.host.timing.frame(bits(8, COMMAND, READ_SID | OPEN_TEST))
    resetting = cocotb.start_soon(bench.host.play(reset))
    await bench.host.play(Waveform().wait(LEAD_IN).append(frame))
    await resetting


@board_test(*SINGLES, waive=PROTOCOL_ERRORS)
async def test_reset_begins_on_an_event_of_a_frame(bench):
    """Whichever acts first, nothing of the frame is left."""
    bench.set_faults(led_open=0xFFF)
    for instant in instants(bench):
        await command_beside(bench, Waveform().wait(instant).set("rst", 1))
        await bench.host.play(Waveform().set("rst", 0).wait(US))
        assert await read_words(bench) == [POR]


@board_test(*SINGLES, waive=PROTOCOL_ERRORS)
async def test_reset_ends_on_an_event_of_a_frame(bench):
    """The frame counts only if the reset is over before its first bit is taken."""
    bench.set_faults(led_open=0xFFF)
    lags = bench.board.about
    for instant in instants(bench):
        await command_beside(bench, Waveform().set("rst", 1).wait(instant).set("rst", 0))
        in_time = instant + lags.crossing < LEAD_IN + 50 * NS + lags.clock
        assert (bench.level("irq") == 0) == in_time, instant
