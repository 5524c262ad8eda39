"""The TLC5940's bins: its latch, status word and XERR. The AS1112 has those of their PWM."""

from typing import ClassVar

from harness.coverage.collector import Collector, cross, part_bins
from ledmodels import TLC5940

KINDS = ("greyscale", "dot correction")
FLAGS = (*(f"led_open[{channel}]" for channel in reversed(range(16))), "temp_error")
"""In the order in which they come out."""
WORD_BITS = 192


class Coverage(Collector):
    mode_pin, source_pin = "vprg", "dcprg"
    watched = ("sout", mode_pin, source_pin)
    groups: ClassVar = {
        "part": part_bins(TLC5940),
        "latch": cross(KINDS, ("source pin low", "source pin high")),
        "XLAT pulse": cross(KINDS, ("after clocks", "repeated", "with clocks in it")),
        "clocks between greyscale latches": cross(("exact", "one extra")),
        "status loaded by a clock in mode": cross(KINDS),
        "status read": cross(FLAGS, (0, 1)),
        "XERR": cross(("pulled", "released"), ("temp_error", "led_open", "BLANK", "an output")),
    }

    def __init__(self, model, board):
        super().__init__(model, board)
        self._clocks = 0  # since XLAT's last edge
        self._latched = None  # the kind of XLAT's last pulse
        self._read = []  # SOUT before those clocks, while it carries status words

    def sample(self, frames):
        clocks, done = self.rises("sclk"), 0
        for time, level in self.changes("xlat").between(1, self.end).pairs():
            passed = int(clocks.searchsorted(time, "right"))
            self._sample_clocks(clocks[done:passed])
            self._sample_xlat(time, level)
            done = passed
        self._sample_clocks(clocks[done:])
        for device in range(self.board.chain):
            self._sample_xerr(device)

    def _level(self, pin, time):
        return int(self.trace(pin).window(time, time + 1).levels[0] == 1)

    def _sample_clocks(self, times):
        if len(times) and self._latched == "greyscale":
            if not self._clocks:
                kind = KINDS[self._level(self.mode_pin, int(times[0]))]
                self.hit("status loaded by a clock in mode", kind)
            self._read += self.trace("sout").at(times - 1).tolist()
        self._clocks += len(times)

    def _sample_xlat(self, time, rose):
        kind = KINDS[self._level(self.mode_pin, time)]
        if rose:
            self.hit(
                "latch", kind, f"source pin {('low', 'high')[self._level(self.source_pin, time)]}"
            )
            self.hit("XLAT pulse", kind, "after clocks" if self._clocks else "repeated")
            extra = self._clocks - WORD_BITS * self.board.chain
            if kind == self._latched == "greyscale" and extra in (0, 1):
                self.hit("clocks between greyscale latches", ("exact", "one extra")[extra])
                for first in range(1, WORD_BITS * self.board.chain, WORD_BITS):
                    for flag, level in zip(FLAGS, self._read[first:], strict=False):
                        self.hit("status read", flag, level)
        elif self._clocks:
            self.hit("XLAT pulse", kind, "with clocks in it")
        self._clocks, self._read, self._latched = 0, [], None if rose else kind

    def _sample_xerr(self, device):
        """An edge is put down to the one input that changed with it, or else to an output."""
        edges = self.changes("xerr", device).between(1, self.end)
        if not len(edges):
            return
        lines = {
            "temp_error": [self.changes("temp_error", device)],
            "led_open": [self.changes("led_open", device, channel) for channel in range(16)],
            "BLANK": [self.changes("blank")],
        }
        for time, level in edges.pairs():
            causes = [name for name in lines if any(time in line.times for line in lines[name])]
            if len(causes) < 2:
                self.hit("XERR", "pulled" if level == 0 else "released", *causes or ["an output"])
