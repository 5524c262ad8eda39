"""Asks real GTKWave what it makes of a save file."""

import re
import shutil
import subprocess

import pytest

from harness.nested import plain_environment

needs_gtkwave = pytest.mark.skipif(
    not (shutil.which("gtkwave") and shutil.which("xvfb-run")), reason="needs gtkwave and xvfb-run"
)
_LIST_TRACES = """
gtkwave::setMarker [expr [gtkwave::getMaxTime] - 1]
for {set i 0} {$i < [gtkwave::getTotalNumTraces]} {incr i} {
    puts "trace|[gtkwave::getTraceNameFromIndex $i]|[gtkwave::getTraceValueAtMarkerFromIndex $i]"
}
gtkwave::/File/Quit
"""


def traces_in(save_file):
    """Each trace that GTKWave found in the dump, with its value near the end."""
    script = save_file.with_suffix(".tcl")
    script.write_text(_LIST_TRACES)
    command = ["xvfb-run", "-a", "gtkwave", "-S", script, save_file]
    on_xvfb = plain_environment() | {"GDK_BACKEND": "x11"}  # and not on the user's Wayland desktop
    done = subprocess.run(command, env=on_xvfb, capture_output=True, text=True, timeout=120)
    return dict(re.findall(r"^trace\|(.*?)\|(.*)", done.stdout, re.M))
