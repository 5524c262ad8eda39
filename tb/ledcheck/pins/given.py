"""The pins that the user has named."""

from collections.abc import Mapping

from ledmodels import Chain
from ledmodels.core.names import ROW_PINS, ROW_VECTORS

from ..errors import CannotCheck
from ..readers import Recording
from .names import recorded_pins, serial_out, serial_pins
from .sources import Sources, parse_sources, pin_flag

_MOST_BITS = 256  # of the lanes, or of the row lines


def parse_pins(
    flags: Mapping[str, str], chip: type[Chain], recording: Recording
) -> dict[str, list[Sources]]:
    """Everything that each of the user's `--pin` flags can mean."""
    is_greyscale = "greyscale" in chip.traits
    pins = [pin.name for pin in recorded_pins(chip)] + list(ROW_PINS) * is_greyscale
    vectors = (chip.data_pin, serial_out(chip), *ROW_VECTORS) if is_greyscale else ()
    given = {}
    for name, text in flags.items():
        pin = name.lower()
        if pin not in pins:
            raise CannotCheck(
                f"{pin_flag(name, text)} names no pin of this chip. Use {', '.join(pins)}."
            )
        given[pin] = parse_sources(pin, text, recording.signals, wide=pin in vectors)
        if any(len(sources) > _MOST_BITS for sources in given[pin]):
            raise CannotCheck(f"{pin_flag(pin, text)} has over {_MOST_BITS} bits. Name fewer.")
        if pin in serial_pins(chip) and not given[pin]:
            raise CannotCheck(f"{pin.upper()} cannot be left out. Give --pin a signal for it.")
    return given
