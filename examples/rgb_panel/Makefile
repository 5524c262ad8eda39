# cocotb's Makefile flow. `make BUG=1` plants a bug, and WAVES=1 dumps the whole design.
SIM ?= icarus
BUG ?= 0
VERILOG_SOURCES = comet.v
COCOTB_TOPLEVEL = comet
COCOTB_TEST_MODULES = bench
COMPILE_ARGS += -Pcomet.LSB_FIRST=$(BUG)
SIM_BUILD = build/bug$(BUG)-waves$(WAVES)
COCOTB_RESULTS_FILE = build/results.xml

include $(shell cocotb-config --makefiles)/Makefile.sim
