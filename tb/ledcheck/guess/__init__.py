"""Guesses what the user did not say about a recording.

A *reading* is a choice of pins, lanes, rows, chain length, and whether the recording began at
power-up. Names and waveforms propose a few readings. The chip's model runs each on the start of the
recording, and they are ranked by how much sense the traffic then makes.
"""
