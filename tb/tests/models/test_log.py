"""The log, the table of what supersedes what, and the list of findings that users hold."""

import pytest

from harness.waveforms import as1121_frames, cycle, frame, joined, played, start
from ledmodels import AS1121, RULES, as1122
from ledmodels.rules.log import Log
from ledmodels.rules.supersede import SUPERSEDES, Effect
from tests.models.test_causes import new_host

PAIRS = [(row, rule, other) for row in SUPERSEDES for rule in row.rules for other in row.others]


def resolved(*entries):
    log = Log("as1121")
    for time, (rule, when, severity) in enumerate(entries):
        log(rule, time, "", when=filter(None, [when]), severity=severity)
    log.file(log.take_new())
    return [entry.finding for entry in log.resolved()]


@pytest.mark.parametrize(("row", "rule", "other"), PAIRS)
def test_each_row_of_the_table_leaves_one_finding_in_either_order(row, rule, other):
    assert set(RULES[rule].chips) & set(RULES[other].chips)
    pair = [(rule, row.when, "warning"), (other, None, "warning")]
    for entries in (pair, pair[::-1]):
        (finding,) = resolved(*entries)
        stands = pair[row.effect is Effect.YIELDS]
        assert finding.time == entries.index(stands)
        assert (other in finding.replaces) == (row.effect is Effect.COVERS)
    if row.effect is not Effect.YIELDS:
        assert len(resolved(pair[0], (other, None, "error"))) == 2
    if row.when:
        assert len(resolved((rule, None, "warning"), pair[1])) == 2


def test_findings_that_are_only_counted_still_supersede():
    model = AS1121()
    model.log.most_kept = 2
    played(model, as1121_frames(gs=1000), *[cycle(900), cycle()] * 5)
    assert [finding.rule for finding in model.findings] == ["cycle-cut-short"] * 3  # 2 are repeats
    played(model, *[cycle(256)] * 3).finish()
    assert [finding.rule for finding in model.findings] == ["wrong-light"]
    assert model.log.fired() == {"cycle-cut-short", "wrong-light"}


def test_a_list_of_findings_that_a_user_holds_stays_current_and_can_be_cleared():
    model, short = AS1121(), joined(start("as1121"), frame("as1121", [1] * 100))
    held = model.findings
    played(model, short)
    assert [finding.measured for finding in held] == [100]
    held.clear()
    played(model, frame("as1121", [1] * 101))
    assert [finding.measured for finding in model.findings] == [101]


@pytest.mark.parametrize("reads_status", [False, True])
def test_a_clock_gap_after_a_status_read_says_what_it_assumes(reads_status):
    host = new_host("as1122").send(as1122.pack_command([0x10 * reads_status]))
    host.shift([0] * 16 if reads_status else as1122.pack_command([0])).wait(1_500_000)
    (finding,) = host.send(as1122.pack_command([0])).findings()
    assert finding.rule == "clock-gap" and ("We assume" in finding.message) == reads_status
