"""LED sampling, the status word and XERR."""

from itertools import product

import numpy as np

from ledmodels import NS, US
from tests.regression.common import drive, ref_period, rises
from tests.regression.shared import family_test

from .parts import OUTPUTS
from .steps import (
    SETTLE,
    exchange,
    flash,
    frame_of,
    set_dc,
    set_gs,
    shift,
    status_ones,
    tick,
    waiting_ones,
)

# Over these masks and their inverses, each output differs from every other.
MASKS = [mask ^ flip for mask in (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00) for flip in (0, 0xFFFF)]

ANY = (0, 1)
XERR_TABLE = [
    # error flag, warning flag, open LED, OEN, MODE, XERR
    ([0], ANY, [0], 0, 0, 1),
    ([0], ANY, [1], 0, 0, 0),
    ([1], ANY, [0], 0, 0, 0),
    ([1], ANY, [1], 0, 0, 0),
    ([0], ANY, ANY, 1, 0, 1),
    ([1], ANY, ANY, 1, 0, 0),
    (ANY, [0], ANY, 1, 1, 1),
    (ANY, [1], ANY, 1, 1, 0),
]
# The datasheets have no rows for OEN = 0 with MODE = 1. They are assumed to equal the first four.
XERR_TABLE += [(*row[:4], 1, row[5]) for row in XERR_TABLE[:4]]


def led_bits(led_open=0, led_short=0):
    """The status bits that these LED flags set."""
    opens = {first + n for n in range(16) if led_open >> n & 1 for first in (176, 16)}
    return opens | {n for n in range(16) if led_short >> n & 1}


def break_leds(bench, led_open, led_short):
    """Set what the chip can detect, and return the masks that it should report."""
    faults = {"led_open": led_open, "led_short": led_short}
    if bench.board.chip == "as1121":
        del faults["led_short"]
    bench.set_faults(**faults)
    return faults.values()


@family_test()
async def test_status_word(bench):
    """191:176 and 31:16 open, 175 error, 167:72 dot correction; AS1112: 174 warning, 15:0 short."""
    assert await status_ones(bench, 1) == [set(range(72, 168))]

    # Over these rounds, each bit of dot correction and each LED spells its own number.
    for place, (mask, warn, error) in enumerate(
        zip(MASKS, [0, 1] * 4, [0, 0, 1, 1] * 2, strict=True)
    ):
        dc = np.arange(96) >> place & 1
        await shift(bench, dc[::-1], mode=1)
        bench.set_faults(temp_warn=warn, temp_error=error)
        expected = led_bits(*break_leds(bench, mask, MASKS[place - 3]))
        expected |= {175} if error else set()
        expected |= {174} if warn and bench.board.chip == "as1112" else set()
        await flash(bench)
        assert await status_ones(bench, 1) == [expected | set(72 + np.flatnonzero(dc))]


@family_test()
async def test_status_is_taken_at_a_greyscale_latch(bench):
    """Bit 191 shows before any clock. The word holds what was true just before LD rose."""
    await set_dc(bench, 0)
    await set_gs(bench, 1)
    bench.set_faults(led_open=1 << 15)
    await flash(bench)
    await shift(bench, [0] * 192, latch=False)
    latched = bench.now
    bench.set_faults(temp_error=1)
    await drive(bench, ld=1)
    assert rises(bench, "sdo", latched) == [latched + (0 if bench.board.clk_ref_hz else 5 * NS)]
    assert await exchange(bench, [0] * 192) == [1] + [0] * 159 + [1] + [0] * 31

    # The error has gone, and the word that was taken during it still shows it.
    bench.set_faults(temp_error=0)
    assert await waiting_ones(bench) == [{191, 175, 31}]

    # A dot correction latch takes no status.
    await set_dc(bench, OUTPUTS)
    assert await exchange(bench, [0] * 96, mode=1) == frame_of(OUTPUTS, 6)


@family_test()
async def test_led_sampling(bench):
    """An LED is sampled once a pulse, 1 us into it, and its flags hold until the next sample."""
    await set_dc(bench, 0)
    await set_gs(bench, 1)
    reported = set()
    for mask in (0xFFFF, 0):
        flags = break_leds(bench, mask, mask)
        # Short pulses do not add up.
        for _ in range(2):
            await flash(bench, US - (ref_period(bench) or 1))
        assert await status_ones(bench, 1) == [reported]
        await flash(bench, US)
        reported = led_bits(*flags)
        assert await status_ones(bench, 1) == [reported]

    # A fault that comes after the sample goes unseen, however long the pulse lasts.
    await drive(bench, oen=0)
    await tick(bench, 1)
    await bench.wait(US + SETTLE)
    break_leds(bench, 0xFFFF, 0xFFFF)
    await bench.wait(4 * US)
    await drive(bench, oen=1)
    assert await status_ones(bench) == [set()]

    # A dark output keeps its flags, whatever its neighbours do.
    seen = 0
    for lit, fault in ((0x5A33, 0xFFFF), (0xA5CC, 0xFFFF), (0xC3A5, 0), (0x3C5A, 0)):
        await set_gs(bench, lit >> OUTPUTS & 1)
        kinds = len(break_leds(bench, fault, fault))
        await flash(bench)
        seen = seen & ~lit | fault & lit
        assert await status_ones(bench) == [led_bits(*[seen] * kinds)]


@family_test()
async def test_open_led_pulls_xerr(bench):
    """Each open LED alone pulls XERR, 1 us after its own output turned on."""
    await set_gs(bench, 1)
    for channel in range(16):
        for mask in (1 << channel, 0):
            bench.set_faults(led_open=mask)
            await flash(bench, US + SETTLE)

    # XERR is low twice for each: from its sample until OEN rises, and until its next sample.
    lows = np.reshape(bench.pulses("xerr", level=0), (16, 2, 2))
    assert lows[:, 0, 1].tolist() == rises(bench, "oen", 1)[::2]
    period = ref_period(bench)
    for channel, ((pulled, _), (_, released)) in enumerate(lows.tolist()):
        turned_on = rises(bench, "out", channel=channel)[2 * channel :]
        for edge, on in zip((pulled, released), turned_on, strict=False):
            # A synthesizable chip's flags follow the sample by two periods.
            assert period <= edge - on - US <= 2 * period


@family_test()
async def test_xerr_table(bench):
    """Every row, with both values of each "don't care". A shorted LED never pulls XERR."""
    await set_gs(bench, 1)
    wanted = {}
    for is_open, is_short in product(ANY, ANY if bench.board.chip == "as1112" else [0]):
        break_leds(bench, is_open << 9, is_short * 0xFFFF)
        await flash(bench)
        for errors, warnings, opens, oen, mode, level in XERR_TABLE:
            for error, warn in product(errors, warnings) if is_open in opens else ():
                bench.set_faults(temp_error=error, temp_warn=warn)
                await drive(bench, oen=oen, mode=mode)
                wanted[bench.now - 1] = level, f"{error=} {warn=} {is_open=} {oen=} {mode=}"
        await drive(bench, oen=1)
    for time, (level, row) in wanted.items():
        assert (bench.trace("xerr", time).levels[0] != 0) == level, row
    assert len(wanted) == (64 if bench.board.chip == "as1112" else 32)

    # Heat is only reported: the outputs run on.
    bench.set_faults(temp_error=1, temp_warn=1)
    start = bench.now
    await flash(bench)
    assert (bench.on_time(start) == US).all()
