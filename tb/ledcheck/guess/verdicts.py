"""Judges the readings that make equal sense, and gives a verdict only if they agree."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

from ledmodels import Chain
from ledmodels.core.names import ROW_PINS

from ..errors import CannotCheck
from ..pins.waveforms import Waveforms
from ..result import Run
from ..wording import printable
from .chain import run_with_best_chain
from .power_up import AT_POWER_UP, IN_MID_RUN, Chance, power_up_chance
from .reading import Reading

# Each reading costs a whole run of the model.
_MOST_RUNS = 8


class Judge(Protocol):
    def __call__(self, reading: Reading, model: Chain, chain_grounds: str) -> Run:
        """The outcome of a model's run. Raises `CannotCheck` if there is no verdict."""


class Verdicts:
    """Completes readings with what is still open: the chain's length and the power-up."""

    def __init__(
        self,
        waveforms: Waveforms,
        judge: Judge,
        progress: Callable[[float], None],
        *,
        guess_chain: bool,
        guess_power_up: bool,
    ) -> None:
        self._waveforms, self._judge, self._progress = waveforms, judge, progress
        self._guess_chain, self._guess_power_up = guess_chain, guess_power_up

    def agreed(self, readings: Sequence[Reading]) -> Run:
        """The first reading's run, provided that the others have the same verdict."""
        if len(readings) > _MOST_RUNS:
            flags = "".join(f"\n  {_differing_flags(each, readings)}" for each in readings)
            raise CannotCheck(f"{len(readings)} readings make equal sense. Choose one:{flags}")
        first, *others = self._runs(readings[0])
        outcomes = [_outcome(run) for run in (first, *others)]
        for reading in readings[1:]:
            with suppress(CannotCheck):  # A reading with no traffic to judge is no rival.
                outcomes += map(_outcome, self._runs(reading))
        rivals = [reading for reading, _, _ in outcomes]
        if any(passed != first.result.passed for _, passed, _ in outcomes):
            choices = "".join(
                f"\n  {_differing_flags(reading, rivals)}\n      {text}"
                for reading, _, text in outcomes
            )
            raise CannotCheck(
                "More than one reading makes equal sense, and their verdicts differ. "
                f"Choose with these flags:{choices}"
            )
        first.result.notes.extend(
            f"Another reading makes as much sense, and has the same verdict: "
            f"{_differing_flags(reading, rivals)}"
            for reading in rivals[1:]
        )
        return first

    def _runs(self, reading: Reading) -> list[Run]:
        """Return the reading's run, and that of any other chain length that makes as much sense."""
        chance = power_up_chance(reading, self._waveforms) if self._guess_power_up else Chance.NONE
        at_power_up = None
        if chance == Chance.LIKELY:
            # With no finding at all there is none that could rest on the guess, so one run will do.
            with suppress(CannotCheck):
                at_power_up, *rivals = self._runs_for_chains(_from_power_up(reading))
                if at_power_up.result.passed and not (rivals or at_power_up.model.findings):
                    return [at_power_up]
        run, *rivals = self._runs_for_chains(reading)
        if chance != Chance.NONE and any("unknown" in device for device in run.result.devices):
            # An error may have stood in for a refusal, and that verdict then holds.
            with suppress(CannotCheck):
                if not at_power_up or at_power_up.result.chain != run.result.chain:
                    at_power_up = self._run(_from_power_up(run.reading), run.chain_grounds)
                run = _safer_run(run, at_power_up, chance)
        return [run, *rivals]

    def _runs_for_chains(self, reading: Reading) -> list[Run]:
        if not self._guess_chain:
            return [self._run(reading, "")]
        reading, model, grounds, rival = run_with_best_chain(
            reading, self._waveforms, self._progress
        )
        runs = [self._judge(reading, model, grounds)]
        with suppress(CannotCheck):  # A layout or a file of pictures can rule a length out.
            runs += [self._run(rival, "")] if rival else []
        return runs

    def _run(self, reading: Reading, chain_grounds: str) -> Run:
        return self._judge(reading, reading.run(self._waveforms, self._progress), chain_grounds)


def _from_power_up(reading: Reading) -> Reading:
    return reading.guessing(AT_POWER_UP, from_power_up=True)


def _safer_run(run: Run, at_power_up: Run, chance: Chance) -> Run:
    """Return the run from power-up if that is likely, and no finding or verdict rests on it."""
    certain = {(finding.rule, finding.severity) for finding in run.result.findings}
    more = [f.rule for f in at_power_up.result.findings if (f.rule, f.severity) not in certain]
    if not more and at_power_up.result.passed == run.result.passed:
        return at_power_up if chance == Chance.LIKELY else run
    effect = f"finds {' and '.join(dict.fromkeys(more))}" if more else "passes"
    note = f"The recording may have begun at power-up. If so, add --from-power-up, which {effect}."
    guesses, notes = [*run.result.guesses, IN_MID_RUN], [*run.result.notes, note]
    return replace(run, result=replace(run.result, guesses=guesses, notes=notes))


def _outcome(run: Run) -> tuple[Reading, bool, str]:
    """Keep only a run's reading and verdict, since its model can take much memory."""
    result = run.result
    if result.passed:
        return run.reading, True, "PASS"
    worst = min(result.findings, key=lambda finding: finding.severity != "error")
    return run.reading, False, f"FAIL, {worst.rule}: {printable(worst.message)}"


def _differing_flags(reading: Reading, rivals: Sequence[Reading]) -> str:
    """The flags that tell a reading from its rivals."""
    pins = [*(pin.name for pin in reading.chip.inputs), *ROW_PINS]
    flags = [reading.flag(p) for p in pins if len({rival.flag(p) for rival in rivals}) > 1]
    lengths = {(tuple(rival.pins.items()), rival.chain) for rival in rivals}
    if len(lengths) > len({wiring for wiring, _ in lengths}):
        flags.append(f"--chain {reading.chain}")
    return " ".join(flags)
