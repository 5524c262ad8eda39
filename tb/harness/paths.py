"""Where things are in the checkout."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
VENV = ROOT / ".venv"
TESTS = ROOT / "tb" / "tests"
HARNESS = ROOT / "tb" / "harness"
HDL = (HARNESS / "hdl", TESTS / "hdl")
REGRESSION = TESTS / "regression"
BOARD_FILE = "board.json"
"""Beside a test's waves: which chips are in them, and where."""
