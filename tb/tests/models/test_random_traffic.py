"""Properties that hold for any traffic."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness.waveforms import DIGIT_CHIPS, TI_CHIPS, cycle, findings, frame, gsclk, idle, start
from ledmodels import CHIPS, NS, US, Trace, Waveform, X, Z, as1105, as1121, as1122
from ledmodels.core.waveform import renamed

quick = settings(max_examples=25, deadline=None, derandomize=True, database=None)
every_chip = pytest.mark.parametrize("chip", CHIPS)
seeds = st.integers(0, 2**32)
chains = st.integers(1, 3)


def legal_step(chip, chain, rng):
    """A frame, or a frame and what must follow it, at any legal timing."""

    def ns(least, most):
        return int(rng.choice([least, most, rng.integers(least, most + 1)])) * NS

    if chip in DIGIT_CHIPS:
        timing = as1105.HostTiming(ns(50, 300), ns(50, 300), ns(25, 100), ns(0, 99), ns(50, 99), 0)
        writes = rng.integers(0, (16, 256), (chain, 2)).tolist()
        return frame(chip, as1105.pack_writes(writes), timing=timing)
    shape = chain, CHIPS[chip].channels
    gs, dc = rng.integers(0, 2 ** rng.integers(1, 13), shape), rng.integers(0, 64, shape)
    if chip == "as1122":
        # The gap ends with the next frame's setup time, which may be shorter than this one's.
        setup = ns(12, 188)
        high = ns(100, 500)
        low = ns(100, 1000 if chain == 1 else 1070 - high // NS)  # for tLOW behind CLKO
        timing = as1122.HostTiming(high, low, setup, setup + ns(2838, 9000))
        commands = rng.integers(0, 16, chain)
        frames = [
            [as1122.pack_greyscale(gs, outputs_on=rng.random() < 0.9)],
            [as1122.pack_dot_correction(dc)],
            [as1122.pack_command(commands)],
            [as1122.pack_command(commands | 0x10), rng.integers(0, 2, 16 * chain)],
        ][rng.integers(4)]
        return timing.frame(frames[0]).append(timing.frame(frames[1]) if frames[1:] else Waveform())
    timing = as1121.HostTiming(ns(16, 99), ns(17, 99), ns(12, 21), ns(12, 99), ns(20, 99), 0)
    if chip in TI_CHIPS:
        high = ns(16, 99)
        timing = as1121.HostTiming(
            high, ns(17, 99), ns(5, 30), high + ns(10, 99), ns(20, 99), 10 * NS
        )
    wave = [
        timing.frame(as1121.pack_greyscale(gs)),
        timing.frame(as1121.pack_dot_correction(dc), mode=1),
        cycle(int(rng.integers(1, 5000)), ns(50, 200)),
        gsclk(int(rng.integers(1, 50))),
    ][rng.integers(4)]
    return renamed(wave, CHIPS[chip].pin_names)


def faulty_step(chip, chain, rng):
    pin = rng.choice([pin.name for pin in CHIPS[chip].inputs])
    match rng.integers(4):
        case 0:
            return frame(chip, rng.integers(0, 2, rng.integers(0, 200)))
        case 1:
            return Waveform().pulses(pin, rng.integers(1, 9), *rng.integers(1, 3000, 2) * NS)
        case 2:
            return idle(**{pin: rng.choice([X, Z, 1])}).append(idle(pin))
    return Waveform().wait(int(rng.integers(400 * US)))


def any_traffic(chip, chain, rng):
    wave = start(chip)
    for _ in range(14):
        wave.append((legal_step if rng.random() < 0.65 else faulty_step)(chip, chain, rng))
    return wave.wait(300 * US)


def new_model(chip, chain, seed, end, **options):
    """A model with seeded faults already scheduled."""
    model, rng = CHIPS[chip](chain, **options), np.random.default_rng(seed)
    for name, width in list(model.fault_inputs.items()) * 2:
        device, value = int(rng.integers(chain)), int(rng.integers(1 << width))
        model.set_faults(int(rng.integers(end)), device, **{name: value})
    return model


def outputs(model, since, until):
    return {
        (pin.name, device, channel): model.trace(
            pin.name, since, until, device=device, channel=channel
        )
        for pin in model.outputs
        for device in range(model.chain)
        for channel in {0, pin.width - 1}
    }


@every_chip
@quick
@given(seed=seeds, chain=chains)
def test_legal_traffic_gives_no_error(chip, seed, chain):
    rng = np.random.default_rng(seed)
    steps = [legal_step(chip, chain, rng) for _ in range(12)]
    model = CHIPS[chip](chain)
    errors = [f for f in findings(model, start(chip), *steps) if f.startswith("error")]
    # Legal frames may yet leave the outputs off.
    first_picture = min(model._judging.darkness.first_picture.min(), model.now - 1)
    dark = not model.light(first_picture, model.now).any()
    assert errors == [] or (errors == ["error never-lit"] and dark)


@every_chip
@quick
@given(
    seed=seeds,
    chain=chains,
    options=st.sampled_from(
        [{}, {"clk_ref_hz": 50_000_000}, {"sample_period": NS, "from_power_up": False}]
    ),
)
def test_splitting_the_edges_anywhere_changes_nothing(chip, seed, chain, options):
    rng = np.random.default_rng(seed)
    wave = any_traffic(chip, chain, rng)
    edges, end = wave.edges(), wave.now
    whole, split = (new_model(chip, chain, seed, end, **options) for _ in range(2))
    whole.feed(edges, end)

    # Cut at edges of every pin, just around them, and at arbitrary times.
    near = np.concatenate([rng.choice(trace.times, 4) for trace in edges.values()])
    cuts = np.append(near + rng.integers(-1, 2, len(near)), rng.integers(0, end, 8))
    since = 0
    for cut in sorted({*cuts.clip(0, end).tolist(), end}):
        split.feed({pin: trace.between(since, cut + 1) for pin, trace in edges.items()}, cut)
        since = cut + 1
    whole.finish()
    split.finish()

    assert split.findings == whole.findings
    assert split.frames == whole.frames
    assert split.state() == whole.state()
    assert split.margins() == whole.margins()
    assert split.refresh_rate() == whole.refresh_rate()
    assert (split.on_time(0, end) == whole.on_time(0, end)).all()
    # Past the timing limits, the instants of the serial outputs are not defined.
    defined = not any(f.symbol and f.severity == "error" for f in whole.findings)
    for (line, got), want in zip(
        outputs(split, 0, end).items(), outputs(whole, 0, end).values(), strict=True
    ):
        if defined or line[0] not in ("sdo", "sout", "clko", "dout"):
            assert got.pairs() == want.pairs(), line


@every_chip
@quick
@given(seed=seeds, clk_ref_hz=st.sampled_from([0, 50_000_000]))
def test_forgetting_the_past_changes_no_later_edge(chip, seed, clk_ref_hz):
    rng = np.random.default_rng(seed)
    steps = [start(chip), *(legal_step(chip, 2, rng).wait(30 * US) for _ in range(8))]
    end = sum(step.now for step in steps)
    keeps, forgets = (new_model(chip, 2, seed, end, clk_ref_hz=clk_ref_hz) for _ in range(2))
    parts = []
    for step in steps:
        since = forgets.now
        keeps.play(step)
        forgets.play(step)
        parts.append(outputs(forgets, since, forgets.now))
        forgets.forget(forgets.now)
    for line, want in outputs(keeps, 0, end).items():
        assert Trace.join(part[line] for part in parts).settled().pairs() == want.pairs(), line
    assert forgets.frames == []


@every_chip
@quick
@given(seed=seeds)
def test_on_time_is_the_area_under_the_pins(chip, seed):
    rng = np.random.default_rng(seed)
    model, wave = CHIPS[chip](), any_traffic(chip, 1, rng)
    model.play(wave)
    since, until = sorted(rng.choice(wave.now, 2, replace=False).tolist())

    def area(*lines):
        traces = [(model.trace(pin, since, until, channel=n), level) for pin, n, level in lines]
        times = np.unique(np.concatenate([trace.times for trace, _ in traces]))
        lit = np.all([trace.at(times) == level for trace, level in traces], axis=0)
        return int(np.diff(times, append=until)[lit].sum())

    if chip in DIGIT_CHIPS:
        digits = range(model.part.digits)
        expected = [[area(("dig", d, 0), ("seg", s, 1)) for s in range(8)] for d in digits]
    else:
        expected = [area(("out", channel, 1)) for channel in range(model.channels)]
    assert model.on_time(since, until).tolist() == [expected]
