"""The scoreboard's comparison of one line, with no simulator."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cocotbext.led.scoreboard.edge_comparer import EdgeComparer
from ledmodels import Trace, X, Z

PULSE = [(0, 0), (100, 1), (200, 0)]


def compare(expected, actual, tolerance=0, ends=(1000,)):
    """The first difference, with both sides handed over as the scoreboard does it."""
    comparer, expected, actual = EdgeComparer(tolerance), Trace.of(expected), Trace.of(actual)
    for start, end in zip((0, *ends), ends, strict=False):
        found = comparer.advance(expected.window(start, end), actual.between(start, end), end)
        if found:
            return found.time, found.expected, found.actual, found.remark.split(";")[0]
    return None


@pytest.mark.parametrize(
    ("actual", "difference"),
    [
        (PULSE, None),
        ([(0, 1), (200, 0)], (0, 0, 1, "wrong level")),
        ([(0, X), (1, 0), (100, 1), (200, 0)], (0, 0, X, "wrong level")),
        ([(0, 0), (100, X), (200, 0)], (100, 1, X, "wrong level")),
        ([(0, 0), (100, Z), (200, 0)], (100, 1, Z, "wrong level")),
        ([(0, 0)], (100, 1, 0, "missing edge")),
        ([(0, 0), (100, 1)], (200, 0, 1, "missing edge")),
        ([(0, 0), (101, 1), (200, 0)], (100, 1, 0, "missing edge")),
        ([(0, 0), (99, 1), (200, 0)], (99, 0, 1, "extra edge")),
        ([(0, 0), (100, 1), (150, 0), (151, 1), (200, 0)], (150, 1, 0, "extra edge")),
        ([*PULSE, (999, 1)], (999, 0, 1, "extra edge")),
    ],
)
def test_exact_comparison(actual, difference):
    assert compare(PULSE, actual) == difference


@pytest.mark.parametrize("ends", [(1000,), (96, 100, 101, 105, 1000)])
@pytest.mark.parametrize(("shift", "agrees"), [(-6, False), (-5, True), (5, True), (6, False)])
def test_tolerance_is_inclusive_across_batches(shift, agrees, ends):
    actual = [(0, 0), (100 + shift, 1), (200, 0)]
    assert (compare(PULSE, actual, 5, ends) is None) == agrees


def test_tolerance_hides_no_glitch():
    assert compare(PULSE, [*PULSE, (500, 1), (501, 0)], 50) == (500, 0, 1, "extra edge")


def test_x_fails_at_the_very_end_and_even_if_expected():
    assert compare(PULSE, [*PULSE, (999, X)], 50) == (999, 0, X, "extra edge")
    assert compare([(0, X)], [(0, X)]) == (0, X, X, "wrong level")


instants = st.sets(st.integers(1, 40), max_size=8).map(sorted)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(instants, instants, instants, st.integers(0, 6))
def test_verdict_is_edge_by_edge_however_it_is_batched(expected, actual, cuts, tolerance):
    def toggles(times):
        return [(time, index % 2) for index, time in enumerate([0, *times])]

    agree = len(expected) == len(actual) and all(
        abs(one - other) <= tolerance for one, other in zip(expected, actual, strict=True)
    )
    whole = compare(toggles(expected), toggles(actual), tolerance)
    assert (whole is None) == agree
    assert compare(toggles(expected), toggles(actual), tolerance, (*cuts, 1000)) == whole
