"""A progress bar for long files."""

import time
from typing import TextIO

_WIDTH = 30
_QUIET_SECONDS = 0.3


class ProgressBar:
    """One line that is redrawn in place. It stays silent off a terminal and on short runs."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self._on_terminal = stream is not None and stream.isatty()
        self._next_draw = time.monotonic() + _QUIET_SECONDS
        self._drawn = 0

    def show(self, stage: str, fraction: float) -> None:
        """Draw the bar, unless it was drawn only a moment ago."""
        if not self._on_terminal or time.monotonic() < self._next_draw:
            return
        self._next_draw = time.monotonic() + 0.1
        line = f"{stage:<9}[{'#' * int(fraction * _WIDTH):<{_WIDTH}}] {fraction:4.0%}"
        self._drawn = len(line)
        print(f"\r{line}", end="", file=self._stream, flush=True)

    def clear(self) -> None:
        """Leave the line empty for the report."""
        if self._drawn:
            print(f"\r{' ' * self._drawn}\r", end="", file=self._stream, flush=True)
            self._drawn = 0
