"""One AS1122's serial port: it takes runs of clocks, latches on silence and feeds the next."""

from bisect import insort
from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from typing import Final, NamedTuple

import numpy as np

from ..core.frame import Frame
from ..core.timebase import Timebase
from ..core.timeline import PinHistory, Timeline
from ..core.trace import NEVER, Times, Trace
from ..core.words import number, word
from .datasheet import IDENTIFIER_BITS, OFF_BIT, SECTION_BITS, Corner
from .frames import Command, kind_of, sections_in
from .registers import Registers

FOLLOWS_SDI: Final = 2
"""In `Device.sdo_source`, stands for SDI passing straight through."""

_REGISTER_BITS = SECTION_BITS["greyscale"]


class Clocks(NamedTuple):
    """Rising edges at `times + offset`, too close for a latch between them, and their bits.

    All devices of a chain share `times`, so passing a run on costs no array work.
    """

    times: Times
    offset: int
    bits: bytes


class Device:
    """The upstream side appends to `inbox`: runs of clocks, and the falling edge after each."""

    def __init__(self, corner: Corner, timebase: Timebase, registers: Registers) -> None:
        self.corner = corner
        self.registers = registers
        self.inbox: deque[Clocks | int] = deque()
        self.downstream: deque[Clocks | int] = deque(maxlen=0)
        self.frames: list[Frame] | None = None
        self.clko: PinHistory = Timeline(0)
        self.sdo_source: PinHistory = Timeline(FOLLOWS_SDI)
        self._timebase = timebase
        self._events: list[tuple[int, Callable[[int], None]]] = []
        self._register = bytes(_REGISTER_BITS)
        self._status: bytes | None = None
        self._begin_frame()

    def _begin_frame(self) -> None:
        self._received = bytearray()
        self._first_clock = NEVER
        self._kind: str | None = None
        self._latch_at = NEVER

    @property
    def next_event(self) -> int:
        """When this device next acts with no new input."""
        head = self.inbox[0] if self.inbox else None
        clock = self._taken(head, 0) if isinstance(head, Clocks) else NEVER
        return min(clock, self.next_timer)

    @property
    def next_timer(self) -> int:
        """The same, leaving out the clocks that it has yet to take."""
        return min(self._latch_at, self._events[0][0] if self._events else NEVER)

    @property
    def latching(self) -> bool:
        """Whether clocks are still on their way to a latch."""
        return bool(self.inbox) or self._latch_at < NEVER

    @property
    def clocks_taken(self) -> int:
        """Since the last latch."""
        return len(self._received)

    @property
    def shifting(self) -> bytes:
        """The register between SDI and SDO. Empty until the identifier is in."""
        if self._status is None and self._kind and len(self._received) >= IDENTIFIER_BITS:
            return self._register[-SECTION_BITS[self._kind] :]
        return self._status or b""

    def schedule_reset(self, time: int, high: bool) -> None:
        self._schedule(time, partial(self._set_reset, high=high))

    def schedule_faults(self, time: int, faults: Mapping[str, int]) -> None:
        self._schedule(time, partial(self.registers.set_faults, faults=faults))

    def _schedule(self, time: int, action: Callable[[int], None]) -> None:
        insort(self._events, (self._timebase.crossed(time), action), key=lambda event: event[0])

    def advance(self, until: int) -> None:
        """Act on everything up to `until`. Within an instant: the latch, clocks, then events."""
        inbox, events = self.inbox, self._events
        while True:
            head = inbox[0] if inbox else None
            if isinstance(head, int):
                inbox.popleft()
                if self._received:
                    self._latch_at = self._timebase.after(head, self.corner.capture)
                continue
            horizon = min(until, events[0][0]) if events else until
            if head and int(head.times[0]) + head.offset < self._latch_at:
                self._latch_at = NEVER
            if self._latch_at <= horizon:
                self._latch(self._latch_at)
            elif head and self._taken(head, 0) <= horizon:
                self._take(self._pop_clocks(head, horizon))
            elif events and events[0][0] <= until:
                time, action = events.pop(0)
                action(time)
            else:
                return

    def _taken(self, clocks: Clocks, index: int) -> int:
        """When a clock has passed through the device, and its bit is taken."""
        return int(clocks.times[index]) + clocks.offset + self.corner.clko_delay

    def _pop_clocks(self, clocks: Clocks, horizon: int) -> Clocks:
        """Remove the clocks that are taken by `horizon` from the inbox; return them as on CLKO."""
        times, offset, bits = clocks
        leaving = offset + self.corner.clko_delay
        if self._taken(clocks, -1) <= horizon:
            self.inbox.popleft()
            return Clocks(times, leaving, bits)
        count = int(times.searchsorted(horizon - leaving, "right"))
        self.inbox[0] = Clocks(times[count:], offset, bits[count:])
        return Clocks(times[:count], leaving, bits[:count])

    def _take(self, clocks: Clocks) -> None:
        if self.registers.in_reset:
            return
        times, offset, bits = clocks
        self._first_clock = min(self._first_clock, int(times[0]) + offset - self.corner.clko_delay)
        if self._status is not None:
            passed_on = self._shift_through(self._status, clocks, 0)
            self._status = (self._status + bits)[-SECTION_BITS["status"] :]
        else:
            header = min(max(IDENTIFIER_BITS - len(self._received), 0), len(bits))
            if header and len(self._received) + header == IDENTIFIER_BITS:
                identifier = bytes(self._received) + bits[:header]
                self._identify(identifier, int(times[header - 1]) + offset)
            passed_on = bits
            if self._kind and header < len(bits):
                section = self._register[-SECTION_BITS[self._kind] :]
                passed_on = bits[:header] + self._shift_through(section, clocks, header)
                self._register = (self._register + bits[header:])[-_REGISTER_BITS:]
        self._received += bits
        self.clko.add(int(times[0]) + offset, partial(self._clko_pulses, times, offset))
        self.downstream += (Clocks(times, offset, passed_on), self._fall(int(times[-1]) + offset))

    def _fall(self, rise: int) -> int:
        return self._timebase.after(rise, self.corner.clko_high)

    def _identify(self, identifier: bytes, time: int) -> None:
        self._kind = kind_of(identifier)
        if self._kind:
            on = not number(identifier) & OFF_BIT
            self._schedule(time, partial(self.registers.switch, on=on))
            self.sdo_source.add(self._fall(time), self._register[-SECTION_BITS[self._kind]])

    def _shift_through(self, held: bytes, clocks: Clocks, skip: int) -> bytes:
        """Push the clocks after the first `skip` through a register; return what leaves it."""
        times, bits = clocks.times[skip:], clocks.bits[skip:]
        stream = held + bits
        recipe = partial(self._sdo_bits, times, clocks.offset, stream)
        self.sdo_source.add(self._fall(int(times[0]) + clocks.offset), recipe)
        return stream[: len(bits)]

    def _sdo_bits(self, times: Times, offset: int, stream: bytes) -> Trace:
        falls = self._timebase.after(times + offset, self.corner.clko_high)
        return Trace(falls, np.frombuffer(stream, dtype=np.int8, count=len(times), offset=1))

    def _clko_pulses(self, times: Times, offset: int) -> Trace:
        rises = times + offset
        falls = self._timebase.after(rises, self.corner.clko_high)
        # A clock far too fast retriggers the pulse.
        np.minimum(falls[:-1], rises[1:], out=falls[:-1])
        return Trace.pulses(rises, falls)

    def _latch(self, time: int) -> None:
        registers, kind = self.registers, self._kind
        if self._status is not None:
            kind, self._status = "status", None
            registers.finish_read(time)
        elif kind and sections_in(len(self._received), kind):
            registers.latch(time, kind, self._register[-SECTION_BITS[kind] :])
            if kind == "command" and registers.command.latest & Command.READ_STATUS:
                self._status = word(registers.status.word, SECTION_BITS["status"])
        else:
            kind = "ignored"
        self.sdo_source.add(time, FOLLOWS_SDI if self._status is None else self._status[0])
        if self.frames is not None:
            self.frames.append(Frame(time, self._first_clock, kind, bytes(self._received)))
        self._begin_frame()

    def _set_reset(self, time: int, high: bool) -> None:
        self.registers.set_reset(time, high)
        self.sdo_source.add(time, 0 if high else FOLLOWS_SDI)
        self._register, self._status = bytes(_REGISTER_BITS), None
        self._begin_frame()

    def forget(self, before: int) -> None:
        self.clko.forget(before)
        self.sdo_source.forget(before)
