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
from .power_up import AT_POWER_UP, IN_MID_RUN, begins_quietly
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
        if not self._guess_chain:
            return [self._with_power_up(self._run(reading, ""))]
        reading, model, grounds, rival = run_with_best_chain(
            reading, self._waveforms, self._progress
        )
        runs = [self._with_power_up(self._judge(reading, model, grounds))]
        with suppress(CannotCheck):  # A layout or a file of pictures can rule a length out.
            runs += [self._run(rival, "")] if rival else []
        return runs

    def _run(self, reading: Reading, chain_grounds: str) -> Run:
        return self._judge(reading, reading.run(self._waveforms, self._progress), chain_grounds)

    def _with_power_up(self, run: Run) -> Run:
        """Return the run as if it began at power-up, if that is likely and adds no finding."""
        reading, devices = run.reading, run.result.devices
        has_unknowns = any("unknown" in device for device in devices)
        if not (self._guess_power_up and has_unknowns):
            return run
        # A driver writes the scan limit only as it starts, so seeing that suggests a power-up.
        saw_set_up = any("scan_limit" in set(d) - set(d.get("unknown", ())) for d in devices)
        is_quiet = begins_quietly(reading, self._waveforms)
        if not (is_quiet or saw_set_up):
            return run
        try:
            from_power_up_run = self._run(
                reading.guessing(AT_POWER_UP, from_power_up=True), run.chain_grounds
            )
        except CannotCheck:  # An error has stood in for the refusal, and that verdict holds.
            return run
        certain = {(finding.rule, finding.severity) for finding in run.result.findings}
        more = [
            f.rule for f in from_power_up_run.result.findings if (f.rule, f.severity) not in certain
        ]
        if more or from_power_up_run.result.passed != run.result.passed:
            effect = f"finds {' and '.join(dict.fromkeys(more))}" if more else "passes"
            note = (
                "The recording may have begun at power-up. If it did, add --from-power-up, "
                f"which {effect}."
            )
            guesses = [*run.result.guesses, IN_MID_RUN]
            result = replace(run.result, guesses=guesses, notes=[*run.result.notes, note])
            return replace(run, result=result)
        is_likely = is_quiet and (
            saw_set_up or begins_quietly(reading, self._waveforms, counting_end=True)
        )
        return from_power_up_run if is_likely else run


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
