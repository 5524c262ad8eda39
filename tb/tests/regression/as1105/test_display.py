"""What the AS1105 shows: the font, decoding, intensity and the scan."""

import numpy as np

from harness.board import board_test
from ledmodels import NS, SECOND, US
from tests.regression.as1105.steps import (
    BOTH,
    DECODE_MODE,
    DIGIT_0,
    INTENSITY,
    SCAN_CORNERS,
    SCAN_LIMIT,
    SIM,
    SYNTH_REAL_TIME,
    light_up,
    showing,
    slots,
    step_of,
    watch,
    write,
    write_digits,
)
from tests.regression.common import findings

# Table 8: the character, and segments A to G.
FONT = [
    ("0", 0b1111110),
    ("1", 0b0110000),
    ("2", 0b1101101),
    ("3", 0b1111001),
    ("4", 0b0110011),
    ("5", 0b1011011),
    ("6", 0b1011111),
    ("7", 0b1110000),
    ("8", 0b1111111),
    ("9", 0b1111011),
    ("-", 0b0000001),
    ("E", 0b1001111),
    ("H", 0b0110111),
    ("L", 0b0001110),
    ("P", 0b1100111),
    (" ", 0b0000000),
]
# Table 10: the duty cycle in 32nds.
DUTY = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31]
POINT = 0x80


@board_test(*BOTH, timeout_ms=40)
async def test_code_b_font(bench):
    """Every character, with and without its decimal point, D7. D6:D4 mean nothing."""
    await write(bench, DECODE_MODE, 0xFF)
    await light_up(bench)
    for turn in range(8):
        codes = [(4 * turn + (digit + turn // 4) % 4) % 16 for digit in range(4)]
        points = [POINT * (code % 3 % 2 ^ turn // 4) for code in codes]
        noise = bench.rng.integers(8, size=4) << 4
        await write_digits(bench, np.add(codes, points) | noise)
        places = list(zip(codes, points, strict=True))
        assert await watch(bench) == showing(FONT[code][1] | point for code, point in places)
        text = "".join(FONT[code][0] + "." * bool(point) for code, point in places)
        assert bench.model.text(digit_0_left=True) == text


@board_test(*BOTH, timeout_ms=40)
async def test_no_decode(bench):
    """D7 to D0 are DP and A to G. Over these turns, each bit differs from every other."""
    await light_up(bench)
    patterns = [0xAA, 0x55, 0xCC, 0x33, 0xF0, 0x0F]
    for turn in range(6):
        digits = [patterns[turn - digit] for digit in range(4)]
        await write_digits(bench, digits)
        assert await watch(bench) == showing(digits)


@board_test(*BOTH)
async def test_decode_mode_per_digit(bench):
    """Bit n decodes digit n. The list has Table 7's four examples."""
    raw, decoded = [0x81, 0x02, 0x83, 0x0A], [0xB0, 0x6D, 0xF9, 0x01]
    await light_up(bench, raw)
    for mode in (0x01, 0x02, 0x04, 0x08, 0x0F, 0xF0, 0xFF, 0x00):
        await write(bench, DECODE_MODE, mode)
        expected = [(decoded if mode >> digit & 1 else raw)[digit] for digit in range(4)]
        assert await watch(bench) == showing(expected)

    await write_digits(bench, [0xA, 3, 2 | POINT, 1])
    await write(bench, DECODE_MODE, 0x0F)
    assert await watch(bench) == showing([0x01, 0x79, 0xED, 0x30])
    assert bench.model.text() == "12.3-"


@board_test(*BOTH, timeout_ms=40)
async def test_intensity(bench):
    """All of Table 10. D7:D4 mean nothing, and a slot's dark steps drive no pin."""
    await light_up(bench, [0xFF] * 4)
    for code in bench.rng.permutation(16).tolist():
        await write(bench, INTENSITY, (code * 7 + 3) % 16 << 4 | code)
        assert await watch(bench) == showing([0xFF] * 4, DUTY[code])
        assert (bench.model.duty == DUTY[code] / 32 / 4).all()

    start = bench.now - 4 * 32 * step_of(bench)
    selected = bench.on_time(start, pin="dig", level=0).sum()
    assert (bench.on_time(start, pin="seg") == selected).all()


@board_test(*BOTH, timeout_ms=40)
async def test_scan_limit(bench):
    """Table 11, with D7:D3 meaning nothing. A limit of 4 to 7 scans all four digits."""
    slot = 32 * step_of(bench)
    await light_up(bench, [1, 2, 3, 4])
    for data, digits in {0xF8: 1, 4: 4, 0x09: 2, 5: 4, 0x12: 3, 6: 4, 0: 1, 7: 4, 0xE3: 4}.items():
        await write(bench, SCAN_LIMIT, data)
        await bench.wait(slot + US)
        start = bench.now
        assert await watch(bench) == showing([1, 2, 3, 4][:digits])
        seen = slots(bench, start)
        assert (np.diff([lit.start for lit in seen]) == slot).all()
        assert (np.diff([lit.digit for lit in seen]) % digits == 1 % digits).all()
    assert findings(bench) == ["scan-limit"] * 4


@board_test(*BOTH)
async def test_writes_in_mid_slot(bench):
    """Registers act at once. A digit past a lowered scan limit finishes its slot."""
    step = step_of(bench)
    await write(bench, INTENSITY, 15)
    await light_up(bench, [1, 2, 3, 4])
    await bench.wait(2 * 32 * step + step)
    start = bench.now
    assert bench.levels("dig").tolist() == [[1, 1, 0, 1]]

    await write(bench, DIGIT_0 + 2, 0x80)
    await bench.wait(US)
    assert bench.levels("seg").tolist() == [[0, 0, 0, 0, 0, 0, 0, 1]]
    await write(bench, SCAN_LIMIT, 1)
    await bench.wait(US)
    assert bench.levels("dig").tolist() == [[1, 1, 0, 1]]
    await write(bench, INTENSITY, 0)
    await bench.wait(US)
    assert bench.levels("dig").all()

    await bench.wait(4 * 32 * step)
    assert [lit.digit for lit in slots(bench, start)] == [0, 1, 0, 1]


@board_test(SIM, SYNTH_REAL_TIME, *SCAN_CORNERS)
async def test_scan_rate(bench):
    """Table 3: 500, 800 or 1300 Hz. Data that has just missed its digit is shown one scan later.

    That is at most 2 ms, and so within tDSPD, 2.25 ms.
    """
    scan = SECOND // (bench.board.about or 800)
    await light_up(bench, [1, 2, 3, 4])
    await bench.wait(20 * US)
    await write(bench, DIGIT_0, 0x7E)  # its lit step has just ended
    await bench.wait(scan)
    before, after = (lit for lit in slots(bench, 0) if lit.digit == 0)
    # The period of clk_ref is rounded to a picosecond, and a scan has 25,600 of them.
    assert abs(after.start - before.start - scan) < (10 * NS if bench.board.clk_ref_hz else NS)
    assert (before.segments, after.segments) == (1, 0x7E)
