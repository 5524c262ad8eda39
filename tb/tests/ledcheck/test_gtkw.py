"""`--gtkw`: the save file, and the VCD that holds the design beside what was decoded."""

import re
import subprocess

import pytest

import ledcheck
from harness.gtkwave import needs_gtkwave, traces_in
from harness.paths import ROOT, TESTS
from harness.recordings import write_csv, write_vcd
from harness.waveforms import as1122_frames
from ledcheck.readers import limits, open_recording, text_file
from ledcheck.reports import overlay
from ledmodels import MS, NS, SECOND
from tests.ledcheck import traffic
from tests.ledcheck.readers.test_fst import everything
from tests.ledcheck.readers.test_simulators import needs


def markers(save_file):
    text = save_file.read_text()
    times = re.search(r"(?m)^\*.*", text)[0].split()[2:]
    names = re.findall(r"\[markername\] [A-Z](.*)", text)
    return list(zip(names, map(int, times), strict=False))


def signal(path, name):
    recording = open_recording(path)
    (found,) = (s for s in recording.signals if s.full_name == name)
    return recording.read([(found, None)])[0]


def test_the_design_keeps_its_signals_and_its_time_step(tmp_path, command):
    edges = traffic.faulty().edges()
    edges["cs"] = traffic.inverse(edges.pop("load"))
    path, save = write_vcd(tmp_path / "a.vcd", edges, tick=10 * NS), tmp_path / "a.gtkw"
    findings = command(path, "--chip=as1105", "--pin=load=~cs", "--json", "--gtkw", save).json
    assert markers(save) == [(f["rule"], f["time_ns"] / 10) for f in findings["findings"]]
    both = tmp_path / "a.gtkw.vcd"
    assert signal(both, "tb.cs").pairs() == edges["cs"].pairs()
    assert signal(both, "ledcheck.pins.LOAD").pairs() == traffic.inverse(edges["cs"]).pairs()


def test_a_capture_starts_at_0(tmp_path, command):
    edges = traffic.faulty().edges()
    early = {pin: trace.shifted(-7000 * NS) for pin, trace in edges.items()}
    command(write_csv(tmp_path / "a.csv", early), "--chip", "as1105", "--gtkw", tmp_path / "w")
    copy = ledcheck.check(tmp_path / "w.vcd", "as1105")
    assert [frame.time for frame in copy.frames] == edges["load"].times[1::2].tolist()
    assert markers(tmp_path / "w") == [(f.rule, f.time) for f in copy.findings]


def test_every_rule_gets_one_of_the_26_markers(tmp_path, command):
    wave = traffic.legal("as1105")[0]
    for bits in [9] * 30 + [25]:
        wave.append(traffic.AS1105_TIMING.frame([0] * bits))
    path = write_vcd(tmp_path / "w.vcd", wave.edges())  # the name that the view's VCD would have
    command(path, "--chip=as1105", "--chain=1", "--gtkw", tmp_path / "w")
    assert [name for name, _ in markers(tmp_path / "w")] == ["frame-short"] * 25 + ["frame-long"]


def test_an_led_has_its_pulses_or_in_a_long_run_its_light(tmp_path, dump, command):
    command(dump(as1122_frames(dc=21, gs=20).wait(MS)), "--chip=as1122", "--gtkw", tmp_path / "w")
    led = signal(tmp_path / "w.vcd", "ledcheck.device0.OUT0")
    assert (led.times[2::2] - led.times[1::2]).tolist() == [20 * 100 * NS] * 3
    long_run = dump(as1122_frames(dc=21, gs=2048).wait(20 * SECOND))
    command(long_run, "--chip=as1122", "--gtkw", tmp_path / "w")
    assert "OUT0_light" in (tmp_path / "w").read_text()
    assert "\nr0.166" in (tmp_path / "w.vcd").read_text()


@pytest.mark.parametrize("write", [write_vcd, write_csv])
def test_a_pin_is_listed_once(write, tmp_path, command):
    wave = traffic.legal("as1105")[0]
    edges = wave.edges() | {"busy": traffic.free_clock(7000 * NS, wave.now)}
    assert (
        command(write(tmp_path / "a", edges), "--chip=as1105", "--gtkw", tmp_path / "w").code == 0
    )
    listed = re.findall(r"\+\{(.*?)\}", (tmp_path / "w").read_text().lower())
    assert [listed.count(name) for name in ("clk", "din", "load", "busy")] == [1] * 4


