"""The check itself: open a recording, find the pins, and run the model over them."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import filterfalse
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ledmodels import Chain, Finding, Frame, Layout
from ledmodels.core.light import Shares
from ledmodels.core.trace import Edges
from ledmodels.expected.pictures import Pictures
from ledmodels.layout.layout import LayoutLike
from ledmodels.rules.pictures import PictureCheck
from ledmodels.rules.policy import FailOn, Policy

from .errors import CannotCheck
from .guess.pins import PinReadings
from .guess.reading import Reading
from .guess.rows import scan_notes
from .guess.verdicts import Verdicts
from .options import (
    INCOMPLETE,
    chain_for_eeprom,
    check_gamma_option,
    check_options,
    devices_in_eeprom,
    display_options,
    panel_layout,
    part_named,
)
from .pins.given import parse_pins
from .pins.names import serial_out
from .pins.sources import sources_text
from .pins.waveforms import Waveforms
from .readers import open_recording
from .refusals import require_a_clock, require_a_whole_frame, require_fit, require_possible_rate
from .result import Result, Run
from .siblings import sibling_notes
from .wording import printable


def check(
    path: str | os.PathLike[str],
    chip: str,
    *,
    chain: int | None = None,
    pins: Mapping[str, str | int | Sequence[str]] | None = None,
    variant: str = "",
    eeprom: ArrayLike | None = None,
    sample_rate: float | None = None,
    timescale: str | None = None,
    waive: Iterable[str] = (),
    strict: bool = False,
    layout: LayoutLike = None,
    expect: Pictures | None = None,
    from_power_up: bool | None = None,
    rows: int | None = None,
    row_off_time: int | str = 0,
    cycle_clocks: int | None = None,
    gamma: float | None = None,
) -> Result:
    """Check a dump or a capture against a chip's datasheet, as the `ledcheck` command does.

    Args:
        path: The recording. Its format is found from its content.
        chip: A name in `ledmodels.CHIPS`, such as "as1122" or "max7219".
        chain: How many devices are daisy-chained. By default, what makes the most sense.
        pins: Signals for the pins that cannot be found by name, such as
            `{"clki": "tb.sck", "sdi": "tb.port[3]", "rst": "~tb.reset"}`, or constants.
            The data, SDO, `row` and `row_address` also take a vector or a list.
        variant: "B" or "C" for a part with that suffix.
        eeprom: A TLC5940's dot correction: one value, 16, or a row for each device.
        sample_rate: In hertz, for a capture that does not state its own.
        timescale: One step of the file's times, such as "1ns", in place of what it states.
        waive: Rules whose findings are left out.
        strict: Whether a warning fails the check too.
        layout: How the LEDs are wired to pixels, such as "rgb:4x2", for `Result.image`.
        expect: The pictures that must be shown, in order: a CSV, PNG or GIF file, or an array.
        from_power_up: Whether the recording began at the chips' power-up. By default, a
            simulation that starts at time 0 did, and no finding rests on it for any other.
        rows: How many rows are scanned, where the row pins do not tell or there are none.
        row_off_time: How long a row's switch takes to open: picoseconds, or text such as "2us".
        cycle_clocks: The clocks of a PWM cycle that is short on purpose. Values count out of it.
        gamma: How the 8 bits of an expected PNG or GIF become greyscale. By default it is 1.

    Raises:
        CannotCheck: There is no verdict. The message names the cause and the fix.
    """
    return run_check(
        Path(path),
        chip,
        chain=chain,
        pins={pin: _pin_text(source) for pin, source in (pins or {}).items()},
        variant=variant,
        eeprom=eeprom,
        sample_rate=sample_rate,
        timescale=timescale,
        waive=[waive] if isinstance(waive, str) else list(waive),
        strict=strict,
        layout=layout,
        expect=expect,
        from_power_up=from_power_up,
        rows=rows,
        row_off_time=row_off_time,
        cycle_clocks=cycle_clocks,
        gamma=gamma,
    ).result


def _pin_text(source: str | int | Sequence[str]) -> str:
    return ",".join(map(str, source)) if isinstance(source, list | tuple) else str(source)


def run_check(
    path: Path,
    chip: str,
    *,
    chain: int | None,
    pins: Mapping[str, str],
    variant: str,
    eeprom: ArrayLike | None,
    sample_rate: float | None,
    timescale: str | None,
    waive: list[str],
    strict: bool,
    layout: LayoutLike,
    expect: Pictures | None,
    from_power_up: bool | None,
    rows: int | None,
    row_off_time: int | str,
    cycle_clocks: int | None,
    gamma: float | None,
    progress: Callable[[str, float], None] = lambda stage, fraction: None,
) -> Run:
    """`check`, keeping what the reports need. `progress` gets a stage's name and its share done."""
    chip, variant = chip.lower(), variant.upper()
    part = part_named(chip, variant)
    check_options(chain, waive)
    check_gamma_option(gamma, expect is not None)
    panel = panel_layout(layout)
    options: dict[str, Any] = {"variant": variant}
    options |= display_options(part, rows, row_off_time, cycle_clocks)
    devices = 0
    if eeprom is not None:
        devices, options["eeprom"] = devices_in_eeprom(part, eeprom), eeprom
    try:
        recording = open_recording(
            path,
            sample_rate=sample_rate,
            timescale=timescale,
            progress=partial(progress, "Reading"),
        )
        waveforms = Waveforms(recording)
        base = Reading(chip=part, pins={}, options=options)
        readings = PinReadings(base, waveforms, parse_pins(pins, part, recording)).best()
        if devices:
            chain = chain_for_eeprom(devices, len(readings[0].pins[part.data_pin]), chain)
        # Only now that the file has been read are its start and its sample period known.
        is_whole_simulation = not recording.sample_period and recording.start <= 0
        began = is_whole_simulation if from_power_up is None else from_power_up
        judge = _Judge(path, waveforms, waive, strict, panel, expect, gamma, bool(sample_rate))
        run = Verdicts(
            waveforms,
            judge,
            partial(progress, "Checking"),
            guess_chain=not chain,
            guess_power_up=from_power_up is None and not began,
        ).agreed([replace(each, chain=int(chain or 1), from_power_up=began) for each in readings])
    except CannotCheck as error:
        raise CannotCheck(f"{path}: {error}") from None
    run.result.notes.extend(sibling_notes(run.reading, waveforms, run.result.findings))
    return run


