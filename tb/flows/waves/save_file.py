"""Writes the GTKWave save file for a recorded test, from the signals that its dump has."""

import math
import struct
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pywellen
from vcd.gtkw import GTKWColor, GTKWSave

from ledmodels import CHIPS

WINDOW = (1600, 900)
_NAMES_PIXELS = 190
_WAVES_PIXELS = WINDOW[0] - _NAMES_PIXELS - 130
_TEXT = {"frame_text": "last frame", "state_text": "state"}
# The names of an output's bits, from bit 0, where they are not numbers.
_BIT_NAMES = {"seg": ("_G", "_F", "_E", "_D", "_C", "_B", "_A", "_DP")}

Signals = Mapping[str, Any]
"""pywellen's variables of one scope, by name."""


def write_save_file(dump: Path) -> Path:
    """Write a save file beside `dump` and return its path.

    A test on a board gets its pins, text and LEDs; any other test, its top level's signals.
    """
    waveform = pywellen.Waveform(str(dump))
    outermost_first = sorted(waveform.all_scopes(), key=lambda scope: scope.full_name.count("."))
    scopes = [{signal.name: signal for signal in scope.vars()} for scope in outermost_first]
    top = next(filter(None, scopes))
    board = next((scope for scope in scopes if _TEXT.keys() <= scope.keys()), None)
    path = dump.with_suffix(".gtkw")
    with path.open("w") as file:
        save = GTKWSave(file)
        save.dumpfile(str(dump))
        save.savefile(str(path))
        save.size(*WINDOW)
        save.pos(0, 0)
        save.timestart(0)
        # GTKWave fits 2^-zoom time steps into 200 pixels.
        save.zoom_markers(-math.log2(max(_end_time(dump) * 200 / _WAVES_PIXELS, 1)))
        save.signals_width(_NAMES_PIXELS)
        save.sst_expanded(False)
        if board:
            _add_board(save, board)
        if board is not top:
            with save.group("Top level"):
                for name, signal in sorted(top.items()):
                    if signal.is_bit_vector and signal.var_type != "Parameter":
                        save.trace(_full_name(signal), alias=name)
    return path


def _add_board(save: GTKWSave, board: Signals) -> None:
    # One chip's pins can be among another's, so take the chip that explains the most.
    chip = max(
        (chip for chip in CHIPS.values() if all(pin.name in board for pin in chip.inputs)),
        key=lambda chip: len(chip.inputs),
    )
    with save.group("Decoded by the model"):
        for name, alias in _TEXT.items():
            save.trace(_full_name(board[name]), alias, GTKWColor.yellow, "ascii", rjustify=False)
    groups = {
        "From the host": [pin.name.upper() for pin in chip.inputs],
        "To the host": [pin.name.upper() for pin in chip.outputs if pin.width == 1],
        "Faults": list(chip.fault_inputs),
    }
    for title, aliases in groups.items():
        if aliases:
            with save.group(title):
                for alias in aliases:
                    save.trace(_full_name(board[alias.lower()]), alias)

    # Dot correction is no pin, and the state's text has it.
    lights = {pin.name: pin.width for pin in chip.outputs if pin.width > 1 and pin.name != "dc"}
    devices = min(board[name].bitwidth // width for name, width in lights.items())
    for device in range(devices):
        with save.group(f"LEDs of device {device}", closed=device > 1):
            for name, width in lights.items():
                for alias, bit in _lines(name, width):
                    from_left = board[name].bitwidth - 1 - (device * width + bit)
                    line = f"({from_left}){_full_name(board[name])}"
                    save.trace(line, alias, GTKWColor.orange, "bin")


def _lines(name: str, width: int) -> Iterator[tuple[str, int]]:
    """Yield the label and bit of each line of an output, in the datasheet's order."""
    if name in _BIT_NAMES:
        for bit in reversed(range(width)):
            yield f"{name.upper()}{_BIT_NAMES[name][bit]}", bit
    else:
        for bit in range(width):
            yield f"{name.upper()}{bit}", bit


def _full_name(signal: Any) -> str:
    return f"{signal.full_name}{f'[{signal.bitwidth - 1}:0]' if signal.bitwidth > 1 else ''}"


def _end_time(dump: Path) -> int:
    """An FST starts with a block's type and length, then the first and the last time."""
    with dump.open("rb") as file:
        return int(struct.unpack(">BQQQ", file.read(25))[3])
