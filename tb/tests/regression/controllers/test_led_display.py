"""led_display, from its write port and its stream to the light of a stand-in on its rows."""

import itertools

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge

from harness.coverage.controllers import display_bins
from harness.coverage.merge import RECORD
from harness.sim import record, sim_test
from ledmodels import NS, SECOND, US
from tests.regression.as1122.probes import PWM_PERIODS
from tests.regression.controllers.display import HDL, DisplayRig, display
from tests.regression.controllers.stream import DOT_CORRECTION, GREYSCALE, strobe

_SMALL = {"DEVICES": 2, "LANES": 2, "ROWS": 3, "DEAD_TIME_NS": 1000, "DOT_CORRECTION": 42}
SMALL_AMS = display("as1112", 10, period=2, layout="gbr:7x9:serpentine", **_SMALL, GREYSCALE_BITS=8)
SMALL_TI = display("tlc5941", 10, period=2, **_SMALL, GREYSCALE_BITS=8, ROW_ACTIVE_LOW=1)
SMALL_AS1122 = display("as1122", 10, period=2, **_SMALL, GREYSCALE_BITS=9, VALUE_BITS=12)
SMALL = SMALL_AMS, SMALL_TI, SMALL_AS1122


def fastest_row(rig):
    """The least time that the wire, the chips' output delay and the dead time leave for a row."""
    if rig.chip == "as1122":  # it is dark while its frame is shifted and latched
        return (100 * NS << rig.bits) + rig.frame_time + max(2850 * NS, rig.dead - 12 * rig.period)
    return max(rig.frame_time, (rig.panel.gsclk * rig.clock << rig.bits) + rig.lag + rig.dead)


def check_rate(rig, scans):
    """Rows follow each other evenly, within and between scans, at 97% of the best rate or more."""
    intervals = set(np.diff([pulse.on for scan in scans for pulse in scan][1:]).tolist())
    assert len(intervals) == 1, f"the rows come at uneven intervals: {intervals}"
    row_time = intervals.pop()
    rates = [SECOND / time / rig.rows for time in (row_time, fastest_row(rig))]
    record("scan", dict(zip(("hz", "wire_hz"), rates, strict=True)))
    assert 0.97 <= fastest_row(rig) / row_time <= 1
    # Beyond that, a row may take 20 ns for each of four handshakes, and a TLC's spare clock.
    handshakes = 4 * rig.round_up(20 * NS) + rig.clock
    if rig.chip == "as1122" and rig.dead < 3 * US:  # the chain's far end sees the gap begin late
        handshakes = rig.round_up((2980 + 8 * rig.devices) * NS) - 2850 * NS + rig.clock
    spare_clock = (rig.period + rig.clock) * rig.chip.startswith("tlc")
    assert row_time <= fastest_row(rig) + handshakes + spare_clock
    assert rates[0] >= rig.parameters.get("MIN_SCAN_HZ", 80)


