"""The AS1105's bins. A setting counts only once a DIG pin has been seen to light with it."""

from typing import ClassVar

from harness.coverage.collector import POSITIONS, Collector, cross, frame_bins, part_bins
from ledmodels import AS1105
from ledmodels.as1105 import Register, unpack_writes
from ledmodels.as1105.datasheet import CODE_B, WORD_BITS

MODES = ("reset", "display test", "shutdown", "external clock", "normal")
ADDRESSES = [f"0x{address:X}" for address in range(16)]
DIGIT_NAMES = [f"digit {digit}" for digit in range(8)]
CHARACTERS = list(map(repr, CODE_B))
SEGMENT_NAMES = (*"GFEDCBA", "DP")


def mode_of(registers):
    flags = (registers.reset, registers.display_test, registers.shutdown, registers.external_clock)
    return MODES[(*flags, True).index(True)]


def digit_groups(chip):
    """The bins that depend on the number of digits."""
    names = DIGIT_NAMES[: chip.part.digits]
    return {
        "scan limit": [(limit, digit) for limit in range(8) for digit in names[: limit + 1]],
        "decode": cross(names, ("raw", "code B")),
        "display test": cross(names, ("awake", "in shutdown")),
    }


class Coverage(Collector):
    groups: ClassVar = {
        "part": part_bins(AS1105),
        "frame": frame_bins(["write"]),
        "address": cross(ADDRESSES, POSITIONS),
        "ignored bit set": cross(("D12", "D13", "D14", "D15")),
        "write": cross([register.name for register in Register], MODES),
        "reset and clock register": cross(range(4)),
        "intensity": cross(range(16)),
        **digit_groups(AS1105),
        "code B": cross(CHARACTERS, ("DP=0", "DP=1")),
        "raw segment": cross(SEGMENT_NAMES, (0, 1)),
        "scan clock": cross(DIGIT_NAMES[:4], ("internal", "external")),
    }

    def __init__(self, model, board):
        super().__init__(model, board)
        self._devices = model._chips.devices
        self._lit = set()

    def sample(self, frames):
        length = WORD_BITS * self.board.chain
        for frame in frames:
            self.hit_frame(frame.kind, frame.bits, WORD_BITS)
            if frame.bits >= length:
                self._sample_writes(frame.time, frame.data[-length:])
        lit = {
            (digit, multiplexer.registers_at(time))
            for device, multiplexer in enumerate(self._devices)
            for digit in range(self.model.part.digits)
            for time, level in self.changes("dig", device, digit).pairs()
            if level == 0
        }
        for digit, registers in lit - self._lit:
            self._sample_digit(digit, registers)
        self._lit |= lit

    def _sample_writes(self, time, bits):
        for index, bit in enumerate((15, 14, 13, 12)):
            if 1 in bits[index::WORD_BITS]:
                self.hit("ignored bit set", f"D{bit}")
        for device, (address, data) in enumerate(unpack_writes(bits)):
            self.hit("address", ADDRESSES[address], self.positions[device])
            if address in list(Register):
                self.hit(
                    "write",
                    Register(address).name,
                    mode_of(self._devices[device].controls.at(time)),
                )
            if address == Register.RESET_AND_CLOCK:
                self.hit("reset and clock register", data & 3)

    def _sample_digit(self, digit, registers):
        name, data = DIGIT_NAMES[digit], registers.digits[digit]
        self.hit("scan clock", name, "external" if registers.external_clock else "internal")
        if registers.display_test:
            self.hit("display test", name, "in shutdown" if registers.shutdown else "awake")
            return
        self.hit("intensity", registers.intensity)
        if digit <= registers.scan_limit:
            self.hit("scan limit", registers.scan_limit, name)
        if registers.decode_mode >> digit & 1:
            self.hit("decode", name, "code B")
            self.hit("code B", CHARACTERS[data & 0xF], f"DP={data >> 7}")
        else:
            self.hit("decode", name, "raw")
            for bit, segment in enumerate(SEGMENT_NAMES):
                self.hit("raw segment", segment, data >> bit & 1)
