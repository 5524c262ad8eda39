"""The pins that take several signals: the data and SDO of each lane, and the row lines."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias, cast

from cocotb.handle import HierarchyObject

from ..simulator.wire import Connection, Inverted, Wire, connect

Connections: TypeAlias = Connection | Sequence[Connection]
"""One connection, or a list of them. A name may also be a list, with commas."""


def connect_bits(pin: str, connections: Connections, entity: HierarchyObject | None) -> list[Wire]:
    """A wire for each bit, the first signal's lowest bit first."""
    if isinstance(connections, str) and "," in connections:
        connections = [name.strip() for name in connections.split(",")]
    if isinstance(connections, list | tuple):
        if not connections:
            raise ValueError(f"Pin {pin} is given an empty list. Name at least one signal.")
        return [wire for each in connections for wire in connect_bits(pin, each, entity)]
    if isinstance(connections, Inverted):
        wires = connect_bits(pin, connections.signal, entity)
        return [replace(wire, inverted=not wire.inverted) for wire in wires]
    return bits_of(connect(pin, cast(Connection, connections), entity))


def bits_of(wire: Wire) -> list[Wire]:
    """A wire for each bit of a vector, the lowest index first."""
    if wire.width == 1:
        return [wire]
    indices = getattr(wire.signal, "range", ())
    if len(indices) != wire.width:
        raise ValueError(f"{wire} has several dimensions. Give a list of its one-bit signals.")
    return [replace(wire, bit=index) for index in sorted(indices)]


def count_rows(bits: Mapping[str, Sequence[Wire]]) -> int:
    """The number of rows that the row pins can select, or 0 if they do not tell."""
    is_shifted = bool(bits.keys() & {"row_data", "row_clock", "row_latch"})
    if ("row" in bits) + ("row_address" in bits) + is_shifted > 1:
        raise ValueError(
            "The rows are named in more than one way. Give either row, or row_address, or row_data "
            "with row_clock."
        )
    if is_shifted and not {"row_data", "row_clock"} <= bits.keys():
        raise ValueError("Rows behind a shift register need both row_data and row_clock.")
    return 1 << len(bits["row_address"]) if "row_address" in bits else len(bits.get("row", ()))
