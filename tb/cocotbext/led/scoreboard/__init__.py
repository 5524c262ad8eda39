"""A golden model beside the Verilog chips, held against their pins."""
