"""The switches that power the rows of a scanned panel, and the pins that drive them."""

from collections.abc import Mapping, Sequence
from typing import Final, NamedTuple

import numpy as np

from ..core.pins import Input, PinBatch
from ..core.timeline import Timeline
from ..core.trace import NS, Times
from ..core.words import flagged

MOST_ROWS: Final = 256
_ADDRESS_BITS = (MOST_ROWS - 1).bit_length()
# The lines of an address never change at quite the same time, and so select other rows for a
# moment. A real panel's capture has such pulses of up to this length.
_GLITCH = 50 * NS


class RowOn(NamedTuple):
    """A row is powered from `on` until `off`, which includes the time that its switch takes."""

    row: int
    on: int
    off: int
    is_glitch: bool


class RowSwitches:
    """Follows which rows are on. The pins that are fed decide how the rows are coded."""

    def __init__(self, rows: int, off_time: int, sample_period: int) -> None:
        self.rows, self.off_time = rows, off_time
        self.glitch = _GLITCH + sample_period
        self._is_capture = bool(sample_period)
        self._lines = [f"row[{row}]" for row in range(rows)]
        self._address = [f"row_address[{bit}]" for bit in range(_ADDRESS_BITS)]
        self.inputs = (
            *map(Input, (*self._lines, *self._address, "row_clock", "row_latch")),
            Input("row_data", sampled_by=("row_clock",)),
            Input("row_enable", tied=1),
        )
        self._given: set[str] = set()
        self._stages = self._selected = self._steps = 0
        self._powered = Timeline(0)  # Bit n is row n.

    @property
    def has_lines(self) -> bool:
        """Whether each row has a line of its own."""
        return not self._given.isdisjoint(self._lines)

    @property
    def is_counted(self) -> bool:
        """Whether no pin selects the row, so that an outside counter must be stepping them."""
        return self._given <= {"row_enable"}

    def feed(self, batch: Mapping[str, PinBatch], counter_steps: Times) -> None:
        """Take a batch of edges, and the times at which an outside counter would step."""
        changes = {pin.name: raw.times for pin in self.inputs if len(raw := batch[pin.name].raw)}
        self._given.update(changes)
        steps = counter_steps if self.is_counted else counter_steps[:0]
        if not (changes or len(steps)):
            return
        times = np.unique(np.concatenate([steps, *changes.values()]))
        if self.is_counted:
            counts = (self._steps + steps.searchsorted(times, "right")).tolist()
            selected = [1 << (count - 1) % self.rows if count else 0 for count in counts]
            self._steps += len(steps)
        elif self.has_lines:
            selected = self._number(batch, self._lines, times)
        elif self._given.isdisjoint(self._address):
            selected = self._shifted(batch, times)
        else:
            addresses = self._number(batch, self._address, times)
            selected = [1 << row if row < self.rows else 0 for row in addresses]
        enabled = batch["row_enable"].sample(times, new_value=True).tolist()
        for time, rows, is_enabled in zip(times.tolist(), selected, enabled, strict=True):
            if rows * is_enabled != self._powered.latest:
                self._powered.add(time, rows * is_enabled)

    def _number(
        self, batch: Mapping[str, PinBatch], pins: Sequence[str], times: Times
    ) -> list[int]:
        """The pins' levels at each time as a binary number, the first pin in its lowest bit."""
        numbers = np.zeros(len(times), dtype=object)
        for bit, pin in enumerate(pins):
            if batch[pin].before or len(batch[pin].known):
                numbers += batch[pin].sample(times, new_value=True).astype(object) << bit
        return list(numbers.tolist())

    def _shifted(self, batch: Mapping[str, PinBatch], times: Times) -> list[int]:
        """The outputs of a shift register. As in a 74HC595, its latch acts ahead of its clock."""
        clocks, latches = batch["row_clock"].rises, set(batch["row_latch"].rises.tolist())
        levels = batch["row_data"].sample(clocks, new_value=self._is_capture)
        bits = dict(zip(clocks.tolist(), levels.tolist(), strict=True))
        selected = []
        for time in times.tolist():
            if time in latches:
                self._selected = self._stages
            if time in bits:
                self._stages = (self._stages << 1 | bits[time]) % (1 << self.rows)
            selected.append(self._selected if "row_latch" in self._given else self._stages)
        return selected

    def intervals(self, start: int, end: int) -> list[RowOn]:
        """Each time that a row is on in a window. Its ends may lie a little outside the window."""
        first, last = start - self.off_time - self.glitch - 1, end + self.glitch + 1
        pulses: dict[int, list[list[int]]] = {}
        for since, until, powered in self._powered.spans(first, last):
            for row in flagged(powered):
                earlier = pulses.setdefault(row, [])
                if earlier and since <= earlier[-1][1] + self.off_time:
                    earlier[-1][1] = until
                else:
                    earlier.append([since, until])
        return sorted(
            (
                RowOn(row, on, off + self.off_time, off - on <= self.glitch)
                for row in pulses
                for on, off in pulses[row]
                if on < end and off + self.off_time > start
            ),
            key=lambda interval: interval.on,
        )

    def forget(self, before: int) -> None:
        self._powered.forget(before - self.off_time - self.glitch - 1)
