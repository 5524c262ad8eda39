"""Keeps a golden model in step with a running simulation, and drives its outputs."""

from collections.abc import Callable, Sequence

import cocotb
from cocotb.triggers import Event, ReadOnly

from ledmodels import MS, Chain, Trace
from ledmodels.core.limits import Limit
from ledmodels.core.lookahead import Echo, Lookahead
from ledmodels.core.pins import Pin

from ..chips.bus import LedBus
from ..simulator.lifetime import Lifetime
from ..simulator.time import Alarm, now, read_only
from .input_pins import InputPin, guard
from .output_pins import EchoPlayer, OutputPin, chain_trace

_OUTPUTS_AHEAD = MS
"""The outputs are worked out this far ahead, which is longer than any output delay."""


class LiveModel:
    """Feeds a model from a bus as seldom as it can, and drives the bus's outputs from it.

    An edge is fed only once its time step has settled.

    Args:
        model: Its lookahead says how long edges may be held back.
        bus: The pins.
        life: When it stops, the model is fed the remaining edges, settled or not.
        critical: Whether a timing limit can fail the test, so that it must be checked at once.
        on_feed: Is called after each feed.
        drives: False to only listen.
    """

    def __init__(
        self,
        model: Chain,
        bus: LedBus,
        life: Lifetime,
        critical: Callable[[Limit], bool],
        on_feed: Callable[[], None],
        *,
        drives: bool = True,
    ) -> None:
        self._model, self._life, self._on_feed = model, life, on_feed
        self._driven = driven = _driven_pins(model, bus) if drives else {}
        self._outputs = {name: OutputPin(bus.wires[name]) for name in driven}
        self._serial_out = any(not pin.open_drain for pin, _ in driven.values())
        self._lookahead = Lookahead({})
        self.kept: dict[str, list[Trace]] = {}
        self._urgent = Event()
        self._alarm = Alarm(life.guard(self.update), not_before=self._deadline)
        self.inputs = {
            pin.name: InputPin(pin, bus.wires[pin.name], self._urgent.set)
            for pin in model.wired_inputs
            if pin.name in bus.wires
        }
        lanes = model.lane_pins(model.data_pin)
        self._clock, self._data = self.inputs[model.clock_pin], [self.inputs[pin] for pin in lanes]
        self._lane_outputs: list[dict[str, OutputPin]] = [{} for _ in lanes]
        for name, (pin, lane) in driven.items():
            self._lane_outputs[lane][pin.name] = self._outputs[name]
        limits = [limit for limit in model.limits if critical(limit)]
        guard(self.inputs, model.wired_inputs, limits, {model.data_pin: lanes})
        cocotb.start_soon(self._feed_when_settled())
        life.on_stop += [pin.stop for pin in self.inputs.values()]
        life.on_stop += [pin.stop for pin in self._outputs.values()]
        life.on_stop += [self._alarm.stop, lambda: self._feed(now() + 1)]

    def keep_edges(self) -> None:
        """From now on, keep every edge that is fed in `kept`, for the reports."""
        self.kept = {name: [] for name in self.inputs}

    def update(self) -> None:
        """Bring the model up to now. This time step's edges wait until it has settled."""
        if not self._life.running:
            return
        model, time = self._model, now()
        self._feed(time + read_only())
        for name, (pin, lane) in self._driven.items():
            self._outputs[name].follow(chain_trace(model, pin, time, time + _OUTPUTS_AHEAD, lane))
        self._lookahead, echoes = model.lookahead(self._serial_out)
        for name, source in self.inputs.items():
            source.allow(self._lookahead.rises.get(name, 0))
            if source.waiting:  # The lookahead knows nothing of these edges.
                self._urgent.set()
        self._follow_echoes(echoes, time)
        self._alarm.set(self._deadline())
        self._on_feed()

    def _follow_echoes(self, echoes: Sequence[Echo | None], time: int) -> None:
        """Have each lane's serial output driven from its echo, until the next update."""
        self._clock.echoes = []
        for data, outputs, echo in zip(self._data, self._lane_outputs, echoes, strict=False):
            data.echoes = []
            if echo:
                player = EchoPlayer(echo, outputs, time)
                self._clock.echoes.append(player.clock_changed)
                if not echo.bits:
                    data.echoes.append(player.data_changed)

    def _feed(self, before: int) -> None:
        edges = {name: trace for name, pin in self.inputs.items() if (trace := pin.take(before))}
        self._model.feed(edges, now())
        for name in edges if self.kept else ():
            self.kept[name].append(edges[name])

    def _deadline(self) -> int:
        lookahead = self._lookahead
        if lookahead.pause is None:
            return lookahead.deadline
        return min(lookahead.deadline, self._clock.last_rise + lookahead.pause + 1)

    async def _feed_when_settled(self) -> None:
        update = self._life.guard(self.update)
        while True:
            await self._urgent.wait()
            if not read_only():
                await ReadOnly()
            self._urgent.clear()
            update()


def _driven_pins(model: Chain, bus: LedBus) -> dict[str, tuple[Pin, int]]:
    """The one-bit outputs that have a signal, each with its lane, by their names on the bus."""
    wires = {name: wire for name, wire in bus.wires.items() if wire.signal is not None}
    driven = {
        name: (pin, lane)
        for pin in model.outputs
        for lane, name in [(0, pin.name), *enumerate(model.lane_pins(pin.name))]
        if pin.width == 1 and name in wires
    }
    for output, (pin, _) in driven.items():
        wire = wires[output]
        for name, other in wires.items():
            if name != output and other.signal is wire.signal and other.bit == wire.bit:
                raise ValueError(
                    f"Pins {name} and {output} are the same signal, and the stand-in drives "
                    f"{output}. Pins are named as on the chip: give {pin.name}= the signal "
                    "that your design reads, or None."
                )
    return driven
