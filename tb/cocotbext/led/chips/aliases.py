"""Finds pins under other names than the datasheet's, by the table that ledcheck also uses."""

import logging
from collections.abc import Collection
from functools import cached_property

from cocotb.handle import HierarchyObject

from ledmodels import Chain
from ledmodels.core import names
from ledmodels.core.pins import Pin

from ..simulator.private import children
from ..simulator.wire import Wire, connect, find_signal

_LOG = logging.getLogger("cocotb.led")

# With no prefix, these are as likely to be the design's own signals. So is a global clock, `gclk`.
# A plain `mode` stands for VPRG, as it is that pin's name on the sibling chips.
_DOUBTFUL = names.EVERYDAY - {"mode"} | {"gclk"}
# As vectors, these are lanes. A vector called `din` or `data` is a word.
_LANE_NAMES = ("sdi", "sin", "mosi", "copi")


class Aliases:
    """Completes `wires` from a scope's signals, and warns of what it leaves in doubt."""

    def __init__(
        self, chip: type[Chain], scope: HierarchyObject, stem: str, wires: dict[str, Wire]
    ) -> None:
        self._chip, self._scope, self._stem, self._wires = chip, scope, stem, wires
        self._is_decorated = False

    def complete(self, given: set[str]) -> None:
        """Connect the pins that are neither `given` nor there under their own names."""
        chip, wires = self._chip, self._wires
        data_is_aliased = chip.data_pin not in wires
        # Names such as `o_led_sck` are tried only if the plain ones fall short. Beside plain names,
        # a `blank_in` is more likely to be the design's own input than the chip's pin.
        self._is_decorated = any(
            pin.required and pin.name not in wires and not self._free_signals(pin)
            for pin in chip.inputs
        )
        for pin in (*chip.inputs, *chip.outputs):
            may_be_system_clock = pin.name == "clk" and not self._stem
            if pin.name in given or (pin.name in wires and not may_be_system_clock):
                continue
            found = self._free_signals(pin)
            if not found:
                continue
            name, label = next(iter(found)), pin.name.upper()
            fix = f'pass {pin.name}="{name}"'
            is_surely_output = not names.CONTROLLER_INPUTS.isdisjoint(names.words_of(name))
            if pin.name in wires and not self._is_decorated:
                _LOG.warning(f"{label} is {wires[pin.name]}. If it is {name}, {fix}.")
            elif len(found) > 1 and pin.required:
                raise ValueError(f"Pin {pin.name} could be {' or '.join(found)}. Choose: {fix}.")
            elif len(found) == 1 and (pin in chip.inputs or (data_is_aliased and is_surely_output)):
                wires[pin.name] = found[name]
            else:
                swapped = self.hint(chip.data_pin) * (data_is_aliased and pin in chip.outputs)
                _LOG.warning(
                    f"{label} is left absent, though it could be {' or '.join(found)}. "
                    f"If so, {fix}, and otherwise {pin.name}=None.{swapped}"
                )

    def hint(self, missing: str) -> str:
        """For a pin that is not found: a signal whose name is too loose to be taken unasked."""
        chip = self._chip
        if missing == chip.data_pin:
            for name in self._named(names.CONTROLLER_OUTPUTS):
                own = [pin.name for pin in chip.outputs if name == self._stem + pin.name]
                fix = f'{missing}="{name}"' + "".join(f", {pin}=None" for pin in own)
                return f" If {name} is your controller's output, pass {fix}."
        loose = {chip.clock_pin: names.LOOSE_CLOCKS, chip.data_pin: names.LOOSE_DATA}
        for name in self._named(loose.get(missing, names.LOOSE_LATCHES)):
            return f' If it is {name}, pass {missing}="{name}".'
        return ""

    def _free_signals(self, pin: Pin) -> dict[str, Wire]:
        """The signals with one of a pin's names, but for those that another pin has."""
        wanted = [name for name in (pin.name, *pin.aliases) if self._stem or name not in _DOUBTFUL]
        spelled = {self._stem + name: name for name in wanted}
        if self._is_decorated:
            spelled = self._named(["".join(names.words_of(name)) for name in wanted])
        has_lanes = pin.name == self._chip.data_pin and "greyscale" in self._chip.traits
        taken = [wire.signal for wire in self._wires.values()]
        found = {}
        for name, spelling in spelled.items():
            if (signal := find_signal(self._scope, name)) is not None and signal not in taken:
                wire = connect(pin.name, signal, self._scope)
                if wire.width == 1 or (has_lanes and spelling in _LANE_NAMES):
                    found[name] = wire
        return found

    def _named(self, spellings: Collection[str]) -> dict[str, str]:
        """The signals that have the bus's prefix and one of these spellings, however decorated."""
        table, prefix = dict.fromkeys(spellings, ""), "".join(names.bare_words(self._stem))
        splits = {name: names.split_name(name, table) for name in self._ports}
        return {
            name: split.spelling
            for name, split in splits.items()
            if split and split.prefix == prefix
        }

    @cached_property
    def _ports(self) -> list[str]:
        """The scope's signals, without the registers behind its ports."""
        return [
            name
            for name in sorted(children(self._scope))
            if names.REGISTER_SUFFIXES.isdisjoint(names.words_of(name)[-1:])
            if find_signal(self._scope, name) is not None
        ]
