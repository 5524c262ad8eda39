"""sigrok sessions."""

import shutil
import subprocess
import zipfile

import pytest

from harness.recordings import write_sr
from ledmodels import NS
from tests.ledcheck.readers.reading import EDGES, END, PAIRS, read, refusal, remarks, saved


@pytest.fixture
def edited(tmp_path):
    """A session of three chunks, after `change` has been applied to a dict of its members."""

    def edit(change):
        path = write_sr(tmp_path / "a.sr", EDGES, 10e6, end=END, chunk_bytes=100)
        with zipfile.ZipFile(path) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        change(members)
        with zipfile.ZipFile(path, "w") as archive:
            for name, data in members.items():
                archive.writestr(name, data)
        return path

    return edit


def metadata(old, new):
    return lambda members: members.update(metadata=members["metadata"].replace(old, new))


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"chunk_bytes": 13},  # more than ten chunks, which sort differently as text
        {"unitsize": 2, "channels": [15, 0, 8], "chunk_bytes": 33},
        {"unitsize": 3, "channels": [23, 22, 1]},
    ],
)
def test_chunks_and_sample_widths(layout, tmp_path):
    recording, bits = read(write_sr(tmp_path / "a", EDGES, 10e6, end=END, **layout))
    assert (bits, recording.sample_period, remarks(recording)) == (PAIRS, 100 * NS, [])


@pytest.mark.parametrize("rate", [b"10 MHz", b"10000 kHz", b"0.01 GHz", b"10000000"])
def test_rates_as_sigrok_writes_them(rate, edited):
    assert read(edited(metadata(b"10000000 Hz", rate)))[1] == PAIRS


@pytest.mark.parametrize(
    "line", [b" trigger3 = 0\n", b"\ttrigger1=r\n", b"probe9=D8\nprobe16=D15\n"]
)
def test_old_trigger_lines_and_names_of_channels_that_were_not_stored(line, edited):
    assert read(edited(metadata(b"probe3=load\n", b"probe3=load\n" + line)))[1] == PAIRS


def test_a_given_rate_replaces_the_stated_one_with_a_note(edited):
    recording, bits = read(edited(lambda members: None), sample_rate=20e6)
    assert bits["din"][1] == (600 * NS, 0) and "10 MHz" in recording.notes[0]


@pytest.mark.parametrize(
    ("change", "phrase"),
    [
        (metadata(b"samplerate", b"rate"), "--sample-rate"),
        (metadata(b"unitsize=1", b"unitsize=0"), "unitsize"),
        (metadata(b"[device 1]", b"[other]"), "no device"),
        (metadata(b"[global]", b"global"), "cannot be parsed"),
        (metadata(b"=logic-1", b"=analog-1"), "no logic samples"),
        (lambda members: members.pop("logic-1-2"), "chunk 2"),
        (lambda members: members.pop("metadata"), "not an analyser's session"),
        (lambda members: members.update({"meta.json": members.pop("metadata")}), "Saleae"),
    ],
)
def test_damage_is_named(change, phrase, edited):
    assert phrase in refusal(edited(change))


def test_a_cut_archive_and_a_flipped_sample(edited, tmp_path):
    data = bytearray(edited(lambda members: None).read_bytes())
    assert "cut off or broken" in refusal(saved(tmp_path, bytes(data[:-50])))
    data[data.index(b"logic-1-2") + 20] ^= 1
    assert "CRC" in refusal(saved(tmp_path, bytes(data)))


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
@pytest.mark.parametrize(
    "output", ["srzip", "vcd", "csv", "csv:time=true:label=channel", "csv:label=off"]
)
def test_what_sigrok_cli_converts_a_session_to(output, tmp_path):
    session = write_sr(tmp_path / "a.sr", EDGES, 10e6, end=END)
    command = [
        "sigrok-cli",
        "-i",
        session,
        "-C",
        "clk,din,load",
        "-O",
        output,
        "-o",
        tmp_path / "b",
    ]
    subprocess.run(command, check=True, timeout=60)
    recording, bits = read(tmp_path / "b")
    assert (bits, recording.sample_period) == (PAIRS, 100 * NS)
