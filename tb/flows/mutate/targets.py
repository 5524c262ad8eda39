"""What `make mutate` mutates, and which tests it runs on each."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from harness.paths import TESTS


@dataclass(frozen=True)
class Target:
    """A synthesizable design, with the parameters that most of its tests use.

    Attributes:
        tests: Folders or files of the regression.
        one_clock: There is one clock, and no asynchronous reset.
        spared: Modules that are mutated as part of another target.
        suffix: Tells it from another target with the same top.
    """

    top: str
    tests: tuple[str, ...]
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    one_clock: bool = False
    spared: tuple[str, ...] = ()
    suffix: str = ""

    @property
    def name(self) -> str:
        """What CHIP and the table of results call it."""
        return self.top + self.suffix


def _controller(chip: str, serial_hz: int, **parameters: int | str) -> Target:
    values = {"CLK_HZ": 12_000_000, "SERIAL_HZ": serial_hz, "DEVICES": 3, **parameters}
    return Target(f"{chip}_controller", (f"controllers/test_{chip}_",), values, one_clock=True)


def _display(chip: str, **parameters: int | str) -> Target:
    """The parameters are those of the SMALL builds in controllers/test_led_display.py."""
    values: dict[str, int | str] = {"CHIP": chip, "CLK_HZ": 10_000_000, "DOT_CORRECTION": 42}
    values |= {"DEVICES": 2, "LANES": 2, "ROWS": 3, "DEAD_TIME_NS": 1000, "GREYSCALE_BITS": 8}
    tests = ("controllers/test_led_display.py",)
    return Target("led_display", tests, values | parameters, one_clock=True)


_SHARED = (
    *("led_display_input", "led_display_scanner", "led_row_driver", "led_gamma_table"),
    *("led_frame_buffer", "led_stream_sink", "led_serial_shifter", "led_status_receiver"),
    *("as1121_greyscale_clock", "led_startup_hold"),
)


def _own_part(target: Target, suffix: str) -> Target:
    """Leave out the modules that are the same for every chip, which another target has."""
    return replace(target, spared=_SHARED, suffix=suffix)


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
    _own_part(
        _controller("as1121", 6_000_000, CHIP="TLC5941", DEVICES=2, DOT_CORRECTION=42), "_ti"
    ),
    _controller("as1105", 6_000_000, DECODE_MODE=0b0110, INTENSITY=9),
    _display("AS1112", MAP_FILE=str(TESTS / "hdl" / "gbr_7x9_serpentine.hex"), VALUES=189),
    _own_part(_display("TLC5941", ROW_ACTIVE_LOW=1), "_ti"),
    _own_part(_display("AS1122", GREYSCALE_BITS=9, VALUE_BITS=12), "_as1122"),
)
