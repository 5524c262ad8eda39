"""Refuses options that cannot be meant, before the recording is read."""

import re
from difflib import SequenceMatcher
from numbers import Integral, Rational

import numpy as np
from numpy.typing import ArrayLike

from ledmodels import CHIPS, NS, SECOND, TLC5940, Chain, Layout
from ledmodels.core.light import FULL_CYCLE
from ledmodels.display.rows import MOST_ROWS
from ledmodels.expected.gamma import check_gamma
from ledmodels.layout.layout import LayoutLike, layout_of
from ledmodels.rules.table import check_rule_names

from .errors import CannotCheck
from .guess.sense import MAX_CHAIN
from .readers.timebase import duration_of
from .wording import counted, printable

# The one rule that is about the file, and so is not among the models' rules.
INCOMPLETE = "incomplete-recording"


def part_named(chip: str, variant: str) -> type[Chain]:
    if chip not in CHIPS:
        raise CannotCheck(
            f"There is no chip {chip!r}.{_nearest_part(chip)} Give --chip one of "
            f"{', '.join(CHIPS)}, and a suffix such as B to --variant."
        )
    if variant and variant not in CHIPS[chip].variants:
        known = " or ".join(filter(None, CHIPS[chip].variants))
        fix = f"Give {known}, or leave" if known else "Leave"
        raise CannotCheck(f"The {chip.upper()} has no variant {variant!r}. {fix} --variant out.")
    return CHIPS[chip]


def _nearest_part(chip: str) -> str:
    """A hint for a slip or an order code. A like number does not make a like protocol."""

    def likeness(name: str) -> tuple[int, float]:
        match = SequenceMatcher(None, "".join(filter(str.isalnum, chip)), name)
        return match.find_longest_match().size, match.ratio()

    nearest = max(CHIPS, key=likeness)
    return f" The nearest name is {nearest}." if likeness(nearest)[0] >= 3 else ""


def check_options(chain: int | None, waive: list[str]) -> None:
    if chain is not None and not (isinstance(chain, Integral) and 1 <= chain <= MAX_CHAIN):
        raise CannotCheck(f"--chain takes a number of devices from 1 to {MAX_CHAIN}, not {chain}.")
    try:
        check_rule_names(set(waive) - {INCOMPLETE})
    except ValueError as error:
        raise CannotCheck(str(error)) from None


def display_options(
    part: type[Chain], rows: int | None, row_off_time: int | str, cycle_clocks: int | None
) -> dict[str, int]:
    """The model's keywords for those of these options that were given."""
    options = {}
    for name, count, least, most in (
        ("rows", rows, 1, MOST_ROWS),
        ("cycle_clocks", cycle_clocks, 2, FULL_CYCLE),
    ):
        if count is not None:
            if not (isinstance(count, Integral) and least <= count <= most):
                flag = name.replace("_", "-")
                raise CannotCheck(f"--{flag} takes a number from {least} to {most}, not {count}.")
            options[name] = int(count)
    if not re.fullmatch(r"0+ ?([a-z]?s)?", str(row_off_time)):
        time = duration_of(row_off_time) if isinstance(row_off_time, str) else row_off_time
        if not (isinstance(time, Rational) and NS <= int(time) <= SECOND):
            raise CannotCheck(
                f"--row-off-time takes a time from 1 ns to 1 s, such as 2us, not {row_off_time!r}."
            )
        options["row_off_time"] = int(time)
    if options and "greyscale" not in part.traits:
        flag = next(iter(options)).replace("_", "-")
        raise CannotCheck(f"The {part.name.upper()} scans its own digits. Leave --{flag} out.")
    return options


def devices_in_eeprom(part: type[Chain], eeprom: ArrayLike) -> int:
    """Check the values, and return the number of devices if they have a row each, or else 0."""
    if not issubclass(part, TLC5940):
        raise CannotCheck(f"The {part.name.upper()} has no EEPROM. Leave --eeprom out.")
    try:
        rows = len(np.atleast_2d(np.asarray(eeprom, dtype=object)))
        part(rows, eeprom=eeprom)
    except ValueError as error:
        raise CannotCheck(f"--{error}.") from None
    return rows if rows > 1 else 0


def chain_for_eeprom(devices: int, lanes: int, chain: int | None) -> int:
    """The length of each lane, where the EEPROM has a row for each of the `devices`."""
    if devices != (length := chain or devices // lanes) * lanes:
        raise CannotCheck(
            f"--eeprom has {devices} rows, which does not fit {counted(lanes, 'lane')}"
            f"{f' of {chain}' if chain else ''}. Give one for each device, or one for all."
        )
    return length


def check_gamma_option(gamma: float | None, expects_pictures: bool) -> None:
    if gamma is None:
        return
    if not expects_pictures:
        raise CannotCheck(
            "--gamma is for an expected image. Give one to --expect, or leave it out."
        )
    try:
        check_gamma(gamma)
    except ValueError as error:
        raise CannotCheck(f"Cannot use {error}.") from None


def panel_layout(layout: LayoutLike) -> Layout | None:
    try:
        return layout_of(layout)
    except ValueError as error:
        raise CannotCheck(f"Cannot use {printable(str(error))}.") from None
