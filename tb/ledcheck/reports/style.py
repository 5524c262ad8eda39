"""What a terminal or a pipe can show."""

import os
import shutil
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TextIO

from ..wording import printable

_COLOURS = {
    "PASS": "1;32",
    "FAIL": "1;31",
    "error": "31",
    "broken": "31",
    "warning": "33",
    "unknown": "2",
    "heading": "1",
}
# The levels of red, green and blue in xterm's 256 colours, from number 16 on.
_CUBE = (0, 95, 135, 175, 215, 255)
_UNLIT = "5;236"


@dataclass(frozen=True, slots=True)
class Style:
    """The defaults are plain text."""

    colour: bool = False
    true_colour: bool = False
    blocks: bool = False
    width: int = 100

    @classmethod
    def of(cls, stream: TextIO) -> "Style":
        """The style that suits a stream."""
        if not stream.isatty() or os.environ.get("TERM") == "dumb":
            return cls()
        return cls(
            colour=not os.environ.get("NO_COLOR"),
            true_colour=os.environ.get("COLORTERM") in ("truecolor", "24bit"),
            blocks=stream.encoding.lower().startswith("utf"),
            width=min(max(shutil.get_terminal_size().columns, 60), 120),
        )

    def paint(self, text: str, role: str) -> str:
        """The text in its role's colour."""
        return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if self.colour and role in _COLOURS else text

    def glow(self, text: str, rgb: Sequence[float], least: int = _CUBE[1]) -> str:
        """The text in an LED's colour on black: grey if unlit, or else at least this bright."""
        if not self.colour:
            return text
        parts = [round(part * max(1, least / (max(rgb) or 1))) for part in rgb]
        if not any(parts):
            colour = _UNLIT
        elif self.true_colour:
            colour = f"2;{parts[0]};{parts[1]};{parts[2]}"
        else:
            steps = (min(range(6), key=lambda n: abs(_CUBE[n] - part)) for part in parts)
            colour = f"5;{16 + sum(n * step for n, step in zip((36, 6, 1), steps, strict=True))}"
        return f"\x1b[48;5;16;38;{colour}m{text}\x1b[0m"

    def wrap(self, text: str, first: str) -> list[str]:
        """Wrap text that may come from the user, hanging under the lead-in `first`."""
        return textwrap.wrap(
            printable(text),
            self.width,
            initial_indent=first,
            subsequent_indent=" " * len(first),
            break_long_words=False,
            break_on_hyphens=False,
        )
