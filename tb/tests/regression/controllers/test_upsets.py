"""Flip-flops that start late or hold rubbish. rtl/test_controller_upsets.py tries many more."""

from tests.regression.controllers.upsets import (
    BOARDS,
    display_test,
    late_release_test,
    recovery_test,
)

_AMS = [BOARDS[chip] for chip in ("as1122", "as1112", "as1105")]

test_flip_flops_released_late = late_release_test(*_AMS, trials=2)
test_reset_from_any_state = recovery_test(*_AMS, trials=2)
test_led_display = display_test(trials=2)
