"""Faults that the regression of the controllers once let through, and the tests that catch them."""

from dataclasses import replace

import pytest

from harness.board import board_test
from harness.patch import Patch
from ledmodels import MS, RULES
from tests.regression.controllers import test_phases, test_upsets
from tests.regression.controllers.rig import body_of

FOLDER = "rtl/controllers/"


FAULTS = {
    "request-lost-at-a-start": (
        test_phases.test_as1122,
        Patch(
            f"{FOLDER}as1122_controller.v", "if (status_request)", "if (status_request && !start)"
        ),
        "a request was lost in start",
    ),
    "no-hold": (
        test_upsets.test_flip_flops_released_late,
        Patch(f"{FOLDER}led_startup_hold.v", "!(clocks[4] && clocks[2])", "1'b0"),
        "moved in the hold",
    ),
    "receiver-never-realigns": (
        test_upsets.test_reset_from_any_state,
        Patch(f"{FOLDER}led_status_receiver.v", "if (realign)", "if (1'b0)"),
        "wrong reports",
    ),
}


@board_test(
    *(
        replace(test.sim_test.builds[0].about, patches=[patch], label=name)
        for name, (test, patch, _) in FAULTS.items()
    ),
    waive=list(RULES),
    needs_xz=True,
)
async def test_fault_is_caught(bench):
    """On the first board of the test that should catch it."""
    test, _, message = FAULTS[bench.board.label]
    with pytest.raises(AssertionError, match=message):
        await body_of(test)(bench)
    await bench.wait(MS // 10)  # the scoreboard wants to have compared something
