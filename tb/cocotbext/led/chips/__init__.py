"""Each family's bus, host and stand-in."""
