"""Finding pins by the other names that the models list for them."""

import logging

from cocotb.handle import HierarchyObject

from ledmodels import Chain
from ledmodels.core.pins import Pin

from ..simulator.wire import Wire, connect, find_signal

_LOG = logging.getLogger("cocotb.led")

# With no prefix, these are as likely to be the design's own signals.
_EVERYDAY = ("clk", "clock", "gclk", "data", "dat")
# These say which way the data goes. A `dout` may be the chip's, or the controller's.
_CONTROLLER_INPUTS = ("miso", "cipo")


class Aliases:
    """Completes `wires` from a scope's signals, and warns of what it leaves in doubt."""

    def __init__(
        self, chip: type[Chain], scope: HierarchyObject, stem: str, wires: dict[str, Wire]
    ) -> None:
        self._chip, self._scope, self._stem, self._wires = chip, scope, stem, wires

    def complete(self, given: set[str]) -> None:
        """Connect the pins that are neither `given` nor there under their own names."""
        chip, wires = self._chip, self._wires
        data_is_aliased = chip.data_pin not in wires
        for pin in (*chip.inputs, *chip.outputs):
            doubtful = pin.name in _EVERYDAY and not self._stem
            if pin.name in given or (pin.name in wires and not doubtful):
                continue
            found = self._free_signals(pin)
            if not found:
                continue
            name, label = next(iter(found)), pin.name.upper()
            fix = f'pass {pin.name}="{name}"'
            if pin.name in wires:
                _LOG.warning(f"{label} is {wires[pin.name]}. If it is {name}, {fix}.")
            elif len(found) > 1 and pin.required:
                raise ValueError(f"Pin {pin.name} could be {' or '.join(found)}. Choose: {fix}.")
            elif len(found) == 1 and (
                pin in chip.inputs or (data_is_aliased and name.endswith(_CONTROLLER_INPUTS))
            ):
                wires[pin.name] = found[name]
            else:
                swapped = self.hint(chip.data_pin) * (data_is_aliased and pin in chip.outputs)
                _LOG.warning(
                    f"{label} is left absent, though it could be {' or '.join(found)}. "
                    f"If so, {fix}, and otherwise {pin.name}=None.{swapped}"
                )

    def hint(self, missing: str) -> str:
        """For a data pin that is not found: a signal that is named from the controller's side."""
        for pin in self._chip.outputs if missing == self._chip.data_pin else ():
            for alias in (pin.name, *pin.aliases) if pin.aliases else ():
                name = self._stem + alias
                if alias not in _CONTROLLER_INPUTS and find_signal(self._scope, name) is not None:
                    fix = f'{missing}="{name}"' + f", {pin.name}=None" * (alias == pin.name)
                    return f" If {name} is your controller's output, pass {fix}."
        return ""

    def _free_signals(self, pin: Pin) -> dict[str, Wire]:
        """The one-bit signals with one of its aliases, but for those that another pin has."""
        names = [self._stem + name for name in pin.aliases if self._stem or name not in _EVERYDAY]
        signals = {name: find_signal(self._scope, name) for name in names}
        found = {n: connect(pin.name, s, self._scope) for n, s in signals.items() if s is not None}
        taken = [wire.signal for wire in self._wires.values()]
        return {n: w for n, w in found.items() if w.width == 1 and w.signal not in taken}
