"""The hosts and stand-ins of the TLC5940 and TLC5941, on each other's wires."""

import cocotb
import numpy as np
import pytest

from cocotbext.led import Scoreboard
from cocotbext.led.simulator.time import now, sleep
from harness.sim import sim_test
from harness.waveforms import TI_CHIPS
from ledmodels import NS, US, as1121
from tests.led.wiring import attach, each_chip

BOTH = each_chip(TI_CHIPS)
RAMP = np.arange(32).reshape(2, 16)


@sim_test(*BOTH)
async def test_light_and_status_with_no_finding(dut, build):
    host, leds = attach(dut, build.about, chain=2, fail_on="warning")
    await sleep(US)
    await host.write_greyscale(0)
    await host.write_dot_correction(RAMP + 11)
    await host.write_greyscale(RAMP * 100 + 1)
    leds.set_led(0, 0, "open")  # lit for a single clock
    leds.set_led(1, 15, "open")
    leds.set_temperature(0, 155)
    leds.set_temperature(1, 165)
    assert await host.read_status() == [
        as1121.Status(0x0001, 0, False, False, tuple(range(11, 27))),
        as1121.Status(0x8000, 0, False, True, tuple(range(27, 43))),
    ]
    assert [word.led_open for word in await host.read_status(cycle=False)] == [0, 0]
    since = now()
    await host.run_cycle(high=20 * NS, low=20 * NS)
    assert leds.model.light(since, now())[0, 10] == pytest.approx(1001 / 4096 / 3, rel=1e-3)


@sim_test(*BOTH)
async def test_xerr_follows_an_open_leds_pulse_while_gsclk_runs(dut, build):
    host, leds = attach(dut, build.about)
    await sleep(US)
    await host.write_greyscale(20)
    leds.set_led(0, 2, "open")
    cocotb.start_soon(host.run_cycle(clocks=30))
    first, seen = now() + 50 * NS, []
    for time_ns in (1099, 1101, 4099, 4101):  # 60 ns + 2 x 20 ns, then 1 us or 20 clocks
        await sleep(first + time_ns * NS - now())
        seen.append(host.bus.wires["xerr"].read())
    assert seen == ["1", "0", "0", "1"]


@sim_test(*each_chip(["tlc5940"]), seeded=True)
async def test_sout_is_the_models_at_30_mhz_whatever_the_spare_clocks(dut, build, rng):
    host, leds = attach(dut, build.about, chain=2, eeprom=RAMP, waive="dc-unused")
    await sleep(US)
    scoreboard = Scoreboard(host.bus, chain=2, eeprom=RAMP, pulled_up=True)
    host.timing = as1121.HostTiming(16 * NS, 17 * NS, 5 * NS, 26 * NS, 20 * NS, 10 * NS)
    for mode, spare in [(0, 0), (0, 1), (0, 0), (1, 0), (0, 0), (0, 1), (1, 1)]:
        await host.write_bits(rng.integers(2, size=(192 if mode else 384) + spare), mode=mode)
    assert {finding.symbol for finding in leds.findings} == {"tpd0+tsu0"}
    scoreboard.check()
    assert scoreboard.edges_compared > 300


@sim_test(*each_chip(["tlc5940"]))
async def test_the_eeprom_counts_until_the_host_writes_dot_correction(dut, build):
    host, leds = attach(dut, build.about, chain=2, eeprom=RAMP, fail_on="warning")
    await sleep(US)
    words = await host.read_status(cycle=False)
    assert [word.dc for word in words] == [tuple(row) for row in RAMP]
    await host.write_dot_correction(50)
    await sleep(US)
    assert (leds.dc == 50).all()


@sim_test(*each_chip(["tlc5940"]))
async def test_a_board_that_grounds_dcprg_is_told(dut, build):
    host, leds = attach(dut, build.about, pins={"dcprg": 0}, expect="dc-unused")
    await sleep(US)
    await host.write_dot_correction(50)
    assert (leds.dc == 63).all()
