"""FST and GHW dumps, decoded by pywellen."""

import json
import math
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Final

import numpy as np

from ledmodels import Trace

from ..errors import CannotCheck
from . import limits, wellen_worker
from .fst import DAMAGED, Outline, read_outline
from .levels import LEVEL_OF, NO_LEVEL, TraceCollector, too_many_edges
from .recording import Progress, Recording, Signal, VcdText, vcd_tick
from .timebase import SECOND, Given, dump_tick, to_picoseconds

PATIENCE = 60.0
"""Seconds after which pywellen counts as hung. A large file gets more."""
_PATIENCE_PER_MIB: Final = 10
_MAX_MEMORY: Final = 8 * limits.GIB
_GHW_TAIL_BYTES: Final = 12


class WellenRecording(Recording):
    """A signal's `net` is the position of its first name in pywellen's list of variables."""

    def __init__(self, path: Path, format: str, given: Given, progress: Progress | None) -> None:
        super().__init__(format, (), math.ceil(given.period or 0))
        self._path, self._progress = path, progress
        self._outline = read_outline(path) if format == "FST" else Outline()
        answer, _ = self._ask({})
        factor, exponent = answer["scale"]
        if not factor or exponent is None:
            raise self._damaged()
        stated = factor * SECOND * Fraction(10) ** exponent
        self._tick = dump_tick(stated, given)
        self.note_timescale(stated, self._tick)

        declared = (
            Signal.declared(name, scope, None, 0) for scope, name in self._outline.declarations
        )
        ranges = {(signal.full_name, signal.width): signal.bits for signal in declared}
        nets: dict[str, int] = {}
        self._renumbered: dict[int, Signal] = {}
        signals = []
        for number, (scope, name, width, identity) in enumerate(answer["variables"]):
            signal = Signal.declared(name, scope, width, nets.setdefault(identity, number))
            if bits := ranges.get((signal.full_name, width)):
                signal = replace(signal, bits=bits)
            elif width > 1:
                self._renumbered[signal.net] = signal
            signals.append(signal)
        self.signals = tuple(signals)

    def _decode(self, wanted: Sequence[tuple[int, int]], collector: TraceCollector) -> list[Trace]:
        request = {"wanted": wanted, "limits": collector.room, "max_edges": limits.MAX_EDGES}
        answer, data = self._ask(request | {"find_end": self.format == "GHW"})
        self.start = round(self._outline.start * self._tick)
        last_tick = max(self._outline.end, answer["end"])
        if last_tick >= 2**63:
            raise self._damaged()
        self.end = int(to_picoseconds(np.array([last_tick]), self._tick)[0])
        for index, count in enumerate(answer["counts"]):
            ticks = np.frombuffer(data, np.int64, count)
            levels = LEVEL_OF.take(np.frombuffer(data, np.uint8, count, 8 * count))
            data = data[9 * count :]
            in_order = np.diff(ticks, prepend=self._outline.start, append=last_tick) >= 0
            if not in_order.all() or (ticks < 0).any() or (levels == NO_LEVEL).any():
                raise self._damaged()
            collector.add(index, to_picoseconds(ticks, self._tick), levels)
            if (unread := answer["first_unread"][index]) is not None:
                collector.cuts.setdefault(index, round(unread * self._tick) - 1)
        self._switches = [(round(t * self._tick), is_on) for t, is_on in self._outline.switches]
        self._note_numbering(sorted({net for net, _ in wanted}))
        if self._progress:
            self._progress(1.0)
        return collector.finish(self.start)

    def as_vcd(self) -> VcdText | None:
        if not (tick := vcd_tick(self._tick)):
            return None
        lines: list[str] = []
        scope: tuple[str, ...] = ()
        for signal in self.signals:
            while scope != signal.scope[: len(scope)]:
                lines.append("$upscope $end")
                scope = scope[:-1]
            lines += [f"$scope module {name} $end" for name in signal.scope[len(scope) :]]
            scope, bits = signal.scope, " [{}:{}]".format(*signal.bits) if signal.bits else ""
            lines.append(f"$var wire {signal.width} n{signal.net} {signal.name}{bits} $end")
        nets = sorted({signal.net for signal in self.signals})
        try:
            _, values = self._ask({"as_vcd": nets, "max_edges": limits.MAX_EDGES})
        except CannotCheck:
            return None
        lines += ["$upscope $end"] * len(scope)
        return VcdText(tick, "\n".join(lines).encode(), [values.tobytes()])

    def _note_numbering(self, nets: Sequence[int]) -> None:
        for signal in (self._renumbered[net] for net in nets if net in self._renumbered):
            note = (
                f"The declared range of {signal.full_name} cannot be read from this {self.format}. "
                f"Its bits were numbered {signal.width - 1} down to 0, from left to right."
            )
            if note not in self.notes:
                self.notes.append(note)

    def _ask(self, request: dict[str, Any]) -> tuple[Any, memoryview]:
        request |= {"path": str(self._path), "max_memory": _MAX_MEMORY, "import_path": sys.path}
        patience = PATIENCE + _PATIENCE_PER_MIB * self._path.stat().st_size / limits.MIB
        try:
            worker = subprocess.run(
                [sys.executable, "-I", "-S", wellen_worker.__file__],
                input=json.dumps(request, default=str).encode(),
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                timeout=patience,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise CannotCheck(
                f"Reading the {self.format} did not finish in {patience:.0f} s, so it probably "
                + DAMAGED
            ) from None
        if worker.returncode == wellen_worker.TOO_MANY_EDGES:
            raise too_many_edges()
        if worker.returncode == wellen_worker.NO_PYWELLEN:
            raise CannotCheck(
                f"Reading {self.format} needs pywellen, which is not installed. Dump as VCD, which "
                "needs nothing, or run: pip install pywellen (on Windows that needs Rust)."
            )
        if worker.returncode == wellen_worker.REFUSED:
            self._refuse_if_sound(worker.stdout.decode(errors="replace").partition("\n")[0])
        line_end = worker.stdout.find(b"\n")
        try:
            worker.check_returncode()
            return json.loads(worker.stdout[:line_end]), memoryview(worker.stdout)[line_end + 1 :]
        except (subprocess.CalledProcessError, ValueError):
            raise self._damaged() from None

    def _refuse_if_sound(self, reason: str) -> None:
        """pywellen lacks some of VHDL's types. A GHW that ends in its tail was not cut off."""
        with self._path.open("rb") as file:
            file.seek(max(self._path.stat().st_size - _GHW_TAIL_BYTES, 0))
            is_whole = self.format == "GHW" and file.read().startswith(b"TAI\0")
        if not is_whole and "not yet implemented" not in reason:
            return
        what = "an array of several dimensions" if "multi-dim" in reason else "something"
        raise CannotCheck(
            f"The {self.format} holds {what} that pywellen cannot read ({reason!r}). Dump as VCD "
            "(in GHDL, --vcd=run.vcd), or dump only the pins (--read-wave-opt)."
        )

    def _damaged(self) -> CannotCheck:
        return CannotCheck(f"The {self.format} {DAMAGED}")
