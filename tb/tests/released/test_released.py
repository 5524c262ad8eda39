"""A program that was written against any release keeps working.

Each folder here has what surface.py found at the commit of that name, and never changes.
"""

import json

import pytest

from harness.paths import ROOT
from tests.released import surface
from tests.released.surface import OPTIONAL, REQUIRED


def records(name):
    """That record of each release that has one."""
    files = sorted(surface.RECORDS.glob(f"*/{name}.json"))
    return {file.parent.name: json.loads(file.read_text()) for file in files}


def for_each_release(name):
    return pytest.mark.parametrize("released", records(name).values(), ids=records(name))


def breaks(old, new):
    """How a use of one released Python name would now fail."""
    if new is None:
        return ["it is gone"]
    changed = [key for key in ("value", "fields") if key in old and old[key] != new.get(key)]
    if "defaults" in old:
        before, after = old["defaults"], new.get("defaults", {})
        changed += [name for name in before if not takes(before[name], after.get(name))]
        changed += [name for name in after if after[name] == REQUIRED != before.get(name)]
        if new.get("positional", [])[: len(old["positional"])] != old["positional"]:
            changed.append("the order of its arguments")
        if "defaults" not in new or old.get("awaited") != new.get("awaited"):
            changed.append("how it is called")
    return changed


def takes(old_default, new_default):
    """OPTIONAL stands for a default that cannot be read from the signature."""
    unknown = old_default in (REQUIRED, OPTIONAL) or new_default == OPTIONAL
    return new_default is not None and (unknown or old_default == new_default)


@for_each_release("python")
def test_python_names_and_arguments(released):
    present = surface.python_names(surface.members)
    found = {name: breaks(old, present.get(name)) for name, old in released.items()}
    assert {name: changes for name, changes in found.items() if changes} == {}


@pytest.mark.parametrize(
    ("function", "changes"),
    [
        (lambda bus, chain=1, more=0, *, waive=(), other=0: 0, []),
        (lambda bus, more=0, chain=1, *, waive=(): 0, ["the order of its arguments"]),
        (lambda bus, chain=2, *, waive=(): 0, ["chain"]),
        (lambda bus, chain=1: 0, ["waive"]),
        (lambda bus, chain=1, *, waive=(), more: 0, ["more"]),
    ],
)
def test_what_counts_as_a_break(function, changes):
    old = surface.describe(lambda bus, chain=1, *, waive=(): 0)
    assert breaks(old, surface.describe(function)) == changes


@for_each_release("words")
def test_rules_flags_and_make(released):
    present = surface.words(ROOT)
    for kind, words in released.items():
        assert [word for word in words if word not in present[kind]] == [], kind


@for_each_release("verilog")
def test_verilog_ports_and_parameters(released):
    for name, old in released.items():
        new = surface.verilog_module(ROOT, name)
        assert new["ports"] == old["ports"], f"{name}: a connection by position allows no new port"
        assert new["parameters"][: len(old["parameters"])] == old["parameters"], name


@for_each_release("files")
def test_stored_pictures_and_layouts_keep_their_meaning(released):
    assert {text: surface.meaning(text) for text in released} == released


def types(value, path=""):
    """Each key of a report as a path, with the type of each value there."""
    yield path, type(value).__name__
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from types(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from types(inner, f"{path}[]")


def without_new_keys(new, old):
    """Descriptions are prose, and may be reworded."""
    if isinstance(old, dict):
        return {k: old[k] if k == "description" else without_new_keys(new[k], old[k]) for k in old}
    if isinstance(old, list):
        return [without_new_keys(*pair) for pair in zip(new, old, strict=True)]
    return new


@for_each_release("reports")
def test_the_json_report_only_gains_keys(released):
    new = {chip: surface.report(chip) for chip in released}
    before, after = set(types([*released.values()])), set(types([*new.values()]))
    keys = {path for path, _ in before}
    assert keys - {path for path, _ in after} == set()
    changed = {(path, kind) for path, kind in before ^ after if path in keys}
    # Any detail of a finding is null where it does not apply.
    assert {(p, kind) for p, kind in changed if kind != "NoneType" or "findings" not in p} == set()
    for chip, report in released.items():
        for key in ("schema", "passed", "chip", "chain", "frames", "devices", "status"):
            assert without_new_keys(new[chip][key], report[key]) == report[key], f"{chip}: {key}"
