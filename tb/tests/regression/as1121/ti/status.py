"""The status word, the open-LED test and XERR."""

import numpy as np

from ledmodels import NS, US
from tests.regression.as1121.family.steps import (
    SETTLE,
    exchange,
    frame_of,
    lit_clocks,
    set_dc,
    set_gs,
    tick,
    xerr,
)
from tests.regression.common import drive, ref_period
from tests.regression.shared import family_test

from .boards import EEPROM, tlc5940, tlc5940_sim

# Over these masks, each output is seen open and not, and differs from every other.
MASKS = [0xAAAA, 0x3333, 0xF0F0, 0x00FF, 0x5555]


def word_of(led_open, hot, dc):
    """Figure 19, from the first bit out, and without its last bit, which SIN replaces."""
    return [*frame_of([led_open], 16), hot, *[0] * 7, *frame_of(dc, 6), *[0] * 71]


async def read_words(bench):
    """Give the extra clock and a frame that lights every LED. Returns a word for each device."""
    bits = await exchange(bench, [0, *frame_of(np.full(bench.shape, 9), 12)])
    return np.reshape(bits[1:], (-1, 192))[::-1, :191].tolist()


async def light(bench, duration):
    """Start a cycle, and stay in its first clock."""
    await drive(bench, blank=0)
    await drive(bench, 50 * NS, gsclk=1)
    await drive(bench, duration - 50 * NS, gsclk=0)


@family_test(tlc5940)
async def test_status_word(bench):
    """LOD, TEF and the dot correction that DCPRG selects, as they were just before XLAT fell."""
    await set_dc(bench, dc := bench.rng.integers(64, size=bench.shape))
    await set_gs(bench, 9)
    await read_words(bench)
    await light(bench, 1510 * NS)  # tsuLOD
    for turn, mask in enumerate(MASKS):
        masks, hot, dcprg = [mask, mask ^ 0xFFFF], [turn & 1, turn >> 1 & 1], turn % 2
        await drive(bench, xlat=1, dcprg=dcprg)
        for device in range(2):
            bench.set_faults(device, led_open=masks[device], temp_error=hot[device])
        await bench.wait(50 * NS)
        for device in range(2):
            bench.set_faults(device, led_open=0, temp_error=1 - hot[device])
        await drive(bench, xlat=0, dcprg=1 - dcprg)
        expected = list(map(word_of, masks, hot, dc if dcprg else EEPROM))
        assert await read_words(bench) == expected


@family_test(tlc5940)
async def test_status_waits_for_a_clock(bench):
    """SOUT keeps the frame's first bit through XLAT. A second pulse takes a newer word."""
    await set_dc(bench, 0)
    for device in range(2):
        bench.set_faults(device, led_open=0x8001)
    await set_gs(bench, 9)
    assert bench.level("sout") == 0
    start = bench.now
    await light(bench, 1510 * NS)
    await drive(bench, xlat=1)
    await drive(bench, xlat=0, blank=1)
    assert len(bench.trace("sout", start)) == 1
    await bench.wait(SETTLE)
    assert (await lit_clocks(bench, 12) == 9).all()
    assert await read_words(bench) == [word_of(0x8001, 0, [0] * 16)] * 2

    # BLANK masks the flags, although OUT15 is still on.
    await light(bench, 1510 * NS)
    await drive(bench, 20 * NS, xlat=1, blank=1)
    await drive(bench, xlat=0)
    assert await read_words(bench) == [word_of(0, 0, [0] * 16)] * 2


@family_test(tlc5940_sim)
async def test_status_in_dot_correction_mode(bench):
    """A clock in that mode loads the upper half, so the first 95 bits of each word come out."""
    for led_open, hot, dc in ((0, 0, 0x15), (0xFFFF, 1, 0x2A)):
        await set_gs(bench, 9)
        for device in range(2):
            bench.set_faults(device, led_open=led_open, temp_error=hot)
        await light(bench, 1510 * NS)
        await drive(bench, xlat=1)
        await drive(bench, xlat=0, blank=1)
        bits = await exchange(bench, frame_of(np.full(bench.shape, 0x2A), 6), mode=1)
        assert bits[1:96] == bits[97:] == word_of(led_open, hot, [dc] * 16)[:95]


@family_test(tlc5940)
async def test_open_led_is_live(bench):
    """XERR is low from tpd2 into an open LED's pulse until its end. Nothing holds it."""
    period = ref_period(bench)
    await set_gs(bench, 1)
    for channel, length in ((0, 1600 * NS), (15, 1600 * NS), (7, US), (7, US - 40 * NS)):
        bench.set_faults(1, led_open=1 << channel)
        start = bench.now
        await light(bench, length)
        await tick(bench, 1)
        await bench.wait(SETTLE)
        ((on, off),) = bench.pulses("out", start, device=1, channel=channel)
        lows = bench.pulses("xerr", start, level=0)
        if length > US:
            ((pulled, released),) = lows
            # A synthesizable chip sees its outputs through a synchroniser.
            assert 0 <= pulled - on - US <= 3 * period
            assert 0 <= released - off <= 3 * period
        elif length < US or not period:
            assert lows == []
        await drive(bench, blank=1)


@family_test(tlc5940)
async def test_xerr_table(bench):
    """Table 1, in both modes, from each device. The outputs run on in the heat."""
    await set_gs(bench, 1)
    for device, mode in ((0, 0), (1, 1)):
        await drive(bench, vprg=mode)
        await light(bench, 1510 * NS)
        # BLANK is high for less than OUT15's delay, so that LED stays under test.
        for blank in (0, 1, 0):
            await drive(bench, 10 * NS, blank=blank)
            for hot, is_open in ((1, 0), (0, 0), (0, 1), (0, 0), (1, 1), (0, 1)):
                bench.set_faults(device, temp_error=hot, led_open=is_open << 15)
                await bench.wait(10 * NS)
                assert xerr(bench) == xerr(bench, device) == (not (hot or (is_open and not blank)))
        assert bench.levels("out")[:, 15].all()
        bench.set_faults(device, led_open=0)
        await drive(bench, SETTLE, blank=1)


@family_test(
    tlc5940_sim,
    fault=(
        "sim/as1121_device_sim.v",
        "IS_TLC ? due && out[n] && open_in[n] && !oen_in : is_open",
        "is_open",
    ),
    mismatch=r"pin xerr: expected [zZ], got 0",
)
async def test_catches_a_flag_that_is_held_as_on_the_ams_chips(bench):
    await set_gs(bench, 1)
    bench.set_faults(led_open=1)
    await light(bench, 2 * US)
    await tick(bench, 1)
    await bench.wait(SETTLE)
