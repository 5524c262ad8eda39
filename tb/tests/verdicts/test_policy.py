"""What `waive` and `expect` promise, on spoiled traffic, for the three checks alike.

Only frames are spoiled here. Outside the timing limits the Verilog may differ from the model, and
the scoreboard would fail for that.
"""

from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from flows.mutate.verdicts.checks import REFUSED, UNMET, Checks
from flows.mutate.verdicts.spoil import STEP_SPOILS, Run
from harness.panel.scenes import COMMAND, OFF_BIT, frame_bits, pick, random_scene
from harness.panel.traffic import PIN_NAMES, Panel, Write, traffic_of
from ledmodels import MS, RULES

every_chip = pytest.mark.parametrize("chip", PIN_NAMES)


@pytest.fixture
def checks_of(launch, tmp_path):
    numbers = count()

    def make(scene):
        run = Run(scene, traffic_of(scene.panel, scene.host, scene.steps), [])
        return Checks(run, tmp_path / str(next(numbers)), launch)

    return make


def short_scene(chip, rng):
    scenes = (random_scene(Panel(chip, 1), rng) for _ in range(100))
    return next(s for s in scenes if traffic_of(s.panel, s.host, s.steps).end < 12 * MS)


@pytest.fixture
def failing_scene(chip, seeded_rng, checks_of):
    """A scene with two spoils, which fails even with no pictures expected."""
    for _ in range(100):
        scene = short_scene(chip, seeded_rng)
        for _ in range(2):
            pick(seeded_rng, STEP_SPOILS)(scene.panel, scene.steps, seeded_rng)
        if checks_of(scene).ledcheck(pictures=False).rules not in ((), (REFUSED,)):
            return scene
    pytest.fail("no spoiled scene fails")


def fired(checks, pictures=True):
    """Return the rules of all findings, and those that they supersede."""
    findings = checks.ledcheck_result(pictures=pictures).findings
    return sorted({rule for finding in findings for rule in (finding.rule, *finding.replaces)})


@every_chip
def test_a_waiver_adds_no_failure_and_means_the_same_to_each_check(
    failing_scene, checks_of, seeded_rng
):
    checks = checks_of(failing_scene)
    rules, unwaived = fired(checks), checks.ledcheck()
    for rule in rules:
        assert set(checks.ledcheck(waive=rule).rules) <= {*unwaived.rules, REFUSED} - {rule}

    some = [rule for rule in rules if seeded_rng.random() < 0.5]
    assert checks.stand_in(waive=some).fails == checks.ledcheck(waive=some).fails, some
    waived = checks.scoreboard(waive=some)
    assert not set(waived.rules) & set(some)
    assert waived.fails <= checks.scoreboard().fails

    assert checks.ledcheck(waive=rules, strict=True).rules in ((), (REFUSED,))
    assert not checks.stand_in(waive=rules, fail_on="warning").fails
    assert not checks.scoreboard(waive=rules).fails


@every_chip
def test_an_expect_holds_if_its_rule_fired_or_was_superseded(failing_scene, checks_of):
    checks = checks_of(failing_scene)
    rules = fired(checks)
    assert not checks.stand_in(expect=rules).fails
    # The scoreboard has fewer checkers, so it is asked only for the rules that failed it.
    assert not checks.scoreboard(expect=checks.scoreboard().rules, waive=rules).fails


@every_chip
def test_no_expect_holds_on_legal_traffic(chip, checks_of, seeded_rng):
    checks = checks_of(short_scene(chip, seeded_rng))
    rules = {rule.name for rule in RULES.values() if chip in rule.chips}
    rules -= set(fired(checks, pictures=False))
    stand_in = checks.stand_in(pictures=False, expect=sorted(rules))
    for verdict in (stand_in, checks.scoreboard(expect=sorted(rules))):
        assert verdict.rules == (UNMET,)
        assert rules <= set(verdict.message.partition(", but")[0].replace(",", "").split())


def harmless_frame(panel):
    """It changes no light. Where filler bits are legal it has some, and so gets a warning."""
    if panel.chip == "as1122":
        return Write(frame_bits(panel, [0], 8, COMMAND | OFF_BIT))
    return Write(np.zeros((1, 16 + 4 if panel.digits else 192 + 8), np.int64))


@every_chip
def test_no_verdict_depends_on_how_much_harmless_traffic_came_first(failing_scene, checks_of):
    def verdicts(frames):
        steps = [harmless_frame(failing_scene.panel)] * frames + failing_scene.steps
        checks = checks_of(replace(failing_scene, steps=steps))
        alone = checks.ledcheck(pictures=False), checks.stand_in(pictures=False)
        return [verdict.rules for verdict in (*alone, checks.ledcheck(), checks.scoreboard())]

    assert verdicts(130) == verdicts(15)
