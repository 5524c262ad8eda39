"""GHDL's GHW dumps, decoded by pywellen."""

import json
import math
import subprocess
import sys
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, Final

import numpy as np

from ledmodels import Trace

from ..errors import CannotCheck
from . import ghw_worker, limits
from .levels import LEVEL_OF, NO_LEVEL, TraceCollector, too_many_edges
from .recording import DAMAGED, Progress, Recording, Signal
from .timebase import SECOND, Given, dump_tick, to_picoseconds
from .vcd_text import VcdText, declarations, too_busy, vcd_tick

PATIENCE = 60.0
"""Seconds after which pywellen counts as hung. A large file gets more."""
MAX_MEMORY = 8 * limits.GIB
_PATIENCE_PER_MIB: Final = 10
_TAIL_BYTES: Final = 12
_KILLED: Final = -9  # SIGKILL, which is how a system that is out of memory ends a process


class GhwRecording(Recording):
    """A signal's `net` is the position of its first name in pywellen's list of variables."""

    def __init__(self, path: Path, given: Given, progress: Progress | None) -> None:
        super().__init__("GHW", (), math.ceil(given.period or 0))
        self._path, self._progress = path, progress
        answer, _ = self._ask({})
        factor, exponent = answer["scale"]
        if not factor or exponent is None:
            raise self._damaged()
        stated = factor * SECOND * Fraction(10) ** exponent
        self._tick = dump_tick(stated, given)
        self.note_timescale(stated, self._tick)
        nets: dict[str, int] = {}
        self.signals = tuple(
            Signal.declared(name, scope, width, nets.setdefault(identity, number))
            for number, (scope, name, width, identity) in enumerate(answer["variables"])
        )
        self._vectors = {signal.net: signal for signal in self.signals if signal.width > 1}
        self._change_counts: list[int] = []

    def _decode(self, wanted: Sequence[tuple[int, int]], collector: TraceCollector) -> list[Trace]:
        answer, data = self._ask(
            {"wanted": wanted, "limits": collector.room, "max_edges": limits.MAX_EDGES}
        )
        last_tick, self._change_counts = answer["end"], answer["changes"]
        if last_tick >= 2**63:
            raise self._damaged()
        self.end = int(to_picoseconds(np.array([last_tick]), self._tick)[0])
        for index, count in enumerate(answer["counts"]):
            ticks = np.frombuffer(data, np.int64, count)
            levels = LEVEL_OF.take(np.frombuffer(data, np.uint8, count, 8 * count))
            data = data[9 * count :]
            in_order = np.diff(ticks, prepend=0, append=last_tick) >= 0
            if not in_order.all() or (ticks < 0).any() or (levels == NO_LEVEL).any():
                raise self._damaged()
            collector.add(index, to_picoseconds(ticks, self._tick), levels)
            if (unread := answer["first_unread"][index]) is not None:
                collector.cuts.setdefault(index, round(unread * self._tick) - 1)
        self._note_numbering(sorted({net for net, _ in wanted}))
        if self._progress:
            self._progress(1.0)
        return collector.finish(self.start)

    def as_vcd(self) -> VcdText | None:
        if not (tick := vcd_tick(self._tick)):
            return None
        if not self._change_counts:
            self.read([])
        left_out = too_busy(self.signals, dict(enumerate(self._change_counts)))
        _, values = self._ask({"as_vcd": sorted({s.net for s in self.signals} - left_out)})
        return VcdText(tick, declarations(self.signals, left_out), [bytes(values)], (), left_out)

    def _note_numbering(self, nets: Sequence[int]) -> None:
        for signal in (self._vectors[net] for net in nets if net in self._vectors):
            note = (
                f"The declared range of {signal.full_name} cannot be read from this GHW. "
                f"Its bits were numbered {signal.width - 1} down to 0, from left to right."
            )
            if note not in self.notes:
                self.notes.append(note)

    def _ask(self, request: dict[str, Any]) -> tuple[Any, memoryview]:
        request |= {"path": str(self._path), "max_memory": MAX_MEMORY, "import_path": sys.path}
        patience = PATIENCE + _PATIENCE_PER_MIB * self._path.stat().st_size / limits.MIB
        try:
            worker = subprocess.run(
                [sys.executable, "-I", "-S", ghw_worker.__file__],
                input=json.dumps(request, default=str).encode(),
                capture_output=True,
                timeout=patience,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise CannotCheck(
                f"Reading the GHW did not finish in {patience:.0f} s, so it probably " + DAMAGED
            ) from None
        if worker.returncode == ghw_worker.TOO_MANY_EDGES:
            raise too_many_edges()
        if worker.returncode == ghw_worker.NO_PYWELLEN:
            raise CannotCheck(
                "Reading GHW needs pywellen, which is not installed. Dump as VCD, which "
                "needs nothing, or run: pip install pywellen (on Windows that needs Rust)."
            )
        if worker.returncode:
            reason = worker.stdout[:200].decode(errors="replace").partition("\n")[0]
            raise self._refusal(worker.returncode, reason, worker.stderr)
        line_end = worker.stdout.find(b"\n")
        try:
            return json.loads(worker.stdout[:line_end]), memoryview(worker.stdout)[line_end + 1 :]
        except ValueError:
            raise self._damaged() from None

    def _refusal(self, exit_code: int, reason: str, errors: bytes) -> CannotCheck:
        """Say why pywellen failed. A GHW that ends in its tail was not cut off."""
        with self._path.open("rb") as file:
            file.seek(max(self._path.stat().st_size - _TAIL_BYTES, 0))
            is_whole = file.read().startswith(b"TAI\0")
        if exit_code in (ghw_worker.NO_MEMORY, _KILLED) or b"memory allocation" in errors:
            return CannotCheck(
                "There is not enough memory to read the GHW, which pywellen loads whole. Dump as "
                "FST (in GHDL, --fst=run.fst), or dump only the pins (--read-wave-opt)."
            )
        if exit_code != ghw_worker.REFUSED or not (is_whole or "not yet implemented" in reason):
            return self._damaged()
        what = "an array of several dimensions" if "multi-dim" in reason else "something"
        return CannotCheck(
            f"The GHW holds {what} that pywellen cannot read ({reason!r}). Dump as VCD "
            "(in GHDL, --vcd=run.vcd), or dump only the pins (--read-wave-opt)."
        )

    def _damaged(self) -> CannotCheck:
        return CannotCheck(f"The GHW {DAMAGED}")
