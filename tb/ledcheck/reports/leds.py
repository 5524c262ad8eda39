"""A model's registers as something to look at: dimmed channels, or seven-segment digits."""

from dataclasses import dataclass
from typing import Any

from ledmodels import AS1105, Chain

from ..wording import fields_text

_FULL_SCALE = 4095 * 63


@dataclass(frozen=True, slots=True)
class Channels:
    """One device of a greyscale chip."""

    caption: str
    gs: tuple[int, ...]
    dc: tuple[int, ...]
    on: bool

    @property
    def levels(self) -> list[float]:
        """Each channel's nominal mean current, as a share of the most that it can sink."""
        return [self.on * gs * dc / _FULL_SCALE for gs, dc in zip(self.gs, self.dc, strict=True)]


@dataclass(frozen=True, slots=True)
class Digits:
    """One device of a display driver."""

    caption: str
    segments: tuple[int, ...]
    """From left to right, so digit 0 is last. Each has DP and A to G from bit 7 down."""
    level: float
    """Of a lit segment: 1 where it is lit for the whole of its share of a full scan."""


def pictures(model: Chain) -> list[Channels | Digits]:
    """What each device shows now, nearest the host first."""
    if isinstance(model, AS1105):
        return list(map(_digits, model.state(), model.segments.tolist(), model.duty.max((1, 2))))
    return list(map(_channels, model.state()))


def _channels(state: dict[str, Any]) -> Channels:
    gs, dc, on = tuple(state.pop("gs")), tuple(state.pop("dc")), state.pop("outputs_on", True)
    if "command" in state:
        state["command"] = f"0x{state['command']:02X}"
    return Channels(fields_text({"outputs_off": not on, **state}), gs, dc, on)


def _digits(state: dict[str, Any], segments: list[int], duty: float) -> Digits:
    digits = [f"{value:02X}" for value in state["digits"]]
    caption = fields_text(state | {"digits": digits, "decode_mode": f"{state['decode_mode']:02X}"})
    return Digits(caption, tuple(reversed(segments)), min(float(duty) * len(segments), 1.0))
