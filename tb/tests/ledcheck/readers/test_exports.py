"""What real tools do to their exports: odd time bases, packed channels and archives."""

import zipfile

import numpy as np
import pytest

from harness.recordings import write_csv, write_vcd
from ledmodels import NS, SECOND, US, Trace, X
from tests.ledcheck.readers.reading import EDGES, END, PAIRS, read, refusal, remarks, saved

STEP = 100 * NS
SAMPLES = np.transpose([trace.at(np.arange(0, END, STEP)) for trace in EDGES.values()]).tolist()
WAVEFORMS = "#Digilent WaveForms Logic Analyzer Raw Data\n#Sample rate: 1e+07Hz\n#Samples: 220\n\n"


def table(header, row, step=1):
    """A row for each sample: `n` counts by `step`, `s` is in seconds, `word` has bits 1, 3, 4."""
    rows = (
        row.format(*bits, n=n * step, s=n * 1e-7, word=2 * bits[0] + 8 * bits[1] + 16 * bits[2])
        for n, bits in enumerate(SAMPLES)
    )
    return "\n".join([header, *rows, ""])


def fpga_csv(unit, step):
    return table(f"Data:\ntime unit: {unit}, top/clk, top|din, load, ", "{n}, {}, {}, {}, ", step)


def fpga_vcd(tool, unit, step):
    """X comes first. SignalTap marks samples, and also stamps the fall of its own clock."""
    lines = [f"$version {tool} $end $timescale {unit} $end"]
    lines += [f"$var reg 1 {code} {name} $end" for code, name in zip("abc", EDGES, strict=True)]
    lines += ["$enddefinitions $end"]
    for n, bits in enumerate(SAMPLES):
        mark = f"$comment Sample {n - 20} $end" if "QUARTUS" in tool and n in (0, 20) else ""
        lines += [f"#{n * step}", mark, "{}a {}b {}c".format(*bits)]
        lines += [f"#{n * step + step // 2}"] * ("QUARTUS" in tool and step > 1)
    return "\n".join([*lines, ""])


@pytest.mark.parametrize(
    "content",
    [
        *(fpga_csv(unit, 1) for unit in ("s", "ms", "us", "ns", "ps")),
        fpga_csv("s", 2),
        fpga_csv("ps", 10),
        fpga_vcd("QUARTUS_VCD_EXPORT 1.0", "1 ps", 1000),
        fpga_vcd("QUARTUS_VCD_EXPORT 1.0", "1 us", 1),
        fpga_vcd("Gowin Analyzer Oscilloscope", "1 us", 1),
        fpga_vcd("unknown", "1 s", 1),
    ],
    ids=lambda content: content[:48],
)
def test_samples_counted_under_any_unit_need_a_rate(content, tmp_path):
    path = saved(tmp_path, content)
    assert "--sample-rate" in refusal(path)
    recording, bits = read(path, sample_rate=10e6)
    assert (bits, recording.sample_period) == (PAIRS, STEP)


@pytest.mark.parametrize(
    "content",
    [fpga_csv("ns", 100), fpga_vcd("QUARTUS_VCD_EXPORT", "1ns", 100), fpga_vcd("GAO", "10ns", 10)],
    ids=lambda content: content[:24],
)
def test_the_period_typed_at_export_holds_unless_a_rate_is_given(content, tmp_path):
    path = saved(tmp_path, content)
    recording, bits = read(path)
    assert (bits, recording.sample_period, remarks(recording)) == (PAIRS, STEP, [])
    recording, bits = read(path, sample_rate=100e6)
    assert bits["din"][1] == (120 * NS, 0) and "As told" in recording.notes[0]


def test_a_flag_gives_the_unit(tmp_path):
    dump = write_vcd(tmp_path / "a.vcd", EDGES, tick=NS).read_text()
    no_unit = dump[dump.index("$scope") :], table("Time,clk,din,load", "{n},{},{},{}", 100)
    for content in no_unit:
        path = saved(tmp_path, content)
        assert "--timescale" in refusal(path)
        assert read(path, timescale="1ns")[1] == PAIRS
    assert "such as 1ns" in refusal(path, timescale="5")
    path = saved(tmp_path, table("Sample,clk,din,load", "{n},{},{},{}"))
    assert "does not apply" in refusal(path, timescale="1ns", sample_rate=1e6)


