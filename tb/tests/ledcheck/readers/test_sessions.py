"""The sessions that Saleae's Logic 2 and DSView save."""

import os
import struct
import zipfile
from itertools import accumulate
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledcheck.readers import dsview, limits, saleae
from ledmodels import NS, SECOND, US, Trace
from tests.ledcheck.readers.reading import EDGES, END, PAIRS, read, refusal, remarks, saved
from tests.ledcheck.readers.sessions import dsl_members, sal_members, zipped

REAL = Path(os.environ.get("LED_SHARED_DIR") or os.devnull, "recordings", "native")
RATE, SAMPLE, COUNT = 10_000_000, 100 * NS, 220
JOINS = [0, 12, 15, 16, 100, COUNT]  # Some fall on an edge, and some inside a run.
quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)


def sal(**options):
    return sal_members(EDGES, RATE, JOINS, **options)


def dsl(**options):
    return dsl_members(EDGES, RATE, COUNT, **options)


def changed(members, name, old, new):
    assert old in members[name]
    return members | {name: members[name].replace(old, new, 1)}


def without(members, *names):
    return {name: data for name, data in members.items() if name not in names}


@pytest.mark.parametrize(
    "members", [*(sal(version=v) for v in (1, 2, 3, 4)), *(dsl(version=v) for v in (2, 3, 4))]
)
def test_every_version_gives_the_edges(members, tmp_path):
    recording, bits = read(saved(tmp_path, zipped(members)))
    assert (bits, remarks(recording)) == (PAIRS, [])
    assert (recording.start, recording.end, recording.sample_period) == (0, END, SAMPLE)


def alternating(lengths, level):
    starts = list(accumulate(lengths, initial=0))
    return Trace.of((n * SAMPLE, (level + i) % 2) for i, n in enumerate(starts[:-1])), starts[-1]


@quick
@given(
    st.lists(st.integers(0, 36).flatmap(lambda n: st.integers(1, 2**n)), min_size=1, max_size=40),
    st.integers(0, 1),
    st.data(),
)
def test_any_saleae_runs_in_any_blocks(tmp_path_factory, lengths, level, data):
    trace, count = alternating(lengths, level)
    joins = sorted({0, count, *data.draw(st.lists(st.integers(0, count), max_size=3))})
    members = sal_members({"a": trace}, RATE, joins, version=data.draw(st.integers(1, 3)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(saleae, "PIECE_BYTES", data.draw(st.sampled_from([9, 1000])))
        bits = read(saved(tmp_path_factory.mktemp("sal"), zipped(members)))[1]
    assert bits == {"a": trace.pairs()}


@quick
@given(st.lists(st.integers(1, 30), min_size=1, max_size=40), st.integers(0, 1), st.integers(1, 9))
def test_any_dsview_runs_in_any_blocks(tmp_path_factory, lengths, level, block_bytes):
    trace, count = alternating(lengths, level)
    members = dsl_members({"a": trace}, RATE, count, block_bytes=block_bytes)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dsview, "PIECE_BYTES", 4)
        bits = read(saved(tmp_path_factory.mktemp("dsl"), zipped(members)))[1]
    assert bits == {"a": trace.pairs()}


@pytest.mark.parametrize("version", [1, 3])
def test_a_trimmed_and_triggered_session_has_logics_times(version, tmp_path):
    members = sal_members(EDGES, RATE, JOINS[1:], version=version, trim=(33, 95), trigger=4e-6)
    recording, bits = read(saved(tmp_path, zipped(members)))
    assert (recording.start, recording.end) == (-700 * NS, 5500 * NS)
    assert bits == {
        name: trace.window(3300 * NS, 9500 * NS).shifted(-4 * US).pairs()
        for name, trace in EDGES.items()
    }


@pytest.mark.parametrize(
    ("stated", "hertz"),
    [("1.50000 MHz", 1_050_000), ("12.500000 MHz", 12_500_000), ("2.5 MHz", 2_500_000)],
)
def test_dsviews_rates(stated, hertz, tmp_path):
    recording, _ = read(saved(tmp_path, zipped(dsl(stated_rate=stated))))
    assert recording.end == round(COUNT * SECOND / hertz)


def test_a_range_saved_between_cursors_may_overstate_its_samples(tmp_path):
    members = changed(dsl_members(EDGES, RATE, 216), "header", b"= 216", b"= 900")
    assert read(saved(tmp_path, zipped(members)))[1] == PAIRS


def test_a_given_rate_replaces_the_stated_one(tmp_path):
    for members in (sal(), dsl()):
        recording, _ = read(saved(tmp_path, zipped(members)), sample_rate=RATE / 2)
        assert recording.end == 2 * END and "in its place" in recording.notes[0]


def block(start, end):
    return struct.pack("<QQ", start, end)


CLK = "digital-2.bin"


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        (changed(sal(), CLK, block(100, COUNT), block(100, COUNT + 1)), "do not add up"),
        (changed(sal(), CLK, block(100, COUNT), block(101, COUNT + 1)), "follow one another"),
        (changed(sal(version=5), CLK, block(100, COUNT), block(100, 150)), "version 5"),
        (changed(sal(version=1), CLK, b">\1", b">\7"), "version 7"),
        (sal() | {CLK: sal()[CLK][:-1] + b"\x84"}, "other than runs"),
        (sal() | {CLK: sal()[CLK][:-1]}, "ends before"),
        (sal() | {CLK: sal()[CLK] + b"\0"}, "goes on after"),
        (sal(trim=(500, 600)), "no samples"),
        (without(sal(), CLK), "lacks one"),
        (sal() | {"meta.json": b"[]"}, "does not list"),
        (sal() | {"meta.json": b'{"binData": [], "data": {}}'}, "no digital channel"),
        (without(dsl(), "L-3/1"), "missing or doubled"),
        (without(dsl(), "L-1/13", "L-3/13", "L-5/13"), "as many blocks"),
        (dsl() | {"L-3/1": b"\0"}, "one length"),
        (changed(dsl(version=4), "header", b"= 220", b"= 28"), "does not know: its blocks"),
        ({"header": dsl(version=1)["header"], "data": b"\0" * 9}, "does not know"),
    ],
)
def test_what_does_not_add_up_is_refused_with_what_to_export(members, cause, tmp_path):
    message = refusal(saved(tmp_path, zipped(members)))
    assert cause in message and "File > Export" in message


