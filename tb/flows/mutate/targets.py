"""What `make mutate` mutates, and which tests it runs on each."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Target:
    """A synthesizable design, with the parameters that most of its tests use.

    Attributes:
        tests: Folders or files of the regression.
        one_clock: There is one clock, and no asynchronous reset.
        spared: Modules that are mutated as part of another target.
    """

    top: str
    tests: tuple[str, ...]
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    one_clock: bool = False
    spared: tuple[str, ...] = ()


def _controller(chip: str, serial_hz: int, **parameters: int | str) -> Target:
    values = {"CLK_HZ": 12_000_000, "SERIAL_HZ": serial_hz, "DEVICES": 3, **parameters}
    return Target(f"{chip}_controller", (f"controllers/test_{chip}_",), values, one_clock=True)


TARGETS = (
    Target(
        "as1122",
        ("as1122/",),
        {"CLK_REF_HZ": 40_000_000},
        spared=("led_scrambled_pwm", "led_pwm_compare"),
    ),
    # The AS1112 has all the logic of the AS1121, and more.
    Target("as1112", ("as1112/", "as1121/")),
    Target("as1105", ("as1105/",), {"CLK_REF_HZ": 12_500_000, "DIGIT_RATE_HZ": 78_125}),
    # Of the siblings, only the serial ports that they do not share.
    Target("tlc5940_serial", ("tlc5940/", "tlc5941/")),
    Target("as1105_serial", ("max7221/",), {"PART": 7221}),
    Target("led_scrambled_pwm", ("pwm/",), one_clock=True),
    _controller("as1122", 5_000_000, DOT_CORRECTION=42),
    _controller("as1121", 800_000, CHIP="AS1112", DOT_CORRECTION=42),
    _controller("as1105", 6_000_000, DECODE_MODE=0b0110, INTENSITY=9),
)
