"""Random legal runs of several pictures, and what their user would expect of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike

from harness.panel.traffic import (
    AS1122_SILENCE,
    Cycle,
    Host,
    Integers,
    Panel,
    RowCoding,
    SelectRow,
    Step,
    Wait,
    Write,
)
from ledmodels import MS, NS, US

T = TypeVar("T")

# The AS1122's identifiers, and the bit in them that turns the outputs off.
DOT_CORRECTION, GREYSCALE, COMMAND, OFF_BIT = 0xC1, 0xC2, 0xC4, 0x08
READ_STATUS = 0x10
# The digit chips' registers. Digit n is at n + 1.
REGISTERS = {
    "decode_mode": 9,
    "intensity": 10,
    "scan_limit": 11,
    "shutdown": 12,
    "display_test": 15,
}

_LONG_RUNS = 0.1
"""The share of scenes that have hundreds of frames."""
_HELD_SCANS = 3
"""One scan brings a picture's rows in, and it then stands for two more."""


@dataclass(frozen=True, eq=False)
class Picture:
    """One expected picture.

    Attributes:
        values: Indexed [row, device, channel or digit].
        settings: Those that the user expects with it, each with a row for every device.
        is_held: The host means it to stand for long enough that it must be shown.
        scans: How often the host scans the rows with it, if there are any.
    """

    values: Integers
    settings: dict[str, Integers]
    is_held: bool
    scans: int = 0


@dataclass(frozen=True, eq=False)
class Scene:
    """A legal run: what the host does, and the pictures that it means to show."""

    panel: Panel
    host: Host
    steps: list[Step] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)

    def expectation(self) -> str:
        """Return the pictures and settings as the CSV file that a user would write."""
        lines = []
        for picture in self.pictures:
            lines += [[name, *values.flat] for name, values in picture.settings.items()]
            lines.append(list(picture.values.flat))
        return "".join(",".join(map(str, line)) + "\n" for line in lines)


def pick(rng: np.random.Generator, choices: Sequence[T]) -> T:
    return choices[int(rng.integers(len(choices)))]


def random_panel(chip: str, rng: np.random.Generator) -> Panel:
    """Half of the greyscale panels are a bare chain. The others have rows, lanes or both."""
    bare = Panel(chip, pick(rng, (1, 1, 2, 3)))
    if bare.digits or rng.random() < 0.5:
        return bare
    if rng.random() < 0.2:
        clocks = pick(rng, (256, 4096)) if bare.has_gsclk else 4096
        return Panel(chip, pick(rng, (1, 2)), lanes=pick(rng, (2, 3)), cycle_clocks=clocks)
    # A counter needs a pin that marks each PWM cycle, and an AS1122 has none.
    codings = [coding for coding in get_args(RowCoding) if bare.has_gsclk or coding != "counter"]
    coding = pick(rng, codings)
    return Panel(
        chip,
        chain=1,
        lanes=pick(rng, (1, 1, 2)),
        cycle_clocks=256 if bare.has_gsclk else 4096,
        rows=pick(rng, (2, 3, 4)),
        row_coding=coding,
        row_enable=coding != "counter" and rng.random() < 0.3,
        row_off_time=0 if coding == "counter" else pick(rng, (0, 0, 2 * US)),
    )


def random_scene(panel: Panel, rng: np.random.Generator) -> Scene:
    """Return a run that keeps the datasheet and shows its pictures."""
    has_load = bool(panel.digits) and panel.chip != "max7221"
    host = Host(
        half_period=int(rng.integers(110, 400)) * NS,
        gsclk_half_period=pick(rng, (100, 100, 250, 1000)) * NS,
        chip_select=panel.chip == "max7221" or (has_load and rng.random() < 0.5),
        shifts_ahead=panel.has_gsclk and rng.random() < 0.6,
        latches_early=rng.random() * (not panel.row_coding and rng.random() < 0.3),
        clocks_in_blank=pick(rng, (0, 0, 3)),
    )
    scene = Scene(panel, host)
    if panel.digits:
        _DigitDirector(scene, rng).direct()
    elif panel.row_coding:
        held_scans = 20 if panel.has_gsclk and rng.random() < _LONG_RUNS else _HELD_SCANS
        plan = [held_scans if is_held else 1 for is_held in _held_or_brief(rng, most_held=2)]
        _GreyscaleDirector(scene, rng).direct_scans(plan)
    else:
        _GreyscaleDirector(scene, rng).direct()
    return scene


