"""The pins of a chain of chips, as a design names them, and the frames that they carry."""

from dataclasses import dataclass
from typing import ClassVar, Self

from cocotb.handle import HierarchyObject
from cocotb_bus.bus import Bus  # type: ignore[import-untyped, unused-ignore]
from numpy.typing import ArrayLike

from ledmodels import Chain
from ledmodels.core.words import as_bits

from ..simulator.private import path_of
from ..simulator.wire import Connection, Wire, connect, find_signal, list_signals, may_be_hidden
from .aliases import Aliases


@dataclass(init=False, repr=False)
class BusFrame:
    """A `kind` and its bits, one to a byte in wire order. Having no time, two can be equal."""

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
    """The pins that are connected, to a signal or a constant."""

    def describe_wiring(self) -> str:
        """Which signal is on each serial, control and error pin."""
        chip = self.chip
        pins = [pin.name for pin in (*chip.inputs, *chip.outputs) if pin.width == 1]
        found = [f"{pin.upper()} = {self.wires[pin]}" for pin in pins if pin in self.wires]
        absent = [pin.upper() for pin in pins if pin not in self.wires]
        return ", ".join(found) + (f"; absent: {', '.join(absent)}" if absent else "")


class LedBus(BusInternals, Bus):  # type: ignore[misc]  # cocotb-bus has no type annotations
    """The pins of one chip or chain. Each is an attribute: its handle, or None.

    A keyword gives a pin as a handle, a name ("spi.sck", "gpio[3]", "~enable"), `Inverted(handle)`,
    the constant 0 or 1, or None for an optional pin that is not connected. With a `prefix`, or with
    no keyword, the other pins are looked up in `entity`, in any letter case, by name and then by
    alias. Otherwise they are absent: a controller's own `rst` or `irq` must not be taken for the
    chip's.
    """

    def __init__(
        self, entity: HierarchyObject | None = None, prefix: str | None = None, **pins: Connection
    ) -> None:
        # The base class would let a missing pin through, so it is given none to look up.
        super().__init__(entity, prefix or None, [])
        chip = self.chip
        required = [pin.name for pin in chip.inputs if pin.required]
        names = [pin.name for pin in (*chip.inputs, *chip.outputs)] + list(chip.fault_inputs)
        if unknown := [name for name in pins if name not in names]:
            raise ValueError(
                f"The {chip.name.upper()} has no pin {unknown[0]!r}. "
                f"Its pins are: {', '.join(names)}."
            )

        scope = entity if prefix is not None or not pins else None
        stem = f"{prefix.removesuffix('_')}_" if prefix else ""
        self.wires = {}
        for name in names:
            connection = pins.get(name)
            if name not in pins and scope is not None:
                connection = find_signal(scope, stem + name)
            if connection is not None:
                self.wires[name] = connect(name, connection, entity)
        aliases = None if scope is None else Aliases(chip, scope, stem, self.wires)
        if aliases:
            aliases.complete(set(pins))
        for name in names:
            if name in required and name not in self.wires:
                sought = "" if scope is None else f", and no signal {stem + name!r} was found"
                doubts_prefix = stem and not may_be_hidden(entity, stem + name)
                fix = "Check the prefix, or name it" if doubts_prefix else "Name it"
                hint = aliases.hint(name) if aliases else ""
                signals = "" if entity is None else " " + list_signals(entity, stem + name)
                raise ValueError(
                    f"The {chip.name.upper()} needs pin {name}{sought}. "
                    f'{fix}, as in {name}="my_signal".{hint}{signals}'
                )
            handle = self.wires[name].handle if name in self.wires else None
            setattr(self, name, handle)
            if handle is not None:
                self._signals[name] = handle
        self._check_widths()

    @classmethod
    def from_entity(cls, entity: HierarchyObject, **pins: Connection) -> Self:
        """The bus whose signals in `entity` are named like the pins."""
        return cls(entity, "", **pins)

    @classmethod
    def from_prefix(cls, entity: HierarchyObject, prefix: str, **pins: Connection) -> Self:
        """The bus whose signals in `entity` are named `<prefix>_<pin>`."""
        return cls(entity, prefix, **pins)

    def _check_widths(self) -> None:
        for pin in (*self.chip.inputs, *self.chip.outputs):
            wire = self.wires.get(pin.name)
            if wire and wire.signal is not None and pin.width == 1 and wire.width != 1:
                lowest, path = min(getattr(wire.signal, "range", [0])), path_of(wire.signal)
                raise ValueError(
                    f"Pin {pin.name} is one bit, but {path} has {wire.width}. "
                    f'Pick one, as in {pin.name}="{path.partition(".")[2]}[{lowest}]".'
                )
