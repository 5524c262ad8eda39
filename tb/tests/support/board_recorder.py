"""Python's side of the recorders in hdl/, which log to files in the test's own folder."""

import ctypes
import os
from pathlib import Path

import numpy as np

from cocotbext.led._monitor import Line, Monitor, Tap, device_lines, levels_of
from cocotbext.led._simtime import now
from ledmodels import Trace

_LIBC = ctypes.CDLL(None)
_DIGITS = 20
_WEIGHTS = 10 ** np.arange(_DIGITS - 3, -1, -1)  # two more digits would not fit an int64


class FileSource:
    """The samples of one led_recorder."""

    def __init__(self, pin, device=None):
        self._path = Path(f"{pin}.{-1 if device is None else device}.rec")
        self._columns = None

    def drain(self):
        lines = self._lines()
        return _number(lines, 0), levels_of(lines[:, -2 : _DIGITS - 1 : -1])

    def _lines(self):
        """The new lines, a row of characters each. The file is left empty."""
        text = b""
        if self._path.stat().st_size:
            text = self._path.read_bytes()
            os.truncate(self._path, 0)
        self._columns = self._columns or text.index(b"\n") + 1
        return np.frombuffer(text, dtype=np.uint8).reshape(-1, self._columns)


class InputSource(FileSource):
    """The samples of an input. A clock's recorder logs rhythms, which become edges here."""

    _rhythm = None
    _drained_to = 0

    def drain(self):
        lines = self._lines()
        times, levels = _number(lines, 0), levels_of(lines[:, -2])
        if self._columns < 3 * _DIGITS:
            return times, levels[:, None]
        highs, lows = _number(lines, 1), _number(lines, 2)
        parts, first = [], 0
        for row in [*np.flatnonzero(highs).tolist(), len(lines)]:
            if self._rhythm:
                parts.append(self._edges_before(times[first] if first < len(lines) else now()))
            parts.append(Trace(times[first:row], levels[first:row]))
            if row < len(lines):
                self._rhythm = (times[row], levels[row], highs[row], lows[row])
                self._drained_to = times[row]
            elif first < row:
                self._rhythm = None
            first = row + 1
        trace = Trace.join(parts)
        return trace.times, trace.levels[:, None]

    def _edges_before(self, end):
        """The edges of the present rhythm that have not been handed over."""
        origin, level, high, low = self._rhythm
        start, self._drained_to = self._drained_to, end
        period = high + low
        beats = np.arange(start - (start - origin) % period, end, period)
        times = np.repeat(beats, 2)
        times[1::2] += high if level else low
        levels = np.tile(np.array([level, 1 - level], dtype=np.int8), len(beats))
        return Trace(times, levels).between(start, end)


def _number(lines, field):
    # The low four bits of a digit are its value, and those of a space are 0.
    end = (field + 1) * _DIGITS
    return (lines[:, end - len(_WEIGHTS) : end] & 0xF) @ _WEIGHTS


class RecorderMonitor(Monitor):
    """Every pin of a <chip>_board, from time 0. `links` are the serial pins between its devices."""

    def __init__(self, chip, chain, *, links=True):
        taps = [Tap(InputSource(pin.name), [Line(pin.name)]) for pin in chip.inputs]
        shared = [pin.name for pin in chip.outputs if pin.width == 1]
        taps += [Tap(FileSource(pin), [Line(pin)]) for pin in shared]
        taps += [
            Tap(FileSource(pin), device_lines(pin, range(chain), width))
            for pin, width in chip.fault_inputs.items()
        ]
        taps += [
            Tap(FileSource(pin.name, device), device_lines(pin.name, [device], pin.width))
            for device in range(chain)
            for pin in chip.outputs
            if links or pin.width > 1 or pin.open_drain
        ]
        super().__init__(taps)

    def take(self):
        # The simulator is this very process, so we can flush its files without letting it run.
        _LIBC.fflush(None)
        return super().take()
