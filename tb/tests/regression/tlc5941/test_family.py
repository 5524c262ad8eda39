"""The tests in as1121/ti/, on the TLC5941."""

from tests.regression.as1121.ti import boards, light, traffic

BOARDS = boards.BOARDS["tlc5941"]

test_power_up = light.test_power_up.on(BOARDS)
test_output_delay = light.test_output_delay.on(BOARDS)
test_dot_correction_source = light.test_dot_correction_source.on(BOARDS)
test_catches_an_ignored_test_pin = light.test_catches_an_ignored_test_pin.on(BOARDS)

test_random_traffic = traffic.test_random_traffic.on(BOARDS)
