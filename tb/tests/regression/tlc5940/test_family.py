"""The tests in as1121/ti/, on the TLC5940."""

from tests.regression.as1121.ti import boards, light, serial, status, traffic

BOARDS = boards.BOARDS["tlc5940"]

test_shift_register = serial.test_shift_register.on(BOARDS)
test_xlat_is_a_level = serial.test_xlat_is_a_level.on(BOARDS)
test_extra_clock = serial.test_extra_clock.on(BOARDS)
test_catches_a_status_load_that_drops_sin = serial.test_catches_a_status_load_that_drops_sin.on(
    BOARDS
)
test_catches_a_latch_on_the_falling_edge = serial.test_catches_a_latch_on_the_falling_edge.on(
    BOARDS
)

test_status_word = status.test_status_word.on(BOARDS)
test_status_waits_for_a_clock = status.test_status_waits_for_a_clock.on(BOARDS)
test_status_in_dot_correction_mode = status.test_status_in_dot_correction_mode.on(BOARDS)
test_open_led_is_live = status.test_open_led_is_live.on(BOARDS)
test_xerr_table = status.test_xerr_table.on(BOARDS)
test_catches_a_flag_that_is_held_as_on_the_ams_chips = (
    status.test_catches_a_flag_that_is_held_as_on_the_ams_chips.on(BOARDS)
)

test_power_up = light.test_power_up.on(BOARDS)
test_output_delay = light.test_output_delay.on(BOARDS)
test_dot_correction_source = light.test_dot_correction_source.on(BOARDS)

test_random_traffic = traffic.test_random_traffic.on(BOARDS)
