"""What must hold of every guess, on random designs for all the chips."""

import numpy as np
import pytest

from harness.recordings import write_sr, write_vcd
from ledmodels import CHIPS, Trace, X, Z
from tests.ledcheck.guess import designs
from tests.ledcheck.guess.designs import TEMPTING, seeded

pytestmark = pytest.mark.parametrize("chip", CHIPS)


def verdict(outcome):
    report = outcome.json
    return outcome.code, report["chain"], sorted({f["rule"] for f in report["findings"]})


@seeded(8)
def test_a_capture_of_any_stretch_of_a_working_design_gets_no_finding(
    chip, tmp_path, command, seed
):
    rng = np.random.default_rng(seed)
    wave = designs.working(chip, rng)
    edges = wave.edges()
    whole = command(write_vcd(tmp_path / "a.vcd", edges, end=wave.now), "--chip", chip, "--json")
    assert whole.json["findings"] == []

    # Most of the time lies between frames, so half of the cuts are put near a serial edge.
    serial = np.concatenate([t.times for pin, t in edges.items() if pin != "gsclk"])
    near_edges = rng.choice(serial, 4) + rng.integers(-20, 20, 4) * designs.STEP
    cuts = np.sort([*near_edges.clip(0, wave.now), *rng.integers(0, wave.now, 4)])
    for start, end in ((cuts[0], cuts[5]), (cuts[1], cuts[7]), (cuts[2], cuts[6]), cuts[3:5]):
        piece = {pin: t.window(start, end + 1).shifted(-start) for pin, t in edges.items()}
        path = write_sr(tmp_path / "a.sr", piece, rng.choice([20e6, 24e6, 50e6]), end=end - start)
        outcome = command(path, "--chip", chip, "--json")
        if outcome.code == 2:
            assert "no traffic" in outcome.err or "never changes" in outcome.err
        else:
            assert (outcome.code, outcome.json["findings"]) == (0, [])
            is_told = len(outcome.json["frames"]) > 1
            assert outcome.json["chain"] == whole.json["chain"] or not is_told


@seeded(8)
def test_unrelated_signals_never_change_a_verdict(chip, tmp_path, command, seed):
    rng = np.random.default_rng(seed)
    wave = designs.working(chip, rng)
    edges = designs.with_fault(chip, wave.edges(), rng) if seed % 2 else wave.edges()
    names = designs.named(chip, edges, rng)
    signals = {names[pin]: trace for pin, trace in edges.items()}
    path, flags = tmp_path / "a.vcd", ["--chip", chip, "--json"]
    alone = command(write_vcd(path, signals, end=wave.now), *flags)

    scopes = rng.choice(["", "dut.", "dut.core.", "cpu.", "cpu.uart."], 40)
    others = [scope + rng.choice(TEMPTING) for scope in scopes[: rng.choice([3, 10, 40])]]
    crowd = {name: designs.noise(wave.now, rng) for name in others} | signals
    outcome = command(write_vcd(path, dict(sorted(crowd.items())), end=wave.now), *flags)
    if outcome.code == 2:
        outcome = command(path, *flags, *designs.first_flags(outcome.err))
    assert outcome.code < 2, outcome.err
    assert verdict(outcome) == verdict(alone), (outcome.json["pins"], alone.json["pins"])


@seeded(8)
def test_a_dead_pin_whose_traffic_is_on_another_signal_never_passes(chip, tmp_path, command, seed):
    rng = np.random.default_rng(seed)
    wave, part = designs.working(chip, rng), CHIPS[chip]
    edges = wave.edges()
    names = designs.named(chip, edges, rng)
    signals = {names[pin]: trace for pin, trace in edges.items()}
    pin = rng.choice([part.data_pin, part.latch_pin or part.data_pin])
    scope = names[pin].rpartition(".")[0] + "." * ("." in names[pin])
    inner = {f"{scope}core.{name}": trace for name, trace in edges.items()}
    tempting = ["data", "mosi", "tx", "n42"] if pin == part.data_pin else ["cs", "latch", "n42"]
    elsewhere = [
        {scope + rng.choice(tempting): edges[pin]},
        {f"{scope}core.{rng.choice([pin, *tempting])}": edges[pin]},
        {names[pin] + "_r": edges[pin]},
        inner,
        {name: designs.delayed(trace, -designs.STEP) for name, trace in inner.items()},
    ]
    for others in elsewhere:
        dead = Trace.of([(0, int(rng.choice([0, 1, X, Z])))])
        path = write_vcd(tmp_path / "a.vcd", others | signals | {names[pin]: dead}, end=wave.now)
        outcome = command(path, "--chip", chip)
        assert outcome.code != 0, (names[pin], list(others), outcome.out[:500])
        assert "Internal" not in outcome.err