async def check_slowed_gsclk(rig):
    """Each edge of a cycle comes at its ideal time, rounded down to a clock."""
    await FallingEdge(rig.dut.led_oen)
    edges = []
    for _ in range(1 << rig.bits):
        await RisingEdge(rig.dut.led_gsclk)
        edges.append(rig.now)
    ideal = np.arange(len(edges)) * rig.pwm_period
    assert np.subtract(edges, edges[0]).tolist() == (ideal // rig.clock * rig.clock).tolist()


@sim_test(
    *SMALL,
    display("as1121", 10, period=2, layout="rgb:8x8", LANES=2, ROWS=8, GREYSCALE_BITS=9),
    display("as1121", 12, period=2, gsclk=3, VALUE_BITS=12),
    display("as1112", 100, period=4, gsclk=4, ROWS=2, GREYSCALE_BITS=8, DEAD_TIME_NS=1500),
    display("tlc5940", 100, period=5, gsclk=4, LANES=3, ROWS=2, GREYSCALE_BITS=6),
    display("tlc5940", 4, period=2, GAMMA_FILE=str(HDL / "gamma_2_8.hex")),
    display("tlc5941", 12, period=2, LANES=19, ROWS=2, GREYSCALE_BITS=7, VALUE_BITS=12),
    display("as1122", 10, period=2, ROWS=2, DEAD_TIME_NS=20_000),
    display("as1122", 20, period=4, LANES=20, GREYSCALE_BITS=7),
    seeded=True,
)
async def test_light_equals_picture(dut, build, rng):
    """From power-up, with no reset: dot correction and a picture by the port, one by stream."""
    rig = DisplayRig(dut, build, rng)
    pictures, rig.dots = [rig.picture(), rig.picture()], rig.random_dots()
    rig.expect_pictures({"dc": rig.dots}, *pictures)
    await rig.write(rig.dots)
    await ClockCycles(dut.clk, 20)
    await strobe(dut.clk, dut.send_dot_correction)
    await rig.until_free()
    await rig.write(pictures[0])
    assert not rig.pulses and dut.led_row_enable.value == 0, "a row was on before any picture"
    await strobe(dut.clk, dut.swap)
    rig.stream.queue(pictures[1], GREYSCALE, bits=rig.value_bits)
    await rig.stream.drain_without_stalls()
    if rig.pwm_period % rig.clock and rig.chip != "as1122":
        await check_slowed_gsclk(rig)
    await rig.until_shown(pictures[1])
    await rig.scans(rig.rows == 1)

    check_rate(rig, rig.expect_scans(*pictures))
    assert rig.swaps == 2
    assert rig.new_reports() == []
    assert rig.chip != "as1122" or not rig.leds.command.any()
    rig.finish()
    record(RECORD, [rig.name, display_bins(build.parameters)])


@sim_test(SMALL_AMS, seeded=True, timeout_ms=4)
async def test_write_port(dut, build, rng):
    """The buffers change places at a swap, and nothing can be written while one is pending."""
    rig = DisplayRig(dut, build, rng)
    first, second, ignored = rig.picture(), rig.picture(), rig.picture()

    # The RAM works in reset, though a swap is forgotten there.
    dut.rst.value = 1
    await rig.write(first)
    await strobe(dut.clk, dut.swap)
    dut.rst.value = 0
    await rig.wait(4 * rig.frame_time)
    assert (rig.swaps, rig.pulses, dut.busy.value) == (0, [], 0)
    await strobe(dut.clk, dut.swap)
    await rig.until_free()

    await rig.write(second)
    await strobe(dut.clk, dut.swap)
    assert dut.busy.value == 1 and dut.tready.value == 0
    await rig.write(ignored)
    await strobe(dut.clk, dut.send_dot_correction)
    assert rig.swaps == 1, "the swap did not wait for the end of the scan"
    await rig.until_free()
    assert rig.swaps == 2

    # The back buffer now holds the first picture. A swap wins over a request for dot correction.
    changed, addresses = first.copy(), rng.choice(first.size, 5, replace=False)
    changed[addresses] ^= 0x80
    await rig.write(changed[addresses], addresses)
    dut.send_dot_correction.value = dut.swap.value = 1
    await FallingEdge(dut.clk)
    dut.send_dot_correction.value = dut.swap.value = 0
    await rig.until_free()

    # A frame of the stream shuts the port out from its first beat on, however long it stalls.
    dut.s_axis_tdata.value = dut.s_axis_tdest.value = dut.s_axis_tlast.value = 0
    dut.s_axis_tvalid.value = dut.swap.value = 1
    await FallingEdge(dut.clk)
    dut.s_axis_tvalid.value = dut.swap.value = 0
    await rig.write(ignored)
    await strobe(dut.clk, dut.swap)
    await rig.scans(2)
    assert (dut.busy.value, rig.swaps) == (1, 3)
    last = rig.picture()
    last[0] = 0  # the beat above
    await rig.stream.send(last[1:])
    await rig.until_shown(last)
    rig.expect_scans(first, second, changed, last)
    rig.finish()


@sim_test(*SMALL, seeded=True, timeout_ms=8)
async def test_stream(dut, build, rng):
    """Each picture gets a scan, in order. Stalls and wrong frames change nothing."""
    rig = DisplayRig(dut, build, rng)
    await ClockCycles(dut.clk, 20)
    assert dut.tready.value == 0, "the display began within its start-up hold"
    pictures, dots = [rig.picture() for _ in range(3)], rig.random_dots()
    rig.expect_pictures(*pictures)
    await rig.stream.send(pictures[0], bits=rig.value_bits)
    await rig.until_free()
    await rig.stream.send_at_full_rate(pictures[1])
    rig.stream.queue(dots, DOT_CORRECTION, bits=6)
    await rig.stream.send(pictures[2], bits=rig.value_bits)
    await rig.until_free()
    await rig.stream.send_wrong_frames(pictures[0].size, GREYSCALE, DOT_CORRECTION)
    await rig.stream.send_wrong_frames(dots.size, DOT_CORRECTION, GREYSCALE)
    await rig.stream.send_refused([DOT_CORRECTION] * pictures[0].size)
    await rig.stream.send_refused([GREYSCALE] * dots.size)
    await rig.scans()
    rig.expect_scans(*pictures[:2], (pictures[1], dots), (pictures[2], dots))
    assert rig.swaps == 3

    # Dot correction that is sent all the time still leaves a scan between each two.
    await rig.write(dots)
    dut.send_dot_correction.value = 1
    await rig.scans(2)
    rig.expect_scans((pictures[2], dots))
    rig.finish()


class BrokenPanel:
    """Gives the chips the faults of whichever row is addressed, as a real panel would.

    Attributes:
        states: Each LED's, indexed [row, device, channel].
        celsius: Each device's temperature.
    """

    def __init__(self, rig):
        self._rig, self._lanes = rig, rig.drive_read_back()
        self.states = rig.rng.choice(["open", "shorted", "good"], size=rig.shape)
        self.celsius = rig.rng.permutation(np.resize([25, 130, 165], rig.shape[1]))
        for device, celsius in enumerate(self.celsius):
            lane, place = divmod(device, rig.devices)
            self._lanes[lane].set_temperature(place, int(celsius))
        cocotb.start_soon(self._follow_rows())

    def reports(self, row, tested):
        """What each device should report of a row, where `tested` says which LEDs were tested."""
        rig, weights = self._rig, 1 << np.arange(self._rig.shape[2])
        for place, lane in itertools.product(reversed(range(rig.devices)), range(rig.lanes)):
            device = lane * rig.devices + place
            is_open, shorted = (
                int(((self.states[row, device] == state) & tested[row, device]) @ weights)
                for state in ("open", "shorted")
            )
            warm, hot = self.celsius[device] > 125, self.celsius[device] > 160
            warns = warm and rig.chip in ("as1112", "as1122")
            yield row, device, is_open, shorted * (rig.chip == "as1112"), warns, hot

    async def _follow_rows(self):
        rig = self._rig
        while True:
            await RisingEdge(rig.dut.led_row_enable)
            for (device, channel), state in np.ndenumerate(
                self.states[int(rig.dut.led_row_address.value)]
            ):
                lane, place = divmod(device, rig.devices)
                self._lanes[lane].set_led(place, channel, str(state))


async def check_test_timing(rig):
    """A TLC's XLAT falls just after tsuLOD, and an AS1122 is read slowly enough for its SDO."""
    dut = rig.dut
    if rig.chip.startswith("tlc"):
        await RisingEdge(dut.led_gsclk)
        start = rig.now
        await FallingEdge(dut.led_ld)
        assert 0 < rig.now - start - 1510 * NS <= rig.round_up(20 * NS) + 2 * rig.clock
    elif rig.chip == "as1122":
        command = await rig.leds.wait_for_frame("command")
        assert command.data[8:] == bytes([0, 0, 0, 1, 1, 0, 0, 0]) * rig.devices
        await RisingEdge(dut.led_clk)
        start, bits = rig.now, 16 * rig.devices
        await ClockCycles(dut.led_clk, bits - 1)
        assert rig.now - start == (bits - 1) * rig.round_up((200 + 8 * rig.devices) * NS)
        assert (await rig.leds.wait_for_frame("status")).data == bytes(bits)


@sim_test(
    *SMALL,
    display("as1121", 100, period=4, gsclk=20, ROWS=2, GREYSCALE_BITS=6, VALUE_BITS=12),
    display("tlc5940", 100, period=5, gsclk=4, ROWS=2, GREYSCALE_BITS=8, VALUE_BITS=12),
    seeded=True,
    timeout_ms=4,
)
async def test_reports(dut, build, rng):
    """Each row has faults of its own. An LED that was too dim to be tested is never reported."""
    rig = DisplayRig(dut, build, rng)
    panel = BrokenPanel(rig)
    picture = rig.picture() >> rng.integers(4, size=rig.parameters["VALUES"])
    # One device of each lane has every LED open on the first row, and dark on the second. An ams
    # chip then still holds the first row's flags.
    first_devices = slice(None, None, rig.devices)
    panel.states[0, first_devices] = "open"
    picture[rig.addresses[0, first_devices]] = 3 << rig.value_bits - 2
    picture[rig.addresses[1, first_devices]] = 0
    on_time = rig.lit_clocks(picture) * rig.pwm_period
    if rig.chip == "as1122":  # it tests every LED
        tested = on_time >= 0
    elif rig.chip.startswith("tlc"):
        tested = on_time > 1510 * NS
        panel.states[abs(on_time - 1600 * NS) < 500 * NS] = "good"  # these go off near the test
    else:
        tested = on_time >= 1 * US + rig.clock
    scan = [report for row in range(rig.rows) for report in panel.reports(row, tested)]
    each_row = len(scan) // rig.rows

    dut.status_enable.value = 1
    await rig.stream.send(picture)
    await check_test_timing(rig)
    await rig.scans(1)
    await rig.stream.send(dots := rig.random_dots(), DOT_CORRECTION)
    await rig.until_free()
    await rig.scans(2)
    dut.status_enable.value = 0
    await rig.scans(2)
    reports = rig.new_reports()
    await rig.scans()
    assert rig.new_reports() == [], "the reports did not stop"

    # The frame of dot correction takes the place of the one that would bring a row's report back.
    scans = rig.expect_scans(picture, (picture, dots))
    before = sum(rig.shows(pulses, picture, rig.dots) for pulses in scans)
    lost = {"as1122": 0, "tlc5940": 1, "tlc5941": 1}.get(rig.chip, 2)
    expected = len(scans) * scan
    if lost:
        start = (before * rig.rows - lost) * each_row
        del expected[start : start + each_row]
    assert len(reports) >= (before + 1) * len(scan) - 2 * each_row
    assert reports == expected[: len(reports)], "wrong reports"
    rig.finish()


@sim_test(*SMALL, seeded=True, timeout_ms=8)
async def test_reset(dut, build, rng):
    """The rows go off at once, all that waited is forgotten, and the chips are set up afresh."""
    rig = DisplayRig(dut, build, rng)
    dut.status_enable.value = 1
    setup = ["greyscale" if rig.chip == "tlc5941" else "dot-correction", "dot-correction"]
    moments = (
        (RisingEdge(dut.led_row_enable), 0),
        (FallingEdge(dut.led_row_enable), 0),
        (dut.led_row_address.value_change, 4 * rig.frame_time),
        (RisingEdge(dut.status_valid), 0),
    )
    for moment, hold in moments:
        picture = rig.picture()
        await rig.stream.send(picture)
        await rig.until_shown(picture)
        rig.stream.queue(rig.random_dots(), DOT_CORRECTION)
        await moment
        await rig.reset(hold)
        await ClockCycles(dut.clk, 3)  # for a report whose last bit had come
        rig.new_reports()
        pulses, latched = len(rig.pulses), len(rig.leds.frames)

        await rig.wait(4 * rig.frame_time + (100 * NS << rig.bits))
        assert (len(rig.pulses), dut.led_row_enable.value, dut.busy.value) == (pulses, 0, 0)
        assert rig.new_reports() == [], "a row that was off has been reported"
        frames = rig.leds.frames[latched:]
        assert [frame.kind for frame in frames[-2:]] == setup
        assert not hold or len(frames) == 2, "the wire was not silent by the end of a long reset"
        assert not rig.measure(frames[-1].start, rig.now)[0].any()
        assert rig.chip != "tlc5941" or not rig.leds.gs.any(), "its first picture is not black"
    await rig.show(picture)
    await rig.until_shown(picture)
    rig.finish()


@sim_test(
    *(
        display("as1122", 10, period=2, label=f"-{corner}", ROWS=2, GREYSCALE_BITS=10)
        for corner in ("min", "max")
    ),
    seeded=True,
)
async def test_as1122_with_any_oscillator(dut, build, rng):
    """At 8 or 12 MHz the row's time cuts the cycle elsewhere, which costs some 32 of its clocks."""
    corner = build.label.rpartition("-")[2]
    rig = DisplayRig(dut, build, rng, corner=corner)
    await rig.stream.send(picture := rig.picture())
    await rig.scans()
    pwm_periods = 100 * NS / PWM_PERIODS[corner]
    for pulse, due in zip(rig.pulses, rig.lit_clocks(picture), strict=True):
        on, _ = rig.measure(pulse.on, pulse.off)
        assert abs(on - due).max() * pwm_periods < 32 + 31 * abs(1 - pwm_periods)
    rig.finish()
