# make plays GIF and checks the matrix against it. With DEAD_TIME_NS=0 the rows ghost.
GIF ?= heart.gif
DEAD_TIME_NS ?= 2000
# In a checkout the package is in the project's own environment, and elsewhere on the PATH.
BIN ?= $(if $(wildcard ../../.venv/bin/ledcheck),../../.venv/bin/)

# This one description serves the pixel map and the check.
PANEL := --chip as1121 --chain 1 --rows 8 --layout rgb:8x8

.PHONY: sim clean

sim:
	mkdir -p build
	$(BIN)python3 -m ledmodels.pixel_map $(PANEL) --lanes 2 > build/map.hex
	$(BIN)python3 gif_to_hex.py "$(GIF)" > build/animation.hex
	$(BIN)ledfiles led_display as1121_chain > build/kit.f
	iverilog -g2005 -s bench -f build/kit.f -o build/bench.vvp bench.v player.v \
		-Pbench.FRAMES=$$(grep -c . build/animation.hex) -Pbench.DEAD_TIME_NS=$(DEAD_TIME_NS)
	cd build && vvp -n bench.vvp -fst
	$(BIN)ledcheck build/matrix.fst $(PANEL) --pin sdi=led_sdi --pin 'row=~led_row_n' \
		--row-off-time 1.5us --expect "$(GIF)" --gamma 2.2 --strict \
		--html build/matrix.html --gtkw build/matrix.gtkw --image build/matrix.png

clean:
	rm -rf build
