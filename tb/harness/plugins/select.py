"""The pytest plugin behind TEST= and SHARD=, and the table that ends a run."""

from collections import Counter, defaultdict
from pathlib import PurePosixPath

import pytest

OUTCOMES = ("passed", "failed", "skipped")


def pytest_addoption(parser):
    add = parser.getgroup("simulation").addoption
    add("--select", default="", metavar="TEXT", help="only tests whose id contains this text")
    add("--shard", nargs=2, type=int, metavar=("I", "N"), help="only part I (from 1) of N")
    add("--first-simulation", action="store_true", help="only the first that runs a simulator")
    add("--folder-summary", action="store_true", help="end with the results of each folder")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    chosen = sorted(item.nodeid for item in items if config.option.select in item.nodeid)
    if config.option.shard:
        # Dealt out like cards, so the slow neighbours in one file go to different machines.
        index, count = config.option.shard
        chosen = chosen[index - 1 :: count]
    keep = set(chosen)
    if config.option.first_simulation:
        simulations = [i.nodeid for i in items if i.nodeid in keep and "simulate" in i.fixturenames]
        keep = set(simulations[:1])
        if len(simulations) > 1 and (
            reporter := config.pluginmanager.getplugin("terminalreporter")
        ):
            reporter.write_line(f"{len(simulations)} tests match. The first is {simulations[0]}")
    config.hook.pytest_deselected(items=[item for item in items if item.nodeid not in keep])
    items[:] = [item for item in items if item.nodeid in keep]


def pytest_terminal_summary(terminalreporter, exitstatus, config):
    if not config.option.folder_summary:
        return
    write = terminalreporter.write_line
    if exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
        write("error: no test is selected. TEST is any part of a test's id, such as its", red=True)
        write("name, and a SHARD is empty when there are more shards than tests.", red=True)
        return
    rows = defaultdict(Counter)
    for outcome in (*OUTCOMES, "error"):
        for report in terminalreporter.stats.get(outcome, []):
            folder = PurePosixPath(report.nodeid.partition("::")[0]).parent.name
            rows[folder]["failed" if outcome == "error" else outcome] += 1
            rows[folder]["seconds"] += getattr(report, "duration", 0)
    write(f"\n{'':14}" + "".join(f"{title:>9}" for title in (*OUTCOMES, "seconds")))
    for folder, row in sorted(rows.items()):
        counts = "".join(f"{row[outcome]:9}" for outcome in OUTCOMES)
        write(f"{folder:14}{counts}{row['seconds']:9.1f}", red=bool(row["failed"]))
    write(f"simulator {config.option.sim}, first seed {config.option.seed}")
    if config.option.waves:
        write(f"waves are in {config.option.build_dir}/runs/{config.option.sim}/*/waves.fst")
