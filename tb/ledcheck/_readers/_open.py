"""Tell a recording's format from its content."""

import os

from .._errors import CannotCheck
from ._recording import Progress, Recording


def open_recording(
    path: str | os.PathLike[str],
    *,
    sample_rate: float | None = None,
    progress: Progress | None = None,
) -> Recording:
    """Read a recording's header, or raise `CannotCheck`. `sample_rate` is in hertz."""
    raise CannotCheck(f"{path}: the format is not known.")
