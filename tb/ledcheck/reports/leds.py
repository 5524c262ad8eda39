"""How light looks to an eye, and a device's registers in words."""

from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledmodels import Chain

from ..wording import fields_text

GAMMA: Final = 2.2
"""A screen's gamma. Drawing with its inverse makes a pixel give off the LED's share of light."""
FAINTEST: Final = 0.12
"""An LED that is lit at all is drawn at least this bright, as it would be seen in the dark."""
UNKNOWN: Final = "?"
_HEXADECIMAL: Final = {"command": "0x{:02X}", "decode_mode": "{:02X}"}


class Look(NamedTuple):
    """How a chip's LEDs are drawn where no layout gives them colours."""

    tint: tuple[int, int, int]
    gain: int
    """The light is drawn this many times brighter, as a scanned LED has only its share of time."""

    @classmethod
    def of(cls, model: Chain) -> "Look":
        if "digits" in model.traits:
            return cls((255, 72, 52), model.shape[1])
        return cls((255, 185, 56), model.rows or 1)

    def seen(self, light: NDArray[np.float64]) -> NDArray[np.float64]:
        """Each LED's brightness on a screen, 0 to 1. NaN stays."""
        level = (light * self.gain).clip(0, 1) ** (1 / GAMMA)
        return np.asarray(np.where(light > 0, np.maximum(level, FAINTEST), level))


class Registers(NamedTuple):
    """One device's registers, ready to print. A digit driver has them all in the caption."""

    caption: str
    gs: tuple[int | str, ...]
    dc: tuple[int | str, ...]

    @classmethod
    def of(cls, state: dict[str, Any]) -> "Registers":
        """From one device of a model's `state()`."""
        fields = dict(state)
        for name in fields.keys() & _HEXADECIMAL.keys():
            fields[name] = _HEXADECIMAL[name].format(fields[name])
        if "digits" in fields:
            fields["digits"] = [f"{value:02X}" for value in fields["digits"]]
        for register in fields.pop("unknown", ()):
            name, _, digit = register.rstrip("]").partition("[")
            if digit:
                fields[name][int(digit)] = UNKNOWN * 2
            elif isinstance(fields.get(name), list):
                fields[name] = [UNKNOWN] * len(fields[name])
            else:
                fields[name] = UNKNOWN
        gs, dc = tuple(fields.pop("gs", ())), tuple(fields.pop("dc", ()))
        off = {"outputs_off": not fields.pop("outputs_on", True)}
        return cls(fields_text(off | fields), gs, dc)


def percent(light: float) -> str:
    """A share of full light, in at most four characters."""
    if np.isnan(light):
        return UNKNOWN
    if 0 < light < 0.001:
        return "<.1%"
    return f"{light:.1%}" if 0 < light < 0.0995 else f"{light:.0%}"
