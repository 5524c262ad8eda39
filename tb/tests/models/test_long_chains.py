"""What a long chain of AS1122s costs, and that it still hands every bit on."""

import tracemalloc

import numpy as np

from harness.waveforms import as1122_frames
from ledmodels import AS1122, US


def fed_in_slices(chain, gs):
    """The slices end in mid-frame, with clocks under way along the chain."""
    model, wave = AS1122(chain, corner="max"), as1122_frames(gs=gs, chain=chain).wait(20 * US)
    edges, cuts = wave.edges(), np.linspace(0, wave.now, 6).astype(int).tolist()
    for start, end in zip([-1, *cuts], cuts, strict=False):
        model.feed({pin: trace.between(start + 1, end + 1) for pin, trace in edges.items()}, end)
    return model


def memory_of(chain):
    tracemalloc.start()
    try:
        fed_in_slices(chain, 5)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_memory_grows_in_step_with_the_chain():
    assert memory_of(750) < 2.7 * memory_of(300)


def test_each_sdo_gives_the_data_of_the_devices_after_it():
    gs = np.random.default_rng(1).integers(4096, size=(200, 12))
    model = fed_in_slices(200, gs)
    assert (model.gs == gs).all()
    for device in (0, 120, 198):
        clko, sdo = (model.trace(pin, 0, model.now, device=device) for pin in ("clko", "sdo"))
        follower = AS1122(199 - device)
        follower.feed({"clki": clko, "sdi": sdo}, model.now)
        assert (follower.gs == gs[device + 1 :]).all()
