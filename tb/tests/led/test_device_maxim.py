"""The hosts and stand-ins of the MAX7219 and MAX7221."""

import pytest

from cocotbext.led.simulator.time import sleep
from harness.sim import sim_test
from harness.waveforms import MAXIM_CHIPS
from ledmodels import MS, NS, US, Waveform, as1105
from ledmodels.as1105 import Register
from tests.led.wiring import attach, each_chip

BOTH = each_chip(MAXIM_CHIPS)


@sim_test(*BOTH)
async def test_text_and_light(dut, build):
    host, leds = attach(dut, build.about, chain=2, fail_on="warning")
    await sleep(US)
    await host.write_digits([range(8), [8, 9, 0x8A, 0xF, 0xE, 0xD, 0xB, 0xC]])
    await host.write(Register.DECODE_MODE, 0xFF)
    await host.write(Register.SCAN_LIMIT, 7)
    await host.write(Register.INTENSITY, 3, device=1)
    await host.write(Register.SHUTDOWN, 1)
    assert leds.text() == "HELP -.9876543210"
    await sleep(250 * US)
    light = await leds.measure_brightness(1250 * US)
    duties = {"max7219": [1 / 32, 7 / 32], "max7221": [1 / 16, 4 / 16]}[build.about]
    assert 8 * light[:, 7, 4] == pytest.approx(duties, abs=1e-5)
    with pytest.raises(ValueError, match=r"takes \(2, 8\)"):
        await host.write_digits([1, 2, 3, 4])


@sim_test(*BOTH, timeout_ms=30)
async def test_undefined_digits(dut, build):
    host, leds = attach(dut, build.about, expect="undefined-shown")
    await sleep(US)
    await host.write(Register.DIGIT_1, 0x7E)
    await host.write(Register.SCAN_LIMIT, 2)
    await host.write(Register.SHUTDOWN, 1)
    await sleep(21 * MS)
    assert leds.text() == "     ?0?"


@sim_test(*each_chip(["max7221"]))
async def test_dout_holds_still_on_a_shared_bus(dut, rng):
    host, leds = attach(dut, "max7221", fail_on="warning")
    await sleep(US)
    word = as1105.pack_writes([(Register.INTENSITY, 0x05)])
    # CS rises while CLK is high, so the first bit reaches DOUT only when CS falls again.
    word[0], host.timing = 1, as1105.HostTiming(latch_setup=10 * NS)
    await host.write_bits(word)
    assert not (await host.read_bits(Waveform().pulses("clk", 40, 10 * NS, 10 * NS))).any()
    echoed = await host.read_bits(host.timing.frame([0] * 16, chip_select=True))
    assert echoed.tolist() == word.tolist()
    assert [frame.bits for frame in leds.frames] == [16, 16]
