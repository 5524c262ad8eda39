"""Write report files without ever harming the recording."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ..errors import CannotCheck


def check_outputs(inputs: Mapping[str, Path], outputs: Sequence[Path]) -> None:
    """Refuse outputs that would replace an input or each other, by any name or link."""
    for index, output in enumerate(outputs):
        for what, path in inputs.items():
            if _same_file(output, path):
                raise CannotCheck(
                    f"Writing {output} would destroy the {what}. Choose another name."
                )
        if any(_same_file(output, other) for other in outputs[:index]):
            raise CannotCheck(f"Two reports would be written to {output}. Give each its own name.")


@contextmanager
def writing(path: Path) -> Iterator[TextIO]:
    """Open a report for writing, and explain any failure."""
    try:
        with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
            yield file
    except OSError as error:
        raise CannotCheck(
            f"{path} cannot be written ({error.strerror}). "
            "Name a file in a folder that exists, is writable and has room."
        ) from None


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
