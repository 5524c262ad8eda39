"""Reads and writes the controller's flip-flops, whatever they are called."""

from cocotb.handle import ArrayObject, HierarchyArrayObject, HierarchyObject, ValueObjectBase


def _leaves(scope):
    for handle in scope:
        if isinstance(handle, HierarchyObject | HierarchyArrayObject):
            yield from _leaves(handle)
        elif isinstance(handle, ValueObjectBase) and not handle.is_const:
            yield handle


class Registers:
    """All that a controller remembers.

    Attributes:
        signals: Every register and wire, but for the RAM.
    """

    def __init__(self, controller):
        leaves = sorted(_leaves(controller), key=lambda handle: handle._path)
        self.signals = [handle for handle in leaves if not isinstance(handle, ArrayObject)]
        self._memories = [handle for handle in leaves if isinstance(handle, ArrayObject)]

    @property
    def flip_flops(self):
        """The registers. Only Icarus tells them from wires."""
        return [handle for handle in self.signals if handle._type != "GPI_NET"]

    def snapshot(self):
        return {handle._path: str(handle.value) for handle in self.signals}

    def scramble(self, rng):
        """Give every flip-flop and every word of the RAM a random value."""
        for handle in (*self.flip_flops, *(word for ram in self._memories for word in ram)):
            handle.value = int(rng.integers(1 << len(handle)))
