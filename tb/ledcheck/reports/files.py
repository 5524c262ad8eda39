"""Write report files whole or not at all, and never over a file of another kind."""

import os
import re
import shutil
import stat
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Final, NamedTuple

from ..errors import CannotCheck

_SNIFF_BYTES: Final = 4096
# What a web page or an XML file may have ahead of its first element.
_PROLOGUE: Final = rb"(?is)(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?(?:<!--(?:(?!-->).)*-->\s*)*"


class Kind(NamedTuple):
    """A kind of report: its name in a message, and a pattern for how its files begin."""

    name: str
    start: bytes


PAGE: Final = Kind("a web page", _PROLOGUE + rb"<(?:!doctype\s+)?html")
JUNIT: Final = Kind("a JUnit report", _PROLOGUE + rb"<testsuite")
IMAGE: Final = Kind("a PNG or GIF image", rb"\x89PNG\r\n|GIF8[79]a")
SAVE_FILE: Final = Kind("a GTKWave save file", rb"\[(?:\*|dumpfile|timestart|size)\]")
# Any other VCD is somebody's recording.
VIEW_DUMP: Final = Kind("a VCD that ledcheck wrote", rb"\$timescale.*\s+\$scope module ledcheck ")


def check_outputs(inputs: Mapping[str, Path], outputs: Sequence[tuple[Path, Kind]]) -> None:
    """Refuse, before any work is done, outputs that cannot be written or would lose a file."""
    for index, (output, kind) in enumerate(outputs):
        for what, path in inputs.items():
            if same_file(output, path):
                raise CannotCheck(
                    f"Writing {output} would destroy the {what}. Choose another name."
                )
        if any(same_file(output, other) for other, _ in outputs[:index]):
            raise CannotCheck(f"Two reports would be written to {output}. Give each its own name.")
        if not is_stream(output):
            with _explained(output), _draft(output, kind):
                pass


def write_file(path: Path, kind: Kind, content: str | bytes) -> None:
    """Write a report that is in memory, as `writing` does. Text is written as UTF-8."""
    with writing(path, kind) as file:
        file.write(
            content.encode(errors="surrogateescape") if isinstance(content, str) else content
        )


@contextmanager
def writing(path: Path, kind: Kind) -> Iterator[BinaryIO]:
    """Open a report for writing. It takes the place of `path` only if the block ends normally.

    Raises `CannotCheck` if the file cannot be written, or if `path` holds another kind of file.
    """
    with _explained(path):
        if is_stream(path):
            with path.open("ab") as file:
                yield file
            return
        with _draft(path, kind) as (file, target):
            yield file
            file.close()
            with suppress(OSError):  # There may be no older file, or no modes on this disk.
                shutil.copymode(target, file.name)
            Path(file.name).replace(target)


def may_replace(path: Path, kind: Kind) -> bool:
    """Whether `path` is absent, empty, or a report of this kind."""
    if is_stream(path):
        return True
    with _explained(path), suppress(FileNotFoundError), path.open("rb") as file:
        start = file.read(_SNIFF_BYTES)
        return not start or bool(re.match(kind.start, start))
    return True


def is_stream(path: Path) -> bool:
    """Whether `path` is a pipe, a device, or the process's own output under a name in /dev."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    is_own_output = re.match("/dev/(std|fd/)", str(path.absolute()))
    return bool(is_own_output) or not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def same_file(one: Path, other: Path) -> bool:
    """Whether two paths lead to one file, by any name or link."""
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


@contextmanager
def _draft(path: Path, kind: Kind) -> Iterator[tuple[BinaryIO, Path]]:
    """Give a new temporary file, and the file beside it that it is to replace."""
    if not may_replace(path, kind):
        raise CannotCheck(
            f"Writing {path} would destroy a file that is not {kind.name}. "
            "Choose another name, or delete that file."
        )
    target = Path(os.path.realpath(path))
    if target.exists():
        target.open("ab").close()  # Renaming would go past a file's write protection.
    draft = target.with_name(f".ledcheck-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield file, target
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CannotCheck(
            f"{path} cannot be written ({error.strerror}). "
            "Name a file in a folder that exists, is writable and has room."
        ) from None
