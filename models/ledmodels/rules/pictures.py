"""Holds the pictures that a host latches against those that it was meant to."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Final

import numpy as np

from ..core.chain import Chain
from ..core.frame import Frame
from ..core.light import GLANCE
from ..core.picture_table import Pictures, picture_table
from ..core.trace import LONG_AGO, NEVER
from ..core.words import GS_BITS, Values, fields, pack
from ..layout.layout import Layout
from .findings import Finding
from .settings import SettingsCheck

_WORD_BITS: Final = 16
_COLOURS: Final = ("red", "green", "blue")
_BLANKS: Final = (0x00, 0x0F)  # a dark digit, without code B and with it
_OTHER_LIGHT: Final = ("wrong-light", "partly-dark", "lit-before-data")


class _Match:
    """Walks through one list of pictures, indexed [picture, device, value].

    A digit driver's picture takes several frames. On the way, each digit has its old value or its
    new one, or is blank for less than a glance. Before the first picture all may be black.
    """

    def __init__(self, pictures: Values, piecewise: bool) -> None:
        self.pictures, self.done = pictures, 0
        self.wrong: tuple[int, int] | None = None  # the device and the value
        self._piecewise = piecewise
        self._blank_since = np.full(pictures.shape[1:], NEVER)

    @property
    def wanted(self) -> Values:
        return np.asarray(self.pictures[min(self.done, len(self.pictures) - 1)])

    def see(self, time: int, values: Values) -> None:
        self.wait(time)
        if self.wrong:
            return
        astray, before = values != self.wanted, self.pictures[self.done - 1] * (self.done > 0)
        if not astray.any():
            self.done = min(self.done + 1, len(self.pictures))
        elif not self._piecewise:
            astray &= not np.array_equal(values, before)
        else:
            astray &= values != before
        if self._piecewise:
            blank = astray & np.isin(values, _BLANKS)
            since = np.minimum(self._blank_since, time if self.done else NEVER)
            self._blank_since = np.where(blank, since, NEVER)
            astray &= ~blank
        self._note(astray)

    def wait(self, time: int) -> None:
        if self._piecewise:
            self._note(self._blank_since <= time - GLANCE)

    def finish(self) -> None:
        self._note(self._blank_since < NEVER)

    def _note(self, astray: np.typing.NDArray[np.bool_]) -> None:
        if not self.wrong and astray.any():
            device, index = np.argwhere(astray)[0].tolist()
            self.wrong = device, index


def _reversed_bits(pictures: Values, width: int, group: int) -> Values:
    """With each `group` bits on the wire sent the other way round."""
    bits = pack(pictures, width).reshape(-1, group)[:, ::-1]
    return fields(bits.tobytes(), width).reshape(pictures.shape)


def _mistakes(pictures: Values, width: int, what: str) -> dict[str, Values]:
    """What the usual mistakes of order make of the pictures, the simplest first."""
    ways = {"": pictures}
    steps: dict[str, Callable[[Values], Values]] = {
        "the bits of each value": lambda p: _reversed_bits(p, width, width),
        f"the {what} of each device": lambda p: p[:, :, ::-1],
        "the devices": lambda p: p[:, ::-1],
    }
    for name, step in steps.items():
        ways |= {f"{done} and of {name}" if done else name: step(p) for done, p in ways.items()}
    ways["the bits of each byte"] = _reversed_bits(pictures, width, 8)
    return {name: p for name, p in ways.items() if not np.array_equal(p, pictures)}


class PictureCheck:
    """Takes a model's frames in order, up to the first that is wrong. A frame counts once.

    With a `layout`, the pictures of a greyscale chip may be images, and a finding names the pixel.
    """

    def __init__(self, model: Chain, given: Pictures, layout: Layout | None = None) -> None:
        self._digits = "digits" in model.traits
        devices, each = model.shape[:2]
        bits = 8 if self._digits else GS_BITS
        self._pixels = layout.leds((devices, each)) if layout and not self._digits else None
        pictures, settings = picture_table(given, model.state(), layout)
        self._model = model
        self.settings = SettingsCheck(pictures, settings) if settings[-1] else None
        is_new = np.append(True, (pictures[1:] != pictures[:-1]).any(axis=(1, 2)))
        self._numbers = (np.flatnonzero(is_new) + 1).tolist()
        pictures = pictures[is_new]
        self._match = _Match(pictures, self._digits)
        mistakes = _mistakes(pictures, bits, "digits" if self._digits else "channels")
        self._others = {name: _Match(p, self._digits) for name, p in mistakes.items()}
        self._values = np.zeros_like(pictures[0])
        self._first_wrong: tuple[int, Values] | None = None
        self._seen_to, self._over = LONG_AGO, False

    def see(self, frame: Frame) -> Finding | None:
        if self._over or frame.time <= self._seen_to:
            return None
        self._seen_to = frame.time
        values = self._after(frame)
        found = None if values is None else self._see_picture(frame, values)
        return found or self._see_settings(frame.time, self._model.settled_at(frame))

    def _see_settings(self, time: int, settled: int) -> Finding | None:
        if not self.settings or self._first_wrong:
            return None
        found = self.settings.see(time, self._values, self._model.state_at(settled))
        self._over = bool(found)
        return found

    def _see_picture(self, frame: Frame, values: Values) -> Finding | None:
        shown, self._values = self._values, values
        self._match.wait(frame.time)
        self._note_wrong(frame.time, shown)
        for match in (self._match, *self._others.values()):
            match.see(frame.time, values)
        self._note_wrong(frame.time, values)
        self._others = {name: match for name, match in self._others.items() if not match.wrong}
        # A digit or two cannot tell which mistake it is, so the finding waits for the picture.
        settled = not self._others or self._mistake()
        return self._mismatch() if self._first_wrong and settled else None

    def finish(self, time: int) -> list[Finding]:
        if self._over:
            return []
        found = self._not_latched(time)
        return [found] if found else self._not_shown()

    def _not_latched(self, time: int) -> Finding | None:
        match = self._match
        match.finish()
        self._note_wrong(time, self._values)
        if self._first_wrong:
            return self._mismatch()
        if match.done == len(match.pictures):
            found = self._see_settings(time, NEVER - 1)  # a pin may have changed one
            return found or (self.settings.unmet if self.settings else None)
        self._over, number = True, self._numbers[match.done]
        differs = np.argwhere(self._values != match.wanted).tolist()
        device, index = differs[0] if differs else (0, 0)
        detail = f": {self._difference(device, index, self._values)}" if differs else ""
        return Finding(
            "wrong-picture",
            "error",
            time,
            f"The run ended before picture {number} was latched{detail}."
            f"{self._advice() or ' Run for longer, or look for what holds the controller up.'}",
            device=device,
        )

    def _not_shown(self) -> list[Finding]:
        """These rules only warn, as the host may mean it. Here it has said what it means."""
        findings = self._model.findings
        # A host may break off a cycle for an update. Two cut at one count are short by design.
        cuts = Counter(f.measured for f in findings if f.rule == "cycle-cut-short")
        causes: dict[str, Finding] = {}  # one for each rule, so that a waiver hides only its own
        for f in findings:
            if f.rule in _OTHER_LIGHT or (f.rule == "cycle-cut-short" and cuts[f.measured] > 1):
                causes.setdefault(f.rule, f)
        return [
            replace(
                cause,
                rule="wrong-picture",
                severity="error",
                message=f"The pictures are latched, but not shown as expected. {cause.message}",
                replaces=(cause.rule, *cause.replaces),
            )
            for cause in causes.values()
        ]

    def _after(self, frame: Frame) -> Values | None:
        """The values once a frame is latched, or None if it holds none. Another rule has those
        that are too short."""
        values = self._values
        length = len(values) * _WORD_BITS if self._digits else values.size * GS_BITS
        if frame.kind not in ("greyscale", "write") or frame.bits < length:
            return None
        if not self._digits:
            return fields(frame.data[-length:], GS_BITS).reshape(values.shape)
        words = fields(frame.data[-length:], _WORD_BITS)
        written = (words[:, None] >> 8 & 0xF) == np.arange(values.shape[1]) + 1
        return np.where(written, words[:, None] & 0xFF, values) if written.any() else None

    def _note_wrong(self, time: int, values: Values) -> None:
        if self._match.wrong and not self._first_wrong:
            self._first_wrong = time, values

    def _mistake(self) -> str | None:
        ahead = (name for name, match in self._others.items() if match.done > self._match.done)
        return next(ahead, None)

    def _advice(self) -> str:
        if not (mistake := self._mistake()):
            return ""
        order = "digit 0 to address 1" if self._digits else "the highest channel first"
        return (
            f" A reversed order of {mistake} would explain it. Send the farthest device first, "
            f"{order}, and the top bit first."
        )

    def _difference(self, device: int, index: int, values: Values) -> str:
        name, spell = (f"digit {index}", "0x{:02X}") if self._digits else (f"OUT{index}", "{}")
        got, wanted = (spell.format(table[device, index]) for table in (values, self._match.wanted))
        return f"{name} of device {device}{self._pixel(device, index)} is {got}, and not {wanted}"

    def _pixel(self, device: int, index: int) -> str:
        led = device * self._values.shape[1] + index
        if self._pixels is None or not (found := np.argwhere(self._pixels == led).tolist()):
            return ""
        y, x, *colour = found[0]
        return f" ({''.join(_COLOURS[c] + ' of ' for c in colour)}pixel x={x}, y={y})"

    def _mismatch(self) -> Finding:
        match, self._over = self._match, True
        assert match.wrong and self._first_wrong
        (device, index), (time, values) = match.wrong, self._first_wrong
        if match.done < len(match.pictures):
            which = f"Picture {self._numbers[match.done]} is not as expected"
        else:
            which = f"Another picture follows the last expected one, number {self._numbers[-1]}"
        return Finding(
            "wrong-picture",
            "error",
            time,
            f"{which}: {self._difference(device, index, values)}.{self._advice()}",
            device=device,
            measured=int(values[device, index]),
            limit=int(match.wanted[device, index]),
        )
