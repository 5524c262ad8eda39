"""Every public name is in the docs, and every member beside the name of its class."""

import importlib
import inspect
import re

import pytest

from tests.project.pages import PAGES, prose
from tests.released.surface import PACKAGES, public_members

# The docs describe the members of a whole family of classes once, on a variable: `leds.gs`.
VARIABLES = {
    "Chain": "model",
    "Device": "leds",
    "Host": "host",
    "LedBus": "bus",
    "Scoreboard": "scoreboard",
}
# A class's own arguments are kept, since `Line(pin, device, channel)` does name its fields.
ARGUMENTS_AND_INDICES = re.compile(r"\b([a-z]\w*)\([^)]*\)|\[[^]]*\]")


def passages(text):
    """For each paragraph or table, the names in its backticks."""
    for passage in text.split("\n\n"):
        code = " ".join(re.findall(r"`([^`]*)`", passage))
        yield set(re.findall(r"\w+", ARGUMENTS_AND_INDICES.sub(r"\1 ", code)))


def undocumented(name, thing, documented):
    """A member counts only in a passage that also names its class, or a base of it."""
    if not any(name in passage for passage in documented):
        return [name]
    if not inspect.isclass(thing):
        return []
    classes = {base.__name__ for base in thing.__mro__}
    owners = classes | {VARIABLES[kind] for kind in classes & VARIABLES.keys()}
    found = set().union(*(passage for passage in documented if passage & owners))
    return [f"{name}.{member}" for member in public_members(thing) if member not in found]


@pytest.mark.parametrize("package", PACKAGES)
def test_every_public_name_is_documented(package):
    module = importlib.import_module(package)
    documented = [passage for page in PAGES for passage in passages(prose(page))]
    missing = [
        gap
        for name in module.__all__
        for gap in undocumented(name, getattr(module, name), documented)
    ]
    assert not missing, f"document each where its class is named, or hide it: {missing}"


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        ("A `Frame` has `start`, `time`, `bits`, `data` and `kind`.", []),
        (
            "A `Frame` has `start`, `bits`, `data` and `kind`.\n\nA `Finding` has a `time`.",
            ["time"],
        ),
        ("A `Frame` has `start`, `bits`, `data` and `kind`, unlike `wait(time)`.", ["time"]),
    ],
)
def test_a_common_word_elsewhere_documents_nothing(text, missing):
    frame = importlib.import_module("ledmodels").Frame
    assert undocumented("Frame", frame, [*passages(text)]) == [f"Frame.{m}" for m in missing]
