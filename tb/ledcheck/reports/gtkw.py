"""A GTKWave save file with the chosen pins, and markers on the findings."""

import io
import math
import shlex
from itertools import chain, zip_longest
from operator import attrgetter
from pathlib import Path
from string import ascii_lowercase

import numpy as np
from vcd import VCDWriter
from vcd.gtkw import GTKWFlag, GTKWSave

from ledmodels import Finding, X, Z

from ..errors import CannotCheck
from ..pins import Source, declared_name
from ..readers import Signal
from ..result import Run
from .drawing import window_around
from .files import check_outputs, writing
from .recorded import report_of
from .report import by_rule

_FS_PER_PS = 1000
_VCD_LEVELS = {0: "0", 1: "1", X: "x", Z: "z"}
_SCOPE = "pins"


def write_gtkw(run: Run, path: Path, *, keep: Path | None) -> str:
    """Write the save file, and say how to open it. `keep` is another report, not to be replaced.

    If GTKWave cannot open the recording, the chosen pins go into a VCD beside the save file.
    """
    recording = run.recording
    if not str(path.absolute()).isprintable():
        raise CannotCheck(f"A save file cannot hold the path {path}. Choose a plainer name.")
    names = "".join(map(str, [run.path.absolute(), *run.wiring.sources.values()]))
    if recording.gtkwave_tick and names.isprintable():
        dump, tick, origin, remark = run.path, recording.gtkwave_tick, 0, ""
        sources = run.wiring.sources
    else:
        dump, tick, origin = Path(f"{path}.vcd"), _FS_PER_PS, min(recording.start, 0)
        check_outputs({"recording": run.path}, [dump, path, *filter(None, [keep])])
        sources = _write_pins(run, dump, origin)
        remark = f" (it shows a copy of the pins, in {dump})"

    def ticks(time: int) -> int:
        return max(0, time - origin) * _FS_PER_PS // tick

    text = io.StringIO()
    save = GTKWSave(text)
    save.dumpfile(str(dump))
    save.savefile(str(path))
    save.size(1400, 500)
    marked = _marked(run)
    worst = by_rule(run.result.findings)[0].findings[0] if marked else None
    start, end = window_around(report_of(run), worst) if worst else (recording.start, recording.end)
    save.timestart(ticks(start))
    markers = {name: ticks(f.time) for name, f in zip(ascii_lowercase, marked, strict=False)}
    cursor = ticks(worst.time) if worst else -1
    save.zoom_markers(_zoom(ticks(end) - ticks(start)), cursor, **markers)
    for name, finding in zip(markers, marked, strict=True):
        text.write(f"[markername] {name.upper()}{finding.rule}\n")
    save.signals_width(200)
    with save.group(f"{run.result.chip.upper()}{run.variant}"):
        for pin, source in sources.items():
            _add_trace(save, pin, source)
    with writing(path) as file:
        file.write(text.getvalue())
    return f"Open the waves with: gtkwave {shlex.quote(str(path))}{remark}"


def _marked(run: Run) -> list[Finding]:
    """GTKWave has 26 markers: every rule gets one before any gets a second."""
    most = len(ascii_lowercase)
    groups = by_rule(run.result.findings)
    in_turn = chain.from_iterable(zip_longest(*(group.findings[:most] for group in groups)))
    return sorted(list(filter(None, in_turn))[:most], key=attrgetter("time"))


def _zoom(span: int) -> float:
    """GTKWave shows 2^-zoom time steps in 200 pixels; this fills about 1000."""
    return -math.log2(max(span / 5, 1))


def _add_trace(save: GTKWSave, pin: str, source: Source) -> None:
    signal = source.signal
    if signal is None:
        save.blank(f"{pin.upper()} is tied {source}")
        return
    name = declared_name(signal)
    if signal.width > 1 and source.bit is not None:
        name = f"({signal.indices.index(source.bit)}){name}"
    flags = GTKWFlag.invert if source.inverted else GTKWFlag.none
    save.trace(name, alias=pin.upper(), datafmt="bin", extraflags=flags)


def _write_pins(run: Run, path: Path, origin: int) -> dict[str, Source]:
    """Write the pins, as the chip saw them, to a VCD; its time 0 is `origin`."""
    edges = run.wiring.edges
    times = np.concatenate([trace.times for trace in edges.values()]) - origin
    levels = np.concatenate([trace.levels for trace in edges.values()])
    owners = np.repeat(np.arange(len(edges), dtype=np.int8), list(map(len, edges.values())))
    order = times.argsort(kind="stable")
    with writing(path) as file:
        writer = VCDWriter(file, timescale="1 ps", init_timestamp=int(times.min()))
        wires = [writer.register_var(_SCOPE, pin, "wire", size=1) for pin in edges]
        for part in np.array_split(order, len(order) // 100_000 + 1):
            rows = zip(
                owners[part].tolist(), times[part].tolist(), levels[part].tolist(), strict=True
            )
            for owner, time, level in rows:
                writer.change(wires[owner], time, _VCD_LEVELS[level])
        writer.close(run.recording.end - origin)
    return {pin: Source(Signal(pin, (_SCOPE,), 1, None, net)) for net, pin in enumerate(edges)}
