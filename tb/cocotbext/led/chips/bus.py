"""The pins of a chain of chips, as a design names them, and the frames that they carry."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import ClassVar, Self, cast

from cocotb.handle import HierarchyObject
from cocotb_bus.bus import Bus  # type: ignore[import-untyped, unused-ignore]
from numpy.typing import ArrayLike

from ledmodels import Chain
from ledmodels.core.names import ROW_PINS, ROW_VECTORS
from ledmodels.core.words import as_bits

from ..simulator.private import path_of
from ..simulator.wire import Connection, Wire, connect, find_signal, list_signals, may_be_hidden
from .aliases import Aliases
from .vectors import Connections, bits_of, connect_bits, count_rows


@dataclass(init=False, repr=False)
class BusFrame:
    """A frame without its times, so that two can be compared.

    Args:
        kind: As in `Frame`, such as "greyscale".
        data: The bits in wire order. They are kept one to a byte.
    """

    kind: str
    data: bytes

    def __init__(self, kind: str, data: ArrayLike) -> None:
        self.kind, self.data = kind, as_bits(data).tobytes()

    def __repr__(self) -> str:
        return f"<{self.kind} frame of {len(self.data)} bits: {''.join(map(str, self.data))}>"


class BusInternals:
    """What hosts, monitors and stand-ins need of a bus. None of it is public."""

    chip: ClassVar[type[Chain]]
    wires: dict[str, Wire]
    """The pins that are connected, to a signal or a constant. A lane or a row line has its number,
    as in "sdi[1]" and "row[0]"."""
    lanes: int
    rows: int
    """As many as the row pins can select, or 0 if they do not tell."""
    _bits: dict[str, list[Wire]]

    def describe_wiring(self) -> str:
        """Which signal is on each serial, control, error and row pin."""
        chip, bits = self.chip, self._bits
        pins = [pin.name for pin in (*chip.inputs, *chip.outputs) if pin.width == 1]
        found = [f"{pin.upper()} = {_text(bits[pin])}" for pin in (*pins, *ROW_PINS) if pin in bits]
        absent = [pin.upper() for pin in pins if pin not in bits]
        return ", ".join(found) + (f"; absent: {', '.join(absent)}" if absent else "")

    def require_one_lane(self, user: str) -> None:
        """Refuse lanes, for a `user` such as "A host" that works on a single chain."""
        if self.lanes > 1:
            data = self.chip.data_pin
            raise ValueError(
                f"{user} takes one lane, and this bus has {self.lanes}. Make a bus for each, "
                f'as in {data}="{str(self._bits[data][0]).partition(".")[2]}".'
            )


class LedBus(BusInternals, Bus):  # type: ignore[misc]  # cocotb-bus has no type annotations
    """The pins of one chip or chain. Each is an attribute: its handle, or None.

    Args:
        entity: The scope in which names are looked up.
        prefix: With a prefix, or with no keyword for a chip's pin, the other pins are looked up in
            `entity`, in any letter case, by name and then by alias. Otherwise they are absent: a
            controller's own `rst` or `irq` must not be taken for the chip's.
        pins: Each is a handle, a name ("spi.sck", "gpio[3]", "~enable"), `Inverted(handle)`, the
            constant 0 or 1, or None for an optional pin that is not connected. A greyscale chip's
            data and SDO also take a vector or a list, with a bit for each lane, and so do `row`
            and `row_address`. The attribute of a list is a tuple of handles. The other row pins are
            `row_data`, `row_clock`, `row_latch` and `row_enable`. None of them is looked up.
    """

    def __init__(
        self, entity: HierarchyObject | None = None, prefix: str | None = None, **pins: Connections
    ) -> None:
        # The base class would let a missing pin through, so it is given none to look up.
        super().__init__(entity, prefix or None, [])
        chip = self.chip
        own = [pin.name for pin in (*chip.inputs, *chip.outputs)] + list(chip.fault_inputs)
        is_greyscale = "greyscale" in chip.traits
        names = own + list(ROW_PINS) * is_greyscale
        if unknown := [name for name in pins if name not in names]:
            raise ValueError(
                f"The {chip.name.upper()} has no pin {unknown[0]!r}. "
                f"Its pins are: {', '.join(names)}."
            )
        serial_out = chip.pin_names.get("sdo", "sdo")
        vectors = (chip.data_pin, serial_out, *ROW_VECTORS) if is_greyscale else ()

        self._bits = {
            name: connect_bits(name, connection, entity)
            if name in vectors
            else [connect(name, cast(Connection, connection), entity)]
            for name, connection in pins.items()
            if connection is not None
        }
        stem = f"{prefix.removesuffix('_')}_" if prefix else ""
        is_searched = prefix is not None or pins.keys() <= set(ROW_PINS)
        found = self._look_up(own, set(pins), entity if is_searched else None, stem)
        self._bits |= {n: bits_of(wire) if n in vectors else [wire] for n, wire in found.items()}
        self._check_widths(vectors)
        self.lanes, self.rows = len(self._bits[chip.data_pin]), count_rows(self._bits)
        self._check_lanes(serial_out)

        self.wires = {}
        for name in names:
            bits = self._bits.get(name, [])
            is_numbered = len(bits) > 1 or name in ROW_VECTORS
            self.wires |= {f"{name}[{n}]" if is_numbered else name: w for n, w in enumerate(bits)}
            setattr(self, name, handle := _handle(bits))
            if handle is not None and not isinstance(handle, tuple):
                self._signals[name] = handle

    @classmethod
    def from_entity(cls, entity: HierarchyObject, **pins: Connections) -> Self:
        """The bus whose signals in `entity` are named like the pins, but for those in `pins`."""
        return cls(entity, "", **pins)

    @classmethod
    def from_prefix(cls, entity: HierarchyObject, prefix: str, **pins: Connections) -> Self:
        """The bus whose signals in `entity` are named `<prefix>_<pin>`, but for those in `pins`."""
        return cls(entity, prefix, **pins)

    def _look_up(
        self, names: list[str], given: set[str], scope: HierarchyObject | None, stem: str
    ) -> dict[str, Wire]:
        """Find the pins that have no keyword, and refuse if a required one is still missing."""
        chip, aliases = self.chip, None
        wires = {name: bits[0] for name, bits in self._bits.items()}
        if scope is not None:
            for name in names:
                if name not in given and (signal := find_signal(scope, stem + name)) is not None:
                    wires[name] = connect(name, signal, scope)
            aliases = Aliases(chip, scope, stem, wires)
            aliases.complete(given)
        for name in (pin.name for pin in chip.inputs if pin.required and pin.name not in wires):
            sought = "" if scope is None else f", and no signal {stem + name!r} was found"
            doubts_prefix = stem and not may_be_hidden(self._entity, stem + name)
            fix = "Check the prefix, or name it" if doubts_prefix else "Name it"
            hint = aliases.hint(name) if aliases else ""
            signals = "" if self._entity is None else " " + list_signals(self._entity, stem + name)
            raise ValueError(
                f"The {chip.name.upper()} needs pin {name}{sought}. "
                f'{fix}, as in {name}="my_signal".{hint}{signals}'
            )
        return {name: wire for name, wire in wires.items() if name not in given}

    def _check_widths(self, vectors: Collection[str]) -> None:
        single = [pin.name for pin in (*self.chip.inputs, *self.chip.outputs) if pin.width == 1]
        for name in (*single, *ROW_PINS):
            for wire in () if name in vectors else self._bits.get(name, ()):
                if wire.signal is not None and wire.width != 1:
                    lowest, path = min(getattr(wire.signal, "range", [0])), path_of(wire.signal)
                    raise ValueError(
                        f"Pin {name} is one bit, but {path} has {wire.width}. "
                        f'Pick one, as in {name}="{path.partition(".")[2]}[{lowest}]".'
                    )

    def _check_lanes(self, serial_out: str) -> None:
        if (count := len(self._bits.get(serial_out, ()))) not in (0, self.lanes):
            raise ValueError(
                f"Pins {self.chip.data_pin} and {serial_out} have {self.lanes} and {count} bits. "
                f"Give each a bit for every lane, or pass {serial_out}=None."
            )


def _is_whole_vector(bits: list[Wire]) -> bool:
    return len(bits) > 1 and bits == bits_of(replace(bits[0], bit=None))


def _handle(bits: list[Wire]) -> object:
    if _is_whole_vector(bits):
        return bits[0].signal
    handles = tuple(wire.handle for wire in bits)
    return handles if len(handles) > 1 else next(iter(handles), None)


def _text(bits: list[Wire]) -> str:
    return str(replace(bits[0], bit=None)) if _is_whole_vector(bits) else ",".join(map(str, bits))
