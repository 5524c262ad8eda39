"""The pins of a chain of chips, as a design names them."""

from typing import ClassVar, Self

from cocotb.handle import HierarchyObject
from cocotb_bus.bus import Bus  # type: ignore[import-untyped, unused-ignore]

from ledmodels import Chain

from ._wire import Connection, Wire, connect, find, list_signals


class LedBus(Bus):  # type: ignore[misc]  # cocotb-bus has no type annotations
    """The pins of one chip or chain. Each is an attribute: its handle, or None.

    A pin is looked up in `entity` as `<prefix>_<pin>`, in any letter case, unless a keyword gives
    it as a handle, a name ("spi.sck", "gpio[3]", "~enable"), `Inverted(handle)`, the constant 0
    or 1, or None for an optional pin that is not connected.
    """

    chip: ClassVar[type[Chain]]

    def __init__(
        self, entity: HierarchyObject | None = None, prefix: str | None = None, **pins: Connection
    ) -> None:
        # The base class would let a missing pin through, so it is given none to look up.
        super().__init__(entity, prefix, [])
        chip = self.chip
        required = [pin.name for pin in chip.inputs if pin.required]
        names = [pin.name for pin in (*chip.inputs, *chip.outputs)] + list(chip.fault_inputs)
        if unknown := [name for name in pins if name not in names]:
            raise ValueError(
                f"The {chip.name.upper()} has no pin {unknown[0]!r}. "
                f"Its pins are: {', '.join(names)}."
            )

        self._wires: dict[str, Wire] = {}
        for name in names:
            default = f"{prefix}_{name}" if prefix else name
            connection = pins.get(name)
            if name not in pins and entity is not None:
                connection = find(entity, default)
            if connection is not None:
                self._wires[name] = connect(name, connection, entity)
            elif name in required:
                signals = "" if entity is None else " " + list_signals(entity, default)
                raise ValueError(
                    f"The {chip.name.upper()} needs pin {name}, and no signal {default!r} was "
                    f'found. Name it, as in {name}="my_signal", or tie it with {name}=0.{signals}'
                )
            handle = self._wires[name].handle if name in self._wires else None
            setattr(self, name, handle)
            if handle is not None:
                self._signals[name] = handle
        self._check_widths()

    @classmethod
    def from_entity(cls, entity: HierarchyObject, **pins: Connection) -> Self:
        """The bus whose signals in `entity` are named like the pins."""
        return cls(entity, None, **pins)

    @classmethod
    def from_prefix(cls, entity: HierarchyObject, prefix: str, **pins: Connection) -> Self:
        """The bus whose signals in `entity` are named `<prefix>_<pin>`."""
        return cls(entity, prefix, **pins)

    def _check_widths(self) -> None:
        for pin in (*self.chip.inputs, *self.chip.outputs):
            wire = self._wires.get(pin.name)
            if wire and wire.signal is not None and pin.width == 1 and wire.width != 1:
                lowest = min(getattr(wire.signal, "range", [0]))
                raise ValueError(
                    f"Pin {pin.name} is one bit, but {wire.signal._path} has {wire.width}. "
                    f'Pick one, as in {pin.name}="{wire.signal._name}[{lowest}]".'
                )
