"""Read a whole recording into plain values that a test can compare."""

import pytest

from ledcheck import CannotCheck
from ledcheck.readers import open_recording
from ledmodels import NS, Trace

# Three pins on a 100 ns grid, which every format can hold.
EDGES = {
    "clk": Trace.of([(0, 0), *((n * 500 * NS, n % 2) for n in range(1, 41))]),
    "din": Trace.of([(0, 1), (1_200 * NS, 0), (3_200 * NS, 1), (9_300 * NS, 0)]),
    "load": Trace.of([(0, 0), (20_500 * NS, 1), (21_000 * NS, 0)]),
}
PAIRS = {name: trace.pairs() for name, trace in EDGES.items()}
END = 22_000 * NS


def read(path, *, only=None, **options):
    """The recording, and the (time, level) pairs of each bit by its name, such as `bus[3]`."""
    recording = open_recording(path, **options)
    choices = {
        signal.name + ("" if bit is None else f"[{bit}]"): (signal, bit)
        for signal in recording.signals
        if only is None or signal.name in only
        for bit in signal.indices[:64] or [None]
    }
    traces = recording.read(list(choices.values()))
    return recording, {name: trace.pairs() for name, trace in zip(choices, traces, strict=True)}


def remarks(recording):
    """All that the reader has to say about the file."""
    return recording.notes + recording.losses


def refusal(path, **options):
    """The message with which a file is refused."""
    with pytest.raises(CannotCheck) as raised:
        read(path, **options)
    return str(raised.value)


def saved(folder, content, name="recording"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path
