"""The rules that every chip has and that need no protocol: timing and unknown levels."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ..core.limits import Limit
from ..core.pins import Input, PinBatch
from ..core.trace import Times, X
from .log import Reporter
from .timing import Episodes, LimitCheck

_SPI_MODE = " Data should change as the clock falls, as in SPI mode 0."


def _name(level: int) -> str:
    return "X" if level == X else "Z"


def _unindexed(pin: str) -> str:
    """Return "sdi" for "sdi[3]", so that all lanes share one finding."""
    return pin.partition("[")[0]


class PinRules:
    """Checks each batch of pin edges."""

    def __init__(
        self, pins: Sequence[Input], limits: Sequence[Limit], sample_period: int, report: Reporter
    ) -> None:
        self._data = next(_unindexed(pin.name) for pin in pins if pin.required and pin.sampled_by)
        self.checks = [
            LimitCheck(limit, sample_period, self._hint(limit.since[0], limit.until[0]))
            for limit in limits
        ]
        self._pins = pins
        self._sample_period = sample_period
        self._report = report
        self._episodes: defaultdict[str, Episodes] = defaultdict(Episodes)
        self._unresolved: set[tuple[str, str]] = set()

    def _hint(self, *pins: str) -> str:
        return _SPI_MODE if self._data in map(_unindexed, pins) else ""

    def feed(self, batch: Mapping[str, PinBatch], episode_starts: Mapping[str, Times]) -> None:
        for name, starts in episode_starts.items():
            self._episodes[name].begin_batch(starts)
        for check in self.checks:
            check.feed(batch, self._episodes[check.limit.episode], self._report)
        for pin in self._pins:
            edges = batch[pin.name]
            if not pin.sampled_by and len(edges.floats):
                self._report_floats(pin, edges)
            for clock in pin.sampled_by:
                if len(batch[clock].rises):
                    self._check_samples(pin.name, edges, clock, batch[clock].rises)

    def _report_floats(self, pin: Input, edges: PinBatch) -> None:
        for time, level in edges.floats.pairs():
            self._report(
                "unknown-level",
                time,
                f"{pin.name.upper()} went to {_name(level)}. The chip may see any level or edge "
                "there, and the LEDs may flicker. Drive the pin at all times, or add a resistor.",
                pin=pin.name,
            )

    def _check_samples(self, pin: str, edges: PinBatch, clock: str, rises: Times) -> None:
        if edges.raw_before < 0 or (len(edges.raw) and edges.raw.levels.min() < 0):
            levels = edges.raw.at(rises if self._sample_period else rises - 1, edges.raw_before)
            times, levels = rises[levels < 0], levels[levels < 0]
            for index in (
                self._episodes["frame"].firsts(_unindexed(pin), times) if len(times) else ()
            ):
                self._report(
                    "unknown-level",
                    int(times[index]),
                    f"{pin.upper()} was {_name(levels[index])} when {clock.upper()} rose. The "
                    "chip takes an arbitrary bit. Drive the pin before that edge.",
                    pin=pin,
                )
        pair = _unindexed(pin), clock
        if self._sample_period and len(edges.changes) and pair not in self._unresolved:
            nearest = np.minimum(rises.searchsorted(edges.changes), len(rises) - 1)
            together = edges.changes[rises[nearest] == edges.changes]
            if len(together):
                self._unresolved.add(pair)
                self._report(
                    "unresolved-order",
                    int(together[0]),
                    f"{pin.upper()} changed in the same sample as {clock.upper()} rose, so their "
                    "order is not known, here or later. The result may be wrong: capture faster."
                    + self._hint(pin),
                    pin=pin,
                )
