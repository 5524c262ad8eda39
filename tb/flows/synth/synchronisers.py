"""Checks in a mapped netlist that each synchroniser is still two flip-flops in a row."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

_Cell = Mapping[str, Any]
_SHIFT_LUT = "SRL"


class _Wiring:
    def __init__(self, module: Mapping[str, Any]) -> None:
        self.driver: dict[int, _Cell] = {}
        self.readers: defaultdict[int, list[_Cell]] = defaultdict(list)
        for cell in module["cells"].values():
            self.driver |= dict.fromkeys(_bits(cell, "output"), cell)
            for bit in _bits(cell, "input"):
                self.readers[bit].append(cell)

    def clocks_behind(self, bit: int | str) -> set[int | None]:
        """The clocks of the registers that a net depends on. None stands for a pin."""
        if isinstance(bit, str):
            return set()
        if (cell := self.driver.get(bit)) is None:
            return {None}
        if clock := _clock(cell):
            return {clock}
        return {clock for bit in _bits(cell, "input") for clock in self.clocks_behind(bit)}


def _bits(cell: _Cell, direction: str) -> list[int]:
    ports = (port for port, way in cell.get("port_directions", {}).items() if way == direction)
    return [bit for port in ports for bit in cell["connections"].get(port, ())]


def _clock(cell: _Cell) -> int | None:
    pins = cell["connections"]
    clock: list[int] | None = pins.get("C") or pins.get("CLK")
    return clock[0] if clock else None


def synchroniser_faults(
    module: Mapping[str, Any], first_stages: Iterable[str], flip_flop: str
) -> Iterator[str]:
    """Yield what is wrong with the synchronisers whose first stages the RTL gave those names."""
    wiring = _Wiring(module)

    def is_flip_flop(cell: _Cell | None) -> bool:
        return cell is not None and bool(re.match(flip_flop, cell["type"]))

    def is_sound(bit: int | str) -> bool:
        if isinstance(bit, str):
            return bit in "01"  # its input is tied
        first, readers = wiring.driver.get(bit), wiring.readers[bit]
        if first is not None and first["type"] in ("GND", "VCC"):
            return True  # likewise, in a family whose constants are cells
        return is_flip_flop(first) and len(readers) == 1 and is_flip_flop(readers[0])

    for name in first_stages:
        if not all(map(is_sound, module["netnames"].get(name, {"bits": "x"})["bits"])):
            yield f"the synchroniser {name} is not two flip-flops with nothing between them"

    # A crossing that was never given a synchroniser has no name to look for.
    for cell in module["cells"].values():
        if cell["type"].startswith(_SHIFT_LUT):
            (data,) = cell["connections"]["D"]
            if wiring.clocks_behind(data) - {_clock(cell)}:
                yield "a shift-register LUT samples a pin or another clock: put led_sync before it"
                return
