"""The registers of eight digits. The MAX7221 has the same Verilog for them."""

from harness.board import board_test
from ledmodels import US
from tests.regression.as1105.maxim import DIGITS, boards
from tests.regression.as1105.steps import (
    DECODE_MODE,
    SCAN_LIMIT,
    light_up,
    send,
    showing,
    watch,
    write,
    write_each,
)
from tests.regression.common import findings, planted

_, SIM, SYNTH = boards("max7219")
DECODED = [0xB0, 0x6D, 0xF9, 0x33, 0x5B, 0xDF, 0x70, 0xFF]  # Table 5


@board_test(SIM, SYNTH)
async def test_registers(bench):
    """Table 2: eight digits, each with its decode bit, and nothing at 0x0, 0xD or 0xE."""
    await light_up(bench, DIGITS)
    await write_each(bench, [(0x0, 0xFF), (0xD, 0xFF), (0xE, 0xFF)])
    for mode in (0xAA, 0xCC, 0xF0, 0x0F):
        await write(bench, DECODE_MODE, mode)
        expected = [(DECODED if mode >> digit & 1 else DIGITS)[digit] for digit in range(8)]
        assert await watch(bench) == showing(expected)
    assert set(findings(bench)) == {"unknown-register"}

    await write(bench, DECODE_MODE, 0)
    await send(bench, 0x0811, 0x0000)
    assert await watch(bench, device=0) == showing(DIGITS)
    assert await watch(bench, device=1) == showing([*DIGITS[:7], 0x11])


@board_test(SIM)
async def test_scan_limit(bench):
    """Table 8: all eight limits are valid, and D7:D3 mean nothing."""
    await light_up(bench, DIGITS)
    for limit in range(8):
        await write(bench, SCAN_LIMIT, limit | limit * 40 & 0xF8)
        await bench.wait(15 * US)  # a digit past the limit finishes its slot
        assert await watch(bench) == showing(DIGITS[: limit + 1])
    assert findings(bench) == []


@board_test(
    planted(SIM, "as1105/as1105_registers.v", "if (AS1105 && write", "if (write"),
    mismatch=r"device [01], pin dig\[\d\]: expected 0, got 1.*\nLast frame: .*0xE",
)
async def test_catches_the_as1105s_reset_register(bench):
    await light_up(bench, DIGITS)
    await write(bench, 0xE, 2)
    await watch(bench)
