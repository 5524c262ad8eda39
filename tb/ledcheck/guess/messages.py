"""What the user is told where the pins cannot be guessed, with the flags that would settle it."""

from collections.abc import Sequence

from ..errors import CannotCheck
from ..pins.candidates import Candidate, Candidates
from ..pins.names import Naming, serial_pins
from ..pins.sources import Sources, pin_flag, signal_list, sources_text
from ..readers import Signal
from ..wording import printable
from .claims import Claim


def missing(candidates: Candidates) -> CannotCheck:
    """No signals are named like the pins, or behave like them."""
    pins = serial_pins(candidates.chip)
    named = [pin for pin in pins if any(c.naming > Naming.LOOSE for c in candidates[pin])]
    absent = [pin for pin in pins if pin not in named] or pins
    flags = " ".join(f"--pin {pin}=SIGNAL" for pin in absent)
    return CannotCheck(
        f"No signal is named like {' or '.join(map(str.upper, absent))}. Add {flags}, "
        f"choosing from: {signal_list(candidates.waveforms.recording.signals)}."
    )


def unnamed(candidates: Sequence[Candidate], choices: Sequence[str]) -> CannotCheck:
    """Signals behave like these pins, but not clearly enough to do without a name."""
    pins = " or ".join(candidate.pin.upper() for candidate in candidates)
    return CannotCheck(
        f"No signal is clearly named like {pins}. Going by what the signals do, try: "
        + "\nor: ".join(choices)
    )


def disputed(claims: Sequence[Claim], flags: str) -> CannotCheck:
    """Names the strongest rival for each pin. A signal that claims two pins is named once."""
    rivals: dict[str, Candidate] = {}
    for claim in sorted(claims, key=lambda c: (-c.role.candidate.naming, -c.own.depth)):
        rival = claim.role.candidate
        if _name(rival) not in map(_name, rivals.values()):
            rivals.setdefault(rival.pin, rival)
    symptoms = [
        f"{_name(rival)} may be {pin.upper()}, and it "
        + ("makes less sense as that pin" if rival.moves else "never changes")
        for pin, rival in rivals.items()
    ]
    insist = " ".join(pin_flag(pin, _name(rival)) for pin, rival in rivals.items())
    return CannotCheck(
        f"{'; '.join(symptoms)}. That could be a fault in the design, so no other signal is "
        f"taken unasked. Going by what the signals do, try: {flags}\nTo insist, add {insist}."
    )


def system_clock(clock: Candidate, signals: Sequence[Signal]) -> CannotCheck:
    return CannotCheck(
        f"{clock.pin.upper()} = {_name(clock)} never pauses, and so is taken for the system clock. "
        f"Name the serial clock with --pin {clock.pin}=SIGNAL, choosing from: "
        f"{signal_list(signals)}."
    )


def dead_data(data: Candidate) -> str:
    return (
        f"{data.pin.upper()} = {_name(data)} never changes. Choose the data pin with --pin "
        f"{data.pin}=SIGNAL, or if every bit really is the same, confirm it with "
        f"{pin_flag(data.pin, _name(data))}."
    )


def idle_lanes(pin: str, idle: Sources) -> str:
    return (
        f"No lane is checked on {printable(sources_text(idle))}, where nothing moves in step with "
        f"the clock. If chips are wired there, name every lane with --pin {pin}=SIGNAL,SIGNAL."
    )


def _name(candidate: Candidate) -> str:
    return printable(sources_text(candidate.best_name()[1]))
