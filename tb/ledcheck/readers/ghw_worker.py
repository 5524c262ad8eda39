"""Runs pywellen in a process of its own, since a damaged file can make it abort or hang.

A request comes as JSON on standard input. The answer is a line of JSON, then for each bit that
was asked for its times (uint64) and its levels (one character each), or else the values
of a VCD.
"""

import contextlib
import heapq
import importlib
import json
import os
import sys
from array import array
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, BinaryIO

TOO_MANY_EDGES = 3
NO_PYWELLEN = 4
NO_MEMORY = 5
REFUSED = 6
"""The answer is then pywellen's reason."""


def _variables(parent: Any, scope: list[str]) -> Iterator[tuple[list[str], Any]]:
    for variable in parent.vars():
        if variable.is_bit_vector and variable.bitwidth:
            yield scope, variable
    for child in parent.scopes():
        yield from _variables(child, [*scope, child.name])


def _entries(signal: Any, limit: int | None = None) -> Iterator[tuple[int, int | str]]:
    """A value is an int if all its bits are 0 or 1, and a string otherwise."""
    count = len(signal) if limit is None else min(limit, len(signal))
    for first in range(0, count, 2**16):
        yield from signal[first : min(first + 2**16, count)]


def _vcd_lines(variable: Any, net: int) -> Iterator[tuple[int, str]]:
    form = f"b{{}} n{net}\n" if variable.bitwidth > 1 else f"{{}}n{net}\n"
    for time, value in _entries(variable.signal):
        yield time, form.format(value if isinstance(value, str) else f"{value:b}")


def _changes(signal: Any, offset: int, limit: int | None) -> tuple["array[int]", bytearray]:
    times, levels, last = array("Q"), bytearray(), 0
    for time, value in _entries(signal, limit):
        level = ord(value[-1 - offset]) if isinstance(value, str) else 48 + (value >> offset & 1)
        if level != last:
            times.append(time)
            levels.append(last := level)
    return times, levels


def _answer(output: BinaryIO) -> int:
    request = json.load(sys.stdin)
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (request["max_memory"],) * 2)
    sys.path[:] = request["import_path"]
    try:
        pywellen = importlib.import_module("pywellen")
    except ImportError:
        return NO_PYWELLEN
    waveform = pywellen.Waveform(request["path"], multi_threaded=False)
    variables = list(_variables(waveform, []))
    if (nets := request.get("as_vcd")) is not None:
        output.write(b"{}\n")
        streams = (_vcd_lines(variables[net][1], net) for net in nets)
        for time, changes in groupby(heapq.merge(*streams, key=itemgetter(0)), itemgetter(0)):
            output.write(f"#{time}\n{''.join(line for _, line in changes)}".encode())
        return 0
    if "wanted" not in request:
        listing = [(scope, v.name, v.bitwidth, str(v.signal_id)) for scope, v in variables]
        scale = waveform.timescale
        answer: dict[str, Any] = {
            "scale": (scale.factor, scale.unit.to_exponent()),
            "variables": listing,
        }
        output.write(json.dumps(answer).encode() + b"\n")
        return 0
    loaded = {number: variables[number][1].signal for number in dict(request["wanted"])}
    chosen = [
        (loaded[number], offset, limit)
        for (number, offset), limit in zip(request["wanted"], request["limits"], strict=True)
    ]
    if sum(len(signal) for signal, _, limit in chosen if limit is None) > request["max_edges"]:
        return TOO_MANY_EDGES
    traces = [_changes(*choice) for choice in chosen]
    first_unread = [
        signal[limit][0] if limit is not None and limit < len(signal) else None
        for signal, _, limit in chosen
    ]
    signals = [variable.signal for _, variable in variables]
    end = max((signal[len(signal) - 1][0] for signal in signals if len(signal)), default=0)
    counts = [len(times) for times, _ in traces]
    answer = {"end": end, "counts": counts, "first_unread": first_unread}
    answer["changes"] = [len(signal) for signal in signals]
    output.write(json.dumps(answer).encode() + b"\n")
    for times, levels in traces:
        output.write(times)
        output.write(levels)
    return 0


def _main() -> int:
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # pywellen prints remarks of its own
        try:
            return _answer(output)
        except MemoryError:
            return NO_MEMORY
        except BaseException as error:  # A Rust panic derives from nothing narrower.
            output.write(str(error)[:200].encode(errors="replace"))
            return REFUSED


if __name__ == "__main__":
    sys.exit(_main())
