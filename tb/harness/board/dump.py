"""Splits the VCD that Icarus writes for hdl/led_recorder.v into the samples of each recorder."""

import re
from itertools import pairwise

import numpy as np

from cocotbext.led.scoreboard.pin_monitor import levels_of
from harness.board.log import Log
from ledcheck.readers.words import Words

_DECLARATION = re.compile(rb"\$scope \w+ (\S+)|\$(upscope)|\$var \w+ (\d+) (\S+)")
_RECORDER = re.compile(r"(?:probe\[(\d+)\]\.(?:link\.)?)?(\w+)_recorder\b")
_SPACE = ord(" ")


class Dump:
    """Reads the VCD a piece at a time. After each `read`, drain every `source` once."""

    def __init__(self):
        self._log = Log("dump.vcd")
        self._time = 0
        self._nets = None
        self._samples = {}

    def source(self, pin, device=None):
        return _Source(self, (pin, device))

    def read(self):
        text = self._log.read()
        if self._nets is None:
            header, _, text = text.partition(b"$enddefinitions")
            self._declare(header)
            text = text[text.index(b"\n#") :]
        self._samples = self._split(Words(text)) if text else {}

    def samples(self, recorder):
        key, width = self._nets[recorder]
        return self._samples.get(key) or (np.empty(0, np.int64), np.empty((0, width), np.int8))

    def _declare(self, header):
        """Read the header. Recorders that watch one net share its identifier code."""
        assert re.search(rb"\$timescale\s+1ps", header), "the design's precision must be 1 ps"
        self._nets, scopes = {}, []
        for scope, leaving, width, code in _DECLARATION.findall(header):
            if scope:
                scopes.append(scope.decode())
            elif leaving:
                scopes.pop()
            else:
                device, pin = _RECORDER.search(".".join(scopes)).groups()
                assert len(code) <= 2, "too many recorders for a 16-bit key"
                key = int.from_bytes(code.rjust(2, b"\0"), "little")
                self._nets[pin, device and int(device)] = (key, int(width))
        self._widths = dict(self._nets.values())

    def _split(self, words):
        """Return each code's times and levels.

        A line is `#time`, `<level><code>`, `b<levels> <code>` or a keyword.
        """
        starts, ends = words.starts, words.ends
        first = words.characters.take(starts)
        is_code = words.characters.take(starts - 1) == _SPACE
        is_code[0] = False
        is_time = (first == ord("#")) & ~is_code
        stamps = is_time.nonzero()[0]
        ticks, _ = words.numbers(ends[stamps], (ends - starts)[stamps] - 1)
        times = np.concatenate(([self._time], ticks))
        self._time = times[-1]

        is_scalar = ~is_time & (first != ord("b")) & (first != ord("$"))
        changes = (is_code | is_scalar).nonzero()[0]
        lengths = (ends - starts)[changes] - ~is_code[changes]
        keys = (words.keys(ends[changes], lengths) >> 48).astype(np.uint16)
        order = keys.argsort(kind="stable")
        changes, keys = changes[order], keys[order]
        times = times[is_time.cumsum(dtype=np.int32)[changes]]
        borders = [0, *((keys[1:] != keys[:-1]).nonzero()[0] + 1).tolist(), len(keys)]
        samples = {}
        for start, end in pairwise(borders if len(keys) else ()):
            key, mine = int(keys[start]), changes[start:end]
            width = self._widths[key]
            characters = first[mine, None] if width == 1 else _vectors(words, mine - 1, width)
            samples[key] = (times[start:end], levels_of(characters))
        return samples


def _vectors(words, values, width):
    """A row of characters each, lowest bit first."""
    offsets = np.arange(width)[:, None]
    return words.vector_bits(words.starts[values] + 1, words.ends[values] - 1, offsets).T


class _Source:
    def __init__(self, dump, recorder):
        self._dump, self._recorder = dump, recorder

    def drain(self):
        return self._dump.samples(self._recorder)