@pytest.mark.parametrize(("name", "opened"), [("w.gtkw", "w.gtkw"), ("w", "w.vcd w")])
def test_the_command_that_opens_the_view(name, opened, dump, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = command(dump(traffic.legal("as1105")[0]), "--chip=as1105", "--gtkw", name).out
    assert out.endswith(f"gtkwave {opened}\n")


def test_a_name_cannot_steer_gtkwave(tmp_path, command):
    edges = traffic.legal("as1105")[0].edges()
    edges |= dict.fromkeys(("^1", "[dumpfile]", "a\x1bb", "plain"), edges["load"])
    path, save = write_vcd(tmp_path / "a.vcd", edges, scope=""), tmp_path / "w"
    assert command(path, "--chip=as1105", "--gtkw", save).code == 0
    design = save.read_text().split("-Design")[1]
    assert re.findall(r"\+\{(.*?)\}", design) == ["plain"]


def dump_design(folder, kind):
    sources = [TESTS / "hdl" / "dumped_bench.v", *(ROOT / "rtl").rglob("*.v")]
    settings = [f"-Pdumped_bench.{p}" for p in ('CHIP="AS1122"', "VALUES=24", "RUN_NS=400000")]
    for step in (["iverilog", "-s", "dumped_bench", *settings, *sources], ["vvp", "a.out", kind]):
        subprocess.run(step, cwd=folder, check=True, capture_output=True, timeout=300)
    return folder / "bench.vcd"


@needs("iverilog")
def test_the_view_of_an_fst_has_what_fits(tmp_path, command, monkeypatch):
    path, save = dump_design(tmp_path, "-fst"), tmp_path / "w"
    assert command(path, "--chip=as1122", "--gtkw", save).err == ""
    original = everything(path)[1]
    assert original.items() <= everything(tmp_path / "w.vcd")[1].items()
    monkeypatch.setattr(limits, "MAX_VIEW_CHANGES", len(original["dumped_bench.clk", None]) - 1)
    outcome = command(path, "--chip=as1122", "--gtkw", save)
    assert outcome.code == 0 and re.search(r"leaves out .* dumped_bench\.clk\b", outcome.err)
    view = everything(tmp_path / "w.vcd")[1]
    kept = original.keys() & view.keys()
    assert kept and all(view[bit] == original[bit] for bit in kept)
    assert ("dumped_bench.clk", None) not in kept and "{clk}" not in save.read_text()


@needs_gtkwave
@pytest.mark.parametrize("kind", ["-vcd", "-fst"])
def test_real_gtkwave_shows_a_whole_design(kind, tmp_path, command):
    save = tmp_path / "view.gtkw"
    assert command(dump_design(tmp_path, kind), "--chip=as1122", "--gtkw", save).code == 0
    traces = traces_in(save)
    assert traces["registers"].startswith("gs 1300 1400 ")  # of device 1, which is listed last
    assert re.match("greyscale|status", traces["frame"])
    assert {traces[name] for name in ("CLKI", "SDI", "OUT11", "clk")} <= {"0", "1"}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\n  "])
@pytest.mark.parametrize("tick", [1, 10 * NS])
def test_every_edge_is_kept_across_blocks_and_batches(
    line_end, tick, tmp_path, command, monkeypatch
):
    monkeypatch.setattr(overlay, "_BATCH", 64)
    monkeypatch.setattr(text_file, "BLOCK_BYTES", 1000)
    wave = as1122_frames(dc=21, gs=20).wait(MS)
    edges = wave.edges() | {"busy": traffic.free_clock(700 * NS, wave.now // 2)}
    path = write_vcd(tmp_path / "a.vcd", edges, end=wave.now, tick=tick)
    path.write_bytes(path.read_bytes().replace(b"\n", line_end.encode()))
    assert command(path, "--chip=as1122", "--gtkw", tmp_path / "w").code == 0
    for ours, theirs in (("tb.busy", "tb.busy"), ("ledcheck.pins.CLKI", "tb.clki")):
        assert signal(tmp_path / "w.vcd", ours).pairs() == signal(path, theirs).pairs()
    led = signal(tmp_path / "w.vcd", "ledcheck.device0.OUT0")
    assert (led.times[2::2] - led.times[1::2]).tolist() == [20 * 100 * NS] * 3
