"""The sizes past which a recording is refused. docs/recordings.md lists them."""

from typing import Final

MIB: Final = 2**20
GIB: Final = 2**30

MAX_BYTES: Final = 8 * GIB
"""Of a file, or of what it unpacks to."""
MAX_GZIP_RATIO: Final = 200
"""Applies once `GZIP_ALLOWANCE` bytes have been unpacked. Dumps shrink by 5 to 30 times."""
GZIP_ALLOWANCE: Final = 128 * MIB
MAX_HEADER_BYTES: Final = 128 * MIB
MAX_LINE_BYTES: Final = 4 * MIB
"""Of a CSV row, or of a value or comment in a VCD."""
MAX_EDGES: Final = 50_000_000
"""On the chosen signals together."""
MAX_METADATA_BYTES: Final = 16 * MIB
"""Of the member that describes an archive's channels."""
MAX_SALEAE_BLOCKS: Final = 1_000_000
"""Of one channel."""
MAX_VIEW_CHANGES: Final = 8_000_000
"""Copied from an FST or a GHW into the view for GTKWave. Past it, signals are left out."""
MAX_TIME: Final = 10 * 86_400 * 10**12
"""Ten days in picoseconds, which leaves the models room for sums in int64."""

SHORTEN: Final = "Record a shorter time or fewer signals."
