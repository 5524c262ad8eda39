"""The rows of a reading: those that the user named, or else those that the signals suggest."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ledmodels import MS, Frame
from ledmodels.core.names import ROW_PINS
from ledmodels.core.trace import Times
from ledmodels.display.rows import MOST_ROWS

from ..errors import CannotCheck
from ..pins import behaviour
from ..pins.behaviour import Clock
from ..pins.rows import RowSignals, Scan
from ..pins.sources import Source, Sources, pin_flag, sources_text
from ..pins.waveforms import Waveforms
from ..wording import counted, printable
from .reading import Guess, Reading

# Row lines change once in a PWM cycle, so this is a very long scan.
_ROW_EDGES = 200_000
_MOST_REPEATING = 64
# Pictures that come round more slowly than this are an animation.
_SLOWEST_SCAN = 50 * MS


class Rows:
    """Adds the row pins to readings. `given` has the meanings of the user's `--pin` flags."""

    def __init__(self, base: Reading, waveforms: Waveforms, given: Mapping[str, list[Sources]]):
        self._waveforms = waveforms
        self._given = {pin: _only(pin, given[pin]) for pin in ROW_PINS if given.get(pin)}
        self._count: int = base.options.get("rows", 0)
        self._check_given()
        is_open = "greyscale" in base.chip.traits and not (given.keys() & ROW_PINS) - {"row_enable"}
        self._signals = RowSignals(waveforms.recording.signals if is_open else ())
        self._is_enable_open = "row_enable" not in given

    @property
    def to_read(self) -> dict[Source, int | None]:
        """The signals that could be row pins, each with the most edges that are worth reading."""
        return dict.fromkeys(self._signals.bits, _ROW_EDGES)

    def added_to(self, reading: Reading, scopes: Collection[tuple[str, ...]]) -> Reading:
        """The reading with its rows. `scopes` are those in which its serial pins are seen."""
        pins, count = self._given, self._count
        if scan := self._guess(reading, scopes):
            guessed = {
                p: s for p, s in scan.pins.items() if p != "row_enable" or self._is_enable_open
            }
            pins, count = guessed | pins, count or scan.rows
            flags = [pin_flag(pin, sources_text(sources)) for pin, sources in guessed.items()]
            flags += [] if "row" in pins else [f"--rows {count}"]
            name = printable(sources_text(next(iter(guessed.values()))))
            reading = reading.guessing(Guess("rows", f"{count} rows on {name}", " ".join(flags)))
        else:
            reading = reading.noting(*self._idle_ports(scopes))
        count = count or len(pins.get("row", ())) or 2 ** len(pins.get("row_address", ()))
        if count == 1 and not self._count and pins.keys() <= {"row_enable"}:
            if pins or reading.options.get("row_off_time"):
                raise CannotCheck(
                    "A row option is given, and no rows were found. Name them with --pin "
                    "row=SIGNAL or --pin row_address=SIGNAL, or give --rows."
                )
            return reading
        return replace(
            reading, pins={**reading.pins, **pins}, options={**reading.options, "rows": count}
        )

    def _guess(self, reading: Reading, scopes: Collection[tuple[str, ...]]) -> Scan | None:
        if not self._signals.bits:
            return None
        scans = self._signals.scans(self._waveforms, scopes, self._cycles(reading))
        fitting = (
            scan
            for scan in scans
            if max(scan.rows, 2 ** len(scan.pins.get("row_address", ()))) <= MOST_ROWS
            if self._count in (0, scan.rows) or ("row" not in scan.pins and self._can_count(scan))
        )
        return next(fitting, None)

    def _can_count(self, scan: Scan) -> bool:
        return "row_data" in scan.pins or self._count <= 2 ** len(scan.pins["row_address"])

    def _cycles(self, reading: Reading) -> Times:
        """When the host begins each PWM cycle, or if it does not time them, each frame."""
        chip, waveforms = reading.chip, self._waveforms
        for source in reading.pins.get(chip.pin_names.get("oen", "oen"), ()):
            if len(pulses := behaviour.rises(waveforms[source])) > 1:
                return pulses
        if chip.latch_pin:
            return behaviour.rises(waveforms[reading.pins[chip.latch_pin][0]])
        return Clock(waveforms[reading.pins[chip.clock_pin][0]], waveforms.recording).burst_ends

    def _idle_ports(self, scopes: Collection[tuple[str, ...]]) -> list[str]:
        lines = [sources for sources in self._signals.ports("row", scopes) if len(sources) > 1]
        return [
            f"{printable(sources_text(sources))} is not taken for the rows, as it does not step "
            f"with the PWM cycles. If it is them, add {pin_flag('row', sources_text(sources))} or "
            f"{pin_flag('row_address', sources_text(sources))}."
            for sources in lines[:1]
        ]

    def _check_given(self) -> None:
        pins, count = self._given, self._count
        is_shifted = bool(pins.keys() & {"row_data", "row_clock", "row_latch"})
        if ("row" in pins) + ("row_address" in pins) + is_shifted > 1:
            raise CannotCheck(
                "The rows are named in more than one way. Give --pin either row, or row_address, "
                "or row_data with row_clock."
            )
        if is_shifted and not (count and {"row_data", "row_clock"} <= pins.keys()):
            raise CannotCheck(
                "Rows behind a shift register need --pin row_data=SIGNAL, --pin row_clock=SIGNAL "
                "and their number, as in --rows 8."
            )
        if "row" in pins and count not in (0, lines := len(pins["row"])):
            raise CannotCheck(
                f"--rows is {count}, and row has {counted(lines, 'line')}. Name one line for each "
                "row, as in --pin 'row=rows[5:0]', or if they are an address use --pin row_address."
            )
        bits = len(pins.get("row_address", ()))
        if 2**bits > MOST_ROWS:
            raise CannotCheck(f"row_address is for more than {MOST_ROWS} rows. Name fewer bits.")
        if bits and count > 2**bits:
            raise CannotCheck(
                f"row_address has {counted(bits, 'bit')}, for {2**bits:,} rows. Give --rows their "
                f"number, up to {2**bits:,}, or name other bits."
            )


def _only(pin: str, meanings: list[Sources]) -> Sources:
    if len({tuple(bit.key for bit in sources) for sources in meanings}) > 1:
        flags = " or ".join(pin_flag(pin, sources_text(sources)) for sources in meanings)
        raise CannotCheck(f"More than one signal has the name given for {pin}. Choose {flags}.")
    return meanings[0]


def scan_notes(frames: Sequence[Frame]) -> list[str]:
    """For a run with no rows: a note if its last pictures come round as those of a scan do."""
    pictures = [frame for frame in frames[-8 * _MOST_REPEATING :] if frame.kind == "greyscale"]
    for period in range(1, min(_MOST_REPEATING, len(pictures) // 2) + 1):
        last = pictures[-max(3 * period, _MOST_REPEATING // 4) :]
        if all(one.data == other.data for one, other in zip(last, last[period:], strict=False)):
            is_fast = last[-1].time - last[-1 - period].time <= _SLOWEST_SCAN
            note = (
                f"The pictures repeat every {period} latches. If they are the rows of a scanned "
                f"panel, add --rows {period}, or name the row pins."
            )
            return [note] if period > 1 and is_fast else []
    return []
