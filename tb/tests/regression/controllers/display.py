"""Works hdl/display_rig.v, and holds the light of its stand-in against the pictures it was given.

Times are picoseconds. Expected values come from the datasheets and docs/led-display.md.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import cocotb
import numpy as np
from cocotb.triggers import FallingEdge, ReadOnly, RisingEdge, Timer

import cocotbext.led
from cocotbext.led.simulator.time import now
from harness.sim import Build
from ledmodels import CHIPS, NS, SECOND, Layout
from tests.regression.common import MHZ
from tests.regression.controllers.stream import Stream, strobe

HDL = Path(__file__).parents[2] / "hdl"
GAMMA_2_2 = np.rint(4095 * (np.arange(256) / 255) ** 2.2).astype(int)
LAST_OUTPUT_LAG_NS = {"as1122": 275, "as1121": 75, "as1112": 480, "tlc5940": 360, "tlc5941": 360}
# The rig's names for the pins that each chip has.
_AMS = {"clk": "clk", "sdi": "sdi", "sdo": "sdo", "ld": "ld", "oen": "oen", "gsclk": "gsclk"}
_TI = {"sclk": "clk", "sin": "sdi", "sout": "sdo", "xlat": "ld", "blank": "oen", "gsclk": "gsclk"}
PINS = {
    "as1122": {"clki": "clk", "sdi": "sdi", "sdo": "sdo"},
    "as1121": _AMS | {"mode": "mode"},
    "as1112": _AMS | {"mode": "mode"},
    "tlc5940": _TI | {"vprg": "mode"},
    "tlc5941": _TI | {"mode": "mode"},
}


@dataclass(frozen=True)
class Panel:
    """What a test needs to know of a display, beyond its parameters.

    Attributes:
        period, gsclk: The serial period and the shortest GSCLK period to expect, in clocks.
        layout: The description that its MAP_FILE was written from.
    """

    chip: str
    period: int
    gsclk: int
    layout: str | None


def display(chip, clk_mhz, *, period, gsclk=2, layout=None, label="", **parameters):
    """A build of the rig. A layout's map is in hdl/, and test_pixel_map.py keeps it current."""
    given = {"DEVICES": 1, "LANES": 1, "ROWS": 1, **parameters}
    devices, lanes, rows = given["DEVICES"], given["LANES"], given["ROWS"]
    given["VALUES"] = rows * lanes * devices * CHIPS[chip].channels
    if layout:
        given["VALUES"] = Layout(layout).leds((lanes * devices, CHIPS[chip].channels), rows).size
        given["MAP_FILE"] = str(HDL / f"{layout.replace(':', '_')}.hex")
    return Build(
        "display_rig",
        parameters={"CHIP": chip.upper(), "CLK_HZ": round(clk_mhz * MHZ), **given},
        label=f"{chip}-{clk_mhz}MHz-{rows}x{lanes}x{devices}{label}",
        about=Panel(chip, period, gsclk, layout),
    )


class RowPulse(NamedTuple):
    """One time that a row was on. `cut` says that a reset ended it."""

    row: int
    on: int
    off: int
    cut: bool


