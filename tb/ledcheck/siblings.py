"""Notices that a recording fits another chip of the AS1121's family better."""

from collections.abc import Sequence
from dataclasses import replace

from ledmodels import CHIPS, US, Chain, Finding

from .pins import Wiring
from .readers import Recording
from .replay import Replay

# The ams chip with the faster GSCLK stands for both.
_OTHER_MAKER = {"as1121": "tlc5940", "as1112": "tlc5940", "tlc5940": "as1112", "tlc5941": "as1112"}
_NAMES = {"tlc5940": "a TLC5940 or TLC5941", "as1112": "an AS1112 or AS1121"}
_TELLING_PINS = ("ld", "oen")


def sibling_notes(
    model: Chain, findings: Sequence[Finding], recording: Recording, wiring: Wiring, replay: Replay
) -> list[str]:
    """At most one note. The findings stand, since the user may well have named the right chip."""
    if model.name not in _OTHER_MAKER:
        return []
    other = CHIPS[_OTHER_MAKER[model.name]]
    advice = "If that is your chip, name it with --chip."
    if _lifts_errors(other, model, findings, recording, replay):
        return [f"What is an error here is legal on {_NAMES[other.name]}. {advice}"]
    theirs = [other.pin_names.get(pin, pin) for pin in _TELLING_PINS]
    found = [str(wiring.sources.get(model.pin_names.get(pin, pin), "")) for pin in _TELLING_PINS]
    if all(signal.lower().endswith(name) for signal, name in zip(found, theirs, strict=True)):
        names = " and ".join(map(str.upper, theirs))
        return [f"{names} are the pin names of {_NAMES[other.name]}. {advice}"]
    return []


def _lifts_errors(
    other: type[Chain],
    model: Chain,
    findings: Sequence[Finding],
    recording: Recording,
    replay: Replay,
) -> bool:
    """Whether the other chip takes the traffic up to the first error of each kind."""
    firsts = {(f.rule, f.symbol): f.time for f in reversed(findings) if f.severity == "error"}
    # The makers differ only in their timing tables and in what a second latch pulse does.
    if not firsts or not all(symbol or rule == "empty-latch" for rule, symbol in firsts):
        return False
    shared = {own: name for name, own in model.pin_names.items()}
    theirs = {
        other.pin_names.get(name := shared.get(pin, pin), name): trace
        for pin, trace in replay.inputs.items()
        if pin not in ("pd", "test", "dcprg")
    }
    sibling = other(model.chain, sample_period=recording.sample_period, from_power_up=False)
    replace(replay, inputs=theirs).advance(sibling, replay.start, max(firsts.values()) + US)
    return not any(finding.severity == "error" for finding in sibling.findings)
