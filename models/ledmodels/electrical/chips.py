"""Finds a chip's figures by its name."""

from .. import CHIPS, Chain
from ..core.ratings import Ratings, Sinks


def model_of(chip: str) -> type[Chain]:
    if str(chip).lower() not in CHIPS:
        raise ValueError(f"there is no chip {chip!r}: give one of {', '.join(CHIPS)}")
    return CHIPS[chip.lower()]


def ratings_of(chip: str) -> Ratings:
    return model_of(chip).ratings


def sinks_of(chip: str) -> Sinks:
    if not (sinks := ratings_of(chip).sinks):
        raise ValueError(
            f"the {chip.upper()} has no greyscale outputs: use the segment_ functions for it"
        )
    return sinks
