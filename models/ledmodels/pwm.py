"""Classic and scrambled PWM in closed form, in clocks from the start of a cycle."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .core.words import GS_BITS, Values

__all__ = ["classic_on_time", "nominal_brightness", "scrambled_intervals", "scrambled_on_time"]

_BLOCK = 32  # AS1122 datasheet, "PWM Scheme of AS1122"


def _greyscale(gs: ArrayLike, bits: int, block: int = 1) -> Values:
    if block < 1 or (1 << bits) % block:
        raise ValueError(f"block is {block}: give a power of two, at most {1 << bits}")
    values = np.asarray(gs)
    if (
        values.dtype.kind not in "iu"
        or (values.size and values.min() < 0)
        or (values >> bits).any()
    ):
        raise ValueError(f"greyscale is {gs!r}: give whole numbers in 0..{(1 << bits) - 1}")
    return values.astype(np.int64)


def nominal_brightness(gs: ArrayLike) -> np.typing.NDArray[np.float64]:
    """Return the datasheets' brightness, `gs` / 4095. An output is really lit for `gs` / 4096."""
    return _greyscale(gs, GS_BITS) / ((1 << GS_BITS) - 1)


def classic_on_time(gs: ArrayLike, clocks: ArrayLike, *, bits: int = GS_BITS) -> Values:
    """Return the number of lit clocks, where a cycle's on-time is one pulse at its start.

    Args:
        gs: One greyscale value, or an array of them.
        clocks: How many clocks have passed since a cycle began. They may span several cycles.
        bits: The width of a greyscale value.
    """
    values = _greyscale(gs, bits)
    cycles, rest = np.divmod(np.asarray(clocks, dtype=np.int64), 1 << bits)
    return np.asarray(cycles * values + np.minimum(rest, values))


def scrambled_on_time(
    gs: ArrayLike, clocks: ArrayLike, *, bits: int = GS_BITS, block: int = _BLOCK
) -> Values:
    """Return the number of lit clocks, where a cycle's on-time is spread over it in blocks.

    Args:
        gs: One greyscale value, or an array of them.
        clocks: How many clocks have passed since a cycle began. They may span several cycles.
        bits: The width of a greyscale value.
        block: The number of clocks in a block.
    """
    elapsed = np.asarray(clocks, dtype=np.int64)
    return scrambled_time(_greyscale(gs, bits, block), elapsed, 1, bits, block)


def scrambled_time(
    gs: Values, elapsed: Values, period: int | Values, bits: int = GS_BITS, block: int = _BLOCK
) -> Values:
    """Return the on-time within `elapsed`, in the unit in which a clock lasts `period`."""
    slots, slot_time = (1 << bits) // block, block * period
    blocks, remainder = np.divmod(gs, block)
    cycles, in_cycle = np.divmod(elapsed, period << bits)
    slot, in_slot = np.divmod(in_cycle, slot_time)
    blocks_done = slot * blocks // slots
    slot_is_lit = (slot + 1) * blocks // slots - blocks_done
    return np.asarray(
        cycles * gs * period
        + np.minimum(in_cycle, remainder * period)
        + blocks_done * slot_time
        + slot_is_lit * in_slot
    )


def scrambled_intervals(gs: int, *, bits: int = GS_BITS, block: int = _BLOCK) -> Values:
    """Return the lit stretches of one scrambled cycle, as rows of [first clock, end).

    Args:
        gs: One greyscale value.
        bits: The width of a greyscale value.
        block: The number of clocks in a block.
    """
    clocks, _ = scrambled_edges(_greyscale(gs, bits, block).reshape(1), bits, block)
    rows = clocks.reshape(-1, 2)
    return rows[rows[:, 0] < rows[:, 1]]


def scrambled_edges(gs: Values, bits: int = GS_BITS, block: int = _BLOCK) -> tuple[Values, Values]:
    """Return the edges of one cycle of each value, end to end, and how many edges each has.

    An edge is the number of the clock at which the output turns on or off. A cycle's first two are
    those of its remainder's pulse, even if that has no width.
    """
    blocks, remainders = np.divmod(gs, block)
    cycles = [_block_edges(count, (1 << bits) // block) for count in blocks.tolist()]
    counts = np.array([len(cycle) for cycle in cycles])
    clocks = np.concatenate(cycles) * block
    clocks[counts.cumsum() - counts + 1] = remainders
    return clocks, counts


@lru_cache(maxsize=(1 << GS_BITS) // _BLOCK)
def _block_edges(blocks: int, slots: int) -> Values:
    """Return the slots at which whole blocks turn on and off, after two zeros for the remainder."""
    # Block j completes in the first slot s with (s + 1) * blocks >= j * slots.
    lit = np.zeros(slots + 2, dtype=bool)
    lit[-(-np.arange(1, blocks + 1) * slots // max(blocks, 1))] = True
    return np.concatenate(([0, 0], (lit[1:] != lit[:-1]).nonzero()[0]))
