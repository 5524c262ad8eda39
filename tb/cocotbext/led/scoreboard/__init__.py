"""Compares the Verilog chips' output pins with a golden model's."""
