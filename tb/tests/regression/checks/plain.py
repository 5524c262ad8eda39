"""Plays pin changes into a Verilog chain from a plain bench, and reads what its checks print."""

import functools
import os
import re
import subprocess
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from cocotbext.led.verilog import module_sources
from harness.builder.simulators import find_verilator
from ledmodels import CHIPS, MS, NS, SECOND, US, X, Z

TIMEOUT_S = 900
SHOW_ALL = "leds.check.print_at_most(1_000_000);"
VERDICT = "leds.check.verdict;"
UNITS = {"ns": NS, "us": US, "ms": MS, "s": SECOND}
_FINDING = re.compile(r"^(error|warning)  ([a-z-]+)  at ([\d.]+) (\w+): (\S+): (.*)$", re.M)

# Each line of the file is a delay, a pin, its level, and whether to assign it without blocking.
_BENCH = """`timescale 1ps / 1ps
module bench;
  reg [{top}:0] pin;
  wire {wires};
  {board}
  reg [63:0] delay;
  reg level, late;
  integer file, number;
  initial begin
    {setup}
    file = $fopen("changes.txt", "r");
    while ($fscanf(file, "%d %d %b %b", delay, number, level, late) == 4) begin
      if (delay != 0) #(delay);
      if (number <= {top} && late) pin_later(number, level);
      else if (number <= {top}) pin[number] = level;
      else if (number == {top} + 1) begin {on_mark} end
    end
    {ending}
    $finish;
  end

  reg [{top}:0] next_level = 0, is_due = 0;
  reg round = 0, next_round = 0;
  task pin_later(input integer n, input new_level);
    {{next_level[n], is_due[n], round}} = {{new_level, 1'b1, !next_round}};
  endtask
  always @(round) next_round <= round;
  initial forever @(next_round) for (integer n = 0; n <= {top}; n++) begin
    if (is_due[n]) pin[n] = next_level[n];
    is_due[n] = 0;
  end
endmodule
"""


class Found(NamedTuple):
    """A finding, by all that the Verilog and the model must agree on."""

    time: int
    severity: str
    rule: str


@dataclass(frozen=True)
class Output:
    """What a bench printed, and its exit status."""

    text: str
    status: int

    def findings(self, instance="leds"):
        """Return that instance's findings in time order, each with its message."""
        return sorted(
            (Found(int(Decimal(number) * UNITS[unit]), severity, rule), message)
            for severity, rule, number, unit, path, message in _FINDING.findall(self.text)
            if path.endswith(instance)
        )


def input_pins(chip):
    """Return the names of a chip's input pins."""
    return [pin.name for pin in CHIPS[chip].inputs]


def connect(chip, **others):
    """Return port connections from the bench's wires to a chip's inputs, and any others."""
    ports = {pin: pin for pin in input_pins(chip)} | others
    return ", ".join(f".{port}({wire})" for port, wire in ports.items())


def chain(chip, parameters="", **ports):
    """Return an instance `leds` of a chip's chain."""
    return f"{chip}_chain #({parameters}) leds ({connect(chip, **ports)});"


def rules(output, instance="leds"):
    """Return each finding's severity and rule."""
    return [f"{found.severity} {found.rule}" for found, _ in output.findings(instance)]


@dataclass(frozen=True)
class PlainBench:
    """A bench with a wire for each input pin of `chip`. The other fields are Verilog text.

    Attributes:
        board: The instances under test.
        setup, on_mark, ending: Statements for time 0, for the time `mark`, and for the end.
    """

    simulator: str
    folder: Path
    chip: str
    board: str
    setup: str = ""
    on_mark: str = ""
    ending: str = ""

    @functools.cached_property
    def _command(self):
        pins = input_pins(self.chip)
        wires = ", ".join(f"{pin} = pin[{n}]" for n, pin in enumerate(pins))
        source = self.folder / "bench.v"
        source.write_text(_BENCH.format(top=len(pins) - 1, wires=wires, **vars(self)))
        files = [*module_sources([f"{self.chip}_chain", f"{self.chip}_sim"]), source]
        if self.simulator == "icarus":
            self._build(["iverilog", "-g2012", "-s", "bench", "-o", "bench.vvp", *files], {})
            return ["vvp", "-n", "bench.vvp"]
        verilator, environment = find_verilator()
        options = [
            "--binary",
            "--top-module",
            "bench",
            "-Wno-fatal",
            "-Wno-lint",
            "-CFLAGS",
            "-std=c++20",
        ]
        options += ["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0"]
        self._build([verilator, *options, *files], environment)
        return ["obj_dir/Vbench"]

    def _build(self, command, environment):
        output = self._run(command, environment)
        assert output.status == 0, output.text

    def _run(self, command, environment):
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=TIMEOUT_S,
        )
        return Output(done.stdout, done.returncode)

    def play(self, changes, end, *, mark=0, rng=None):
        """Run `(time, pin, level)` changes up to the time `end`.

        With `rng`, the changes of one instant come in a random order, and over two delta rounds.
        """
        pins = input_pins(self.chip)
        settled = {(time, pins.index(pin)): level for time, pin, level in changes}
        rows = [(*key, {X: "x", Z: "z"}.get(level, level)) for key, level in settled.items()]
        rows += [(mark, len(pins), 0), (end, len(pins) + 1, 0)]
        rows.sort(key=lambda row: (row[0], rng.random() if rng else 0))
        lines, now = [], 0
        for time, number, level in rows:
            late = bool(rng and time and rng.random() < 0.5)
            lines.append(f"{time - now} {number} {level} {late:d}\n")
            now = time
        (self.folder / "changes.txt").write_text("".join(lines))
        return self._run(self._command, {})
