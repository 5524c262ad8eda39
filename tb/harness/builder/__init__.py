"""Compiling a design once, and running one cocotb test on it."""
