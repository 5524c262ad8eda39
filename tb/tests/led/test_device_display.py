"""A stand-in with lanes and rows."""

import numpy as np
import pytest

from cocotbext import led
from cocotbext.led.simulator.time import now, sleep
from harness.failing import fails_with
from harness.sim import sim_test
from ledmodels import NS, US, as1121, as1122
from tests.led.wiring import PINS, loose_bus

LANES = {"sdi": "to_chip[1],to_chip[7]", "sdo": "from_chip[0],from_chip[2]"}
SCAN = np.array([[[600] * 16, [300] * 16], [[200] * 16, [900] * 16]])  # [row, lane, channel]


async def panel(dut, **options):
    """A host for the shared pins, and a stand-in with two lanes on two active-low rows."""
    dut.to_chip.value, dut.rising.value, dut.gpio.value = 0, 0, 0b1111
    bus = loose_bus(dut, "as1121", row="~gpio[4],~gpio[5]", **LANES)
    host = led.AS1121Host(loose_bus(dut, "as1121", outputs=False))
    leds = led.AS1121Device(bus, cycle_clocks=1024, **options)
    await sleep(US)
    return host, leds


async def send(leds, values):
    """Send each lane its values, and return the bits that come back on each."""
    wires, read = leds.bus.wires, []
    for bits in zip(*map(as1121.pack_greyscale, values), strict=True):
        for lane, bit in enumerate(bits):
            wires[f"sdi[{lane}]"].write(int(bit))
        await sleep(50 * NS)
        read.append([int(wires[f"sdo[{lane}]"].read()) for lane in range(2)])
        wires["clk"].write(1)
        await sleep(50 * NS)
        wires["clk"].write(0)
    for level in (1, 0):
        await sleep(50 * NS)
        wires["ld"].write(level)
    return np.transpose(read)


async def scan(dut, host, leds):
    for row in range(2):
        await send(leds, SCAN[row])
        dut.gpio.value = 0b1111 ^ 1 << row
        await sleep(US)
        await host.run_cycle(clocks=1024)


@sim_test(PINS)
async def test_the_light_of_each_row_and_lane(dut):
    host, leds = await panel(dut, layout="mono:32x2", fail_on="warning")
    leds.expect_pictures([SCAN])
    for _ in range(3):
        start = now()
        await scan(dut, host, leds)
    expected = SCAN * 200 * NS / (now() - start)
    await sleep(US)
    assert leds.row_light(start, now() - US) == pytest.approx(expected)
    assert leds.image(start, now() - US) == pytest.approx(expected.reshape(2, 32))


@sim_test(PINS)
async def test_each_lane_reads_its_own_status(dut):
    host, leds = await panel(dut)
    leds.set_led(1, 3, "open")
    await scan(dut, host, leds)
    words = [as1121.unpack_status(bits)[0] for bits in await send(leds, SCAN[0])]
    assert [word.led_open for word in words] == [0, 1 << 3]


@sim_test(PINS)
async def test_each_lane_of_as1122s_reads_its_own_status_without_a_feed_for_each_edge(dut):
    dut.to_chip.value = 0
    leds = led.AS1122Device(loose_bus(dut, "as1122", clko=None, irq=None, **LANES), chain=2)
    wires, feed, feeds = leds.bus.wires, leds.model.feed, []
    leds.model.feed = lambda *batch: (feeds.append(now()), feed(*batch))
    leds.set_led(3, 5, "open")
    for bits in (as1122.pack_command([0x18] * 2), [0] * 32):
        await sleep(5 * US)
        read, before = [], len(feeds)
        for bit in bits:
            for lane in range(2):
                wires[f"sdi[{lane}]"].write(int(bit))
            await sleep(200 * NS)
            read.append([int(wires[f"sdo[{lane}]"].read()) for lane in range(2)])
            wires["clki"].write(1)
            await sleep(200 * NS)
            wires["clki"].write(0)
    words = [as1122.unpack_status(bits) for bits in np.transpose(read)]
    assert [[word.led_open for word in lane] for lane in words] == [[0, 0], [0, 1 << 5]]
    assert len(feeds) - before < 10


@fails_with("ghosting .* meant for row 1 falls on row 0")
@sim_test(PINS)
async def test_a_slow_row_switch_is_a_ghost(dut):
    host, leds = await panel(dut, row_off_time=5 * US)
    await scan(dut, host, leds)


@fails_with(r"setup .* SDI changed 1 ns before CLK rose")
@sim_test(PINS)
async def test_the_second_lanes_timing_fails_at_once(dut):
    _, leds = await panel(dut)
    leds.bus.wires["sdi[1]"].write(1)
    await sleep(NS)
    leds.bus.wires["clk"].write(1)
    await sleep(NS)
    raise AssertionError("the stand-in is late")


@sim_test(PINS)
async def test_rows_that_contradict_the_pins(dut):
    for pins, options, says in [
        ({"row": "gpio"}, {"rows": 3}, "4 row lines"),
        ({"row_address": "gpio[4]"}, {"rows": 3}, "can select 2"),
        ({"row_data": "gpio[4]", "row_clock": "gpio[5]"}, {}, "as in rows=8"),
    ]:
        with pytest.raises(ValueError, match=says):
            led.AS1121Device(loose_bus(dut, "as1121", **pins), **options)
