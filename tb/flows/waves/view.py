"""Gives a recorded test ledcheck's GTKWave view, with the LEDs as the Verilog drove them."""

import json
from operator import attrgetter
from pathlib import Path

from harness.paths import BOARD_FILE
from ledcheck.readers import open_recording
from ledcheck.replay import Replay
from ledcheck.reports.gtkw import Design, write_gtkw, write_plain_gtkw
from ledcheck.reports.report import Report
from ledmodels import CHIPS


def write_view(dump: Path) -> Path:
    """Write a save file beside `dump` and return its path.

    A test with no board in it gets the signals of its top level.
    """
    recording, path = open_recording(dump), dump.with_suffix(".gtkw")
    top = min((signal.scope for signal in recording.signals), key=len)
    if not dump.with_name(BOARD_FILE).exists():
        write_plain_gtkw(Design.around(recording, top), dump, path)
        return path

    board = json.loads(dump.with_name(BOARD_FILE).read_text())
    chip, scope = CHIPS[board["chip"]], tuple(board["scope"].split("."))
    signals = {s.name: s for s in recording.signals if s.scope[-len(scope) :] == scope}
    names = [pin.name for pin in (*chip.inputs, *chip.outputs) if pin.width == 1]
    pins = dict(zip(names, recording.read([(signals[name], None) for name in names]), strict=True))

    model = chip(board["chain"], **board["options"])
    model.spare_the_host()
    inputs = {pin.name: pins[pin.name] for pin in chip.inputs}
    Replay(inputs, recording.start, recording.end).run(model)
    findings = sorted(model.findings, key=attrgetter("time"))
    report = Report(
        title=dump.name, model=model, start=0, passed=True, findings=findings, pins=pins
    )
    leds = {pin.name: signals[pin.name] for pin in chip.outputs if pin.width > 1}
    own = [signals[name] for name in chip.fault_inputs]
    own += [s for s in recording.signals if s.scope == top != signals[names[0]].scope]
    write_gtkw(report, path, Design(recording, own, leds))
    return path