@pytest.mark.parametrize("rate", [24e6, 50e6, 1e6])
def test_first_and_last_rows_off_the_sample_grid(rate, tmp_path):
    counts = np.cumsum(np.random.default_rng(2).integers(3, 90, 200))
    times = np.append(13 * NS, np.rint(counts * SECOND / rate).astype(int))
    clock = Trace(times, (np.arange(201) % 2).astype("i1"))
    path = write_csv(tmp_path / "a.csv", {"clk": clock}, end=int(times[-1]) + 1_007 * NS)
    assert read(path)[0].sample_period == np.ceil(SECOND / rate)


@pytest.mark.parametrize(("since", "is_loss"), [(21_900 * NS, False), (10_100 * NS, True)])
def test_a_channel_that_ends_in_x_ends_the_capture(since, is_loss, tmp_path):
    edges = EDGES | {"din": Trace.of([*PAIRS["din"], (since, X)])}
    rows = np.unique(np.concatenate([trace.times for trace in edges.values()]))
    levels = np.transpose([trace.at(rows) for trace in edges.values()])
    text = "".join(
        f"{time // NS}," + ",".join("01X"[level] for level in row) + "\n"
        for time, row in zip(rows, levels, strict=True)
    )
    recording, bits = read(saved(tmp_path, "Time [ns],clk,din,load\n" + text))
    assert bits == {pin: [p for p in pairs if p[0] < since] for pin, pairs in PAIRS.items()}
    assert bool(recording.losses) == is_loss


@pytest.mark.parametrize(
    ("header", "row", "name"),
    [
        (WAVEFORMS + "Time (s),Data", "{s:g},{word}", "Data"),
        ("Time[s], Data[Hex]", "{s:.15f}, {word:X}", "Data"),
        ("Time[s], Data[Hex]", "{s:.15f}, 0x{word:04X}", "Data"),
        ("Time[s], Data[Dec]", "{s:.15f}, {word}", "Data"),
        ("Time[s], Data[Bin]", "{s:.15f}, 0b  0000  {word:08b}", "Data"),
        (
            "X,CH1,D7-D0,D15-D8,Start,Increment,\nSequence,Volt,,,0.000000e+00,1.000000e-07",
            "{n},2.28e+00,0x{word:02X},0x00,",
            "D7-D0",
        ),
        ("Time(s),D7-D0,D15-D8,t0 = 0s, tInc = 1e-07,", "{s:.0E},0.0E+00,{word:E},,", "D15-D8"),
    ],
)
def test_channels_packed_in_one_column(header, row, name, tmp_path):
    recording, bits = read(saved(tmp_path, table(header, row)))
    assert [bits[f"{name}[{bit}]"] for bit in (1, 3, 4)] == list(PAIRS.values())
    assert bits[f"{name}[0]"] == [(0, 0)] and recording.sample_period == STEP
    assert name != "D15-D8" or bits["D15-D8[9]"] == PAIRS["clk"]


def test_a_sweep_starts_where_its_header_says(tmp_path):
    path = saved(tmp_path, "X,D0,D1,Start,Increment,\nSequence,,,-2e-06,1e-06\n0,0,1,\n1,1,1,\n")
    assert read(path)[1]["D0"] == [(-2 * US, 0), (-US, 1)]


def test_a_vivado_ila_archive(tmp_path):
    header = "Sample in Buffer,Sample in Window,TRIGGER,u/clk,u/din,u/load"
    with zipfile.ZipFile(tmp_path / "run.ila", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("waveform.dmp", bytes(99))
        archive.writestr("waveform.csv", table(header, "{n},{n},0,{},{},{}"))
    assert read(tmp_path / "run.ila", sample_rate=10e6)[1] == PAIRS
    assert "--sample-rate" in refusal(tmp_path / "run.ila")


@pytest.mark.parametrize(
    ("name", "content", "what"),
    [
        (
            "a.vcd",
            "$scope module u $end $var port [1:0] <0 a $end $enddefinitions $end",
            "extended",
        ),
        ("a", b"\x7f\x01\x13\x01\x0aData save2\x01\x08\0\0\x04", ".logicdata"),
        ("a.logicdata", b"\x16\0\0\0serialization::archive", "Logic 1"),
        ("a.wlf", b"\xd1\xcb\0\x01\0\0\x07", "wlf2vcd"),
    ],
)
def test_other_formats_are_named_and_not_called_damaged(name, content, what, tmp_path):
    message = refusal(saved(tmp_path, content, name))
    assert what in message and "damaged" not in message
