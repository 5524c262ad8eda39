"""The size of the web page for a large display, on traffic that cannot be compressed."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.table import Side, Table, WrongResult
from ledcheck.reports.html import write_html
from ledcheck.reports.report import Report
from ledmodels import AS1121, NS, US, Layout, Trace, Waveform, as1121

_LANES, _CHAIN, _ROWS = 12, 3, 16
_SCANS = 250  # A page keeps 217 steps of light for this many LEDs, so a longer run adds nothing.
_CYCLE_CLOCKS = 2048  # Whole cycles on 16 rows would flicker.


def _scan_noise(scans: int) -> AS1121:
    """Feed a model new random values for every row of every scan."""
    model = AS1121(_CHAIN, lanes=_LANES, rows=_ROWS, cycle_clocks=_CYCLE_CLOCKS)
    timing, random = as1121.HostTiming(), np.random.default_rng(1)

    def feed(lanes: list[Waveform], **levels: int) -> None:
        edges = {pin: trace for pin, trace in lanes[0].edges().items() if pin != "sdi"}
        edges |= {f"sdi[{n}]": w.edges()["sdi"] for n, w in enumerate(lanes) if len(lanes) > 1}
        edges |= {pin: Trace(np.array([0]), np.array([at], np.int8)) for pin, at in levels.items()}
        shifted = {pin: trace.shifted(model.now) for pin, trace in edges.items()}
        model.feed(shifted, model.now + lanes[0].now)

    cycle = Waveform().wait(2 * US).set("oen", 0).wait(50 * NS)
    cycle.pulses("gsclk", _CYCLE_CLOCKS, 100 * NS, 100 * NS).set("oen", 1).wait(50 * NS)
    feed([Waveform().wait(US)], oen=1, clk=0, ld=0, mode=0, gsclk=0)
    feed([timing.frame(as1121.pack_dot_correction(np.full((_CHAIN, 16), 63)), mode=1)] * _LANES)
    for number in range(scans * _ROWS):
        values = random.integers(0, _CYCLE_CLOCKS, (_LANES, _CHAIN, 16))
        feed([timing.frame(as1121.pack_greyscale(lane)) for lane in values])
        feed([cycle], **{f"row[{row}]": int(row == number % _ROWS) for row in range(_ROWS)})
    model.finish()
    if model.findings:
        raise WrongResult(f"The scan is not legal: {model.findings[0]}")
    return model


def _page(scans: int) -> Side:
    model, layout = _scan_noise(scans), Layout("rgb:64x48")
    report = Report(title="", model=model, start=0, passed=True, findings=[], layout=layout)
    with TemporaryDirectory() as folder:
        write_html(report, page := Path(folder, "page.html"))
        return Side(f"{scans} scans", page.stat().st_size / 1e6, "MB")


def main() -> None:
    table = Table(f"The page for {_LANES} lanes of {_CHAIN} devices on {_ROWS} rows")
    table.slower(_page(_SCANS), _page(_SCANS // 10))
