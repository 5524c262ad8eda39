"""Fixtures for the tests of the `ledcheck` command."""

import json
from dataclasses import dataclass

import pytest

from harness.recordings import write_vcd


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refusal(self):
        """The message, having made sure that the run ended as a refusal must."""
        assert (self.code, self.out) == (2, "")
        assert self.err.startswith("ledcheck: ") and self.err.count("ledcheck: ") == 1
        assert "Internal error" not in self.err
        return self.err


@pytest.fixture
def command(capsys):
    """Run the command in this process."""
    from ledcheck.cli import main

    def run(*args):
        return Outcome(main([str(arg) for arg in args]), *capsys.readouterr())

    return run


@pytest.fixture
def dump(tmp_path):
    """Write a waveform as a simulator's VCD."""
    return lambda wave, name="dump.vcd": write_vcd(tmp_path / name, wave.edges(), end=wave.now)
