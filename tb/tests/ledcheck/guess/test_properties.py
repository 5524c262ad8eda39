"""What must hold of every guess, on random designs for all the chips."""

import numpy as np
import pytest

from harness.recordings import write_vcd
from ledmodels import CHIPS, Trace, X, Z
from tests.ledcheck.guess import designs
from tests.ledcheck.guess.designs import TEMPTING, seeded

pytestmark = pytest.mark.parametrize("chip", CHIPS)


def verdict(outcome):
    report = outcome.json
    return outcome.code, report["chain"], sorted({f["rule"] for f in report["findings"]})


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
