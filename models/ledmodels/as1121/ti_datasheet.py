"""The figures of the TLC5940 (TI SLVS515D, whose sections are cited) and TLC5941 (SLVS589D)."""

from dataclasses import replace
from typing import Final

from ..core.limits import Edge, Limit, clock_limits, window_limits
from ..core.pins import Input, Pin
from ..core.ratings import Range, Ratings, Sinks, Update
from ..core.trace import NS, US
from .datasheet import AS1121_INPUTS, CHANNELS, OUTPUTS, PIN_NAMES, Part

SOUT_AFTER_SCLK: Final = 30 * NS  # tpd0
XLAT_BEFORE_GSCLK: Final = 30 * NS  # tsu5
LOD_DELAY: Final = 1 * US  # tpd2
LOD_SETUP: Final = 1510 * NS  # tsuLOD, 8.4.4
SHIPPED_EEPROM: Final = 63  # 8.4.2
# What the pins show of a register that is undefined at power-up (docs/timing.md).
UNDEFINED_GS: Final = 0x555
UNDEFINED_DC: Final = 0x15

_GRADUATED = tuple(20 * NS * channel for channel in range(CHANNELS))  # td
TLC5940_PART: Final = Part(_GRADUATED, propagation=60 * NS, has_power_down=False)  # tpd1, tpd3
TLC5941_PART: Final = replace(TLC5940_PART, test_level=1)


def _limits(mode: str) -> tuple[Limit, ...]:
    """6.3, which the TLC5941 repeats. tsu6, th5 and tprog belong to the EEPROM write."""
    gap, phase, period, data_setup = 10 * NS, 16 * NS, 33 * NS, 5 * NS
    sclk: Edge = ("sclk", "rises")
    gsclk: Edge = ("gsclk", "rises")
    opens: Edge = ("xlat", "rises")
    closes: Edge = ("xlat", "falls")
    blanks: Edge = ("blank", "rises")
    unblanks: Edge = ("blank", "falls")

    def between(symbol: str, since: Edge, until: Edge, episode: str = "frame") -> Limit:
        rule = "setup" if symbol.startswith("tsu") else "hold"
        return Limit(symbol, rule, since, until, gap, same_instant=True, episode=episode)

    return (
        *clock_limits("sclk", ("fSCLK", period), ("twh0", phase), ("twl0", phase), "frame"),
        Limit(
            "tpd0+tsu0",
            "clock-too-fast",
            sclk,
            sclk,
            SOUT_AFTER_SCLK + data_setup,
            "warning",
            floor=period,
            shortest_chain=2,
            advice="A device's SOUT may change too late for the next one's SIN. Slow the clock.",
        ),
        *window_limits("sin", "sclk", ("tsu0", data_setup), ("th0", 3 * NS)),
        replace(between("tsu1", ("sclk", "falls"), opens), awaits_fall=True),
        replace(between("th1", closes, sclk), awaits_fall=True),
        *window_limits(mode, "sclk", ("tsu2", gap), ("th2", gap)),
        between("tsu3", (mode, "changes"), opens),
        replace(between("th3", closes, (mode, "changes")), awaits_fall=True),
        Limit("twh2", "pulse-width", opens, closes, 20 * NS),
        Limit("twh3", "pulse-width", blanks, unblanks, 20 * NS, episode="cycle"),
        between("tsu4", unblanks, gsclk, "cycle"),
        between("th4", gsclk, blanks, "cycle"),
        # It protects the comparison of counter and greyscale, and hosts let GSCLK run freely.
        replace(
            between("tsu5", opens, gsclk), minimum=XLAT_BEFORE_GSCLK, unless_high=("blank", mode)
        ),
        *clock_limits("gsclk", ("fGSCLK", period), ("twh1", phase), ("twl1", phase), "cycle"),
    )


TLC5940_LIMITS: Final = _limits("vprg")
TLC5941_LIMITS: Final = _limits("mode")


def _aliases(pin: Pin, name: str) -> tuple[str, ...]:
    return tuple(alias for alias in (pin.name, *pin.aliases) if alias != name)


def _inputs(names: dict[str, str]) -> tuple[Input, ...]:
    """The AS1121's under TI's names, without PD. Only the mode is pulled down (figure 9)."""
    return tuple(
        replace(
            pin,
            name=(name := names.get(pin.name, pin.name)),
            aliases=_aliases(pin, name),
            sampled_by=tuple(names[clock] for clock in pin.sampled_by),
        )
        for pin in AS1121_INPUTS
        if pin.name != "pd"
    )


TLC5940_INPUTS: Final = (*_inputs(PIN_NAMES["tlc5940"]), Input("dcprg"))
TLC5941_INPUTS: Final = (*_inputs(PIN_NAMES["tlc5941"]), Input("test"))
TI_OUTPUTS: Final = (Pin("sout", _aliases(OUTPUTS[0], "sout")), *OUTPUTS[1:])

# TI specifies the parts at 320, 480 and 640 Ohm, which equation 6 puts 1.7% past the limits of 120,
# 80 and 60 mA.
_IMAX: Final = Range("IMAX", 0.005, 0.080, "A", rounding=0.0172)

# 6.3 to 6.5, 8.3.7 and equation 9. TJ and the hottest package are in SLVS589D alone: that is the
# HTSSOP with its pad unsoldered, which is derated by 16.21 mW a degree.
TLC5941_RATINGS: Final = Ratings(
    supply=Range("VCC", 3, 5.5, "V"),
    current=_IMAX,
    junction=Range("TJ", -40, 125, "C"),
    thermal_resistance=1 / 0.01621,
    update=Update(Range("fSCLK", 0, 30e6, "Hz"), 193, gsclk=Range("fGSCLK", 0, 30e6, "Hz")),
    sinks=Sinks(1.24, Range("VOUT", 0, 17, "V"), hot_above={"temp_error": 160}),
)
TLC5940_RATINGS: Final = replace(
    TLC5941_RATINGS,
    current=replace(_IMAX, most=0.120),
    low_supply=(3.6, replace(_IMAX, most=0.060)),
)
