"""The AS1105's registers, frames and host timing."""

from ._datasheet import Register
from ._frames import HostTiming, pack_writes, unpack_writes

__all__ = ["HostTiming", "Register", "pack_writes", "unpack_writes"]