def scanning_scene(
    panel: Panel, host: Host, scans: Sequence[int], rng: np.random.Generator
) -> Scene:
    """Return a legal run that scans random pictures, each as often as its entry in `scans` says."""
    scene = Scene(panel, host)
    _GreyscaleDirector(scene, rng).direct_scans(scans)
    return scene


def frame_bits(panel: Panel, values: ArrayLike, width: int, header: int | None = None) -> Integers:
    """Return each lane's bits: the farthest device, its highest channel and the top bit first."""
    words = np.reshape(values, (panel.lanes, -1))[:, ::-1]
    bits = (words[..., None] >> np.arange(width)[::-1] & 1).reshape(panel.lanes, -1)
    if header is None:
        return np.asarray(bits)
    return np.hstack([frame_bits(panel, [header] * panel.lanes, 8), bits])


def _held_or_brief(rng: np.random.Generator, most_held: int) -> list[bool]:
    """For each picture, whether it is held. The last one always is."""
    held = [True] * int(rng.integers(1, most_held))
    brief = [False] * int(rng.integers(0, 3))
    return [*rng.permutation(held + brief).tolist(), True]


class _GreyscaleDirector:
    """Fills a scene for a greyscale chip."""

    def __init__(self, scene: Scene, rng: np.random.Generator) -> None:
        self._scene, self._panel, self._steps, self._rng = scene, scene.panel, scene.steps, rng
        self._shape = scene.panel.devices, scene.panel.values
        self._expects_dc = rng.random() < 0.5
        self._settings: dict[str, Integers] = {}
        self._follows_dc = False

    def direct(self) -> None:
        panel, rng = self._panel, self._rng
        plan = [is_held or self._is_slow() for is_held in _held_or_brief(rng, most_held=3)]
        busy = pick(rng, np.flatnonzero(plan).tolist()) if rng.random() < _LONG_RUNS else None
        expects_dark = panel.chip == "as1122" and rng.random() < 0.2
        for number, is_held in enumerate(plan):
            is_inner = 0 < number < len(plan) - 1
            is_dark = expects_dark and number == 1 and is_inner
            follows_black = is_inner and not self._scene.pictures[-1].values.any()
            values = self._random_values()
            if is_inner and not follows_black and rng.random() < 0.15:
                values[:] = 0
            if not number:
                self._set_up(values)
            elif rng.random() < 0.3:
                self._write_dc()
            if expects_dark:
                self._settings["outputs_on"] = np.full((panel.devices, 1), int(not is_dark))
            if number == busy and panel.has_gsclk:
                self._write_hundreds_of_frames(values)
            self._write_gs(values[0], is_dark)
            if number == busy and not panel.has_gsclk:
                # So much greyscale would keep restarting an AS1122's cycle, so it gets commands.
                self._steps += [self._command(0, is_dark)] * int(rng.integers(100, 250))
            self._scene.pictures.append(Picture(values, dict(self._settings), is_held))
            if panel.has_gsclk:
                # The next picture's early latch would spoil the last cycle.
                enough = 3 if self._scene.host.latches_early else pick(rng, (2, 2, 3))
                self._run_cycles(values[0], enough if is_held else pick(rng, (0, 1)))
            else:
                self._wait_cycles(values[0], is_held, is_dark)
        if panel.chip == "as1122" and rng.random() < 0.15:
            self._steps.append(Wait(22 * MS))

    def direct_scans(self, plan: Sequence[int]) -> None:
        panel = self._panel
        for number, scans in enumerate(plan):
            values = self._random_values()
            if not number:
                self._set_up(values)
            is_held = scans >= _HELD_SCANS
            self._scene.pictures.append(Picture(values, dict(self._settings), is_held, scans))
            for row in list(range(panel.rows)) * scans:
                self._write_gs(values[row], is_dark=True)
                self._steps.append(SelectRow(row))
                self._steps += [Cycle()] if panel.has_gsclk else self._one_as1122_cycle()
        if not panel.has_gsclk:
            self._steps.append(self._command(0, is_dark=True))

    def _is_slow(self) -> bool:
        """Whether frames take so long that a picture with one cycle might stand for two."""
        panel, host = self._panel, self._scene.host
        # That is dot correction and greyscale, and twice that at the start of a TLC5941's run.
        bits = (192 + 96) * panel.chain * (2 if panel.chip == "tlc5941" else 1)
        cycle = panel.cycle_clocks * host.gsclk_half_period
        return panel.has_gsclk and bits * host.half_period > 0.85 * cycle

    def _write_hundreds_of_frames(self, values: Integers) -> None:
        """They all have the coming picture, or each has one of its own that is never lit."""
        pictures_change = self._rng.random() < 0.5 and not self._is_slow()
        for _ in range(self._rng.integers(100, 250)):
            if pictures_change and self._scene.pictures:
                passing = self._random_values()
                self._write_gs(passing[0])
                self._scene.pictures.append(Picture(passing, dict(self._settings), is_held=False))
            else:
                self._write_gs(values[0])

    def _random_values(self) -> Integers:
        """A third of the LEDs are dark, so that stray light shows, and one is at full scale."""
        rng, top = self._rng, self._panel.cycle_clocks
        shape = self._panel.rows, self._shape[0] * self._shape[1]
        values = rng.integers(1, top, shape) >> rng.choice([0, 0, 5], shape)
        values[:, ::3], values[:, 1] = 0, top - 1
        return np.asarray(rng.permuted(values, axis=1).reshape(-1, *self._shape))

    def _set_up(self, first: Integers) -> None:
        if self._panel.chip == "tlc5941":  # It wants greyscale before dot correction.
            self._write_gs(first[0] * (self._panel.rows == 1), is_dark=True)
        self._write_dc(is_dark=True)

    def _write_dc(self, is_dark: bool = False) -> None:
        dc = self._rng.integers(1, 64, self._shape)
        self._write(dc, 6, DOT_CORRECTION, is_dark)
        self._follows_dc = True
        if self._expects_dc:
            self._settings["dc"] = dc

    def _write_gs(self, values: Integers, is_dark: bool = False) -> None:
        self._write(values, 12, GREYSCALE, is_dark, self._panel.is_ti and self._follows_dc)
        self._follows_dc = False

    def _write(
        self, values: Integers, width: int, identifier: int, is_dark: bool, spare: bool = False
    ) -> None:
        """Only an AS1122's frame can turn the outputs off. The other chips are blanked already."""
        if self._panel.has_gsclk:
            frame = Write(frame_bits(self._panel, values, width), int(width == 6), spare)
        else:
            frame = Write(frame_bits(self._panel, values, width, identifier | OFF_BIT * is_dark))
        self._steps.append(frame)

    def _command(self, command: int, is_dark: bool) -> Write:
        commands = [command] * self._panel.devices
        return Write(frame_bits(self._panel, commands, 8, COMMAND | OFF_BIT * is_dark))

    def _run_cycles(self, values: Integers, cycles: int) -> None:
        rewrites = self._rng.random() < 0.4
        for cycle in range(cycles):
            if cycle and rewrites:
                self._write_gs(values)
            self._steps.append(Cycle())

    def _wait_cycles(self, values: Integers, is_held: bool, is_dark: bool) -> None:
        """An AS1122's host may poll the status, or send the picture again."""
        rng = self._rng
        cycles = rng.uniform(2.6, 5) if is_held else rng.uniform(0, 1.5)
        wait = Wait(int(cycles * self._panel.own_cycle) // NS * NS)
        if rng.random() < 0.2:
            clocks = np.zeros((self._panel.lanes, 16 * self._panel.chain), np.int64)
            self._steps += [self._command(READ_STATUS, is_dark), Write(clocks)]
        self._steps.append(wait)
        if is_held and rng.random() < 0.3:
            self._write_gs(values, is_dark)
            self._steps.append(wait)

    def _one_as1122_cycle(self) -> list[Step]:
        """The outputs are on from this frame's identifier to the next one's: for one PWM cycle."""
        turn_on = self._command(0, is_dark=False)
        sending = (2 * turn_on.bits.shape[1] + 1) * self._scene.host.half_period + AS1122_SILENCE
        return [turn_on, Wait(self._panel.own_cycle - sending - 10 * NS)]


class _DigitDirector:
    """Fills a scene for a digit chip."""

    def __init__(self, scene: Scene, rng: np.random.Generator) -> None:
        self._scene, self._panel, self._steps, self._rng = scene, scene.panel, scene.steps, rng
        self._expected = {name for name in REGISTERS if rng.random() < 0.3}
        self._settings: dict[str, Integers] = {}

    def direct(self) -> None:
        panel, rng = self._panel, self._rng
        plan = _held_or_brief(rng, most_held=4)
        if rng.random() < _LONG_RUNS:
            plan[-1:-1] = [False] * int(rng.integers(25, 60))
        fewer_digits = "scan_limit" in self._expected and rng.random() < 0.5
        self._set("display_test", 0)
        self._set("decode_mode", self._decode_mode())
        self._set("scan_limit", panel.digits - 1 - fewer_digits)
        self._set("intensity", rng.integers(16, size=panel.devices))
        is_dark = True
        for number, is_held in enumerate(plan):
            values = self._random_values()
            for digit in rng.permutation(panel.digits).tolist():
                self._write(digit + 1, values[:, digit])
            if number and rng.random() < 0.2:
                self._set("intensity", rng.integers(16, size=panel.devices))
            may_be_dark = "shutdown" in self._expected and 0 < number < len(plan) - 1
            if is_dark != (is_dark := may_be_dark and rng.random() < 0.3):
                self._set("shutdown", int(is_dark))
            self._scene.pictures.append(Picture(values[None], dict(self._settings), is_held))
            scans = rng.uniform(2.8, 5) if is_held else rng.uniform(0, 1.2) ** 3
            self._steps.append(Wait(int(scans * panel.own_cycle) // NS * NS))
        if rng.random() < 0.3:
            self._steps.append(Wait(22 * MS))

    def _decode_mode(self) -> int:
        every_digit = (1 << self._panel.digits) - 1
        return pick(self._rng, (0, 0, every_digit, int(self._rng.integers(every_digit))))

    def _random_values(self) -> Integers:
        """No digit is blank in code B, or equal to what a Maxim chip's Verilog powers up with."""
        shape = self._panel.devices, self._panel.digits
        values = self._rng.choice([n for n in range(1, 256) if n != 0x55 and n & 15 != 15], shape)
        return np.asarray(values)

    def _set(self, name: str, values: ArrayLike) -> None:
        each = np.broadcast_to(values, self._panel.devices)
        self._write(REGISTERS[name], 1 - each if name == "shutdown" else each)
        if name in self._expected:
            self._settings[name] = each[:, None]

    def _write(self, address: int, data: Integers) -> None:
        self._steps.append(Write(frame_bits(self._panel, address << 8 | data, 16)))