class DisplayRig:
    """The user's side of a display, and a stand-in for its chips.

    Attributes:
        shape: That of the panel's LEDs: rows, devices of all lanes, and channels.
        addresses: Where in a picture each LED's value is, or -1 for an output with no LED.
        dots: The dot correction that the chips should have.
        pulses: Every `RowPulse` that is over.
        swaps: How many clocks `swapped` has been high for.
        checks_rows: Whether the row pins are held to their timing, as they are but for an upset.
    """

    name = "led_display"

    def __init__(self, dut, build, rng, **stand_in):
        self.dut, self.rng, self.panel = dut, rng, build.about
        self.parameters = given = build.parameters
        self.chip = chip = self.panel.chip
        self.devices, self.lanes, self.rows = given["DEVICES"], given["LANES"], given["ROWS"]
        self.shape = self.rows, self.lanes * self.devices, CHIPS[chip].channels
        self.addresses = np.arange(np.prod(self.shape)).reshape(self.shape)
        if self.panel.layout:
            self._image = image = Layout(self.panel.layout).leds(self.shape[1:], self.rows)
            self.addresses[:] = -1
            self.addresses.flat[image.ravel()] = range(image.size)
        self.bits, self.value_bits = given.get("GREYSCALE_BITS", 12), given.get("VALUE_BITS", 8)
        self.clock = round(SECOND / given["CLK_HZ"])
        self.period = self.panel.period * self.clock
        self.dead = self.round_up(max(given.get("DEAD_TIME_NS", 0), 20) * NS)
        chain_delay_ns = 8 * self.devices * (chip == "as1122")
        self.lag = self.round_up((LAST_OUTPUT_LAG_NS[chip] + chain_delay_ns) * NS)
        self.dots = self.setup_dots()
        self.pulses, self.swaps, self.checks_rows = [], 0, True
        self._pulses_checked = 0
        self._reports = []

        self.leds = self._connect({"fail_on": "warning", **stand_in})
        self.stream = Stream(self, self.clock)
        for watcher in (self._watch_rows, self._count_swaps, self._collect_reports):
            cocotb.start_soon(watcher())
        dut.running.value = 1  # the FPGA is configured

    @property
    def now(self):
        return now()

    def round_up(self, time):
        """To whole clocks of the controller."""
        return -(-time // self.clock) * self.clock

    @property
    def frame_time(self):
        return (8 * (self.chip == "as1122") + 12 * self.shape[2] * self.devices) * self.period

    @property
    def pwm_period(self):
        """GSCLK is slowed, in 64ths of a clock, to fill the time that a long frame takes."""
        if self.chip == "as1122":
            return 100 * NS
        to_fill = (self.frame_time - self.lag - self.dead) // self.clock
        return max(self.panel.gsclk, (64 * to_fill >> self.bits) / 64) * self.clock

    def setup_dots(self):
        return np.full(self.shape[1:], self.parameters.get("DOT_CORRECTION", 63))

    def drive_read_back(self):
        """Return a further stand-in for each lane, to drive its SDO."""
        bits = [f"[{lane}]" for lane in range(self.lanes)] if self.lanes > 1 else [""]
        return [
            self._stand_in({"sdi": f"led_sdi{bit}", "sdo": f"led_sdo{bit}"}, fail_on="never")
            for bit in bits
        ]

    def picture(self):
        """Random values, among them the least, the next and the greatest."""
        values = self.rng.integers(1 << self.value_bits, size=self.parameters["VALUES"])
        values[self.rng.choice(values.size, 3, replace=False)] = 0, 1, (1 << self.value_bits) - 1
        return values

    def random_dots(self):
        return self.rng.integers(1, 64, size=self.shape[1:])

    def lit_clocks(self, picture):
        """The PWM clocks for which each LED is due to be lit in its row's cycle."""
        return np.where(self.addresses < 0, 0, self._clocks_of(picture)[self.addresses])

    def expect_pictures(self, *pictures):
        """Give the stand-in these pictures, as images if it has a layout, and any settings."""
        self.leds.expect_pictures(
            [p if isinstance(p, dict) else self._latched(p) for p in pictures]
        )

    async def write(self, values, addresses=None):
        """Write through the port, in a random order, one value on each clock."""
        dut, values = self.dut, np.ravel(values)
        addresses = np.arange(values.size) if addresses is None else addresses
        for n in self.rng.permutation(values.size):
            await FallingEdge(dut.clk)
            dut.write_enable.value = 1
            dut.write_address.value, dut.write_data.value = int(addresses[n]), int(values[n])
        await FallingEdge(dut.clk)
        dut.write_enable.value = 0
        dut.write_data.value = ~int(values[n]) % (1 << self.value_bits)

    async def until_free(self):
        await FallingEdge(self.dut.clk)
        while self.dut.busy.value:
            await FallingEdge(self.dut.busy)
            await FallingEdge(self.dut.clk)
        await FallingEdge(self.dut.clk)  # tready follows a clock later

    async def show(self, picture):
        """Write a picture and swap it in. It returns once the swap is acknowledged."""
        await self.write(picture)
        await strobe(self.dut.clk, self.dut.swap)
        await self.until_free()

    async def wait(self, time):
        await Timer(time, "ps")

    async def scans(self, count=1):
        """Wait until the last row has gone off that many more times."""
        first = len(self.pulses)
        while sum(pulse.row == self.rows - 1 for pulse in self.pulses[first:]) < count:
            await FallingEdge(self.dut.led_row_enable)
            await FallingEdge(self.dut.clk)

    async def until_shown(self, picture):
        """Wait for a whole scan of the picture, with `dots`. Two other scans may come first."""
        for _ in range(3 + (self.rows == 1)):
            await self.scans()
            if self.shows(self.pulses[-self.rows :], picture, self.dots):
                return
        raise AssertionError("the picture was not shown")

    def measure(self, start, end):
        """Each output's on-time in a window, in PWM clocks, and that times its dot correction."""
        clocks = (end - start) / self.pwm_period
        return self.leds.brightness(start, end) * clocks, 63 * self.leds.light(start, end) * clocks

    def expect_scans(self, *expected):
        """Since the last call, whole scans have shown just these pictures, in this order.

        Each is a picture, or a pair of that and the dot correction if that is not `dots`. A scan
        that is not over is left for the next call, and one that a reset has cut is left out.
        """
        pairs = [each if isinstance(each, tuple) else (each, self.dots) for each in expected]
        place, scans = -1, self.new_scans()
        for number, scan in enumerate(scans):
            if place + 1 < len(pairs) and self.shows(scan, *pairs[place + 1]):
                place += 1
            else:
                assert place >= 0 and self.shows(scan, *pairs[place]), f"scan {number} is wrong"
        assert place == len(pairs) - 1, f"picture {place + 1} was not shown in {len(scans)} scans"
        return scans

    def new_scans(self):
        """The whole scans since the last call. Their rows must come in order."""
        scans, scan = [], []
        for pulse in self.pulses[self._pulses_checked :]:
            assert pulse.row == len(scan), f"row {pulse.row} came out of order at {pulse.on} ps"
            scan = [] if pulse.cut else [*scan, pulse]
            if len(scan) == self.rows:
                scans, scan = [*scans, scan], []
        self._pulses_checked = len(self.pulses) - len(scan)
        return scans

    def forget_scans(self):
        self._pulses_checked = len(self.pulses)

    def new_reports(self):
        """The reports since the last call, as (row, device, open, short, warning, error)."""
        reports, self._reports = self._reports, []
        return reports

    async def reset(self, hold=0):
        """Reset the display and the source: for one clock, or for `hold` picoseconds."""
        await FallingEdge(self.dut.clk)
        await self.reset_now(hold)

    async def reset_now(self, hold=0):
        """The same, from a falling clock edge."""
        dut = self.dut
        self.stream.clear()
        dut.rst.value = 1
        await FallingEdge(dut.clk)
        assert (dut.led_row_enable.value, dut.tready.value) == (0, 0), "a row is on in reset"
        if hold:
            await self.wait(self.round_up(hold) - self.clock // 4)
            await FallingEdge(dut.clk)
        dut.rst.value = 0
        self.dots = self.setup_dots()
        self.forget_scans()

    def finish(self, since=0):
        """No light fell between two rows, no frame was dropped unasked, and there is no finding."""
        previous = RowPulse(0, 0, 0, cut=since > 0)
        for pulse in (pulse for pulse in self.pulses if pulse.on >= since):
            if not previous.cut:
                stray, _ = self.measure(previous.off, pulse.on)
                assert not stray.any(), f"an output was on with no row, before {pulse.on} ps"
            previous = pulse
        assert [str(found) for found in self.leds.findings if found.time >= since] == []
        assert self.stream.dropped == 0

    def shows(self, scan, picture, dots):
        """Whether each pulse of a scan lit its row of the picture, with this dot correction."""
        for pulse, due in zip(scan, self.lit_clocks(picture), strict=True):
            on, light = self.measure(pulse.on, pulse.off)
            # A slowed GSCLK rounds each edge to a clock.
            slack = self.clock / self.pwm_period * (self.pwm_period % self.clock > 0) + 1e-6
            # New dot correction may be latched while the brightest outputs are still lagging.
            ends_early = ((1 << self.bits) - due) * self.pwm_period > self.lag
            if (abs(on - due) > slack).any() or not np.isclose(light, on * dots)[ends_early].all():
                return False
        return True

    def _clocks_of(self, picture):
        if gamma_file := self.parameters.get("GAMMA_FILE"):
            words = re.sub(r"//.*", "", Path(gamma_file).read_text()).split()
            picture = np.array([int(word, 16) for word in words])[picture]
        elif self.value_bits == 8:
            picture = GAMMA_2_2[picture]
        return picture >> 12 - self.bits

    def _latched(self, picture):
        """An AS1122 spreads the whole blocks of 32 clocks over 4096, however short the row is."""
        values = self._clocks_of(picture)
        if self.chip == "as1122":
            values = (values // 32 * 32 << 12 - self.bits) + values % 32
        return values.reshape(self._image.shape if self.panel.layout else self.shape)

    def _connect(self, options):
        row = "~" * self.parameters.get("ROW_ACTIVE_LOW", 0) + "led_row"
        return self._stand_in(
            {"sdo": None, "row": row},
            layout=self.panel.layout,
            row_off_time=self.parameters.get("DEAD_TIME_NS", 0) * NS,
            cycle_clocks=1 << self.bits,
            history=True,
            **options,
        )

    def _stand_in(self, signals, **options):
        """`signals` replaces those of the rig's pins that it names, and may add the rows."""
        pins = {pin: signals.get(name, f"led_{name}") for pin, name in PINS[self.chip].items()}
        pins |= {"row": signals["row"]} if "row" in signals else {}
        bus = getattr(cocotbext.led, f"{self.chip.upper()}Bus")(self.dut, **pins)
        return getattr(cocotbext.led, f"{self.chip.upper()}Device")(
            bus, chain=self.devices, **options
        )

    async def _watch_rows(self):
        """Record the pulses. The lines and the address must always agree, and keep their times."""
        inverted = self.parameters.get("ROW_ACTIVE_LOW", 0) * ((1 << self.rows) - 1)
        row, was_on, was_blanked = 0, False, True
        on = off = addressed = blanked_since = -SECOND
        await ReadOnly()
        while True:
            pins = int(self.dut.row_pins.value)
            lines, address, is_on, blanked = pins >> 7, pins >> 2 & 31, pins >> 1 & 1, pins & 1
            cut = bool(self.dut.rst.value)
            if self.checks_rows:
                assert lines ^ inverted == is_on << address, "the lines and the address disagree"
                if address != row:
                    assert not is_on and not was_on, "the address changed while it was enabled"
                if is_on and not was_on:
                    assert self.now - max(off, addressed) >= self.dead, "the dead time is short"
                if was_on and not is_on and not cut and self.chip != "as1122":
                    assert blanked and self.now - blanked_since == self.lag, "the lag is wrong"
            if was_on and not is_on:
                self.pulses.append(RowPulse(row, on, off := self.now, cut))
            on = on if was_on else self.now
            addressed = addressed if address == row else self.now
            blanked_since = blanked_since if was_blanked else self.now
            row, was_on, was_blanked = address, is_on, blanked
            await self.dut.row_pins.value_change
            await ReadOnly()

    async def _count_swaps(self):
        while True:
            await RisingEdge(self.dut.swapped)
            await FallingEdge(self.dut.clk)
            while self.dut.swapped.value:
                self.swaps += 1
                await FallingEdge(self.dut.clk)

    async def _collect_reports(self):
        dut = self.dut
        fields = {dut.status_open: 16, dut.status_short: 16}
        fields |= {dut.status_temp_warn: 1, dut.status_temp_error: 1}
        while True:
            await RisingEdge(dut.status_valid)
            await FallingEdge(dut.clk)
            while dut.status_valid.value:
                for lane in range(self.lanes):
                    device = lane * self.devices + int(dut.status_device.value)
                    flags = (int(f.value) >> n * lane & (1 << n) - 1 for f, n in fields.items())
                    self._reports.append((int(dut.status_row.value), device, *flags))
                await FallingEdge(dut.clk)
