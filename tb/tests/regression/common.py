"""Small steps that the directed tests of several chips take."""

from dataclasses import replace

import numpy as np

from harness.board import Patch
from ledmodels import NS, SECOND, Waveform

MHZ = 1_000_000


def planted(board, file, old, new):
    """The board with a fault: in that file under rtl/, the one `old` becomes `new`."""
    return replace(board, patches=[Patch(f"rtl/{file}", old, new)])


def bits_of(values, width):
    """The bits of each value in turn, MSB first."""
    return (np.reshape(values, (-1, 1)) >> np.arange(width)[::-1] & 1).ravel().tolist()


def ref_period(bench):
    """The period of `clk_ref`, or 0 on a `_sim` board."""
    return round(SECOND / bench.board.clk_ref_hz) if bench.board.clk_ref_hz else 0


async def drive(bench, hold=100 * NS, **levels):
    """Put input pins at these levels, and wait."""
    waveform = Waveform()
    for pin, level in levels.items():
        waveform.set(pin, level)
    await bench.host.play(waveform.wait(hold))


def findings(bench, severity=None):
    """The rules that have fired so far, in order."""
    return [found.rule for found in bench.model.findings if severity in (None, found.severity)]


def rises(bench, pin, start=0, **line):
    """The times from `start` on at which a pin went high."""
    return [time for time, _ in bench.pulses(pin, max(start - 1, 0), **line) if time >= start]
