"""Value change dumps, from a simulator or from a logic analyser."""

import math
import re
from collections.abc import Generator, Sequence
from contextlib import closing
from fractions import Fraction

from ledmodels import Trace

from ..errors import CannotCheck
from .levels import TraceCollector
from .recording import Recording
from .text_file import CUT_OFF, TextFile
from .timebase import SECOND, Given, PeriodFinder, dump_tick, fpga_tick, no_time_base, stated_period
from .vcd_body import Body
from .vcd_header import Header, read_header
from .vcd_text import VcdText, vcd_tick

_SIGROK_RATE = re.compile(r"Acquisition with \S+ channels at (.*)", re.IGNORECASE)
_DECLARATION = re.compile(rb"\$(?:scope|upscope|var)\s.*?\$end(?!\S)", re.IGNORECASE | re.DOTALL)
_GOWIN = re.compile(r"gowin|\bgao\b", re.IGNORECASE)
_SAMPLE_MARK = re.compile(rb"#(\d{1,19})\s+\$comment\s+Sample (-?\d{1,9})")
_STAMP = re.compile(rb"(?<!\S)#(\d{1,19})\s")
_FPGA_BYTES = 2**23  # of a capture that fits in an FPGA's memory, enough to find its samples


class VcdRecording(Recording):
    """A VCD is exact unless a logic analyser wrote it or the user gives a sample rate."""

    def __init__(self, file: TextFile, given: Given) -> None:
        with closing(file.blocks(quiet=True)) as blocks:
            header = read_header(blocks)
        name, tick, period = _time_base(file, header, given)
        super().__init__(name, header.signals, math.ceil(period or 0))
        self._is_sampled = name != "VCD"
        self.has_times = name != "Vivado ILA VCD"
        if self.has_times:
            self.note_timescale(header.tick, tick)
        self._file, self._header, self._tick = file, header, tick

    def as_vcd(self) -> VcdText | None:
        if not (tick := vcd_tick(self._tick)):
            return None
        header = self._file.head(self._header.size)[: self._header.size]
        return VcdText(tick, b"\n".join(_DECLARATION.findall(header)), self._values())

    def _values(self) -> Generator[bytes]:
        to_skip = self._header.size
        with closing(self._file.blocks()) as blocks:
            for block in blocks:
                yield block[to_skip:]
                to_skip = max(to_skip - len(block), 0)

    def _decode(self, wanted: Sequence[tuple[int, int]], collector: TraceCollector) -> list[Trace]:
        finder = PeriodFinder() if self._is_sampled and not self.sample_period else None
        codes = [code.encode("latin-1") for code in self._header.nets]
        body = Body(codes, wanted, collector, self._tick, finder)
        with closing(self._values()) as blocks:
            for block in blocks:
                body.feed(block)
        if not body.finish() or self._file.cut_off:
            self.losses.append(CUT_OFF)
        if body.start is None:
            raise CannotCheck(
                "The VCD declares signals and holds no values. Run the simulation again, "
                "and let it finish or flush the dump ($dumpflush; close_vcd in Vivado)."
            )
        self._switches = body.switches
        if finder:
            self.sample_period, self.period_is_estimated = finder.period(), True
        self.start, self.end = body.start, body.end
        return collector.finish(self.start)


def _time_base(
    file: TextFile, header: Header, given: Given
) -> tuple[str, Fraction, Fraction | None]:
    """What wrote the file, the length of its time step, and its sample period if that is known."""
    stated = _SIGROK_RATE.search(header.remarks)
    if stated or "libsigrok" in header.remarks.lower():
        period = given.period or (stated_period(stated[1]) if stated else None)
        return "sigrok VCD", dump_tick(header.tick, given), period
    if {"_TRIGGER", "_WINDOW"} <= {signal.name for signal in header.signals}:
        if given.period is None:
            raise no_time_base("a Vivado ILA's VCD counts samples, whatever its timescale says")
        return "Vivado ILA VCD", given.period, given.period
    is_quartus = "QUARTUS_VCD_EXPORT" in header.remarks
    has_no_unit = not given.tick and (header.tick or SECOND) >= SECOND
    if is_quartus or _GOWIN.search(header.remarks):
        values = file.head(header.size + _FPGA_BYTES)[header.size :]
        # Quartus's simulator exports under the same name, and marks no samples.
        if not is_quartus or given.period or has_no_unit or _SAMPLE_MARK.search(values):
            tool, step = "SignalTap" if is_quartus else "Gowin", _sample_step(values)
            tick = fpga_tick(step, header.tick, given, tool)
            return f"{tool} VCD", tick, step * tick
    if has_no_unit and given.period:
        return "VCD", given.period, given.period
    return "VCD", dump_tick(header.tick, given), given.period


def _sample_step(values: bytes) -> Fraction:
    """Time steps from one sample to the next. SignalTap stamps both edges of its own clock."""
    marks = [(int(time), int(sample)) for time, sample in _SAMPLE_MARK.findall(values)]
    if marks and marks[-1][0] > marks[0][0] and marks[-1][1] > marks[0][1]:
        return Fraction(marks[-1][0] - marks[0][0], marks[-1][1] - marks[0][1])
    stamps = [int(stamp) for stamp in _STAMP.findall(values)][1:-1]
    return Fraction(math.gcd(*(stamp - stamps[0] for stamp in stamps)) or 1)
