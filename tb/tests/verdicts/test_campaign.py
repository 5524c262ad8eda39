"""A slice of `make mutate CHIP=verdicts`: both checks fail wrong light, and pass right light."""

import pytest

from flows.mutate.verdicts.trial import try_run
from harness.panel.traffic import PIN_NAMES
from ledmodels import CHIPS

RUNS = 4


def test_the_campaign_has_every_chip():
    assert set(PIN_NAMES) == set(CHIPS)


@pytest.mark.parametrize("chip", PIN_NAMES)
def test_verdicts_follow_the_light(chip, run_seed, launch, tmp_path):
    """Run 0 is left legal. The slice goes on until it has had a run with wrong light too."""
    kinds = []
    while len(kinds) < RUNS or "wrong light" not in kinds:
        assert len(kinds) < 10 * RUNS, "the judge finds no wrong light"
        outcome = try_run(launch, chip=chip, seed=run_seed, number=len(kinds), folder=tmp_path)
        assert not outcome.faults(), str(outcome)
        kinds.append(outcome.judgement.kind)
