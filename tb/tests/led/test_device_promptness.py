"""A stand-in lets edges wait. That must delay no finding, and must save most of the feeds."""

import numpy as np

from cocotbext.led import BusMonitor
from cocotbext.led.simulator.lifetime import Lifetime
from cocotbext.led.simulator.time import now, sleep
from cocotbext.led.standin.live_model import LiveModel
from harness.sim import sim_test
from ledmodels import CHIPS, NS, US, Waveform, X, Z, as1105, as1121, as1122
from ledmodels.core.waveform import renamed
from tests.led.wiring import attach, each_chip, loose_bus, part


def legal_traffic(chip, rng):
    if chip == "as1122":
        bits = as1122.pack_command([0, rng.choice([0, 0, 0, 16, 32])])
        return as1122.HostTiming(setup=20 * NS).frame(bits)
    if CHIPS[chip].family == "as1105":
        return as1105.HostTiming().frame(rng.integers(2, size=32), chip_select=chip == "max7221")
    frame = as1121.HostTiming(20 * NS, 20 * NS, 20 * NS).frame(rng.integers(2, size=12))
    cycle = Waveform().set("gsclk", 0).set("oen", 0).wait(20 * NS)
    frame.append(cycle.pulses("gsclk", 8, 20 * NS, 180 * NS)).set("oen", 1).wait(30 * NS)
    return renamed(frame, CHIPS[chip].pin_names)


def spoiled(waveform, rng):
    """With one edge moved, unknown or on top of another, or with a pause or a squeeze."""
    changes = sorted(
        [t, pin, level] for pin, e in waveform.edges().items() for t, level in e.pairs()
    )
    index, end = int(rng.integers(1, len(changes))), waveform.now
    change, before = changes[index], changes[index - 1]
    match rng.integers(5):
        case 0:
            change[0] = int(np.clip(change[0] + rng.integers(-100, 100) * NS, 0, end))
        case 1:
            change[2] = int(rng.choice([X, Z]))
        case 2:
            change[0] = before[0]
        case kind:
            pause = int(rng.choice([850, 950, 1200, 2000, 4000])) * NS
            shift = pause if kind == 3 else (before[0] - change[0]) * 9 // 10
            for later in changes[index:]:
                later[0] += shift
            end += shift
    result = Waveform()
    for time, pin, level in sorted(changes):
        result.wait(time - result.now).set(pin, level)
    return result.wait(end - result.now + NS)


async def check_promptness(dut, chip, rng, outputs, rounds):
    bus = loose_bus(dut, chip, outputs=outputs)
    host, monitor, model = part(chip, "Host")(bus), BusMonitor(bus), CHIPS[chip](2)
    seen_at = []

    def fed():
        seen_at.extend([now()] * (len(model.findings) - len(seen_at)))

    life = Lifetime("model")
    live = LiveModel(model, bus, life, lambda limit: True, fed)
    live.update()
    await sleep(US)
    for _ in range(rounds):
        await host.play(spoiled(legal_traffic(chip, rng), rng))
    await sleep(10 * US)
    life.stop("the round ended")

    inputs = {pin.name for pin in model.inputs}
    edges = {pin: trace for pin, trace in monitor.take().edges.items() if pin in inputs}
    assert model.findings
    # A second model gets the same edges, but stops one picosecond short of each report.
    eager, start = CHIPS[chip](2), 0
    for end in sorted({*seen_at, now() - 1}):
        eager.feed({pin: trace.between(start, end) for pin, trace in edges.items()}, end - 1)
        late = eager.findings[int(np.searchsorted(seen_at, end)) :]
        assert not late, f"known before {end} ps: {late[0]}"
        start = end
    assert eager.findings == model.findings


@sim_test(*each_chip(), seeded=True, needs_xz=True)
async def test_each_finding_is_known_at_the_first_possible_moment(dut, build, rng):
    for outputs in (False, True):
        await check_promptness(dut, build.about, rng, outputs, rounds=12 if outputs else 40)


@sim_test(*each_chip(["as1122", "as1121"]))
async def test_a_frame_and_a_cycle_take_few_feeds(dut, build, rng):
    host, leds = attach(
        dut, build.about, chain=2, pins={"gsclk": dut.gsclk} if build.about == "as1121" else {}
    )
    feeds, feed = [], leds.model.feed
    leds.model.feed = lambda edges, until: (feeds.append(until), feed(edges, until))
    await sleep(US)
    await host.write_greyscale(rng.integers(4096, size=leds.gs.shape))
    if build.about == "as1121":
        await host.run_cycle()
    assert len(feeds) < 60
