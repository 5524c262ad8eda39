"""A stand-in's view of its LEDs, over windows of simulated time."""

from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from ledmodels import MS, NS, Chain, Layout, format_time
from ledmodels.core.light import Shares

from ..simulator.lifetime import Lifetime
from ..simulator.time import now, sleep
from .live_model import LiveModel

Model = TypeVar("Model", bound=Chain)

_LIGHT_KEPT = 10 * MS  # without `history`


class LightMeter(Generic[Model]):
    """The part of `Device` that measures."""

    _life: Lifetime
    _live: LiveModel

    def __init__(self, model: Model, layout: Layout | None, history: bool) -> None:
        if layout:
            layout.leds(model.shape, model.rows or 1)  # This raises if it does not fit.
        self._model, self._layout, self._history = model, layout, history
        self._start = now()
        self._measuring: list[int] = []

    async def measure_brightness(self, duration: int) -> NDArray[np.float64]:
        """Wait for `duration` picoseconds, and return the share of it that each output was on."""
        return await self._measure(self.brightness, duration)

    async def measure_light(self, duration: int) -> NDArray[np.float64]:
        """Wait for `duration` picoseconds, and return each LED's share of full light over it."""
        return await self._measure(self.light, duration)

    async def measure_image(self, duration: int) -> NDArray[np.float64]:
        """Wait for `duration` picoseconds, and return `image` over it."""
        self._require_layout()
        return await self._measure(self.image, duration)

    async def measure_row_light(self, duration: int) -> NDArray[np.float64]:
        """Wait for `duration` picoseconds, and return `row_light` over it."""
        return await self._measure(self.row_light, duration)

    async def _measure(self, over: Callable[[int, int], Shares], duration: int) -> Shares:
        check_duration("duration", duration)
        self._life.require(now() + 1)
        start = now()
        self._measuring.append(start)
        try:
            await sleep(duration)
            return over(start, start + int(duration))
        finally:
            self._measuring.remove(start)

    def brightness(self, start: int, end: int | None = None) -> NDArray[np.float64]:
        """Return the share of a past window for which each output was on.

        Args:
            start: In picoseconds. Without `history`, it must lie within the last 10 ms.
            end: The default is now.
        """
        return self._over_past_window(self._model.brightness, start, end)

    def light(self, start: int, end: int | None = None) -> NDArray[np.float64]:
        """Return each LED's share of full light from `start` to `end`: `brightness` x DC / 63."""
        self._require_light_pins()
        return self._over_past_window(self._model.light, start, end)

    def row_light(self, start: int, end: int | None = None) -> NDArray[np.float64]:
        """Return `light` from `start` to `end` for each row, indexed [row, device, channel]."""
        self._require_light_pins()
        return self._over_past_window(self._model.row_light, start, end)

    def _require_light_pins(self) -> None:
        self._live.update()
        if self._model.missing_light_pins:
            raise ValueError(
                f"The light cannot be told, as the bus has {self._model.light_unchecked}. "
                "Give it a signal or a constant for each."
            )

    def image(self, start: int, end: int | None = None) -> NDArray[np.float64]:
        """Return the light from `start` to `end` as the layout's image, with its rows if any."""
        return self._require_layout().image(
            (self.row_light if self._model.rows else self.light)(start, end)
        )

    def _require_layout(self) -> Layout:
        if self._layout is None:
            raise ValueError(
                'An image needs a layout. Give the stand-in one, as in layout="rgb:4x2".'
            )
        return self._layout

    def _over_past_window(
        self, over: Callable[[int, int], Shares], start: int, end: int | None
    ) -> Shares:
        end = now() if end is None else int(end)
        self._life.require(end)
        self._live.update()
        if end > now():
            raise ValueError(
                f"The window ends at {format_time(end)}, and it is {format_time(now())}. "
                "Use measure_brightness() to wait for one."
            )
        if start < self._start:
            raise ValueError(f"The stand-in began at {format_time(self._start)}. Start no sooner.")
        if start < self._kept_from():
            raise ValueError(
                f"The light before {format_time(self._kept_from())} is no longer kept. "
                "Pass history=True, or use measure_brightness()."
            )
        shares = over(int(start), end)
        if self._model.has_had_a_picture(end) and not shares.any():
            self._model.log.add_fact("dark-measured")
        return shares

    def _kept_from(self) -> int:
        return self._start if self._history else min([now() - _LIGHT_KEPT, *self._measuring])


def check_duration(name: str, picoseconds: int) -> None:
    """Refuse less than a nanosecond, which can only be a number in some other unit."""
    if picoseconds < NS:
        raise ValueError(f"{name} is {picoseconds}. Give picoseconds, as in 2 * ledmodels.MS.")
