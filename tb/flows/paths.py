"""Where things are in the checkout."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
VENV = ROOT / ".venv"
TESTS = ROOT / "tb" / "tests"
REGRESSION = TESTS / "regression"
