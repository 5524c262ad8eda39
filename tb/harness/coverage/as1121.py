"""The AS1121's bins, on which the AS1112's are built."""

from typing import ClassVar

import numpy as np

from harness.coverage.collector import (
    POSITIONS,
    Collector,
    channel_bins,
    cross,
    frame_bins,
    part_bins,
)
from ledmodels import AS1121, US
from ledmodels.as1121 import unpack_dot_correction, unpack_greyscale, unpack_status
from ledmodels.as1121.datasheet import CHANNELS, CYCLE_CLOCKS, POWER_UP_GS, SECTION_BITS

PHASES = ("blanked", "before clock 1", "first half", "second half", "after clock 4096")
UPDATE_EFFECTS = ("stays dark", "relights", "goes dark", "stays lit")
MODES = ("running", "blanked", "dot correction mode", "powered down")
XERR_INPUTS = ("OEN", "MODE", "open", "warning", "error")


def family_groups(chip, status_flags):
    """The bins of both chips. `status_flags` are the fields of `Status` that the chip reports."""
    flags = [
        f"{name}[{channel}]" if chip.fault_inputs[name] > 1 else name
        for name in status_flags
        for channel in range(chip.fault_inputs[name])
    ]
    return {
        "part": part_bins(chip),
        "frame": frame_bins(SECTION_BITS),
        "greyscale corner": cross((0, 1, 2, 2047, 2048, 4094, 4095)),
        "greyscale shown": channel_bins(chip),
        "dot correction": channel_bins(chip),
        "update": cross(SECTION_BITS, PHASES),
        "mid-cycle update": cross(UPDATE_EFFECTS),
        "cycle": cross(("cut short", "4096 clocks", "overrun")),
        "XERR row": cross(*((f"{name}=0", f"{name}=1") for name in XERR_INPUTS)),
        "XERR pulled by": cross(POSITIONS),
        "fault": cross(chip.fault_inputs, MODES),
        "pulse on an open LED": cross(("under 1 us", "1 us", "over 1 us")),
        "status read": cross(flags, (0, 1)),
        "powered down": cross(("gsclk", "clk", "ld")),
    }


