"""Reading a file that the simulator is still writing."""

from pathlib import Path

KEPT_BYTES = 64 * 2**20
"""Emptying a file costs as much as simulating a frame, so it waits for this much."""


class Log:
    """The simulator's output to one file, a piece at a time."""

    def __init__(self, path):
        self._path = Path(path)
        self._read_to = self._emptied_at = 0

    def read(self):
        """What has been flushed since the last call."""
        if self._path.stat().st_size <= self._read_to:
            return b""
        with self._path.open("rb+", buffering=0) as file:
            file.seek(self._read_to)
            text = file.readall()
            self._read_to += len(text)
            if self._read_to - self._emptied_at > KEPT_BYTES:
                # The simulator writes on at its old offset, and the gap takes no disk space.
                file.truncate(0)
                self._emptied_at = self._read_to
        return text
