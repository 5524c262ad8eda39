"""Value change dumps: the grammar's corners, files as people save them, and damage."""

import codecs
import gzip

import pytest

from harness.recordings import write_vcd
from ledcheck.readers import open_recording, text_file
from ledmodels import NS, US, X, Z
from tests.ledcheck.readers.reading import EDGES, END, PAIRS, read, refusal, remarks, saved

HEADER = (
    "$timescale 1ns $end $var wire 1 ! a $end $var wire 3 # v [2:0] $end $enddefinitions $end\n"
)


@pytest.fixture
def text(tmp_path):
    return write_vcd(tmp_path / "clean.vcd", EDGES, end=END, tick=NS).read_text()


@pytest.mark.parametrize(
    "save",
    [
        pytest.param(str.encode, id="clean"),
        pytest.param(lambda text: codecs.BOM_UTF8 + text.encode(), id="byte-order mark"),
        pytest.param(lambda text: text.encode("utf-16"), id="UTF-16"),
        pytest.param(lambda text: text.encode("utf-16-be"), id="UTF-16 with no mark"),
        pytest.param(lambda text: text.replace("\n", "\r\n"), id="CRLF"),
        pytest.param(lambda text: text.replace("\n", "\n\n\t"), id="blank lines"),
        pytest.param(lambda text: text.replace("\n", " "), id="one line"),
        pytest.param(lambda text: text.rstrip(), id="no last line break"),
        pytest.param(lambda text: "Board 3, Tuesday\n" + text, id="title"),
        pytest.param(lambda text: text.replace("$var wire", "$VAR WIRE"), id="capitals"),
        pytest.param(lambda t: t.replace("#500\n", "$comment #1 0! $end #500\n"), id="comment"),
        pytest.param(lambda text: gzip.compress(text.encode()), id="gzip"),
        pytest.param(
            lambda text: gzip.compress(text[:99].encode()) + gzip.compress(text[99:].encode()),
            id="gzip in two members",
        ),
    ],
)
@pytest.mark.parametrize("block", [7, 2**19])
def test_however_it_is_saved_and_cut_into_blocks(save, block, text, tmp_path, monkeypatch):
    monkeypatch.setattr(text_file, "BLOCK_BYTES", block)
    recording, bits = read(saved(tmp_path, save(text)))
    assert (bits, recording.end, remarks(recording)) == (PAIRS, END, [])


@pytest.mark.parametrize(
    ("scale", "time"), [("100 ms", 10**14), ("10us", 10**10), ("100 ps", 10**5), ("1fs", 1)]
)
def test_timescales(scale, time, tmp_path):
    path = saved(tmp_path, HEADER.replace("1ns", scale) + "#0 0! #1000 1!\n")
    assert read(path)[1]["a"] == [(0, 0), (time, 1)]


def test_short_vector_values_are_extended_as_the_standard_says(tmp_path):
    bits = read(saved(tmp_path, HEADER + "#0 b1 # #1 bz0 # #2 bX # #3 B101 #\n"))[1]
    assert bits["v[2]"] == [(0, 0), (NS, Z), (2 * NS, X), (3 * NS, 1)]
    assert bits["v[0]"] == [(0, 1), (NS, 0), (2 * NS, X), (3 * NS, 1)]


def test_identifier_codes_that_look_like_values_times_and_keywords(tmp_path):
    codes = ["b", "#1", "$", "0", "a-very-long-code", "b-very-long-code"]
    header = "".join(f"$var wire 2 {code} v{n} $end\n" for n, code in enumerate(codes))
    body = "".join(f"#{n + 1}\nb1 {code}\n" for n, code in enumerate(codes))
    bits = read(saved(tmp_path, f"$timescale 1ps $end {header} $enddefinitions $end #0\n{body}"))[1]
    assert [bits[f"v{n}[0]"] for n in range(6)] == [[(0, X), (n + 1, 1)] for n in range(6)]


