"""Write pin edges as the files that simulators and logic analysers make.

`edges` maps names to traces. `end` is the last time recorded, by default that of the last edge.
"""

import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ledmodels import SECOND, X, Z
from ledmodels.core.trace import Edges

LETTERS = {0: "0", 1: "1", X: "x", Z: "z"}
_BATCH = 2**18


def _last_time(edges: Edges, end: int | None) -> int:
    return max(int(trace.times[-1]) for trace in edges.values()) if end is None else end


def vcd_code(number: int) -> str:
    """The identifier code that a simulator gives its variable `number`."""
    return (vcd_code(number // 94 - 1) if number >= 94 else "") + chr(33 + number % 94)


def write_vcd(
    path: Path, edges: Edges, *, end: int | None = None, scope: str = "tb", tick: int = 1
) -> Path:
    """A simulator's dump, with a timescale of `tick` ps. Dots in a name nest it in scopes."""
    times = np.concatenate([trace.times for trace in edges.values()])
    assert not (times % tick).any(), "an edge lies between two ticks"
    # Row 4 * pin + level + 2 of `lines` is that change.
    lines = [
        f"{LETTERS[level]}{vcd_code(pin)}\n" for pin in range(len(edges)) for level in (Z, X, 0, 1)
    ]
    rows = np.concatenate(
        [trace.levels.astype(np.int32) + 4 * pin + 2 for pin, trace in enumerate(edges.values())]
    )
    order = np.argsort(times, kind="stable")
    times, rows = times[order] // tick, rows[order]
    is_new = np.diff(times, prepend=-1) != 0
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(
            f"$timescale {tick // 1000} ns $end\n"
            if tick % 1000 == 0
            else f"$timescale {tick} ps $end\n"
        )
        for pin, name in enumerate(edges):
            *scopes, leaf = f"{scope}.{name}".split(".") if scope else name.split(".")
            file.writelines(f"$scope module {part} $end\n" for part in scopes)
            file.write(
                f"$var wire 1 {vcd_code(pin)} {leaf} $end\n" + "$upscope $end\n" * len(scopes)
            )
        file.write("$enddefinitions $end\n")
        for first in range(0, len(times), _BATCH):
            batch = (column[first : first + _BATCH].tolist() for column in (times, rows, is_new))
            file.write(
                "".join(
                    f"#{time}\n{lines[row]}" if new else lines[row]
                    for time, row, new in zip(*batch, strict=True)
                )
            )
        if end is not None and end // tick > times[-1]:
            file.write(f"#{end // tick}\n")
    return path


def write_sr(
    path: Path,
    edges: Edges,
    sample_rate: float,
    *,
    end: int | None = None,
    channels: Sequence[int] | None = None,
    unitsize: int = 1,
    chunk_bytes: int = 2**22,
) -> Path:
    """A sigrok session. `channels` gives each pin's bit of a sample; X and Z sample as 0."""
    channels = range(len(edges)) if channels is None else channels
    sample_rate = int(sample_rate)
    count = _last_time(edges, end) * sample_rate // SECOND + 1
    samples = np.zeros((count, unitsize), dtype=np.uint8)
    for channel, trace in zip(channels, edges.values(), strict=True):
        # An edge shows in the first sample at or after it.
        firsts = np.ceil(trace.times / (SECOND / sample_rate) - 1e-4).astype(np.int64)
        firsts = firsts.clip(0, count)
        high = np.repeat(trace.levels == 1, np.diff(firsts, append=count))
        samples[firsts[0] :, channel // 8] |= high.view(np.uint8) << channel % 8
    metadata = [
        "[global]",
        "sigrok version=0.5.2",
        "[device 1]",
        "capturefile=logic-1",
        f"total probes={8 * unitsize}",
        f"samplerate={sample_rate} Hz",
        *(f"probe{channel + 1}={name}" for channel, name in zip(channels, edges, strict=True)),
        f"unitsize={unitsize}",
    ]
    data = samples.tobytes()
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", "\n".join(metadata) + "\n")
        for number, first in enumerate(range(0, len(data), chunk_bytes), 1):
            archive.writestr(f"logic-1-{number}", data[first : first + chunk_bytes])
    return path


def write_csv(path: Path, edges: Edges, *, end: int | None = None, digits: int = 9) -> Path:
    """A list of transitions in the layout of Saleae Logic 2, with `digits` decimals of a second."""
    times = np.unique(
        np.concatenate([*(t.times for t in edges.values()), [_last_time(edges, end)]])
    )
    columns = [[f"{time / SECOND:.{digits}f}" for time in times.tolist()]]
    for trace in edges.values():
        columns.append([LETTERS[level].upper() for level in trace.at(times).tolist()])
    rows = [["Time [s]", *edges], *zip(*columns, strict=True)]
    path.write_text("".join(",".join(row) + "\n" for row in rows), encoding="utf-8", newline="\n")
    return path
