"""A microcontroller's SPI unit at a random legal timing, and the usual mistakes made with it."""

from collections import defaultdict

import numpy as np

from ledmodels import CHIPS, NS, US, Trace, Waveform, as1105, as1121, as1122


class SpiHost:
    """Sends bytes with a gap after each, and latches with a pulse or with a chip select."""

    def __init__(self, chip, chain, rng, *, chip_select=None):
        self.chip, self.chain, self.rng = chip, chain, rng
        self.model = model = CHIPS[chip]
        self.latch_pin = model.latch_pin
        self.has_mode = "gsclk" in model.traits
        if chip_select is None:
            chip_select = chip == "max7221" or (not chip.startswith("tlc") and rng.random() < 0.5)
        self.chip_select = chip_select and bool(self.latch_pin)
        self.half = int(rng.integers(110, 300)) * NS
        self.byte_gap = int(rng.choice([0, 100, 400])) * NS
        self.frame_gap = int(rng.integers(10, 60)) * US
        self.now = 0
        self._changes = defaultdict(list)
        self.set(model.clock_pin, 0).set(model.data_pin, 0)
        if self.latch_pin:
            self.set(self.latch_pin, int(self.chip_select))
        self.mode(0).wait(self.frame_gap)

    def set(self, pin, level, delay=0):
        self._changes[self.model.pin_names.get(pin, pin)].append((self.now + delay, int(level)))
        return self

    def wait(self, duration):
        self.now += duration
        return self

    def mode(self, level):
        return self.set("mode", level).wait(US) if self.has_mode else self

    def shift(self, bits, *, data_lag=None, latch_after=None):
        """SPI mode 0, or mode 1 if the data changes `data_lag` after the rising clock."""
        clock, data, half = self.model.clock_pin, self.model.data_pin, self.half
        for count, bit in enumerate(bits, 1):
            self.set(data, bit, 0 if data_lag is None else half + data_lag)
            self.set(clock, 1, half).set(clock, 0, 2 * half).wait(2 * half)
            if count == latch_after:
                self._raise_latch()
            if count % 8 == 0 and count < len(bits):
                self.wait(self.byte_gap)
        return self

    def _raise_latch(self):
        self.set(self.latch_pin, 1, 20 * NS)
        if not self.chip_select:
            self.set(self.latch_pin, 0, 80 * NS)

    def send(self, bits, kind="", *, early=0, **options):
        """One frame, latched `early` clocks too soon."""
        self.mode(kind == "dot-correction")
        if self.chip_select:
            self.set(self.latch_pin, 0).wait(self.half)
        self.shift(bits, latch_after=len(bits) - early if self.latch_pin else None, **options)
        return self.wait(self.frame_gap)

    def spare_clock(self):
        return self.shift([0]).wait(self.frame_gap)

    def cycle(self):
        """One PWM cycle, where the host makes it."""
        if self.has_mode:
            self.set("oen", 0).wait(US)
            for _ in range(4096):
                self.set("gsclk", 1).set("gsclk", 0, 100 * NS).wait(200 * NS)
            self.set("oen", 1).wait(US)
        return self

    def program(self):
        """What a working driver sends, as (bits, kind): a set-up, and then a few pictures."""
        rng, chain, traits = self.rng, self.chain, self.model.traits
        if "digits" in traits:
            last = self.model.part.digits - 1
            setup = [(0xF, 0), (0x9, 0), (0xB, last), (0xA, int(rng.integers(16)))]
            writes = [[write] * chain for write in setup]
            for digit in rng.permutation(last + 1).tolist():
                writes.append([(digit + 1, data) for data in rng.integers(1, 256, chain).tolist()])
            return [(as1105.pack_writes(frame), "") for frame in [*writes, [(0xC, 1)] * chain]]
        chip, shape = as1121 if self.has_mode else as1122, (chain, self.model.channels)
        frames = [
            (chip.pack_greyscale(gs), "greyscale") for gs in rng.integers(4096, size=(4, *shape))
        ]
        dc = chip.pack_dot_correction(rng.integers(1, 64, shape)), "dot-correction"
        frames.insert(self.chip == "tlc5941" or int(rng.integers(2)), dc)
        return frames

    def run(self, frames=None, **options):
        for bits, kind in self.program() if frames is None else frames:
            self.send(bits, kind, **options)
            if kind == "greyscale" and self.chip.startswith("tlc") and "early" not in options:
                self.spare_clock()
        return self

    def edges(self):
        return {pin: Trace.of(sorted(c, key=lambda x: x[0])) for pin, c in self._changes.items()}

    def waveform(self):
        wave = Waveform()
        changes = [(t, pin, v) for pin, trace in self.edges().items() for t, v in trace.pairs()]
        for time, pin, level in sorted(changes, key=lambda change: change[0]):
            wave.wait(time - wave.now).set(pin, level)
        return wave.wait(max(self.now - wave.now, 0))

    def findings(self, **options):
        """What a model makes of the whole run."""
        model = self.model(self.chain, **options)
        model.feed(self.edges(), self.now)
        model.finish()
        return model.findings


def lsb_first(host):
    width = 16 if host.latch_pin and host.rng.random() < 0.5 else 8
    host.run([(bits.reshape(-1, width)[:, ::-1].ravel(), kind) for bits, kind in host.program()])


def spi_mode_1(host):
    host.run(data_lag=int(host.rng.choice([0, 5, 40] if host.latch_pin else [12, 40])) * NS)


def early_latch(host):
    host.run(early=int(host.rng.integers(1, 8)))


def latch_after_each_byte(host):
    for bits, kind in host.program():
        for byte in bits.reshape(-1, 8):
            host.send(byte, kind)


def no_padding(host):
    host.chain += 1
    host.run([(bits[:-16], kind) for bits, kind in host.program()])


def clocks_after_the_data(host):
    extra = int(host.rng.choice([1, 2, 4]))
    host.run([(np.pad(bits, (0, extra)), kind) for bits, kind in host.program()])


def mode_left_high(host):
    host.run([(bits, "dot-correction") for bits, _ in host.program()])


def wide_words(host):
    header, frames = 0 if host.latch_pin else 8, host.program()
    zeros = ((0, 0), (4, 0) if host.rng.random() < 0.7 else (0, 4))
    for index, (bits, kind) in enumerate(frames):
        if kind == "greyscale":
            words = np.pad(bits[header:].reshape(-1, 12), zeros)
            frames[index] = np.append(bits[:header], words), kind
    host.run(frames)


def _chips(*traits):
    return [name for name, chip in CHIPS.items() if chip.traits.intersection(traits)]


# What the one finding has to say, and the chips on which the pins give the mistake away.
MISTAKES = {
    lsb_first: ("MSB first", _chips("digits", "silence")),
    spi_mode_1: ("SPI mode 0", _chips("digits", "silence")),
    early_latch: ("rises too early", _chips("latch-pin")),
    latch_after_each_byte: ("after each byte", list(CHIPS)),
    no_padding: ("with no-ops", _chips("digits")),
    clocks_after_the_data: ("runs on after the data", _chips("digits")),
    mode_left_high: ("(MODE|VPRG) high", _chips("gsclk")),
    wide_words: ("16-bit word", _chips("greyscale")),
}
