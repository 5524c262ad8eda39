"""What the matrix example refuses. project/test_code_blocks.py runs it as its README says."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image

from harness.sim import ROOT


def make_matrix(folder, size, *settings):
    """Run make in a copy of the example, with a GIF of one orange frame."""
    ignore = shutil.ignore_patterns("build")
    shutil.copytree(ROOT / "examples/scanned_matrix", folder, dirs_exist_ok=True, ignore=ignore)
    Image.new("RGB", size, "orange").save(folder / "my own.gif")
    command = ["make", f"BIN={Path(sys.executable).parent}/", "GIF=my own.gif", *settings]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)


def test_no_dead_time_fails_with_ghosting(tmp_path):
    done = make_matrix(tmp_path, (8, 8), "DEAD_TIME_NS=0")
    assert done.returncode != 0
    assert re.search(r"error +.*ghosting", done.stdout), done.stdout
    assert "ghosting" in (tmp_path / "build" / "matrix.html").read_text()


def test_a_gif_of_another_size_is_refused(tmp_path):
    done = make_matrix(tmp_path, (9, 8))
    assert done.returncode != 0
    assert "my own.gif has 9x8 pixels, and the matrix has 8x8" in done.stderr
