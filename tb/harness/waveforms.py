"""Host traffic for the tests that run a golden model with no simulator."""

import numpy as np

from ledmodels import CHIPS, NS, US, Waveform, as1105, as1121, as1122
from ledmodels.core.waveform import renamed
from ledmodels.core.words import Bits

AS1122_HOST = as1122.HostTiming()
AS1121_HOST = as1121.HostTiming()
AS1105_HOST = as1105.HostTiming()


def chips_of(family, trait=None):
    """The names of a family's chips, or of those among them that have a trait."""
    return tuple(
        name
        for name, chip in CHIPS.items()
        if chip.family == family and trait in (None, *chip.traits)
    )


DIGIT_CHIPS = chips_of("as1105")
MAXIM_CHIPS = chips_of("as1105", "undefined-power-up")
AMS_GSCLK_CHIPS = chips_of("as1121", "all-on-power-up")
TI_CHIPS = chips_of("as1121", "xlat")


def idle(*pins, **levels):
    """The pins low, or at the given levels, for a while."""
    wave = Waveform()
    for pin, level in (dict.fromkeys(pins, 0) | levels).items():
        wave.set(pin, level)
    return wave.wait(US)


def joined(*waves):
    whole = Waveform()
    for wave in waves:
        whole.append(wave)
    return whole


def played(model, *waves):
    """Play the waveforms into a model. They may use the AS1121's pin names on a TI chip."""
    model.play(renamed(joined(*waves), model.pin_names))
    return model


def findings(model, *waves):
    """What a whole run of these waveforms gives, as "severity rule"."""
    played(model, *waves).finish()
    return [f"{finding.severity} {finding.rule}" for finding in model.findings]


def as1122_frames(*, dc=None, gs=None, command=None, chain=1, timing=AS1122_HOST):
    wave = idle("clki", "sdi")
    if dc is not None:
        wave.append(timing.frame(as1122.pack_dot_correction(np.full((chain, 12), dc))))
    if gs is not None:
        wave.append(timing.frame(as1122.pack_greyscale(np.full((chain, 12), gs))))
    if command is not None:
        wave.append(timing.frame(as1122.pack_command(np.full(chain, command))))
    return wave


def as1121_frames(*, dc=None, gs=None, chain=1, oen=1, timing=AS1121_HOST):
    wave = idle("clk", "sdi", "mode", "ld", "gsclk", oen=oen)
    if dc is not None:
        wave.append(timing.frame(as1121.pack_dot_correction(np.full((chain, 16), dc)), mode=1))
    if gs is not None:
        wave.append(timing.frame(as1121.pack_greyscale(np.full((chain, 16), gs))))
    return wave


def gsclk(clocks, half=100 * NS):
    """OEN low, and that many GSCLK pulses."""
    return Waveform().set("oen", 0).wait(50 * NS).pulses("gsclk", clocks, half, half)


def cycle(clocks: int = 4096, half: int = 100 * NS) -> Waveform:
    return gsclk(clocks, half).set("oen", 1).wait(50 * NS)


def digit_frame(chip, bits, timing=AS1105_HOST, **options):
    """A MAX7221's CS is pulsed as LOAD is, so that the chip hears whatever follows."""
    if chip != "max7221":
        return timing.frame(bits, **options)
    return timing.frame(bits, chip_select=True, **options).set("cs", 0).wait(timing.low)


def as1105_writes(*writes, chain=1, timing=AS1105_HOST, chip="as1105"):
    """A frame for each (address, data), the same to every device."""
    wave = idle("clk", "din", "cs" if chip == "max7221" else "load")
    for write in writes:
        wave.append(digit_frame(chip, as1105.pack_writes([write] * chain), timing))
    return wave


def good_bits(chip, chain=1):
    """A frame that breaks no rule, whatever came before."""
    if chip == "as1122":
        return as1122.pack_dot_correction(np.full((chain, 12), 42))
    if chip in DIGIT_CHIPS:
        return as1105.pack_writes([(0xA, 5)] * chain)
    return as1121.pack_greyscale(np.full((chain, 16), 1234))


def frame(chip: str, bits: Bits, **options: object) -> Waveform:
    """Any bits as one frame, at the chip's default timing."""
    if chip in DIGIT_CHIPS:
        return digit_frame(chip, bits, **options)
    host = {"as1122": AS1122_HOST}.get(chip, AS1121_HOST)
    return renamed(host.frame(bits, **options), CHIPS[chip].pin_names)


def start(chip: str) -> Waveform:
    """The chip's inputs at their idle levels."""
    if chip in DIGIT_CHIPS:
        return as1105_writes(chip=chip)
    return renamed({"as1122": as1122_frames}.get(chip, as1121_frames)(), CHIPS[chip].pin_names)
