"""Reading a test plan, and holding it against results. flows/test_sign_off.py runs the whole."""

import pytest

from harness.plan import Item, PlanError, Results, read_plan
from harness.plugins.signoff import PLANS
from ledmodels import CHIPS

HEAD = '[latch]\nsection = "8.1"\nbehaviour = "It latches."\n'


@pytest.mark.parametrize("chip", CHIPS)
def test_each_timing_limit_of_the_checker_is_in_the_plan(chip):
    items = {item.name: item for item in read_plan(PLANS / f"{chip}.toml")}
    for margin in CHIPS[chip]().margins():
        assert items[margin.symbol].tests


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("latch = 1", r"\[latch\]: give"),
        (HEAD, "either a list of `tests` or"),
        (HEAD + 'test = ["a.py::test_a"]', "either"),
        (HEAD + 'tests = "a.py::test_a"', "either"),
        (HEAD + 'tests = []\nnot_modelled = "Analog."', "either"),
        (HEAD + 'not_modelled = ""', "either"),
        ('[latch]\nbehaviour = "It latches."\ntests = []', "`section`"),
        ('[same-as]\nchip = "other"', r"\[same-as\]: give"),
        ('[same-as]\nchip = "other"\nwithout = ["lath"]', "other has no item lath"),
        (2 * (HEAD + "tests = []\n"), "not valid TOML.*latch"),
    ],
)
def test_a_malformed_plan_is_refused(tmp_path, text, message):
    (tmp_path / "chip.toml").write_text(text)
    (tmp_path / "other.toml").write_text(HEAD + "tests = []")
    with pytest.raises(PlanError, match=f"^chip.toml.*{message}"):
        read_plan(tmp_path / "chip.toml")


def test_a_sibling_gives_only_the_items_and_fields_that_differ(tmp_path):
    def item(name, test):
        return HEAD.replace("[latch]", f"[{name}]") + f'tests = ["{test}"]\n'

    (tmp_path / "one.toml").write_text(item("a", "{chip}/a") + item("b", "b") + item("c", "c"))
    (tmp_path / "two.toml").write_text(
        '[same-as]\nchip = "one"\nwithout = ["b"]\n[c]\ntests = ["d"]'
    )
    items = read_plan(tmp_path / "two.toml")
    assert {item.name: item.tests for item in items} == {"a": ("two/a",), "c": ("d",)}


UNKNOWN, UNCHECKED = "does not exist", "has no passing test"


@pytest.mark.parametrize(
    ("tests", "expected"),
    [
        (["good"], []),
        (["good[a]"], []),
        (["skipped", "good"], []),
        (["mixed[a]"], []),
        (["mixed"], [UNCHECKED]),
        (["skipped"], [UNCHECKED]),
        ([], [UNCHECKED]),
        (["good", "goo"], [UNKNOWN]),
        (["good[c]"], [UNKNOWN, UNCHECKED]),
    ],
)
def test_an_item_needs_a_test_that_passed_and_never_failed(tests, expected):
    results = Results()
    for test, outcome in {
        "good[a]": "passed",
        "good[b]": "skipped",
        "mixed[a]": "passed",
        "mixed[b]": "failed",
        "skipped": "skipped",
    }.items():
        results.add(test, outcome)
    problems = results.problems(Item("latch", "8.1", "It latches.", tuple(tests)))
    assert len(problems) == len(expected)
    assert all(map(str.endswith, problems, expected))
