"""The pytest plugin that ends a run with the functional coverage and the test plans' state."""

import pytest

from harness.coverage.merge import RECORD, MergedCoverage
from harness.paths import HARNESS, REGRESSION
from harness.plan import PlanError, Results, read_plan

PLANS = HARNESS / "plans"
PARTIAL_RUN_LINES = 12
"""A part of the regression misses many bins. The summary names this many for each chip."""


def pytest_addoption(parser):
    add = parser.getgroup("simulation").addoption
    add("--coverage-summary", action="store_true", help="end with the functional coverage")
    add(
        "--sign-off",
        action="store_true",
        help="this is the whole regression: fail on a missed bin or an unchecked plan item",
    )


def pytest_configure(config):
    wanted = config.option.sign_off or config.option.coverage_summary
    if wanted and not hasattr(config, "workerinput"):  # each worker reports to the main process
        config.pluginmanager.register(SignOff(config.option))


class SignOff:
    """Gathers the reports of all workers."""

    def __init__(self, option):
        self._option = option
        self._coverage = MergedCoverage()
        self._results = Results()
        self._rows, self._problems = [], {}
        self._file = option.build_dir / "functional-coverage.txt"

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_logreport(self, report):
        test = report.nodeid.removeprefix("tb/tests/")
        if report.when == "call" or not report.passed:
            self._results.add(test, report.outcome)
        if report.when == "call" and report.passed and test.startswith("regression/"):
            for name, value in report.user_properties:
                if name == RECORD:
                    self._coverage.add(*value)
        # They would make up most of the JUnit report.
        report.user_properties = [pair for pair in report.user_properties if pair[0] != RECORD]

    def pytest_sessionfinish(self, session, exitstatus):
        if exitstatus not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
            return  # it did not run to its end
        listing = []
        for chip in self._chips():
            counts = self._coverage.counts(chip)
            listing += [f"{count:5} {chip} {name}\n" for name, count in counts.items()]
            hit = sum(map(bool, counts.values()))
            # Rounded down, so that only a full score reads 100%.
            row = f"{chip:18}{f'{hit}/{len(counts)}':>9}{100 * hit // len(counts):8}%"
            self._problems[chip] = self._coverage.problems(chip)
            self._rows.append(row + (self._check_plan(chip) if self._option.sign_off else ""))
        if listing:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            self._file.write_text("".join(listing))
        if self._option.sign_off and any(self._problems.values()):
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _chips(self):
        if not self._option.sign_off:
            return self._coverage.chips
        from ledmodels import CHIPS  # slow to import

        tests = {chip: REGRESSION / chip for chip in CHIPS}
        for name in ("led_display", *(f"{chip.family}_controller" for chip in CHIPS.values())):
            tests[name] = REGRESSION / "controllers" / f"test_{name}.py"
        # One whose tests all went missing still has its plan.
        return sorted(n for n in tests if tests[n].exists() or (PLANS / f"{n}.toml").exists())

    def _check_plan(self, chip):
        """Note the plan's problems, and return its columns of the table."""
        try:
            items = read_plan(PLANS / f"{chip}.toml")
        except PlanError as error:
            self._problems[chip].insert(0, str(error))
            return ""
        problems = [self._results.problems(item) for item in items if not item.not_modelled]
        self._problems[chip][:0] = [f"plan item {line}" for lines in problems for line in lines]
        checked = f"{problems.count([])}/{len(problems)}"
        return f"{checked:>13}{len(items) - len(problems):14}"

    @pytest.hookimpl(trylast=True)
    def pytest_terminal_summary(self, terminalreporter):
        if not self._rows:
            return
        write, whole = terminalreporter.write_line, self._option.sign_off
        plan = f"{'plan items':>13}{'not modelled':>14}" if whole else ""
        write(f"\n{'':18}{'bins hit':>9}{'':9}{plan}")
        for row in self._rows:
            write(row)
        # The few tests that TEST picks miss most bins, and a list of those would read as a failure.
        for chip, problems in ({} if self._option.select else self._problems).items():
            shown = problems if whole else problems[:PARTIAL_RUN_LINES]
            for problem in shown:
                write(f"{chip}: {problem}", red=whole)
            if len(shown) < len(problems):
                write(f"{chip}: and {len(problems) - len(shown)} more")
        write(f"each bin's number of tests is in {self._file}")
        if not any(self._problems.values()):
            return
        if whole:
            write("FAILED sign-off: every bin and every plan item needs a passing test", red=True)
        else:
            write("only a run of the whole regression fails on a missed bin")
