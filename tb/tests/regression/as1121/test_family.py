"""The tests in as1121/family/, on the AS1121 and its variants."""

from tests.regression.as1121.family import chains, diagnostics, parts, planted, pwm, serial, traffic

BOARDS = parts.BOARDS["as1121"]

test_power_up = serial.test_power_up.on(BOARDS)
test_shift_register = serial.test_shift_register.on(BOARDS)
test_dot_correction = serial.test_dot_correction.on(BOARDS)
test_latch_on_rising_edge = serial.test_latch_on_rising_edge.on(BOARDS)
test_bad_frames = serial.test_bad_frames.on(BOARDS)
test_timing_limits = serial.test_timing_limits.on(BOARDS)
test_mode_pull_down = serial.test_mode_pull_down.on(BOARDS)

test_pwm_cycle = pwm.test_pwm_cycle.on(BOARDS)
test_every_greyscale_bit = pwm.test_every_greyscale_bit.on(BOARDS)
test_oen_blanks_and_resets = pwm.test_oen_blanks_and_resets.on(BOARDS)
test_mid_cycle_update = pwm.test_mid_cycle_update.on(BOARDS)
test_output_delay = pwm.test_output_delay.on(BOARDS)
test_power_down = pwm.test_power_down.on(BOARDS)

test_status_word = diagnostics.test_status_word.on(BOARDS)
test_status_is_taken_at_a_greyscale_latch = (
    diagnostics.test_status_is_taken_at_a_greyscale_latch.on(BOARDS)
)
test_led_sampling = diagnostics.test_led_sampling.on(BOARDS)
test_open_led_pulls_xerr = diagnostics.test_open_led_pulls_xerr.on(BOARDS)
test_xerr_table = diagnostics.test_xerr_table.on(BOARDS)

test_chain_order = chains.test_chain_order.on(BOARDS)
test_xerr_wired_or = chains.test_xerr_wired_or.on(BOARDS)
test_frame_lengths = chains.test_frame_lengths.on(BOARDS)

test_random_traffic = traffic.test_random_traffic.on(BOARDS)
test_random_chain_of_40 = traffic.test_random_chain_of_40.on(BOARDS)

test_catches_on_time_one_clock_long = planted.test_catches_on_time_one_clock_long.on(BOARDS)
test_catches_swapped_channels = planted.test_catches_swapped_channels.on(BOARDS)
test_catches_stuck_sdo = planted.test_catches_stuck_sdo.on(BOARDS)
