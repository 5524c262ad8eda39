"""`board_test`: a test on a chain of Verilog chips, under the scoreboard from start to end.

    @board_test(Board("as1122"), Board("as1122", chain=2, clk_ref_hz=100_000_000))
    async def test_name(bench): ...

A test starts 1 us after power-up. bench.py has what `bench` offers.
"""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import wraps
from pathlib import Path

from harness.patch import Patch, patched_texts
from harness.sim import ROOT, Build, sim_test
from ledmodels import CHIPS


def family(chip):
    """Return the chip whose Verilog board and rig this one shares. A macro tells them apart."""
    return CHIPS[chip].family


@dataclass(frozen=True)
class Board:
    """A chain of chips on hdl/<family>_board.v. None leaves a chip's parameter at its default.

    Attributes:
        corner: One for all devices, or one for each.
        eeprom: The TLC5940's: 16 values for each device.
        clk_ref_hz: 0 for `_sim` devices; otherwise synthesizable ones on that clock. Their
            stimulus must be on even picoseconds.
        sources: Files whose modules replace those in rtl/, such as a netlist.
        patches: Faults to plant in the RTL. A patch that does not apply fails the test.
        toplevel: A module with a controller in place of the host. It instantiates the board as
            `board`, with HOST = 0, and passes on the board's parameters, as in
            tb/tests/hdl/one_frame_controller.v. For speed, the serial pins between devices are
            then not recorded.
        parameters: Further parameters of that toplevel.
        label: Added to the test's id.
        about: Any value for the test's own use, as `bench.board.about`.
    """

    chip: str
    _: KW_ONLY
    chain: int = 1
    variant: str | None = None
    corner: str | Sequence[str] | None = None
    digit_rate_hz: int | None = None
    eeprom: Sequence[Sequence[int]] | None = None
    clk_ref_hz: int = 0
    sources: Sequence[Path | str] = ()
    patches: Sequence[Patch] = ()
    toplevel: str | None = None
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    label: str = ""
    about: object = None

    def model_options(self):
        """The keywords that make a golden model of this board."""
        names = ("variant", "corner", "digit_rate_hz", "eeprom", "clk_ref_hz")
        return {name: getattr(self, name) for name in names if getattr(self, name)}

    def build(self):
        """The design to compile. Boards that differ only in name share one."""
        parameters = {name.upper(): value for name, value in self.model_options().items()}
        if parameters.pop("CORNER", None):
            for corner in ("min", "max"):
                mask = sum(1 << d for d, chosen in enumerate(self.corners()) if chosen == corner)
                parameters |= {f"{corner.upper()}_CORNER": mask} if mask else {}
        if self.eeprom:
            values = [value for device in self.eeprom for value in device]
            parameters["EEPROM"] = sum(value << 6 * n for n, value in enumerate(values))
        return Build(
            self.toplevel or f"{family(self.chip)}_board",
            _Sources(self),
            parameters={"DEVICES": self.chain, **parameters, **self.parameters},
            defines={self.chip.upper(): 1},
            label=str(self),
            about=self,
        )

    def __str__(self):
        parts = (
            self.chip + (self.variant or ""),
            self.chain > 1 and f"x{self.chain}",
            self.corner and "_".join(dict.fromkeys(self.corners())),
            self.digit_rate_hz and f"{self.digit_rate_hz}Hz",
            self.clk_ref_hz and f"synth{self.clk_ref_hz / 1e6:g}MHz",
            self.label,
        )
        return "-".join(filter(None, parts))

    def corners(self):
        """Each device's corner."""
        corner = self.corner or "typ"
        return [corner] * self.chain if isinstance(corner, str) else corner


@dataclass(frozen=True)
class _Sources:
    """A board's files. Patching waits until they are read, so a stale patch fails one test."""

    board: Board

    def __iter__(self):
        yield from self.board.sources
        for file, text in patched_texts(self.board.patches).items():
            folder = ROOT / "build" / "patched" / hashlib.sha256(text.encode()).hexdigest()[:16]
            folder.mkdir(parents=True, exist_ok=True)
            # Another worker may be compiling the same file.
            draft = folder / f"{os.getpid()}.draft"
            draft.write_text(text)
            yield draft.replace(folder / Path(file).name)


def board_test(*boards, expect=(), waive=(), history=True, mismatch=None, **options):
    """Run `async def test(bench)` on each board, and end it with the scoreboard's last check.

    Args:
        boards: Each is one pytest item, or one for each seed.
        expect: Rules that must fire.
        waive: Rules that may fire. Any other error finding fails the test.
        history: Keep every frame and trace. Without it, memory is flat and `bench.trace` is gone.
        mismatch: For planted faults: the scoreboard must fail, and match this regular expression.
        options: For `sim_test`: `seeded`, `timeout_ms`, `wall_timeout_s`, `needs_xz`.
    """

    def decorate(body):
        @wraps(body)
        async def wrapper(dut, build, rng):
            # Imported here because collecting the tests needs none of it.
            from harness.board.bench import Bench

            bench = Bench(dut, build.about, rng, expect=expect, waive=waive, history=history)
            await bench.run(body, mismatch)

        return sim_test(*(board.build() for board in boards), **options)(wrapper)

    return decorate
