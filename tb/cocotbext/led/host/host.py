"""What the host drivers of all chips share."""

import logging
from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from cocotb.triggers import Lock
from cocotb_bus.drivers import Driver  # type: ignore[import-untyped, unused-ignore]
from numpy.typing import ArrayLike, NDArray

from ledmodels import Waveform, format_time
from ledmodels.core.trace import EMPTY, rising_edges
from ledmodels.core.waveform import check_waveform

from ..chips.bus import BusFrame, LedBus
from ..scoreboard.pin_monitor import CallbackSource, Line, Tap
from ..simulator.time import now
from .player import PinPlayer, Player, fit_to_precision

Bits = NDArray[np.uint8]


class Host(Driver):  # type: ignore[misc]  # cocotb-bus has no type annotations
    """Drives the inputs of a chain of `chain` chips, which it puts at their idle levels at once.

    Values have a row for each device, nearest the host first. A single row or number goes to
    every device. Each write returns after the gap that follows its frame.

    It is a cocotb-bus driver, whose transactions are a `BusFrame`, plain bits or a `Waveform`.
    """

    _idle: ClassVar[dict[str, int]] = {}
    _data_out: ClassVar[str] = "sdo"
    _clock_out: ClassVar[str | None] = None
    _options_for_kind: ClassVar[dict[str, dict[str, int]]] = {}
    _thread: Any = None

    def __init__(self, bus: LedBus, *, chain: int = 1) -> None:
        if chain < 1:
            raise ValueError(f"chain is {chain}. Give the number of devices, 1 or more.")
        bus.require_one_lane("A host")
        self.bus = bus
        self.chain = chain
        self.log = logging.getLogger(f"cocotb.{bus.chip.name}")
        self._sending = Lock()
        self._player = self._make_player()
        self._player.park({pin.name: self._idle.get(pin.name, 0) for pin in bus.chip.inputs})

    def _make_player(self) -> Player:
        return PinPlayer(self.bus)

    def append(
        self, transaction: BusFrame | Waveform | ArrayLike, *args: Any, **kwargs: Any
    ) -> None:
        """Queue a transaction and return at once.

        Args:
            transaction: A `BusFrame`, a `Waveform`, or the bits of one frame.
            args: cocotb-bus's `callback` and `event`, which are called and set once it is sent.
            kwargs: The same by name, and the keywords of `write_bits`.
        """
        # The driver's task ends with its test or with `kill`, and the host outlives both.
        if self._thread is None or self._thread.done():
            super().__init__()
        super().append(transaction, *args, **kwargs)

    def kill(self) -> None:
        """Drop the queue and stop its frame where it is. The host can still be used."""
        # cocotb-bus kills the task, which would keep the lock and go on driving the pins.
        if self._thread is not None:
            self._thread.cancel()
            self._thread = None

    async def _driver_send(self, transaction: Any, sync: bool = True, **options: Any) -> None:
        async with self._sending:
            if isinstance(transaction, Waveform):
                await self.play(transaction, **options)
            elif isinstance(transaction, BusFrame):
                options = self._options_for_kind.get(transaction.kind, {}) | options
                await self.write_bits(transaction.data, **options)
            else:
                await self.write_bits(transaction, **options)

    @abstractmethod
    async def write_bits(self, bits: ArrayLike) -> None:
        """Send any `bits` as one frame, first bit first."""

    async def play(self, waveform: Waveform) -> None:
        """Put any `waveform` on the pins. Waveforms on different pins may run side by side."""
        check_waveform(waveform)
        edges, duration = fit_to_precision(waveform)
        inputs = {pin.name: pin for pin in self.bus.chip.inputs}
        for pin, trace in edges.items():
            if pin not in inputs:
                raise ValueError(f"{pin!r} is not an input. The inputs are: {', '.join(inputs)}.")
            wire = self.bus.wires.get(pin)
            if wire is None or wire.signal is None:
                level = wire.constant if wire else inputs[pin].tied
                if (trace.levels != level).any():
                    raise ValueError(f"Pin {pin} cannot be driven. Give the bus a signal for it.")
        await self._player.play(edges, duration)

    async def read_bits(self, waveform: Waveform) -> Bits:
        """Play `waveform`, and return the chain's serial output just before each rising clock.

        The clock is the chain's own output clock, where it has one and the bus carries it.
        """
        wires = self.bus.wires
        if self._data_out not in wires:
            raise ValueError(f"Reading needs pin {self._data_out}. Give the bus a signal for it.")
        pins = [pin for pin in (self._data_out, self._clock_out) if pin in wires]
        sources = {Line(pin): CallbackSource(wires[pin]) for pin in pins}
        start = now()
        try:
            await self.play(waveform)
        finally:
            for source in sources.values():
                source.stop()
        data, *returned = (dict(Tap(s, [line]).take(now()))[line] for line, s in sources.items())

        clocks = start + rising_edges(
            fit_to_precision(waveform)[0].get(self.bus.chip.clock_pin, EMPTY)
        )
        if returned:
            sent, clocks = len(clocks), rising_edges(returned[0])
            if len(clocks) != sent:
                raise AssertionError(f"{sent} clocks went in, but {pins[1]} gave {len(clocks)}.")
        bits = data.at(np.maximum(clocks - 1, start))
        if (bits < 0).any():
            index = int((bits < 0).argmax())
            raise AssertionError(
                f"Pin {pins[0]} was X or Z at {format_time(int(clocks[index]))}, for bit {index}."
            )
        return bits.astype(np.uint8)

    def _per_device(self, what: str, values: ArrayLike, *row: int) -> NDArray[Any]:
        """Give the values a row for each device. Their range is checked when they are packed."""
        array, shape = np.asarray(values), (self.chain, *row)
        if array.shape not in ((), row, shape):
            raise ValueError(
                f"{what} has shape {array.shape}. A chain of {self.chain} takes {shape}, "
                "or one device's values for all."
            )
        return np.broadcast_to(array, shape).copy()
