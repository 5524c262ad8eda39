"""The limits on size, and files that are no recordings."""

import bz2
import gzip
import os
import struct

import pytest

from harness.recordings import write_csv, write_sr, write_vcd
from ledcheck import CannotCheck
from ledcheck.readers import limits, open_recording
from tests.ledcheck.readers.reading import EDGES, PAIRS, read, refusal, saved
from tests.ledcheck.readers.sessions import dsl_members, sal_members, zipped

WRITERS = [
    write_vcd,
    write_csv,
    lambda path, edges: write_sr(path, edges, 10e6),
    lambda path, edges: saved(path.parent, zipped(sal_members(edges, 10**7, [0, 50, 220]))),
    lambda path, edges: saved(path.parent, zipped(dsl_members(edges, 10**7, 220))),
]


def test_a_huge_file_is_refused_unread(tmp_path):
    path = write_vcd(tmp_path / "a", EDGES)
    os.truncate(path, limits.MAX_BYTES + 1)  # sparse
    assert "the limit is 8 GiB" in refusal(path)


def test_a_session_that_unpacks_to_too_much_is_refused_from_its_directory(tmp_path):
    data = bytearray(write_sr(tmp_path / "a", EDGES, 10e6, chunk_bytes=80).read_bytes())
    for chunk in b"123":
        size_field = data.rindex(b"logic-1-%c" % chunk) - 22
        struct.pack_into("<I", data, size_field, 3 * limits.GIB)
    with pytest.raises(CannotCheck, match=r"unpacks to 9\.0 GiB"):
        open_recording(saved(tmp_path, bytes(data)))


def test_gzip_that_unpacks_to_too_much(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "GZIP_ALLOWANCE", limits.MIB)
    data = write_vcd(tmp_path / "a", EDGES).read_bytes() + b"\n" * 4 * limits.MIB
    assert "200 times its size" in refusal(saved(tmp_path, gzip.compress(data)))


@pytest.mark.parametrize("write", WRITERS)
def test_the_limit_on_edges(write, tmp_path, monkeypatch):
    path = write(tmp_path / "a", EDGES)
    edges = sum(map(len, EDGES.values()))
    monkeypatch.setattr(limits, "MAX_EDGES", edges)
    assert read(path)[1] == PAIRS
    monkeypatch.setattr(limits, "MAX_EDGES", edges - 1)
    assert f"more than {edges - 1} edges" in refusal(path)


@pytest.mark.parametrize("write", WRITERS)
def test_the_start_of_a_busy_signal_can_be_read_beside_whole_ones(write, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EDGES", len(EDGES["din"]))
    recording = open_recording(write(tmp_path / "a", EDGES))
    clk, din, load = ((signal, None) for signal in recording.signals)
    pieces = recording.read_pieces([clk, din, load, din], [5, 2, 3, None])
    assert [(piece.trace.pairs(), piece.cut) for piece in pieces] == [
        (PAIRS["clk"][:5], PAIRS["clk"][5][0] - 1),
        (PAIRS["din"], None),
        (PAIRS["load"], None),
        (PAIRS["din"], None),
    ]


@pytest.mark.parametrize("write", WRITERS[:2])
def test_an_endless_line(write, tmp_path):
    data = write(tmp_path / "a", EDGES).read_bytes() + b"1" * 5 * limits.MIB
    assert "4 MiB" in refusal(saved(tmp_path, data))


def test_an_endless_header(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_HEADER_BYTES", limits.MIB)
    assert "declarations take" in refusal(saved(tmp_path, "$var wire 1 ! a $end\n" * 60_000))


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (b"", "empty"),
        (b"<SALEAE>\0\0\0\0", "Export the raw data as CSV"),
        (bz2.compress(b"$date"), "Unpack it first"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
        (b"\x1f\x8b\x08 and no gzip stream", "gzip"),
        (b"GHDLwave\n and no more", "GHW is damaged"),
    ],
)
def test_what_is_no_recording(content, phrase, tmp_path):
    assert phrase in refusal(saved(tmp_path, content))


def test_a_pipe_is_refused_and_not_waited_on(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert "a pipe" in refusal(tmp_path / "pipe")
