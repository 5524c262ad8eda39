"""The two ways in which the latch pin moves data into a register: on its edge, or at its level."""

from collections.abc import Callable
from functools import partial
from typing import Protocol, TypeAlias

from ..core.pins import PinBatch
from ..core.trace import Times

Steps: TypeAlias = list[tuple[int, Callable[[], None]]]
"""Things to do, each with the time of the last clock that comes ahead of it."""

# Each clock through an open latch is an error, and costs as much as a whole frame. After this
# many in a run, the register catches up only when XLAT, BLANK or the mode changes.
_MOST_FOLLOWED = 2000


class Registers(Protocol):
    """What a latch acts on."""

    def take_frame(self, time: int) -> bool:
        """End the frame, and write its register. Return False if the chip is powered down."""

    def write_register(self, time: int) -> None:
        """Write the register that the mode selects, with no end of a frame."""

    def keep_registers(self) -> None:
        """Remember both registers, as the latch is about to open."""

    def take_status(self, time: int) -> None:
        """Hand the status word to the shift register, if the mode is greyscale."""


class EdgeLatch:
    """The ams chips take the frame, and load their status, as LD rises."""

    is_open = False

    def __init__(self, registers: Registers) -> None:
        self._registers = registers

    def steps(self, pin: PinBatch, clocks: Times, early: int) -> Steps:
        """`early` is 1 in a capture, where a level comes ahead of the clock in the same sample."""
        return [(time, partial(self._rise, time)) for time in pin.rises.tolist()]

    def _rise(self, time: int) -> None:
        if self._registers.take_frame(time):
            self._registers.take_status(time)

    def follow(self, time: int, *, only_if_behind: bool = False) -> None:
        """Bring the register up to date, if the latch is open."""

    def fall_behind(self) -> None:
        """Take note that the shift register has moved."""


class LevelLatch(EdgeLatch):
    """A TI chip's register follows the shift register while XLAT is high.

    Its status is taken as XLAT falls.
    """

    _is_behind = False
    _followed = 0

    def steps(self, pin: PinBatch, clocks: Times, early: int) -> Steps:
        rises = set(pin.rises.tolist())
        steps: Steps = [
            (time - early, partial(self._set_level, time, level))
            for time, level in pin.known.pairs()
            if time not in rises
        ]
        if pin.before or len(pin.known):
            through = clocks[pin.sample(clocks, new_value=False) == 1]
            through = through[: _MOST_FOLLOWED - self._followed]
            self._followed += len(through)
            steps += [(time, partial(self.follow, time)) for time in through.tolist()]
        return steps + super().steps(pin, clocks, early)

    def _rise(self, time: int) -> None:
        self._registers.keep_registers()
        self.is_open = True
        self._registers.take_frame(time)

    def _set_level(self, time: int, level: int) -> None:
        """Take a fall, or the level that the pin starts at."""
        self.follow(time, only_if_behind=True)
        if self.is_open and not level:
            self._registers.take_status(time)
        self.is_open = bool(level)
        self.follow(time)

    def follow(self, time: int, *, only_if_behind: bool = False) -> None:
        if self.is_open and (self._is_behind or not only_if_behind):
            self._is_behind = False
            self._registers.write_register(time)

    def fall_behind(self) -> None:
        self._is_behind = self.is_open