class Coverage(Collector):
    watched = ("clk", "sdo", "oen", "mode", "pd")
    status_flags: ClassVar = ("led_open", "temp_error")
    groups: ClassVar = family_groups(AS1121, status_flags)

    def __init__(self, model, board):
        super().__init__(model, board)
        self._gs = np.full((board.chain, CHANNELS), POWER_UP_GS)
        self._count = None  # The GSCLK edges of this cycle, or None while OEN is high.
        self._undisturbed = self._status_loaded = False
        self._lit_since = {}
        self._last_status = None

    def sample(self, frames):
        self._sample_cycles(frames)
        for device, flags in enumerate(self.model._chips.flags):
            # Devices with no fault hit the same bins, so device 0 stands for them.
            if device == 0 or not flags._healthy:
                self._sample_faults(flags)
            if not flags._healthy:
                self._sample_pulses(device, flags.faults["led_open"])
        self.hit_alarms("xerr")
        if 1 in self.trace("pd").levels and self.model._part.has_power_down:
            for (pin,) in self.groups["powered down"]:
                if 1 in self.trace("pd").at(self.rises(pin)):
                    self.hit("powered down", pin)

    def masked(self, start, end):
        """Whether anything but OEN held the outputs off in that time."""
        return 1 in self.trace("pd").window(start, end).levels

    def _sample_cycles(self, frames):
        """Walk through the latches and OEN edges, counting the GSCLK edges between them."""
        clocks, counted, since = self.rises("gsclk"), 0, self.start
        events = [(frame.time, frame) for frame in frames] + self.changes("oen").pairs()
        for time, event in [*sorted(events, key=lambda event: event[0]), (self.end - 1, None)]:
            passed = int(clocks.searchsorted(time, "right"))
            if self._count is not None and passed > counted:
                self._undisturbed &= not self.masked(since, time + 1)
                if (
                    self._undisturbed
                    and self._count < CYCLE_CLOCKS <= self._count + passed - counted
                ):
                    self.hit_whole_cycle(self._gs)
                self._count += passed - counted
            counted, since = passed, time
            if isinstance(event, int):
                if event and self._count:
                    excess = np.sign(self._count - CYCLE_CLOCKS)
                    self.hit("cycle", ("4096 clocks", "overrun", "cut short")[excess])
                self._count, self._undisturbed = None if event else 0, self._gs is not None
            elif event:
                self._sample_frame(event)

    def _sample_frame(self, frame):
        section, count = SECTION_BITS[frame.kind], self._count
        self.hit_frame(frame.kind, frame.bits, section)
        length = section * self.board.chain
        whole = frame.bits >= length
        if whole:
            passed = [count is not None and count >= n for n in (0, 1, 2048, CYCLE_CLOCKS)]
            self.hit("update", frame.kind, PHASES[sum(passed)])
        if frame.kind == "greyscale":
            if self._status_loaded and frame.bits == length:
                self._sample_status(frame)
            old, self._gs = self._gs, unpack_greyscale(frame.data[-length:]) if whole else None
            self._undisturbed = whole and not count
            if whole and old is not None and count and count < CYCLE_CLOCKS:
                for effect in np.unique(2 * (count <= old) + (count < self._gs)).tolist():
                    self.hit("mid-cycle update", UPDATE_EFFECTS[effect])
        elif whole:
            self.hit_channels("dot correction", unpack_dot_correction(frame.data[-length:]), 63)
        self._status_loaded = frame.kind == "greyscale"

    def _sample_status(self, frame):
        bits = self.shifted_out(frame, "clk", "sdo")
        if len(bits) != frame.bits:
            return  # some of those clocks came while it was powered down
        if bits.tobytes() == self._last_status:
            return  # Most frames read the same status as the one before, and decoding is slow.
        self._last_status = bits.tobytes()
        words = unpack_status(bits)
        for name in self.status_flags:
            width = self.model.fault_inputs[name]
            for value in {int(getattr(word, name)) for word in words}:
                for channel in range(width):
                    flag = f"{name}[{channel}]" if width > 1 else name
                    self.hit("status read", flag, value >> channel & 1)

    def _sample_faults(self, flags):
        """Every state of one device's faults and flags, and of the pins that select among them."""
        pins = [self.trace(pin) for pin in ("oen", "mode", "pd")]
        times = {
            since
            for line in (flags.leds, *flags.faults.values())
            for since, _, _ in line.spans(self.start, self.end)
        }
        times = sorted(times.union(*(self.changes(pin).times.tolist() for pin in self.watched[2:])))
        levels = (pin.at(np.array(times)).tolist() for pin in pins)
        for time, oen, mode, pd in zip(times, *levels, strict=True):
            faults = {name: int(bool(line.at(time))) for name, line in flags.faults.items()}
            row = (oen != 0, mode == 1, flags.leds.at(time).led_open != 0)
            row += (faults["temp_warn"], faults["temp_error"])
            self.hit("XERR row", *(f"{n}={int(v)}" for n, v in zip(XERR_INPUTS, row, strict=True)))
            down = pd == 1 and self.model._part.has_power_down
            for fault in filter(faults.get, faults):
                self.hit("fault", fault, MODES[3 if down else 2 if mode == 1 else int(oen != 0)])

    def _sample_pulses(self, device, led_open):
        for channel in range(CHANNELS):
            for time, level in self.changes("out", device, channel).pairs():
                since = self._lit_since.pop((device, channel), None)
                if level == 1:
                    if led_open.at(time) >> channel & 1:
                        self._lit_since[device, channel] = time
                elif since is not None:
                    excess = np.sign(time - since - US)
                    self.hit("pulse on an open LED", ("1 us", "over 1 us", "under 1 us")[excess])
