"""Whole runs on a panel of Verilog chips, with lanes and rows, and with no model in the loop."""
