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
from .datasheet import CORNERS, IDENTIFIER_BITS, OFF_BIT, SECTION_BITS, Corner
from .frames import Command, kind_of, sections_in
from .registers import Registers

FOLLOWS_SDI: Final = 2
"""In `Device.sdo_source`, stands for SDI passing straight through."""

_REGISTER_BITS = SECTION_BITS["greyscale"]
_MOST_JOINED = 256  # More clocks than can be under way in the longest chain.


class Stream(NamedTuple):
    """The bits that left a device: `own`, and then those that came in, from number `skip` on.

    SDO's history keeps these links. With a copy of each frame in every device, memory would grow
    as the square of the chain's length.
    """

    own: bytes
    upstream: "Stream | None" = None
    skip: int = 0

    def read(self, first: int, count: int) -> bytes:
        """Follow the links for `count` bits, from number `first` on."""
        bits = bytearray()
        link: Stream | None = self
        while link and len(bits) < count:
            bits += link.own[first : first + count - len(bits)]
            first, link = max(first - len(link.own), 0) + link.skip, link.upstream
        return bytes(bits)


class Clocks(NamedTuple):
    """Rising edges at `times + offset`, too close for a latch between them, and their bits.

    All devices of a chain share `times`, so passing a run on costs no array work.
    """

    times: Times
    offset: int
    bits: bytes
    stream: Stream | None = None
    """The same bits as a link to the device before, if they came through one."""


class Device:
    """One chip of a chain.

    The device before it, or the host, appends to `inbox`: runs of clocks, and the falling edge
    after each.
    """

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
        self._count = 0
        self._received = bytearray()  # Only a device that lists frames keeps more than the start.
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
        """The number of clocks that it has taken since the last latch."""
        return self._count

    @property
    def shifting(self) -> bytes:
        """The register between SDI and SDO. Empty until the identifier is in."""
        if self._status is None and self._kind and self._count >= IDENTIFIER_BITS:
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
                if self._count:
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
        times, offset, bits, stream = clocks
        leaving = offset + self.corner.clko_delay
        if self._taken(clocks, -1) <= horizon:
            self.inbox.popleft()
            return Clocks(times, leaving, bits, stream)
        count = int(times.searchsorted(horizon - leaving, "right"))
        # Few clocks are inside a device at one time, so the rest can do without the link.
        self.inbox[0] = Clocks(times[count:], offset, bits[count:])
        return Clocks(times[:count], leaving, bits[:count], stream)

    def _take(self, clocks: Clocks) -> None:
        if self.registers.in_reset:
            return
        times, offset, bits, _ = clocks
        self._first_clock = min(self._first_clock, int(times[0]) + offset - self.corner.clko_delay)
        passed_on = clocks
        if self._status is not None:
            passed_on = self._shift_through(self._status, clocks, 0)
            self._status = (self._status + bits)[-SECTION_BITS["status"] :]
        else:
            header = min(max(IDENTIFIER_BITS - self._count, 0), len(bits))
            if header and self._count + header == IDENTIFIER_BITS:
                identifier = bytes(self._received) + bits[:header]
                self._identify(identifier, int(times[header - 1]) + offset)
            if self._kind and header < len(bits):
                section = self._register[-SECTION_BITS[self._kind] :]
                passed_on = self._shift_through(section, clocks, header)
                newest = bits[max(header, len(bits) - _REGISTER_BITS) :]
                self._register = (self._register + newest)[-_REGISTER_BITS:]
        if self.frames is not None:
            self._received += bits
        elif self._count < IDENTIFIER_BITS:
            self._received += bits[:IDENTIFIER_BITS]
        self._count += len(bits)
        self.clko.add(int(times[0]) + offset, partial(self._clko_pulses, times, offset))
        self._pass_on(passed_on)

    def _pass_on(self, clocks: Clocks) -> None:
        """Hand clocks to the next device, joined to a short run that is still waiting there.

        A batch that ends in mid-frame leaves single clocks along the chain. Left apart, each would
        add to the history of every later device.
        """
        waiting, (times, offset, bits, _) = self.downstream, clocks
        if len(waiting) > 1 and isinstance(last := waiting[-2], Clocks):
            is_short = len(last.bits) + len(bits) <= _MOST_JOINED
            if is_short and times[0] - last.times[-1] <= CORNERS["min"].capture:
                waiting.pop()
                waiting.pop()
                clocks = Clocks(np.concatenate((last.times, times)), offset, last.bits + bits)
        waiting += (clocks, self._fall(int(times[-1]) + offset))

    def _fall(self, rise: int) -> int:
        return self._timebase.after(rise, self.corner.clko_high)

    def _identify(self, identifier: bytes, time: int) -> None:
        self._kind = kind_of(identifier)
        if self._kind:
            on = not number(identifier) & OFF_BIT
            self._schedule(time, partial(self.registers.switch, on=on))
            self.sdo_source.add(self._fall(time), self._register[-SECTION_BITS[self._kind]])

    def _shift_through(self, held: bytes, clocks: Clocks, skip: int) -> Clocks:
        """Push the bits after the first `skip` through a register, and return what is passed on."""
        times, offset, bits, stream = clocks
        stream = Stream(bits[:skip] + held, stream or Stream(bits), skip)
        compute_edges = partial(self._sdo_bits, times[skip:], offset, stream, skip + 1)
        self.sdo_source.add(self._fall(int(times[skip]) + offset), compute_edges)
        return Clocks(times, offset, (stream.own + bits[skip:])[: len(bits)], stream)

    def _sdo_bits(self, times: Times, offset: int, stream: Stream, first: int) -> Trace:
        falls = self._timebase.after(times + offset, self.corner.clko_high)
        return Trace(falls, np.frombuffer(stream.read(first, len(times)), dtype=np.int8))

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
        elif kind and sections_in(self._count, kind):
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
