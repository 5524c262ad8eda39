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
    """

    harness: str
    bugs: Mapping[str, Patch]
    parameters: Mapping[str, int] = field(default_factory=dict)
    method: Literal["induction", "PDR"] = "PDR"
    one_clock: bool = False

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
)
