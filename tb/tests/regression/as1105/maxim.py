"""What both Maxim chips are tested for: only where they differ from the AS1105."""

from harness.board import Board
from ledmodels import NS, US, Z
from tests.regression.as1105.steps import (
    DECODE_MODE,
    DISPLAY_TEST,
    FAST,
    INTENSITY,
    SCAN_LIMIT,
    SHUTDOWN,
    WAKE_UP,
    is_dark,
    light_up,
    showing,
    slots,
    watch,
    write,
    write_each,
)
from tests.regression.as1105.test_random import run_traffic
from tests.regression.common import findings
from tests.regression.shared import family_test, pairs, synthesizable

# Table 7: the duty cycle in 32nds.
DUTY = {
    "max7219": [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31],
    "max7221": [2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 30],
}
# "Pin Description": DIG and SEG when they are off.
OFF = {"max7219": (1, 0), "max7221": (Z, Z)}
DIGITS = [0x81, 0x02, 0x83, 0x04, 0x05, 0x86, 0x07, 0x88]


def boards(chip):
    """One chip at the datasheet's rate, then a hurried pair of each kind."""
    pair = {"chain": 2, **FAST}
    return Board(chip), Board(chip, **pair), Board(chip, **pair, clk_ref_hz=12_500_000)


def sim_pair(board):
    return pairs(board) and not synthesizable(board)


@family_test(pairs)
async def test_power_up(bench):
    """Shut down, with one digit to scan, undecoded and dim. The digits show the placeholder."""
    dig_off, seg_off = OFF[bench.board.chip]
    dimmest = DUTY[bench.board.chip][0]
    assert (bench.levels("dig") == dig_off).all()
    assert (bench.levels("seg") == seg_off).all()
    await write(bench, SHUTDOWN, 1)
    await bench.wait(WAKE_UP - US)
    assert is_dark(bench, 0)
    assert await watch(bench) == showing([0x55], dimmest)
    await write(bench, SCAN_LIMIT, 7)
    assert await watch(bench) == showing([0x55] * 8, dimmest)


@family_test(sim_pair)
async def test_intensity(bench):
    """All of Table 7."""
    await light_up(bench, DIGITS)
    await write(bench, SCAN_LIMIT, 0)
    for code, steps in enumerate(DUTY[bench.board.chip]):
        await write(bench, INTENSITY, code)
        await bench.wait(15 * US)  # a digit past the limit finishes its slot
        start = bench.now
        await bench.wait(26 * US)
        assert {lit.steps for lit in slots(bench, start)} == {steps}


@family_test(pairs)
async def test_display_test(bench):
    """All eight digits at the highest duty, in shutdown too. It changes no register."""
    duty = DUTY[bench.board.chip]
    await write(bench, DISPLAY_TEST, 1)
    assert await watch(bench) == showing([0xFF] * 8, duty[15])
    await light_up(bench, DIGITS)
    await write(bench, SCAN_LIMIT, 4)
    assert await watch(bench) == showing([0xFF] * 8, duty[15])
    await write(bench, DISPLAY_TEST, 0)
    await bench.wait(15 * US)
    assert await watch(bench) == showing(DIGITS[:5], duty[0])


@family_test(pairs, seeded=True, history=False, timeout_ms=200, waive="frame-short")
async def test_random_traffic(bench):
    """Legal traffic is no error. Then abuse, from which a host can recover."""
    await light_up(bench, DIGITS)
    await run_traffic(bench, 30)
    assert findings(bench, "error") == []
    await run_traffic(bench, 30, abuse=True)

    await write_each(bench, [(DISPLAY_TEST, 0)] * 2 + [(DECODE_MODE, 0)])
    await light_up(bench, digits := bench.rng.integers(256, size=8))
    assert (bench.model.segments == digits).all()


async def tour(bench):
    """Eight digits in code B, scanned at 800 Hz: at half intensity, and then at full."""
    scan = 1250 * US
    await bench.host.write(DECODE_MODE, 0xFF)
    await bench.host.write(SCAN_LIMIT, 7)
    for digits, intensity in (
        ([8, 7, 6, 5, 4, 3, 2, 1], 7),
        ([0, 0xD, 0xD, 0xB, 0xC, 15, 15, 15], 15),
    ):
        await bench.host.write_digits(digits)
        await bench.host.write(INTENSITY, intensity)
        await bench.host.write(SHUTDOWN, 1)
        await bench.wait(WAKE_UP)
        start = bench.now
        await bench.wait(scan)
        lit = scan // 8 * DUTY[bench.board.chip][intensity] // 32
        # The slack is for steps of whole picoseconds.
        assert (abs(bench.on_time(start, pin="dig", level=0) - lit) < NS).all()
    assert bench.model.text() == "   HELL0"
