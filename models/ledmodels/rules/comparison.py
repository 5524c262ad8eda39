"""The one comparison of a picture with the light, and the reason for a difference."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.chips import Chips
from ..core.light import Shares, is_on_or_off
from ..core.spans import Span, Tally
from ..core.words import Values
from ..display.display import Period
from .darkness import NO_ROW
from .distortion import FAR_OFF, is_mostly_blanked
from .light import Advice, Reason
from .supersede import When

# A dimming that all LEDs share is allowed, but below this share of their light it is darkness.
_DIMMEST = 1 / 64
_OVERWRITTEN = Reason("Bits that were no whole frame were latched over it.")


class Fault(NamedTuple):
    """How the light differed from a picture: at which LED first, and which LEDs were lit."""

    reason: Reason | None
    """None if the host is not to blame, or if the light cannot be known."""
    device: int
    led: int
    lit: NDArray[np.bool_]


def wrong_leds(
    chips: Chips, values: Values, span: Span, on: Values, time: int
) -> NDArray[np.bool_]:
    """Mark the LEDs whose on-time, out of `time`, is not what the `values` ask for.

    All LEDs may be dimmed as much as the brightest one is.
    """
    due: Shares = chips.asked_of_leds(values, span.start) * max(time, 1)
    # A scrambled cycle that is cut off may end before a low value has had its turn.
    is_scrambled = span.clock > 0 and span.slack > 2 * span.clock
    is_too_low_to_tell = (due <= span.slack) & span.enabled & is_scrambled
    wrong = np.where(due > 0, (on == 0) & ~(is_too_low_to_tell & (time > 0)), on > 0)
    if span.values is None or not on.any():
        return np.asarray(wrong)  # The lit segments of a digit chip are all alike.
    if span.clocks is not None and is_mostly_blanked(span, chips.cycle_clocks):
        return np.asarray(wrong | (due > 0))
    if span.clocks is not None and not is_on_or_off(values):
        wrong |= values > span.clocks + 1
    due *= on > 0
    brightest = np.unravel_index(due.argmax(), due.shape)
    due *= np.clip(on[brightest] / max(due[brightest], 1), _DIMMEST, FAR_OFF)
    return np.asarray(wrong | (abs(on - due) > span.slack + chips.tolerance * due))


def explain(
    advice: Advice,
    values: Values,
    period: Period,
    wrong: NDArray[np.bool_],
    lit: NDArray[np.bool_],
    since: int,
    tally: Tally,
) -> Fault:
    """Find why the `wrong` LEDs are wrong.

    The picture was latched at `since`, and `tally` counts the host's clocks and blanks from then.
    """
    span, reason = period.span, None
    device, led = np.argwhere(wrong)[0].tolist()
    # An LED can lose its current inside a host's cycle, and only the cycle's end shows that.
    has_no_current = span.clocks is not None and not np.all(span.enabled | ~wrong)
    seen_at = span.end - 1 if has_no_current else span.start
    if span.values is not None and np.any(span.enabled) and not span.has_values(values):
        reason = _OVERWRITTEN
    elif (period.on * span.enabled)[device, led] and not lit[device, led]:
        reason = NO_ROW
    elif span.steady and span.values is not None and np.all(span.enabled | ~wrong):
        reason = advice.distortion(span)
        reason = reason._replace(when=(*reason.when, When.DISTORTED))
    elif reason := advice.darkness(device, wrong[device], since, seen_at, tally):
        # A waiver may cover a dark part of the board, but never a picture that is wholly hidden.
        is_partly_dark = lit.any() and not (lit & wrong).any()
        reason = reason._replace(when=(*reason.when, When.SOME_DARK) if is_partly_dark else ())
    return Fault(reason, device, led, lit)
