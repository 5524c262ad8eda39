"""make mutate CHIP=verdicts: what counts as bad light, as caught, and as a false alarm."""

from dataclasses import replace

import numpy as np
import pytest

from flows.errors import FlowError
from flows.mutate.verdicts.light import Light, compare
from flows.mutate.verdicts.scenes import SCENES, Scene
from flows.mutate.verdicts.score import is_disputed, is_false_alarm, is_missed, meets_target
from flows.mutate.verdicts.trial import Outcome, Trials
from harness.builder.simulators import launch_process

pytest.importorskip("pyosys", reason="make mutate installs it")

CYCLE = 100
CHIP_TIMED = Scene("", (), {}, CYCLE, CYCLE, ends=[300, 600])
HOST_TIMED = replace(CHIP_TIMED, cycle=0)


def light(*on_times, delay=0, flash=0):
    """LED 0 has these on-times, a cycle each, and LED 1 may flash at the start."""
    starts = delay + 10 + CYCLE * np.arange(len(on_times))
    times = np.arange(600)
    lit = ((times[:, None] >= starts) & (times[:, None] < starts + on_times)).any(axis=1)
    return Light(times, np.stack([lit, times < flash], axis=1) * 1.0, starts.tolist())


@pytest.mark.parametrize("scene", [CHIP_TIMED, HOST_TIMED], ids=["chip", "host"])
@pytest.mark.parametrize(
    ("mutant", "change"),
    [
        (light(20, 20, 20, 50, 50, 50), "same"),
        (light(20, 20, 20, 50, 50, 50, delay=70), "shifted"),
        (light(20, 20, 20, 20, 50, 50), "shifted"),
        (light(20, 20, 20, 51, 51, 51), "slight"),
        (light(20, 20, 20, 52, 52, 52), "bad"),
        (light(20, 20, 20, 20, 20, 20), "bad"),
        (light(50, 50, 50, 50, 50, 50), "bad"),
        (light(20, 20, 20, 50), "bad"),
        (light(20, 20, 20, 50, 50, 50, flash=2), "bad"),
    ],
)
def test_how_the_light_has_changed(scene, mutant, change):
    assert compare(scene, light(20, 20, 20, 50, 50, 50), mutant) == change


def outcome(change, stand_in, ledcheck):
    return Outcome(change, {"stand-in": stand_in, "ledcheck": ledcheck})


def test_what_keeps_a_run_from_its_target():
    caught, illegal = outcome("bad", ["hold"], ["hold"]), outcome("same", ["hold"], ["hold"])
    assert meets_target([caught, illegal, outcome("same", [], [])])
    for test, wrong in [
        (is_missed, outcome("bad", [], [])),
        (is_disputed, outcome("slight", [], ["hold"])),
        (is_false_alarm, outcome("shifted", ["wrong-picture"], ["wrong-picture"])),
    ]:
        assert test(wrong) and not meets_target([caught, wrong])
    assert not meets_target([caught, Outcome("broken")])


def test_wrong_values_fail_only_when_expected_and_are_not_run_again(tmp_path):
    trials = Trials(SCENES[-1], tmp_path)
    trials.check_unmutated(launch_process)
    # One bit of each value is inverted on its way out of the buffer.
    mutant = trials.netlist.mutants(1, 1)[0]
    mutant = replace(mutant, module="as1105_controller_netlist0", command="inverted")
    text = (trials.netlist.overlay / f"{mutant.module}.v").read_text()
    assert text.count(".tdata(") == 1
    mutant.file.write_text(text.replace(".tdata(", ".tdata({s_axis_tdest == 0, 7'd0} ^ "))

    found = trials.judge(launch_process, mutant)
    assert found.change == "bad"
    failed = {check: rules for check, rules in found.errors.items() if rules}
    assert failed == {name: ["wrong-picture"] for name in ("stand-in", "ledcheck", "pictures only")}
    assert trials.judge(None, mutant) == found

    (trials.folder(None) / "outcome.json").write_text('{"change": "same", "warnings": ["flicker"]}')
    with pytest.raises(FlowError, match="does not pass cleanly"):
        trials.check_unmutated(None)
