"""Python's side of the recorders in hdl/, which log to files in the test's own folder."""

import ctypes

import cocotb
import numpy as np

from cocotbext.led.scoreboard.pin_monitor import Line, Monitor, Tap, device_lines, levels_of
from cocotbext.led.simulator.time import now
from harness.board.dump import Dump
from harness.board.log import Log
from harness.sim import waves_on
from ledmodels import Trace

_LIBC = ctypes.CDLL(None)
_DIGITS = 20
_WEIGHTS = 10 ** np.arange(_DIGITS - 3, -1, -1)  # two more digits would not fit an int64


class FileSource:
    """The samples of a led_recorder that has a file of its own."""

    def __init__(self, pin, device=None):
        self._log = Log(f"{pin}.{-1 if device is None else device}.rec")
        self._columns = None

    def drain(self):
        lines = self._lines()
        return _number(lines, 0), levels_of(lines[:, -2 : _DIGITS - 1 : -1])

    def _lines(self):
        """The new lines, a row of characters each."""
        text = self._log.read()
        self._columns = self._columns or text.index(b"\n") + 1
        return np.frombuffer(text, dtype=np.uint8).reshape(-1, self._columns)


class ClockSource(FileSource):
    """Reads a led_clock_recorder, which logs a steady clock once, and works out its edges."""

    _rhythm = None
    _drained_to = 0

    def drain(self):
        lines = self._lines()
        times, levels = _number(lines, 0), levels_of(lines[:, -2])
        highs, lows = _number(lines, 1), _number(lines, 2)
        parts, first = [], 0
        for row in [*np.flatnonzero(highs).tolist(), len(lines)]:
            if self._rhythm:
                parts.append(self._edges_before(int(times[first]) if first < len(lines) else now()))
            parts.append(Trace(times[first:row], levels[first:row]))
            if row < len(lines):
                self._rhythm = tuple(int(column[row]) for column in (times, levels, highs, lows))
                self._drained_to = self._rhythm[0]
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
        trace = Trace.pulses(beats, beats + (high if level else low))
        return Trace(trace.times, trace.levels if level else 1 - trace.levels).between(start, end)


def _number(lines, field):
    # The low four bits of a digit are its value, and those of a space are 0.
    end = (field + 1) * _DIGITS
    return (lines[:, end - len(_WEIGHTS) : end] & 0xF) @ _WEIGHTS


class Recorders:
    """The design's recorders. After each `flush`, drain every source once."""

    def __init__(self):
        self._dump = Dump() if cocotb.SIM_NAME.startswith("Icarus") and not waves_on() else None

    def source(self, pin, device=None):
        return self._dump.source(pin, device) if self._dump else FileSource(pin, device)

    def flush(self):
        # The simulator is this very process, so we can flush its files without letting it run.
        _LIBC.fflush(None)
        if self._dump:
            self._dump.read()


class RecorderMonitor(Monitor):
    """Every pin of a board, from time 0. `links` are the serial pins between its devices."""

    def __init__(self, board, chip, chain, *, links=True):
        self._recorders = Recorders()
        source = self._recorders.source
        shared = [pin.name for pin in (*chip.inputs, *chip.outputs) if pin.width == 1]
        taps = [
            Tap(
                (ClockSource if hasattr(board, f"{pin}_clock_recorder") else source)(pin),
                [Line(pin)],
            )
            for pin in shared
        ]
        taps += [
            Tap(source(pin), device_lines(pin, range(chain), width))
            for pin, width in chip.fault_inputs.items()
        ]
        taps += [
            Tap(source(pin.name, device), device_lines(pin.name, [device], pin.width))
            for device in range(chain)
            for pin in chip.outputs
            if pin.width > 1 or pin.open_drain or (links and device < chain - 1)
        ]
        super().__init__(taps)

    def take(self):
        self._recorders.flush()
        return super().take()