def test_an_oscilloscopes_session_is_refused(tmp_path):
    members = changed(dsl(), "header", b"mode = 0", b"mode = 1")
    assert "logic analyser mode" in refusal(saved(tmp_path, zipped(members)))


@pytest.mark.parametrize("members", [sal(), dsl()])
def test_the_limits_on_archives(members, tmp_path, monkeypatch):
    assert "compressed in a way" in refusal(saved(tmp_path, zipped(members, zipfile.ZIP_BZIP2)))
    data = bytearray(zipped(members))
    for name in list(members)[1:4]:
        struct.pack_into("<I", data, data.rindex(name.encode() + b"PK") - 22, 3 * limits.GIB)
    assert "unpacks to 9.0 GiB" in refusal(saved(tmp_path, bytes(data)))
    monkeypatch.setattr(limits, "MAX_METADATA_BYTES", 100)
    assert "metadata is larger" in refusal(saved(tmp_path, zipped(members)))


@pytest.mark.skipif(not REAL.is_dir(), reason="LED_SHARED_DIR does not name a folder of sessions")
@pytest.mark.parametrize(
    ("name", "channel", "level", "edges", "first", "last"),
    [
        ("v1_trimmed.sal", "Channel 3", 0, 2752, 7.990108626, 7.990558886),
        ("v2_triggered.sal", "Channel 3", 0, 45451, -0.7806365, 4.802842),
        ("v2_named.sal", "clock", 0, 4738, 15.428767048, 247.210943624),
        ("v3.sal", "Channel 2", 1, 39040, 0.000082, 1.884018),
        ("v2_uart.dsl", "2", 1, 68, 1.82366975, 3.52808775),
        ("v3_demo.dsl", "CLK", 0, 4608, 0.00062632, 0.00428548),
    ],
)
def test_real_sessions(name, channel, level, edges, first, last):
    pairs = read(REAL / name)[1][channel]
    assert (pairs[0][1], len(pairs) - 1) == (level, edges)
    assert (pairs[1][0], pairs[-1][0]) == (round(first * SECOND), round(last * SECOND))
