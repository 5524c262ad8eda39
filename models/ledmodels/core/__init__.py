"""Time, traces, pins and the `Chain` base: what the other packages build on."""
