"""Value change dumps, from a simulator or from a logic analyser."""

import math
import re
from collections.abc import Sequence
from contextlib import closing
from fractions import Fraction

from ledmodels import Trace

from ..errors import CannotCheck
from .recording import Recording
from .text_file import CUT_OFF, TextFile
from .timebase import PeriodFinder, no_time_base, refuse_whole_seconds, stated_period
from .vcd_body import Body
from .vcd_header import read_header

_SIGROK_RATE = re.compile(r"Acquisition with \S+ channels at (.*)", re.IGNORECASE)


class VcdRecording(Recording):
    """A VCD is exact unless a logic analyser wrote it or the user gives a sample rate."""

    def __init__(self, file: TextFile, period: Fraction | None) -> None:
        with closing(file.blocks(quiet=True)) as blocks:
            header = read_header(blocks)
        name, tick = "VCD", header.tick
        stated = _SIGROK_RATE.search(header.remarks)
        self._is_sampled = bool(stated) or "libsigrok" in header.remarks.lower()
        if self._is_sampled:
            name, period = "sigrok VCD", period or (stated_period(stated[1]) if stated else None)
        elif {"_TRIGGER", "_WINDOW"} <= {signal.name for signal in header.signals}:
            if period is None:
                raise no_time_base("a Vivado ILA's VCD counts samples, whatever its timescale says")
            name, tick = "Vivado ILA VCD", period
        if tick is None:
            raise CannotCheck(
                "There is no time base: the VCD has no $timescale. Add the line "
                "$timescale 1ns $end at its top, with the simulation's own precision."
            )
        refuse_whole_seconds(tick)
        super().__init__(name, header.signals, math.ceil(period or 0))
        if tick == header.tick and file.is_plain():
            self.gtkwave_tick = int(tick * 1000) or None
        self._file, self._header, self._tick = file, header, tick

    def _decode(self, wanted: Sequence[tuple[int, int]]) -> list[Trace]:
        finder = PeriodFinder() if self._is_sampled and not self.sample_period else None
        codes = [code.encode("latin-1") for code in self._header.nets]
        body = Body(codes, wanted, self._tick, finder)
        to_skip = self._header.size
        with closing(self._file.blocks()) as blocks:
            for block in blocks:
                body.feed(block[to_skip:])
                to_skip = max(to_skip - len(block), 0)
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
        return body.collector.finish(self.start)
