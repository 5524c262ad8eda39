"""The shift register through a chain of digit drivers, and the frames that it collects."""

from functools import partial
from itertools import repeat

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..core.frame import Frame
from ..core.timeline import PinHistory, Timeline
from ..core.trace import NEVER, Times, Trace
from ..core.words import Values
from .datasheet import WORD_BITS


class Shifter:
    """The chain's shift register. `register` has one bit to a byte, the farthest device's first."""

    def __init__(self, chain: int, dout_delay: int) -> None:
        self._chain, self.dout_delay = chain, dout_delay
        self.register = bytes(WORD_BITS * chain)
        self.dout: PinHistory = Timeline(0)
        self._unlatched = bytearray()
        self._frame_start = NEVER

    def shift(
        self, clocks: Times, bits: bytes, dout_updates: Times, loads: Times
    ) -> tuple[list[Frame], Values]:
        """Take a batch. Returns a frame for each latch, and the word that each device then held."""
        stream = self.register + bits
        if len(dout_updates):
            compute_edges = partial(self._shifted_out, clocks, dout_updates, stream)
            self.dout.add(int(dout_updates[0]) + self.dout_delay, compute_edges)
        self.register = stream[len(bits) :]
        frames, words, done = [], np.empty((0, self._chain), np.int64), 0
        if len(loads):
            ends = clocks.searchsorted(loads, "right")
            frames, done = self._frames(clocks, loads, ends, bits), int(ends[-1])
            held = sliding_window_view(np.frombuffer(stream, np.uint8), len(self.register))[ends]
            words = np.packbits(held).view(">u2").reshape(-1, self._chain)[:, ::-1].astype(np.int64)
        if done < len(bits):
            if not self._unlatched:
                self._frame_start = int(clocks[done])
            self._unlatched += bits[done:]
        return frames, words

    def unlatched(self, time: int) -> Frame:
        """The bits since the last latch, as a frame that ends at `time`."""
        return Frame(time, self._frame_start, "write", bytes(self._unlatched))

    def _frames(self, clocks: Times, loads: Times, ends: Times, bits: bytes) -> list[Frame]:
        """`ends` counts the clocks ahead of each latch. Long recordings make this a hot path."""
        firsts = np.append(0, ends[:-1])
        starts = np.minimum(np.append(clocks, NEVER)[firsts], loads)
        data = [bits[first:end] for first, end in zip(firsts.tolist(), ends.tolist(), strict=True)]
        if self._unlatched:
            data[0], starts[0] = bytes(self._unlatched) + data[0], self._frame_start
            self._unlatched.clear()
        return list(map(Frame, loads.tolist(), starts.tolist(), repeat("write"), data))

    def _shifted_out(self, rises: Times, updates: Times, stream: bytes, device: int) -> Trace:
        top_bits = (self._chain - 1 - device) * WORD_BITS + rises.searchsorted(updates)
        return Trace(updates + self.dout_delay, np.frombuffer(stream, dtype=np.int8)[top_bits])
