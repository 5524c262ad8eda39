"""Verilog chips behind plain Verilog row switches get random scans. Their light is `row_light`."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

import ledcheck
from flows.mutate.verdicts.spoil import spoil_a_pin
from harness.panel.rig import observe
from harness.panel.scenes import pick, scanning_scene
from harness.panel.traffic import Host, Panel, RowCoding, SelectRow, traffic_of
from harness.panel.wiring import ledcheck_pins, panel_options, wiring
from harness.recordings import write_vcd
from ledmodels import CHIPS, NS, US, Trace

SCANS = [
    (chip, coding)
    for chip in ("as1122", "as1121", "as1112", "tlc5940", "tlc5941")
    for coding in get_args(RowCoding)
    if (chip, coding) != ("as1122", "counter")  # It has no pin that a counter could count.
]
every_scan = pytest.mark.parametrize(("chip", "coding"), SCANS)


@pytest.fixture
def scene(chip, coding, seeded_rng):
    rng, has_pins = seeded_rng, coding != "counter"
    panel = Panel(
        chip,
        chain=pick(rng, (1, 2)),
        lanes=pick(rng, (1, 2, 3)),
        cycle_clocks=4096 if chip == "as1122" or rng.random() < 0.1 else 256,
        rows=int(rng.integers(2, 6)),
        row_coding=coding,
        row_enable=has_pins and rng.random() < 0.5,
        row_off_time=pick(rng, (0, 500 * NS, 3 * US)) * has_pins,
    )
    host = Host(110 * NS, shifts_ahead=panel.has_gsclk and rng.random() < 0.5)
    return scanning_scene(panel, host, [1, 2], rng)


def verilog_light(observed, start, end):
    """Dot correction is written once, ahead of all light."""
    share = observed.lit.integral([start], [end])[0] / (end - start)
    return share * observed.settings["dc"].states[-1] / 63


def model_of(panel, traffic):
    model = CHIPS[panel.chip](lanes=panel.lanes, **panel_options(panel))
    edges = {}
    for pin, lines in wiring(panel).items():
        is_vector = len(lines) > 1 or pin in ("row", "row_address")
        for bit, line in enumerate(lines):
            trace = traffic.edges[line]
            if pin == "row" and panel.row_coding == "inverted":
                trace = Trace(trace.times, 1 - trace.levels)
            edges[f"{pin}[{bit}]" if is_vector else pin] = trace
    model.feed(edges, traffic.end)
    return model


@every_scan
def test_bad_timing_puts_the_same_light_on_the_same_rows(scene, seeded_rng):
    """The rows change early or late, and their pins or OEN stick. No window may differ."""
    panel, rng = scene.panel, seeded_rng
    usual_lag = int(rng.integers(-20_000, 20_000))
    steps = [
        replace(step, lag=(usual_lag + int(rng.integers(5000))) * NS)
        if isinstance(step, SelectRow)
        else step
        for step in scene.steps
    ]
    traffic = traffic_of(panel, scene.host, steps)
    for _ in range(3):
        spoil_a_pin(traffic, rng, [pin for pin in traffic.edges if pin.startswith(("row", "oen"))])
    observed, model = observe(panel, traffic), model_of(panel, traffic)
    for start, end in [
        (0, traffic.end),
        *np.sort(rng.integers(traffic.end, size=(20, 2))).tolist(),
    ]:
        # A Verilog switch is a picosecond late at each edge.
        slack = 100 / (end - start)
        np.testing.assert_allclose(
            model.row_light(start, end), verilog_light(observed, start, end), rtol=0, atol=slack
        )


@every_scan
def test_good_timing_has_no_finding_and_ledcheck_gives_its_light(scene, tmp_path):
    panel = scene.panel
    traffic = traffic_of(panel, scene.host, scene.steps)
    dump = write_vcd(tmp_path / "pins.vcd", traffic.edges, end=traffic.end)
    result = ledcheck.check(dump, panel.chip, pins=ledcheck_pins(panel), **panel_options(panel))
    assert result.findings == []
    start, end = traffic.row_slots[[-1 - panel.rows, -1]].tolist()
    observed = observe(panel, traffic)
    on_time = verilog_light(observed, traffic.row_slots[-panel.rows], traffic.end)
    light = on_time * (traffic.end - traffic.row_slots[-panel.rows]) / (end - start)
    assert light.any(axis=(1, 2)).all()
    np.testing.assert_allclose(result.row_light, light, rtol=1e-3, atol=1e-6)
