"""What `make synth` builds, and what each design has to reach."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from cocotbext.led.verilog import public_modules
from harness.paths import TESTS
from ledmodels import CHIPS, US, Chain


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
        tables: The files that it reads with ``$readmemh``, by their bare names.
        label: Its name in the table, where its parameters would make too long a one.
    """

    top: str
    clocks: Mapping[str, float] = field(default_factory=dict)
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    crossings: Mapping[tuple[str, str], float] = field(default_factory=dict)
    max_luts: int | None = None
    min_rams: int = 0
    enclosed: bool = False
    sources: Sequence[Path] = ()
    tables: Sequence[Path] = ()
    label: str = ""

    def __str__(self) -> str:
        values = (f"{name}={value}" for name, value in self.parameters.items())
        return " ".join([self.top, self.label or " ".join(values)]).strip()


def _chip(chip: type[Chain]) -> Design:
    """clk_ref is at its default rate, and every other clock at its datasheet's highest."""
    periods = (row for row in chip.limits if row.since == row.until and row.severity == "error")
    clocks = {"clk_ref": 100, **{row.since[0]: round(US / row.minimum) for row in periods}}
    clock, crossings = chip.clock_pin, {}
    if chip.family == "as1122":
        clocks["clko"] = clocks[clock]
    elif chip.family == "as1105":
        *_, latch = (pin.name for pin in chip.inputs)
        clocks[latch] = clocks[clock]
        crossings = {(latch, clock): 25.0 if latch == "cs" else 50.0}  # tCSS or tLDCK
        if latch == "cs":
            clocks["device.serial.dout"] = clocks[clock]  # that register's clock is CLK or CS
    elif "xlat" in chip.traits:
        clocks["xlat"] = 25  # both edges are used, twh2 apart
        crossings = {(clock, "xlat"): 26.0, ("xlat", clock): 10.0}  # twh0 + tsu1, and th1
    elif chip.family == "as1121":
        clocks["ld"] = 23  # it can rise once in every tWH2 + tH1 + tSU1
        crossings = {(clock, "ld"): 12.0, ("ld", clock): 32.0}  # tSU1, and tWH2 + tH1
    return Design(chip.name, clocks, crossings=crossings)


def _controller(top: str, **parameters: int | str) -> Design:
    return Design(
        top, {"clk": 100}, {"DEVICES": 8, **parameters}, max_luts=399, min_rams=1, enclosed=True
    )


def _rgb_matrix(chip: str) -> Design:
    """An 8x8 RGB matrix in two lanes, with its buffers and its gamma table in block RAM."""
    wiring: dict[str, int | str] = {"CHIP": chip, "LANES": 2, "ROWS": 8}
    # Two AS1122s have just the 24 outputs of a row, and need no map.
    tables = () if chip == "AS1122" else (TESTS / "hdl" / "rgb_8x8.hex",)
    wiring |= {"MAP_FILE": tables[0].name, "VALUES": 192} if tables else {}
    label = f"8x8 RGB on {chip}"
    return replace(
        _controller("led_display"), parameters=wiring, max_luts=499, tables=tables, label=label
    )


_MODULES = public_modules()

CHIP_DESIGNS = tuple(_chip(chip) for name, chip in CHIPS.items() if name in _MODULES)
PWM_DESIGNS = (
    Design("led_scrambled_pwm", {"clk": 100}, enclosed=True),
    Design("led_classic_pwm", {"clk": 30}, enclosed=True),
)
CONTROLLER_DESIGNS = (
    *(
        _controller(top, **({} if name == chip.family else {"CHIP": name.upper()}))
        for name, chip in CHIPS.items()
        if (top := f"{chip.family}_controller") in _MODULES
    ),
    _controller("as1122_controller", FINISH_CYCLE=1),
    *map(_rgb_matrix, ("AS1121", "TLC5940", "AS1122")),
)
DESIGNS = (*CHIP_DESIGNS, *PWM_DESIGNS, *CONTROLLER_DESIGNS)