@dataclass(frozen=True)
class _Judge:
    """Gives the verdict on one reading, under the user's options."""

    path: Path
    waveforms: Waveforms
    waive: list[str]
    strict: bool
    layout: Layout | None
    expect: Pictures | None
    gamma: float | None
    is_rate_given: bool

    def __call__(self, reading: Reading, model: Chain, chain_grounds: str) -> Run:
        recording, edges = self.waveforms.recording, reading.edges(self.waveforms)
        waive, panel = self.waive, self.layout
        if self.is_rate_given:
            require_possible_rate(recording.sample_period, reading, edges)
        require_a_clock(reading, edges)
        if panel:
            require_fit(panel, model, chain_grounds)
        losses = [Finding(INCOMPLETE, "warning", recording.end, text) for text in recording.losses]
        pictures = self._expect_pictures(model, chain_grounds)
        # What a recording does not show is no fault of the host's.
        found = model.findings
        unseen = [finding.message for finding in found if finding.rule == "partial-frame"]
        everything = [finding for finding in found if finding.rule != "partial-frame"] + losses
        fail_on: FailOn = "warning" if self.strict else "error"
        policy = Policy(waive=waive, fail_on=fail_on, other_rules=[INCOMPLETE])
        findings = sorted(filterfalse(policy.waiver_of, everything), key=attrgetter("time"))
        has_errors = any(finding.severity == "error" for finding in findings)
        if not has_errors:
            require_a_whole_frame(model, reading)
            if reading.doubts:
                raise CannotCheck(" ".join(reading.doubts))

        status, status_notes = _status(model, edges)
        notes = [*recording.notes, *reading.notes, *status_notes, *reading.doubts, *unseen]
        notes += [] if model.rows else scan_notes(model.frames)
        light, row_light = model.final_light(), model.final_row_light()
        led_light = row_light if model.rows else light
        result = Result(
            passed=not any(map(policy.fails, findings)),
            chip=model.name,
            chain=model.chain,
            pins={pin: sources_text(sources) for pin, sources in reading.pins.items()},
            frames=model.frames,
            findings=findings,
            margins=model.margins(),
            devices=model.state(),
            status=status,
            refresh_rate=model.refresh_rate(),
            notes=notes + model.notes,
            assumptions=model.assumptions(),
            light=None if light is None else _rows(light),
            image=panel.image(led_light) if panel and led_light is not None else None,
            guesses=list(reading.guesses),
            lanes=model.lanes,
            rows=model.rows or None,
            row_light=None if row_light is None else list(map(_rows, row_light)),
        )
        hidden = Counter(map(policy.waiver_of, everything if waive else ()))
        return Run(
            result=result,
            path=self.path,
            recording=recording,
            reading=reading,
            edges=edges,
            model=model,
            layout=panel,
            variant=model.variant,
            chain_grounds=chain_grounds,
            pictures=pictures,
            waived={rule: hidden[rule] for rule in waive},
        )

    def _expect_pictures(self, model: Chain, grounds: str) -> PictureCheck | None:
        if self.expect is None:
            return None
        try:
            expected = model.read_pictures(self.expect, self.layout, self.gamma)
        except ValueError as error:
            hint = grounds and "chain's length" in str(error) and f" (it was {grounds})"
            raise CannotCheck(f"Cannot use {printable(str(error))}{hint or ''}.") from None
        return model.expect_pictures(expected)


def _rows(light: Shares) -> list[list[float | None]]:
    rows = light.reshape(len(light), -1).round(9).tolist()
    return [[None if np.isnan(share) else share for share in row] for row in rows]


def _status(model: Chain, edges: Edges) -> tuple[list[tuple[Frame, Sequence[Any]]], list[str]]:
    """The status words, and any note on them. A loose probe would read as every fault, or none."""
    pin = serial_out(type(model))
    traces = [edges[name] for name in model.lane_pins(pin) if name in edges]
    lanes = [dict(model.status_words({**edges, pin: trace})) for trace in traces]
    if any(lanes) and any(np.count_nonzero(trace.levels >= 0) < 2 for trace in traces):
        return [], [f"{pin.upper()} never changes, so it is taken as unconnected and not decoded."]
    frames = [frame for first in lanes[:1] for frame in first if all(frame in n for n in lanes)]
    return [(frame, [word for lane in lanes for word in lane[frame]]) for frame in frames], []
