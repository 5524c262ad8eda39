"""The frames, status word and host timing of the AS1121 and the AS1112."""

from .frames import (
    HostTiming,
    Status,
    pack_dot_correction,
    pack_greyscale,
    unpack_dot_correction,
    unpack_greyscale,
    unpack_status,
)

__all__ = [
    "HostTiming",
    "Status",
    "pack_dot_correction",
    "pack_greyscale",
    "unpack_dot_correction",
    "unpack_greyscale",
    "unpack_status",
]
