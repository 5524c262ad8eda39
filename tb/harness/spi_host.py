"""A microcontroller's SPI unit at a random legal timing, and the usual mistakes made with it."""

from collections import defaultdict
from functools import wraps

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

    def send(self, bits, kind="", *, early=0, other_bits=None, **options):
        """One frame, latched `early` clocks too soon, or after a pause and `other_bits`."""
        self.mode(kind == "dot-correction")
        if self.chip_select:
            self.set(self.latch_pin, 0).wait(self.half)
        if other_bits is not None:
            self.shift(bits, **options).wait(8 * US)
            bits = other_bits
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
            is_picture = kind == "greyscale" and len(bits) > 8
            if is_picture and self.chip.startswith("tlc") and "early" not in options:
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
        return self.finished_model(**options).findings

    def finished_model(self, **options):
        """What a model makes of the whole run."""
        model = self.model(self.chain, **options)
        model.feed(self.edges(), self.now)
        model.finish()
        return model


def _chips(*traits):
    return [name for name, chip in CHIPS.items() if chip.traits.intersection(traits)]


MISTAKES = {}
"""For each mistake, what its finding has to say, and the chips on which the pins give it away."""


def _mistake(says, *traits):
    """Register a function that spoils a driver's frames, or sets the options for sending them.

    What it returns makes the mistake on a host. Several are applied in the order of this file.
    """

    def register(spoil):
        @wraps(spoil)
        def make(host):
            make_mistakes(host, make)

        MISTAKES[make] = says, _chips(*traits)
        return make

    return register


def make_mistakes(host, *mistakes, frames=None):
    """Send a working driver's frames, or the given ones, with all of these mistakes."""
    if no_padding in mistakes and host.chain == 1:
        host.chain = 2
    frames, options = frames or host.program(), {}
    for mistake in MISTAKES:
        if mistake in mistakes:
            frames = mistake.__wrapped__(host, frames, options)
    host.run(frames, **options)


@_mistake("with no-ops", "digits")
def no_padding(host, frames, options):
    return [(bits[:-16], kind) for bits, kind in frames]


@_mistake("Latch after each", "digits")
def words_under_one_latch(host, frames, options):
    groups = [frames[start : start + 4] for start in range(0, len(frames) - 4, 4)] + [frames[-4:]]
    return [(np.concatenate([bits for bits, _ in group]), "") for group in groups]


@_mistake("address byte seems to be missing", "digits")
def no_addresses(host, frames, options):
    # A set-up's values are small enough to pass for addresses, so only digits are sent.
    return [(host.rng.integers(2, size=len(frames[-1][0]) // 2), "") for _ in range(12)]


@_mistake("word of their own", "digits")
def byte_in_each_word(host, frames, options):
    pieces = int(host.rng.integers(1, 3))
    padded = [np.pad(bits.reshape(-1, 8), ((0, 0), (8, 0))).ravel() for bits, _ in frames]
    return [(piece, "") for bits in padded for piece in np.split(bits, pieces)]


@_mistake("value is sent in a 16-bit word", "greyscale")
def wide_words(host, frames, options):
    header = 0 if host.latch_pin else 8
    zeros = ((0, 0), (4, 0) if host.rng.random() < 0.7 else (0, 4))
    return [
        (np.append(bits[:header], np.pad(bits[header:].reshape(-1, 12), zeros)), kind)
        if kind == "greyscale"
        else (bits, kind)
        for bits, kind in frames
    ]


@_mistake("(MODE|VPRG) high", "gsclk")
def mode_left_high(host, frames, options):
    return [(bits, "dot-correction") for bits, _ in frames]


@_mistake("MSB first", "digits", "silence")
def lsb_first(host, frames, options):
    is_whole = all(len(bits) % 16 == 0 for bits, _ in frames)
    width = 16 if host.latch_pin and host.rng.random() < 0.5 and is_whole else 8
    return [(bits.reshape(-1, width)[:, ::-1].ravel(), kind) for bits, kind in frames]


@_mistake("after each byte", "latch-pin", "silence")
def latch_after_each_byte(host, frames, options):
    return [(byte, kind) for bits, kind in frames for byte in bits.reshape(-1, 8)]


@_mistake("runs on after the data", "digits")
def clocks_after_the_data(host, frames, options):
    extra = int(host.rng.choice([1, 2, 4]))
    return [(np.pad(bits, (0, extra)), kind) for bits, kind in frames]


@_mistake("SPI mode 0", "digits", "silence")
def spi_mode_1(host, frames, options):
    options["data_lag"] = int(host.rng.choice([0, 5, 40] if host.latch_pin else [12, 40])) * NS
    return frames


@_mistake("another chip's traffic", "latch-pin")
def other_traffic_before_the_latch(host, frames, options):
    # The end is all ones, since a digit driver cannot tell a valid word from one of its own.
    count = int(host.rng.choice([24, 40] if len(frames[0][0]) % 16 else [8, 24, 40]))
    options["other_bits"] = np.append(host.rng.integers(2, size=count), [1] * 16)[-count:]
    return frames


@_mistake("rises too early", "latch-pin")
def early_latch(host, frames, options):
    options["early"] = int(host.rng.integers(1, 8))
    return frames
