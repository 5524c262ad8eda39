"""Every public function and class has a docstring that names its arguments, and examples run."""

import dataclasses
import doctest
import importlib
import inspect
import re

import pytest

from tests.released.surface import PACKAGES, describe, public_members

OURS = ("ledmodels", "cocotbext.led", "ledcheck")


def public_callables(package):
    module = importlib.import_module(package)
    for name in module.__all__:
        thing = getattr(module, name)
        members = public_members(thing) if inspect.isclass(thing) else ()
        for found in (thing, *(getattr(thing, member, None) for member in members)):
            if inspect.isroutine(found) or inspect.isclass(found):
                yield found


def documentation(thing):
    """A class may leave an argument to the docstring of one of our base classes."""
    if not inspect.isclass(thing):
        return inspect.getdoc(thing) or ""
    return "\n".join(b.__doc__ or "" for b in thing.__mro__ if b.__module__.startswith(OURS))


def unexplained(thing):
    """The arguments that are neither in backticks nor at the head of an entry such as `a, b:`."""
    text = documentation(thing)
    if not text.strip():
        return ["(no docstring)"]
    marked = re.findall(r"`[^`]*`|^ +[\w, ]+:", text, re.M)
    if dataclasses.is_dataclass(thing):  # A field may have a docstring of its own.
        marked += re.findall(r'^    (\w+): .*\n    """', inspect.getsource(thing), re.M)
    named = {"*", "**", *re.findall(r"\w+", " ".join(marked))}
    return [name for name in describe(thing).get("defaults", ()) if name not in named]


@pytest.mark.parametrize("package", PACKAGES)
def test_every_argument_is_explained(package):
    gaps = {thing.__qualname__: unexplained(thing) for thing in public_callables(package)}
    assert {name: arguments for name, arguments in gaps.items() if arguments} == {}


def test_a_word_in_passing_explains_nothing():
    def window(start, end, before):
        """From `start` to the end.

        Args:
            before: The earlier level.
        """

    assert unexplained(window) == ["end"]


def test_the_examples_give_what_they_show():
    modules = {inspect.getmodule(thing) for name in PACKAGES for thing in public_callables(name)}
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results)
    assert not any(result.failed for result in results)
