"""The declarations of a value change dump (IEEE 1364-2005, section 18.2)."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from ..errors import CannotCheck
from . import limits
from .recording import Signal
from .text_file import decode, excerpt
from .timebase import duration_of
from .words import MAX_KEY_BYTES

KEYWORD: Final = re.compile(
    rb"(?<!\S)\$(?:date|version|timescale|comment|scope|var|enddefinitions)\s", re.IGNORECASE
)
_END_OF_HEADER = re.compile(rb"\$enddefinitions\s+\$end", re.IGNORECASE)
_COMMAND = re.compile(r"\$(\w+)(?=\s)(.*?)\$end(?!\S)", re.IGNORECASE | re.DOTALL | re.ASCII)
_NOT_LOGIC: Final = {"real", "realtime", "shortreal", "real_parameter", "string", "event"}
_MAX_DEPTH: Final = 256


@dataclass
class Header:
    """What a VCD declares before its first value."""

    size: int
    """In bytes."""
    tick: Fraction | None = None
    """The timescale in picoseconds."""
    remarks: str = ""
    """The version and the first comments, which tell what wrote the file."""
    signals: list[Signal] = field(default_factory=list)
    nets: dict[str, int] = field(default_factory=dict)
    """By identifier code, whether or not the variable is a logic signal."""


def read_header(blocks: Iterable[bytes]) -> Header:
    """Parse up to `$enddefinitions $end`."""
    text = _header_text(blocks)
    header = Header(len(text))
    first = KEYWORD.search(text)
    scope: tuple[str, ...] = ()
    # Latin-1 maps bytes to characters one to one, which keeps identifier codes as they are.
    for command in _COMMAND.finditer(text[first.start() if first else 0 :].decode("latin-1")):
        keyword, words = command[1].lower(), command[2].encode("latin-1").split()
        if keyword == "var":
            _declare(header, words, scope)
        elif keyword == "scope":
            scope = (*scope, decode(b" ".join(words[1:])).removeprefix("\\"))
            if len(scope) > _MAX_DEPTH:
                raise _damaged(f"its scopes are nested more than {_MAX_DEPTH} deep")
        elif keyword == "upscope":
            scope = scope[:-1]
        elif keyword == "timescale":
            header.tick = _timescale(decode(b" ".join(words)))
        elif keyword in ("version", "comment") and len(header.remarks) < 4096:
            header.remarks += decode(b" ".join(words)) + "\n"
    return header


def _header_text(blocks: Iterable[bytes]) -> bytes:
    text = bytearray()
    for block in blocks:
        searched = max(len(text) - 1024, 0)
        text += block
        if end := _END_OF_HEADER.search(text, searched):
            return bytes(text[: end.end()])
        if len(text) > limits.MAX_HEADER_BYTES:
            raise CannotCheck(
                f"The VCD's declarations take more than {limits.MAX_HEADER_BYTES // limits.MIB} "
                "MiB, which is the limit. Dump only the scope that has the LED driver's pins."
            )
    raise CannotCheck(
        "The VCD ends before $enddefinitions, so it holds no values. Run the simulation again, "
        "and let it finish or flush the dump ($dumpflush; close_vcd in Vivado)."
    )


def _declare(header: Header, words: list[bytes], scope: tuple[str, ...]) -> None:
    if words[:1] == [b"port"]:
        raise CannotCheck(
            "The file is an extended VCD (EVCD), which records the strengths of ports. Dump a "
            "plain VCD: $dumpvars in place of $dumpports, or vcd add in place of vcd dumpports."
        )
    if (
        len(words) < 4
        or not (words[1].isdigit() and len(words[1]) < 10)
        or len(words[2]) > MAX_KEY_BYTES
        or min(words[2]) < ord("!")
        or b"$var" in words[3:]
    ):
        raise _damaged(f"it has the declaration {excerpt(b' '.join([b'$var', *words]))}")
    net = header.nets.setdefault(words[2].decode("latin-1"), len(header.nets))
    width = int(words[1])
    if width and decode(words[0]).lower() not in _NOT_LOGIC:
        name = decode(b" ".join(words[3:])).removeprefix("\\")
        header.signals.append(Signal.declared(name, [part for part in scope if part], width, net))


def _timescale(text: str) -> Fraction:
    tick = duration_of(text)
    if tick is None:
        raise CannotCheck(
            f"The VCD's timescale {excerpt(text)} is not a time. Write it like $timescale 1ns $end."
        )
    return tick


def _damaged(cause: str) -> CannotCheck:
    return CannotCheck(f"The VCD is damaged: {cause}. Write the dump again.")
