"""The AS1122's bins."""

from itertools import combinations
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
from ledmodels import AS1122
from ledmodels.as1122 import Command, unpack_command, unpack_dot_correction, unpack_status
from ledmodels.as1122.datasheet import CORNERS, IDENTIFIER_BITS, IDENTIFIERS, SECTION_BITS
from ledmodels.as1122.frames import kind_of

SLOTS = 128
PHASES = ("stopped", "first slot", "first half", "second half", "last slot")
OFF_BIT_INDEX = 4  # identifier bit 3, in wire order
STATUS_FLAGS = (*(f"OUT{n} open" for n in range(12)), "warning", "error", "POR")
ON_OFF = ("outputs off", "outputs on")
SHUTDOWN = ("no thermal shutdown", "thermal shutdown")


def setting(bit, command):
    return f"{bit.name}={int(bool(command & bit))}"


class Coverage(Collector):
    watched = ("clki", "clko", "sdo")
    groups: ClassVar = {
        "part": part_bins(AS1122),
        "corner": cross(CORNERS),
        "frame": frame_bins(IDENTIFIERS),
        "status burst": cross(("short", "exact", "long"), POSITIONS),
        "bad identifier": cross(("unknown", "under 8 clocks"), POSITIONS),
        "identifier bit 3": cross(IDENTIFIERS, ("bit 3=0", "bit 3=1"), ON_OFF),
        "command pair": [
            (setting(one, first), setting(other, second))
            for one, other in combinations(Command, 2)
            for first, second in cross((0, one), (0, other))
        ],
        "reserved command bit": cross((5, 6, 7)),
        "greyscale corner": cross((0, 1, 31, 32, 33, 2047, 2048, 4063, 4064, 4094, 4095)),
        "greyscale shown": channel_bins(AS1122),
        "dot correction": channel_bins(AS1122),
        "update": cross(IDENTIFIERS, PHASES),
        "fault": cross(AS1122.fault_inputs, ON_OFF, SHUTDOWN),
        "status read": cross(STATUS_FLAGS, (0, 1)),
        "IRQ pulled by": cross(POSITIONS),
        "reset": cross(("stopped", "running", "in a frame", "read pending")),
    }

    def __init__(self, model, board):
        super().__init__(model, board)
        self._registers = [device.registers for device in model._devices]
        self._shown = [(None, 0)] * board.chain
        self._switched_on = False
        self._reset_at = -1
        self._faults = [dict.fromkeys(model.fault_inputs, 0) for _ in range(board.chain)]
        for corner in board.corners():
            self.hit("corner", corner)

    def sample(self, frames):
        resets = [time for time, level in self.changes("rst").pairs() if level == 1]
        events = [(frame.time, frame) for frame in frames] + [(time, None) for time in resets]
        latched_at = self._latched_at
        for time, frame in sorted(events, key=lambda event: event[0]):
            if frame:
                self._sample_frame(frame)
                latched_at = time
            else:
                self._sample_reset(time, latched_at)
        for device in range(self.board.chain):
            self._sample_light(device)
            self._sample_faults(device)
        self.hit_alarms("irq")

    def _sample_frame(self, frame):
        if frame.kind == "status":
            self._sample_status(frame)
            return
        kind = kind_of(frame.data)
        if kind is None:
            short = frame.bits < IDENTIFIER_BITS
            self.hit_everywhere("bad identifier", "under 8 clocks" if short else "unknown")
            return
        self.hit_frame(kind, frame.bits - IDENTIFIER_BITS, SECTION_BITS[kind])
        off_bit = frame.data[OFF_BIT_INDEX]
        self.hit("identifier bit 3", kind, f"bit 3={off_bit}", ON_OFF[self._switched_on])
        self._switched_on = not off_bit
        if self.model.fitting_chain(frame) != self.board.chain:
            return
        self.hit("update", kind, self._phase(frame.time))
        if kind == "dot-correction":
            self.hit_channels("dot correction", unpack_dot_correction(frame.data), 63)
        elif kind == "command":
            for command in set(unpack_command(frame.data).tolist()):
                for one, other in combinations(Command, 2):
                    self.hit("command pair", setting(one, command), setting(other, command))
                for (bit,) in self.groups["reserved command bit"]:
                    if command >> bit & 1:
                        self.hit("reserved command bit", bit)

    def _sample_status(self, frame):
        excess = frame.bits - SECTION_BITS["status"] * self.board.chain
        self.hit_everywhere("status burst", ("exact", "long", "short")[np.sign(excess)])
        bits = self.shifted_out(frame, "clko", "sdo")
        if not excess and len(bits) == frame.bits:
            for status in unpack_status(bits):
                for index, flag in enumerate(STATUS_FLAGS):
                    self.hit("status read", flag, status.word >> index & 1)

    def _sample_reset(self, time, latched_at):
        clocks = self.trace("clki").between(max(latched_at, self._reset_at) + 1, time)
        if 1 in clocks.levels:
            self.hit("reset", "in a frame")
        elif self._registers[0].command.at(time - 1) & Command.READ_STATUS:
            self.hit("reset", "read pending")
        else:
            self.hit("reset", "stopped" if self._phase(time) == "stopped" else "running")
        self._reset_at, self._switched_on = time, False

    def _phase(self, time):
        """Where device 0's PWM cycle was just before a time."""
        light = self._registers[0].light
        cycles = light.shown.at(time - 1)
        if cycles is None or cycles.stop < time:
            return "stopped"
        slot = (time - 1 - cycles.origin) % light.cycle * SLOTS // light.cycle
        return PHASES[1 + (slot > 0) + (slot >= SLOTS // 2) + (slot == SLOTS - 1)]

    def _sample_light(self, device):
        light = self._registers[device].light
        for since, until, cycles in light.shown.spans(self.start, self.end):
            if cycles is not self._shown[device][0]:
                self._shown[device] = (cycles, since)
            began = self._shown[device][1]
            if cycles and since < began + light.cycle <= min(until, cycles.stop):
                self.hit_whole_cycle(cycles.gs)

    def _sample_faults(self, device):
        """Each fault, when it comes and at each command that it lasts through."""
        registers, levels = self._registers[device], self._faults[device]
        events = [
            (time, pin, channel, level == 1)
            for pin, width in self.model.fault_inputs.items()
            for channel in range(width)
            for time, level in self.changes(pin, device, channel).pairs()
        ]
        if not events and not any(levels.values()):
            return
        events += [
            (since, "", 0, 0) for since, _, _ in registers.command.spans(self.start, self.end)
        ]
        for time, pin, channel, level in sorted(events):
            if pin:
                levels[pin] = levels[pin] & ~(1 << channel) | level << channel
            guarded = bool(registers.command.at(time) & Command.THERMAL_SHUTDOWN)
            # Thermal shutdown darkens the outputs at this very instant, so look just before it.
            on = registers.light.shown.at(time - 1) is not None
            for fault in filter(levels.get, levels):
                self.hit("fault", fault, ON_OFF[on], SHUTDOWN[guarded])
