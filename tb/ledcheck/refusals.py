"""Refuses a recording on which a verdict would rest on nothing."""

from itertools import islice

import numpy as np

from ledmodels import Chain, Layout, format_time
from ledmodels.core.trace import Edges

from .errors import CannotCheck
from .guess.reading import Reading
from .pins.sources import sources_text
from .wording import printable


def require_fit(layout: Layout, model: Chain, grounds: str) -> None:
    try:
        layout.leds(model.shape, model.rows or 1)
    except ValueError as error:
        raise CannotCheck(f"{printable(str(error))}{grounds and f' (it was {grounds})'}.") from None


def require_possible_rate(sample_period: int, reading: Reading, edges: Edges) -> None:
    """Refuse a sample rate that is too low for the edges that were recorded.

    Each limit gets one sample of grace, so such a rate would excuse any fault.
    """
    for pin, trace in edges.items():
        shortest = int(np.diff(trace.times[1:]).min(initial=sample_period))
        if 2 * shortest < sample_period:  # half a sample allows for times that were rounded
            raise CannotCheck(
                f"{printable(str(reading.bits[pin]))} changes twice within "
                f"{format_time(shortest)}, which one sample in {format_time(sample_period)} cannot "
                "show. Give --sample-rate the rate of the capture; a simulator's dump needs none."
            )


def require_a_clock(reading: Reading, edges: Edges) -> None:
    levels, name = edges[reading.chip.clock_pin].levels, reading.chip.clock_pin.upper()
    if levels.max() < 0:
        raise _no_traffic(f"{name} is X, U or Z throughout, and needs initialising", reading)
    if not (levels[1:] == 1).any():
        raise _no_traffic(f"{name} never rises", reading)


def require_a_whole_frame(model: Chain, reading: Reading) -> None:
    """A pass has to rest on at least one frame that could be judged."""
    latched = len(list(islice((frame for frame in model.frames if frame.data), 2)))
    if not latched:
        raise _no_traffic("The clock runs, but no data is ever latched", reading)
    if latched == 1 and any(finding.rule == "partial-frame" for finding in model.findings):
        raise _no_traffic("The only frame began before the recording", reading)


def _no_traffic(symptom: str, reading: Reading) -> CannotCheck:
    chosen = ", ".join(
        f"{pin.name.upper()} = {printable(sources_text(reading.pins[pin.name]))}"
        for pin in reading.chip.inputs
        if pin.name in reading.pins
    )
    return CannotCheck(
        f"There is no traffic to check. {symptom} ({chosen}). If these are the wrong signals, "
        "choose others with --pin; otherwise record at least one whole frame."
    )
