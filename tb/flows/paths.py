"""Where things are in the checkout."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
VENV = ROOT / ".venv"
TESTS = ROOT / "tb" / "tests"
HARNESS = ROOT / "tb" / "harness"
HDL = (HARNESS / "hdl", TESTS / "hdl")
REGRESSION = TESTS / "regression"
