"""Lets the two designs of a miter share their registers, which makes a proof far easier.

A prover spends most of its time on learning that each register of the mutant equals the original's.
Here the mutant reads the original's register instead, and the miter asserts that it would have
stored the same value. If those assertions hold for ever, the sharing has changed nothing.
"""

import functools
import itertools
from collections.abc import Collection
from typing import Any

Module = dict[str, Any]
"""A flat module of Yosys's JSON, with the instances gold_design and gate_design."""


def share_registers(miter: Module, *, but_nearest: int) -> None:
    """Share all registers but those that the mutation can reach within `but_nearest` clocks."""
    cells = miter["cells"]
    pairs = {
        name: cells[name.replace("gate_design", "gold_design")]
        for name, cell in cells.items()
        if cell["type"] == "$dff" and "gate_design" in name
    }
    for _ in range(but_nearest):
        for name in _fed_differently(miter, pairs):
            del pairs[name]

    used = (bit for net in miter["netnames"].values() for bit in net["bits"])
    fresh = itertools.count(1 + max(bit for bit in used if isinstance(bit, int)))
    for name, gold in pairs.items():
        ours, theirs, equal = cells[name]["connections"], gold["connections"], [next(fresh)]
        width = len(ours["D"])
        sizes = {"A_SIGNED": 0, "A_WIDTH": width}
        cells[name] = _cell("$pos", sizes | {"Y_WIDTH": width}, A=theirs["Q"], Y=ours["Q"])
        sizes |= {"B_SIGNED": 0, "B_WIDTH": width, "Y_WIDTH": 1}
        cells[f"{name}.equal"] = _cell("$eq", sizes, A=theirs["D"], B=ours["D"], Y=equal)
        cells[f"{name}.assert"] = _cell("$assert", {}, A=equal, EN=["1"])


def _cell(kind: str, parameters: dict[str, int], **connections: Collection[object]) -> Module:
    return {"type": kind, "parameters": parameters, "connections": connections}


def _fed_differently(miter: Module, pairs: dict[str, Module]) -> list[str]:
    """Return those of the shared registers whose two inputs do not come from the same logic."""
    cells = miter["cells"]
    shared = {
        ours: theirs
        for name, gold in pairs.items()
        for ours, theirs in zip(
            cells[name]["connections"]["Q"], gold["connections"]["Q"], strict=True
        )
    }
    drivers = {
        bit: (cell, place)
        for cell in cells.values()
        if cell["type"] != "$anyseq"
        for place, bit in enumerate(cell["connections"].get("Y", ()))
    }

    @functools.cache
    def shape(bit: int | str) -> int:
        if bit not in drivers:
            return hash(shared.get(bit, bit))
        cell, place = drivers[bit]
        inputs = (bits for port, bits in sorted(cell["connections"].items()) if port != "Y")
        return hash((cell["type"], place, *(tuple(map(shape, bits)) for bits in inputs)))

    def input_shape(register: Module) -> list[int]:
        return [shape(bit) for bit in register["connections"]["D"]]

    return [name for name, gold in pairs.items() if input_shape(cells[name]) != input_shape(gold)]
