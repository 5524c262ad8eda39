"""The GTKWave view of a run: decoded text, the pins and the LEDs, beside the design's signals."""

import contextlib
import io
import math
import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from operator import attrgetter
from pathlib import Path
from string import ascii_lowercase
from typing import Final

import numpy as np
from vcd.gtkw import GTKWColor, GTKWFlag, GTKWSave

from ledmodels import Finding, X

from ..errors import CannotCheck
from ..pins import declared_name
from ..readers import Recording, Signal
from ..readers.vcd_text import VcdText
from ..result import Run
from .decoded import Row, device_rows, led_lines, panel_rows, text_rows, wire_row
from .drawing import window_around
from .files import SAVE_FILE, VIEW_DUMP, may_replace, same_file, writing
from .overlay import write_overlay
from .report import Report

_FS_PER_PS: Final = 1000
_WINDOW: Final = (1600, 1000)
_NAMES_PIXELS: Final = 190
_WAVES_PIXELS: Final = _WINDOW[0] - _NAMES_PIXELS - 130
_MOST_OWN_SIGNALS: Final = 32
_MOST_NAMED: Final = 5
_SCOPE: Final = "ledcheck"


@dataclass(frozen=True)
class Design:
    """The recording that a run came from, and those of its signals that the view lists.

    `leds` has vectors that hold a whole chain's outputs, to show in place of the model's.
    """

    recording: Recording
    signals: Sequence[Signal]
    leds: Mapping[str, Signal] = field(default_factory=dict)

    @classmethod
    def around(cls, recording: Recording, scope: tuple[str, ...]) -> "Design":
        """List the signals of the outermost scope that has any, on the way down to `scope`."""
        on_the_way = [s for s in recording.signals if s.scope == scope[: len(s.scope)]]
        depth = min((len(signal.scope) for signal in on_the_way), default=0)
        outermost = (signal for signal in on_the_way if len(signal.scope) == depth)
        return cls(recording, sorted(outermost, key=attrgetter("name")))

    @classmethod
    def beside_pins(cls, run: Run) -> "Design":
        """List the signals around a run's clock, except those that the view has as pins already."""
        sources = run.reading.bits
        clock = sources[run.model.clock_pin].signal
        design = cls.around(run.recording, clock.scope if clock else ())
        pins = {(s.signal.net, s.signal.offset(s.bit)) for s in sources.values() if s.signal}
        bits_taken = Counter(net for net, _ in pins)
        return cls(run.recording, [s for s in design.signals if bits_taken[s.net] < s.width])

    def without(self, nets: frozenset[int]) -> "Design":
        """The design less these nets. If it loses any LEDs, the model's are shown for all."""
        has_leds = all(signal.net not in nets for signal in self.leds.values())
        signals = [signal for signal in self.signals if signal.net not in nets]
        return Design(self.recording, signals, self.leds if has_leds else {})


def dump_for(path: Path, recording: Path | None = None) -> Path:
    """Name the VCD that the save file at `path` opens, sparing a user's VCD of the usual name."""
    if not str(path.absolute()).isprintable():
        raise CannotCheck(f"A save file cannot hold the path {path}. Choose a plainer name.")
    usual = Path(f"{path}.vcd")
    is_taken = (recording and same_file(usual, recording)) or not may_replace(usual, VIEW_DUMP)
    return Path(f"{path}.decoded.vcd") if is_taken else usual


def how_to_open(path: Path, dump: Path) -> str:
    """A line for the user, with the command that opens a save file."""
    # GTKWave takes a file of any other name for a dump, unless the dump comes first.
    files = [path] if path.suffix == ".gtkw" else [dump, path]
    return f"Open the waves with: gtkwave {shlex.join(map(str, files))}"


def write_gtkw(
    report: Report,
    path: Path,
    design: Design | None = None,
    dump: Path | None = None,
    remark: Callable[[str], None] = lambda text: None,
) -> str:
    """Write the save file and its VCD, and say how to open them.

    `remark` is told of any of the design's signals that do not fit in the view.
    """
    dump = dump or dump_for(path)
    whole = design.recording.as_vcd() if design else None
    if design and whole and whole.left_out:
        remark(_left_out_text(design.recording, whole.left_out))
        design = design.without(whole.left_out)
    devices = device_rows(report, leds=not (design and design.leds))
    scopes = {
        _SCOPE: text_rows(report),
        f"{_SCOPE}.panel": panel_rows(report),
        f"{_SCOPE}.pins": [wire_row(_pin_name(pin), trace) for pin, trace in report.pins.items()],
        **{f"{_SCOPE}.device{device}": rows for device, rows in enumerate(devices)},
    }
    if design and not whole:
        scopes[f"{_SCOPE}.capture"] = _channels(design)
    origin = 0 if whole else min(report.start, 0)
    vcd = whole or VcdText(_FS_PER_PS)
    last = report.end
    if report.findings and not design:
        # A stand-in's test ends at its first error, whose text needs room to be read.
        last += (report.end - report.start) // 2
        scopes = {
            scope: [_ended(row, report.end) for row in rows] for scope, rows in scopes.items()
        }

    def ticks(time: int) -> int:
        return max(0, time - origin) * _FS_PER_PS // vcd.tick

    marked = _marked(report)
    worst = report.groups[0].findings[0] if marked else None
    # A finding about the light has no instant that is worth a closer look.
    close_up = worst and report.pins and worst.rule not in ("never-lit", "wrong-picture")
    start, end = window_around(report, worst) if worst and close_up else (report.start, last)
    markers = [(ticks(finding.time), finding.rule) for finding in marked]
    window = ticks(start), ticks(end)
    with _save_file(path, dump, window, markers) as save, writing(dump, VIEW_DUMP) as file:
        write_overlay(file, scopes, vcd, origin, last)
        _add_group(save, "Decoded", _SCOPE, scopes)
        _add_group(save, "Pins", f"{_SCOPE}.pins", scopes)
        _add_group(save, "Panel", f"{_SCOPE}.panel", scopes)
        if design and design.signals and whole:
            _add_design(save, design)
        _add_group(save, "Capture", f"{_SCOPE}.capture", scopes)
        for device in range(len(devices)):
            with save.group(f"Device {device}", closed=device > 1):
                _add_rows(save, f"{_SCOPE}.device{device}", devices[device])
                if design and design.leds:
                    _add_design_leds(save, report, design.leds, device)
    return how_to_open(path, dump)


