"""Finds out from a CSV file's header which column holds which value of a picture."""

import re
from collections.abc import Sequence
from typing import Final, NamedTuple, TypeAlias

from ..core.user_table import Row
from .settings import HIGHEST_SETTING
from .size import PictureSize

_Position: TypeAlias = tuple[int, int, int]
"""The row, device and channel that a column's name gives. What it leaves out is 0."""

_NUMBER: Final = r"[_\[(#]*(\d{1,6})"
_CHANNEL = re.compile(
    rf"(?:out(?:put)?|dig(?:it)?|ch(?:an(?:nel)?)?|led|gs|val(?:ue)?|(?<![a-z])v){_NUMBER}"
)
_DEVICE = re.compile(rf"(?<![a-z])(?:dev(?:ice)?|chip|driver|ic|d|u){_NUMBER}")
_ROW = re.compile(rf"(?<![a-z])(?:row|r){_NUMBER}")
_SETTING = re.compile(rf"({'|'.join(HIGHEST_SETTING)})(?![a-z])")
_REMARK = re.compile(
    r"(#|nr|no|id|index|number|step|frame|picture|row|time|timestamp|date|delay|duration"
    r"|comments?|notes?|remarks?|description|name|label|title)([\W_]+\D*)?|unnamed.*|"
)


class Header(NamedTuple):
    """The columns, counted from 0, in the order that a picture or a setting has its values."""

    row: Row
    values: list[int]
    settings: dict[str, list[int]]


def plain_name(cell: str) -> str:
    """Spell a name as the keys of `state()` are spelt: "Scan limit" becomes "scan_limit"."""
    return re.sub(r"[\s-]+", "_", cell.lower())


def read_header(row: Row, size: PictureSize) -> Header | None:
    """Return what a line of names says of the columns, or None if values go by their place.

    That is so for a title, and for a header that has only a picture's values, in their order.
    """
    names = dict(enumerate(map(plain_name, row.cells)))
    settings: dict[str, list[int]] = {}
    for column, name in names.items():
        if found := _SETTING.match(name):
            settings.setdefault(found[1], []).append(column)

    # The narrowest choice that fits wins, so that an extra column may have any name.
    unknown = [n for n, name in names.items() if not (_SETTING.match(name) or _is_remark(name))]
    numbered = [n for n in unknown if re.search(r"\d", names[n])]
    channels = [n for n in numbered if _CHANNEL.search(names[n])]
    values = next((c for c in (channels, numbered, unknown) if len(c) in size.counts), None)
    if values is None:
        _require_natural_order(row, names, channels, size)
        return None
    values = _in_order(row, names, values, size)
    if values == list(names):
        return None
    settings = {name: _in_order(row, names, columns, size) for name, columns in settings.items()}
    return Header(row, values, settings)


def _is_remark(name: str) -> bool:
    return bool(_REMARK.fullmatch(name))


def _position(name: str) -> _Position | None:
    row, device, channel = (pattern.search(name) for pattern in (_ROW, _DEVICE, _CHANNEL))
    if not channel:
        return None
    return int(row[1]) if row else 0, int(device[1]) if device else 0, int(channel[1])


def _in_order(
    header: Row, names: dict[int, str], columns: list[int], size: PictureSize
) -> list[int]:
    """Sort columns by the numbers in their names. Columns with other names keep their order."""
    positions = {n: position for n in columns if (position := _position(names[n]))}
    if len(positions) < len(columns) or _is_sorted(list(positions.values())):
        return columns
    # Names such as OUT0 may start over for each device, and then each run is sorted by itself.
    length = len(set(positions.values()))
    runs = [columns[first : first + length] for first in range(0, len(columns), length)]
    if all(len({positions[n] for n in run}) == length for run in runs):
        return [n for run in runs for n in sorted(run, key=positions.__getitem__)]
    # Three columns for each pixel, such as "red LED0", may start over for each device too.
    if _is_sorted(list(positions.values())[: size.per_device]):
        return columns
    raise ValueError(
        f"line {header.line} names some columns more often than others: "
        "give each its own name, as in dev1_out3"
    )


def _is_sorted(positions: Sequence[_Position]) -> bool:
    return list(positions) == sorted(positions)


def _require_natural_order(
    header: Row, names: dict[int, str], channels: list[int], size: PictureSize
) -> None:
    """Refuse a header that does not fit the chain, if going by place would contradict it."""
    first_device = [p for n in channels[: size.per_device] if (p := _position(names[n]))]
    reordered = len(first_device) == size.per_device and not _is_sorted(first_device)
    # With a remark in place of a missing value, the remark would be read as that value.
    remark_as_value = (
        len(names) in size.counts
        and 2 * len(channels) > len(names)
        and any(name and _is_remark(name) for name in names.values())
    )
    if reordered or remark_as_value:
        raise ValueError(
            f"line {header.line} names {len(channels)} values, and {size}: "
            "correct the header or the chain's length"
        )
