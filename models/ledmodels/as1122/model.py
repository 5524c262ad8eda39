"""The model of a chain of AS1122s."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, ClassVar, Unpack

import numpy as np

from ..chain import Chain, ChainOptions
from ..core.frame import Frame, Shape
from ..core.lookahead import Lookahead
from ..core.pins import PinBatch
from ..core.trace import NEVER, Edges, Times
from ..core.words import Values
from ..rules.timing import Margin
from ..rules.wide_words import chain_for_wide_words
from . import datasheet, decode
from .advice import AS1122Advice
from .chips import AS1122Chips
from .clock_checks import ClockChecks
from .datasheet import CORNERS
from .frame_checks import DarkChannels
from .frames import Status, kind_of, shape_of
from .lookahead import lookahead
from .registers import REGISTERS


class AS1122(Chain):
    """A chain of AS1122s. Variant "B" has no output delay.

    Args:
        chain: The number of devices.
        corner: "min", "typ" or "max", the column of the timing table that the devices follow:
            one for all, or one for each place in the chain.
        options: See `Chain`.
    """

    name = family = "as1122"
    traits = frozenset({"silence", "greyscale"})
    channels = datasheet.CHANNELS
    variants = ("", "B")
    clock_pin = "clki"
    data_pin = "sdi"
    inputs = datasheet.INPUTS
    outputs = datasheet.OUTPUTS
    fault_inputs: ClassVar = {"led_open": channels, "temp_warn": 1, "temp_error": 1}
    limits = datasheet.LIMITS
    ratings = datasheet.RATINGS
    register_names = tuple(REGISTERS.values())
    _chips: AS1122Chips

    def __init__(
        self,
        chain: int = 1,
        *,
        corner: str | Sequence[str] = "typ",
        **options: Unpack[ChainOptions],
    ) -> None:
        super().__init__(chain, **options)
        corners = [corner] * self.chain if isinstance(corner, str) else list(corner)
        if len(corners) != self.chain or not set(corners) <= CORNERS.keys():
            raise ValueError(
                f"corner is {corner!r}: give 'min', 'typ' or 'max', or a list of {self.chain}"
            )
        chips = AS1122Chips(self._setup, corners, self.variant != "B", self.frames)
        self._devices = chips.devices
        lanes = [ClockChecks(self.log, chips, lane) for lane in range(self.lanes)]
        self._clock_checks = lanes[0]
        advice = AS1122Advice(chips, lanes[0].frames)
        self._assemble(chips, (self.channels,), [*lanes, DarkChannels(self.log, chips)], advice)

    @property
    def gs(self) -> Values:
        """The greyscale registers, indexed [device, channel]."""
        return np.array([device.registers.gs.latest for device in self._devices])

    @property
    def dc(self) -> Values:
        """The dot correction registers, indexed [device, channel]."""
        return np.array([device.registers.dc.latest for device in self._devices])

    @property
    def command(self) -> Values:
        """Each device's command register."""
        return np.array([device.registers.command.latest for device in self._devices])

    @property
    def status(self) -> list[Status]:
        """What each device would report now."""
        return [device.registers.status for device in self._devices]

    def _describe(self, frame: Frame, full: bool) -> str:
        return decode.describe(frame, full)

    def frame_shape(self, frame: Frame) -> Shape | None:
        return shape_of("status" if frame.kind == "status" else kind_of(frame.data), self.chain)

    def fitting_chain(self, frame: Frame) -> int | None:
        return chain_for_wide_words(frame, self.frame_shape(frame)) or decode.fitting_chain(frame)

    def margins(self) -> list[Margin]:
        stated = [row for row in super().margins() if row.symbol != datasheet.PHASE_SYMBOL]
        return stated + self._clock_checks.margins()

    def status_words(self, edges: Edges) -> list[tuple[Frame, Sequence[Any]]]:
        delay = sum(device.corner.clko_delay for device in self._chips.lanes[0])
        return list(decode.status_words(self.frames, edges, self.chain, delay))

    def _episode_starts(self, batch: Mapping[str, PinBatch]) -> Mapping[str, Times]:
        return {"frame": np.array(self._clock_checks.frame_starts, dtype=np.int64)}

    def _next_event(self) -> int:
        return min(super()._next_event(), *(device.next_event for device in self._devices))

    def _lookahead(self, serial_out: bool, lane: int) -> Lookahead:
        return lookahead(self._chips.lanes[lane], self._clock_checks, self.now, serial_out)

    def settled_at(self, frame: Frame) -> int:
        corners = [device.corner for device in self._chips.lanes[0]]
        silence, passed = CORNERS["max"].capture, 0
        for corner, follower in pairwise(corners):
            passed += corner.clko_delay
            silence = max(silence, passed + corner.clko_high + follower.capture)
        return frame.time - corners[0].capture + silence

    def _run_out(self) -> None:
        """A dump often stops at its last edge. A whole frame then lacks only the silence."""
        checks = self._clock_checks
        if checks.frame_is_complete:
            while checks.next_event < NEVER or any(device.latching for device in self._devices):
                self.feed({}, self._next_event())