def write_plain_gtkw(design: Design, dump: Path, path: Path) -> None:
    """Write a save file for a dump that counts in picoseconds and has no traffic to decode."""
    design.recording.read([])  # Reading finds the recording's end.
    with _save_file(path, dump, (0, design.recording.end), []) as save:
        _add_design(save, design)


@contextlib.contextmanager
def _save_file(
    path: Path, dump: Path, window: tuple[int, int], markers: Sequence[tuple[int, str]]
) -> Iterator[GTKWSave]:
    text = io.StringIO()
    save = GTKWSave(text)
    save.dumpfile(str(dump))
    save.savefile(str(path))
    save.size(*_WINDOW)
    save.pos(0, 0)
    save.timestart(window[0])
    named = dict(zip(ascii_lowercase, markers, strict=False))
    # GTKWave fits 2^-zoom time steps into 200 pixels.
    zoom = -math.log2(max((window[1] - window[0]) * 200 / _WAVES_PIXELS, 1))
    save.zoom_markers(zoom, -1, **{letter: time for letter, (time, _) in named.items()})
    for letter, (_, name) in named.items():
        text.write(f"[markername] {letter.upper()}{name}\n")
    save.signals_width(_NAMES_PIXELS)
    save.sst_expanded(False)
    with writing(path, SAVE_FILE) as file:
        yield save
        file.write(text.getvalue().encode())


def _pin_name(pin: str) -> str:
    """GTKWave would join SDI[0] and SDI[1] into one vector, so they become SDI0 and SDI1."""
    return re.sub(r"[\[\]]", "", pin.upper())


def _left_out_text(recording: Recording, nets: frozenset[int]) -> str:
    outermost: dict[int, str] = {}
    for signal in sorted(recording.signals, key=lambda signal: len(signal.scope)):
        if signal.net in nets:
            outermost.setdefault(signal.net, signal.full_name)
    names = list(outermost.values())
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return (
        "The view leaves out the design's busiest signals: "
        f"{', '.join(names[:_MOST_NAMED])}{more}. Dump a shorter time to see them in it."
    )


def _marked(report: Report) -> list[Finding]:
    """GTKWave has 26 markers: every rule gets one before any gets a second."""
    most = len(ascii_lowercase)
    in_turn = chain.from_iterable(zip_longest(*(group.findings[:most] for group in report.groups)))
    return sorted(list(filter(None, in_turn))[:most], key=attrgetter("time"))


def _ended(row: Row, end: int) -> Row:
    """A wire is unknown after the end of the run."""
    if row.kind != "wire":
        return row
    levels = np.append(np.asarray(row.values), np.int8(X))
    return row._replace(times=np.append(row.times, end + 1), values=levels)


def _channels(design: Design) -> list[Row]:
    """Return a capture's other channels, under names that a VCD can hold."""
    bits = [(s, bit) for s in design.signals for bit in s.indices or [None]][:_MOST_OWN_SIGNALS]
    try:
        traces = design.recording.read(bits)
    except CannotCheck:  # as for a column that is no logic signal
        return []
    names = (f"{signal.name}{'' if bit is None else f'_{bit}'}" for signal, bit in bits)
    plain = (re.sub(r"[^\w#+-]", "_", name, flags=re.ASCII) for name in names)
    return [wire_row(name, trace) for name, trace in dict(zip(plain, traces, strict=True)).items()]


def _add_group(save: GTKWSave, title: str, scope: str, rows: Mapping[str, Sequence[Row]]) -> None:
    if rows.get(scope):
        with save.group(title):
            _add_rows(save, scope, rows[scope])


def _add_rows(save: GTKWSave, scope: str, rows: Sequence[Row]) -> None:
    for row in rows:
        name = f"{scope}.{row.name}"
        if row.kind == "string":
            save.trace(name, row.name, GTKWColor.yellow, "ascii", rjustify=False)
        elif row.kind == "real":
            save.trace(name, row.name, GTKWColor.orange, "real", extraflags=GTKWFlag.analog_step)
        else:
            save.trace(name, row.name, GTKWColor.orange if ".device" in scope else None, "bin")


def _add_design(save: GTKWSave, design: Design) -> None:
    with save.group("Design"):
        for signal in design.signals[:_MOST_OWN_SIGNALS]:
            name = declared_name(signal)
            # A line that begins with one of GTKWave's own marks would be a command.
            if name.isprintable() and name[0] not in "[]*@#+-!^%<>:?(" and " " not in name:
                save.trace(name, signal.name)


def _add_design_leds(
    save: GTKWSave, report: Report, vectors: Mapping[str, Signal], device: int
) -> None:
    for label, pin, bit in led_lines(report):
        signal = vectors[pin]
        from_left = signal.width - 1 - (device * (signal.width // report.model.device_count) + bit)
        save.trace(f"({from_left}){declared_name(signal)}", label, GTKWColor.orange, "bin")
