"""Reads a chip's test plan, tb/harness/plans/<chip>.toml, and holds it against a run's results.

A sibling's plan may start from another, with `[same-as]`: `chip`, and the items that it is
`without`. An item of the same name then gives only the fields that differ. In a test's name,
`{chip}` is the chip being planned for. Another chip's test stands for both only where they share
the logic.
"""

import tomllib
from collections import Counter
from dataclasses import dataclass


class PlanError(Exception):
    """A plan that cannot be read. The message names the file and the fix."""


@dataclass(frozen=True)
class Item:
    """One thing that a datasheet says.

    Attributes:
        name: Unique in its plan.
        section: Where the datasheet says it.
        behaviour: What it says.
        tests: The tests that check it, as `file::function` from tb/tests. Without a `[case]`, a
            name stands for every board, seed and parameter of that function.
        not_modelled: In place of tests, for an analog item: why it has none.
    """

    name: str
    section: str
    behaviour: str
    tests: tuple[str, ...] = ()
    not_modelled: str = ""


def read_plan(path):
    """Return the items of a plan, which has a table for each."""
    return [_item(path, name, table) for name, table in _tables(path).items()]


def _tables(path):
    try:
        tables = tomllib.loads(path.read_text())
    except FileNotFoundError:
        raise PlanError(
            f"{path.name} is missing: each chip needs a plan in {path.parent}"
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise PlanError(f"{path.name} is not valid TOML: {error}") from None
    if not tables:
        raise PlanError(f"{path.name} is empty: add a table for each behaviour")
    if (same_as := tables.pop("same-as", None)) is None:
        return tables
    if not isinstance(same_as, dict) or same_as.keys() != {"chip", "without"}:
        raise PlanError(f"{path.name}, [same-as]: give `chip`, and the items that it is `without`")
    shared = _tables(path.with_stem(same_as["chip"]))
    for name in same_as["without"]:
        if shared.pop(name, None) is None:
            raise PlanError(f"{path.name}, [same-as]: {same_as['chip']} has no item {name}")
    for name, table in tables.items():
        shared[name] = shared.get(name, {}) | table if isinstance(table, dict) else table
    return shared


def _item(path, name, table):
    kinds = {key: type(value) for key, value in table.items()} if isinstance(table, dict) else {}
    common = {"section": str, "behaviour": str}
    shapes = (common | {"tests": list}, common | {"not_modelled": str})
    if kinds not in shapes or "" in table.values():
        raise PlanError(
            f"{path.name}, [{name}]: give `section`, `behaviour`, and either a list of `tests` or "
            "the reason why it is `not_modelled`"
        )
    tests = tuple(str(test).replace("{chip}", path.stem) for test in table.get("tests", ()))
    return Item(name, **table | {"tests": tests})


class Results:
    """How each test fared, and each test function over all its cases."""

    def __init__(self):
        self._outcomes = {}

    def add(self, test_id, outcome):
        """Note one outcome, "passed", "failed" or "skipped", of `file::function[case]`."""
        for name in {test_id, test_id.partition("[")[0]}:
            self._outcomes.setdefault(name, Counter())[outcome] += 1

    def passed(self, test):
        """Whether it passed at least once, and never failed."""
        outcomes = self._outcomes.get(test, Counter())
        return bool(outcomes["passed"] and not outcomes["failed"])

    def problems(self, item):
        """A line for each reason why a full run cannot sign off an item."""
        unknown = [test for test in item.tests if test not in self._outcomes]
        problems = [f"[{item.name}] names {test}, which does not exist" for test in unknown]
        if not item.not_modelled and not any(map(self.passed, item.tests)):
            problems.append(f"[{item.name}] has no passing test")
        return problems
