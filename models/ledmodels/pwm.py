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
    """The datasheets' GS / 4095. The output is really lit for GS of 4096 clocks."""
    return _greyscale(gs, GS_BITS) / ((1 << GS_BITS) - 1)


def classic_on_time(gs: ArrayLike, clocks: ArrayLike, *, bits: int = GS_BITS) -> Values:
    """Lit clocks among the first `clocks`, with each cycle's on-time in one piece at its start."""
    values = _greyscale(gs, bits)
    cycles, rest = np.divmod(np.asarray(clocks, dtype=np.int64), 1 << bits)
    return np.asarray(cycles * values + np.minimum(rest, values))


def scrambled_on_time(
    gs: ArrayLike, clocks: ArrayLike, *, bits: int = GS_BITS, block: int = _BLOCK
) -> Values:
    """Lit clocks among the first `clocks` of scrambled PWM."""
    elapsed = np.asarray(clocks, dtype=np.int64)
    return scrambled_time(_greyscale(gs, bits, block), elapsed, 1, bits, block)


def scrambled_time(
    gs: Values, elapsed: Values, period: int | Values, bits: int = GS_BITS, block: int = _BLOCK
) -> Values:
    """The on-time within `elapsed`, where a clock lasts `period` of the same unit."""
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
    """The lit stretches of one scrambled cycle, as rows of [first clock, end)."""
    clocks, _ = scrambled_edges(_greyscale(gs, bits, block).reshape(1), bits, block)
    rows = clocks.reshape(-1, 2)
    return rows[rows[:, 0] < rows[:, 1]]


def scrambled_edges(gs: Values, bits: int = GS_BITS, block: int = _BLOCK) -> tuple[Values, Values]:
    """The clocks at which one cycle of each value turns on and off, and how many each has.

    A cycle begins with its remainder's pulse, even if that has no width.
    """
    blocks, remainders = np.divmod(gs, block)
    cycles = [_block_edges(count, (1 << bits) // block) for count in blocks.tolist()]
    counts = np.array([len(cycle) for cycle in cycles])
    clocks = np.concatenate(cycles) * block
    clocks[counts.cumsum() - counts + 1] = remainders
    return clocks, counts


@lru_cache(maxsize=(1 << GS_BITS) // _BLOCK)
def _block_edges(blocks: int, slots: int) -> Values:
    """Two places for the remainder, then the slots at which whole blocks turn on and off."""
    # Block j completes in the first slot s with (s + 1) * blocks >= j * slots.
    lit = np.zeros(slots + 2, dtype=bool)
    lit[-(-np.arange(1, blocks + 1) * slots // max(blocks, 1))] = True
    return np.concatenate(([0, 0], (lit[1:] != lit[:-1]).nonzero()[0]))
