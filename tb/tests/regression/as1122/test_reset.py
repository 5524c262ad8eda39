"""Power-up and RST."""

from dataclasses import replace

from harness.board import board_test
from ledmodels import NS, US, Waveform
from tests.regression.as1122.boards import SINGLES
from tests.regression.as1122.probes import (
    CLOCK,
    CYCLE,
    DARK,
    DOT_CORRECTION,
    ERROR,
    GREYSCALE,
    POR,
    READ_SID,
    bits,
    edges,
    exchange,
    irq_is_low,
    last_latch,
    lit,
    on_all,
    read_words,
)


async def check_defaults(bench):
    """DC = 0, GS = 0, an empty input register, no flag but POR, and a command of 0."""
    assert not bench.levels("dc").any()
    assert not irq_is_low(bench)

    # One clock too many: this turns the outputs on and latches nothing.
    start = bench.now
    header = bits(8, GREYSCALE)
    assert await exchange(bench, header + [0] * 145) == header + [0] * 145
    bench.set_faults(temp_error=1)
    assert await lit(bench, start, CYCLE + 32) == DARK

    await bench.host.write_greyscale(3)
    assert await lit(bench, last_latch(bench), CYCLE + 32) == on_all((0, 3), (4096, 4099))
    assert await read_words(bench) == [POR | ERROR]


@board_test(*SINGLES, expect=["frame-long"])
async def test_power_up_state(bench):
    assert (bench.level("clko"), bench.level("sdo")) == (0, 0)
    await check_defaults(bench)


@board_test(*SINGLES, expect=["frame-long"])
async def test_reset_restores_every_default(bench):
    bench.set_faults(led_open=0xFFF)
    await read_words(bench)
    await bench.host.write_dot_correction(63)
    await bench.host.write_greyscale(4095)
    await bench.host.write_command(0xFF)  # now every register bit is 1
    await bench.host.reset()
    await check_defaults(bench)


@board_test(*SINGLES, expect=["never-latched"])
async def test_reset_shuts_the_chip_down(bench):
    """While RST is high: no light, no CLKO, SDO low, IRQ released, and frames are lost."""
    bench.set_faults(temp_warn=1, temp_error=1)
    await bench.host.write_dot_correction(63)
    await bench.host.write_greyscale(4095)
    await bench.wait(5 * US)
    assert (bench.level("sdo"), irq_is_low(bench)) == (1, True)

    down = bench.now + bench.board.about.crossing
    await bench.host.play(Waveform().set("rst", 1).wait(US))
    quiet = bench.now
    await bench.host.write_dot_correction(63)
    assert bench.pulses("sdo", quiet) == bench.pulses("clko", quiet) == []
    up = bench.now + bench.board.about.crossing
    await bench.host.play(Waveform().set("rst", 0).wait(US))

    assert await lit(bench, down - CLOCK, 300) == on_all((0, 1))
    assert bench.trace("dc", channel=11).pairs()[2:] == [(down, 0)]
    assert bench.pulses("irq", down - 1, up + 1, level=0) == [(down - 1, down), (up, up + 1)]
    assert bench.level("sdo") == 1


@board_test(*SINGLES)
async def test_reset_drops_a_frame_under_way(bench):
    """In the identifier, in the data, and while a whole frame waits for its latch."""
    frame = bits(8, DOT_CORRECTION) + [1] * 72
    for clocks in (5, 40, 80):
        await bench.host.play(replace(bench.host.timing, gap=500 * NS).frame(frame[:clocks]))
        await bench.host.reset(100 * NS)
        await bench.wait(2 * US)
        assert not bench.levels("dc").any()
        await bench.host.write_dot_correction(clocks // 2)
        assert (bench.levels("dc") == clocks // 2).all()


@board_test(*SINGLES)
async def test_reset_with_the_outputs_off(bench):
    """It sets the POR flag again, and the chip stays dark until an identifier turns it on."""
    await bench.host.write_command(READ_SID, outputs_on=False)
    await exchange(bench, [0] * 16)
    await bench.host.reset()
    await bench.host.write_greyscale(4095, outputs_on=False)
    assert not bench.on_time().any()
    assert await read_words(bench) == [POR]
    assert bench.on_time().all()


@board_test(*SINGLES)
async def test_reset_lets_a_clko_pulse_finish(bench):
    wave = Waveform().set("clki", 1).wait(10 * NS).set("rst", 1).wait(90 * NS).set("clki", 0)
    await bench.host.play(wave.wait(US).set("rst", 0).wait(3 * US))
    (rise,), (fall,) = (edges(bench, "clko", level) for level in (1, 0))
    assert fall - rise == (87_501 if bench.board.clk_ref_hz else 100 * NS)
