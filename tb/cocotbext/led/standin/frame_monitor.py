"""A cocotb-bus monitor of the frames that the chips latch."""

from collections.abc import Callable
from typing import Any

from cocotb.triggers import Event
from cocotb_bus.monitors import Monitor  # type: ignore[import-untyped, unused-ignore]

from ledmodels import Frame

from ..chips.bus import BusFrame, LedBus
from ..simulator.lifetime import Lifetime
from ..simulator.time import now
from .frames import FrameQueue
from .live_model import LiveModel


class FrameMonitor(Monitor):  # type: ignore[misc]  # cocotb-bus has no type annotations
    """A cocotb-bus monitor that receives a `BusFrame` for each latch, until the test ends.

    It drives no pin. Of the rules only `unknown-level` fails the test, as a frame cannot hold an X.

    Args:
        bus: The chain's pins.
        chain: The number of devices.
        callback: Is called with each frame.
        event: Is set for each frame.
    """

    def __init__(
        self,
        bus: LedBus,
        *,
        chain: int = 1,
        callback: Callable[[BusFrame], object] | None = None,
        event: Event | None = None,
    ) -> None:
        bus.require_one_lane("A frame monitor")
        self.name = bus.chip.name
        self._model = model = bus.chip(chain)
        model.log.most_kept = 1
        self._life = life = Lifetime("frame monitor")
        live = LiveModel(model, bus, life, lambda limit: False, self._after_feed, drives=False)
        self._queue = FrameQueue(model, life, live.update, self._deliver)
        super().__init__(callback, event)
        life.last_check = self._check_levels
        live.update()

    def add_callback(self, callback: Callable[[BusFrame], object]) -> None:
        """Call `callback` with each frame. With none, the frames are kept, as `monitor[0]` on."""
        self._life.require(now() + 1)
        super().add_callback(callback)

    async def wait_for_recv(self, timeout: int | None = None) -> Any:
        """The next frame, or None after `timeout` simulator steps."""
        self._life.require(now() + 1)
        return await super().wait_for_recv(timeout)

    def kill(self) -> None:
        """Stop watching."""
        self._life.stop("kill() was called")

    def __len__(self) -> int:
        self._life.require()
        return int(super().__len__())

    def __getitem__(self, index: int) -> Any:
        self._life.require()
        return super().__getitem__(index)

    async def _monitor_recv(self) -> None:
        await Event().wait()  # The base class needs a task, but frames come through `_deliver`.

    def _deliver(self, frame: Frame) -> None:
        self._recv(BusFrame(frame.kind, frame.data))

    def _after_feed(self) -> None:
        self._queue.collect()
        self._model.forget(now())
        self._model.decide()
        self._check_levels()

    def _check_levels(self) -> None:
        log = self._model.log
        if any(kind.rule == "unknown-level" for kind in log.counts):
            findings = (entry.finding for entry in log.resolved())
            raise AssertionError(str(next(f for f in findings if f.rule == "unknown-level")))
