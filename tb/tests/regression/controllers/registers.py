"""Reads and writes the controller's flip-flops, whatever they are called."""

import re
from functools import cached_property

from cocotb.handle import ArrayObject, HierarchyArrayObject, HierarchyObject, ValueObjectBase

from cocotbext.led.verilog import module_files, rtl_folders

_ROMS = ("entries", "pixel_map")  # they are part of the FPGA's configuration


def _leaves(scope):
    """Each signal below a scope, with the scope that declares it."""
    for handle in sorted(scope, key=lambda handle: handle._name):
        if isinstance(handle, HierarchyObject | HierarchyArrayObject):
            yield from _leaves(handle)
        elif isinstance(handle, ValueObjectBase) and not handle.is_const:
            yield handle, scope


class Registers:
    """Every flip-flop and memory below a controller's instance."""

    def __init__(self, controller):
        leaves = list(_leaves(controller))
        self._signals = [leaf for leaf in leaves if not isinstance(leaf[0], ArrayObject)]
        self._memories = [
            handle
            for handle, _ in leaves
            if isinstance(handle, ArrayObject) and handle._name not in _ROMS
        ]

    @cached_property
    def flip_flops(self):
        """The registers that have an initial value. To cocotb they look like wires."""
        files = module_files(rtl_folders())
        return [
            handle
            for handle, module in self._signals
            if module._def_name in files
            and re.search(
                rf"\breg\s*(\[.*?\])?\s*{handle._name}\s*=", files[module._def_name].read_text()
            )
        ]

    def snapshot(self):
        """Every register and wire, but for the RAM."""
        return {handle._path: str(handle.value) for handle, _ in self._signals}

    def scramble(self, rng):
        """Give every flip-flop and every word of the RAM a random value."""
        for handle in (*self.flip_flops, *(word for ram in self._memories for word in ram)):
            handle.value = int(rng.integers(1 << len(handle)))