def test_the_last_value_of_an_instant_counts(tmp_path):
    bits = read(saved(tmp_path, HEADER + "#0 0! #5 1! 0! #6 0! #6 1!\n"))[1]
    assert bits["a"] == [(0, 0), (6 * NS, 1)]


def test_a_dump_that_begins_late(tmp_path):
    recording, bits = read(saved(tmp_path, HEADER + "#2000 $dumpvars 1! $end #3000\n"))
    assert (recording.start, recording.end, bits["a"]) == (2 * US, 3 * US, [(2 * US, 1)])


def test_cut_anywhere_a_dump_gives_the_start_of_its_edges(text, tmp_path):
    for length in range(text.index("#1000"), len(text)):
        recording, bits = read(saved(tmp_path, text[:length]))
        assert all(pairs == PAIRS[name][: len(pairs)] for name, pairs in bits.items())
        last_line = text[:length].rpartition("\n")[2]
        if last_line and last_line + "\n" not in text.splitlines(keepends=True):
            assert "cut off" in recording.losses[0]


@pytest.mark.parametrize(
    "cut", [lambda data: gzip.compress(data)[:-30], lambda data: data[:-20] + bytes(500)]
)
def test_an_unfinished_gzip_stream_and_the_zeros_after_a_crash(cut, text, tmp_path):
    recording, bits = read(saved(tmp_path, cut(text.encode())))
    assert bits["din"] == PAIRS["din"] and "cut off" in recording.losses[0]


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (HEADER, "holds no values"),
        (HEADER[:40], "ends before $enddefinitions"),
        (HEADER.replace("$timescale 1ns $end", "") + "#0 0!\n", "no time base"),
        (HEADER.replace("1ns", "1 week") + "#0 0!\n", "'1 week' is not a time"),
        (HEADER.replace("wire 1", "wire one"), "the declaration '$var wire one ! a'"),
        ("$timescale 1ns $end $enddefinitions $end #0\n", "no logic signals"),
        (HEADER + "#0 0! #7 #5 1!\n", "after #7: '#5' goes back in time"),
        (HEADER + "#0 0! #1.5 1!\n", "'#1.5' is not a time"),
        (HEADER + "#0 0! #4 1?\n", "after #4: '1?' names no declared signal"),
        (HEADER + "#0 0! oops 1!\n", "'oops' is neither"),
        (HEADER + "#0 b102 #\n", "'b102' is not a logic value"),
        (HEADER + "#0 0! $scope\n", "does not belong"),
        (HEADER + "#0 0! \0\0 1!\n", "binary data"),
        (HEADER + f"#0 0! #{10**15} 1!\n", "10 days"),
    ],
)
def test_damage_is_named(content, phrase, tmp_path):
    assert phrase in refusal(saved(tmp_path, content))


def test_a_logic_analysers_vcd_is_a_capture(text, tmp_path):
    stated = "$comment Acquisition with 3/8 channels at 10 MHz $end\n"
    assert read(saved(tmp_path, stated + text))[0].sample_period == 100 * NS
    assert read(saved(tmp_path, "$version libsigrok $end\n" + text))[0].sample_period == 100 * NS


def test_an_ilas_vcd_counts_samples(tmp_path):
    marks = "$var wire 1 ( _TRIGGER $end $var wire 1 ) _WINDOW $end "
    path = saved(tmp_path, marks + HEADER + "#0 0! #3 1!\n")
    assert "--sample-rate" in refusal(path)
    assert read(path, sample_rate=1e6)[1]["a"] == [(0, 0), (3 * US, 1)]


def test_progress_rises_to_the_end(text, tmp_path, monkeypatch):
    monkeypatch.setattr(text_file, "BLOCK_BYTES", 100)
    shares = []
    open_recording(saved(tmp_path, text), progress=shares.append).read([])
    assert len(shares) > 3 and shares == sorted(shares) and shares[-1] == 1
