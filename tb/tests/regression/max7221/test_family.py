"""The tests in as1105/maxim.py, on the MAX7221."""

from tests.regression.as1105 import maxim

BOARDS = maxim.boards("max7221")

test_power_up = maxim.test_power_up.on(BOARDS)
test_intensity = maxim.test_intensity.on(BOARDS)
test_display_test = maxim.test_display_test.on(BOARDS)
test_random_traffic = maxim.test_random_traffic.on(BOARDS)
