"""What `make formal` proves, and the bug that each claim has to notice."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from harness.patch import Patch


@dataclass(frozen=True)
class Proof:
    """A harness in tb/formal, with one set of parameters.

    Attributes:
        harness: The module, which is in a file of its name.
        bugs: For the label of each assertion that is no ``lemma_*``, a bug that breaks it.
        method: Induction needs lemmas that make the assertions inductive; PDR finds its own.
        one_clock: There is one clock, and no asynchronous reset.
        cut: Signals that may take any value that the lemmas allow, which only makes the claims
            stronger. PDR is slow on a memory, and where a long count decides what can happen.
        assumes: The lemmas that the claims rest on. The others only serve to prove those.
    """

    harness: str
    bugs: Mapping[str, Patch]
    parameters: Mapping[str, int] = field(default_factory=dict)
    method: Literal["induction", "PDR"] = "PDR"
    one_clock: bool = False
    cut: tuple[str, ...] = ()
    assumes: str = "lemma_*"

    def __str__(self) -> str:
        values = (f"{name}={value}" for name, value in self.parameters.items())
        return " ".join([self.harness.removesuffix("_proof"), *values])


_CLASSIC = {
    "exact_on_time": Patch("rtl/pwm/led_classic_pwm.v", "if (!(&count)) count <=", "count <=")
}
_SCRAMBLED = {
    # The first slot adds nothing, so the last block never comes.
    "exact_on_time": Patch(
        "rtl/pwm/led_scrambled_pwm.v", "begins_cycle ? blocks :", "begins_cycle ? 1'b0 :"
    ),
    # Classic PWM in blocks: the on-time is right, but it all comes at the end.
    "within_32_clocks": Patch(
        "rtl/pwm/led_scrambled_pwm.v",
        "= sum[SLOT_BITS];",
        "= ~upcoming[BITS-1:REST_BITS] < blocks;",
    ),
}
_BAD_FRAME = {
    # Bits beyond a whole section no longer spoil the frame.
    "bad_frame_changes_nothing": Patch(
        "rtl/as1122/as1122_serial.v", "8'd1;\n                complete <= NONE;", "8'd1;"
    ),
    "bad_identifier_changes_nothing": Patch(
        "rtl/as1122/as1122_serial.v",
        "end else if (recognised) begin",
        "end else if (header[7]) begin",
    ),
}
_OEN = {
    "off_while_oen_high": Patch("rtl/as1121/as1121_core.v", ".clear(oen)", ".clear(oen && !mode)")
}
_ONE_DIGIT = {
    "one_digit_at_most": Patch(
        "rtl/as1105/as1105_device.v", "dig   <= next_dig;", "dig <= dig & next_dig;"
    )
}
# The frame waits for the stream.
_NO_PAUSE = {
    "never_pauses": Patch(
        "rtl/controllers/as1122_controller.v", ".valid(sending)", ".valid(sending && s_axis_tvalid)"
    )
}
_BLANKED = {
    "latches_while_blanked": Patch(
        "rtl/controllers/as1121_sequencer.v", "<= !start_cycle;", "<= led_oen && !start_cycle;"
    )
}
_ROW_DRIVER = "rtl/controllers/led_row_driver.v"
_ROWS = {
    # The row changes as soon as the outputs are told to turn off, while the last ones are still on.
    "rows_change_in_the_dark": Patch(_ROW_DRIVER, "dark = lag_over && !lit;", "dark = !lit;"),
    "dead_time_is_kept": Patch(_ROW_DRIVER, ".CYCLES(DEAD)", ".CYCLES(DEAD - 1)"),
    # Row 0's line is on with every other row's.
    "one_row_at_most": Patch(_ROW_DRIVER, "(ROW_0 << address)", "(ROW_0 << address | ROW_0)"),
}
# The outputs are taken to be off as the identifier begins, and not once it has been sent.
_AS1122_ROWS = _ROWS | {
    "rows_change_in_the_dark": Patch(
        "rtl/controllers/as1122_scan_port.v", "if (word_taken) lit", "if (start_data) lit"
    )
}
# The buffers are swapped between any two rows.
_NO_TEARING = {
    "scan_shows_one_picture": Patch(
        "rtl/controllers/led_display_scanner.v",
        "swapped = between_scans &&",
        "swapped = !in_frame && !sets_up &&",
    )
}
# One lemma says all that matters of the buffers, and a frame or a cycle may have any length.
_RAM_AND_COUNTS = (
    "dut.readers*.reader.memory*",
    "dut.readers*.reader.value",
    "dut.picture_waits",
    "dut.dot_waits",
    "dut.scanner.last_word",
    "dut.scanner.first_led",
    "dut.as1121_chips.port.counting",
)

PROOFS = (
    Proof("classic_pwm_proof", _CLASSIC, method="induction"),
    Proof("scrambled_pwm_proof", _SCRAMBLED, method="induction", one_clock=True),
    Proof("as1122_bad_frame_proof", _BAD_FRAME, method="induction"),
    Proof("as1121_oen_proof", _OEN, {"AS1112": 0}),
    Proof("as1121_oen_proof", _OEN, {"AS1112": 1}),
    Proof("as1105_one_digit_proof", _ONE_DIGIT),
    Proof("as1122_controller_proof", _NO_PAUSE, {"DEVICES": 1}, "induction", one_clock=True),
    Proof(
        "as1122_controller_proof",
        _NO_PAUSE,
        {"CLK_HZ": 100_000_000, "SERIAL_HZ": 5_000_000, "DEVICES": 3},
        "induction",
        one_clock=True,
    ),
    Proof("as1121_controller_proof", _BLANKED, {"DEVICES": 1}, one_clock=True),
    Proof(
        "as1121_controller_proof",
        _BLANKED,
        {"CLK_HZ": 100_000_000, "DEVICES": 3, "AS1112": 1},
        one_clock=True,
    ),
    Proof("led_display_rows_proof", _ROWS, {"PART": 1112, "CLK_HZ": 25_000_000}, one_clock=True),
    Proof("led_display_rows_proof", _ROWS, {"PART": 5941, "CLK_HZ": 10_000_000}, one_clock=True),
    Proof(
        "led_display_rows_proof", _AS1122_ROWS, {"PART": 1122, "CLK_HZ": 4_000_000}, one_clock=True
    ),
    Proof(
        "led_display_tearing_proof",
        _NO_TEARING,
        one_clock=True,
        cut=_RAM_AND_COUNTS,
        assumes="lemma_value",
    ),
)
