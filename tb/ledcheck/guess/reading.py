"""One way to read a recording, and the model's run under it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ledmodels import Chain, Trace
from ledmodels.core.names import ROW_VECTORS

from ..pins.behaviour import PIECE_EDGES
from ..pins.sources import Source, Sources, pin_flag, sources_text
from ..pins.waveforms import Waveforms
from ..replay import Replay

# A trial sees at least this many latches, however long the frames are.
_TRIAL_LATCHES = 4


@dataclass(frozen=True)
class Guess:
    """Something that the user did not say, and that a verdict rests on."""

    about: str
    """A pin's name, "chain", "lanes", "rows" or "power-up"."""
    summary: str
    """What was taken, in a few words, as in "chain of 2"."""
    flags: str
    """The flags that would confirm it."""


@dataclass(frozen=True, kw_only=True)
class Reading:
    """All that a model has to be told about a recording."""

    chip: type[Chain]
    pins: Mapping[str, Sources]
    chain: int = 1
    from_power_up: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)
    """The model's other keywords."""
    guesses: tuple[Guess, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    """Why no pass may rest on this reading."""

    def guessing(self, guess: Guess, **changes: Any) -> "Reading":
        """This reading with one more guess, in place of any that it had about the same thing."""
        kept = (earlier for earlier in self.guesses if earlier.about != guess.about)
        return replace(self, guesses=(*kept, guess), **changes)

    def noting(self, *notes: str) -> "Reading":
        return replace(self, notes=(*self.notes, *notes))

    def guessed(self, about: str) -> bool:
        return any(guess.about == about for guess in self.guesses)

    def flag(self, pin: str) -> str:
        """The flag that names this reading's choice for a pin."""
        return pin_flag(pin, sources_text(self.pins[pin]) if pin in self.pins else "none")

    @property
    def bits(self) -> dict[str, Source]:
        """Each source under the name by which the model knows it, such as "sdi[1]" for a lane."""
        return {
            pin if len(sources) == 1 and pin not in ROW_VECTORS else f"{pin}[{n}]": bit
            for pin, sources in self.pins.items()
            for n, bit in enumerate(sources)
        }

    def edges(self, waveforms: Waveforms) -> dict[str, Trace]:
        """The waveform of every pin, outputs included."""
        return {name: waveforms[source] for name, source in self.bits.items()}

    def run(self, waveforms: Waveforms, progress: Callable[[float], None]) -> Chain:
        """A model that has seen the whole recording and applied the end-of-run rules."""
        waveforms.read_whole(self.bits.values())
        return self._replay(waveforms, waveforms.recording.end).run(
            self._model(waveforms), progress
        )

    def run_until(self, waveforms: Waveforms, end: int) -> Chain:
        """A model that has seen the recording up to a time, and has not been told that it ends."""
        model = self._model(waveforms)
        self._replay(waveforms, end).feed(model)
        return model

    def trial(self, waveforms: Waveforms) -> Chain:
        """A model that has seen the first frames of the first lane, without the costly light."""
        chip = self.chip
        inputs = (pin.name for pin in chip.inputs if pin.name not in chip.light_pins)
        pins = {pin: self.pins[pin][:1] for pin in inputs if pin in self.pins}
        serial = replace(
            self, pins=pins, guesses=(), options={"variant": self.options.get("variant", "")}
        )
        edges, end = serial.edges(waveforms), waveforms.known_until(serial.bits.values())
        if len(clock := edges[chip.clock_pin]) > PIECE_EDGES // 2:
            latches = edges[chip.latch_pin].times[: 2 * _TRIAL_LATCHES] if chip.latch_pin else ()
            end = min(end, int(max([clock.times[PIECE_EDGES // 2], *latches])))
        model = serial.run_until(waveforms, end)
        if end == waveforms.recording.end:
            model.finish()
        return model

    def _model(self, waveforms: Waveforms) -> Chain:
        lanes = len(self.pins[self.chip.data_pin])
        options = {**self.options, "lanes": lanes} if lanes > 1 else self.options
        model = self.chip(
            self.chain,
            **options,
            sample_period=waveforms.recording.sample_period,
            from_power_up=self.from_power_up,
        )
        if self.guessed("rows"):
            model.log.add_fact("rows-guessed")
        return model

    def _replay(self, waveforms: Waveforms, end: int) -> Replay:
        outputs = {pin.name for pin in self.chip.outputs}
        edges = self.edges(waveforms).items()
        inputs = {name: trace for name, trace in edges if name.partition("[")[0] not in outputs}
        return Replay(inputs, waveforms.recording.start, end)
