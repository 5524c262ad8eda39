# RTL is the project's rtl folder: make RTL=/path/to/rtl
RTL ?= ../../rtl
FOLDERS := sim as1121 pwm common

.PHONY: sim clean

sim:
	@test -d "$(RTL)/sim" || { echo "There is no $(RTL)/sim. Run: make RTL=/path/to/rtl"; exit 1; }
	mkdir -p build
	iverilog -g2005 $(foreach folder,$(FOLDERS),-y "$(RTL)/$(folder)") -o build/bench.vvp bench.v
	cd build && vvp -n bench.vvp

clean:
	rm -rf build
