"""CS, which gates the MAX7221's clock."""

from harness.board import board_test
from ledmodels import NS, Waveform
from tests.regression.as1105.maxim import DIGITS, boards
from tests.regression.as1105.steps import light_up, send, showing, watch
from tests.regression.common import bits_of, drive, findings, planted

_, SIM, SYNTH = boards("max7221")
SERIAL, DRIVERS = "as1105/as1105_serial.v", "as1105/max7221_drivers.v"


async def spi(bench, *words, idle=0, hold=50 * NS, select=True):
    """A frame at 10 MHz in SPI mode 0, or with `idle` high in mode 3.

    CS falls tCSS before the first rising CLK in mode 0, and rises `hold` after the last.
    """
    bits = bits_of(words, 16)
    clocks, cs = Waveform(), Waveform()
    for bit in bits:
        clocks.set("clk", 0).set("din", bit).wait(50 * NS).set("clk", 1).wait(50 * NS)
    clocks.set("clk", idle).wait(100 * NS)
    if select:
        cs.wait(0 if idle else 25 * NS).set("cs", 0)
        cs.wait((100 * len(bits) - 50) * NS + hold - cs.now).set("cs", 1)
    cs.now = 0
    await bench.host.play(cs.append(clocks))


async def assert_first_digits(bench, near, far):
    for device, first in enumerate((near, far)):
        assert await watch(bench, device) == showing([first, *DIGITS[1:]], steps=2)


@board_test(SIM, SYNTH, expect="empty-latch")
async def test_clock_is_ignored_while_cs_is_high(bench):
    """Another chip's traffic moves nothing in and nothing out."""
    await light_up(bench, DIGITS)
    await send(bench, 0x0111, 0x0122)
    start = bench.now
    await spi(bench, 0xF1FF, 0x51AA, select=False)
    assert len(bench.trace("dout", start)) == len(bench.trace("dout", start, device=0)) == 1
    assert findings(bench) == []

    await bench.host.write_bits([])  # it latches what the registers hold
    await assert_first_digits(bench, 0x22, 0x11)


@board_test(SIM, SYNTH)
async def test_spi_modes(bench):
    """Modes 0 and 3, with CS rising with the last CLK, while it is high, or as it falls."""
    await light_up(bench, DIGITS)
    for turn, (idle, hold) in enumerate([(0, 0), (0, 20), (0, 50), (0, 80), (1, 0), (1, 50)]):
        await drive(bench, clk=idle)
        # D15 changes each time, so a DOUT that came late would hand on the wrong bit.
        top = turn % 2 << 15
        await spi(bench, top | 0x0110 + turn, top | 0x0120 + turn, idle=idle, hold=hold * NS)
        await assert_first_digits(bench, 0x20 + turn, 0x10 + turn)
    assert findings(bench) == []


@board_test(SIM, SYNTH)
async def test_dout_catches_up_when_cs_falls(bench):
    """CS rose while CLK was high, and hid the falling edge. DOUT must beat the next clock."""
    await spi(bench, 0x8000, 0x0000, hold=20 * NS)
    assert bench.level("dout") == 0
    selected = bench.now + 25 * NS
    await spi(bench, 0x0000, 0x0000)
    (rose, _), *_ = bench.pulses("dout")
    assert rose == selected + (0 if bench.board.clk_ref_hz else 20 * NS)


@board_test(
    planted(SIM, SERIAL, "if (selected) shifted", "shifted"),
    mismatch=r"pin dout: expected 0, got 1",
)
async def test_catches_an_ungated_clock(bench):
    await spi(bench, 0xFFFF, select=False)
    await spi(bench, 0x0000, 0x0000)


@board_test(
    planted(SIM, DRIVERS, "? 1'bz : 1'b0", "? 1'b1 : 1'b0"),
    mismatch=r"pin dig\[0\]: expected [zZ], got 1",
    needs_xz=True,
)
async def test_catches_a_digit_that_is_driven_when_off(bench):
    await light_up(bench, DIGITS)
