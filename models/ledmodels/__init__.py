"""Golden models of the ams LED drivers. Times are integer picoseconds."""

from ._trace import MS, NS, SECOND, US, Trace, X, Z, format_time

__all__ = ["MS", "NS", "SECOND", "US", "Trace", "X", "Z", "format_time"]
