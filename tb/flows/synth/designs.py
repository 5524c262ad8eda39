"""What `make synth` builds, and what each design has to reach."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Design:
    """A module and its targets.

    Attributes:
        top: The module's name.
        clocks: The rate in MHz that each clock must reach. A clock not named here is an error.
        parameters: Values for the module. A ``str`` is a Verilog string.
        crossings: The longest path in ns from one clock to another, where only the datasheet's
            setup and hold times keep them apart.
        max_luts: The most LUT4 that it may take.
        min_rams: The block RAMs that it must infer.
        enclosed: Its ports are synchronous to its one clock, so they are timed against registers.
        sources: Its files, if it is not in rtl/.
    """

    top: str
    clocks: Mapping[str, float] = field(default_factory=dict)
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    crossings: Mapping[tuple[str, str], float] = field(default_factory=dict)
    max_luts: int | None = None
    min_rams: int = 0
    enclosed: bool = False
    sources: Sequence[Path] = ()

    def __str__(self) -> str:
        return " ".join([self.top, *(f"{name}={value}" for name, value in self.parameters.items())])


def _controller(top: str, **parameters: str) -> Design:
    return Design(
        top, {"clk": 100}, {"DEVICES": 8, **parameters}, max_luts=399, min_rams=1, enclosed=True
    )


# Table 5 of both datasheets: tSU1, and tWH2 + tH1. LD can rise once in every tWH2 + tH1 + tSU1.
_LATCH_CROSSINGS = {("clk", "ld"): 12.0, ("ld", "clk"): 32.0}
_LATCH_MHZ = 23

# clk_ref is at its default rate, and every other clock of a chip at its datasheet's highest.
DESIGNS = (
    Design("as1122", {"clk_ref": 100, "clki": 5, "clko": 5}),
    Design(
        "as1121",
        {"clk_ref": 100, "clk": 30, "gsclk": 10, "ld": _LATCH_MHZ},
        crossings=_LATCH_CROSSINGS,
    ),
    Design(
        "as1112",
        {"clk_ref": 100, "clk": 30, "gsclk": 30, "ld": _LATCH_MHZ},
        crossings=_LATCH_CROSSINGS,
    ),
    Design("as1105", {"clk_ref": 100, "clk": 10, "load": 10}),
    Design("led_scrambled_pwm", {"clk": 100}, enclosed=True),
    Design("led_classic_pwm", {"clk": 30}, enclosed=True),
    _controller("as1122_controller"),
    _controller("as1121_controller"),
    _controller("as1121_controller", CHIP="AS1112"),
    _controller("as1105_controller"),
)
