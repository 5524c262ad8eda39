"""What a check found, for programs (`Result`) and for the reports (`Run`)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledmodels import Chain, Finding, Frame, Layout, Margin, Trace
from ledmodels.rules.pictures import PictureCheck

from .guess.reading import Guess, Reading
from .readers import Recording


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of `check`. Times are picoseconds on the recording's own time axis."""

    passed: bool
    """No error is left after waivers, nor any warning if warnings are fatal."""
    chip: str
    """The chip's name in lower case."""
    chain: int
    """The number of devices in the chain, or in each lane."""
    pins: dict[str, str]
    """The signal that was used for each pin, as `pins=` would name it."""
    frames: list[Frame]
    """One for every latch."""
    findings: list[Finding]
    """In order of time, without those that were waived."""
    margins: list[Margin]
    """The worst case of each timing limit."""
    devices: list[dict[str, Any]]
    """The final registers, nearest the host first."""
    status: list[tuple[Frame, Sequence[Any]]]
    """Each frame that read status back, with every device's word."""
    refresh_rate: float | None
    """PWM cycles or scans a second."""
    notes: list[str]
    """Remarks that are no findings, such as that an output pin was left out."""
    assumptions: dict[str, str] = field(default_factory=dict)
    """A sentence for each assumed reading that mattered, by its topic on the chip's page."""
    light: list[list[float | None]] | None = None
    """Each LED's share of full light at the end, a row for each device; None where unknown."""
    image: NDArray[np.float64] | None = field(default=None, compare=False)
    """With a layout, `light` or `row_light` arranged as the panel; NaN where unknown."""
    guesses: list[Guess] = field(default_factory=list)
    """What the user did not say, and the verdict rests on."""
    lanes: int = 1
    """The number of chains, each of `chain` devices. Devices are numbered lane by lane."""
    rows: int | None = None
    """The number of rows in a scan, or None if there is no scan."""
    row_light: list[list[list[float | None]]] | None = None
    """With rows, each LED's share of full light at the end, indexed [row][device][channel]."""


@dataclass(frozen=True, kw_only=True)
class Run:
    """A result, and all that the reports need to know about how it came about."""

    result: Result
    path: Path
    recording: Recording
    reading: Reading
    edges: dict[str, Trace]
    """The waveform of each pin, by the name that the model has for it."""
    model: Chain
    layout: Layout | None
    variant: str
    chain_grounds: str
    """Why this chain length; empty if the user gave it."""
    pictures: PictureCheck | None
    """The check of the expected pictures, if there are any."""
    waived: dict[str, int]
    """How many findings each waiver hid."""

    @property
    def light_unchecked(self) -> str | None:
        """Why the verdict says nothing on whether the LEDs light, if it does not."""
        all_black = self.result.passed and self.model.only_black
        return self.model.light_unchecked or ("every picture was black" if all_black else None)
