"""The sizes past which a recording is refused. docs/recordings.md lists them."""

from typing import Final

MIB: Final = 2**20
GIB: Final = 2**30

MAX_BYTES: Final = 8 * GIB
"""The size of a file, or of what it unpacks to."""
MAX_GZIP_RATIO: Final = 200
"""Applies once `GZIP_ALLOWANCE` bytes have been unpacked. Dumps shrink by 5 to 30 times."""
GZIP_ALLOWANCE: Final = 128 * MIB
MAX_HEADER_BYTES: Final = 128 * MIB
MAX_LINE_BYTES: Final = 4 * MIB
"""The length of a CSV row, or of a value or comment in a VCD."""
MAX_EDGES: Final = 50_000_000
"""The edges on the chosen signals together."""
MAX_METADATA_BYTES: Final = 16 * MIB
"""The size of the member that describes an archive's channels."""
MAX_SALEAE_BLOCKS: Final = 1_000_000
"""The blocks in one channel of a Saleae session."""
MAX_VIEW_CHANGES: Final = 8_000_000
"""The changes copied from an FST or GHW into a view for GTKWave. Busier signals are left out."""
MAX_TIME: Final = 10 * 86_400 * 10**12
"""Ten days in picoseconds, which leaves the models room for sums in int64."""

SHORTEN: Final = "Record a shorter time or fewer signals."
