"""Runs the model with the chain length that makes the most sense."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ledmodels import Chain

from ..errors import CannotCheck
from ..pins.waveforms import Waveforms
from .reading import Guess, Reading
from .sense import Sense


class ChainRun(NamedTuple):
    reading: Reading
    model: Chain
    grounds: str
    """Why the chain has this length."""
    rival: Reading | None
    """A reading with another length that makes as much sense."""


def run_with_best_chain(
    reading: Reading, waveforms: Waveforms, progress: Callable[[float], None]
) -> ChainRun:
    """The start of the recording proposes a length, and the whole of it has the last word."""
    waveforms.read_whole(reading.bits.values())
    clock = waveforms[reading.pins[reading.chip.clock_pin][0]]

    def sense_of(model: Chain) -> Sense:
        return Sense(model, clock, reading.from_power_up)

    reading = _with_chain(reading, sense_of(reading.trial(waveforms)).chain)
    model = reading.run(waveforms, progress)
    sense = sense_of(model)
    if sense.chain != reading.chain:
        del model
        reading = _with_chain(reading, sense.chain)
        model = reading.run(waveforms, progress)
    if not reading.from_power_up:
        _require_a_telling_frame(model)
    rival = replace(reading, chain=sense.rival_chain) if sense.rival_chain else None
    return ChainRun(reading, model, sense.grounds(), rival)


def _require_a_telling_frame(model: Chain) -> None:
    """A piece of a frame suggests too short a chain, for which the traffic is then too long."""
    latched = (frame for frame in model.frames[1:] if frame.data and frame.time < model.now)
    if not any(latched) and any(finding.rule == "frame-long" for finding in model.findings):
        raise CannotCheck(
            "There is no traffic to check. The only frame fits no chain, and may have begun before "
            "the recording. Record at least one whole frame, or give --chain."
        )


def _with_chain(reading: Reading, chain: int) -> Reading:
    return reading.guessing(Guess("chain", f"chain of {chain}", f"--chain {chain}"), chain=chain)
