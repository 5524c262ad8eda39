"""More of regression/controllers/test_upsets.py than `make sim` has time for. SEEDS adds to it."""

from tests.regression.controllers.upsets import (
    BOARDS,
    display_test,
    late_release_test,
    recovery_test,
)

test_flip_flops_released_late = late_release_test(*BOARDS.values(), trials=6)
test_reset_from_any_state = recovery_test(*BOARDS.values(), trials=25)
test_led_display = display_test(trials=12)
