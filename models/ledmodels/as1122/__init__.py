"""The AS1122's frames, status word and host timing."""

from .frames import (
    Command,
    HostTiming,
    Status,
    pack_command,
    pack_dot_correction,
    pack_greyscale,
    unpack_command,
    unpack_dot_correction,
    unpack_greyscale,
    unpack_status,
)

__all__ = [
    "Command",
    "HostTiming",
    "Status",
    "pack_command",
    "pack_dot_correction",
    "pack_greyscale",
    "unpack_command",
    "unpack_dot_correction",
    "unpack_greyscale",
    "unpack_status",
]
