"""The board example builds, from a copy outside the checkout."""

import os
import sys
from pathlib import Path

from tests.examples.test_ice40_fade import make_fade

ICE40_SYNC_WORD = bytes.fromhex("7eaa997e")


def test_the_example_builds_to_a_bitstream(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    done = make_fade(tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert ICE40_SYNC_WORD in (tmp_path / "build" / "fade.bin").read_bytes()[:64]
    assert ".device 5k" in (tmp_path / "build" / "fade.asc").read_text()
