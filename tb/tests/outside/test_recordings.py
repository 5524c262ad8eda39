"""Real captures against sigrok's decoders, and the pins of two Arduino libraries."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import ledcheck

SHARED = Path(os.environ.get("LED_SHARED_DIR") or os.devnull)
pytestmark = pytest.mark.skipif(
    not all((SHARED / name).is_dir() for name in ("recordings", "cases")),
    reason="LED_SHARED_DIR does not name a folder with recordings/ and cases/",
)
needs_sigrok = pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="needs sigrok-cli")
ONE, FOUR = (
    SHARED / f"recordings/captures/max7219{name}.sr" for name in ("", "_4x_cascaded_chips")
)


def sigrok(path, rows):
    command = ["sigrok-cli", "-i", path, "-P", "spi:clk=CLK:mosi=MOSI:cs=CS#,max7219", "-A", rows]
    output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
    return [text for line in output.splitlines() if (text := line.partition(":")[2].strip())]


def sigrok_words(path):
    """The (address, data) of each register annotation. A no-op or a stray address has no data."""
    readers = {
        r"Digit (\d): (\w\w)": lambda digit, data: (int(digit), int(data, 16)),
        r"Decode: 0b(\d+)": lambda bits: (0x9, int(bits, 2)),
        r"Intensity: (\d+)": lambda level: (0xA, int(level)),
        r"Scan limit: (\d)": lambda digits: (0xB, int(digits) - 1),
        r"Shutdown: (\w+)": lambda state: (0xC, int(state == "off")),
        r"Display test: (\w+)": lambda state: (0xF, int(state == "on")),
        r"No-op:": lambda: (0, None),
        r"Unknown register (\w\w)": lambda address: (int(address, 16), None),
    }
    words = []
    for line in sigrok(path, "max7219"):
        if not line.endswith(" write"):  # "Short write" and "Overlong write"
            (word,) = (read(*m.groups()) for p, read in readers.items() if (m := re.match(p, line)))
            words.append(word)
    return words


def first_word(bits):
    address, data = np.packbits(np.frombuffer(bits[:16], np.uint8)).tolist()
    return address, None if address in (0, 0xD, 0xE) else data


@needs_sigrok
@pytest.mark.parametrize("chip", ["max7219", "max7221"])
@pytest.mark.parametrize(("path", "words"), [(ONE, 28), (FOUR, 19)])
def test_the_frames_are_sigroks(path, words, chip):
    """The MAX7219 decoder knows no chains, and reads each frame's first word. SPI has them all."""
    frames = [frame.data for frame in ledcheck.check(path, chip).frames if frame.data]
    ours = [first_word(bits) for bits in frames if len(bits) >= 16]
    assert ours == sigrok_words(path) and len(ours) == words
    packed = [np.packbits(np.frombuffer(bits, np.uint8)).tobytes() for bits in frames]
    assert packed == [bytes.fromhex(line) for line in sigrok(path, "spi=mosi-transfer")]


@needs_sigrok
def test_the_registers_are_sigroks_but_for_the_overlong_frame():
    """Of 0A 06 0B it reports 0A 06, an intensity. A shift register keeps 06 0B, a digit."""
    theirs = dict(sigrok_words(ONE))
    (device,) = ledcheck.check(ONE, "max7219").devices
    ours = dict(enumerate(device["digits"], start=1)) | {
        0x9: device["decode_mode"],
        0xA: device["intensity"],
        0xB: device["scan_limit"],
        0xC: int(not device["shutdown"]),
        0xF: int(device["display_test"]),
    }
    differences = {at: (ours[at], theirs[at]) for at in ours if ours[at] != theirs[at]}
    assert differences == {0xA: (4, 6), 6: (0x0B, 0x0F)}
    assert "unknown" not in device


@pytest.mark.parametrize("chip", ["max7219", "max7221"])
def test_ledcontrol(chip):
    """Its seven-segment example, stopped while four digits scroll by at intensity 8."""
    result = ledcheck.check(SHARED / "cases/ledcontrol-library.vcd.gz", chip)
    (device,) = result.devices
    assert device["digits"] == [0x5F, 0x5B, 0x33, 0x79, 0, 0, 0, 0]  # "3456"
    assert (device["intensity"], device["scan_limit"], device["shutdown"]) == (8, 7, False)
    assert result.findings == []


def test_tlc5940_library():
    """It gives 193 clocks a frame and 4095 a cycle, and shows 2000 at a dot correction of 21."""
    path = SHARED / "cases/tlc5940-library-bit-banged.vcd.gz"
    result = ledcheck.check(path, "tlc5940", pins={"dcprg": "high"})
    (device,) = result.devices
    assert (device["gs"], device["dc"]) == ([2000] * 3 + [0] * 13, [21] * 16)
    assert result.light[0][0] == pytest.approx(2000 / 4096 * 21 / 63, rel=0.06)
    assert result.findings == []
