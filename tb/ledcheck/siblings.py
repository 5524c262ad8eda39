"""Notices that a recording fits another chip of the AS1121's family better."""

from collections.abc import Sequence
from dataclasses import replace

from ledmodels import CHIPS, US, Chain, Finding

from .guess.reading import Reading
from .pins.sources import sources_text
from .pins.waveforms import Waveforms

# The ams chip with the faster GSCLK stands for both.
_OTHER_MAKER = {"as1121": "tlc5940", "as1112": "tlc5940", "tlc5940": "as1112", "tlc5941": "as1112"}
_NAMES = {"tlc5940": "a TLC5940 or TLC5941", "as1112": "an AS1112 or AS1121"}
_TELLING_PINS = ("ld", "oen")


def sibling_notes(reading: Reading, waveforms: Waveforms, findings: Sequence[Finding]) -> list[str]:
    """Return a note if the traffic suits the other maker's chip better.

    The findings still stand, since the user may well have named the right chip.
    """
    if reading.chip.name not in _OTHER_MAKER:
        return []
    other = CHIPS[_OTHER_MAKER[reading.chip.name]]
    sibling = _read_as(other, reading)
    advice = "If that is your chip, name it with --chip."
    if _lifts_errors(sibling, waveforms, findings):
        return [f"What is an error here is legal on {_NAMES[other.name]}. {advice}"]
    theirs = [other.pin_names.get(pin, pin) for pin in _TELLING_PINS]
    if all(sources_text(sibling.pins.get(pin, ())).lower().endswith(pin) for pin in theirs):
        names = " and ".join(map(str.upper, theirs))
        return [f"{names} are the pin names of {_NAMES[other.name]}. {advice}"]
    return []


def _read_as(other: type[Chain], reading: Reading) -> Reading:
    """The same signals on another chip, as far as both have the pin and it means the same."""
    family_names = {own: name for name, own in reading.chip.pin_names.items()}
    shared = {family_names.get(pin, pin): sources for pin, sources in reading.pins.items()}
    pins = {
        other.pin_names.get(pin, pin): sources
        for pin, sources in shared.items()
        if pin not in ("pd", "test", "dcprg")
    }
    options = {k: v for k, v in reading.options.items() if k not in ("variant", "eeprom")}
    return replace(reading, chip=other, pins=pins, options=options, from_power_up=False)


def _lifts_errors(sibling: Reading, waveforms: Waveforms, findings: Sequence[Finding]) -> bool:
    """Whether the other chip takes the traffic up to the first error of each kind."""
    firsts = {(f.rule, f.symbol): f.time for f in reversed(findings) if f.severity == "error"}
    # The makers differ only in their timing tables and in what a second latch pulse does.
    if not firsts or not all(symbol or rule == "empty-latch" for rule, symbol in firsts):
        return False
    model = sibling.run_until(waveforms, max(firsts.values()) + US)
    return not any(finding.severity == "error" for finding in model.findings)
