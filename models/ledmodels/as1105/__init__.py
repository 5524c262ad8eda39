"""The AS1105's registers, frames and host timing."""

from .datasheet import Register
from .frames import HostTiming, pack_writes, unpack_writes

__all__ = ["HostTiming", "Register", "pack_writes", "unpack_writes"]
