"""Wires and time: all that touches the simulator."""
