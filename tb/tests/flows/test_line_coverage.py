"""Merging and judging line coverage, on records in Verilator's format."""

import pytest

from flows import line_coverage

SOURCE = "always @(posedge clk)\n  if (stuck) q <= 0;\n"
WAIVER = '[[waiver]]\nfile = "rtl/chip/chip.v"\ncode = "if (stuck)"\narm = "if"\nreason = "why"\n'


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    """Judge runs, each given as the counts of the `if` and the `else`."""
    for name, path in {"RTL": "rtl", "WAIVERS": "waivers.toml", "LISTING": "listing"}.items():
        monkeypatch.setattr(line_coverage, name, tmp_path / path)
    sources = [tmp_path / "rtl/chip/chip.v", tmp_path / "rtl/sim/timer.v"]
    for source in sources:
        source.parent.mkdir(parents=True)
        source.write_text(SOURCE)

    def judge(*runs, waivers=""):
        (tmp_path / "waivers.toml").write_text(waivers)
        folders = [tmp_path / f"run{number}" for number in range(len(runs))]
        for folder, (taken, not_taken) in zip(folders, runs, strict=True):
            points = [(sources[0], "if", taken), (sources[0], "else", not_taken)]
            folder.mkdir()
            (folder / "coverage.dat").write_text(
                "".join(
                    f"C '\1f\2{file}\1l\0022\1n\0023\1o\2{arm}\1h\2{folder.name}' {count}\n"
                    for file, arm, count in [*points, (sources[1], "if", 0)]
                )
            )
        return line_coverage.report_line_coverage(folders), capsys.readouterr().out

    return judge


def test_runs_add_up_and_simulation_only_files_do_not_count(report):
    complete, text = report((3, 0), (0, 1))
    assert complete
    assert "2 of 2 points reached, 0 waived" in text


def test_a_missed_arm_is_named(report):
    complete, text = report((0, 9))
    assert not complete
    assert "never ran: rtl/chip/chip.v:2: (if) if (stuck) q <= 0;" in text


def test_a_waiver_excuses_its_arm(report):
    complete, text = report((0, 9), waivers=WAIVER)
    assert complete
    assert "1 of 2 points reached, 1 waived" in text


@pytest.mark.parametrize(
    ("run", "waivers"),
    [((0, 0), WAIVER), ((1, 1), WAIVER), ((0, 1), WAIVER.replace("why", ""))],
    ids=["the-other-arm", "no-longer-needed", "no-reason"],
)
def test_a_waiver_excuses_nothing_else(report, run, waivers):
    complete, _ = report(run, waivers=waivers)
    assert not complete


def test_a_module_that_no_test_builds_is_named(report, tmp_path):
    (tmp_path / "rtl/chip/forgotten.v").write_text(SOURCE)
    complete, text = report((1, 1))
    assert not complete
    assert "never built: rtl/chip/forgotten.v" in text
