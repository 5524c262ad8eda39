"""Scanned rows and parallel lanes, on every greyscale chip."""

import numpy as np
import pytest

from harness.waveforms import cycle, frame, gsclk, idle, joined, start
from ledmodels import CHIPS, MS, NS, RULES, US, Trace, Waveform, X, as1121, as1122
from ledmodels.core.waveform import renamed
from tests.models.test_light import AS1122_CYCLE, picture

ROWS = 4
GREYSCALE = RULES["ghosting"].chips
every_chip = pytest.mark.parametrize("chip", GREYSCALE)


def scan_picture(chip, seed=0):
    """Indexed [row, device, channel]."""
    return np.random.default_rng(seed).integers(400, 4096, (ROWS, 1, CHIPS[chip].channels))


def lines(*rows):
    return idle(**{f"row[{row}]": int(row in rows) for row in range(ROWS)})


def address(row):
    return idle(**{f"row_address[{bit}]": row >> bit & 1 for bit in range(2)})


def shifted(row):
    wave = idle("row_clock", "row_latch", row_data=int(row == 0))
    return wave.pulses("row_clock", 1, US, US).pulses("row_latch", 1, US, US)


def counted(row):
    return Waveform()


def lit(chip, change=None, after=0):
    """One PWM cycle, with the pins of `change` moving after so many of its clocks."""
    change = change or Waveform()
    if chip == "as1122":
        on = frame(chip, as1122.pack_command([0])).wait(after * 100 * NS)
        return joined(on, change).wait(AS1122_CYCLE - after * 100 * NS - 5 * US)
    return joined(gsclk(after), change, cycle(4096 - after)) if after else joined(change, cycle())


def load(chip, values):
    if chip == "as1122":
        return frame(chip, as1122.pack_greyscale(values, outputs_on=False))
    return frame(chip, as1121.pack_greyscale(values))


def scans(chip, table, count=3, select=lines, order=range(ROWS), pause=0):
    steps = (joined(load(chip, table[r]), select(r), lit(chip)).wait(pause) for r in order)
    return joined(*list(steps) * count)


def run(chip, *waves, expected=None, step=None, **options):
    dark = frame(chip, as1122.pack_dot_correction([[63] * 12], outputs_on=False))
    set_up = joined(start(chip), dark if chip == "as1122" else picture(chip, gs=0))
    ending = [load(chip, np.zeros((1, 12), int))] if chip == "as1122" else []
    model, wave = CHIPS[chip](rows=ROWS, **options), joined(set_up, *waves, *ending)
    if expected is not None:
        model.expect_pictures(model.read_pictures(expected))
    edges, since = renamed(wave, model.pin_names).edges(), 0
    for until in [*range(step or wave.now, wave.now, step or wave.now), wave.now]:
        model.feed({pin: trace.between(since, until + 1) for pin, trace in edges.items()}, until)
        model.forget(until if step else 0)
        since = until + 1
    model.finish()
    return model


def summary(model):
    return [f"{finding.severity} {finding.rule}" for finding in model.findings]


@every_chip
@pytest.mark.parametrize("select", [lines, address, shifted, counted])
def test_each_row_has_its_share_of_the_light(chip, select):
    table = scan_picture(chip)
    one_scan = scans(chip, table, 1, select).now
    model = run(chip, scans(chip, table, select=select), expected=[table])
    assert model.findings == []
    share = (AS1122_CYCLE if chip == "as1122" else 4096 * 200 * NS) / one_scan
    assert model.final_row_light() == pytest.approx(table / 4096 * share, abs=share * 32 / 4096)
    assert model.final_light() == pytest.approx(model.final_row_light().sum(axis=0), rel=1e-3)
    assert model.refresh_rate() == pytest.approx(1e12 / one_scan, rel=1e-3)


@every_chip
def test_a_scan_may_change_its_picture_at_any_row(chip):
    a, b = scan_picture(chip), scan_picture(chip, 1)
    torn = np.concatenate([a[:2], b[2:]])
    assert (
        run(
            chip, *(scans(chip, t, n) for t, n in ((a, 3), (torn, 1), (b, 3))), expected=[a, b]
        ).findings
        == []
    )


@every_chip
def test_the_light_at_the_end_is_the_last_pictures(chip):
    a, b = scan_picture(chip), scan_picture(chip, 1)
    light = run(chip, scans(chip, a), scans(chip, b, 1)).final_row_light()
    assert light / light.sum() == pytest.approx(b / b.sum(), rel=0.05)


def late(chip, table, after):
    steps = (joined(load(chip, table[r]), lit(chip, lines(r), after)) for r in range(ROWS))
    return joined(lines(), *list(steps) * 3)


@every_chip
@pytest.mark.parametrize("step", [None, 97 * US])
def test_a_row_that_changes_inside_the_cycle_is_a_ghost(chip, step):
    (finding,) = run(chip, late(chip, scan_picture(chip), 300), step=step).findings
    assert (finding.severity, finding.rule) == ("error", "ghosting")
    assert "meant for row 1 falls on row 0" in finding.message


@pytest.mark.parametrize("chip", [chip for chip in GREYSCALE if chip != "as1122"])
@pytest.mark.parametrize(("off_time", "found"), [(1200 * NS, []), (1600 * NS, ["error ghosting"])])
def test_a_slow_switch_may_take_one_clock(chip, off_time, found):
    """The cycle's first clock comes 1050 ns after the rows change."""
    model = run(chip, scans(chip, scan_picture(chip)), row_off_time=off_time)
    assert summary(model) == found
    assert (model.margins()[-1].symbol, model.margins()[-1].worst) == ("tDEAD", 1050 * NS)


def test_an_as1122_that_is_turned_on_by_the_next_rows_frame_shows_the_old_values():
    def row(number):
        off = frame("as1122", as1122.pack_command([0], outputs_on=False))
        on = frame("as1122", as1122.pack_greyscale(scan_picture("as1122")[number]))
        return joined(off, lines(number), on).wait(AS1122_CYCLE)

    assert summary(run("as1122", *map(row, [*range(ROWS)] * 3))) == ["error ghosting"]


@every_chip
@pytest.mark.parametrize(("width", "found"), [(50 * NS, []), (900 * NS, ["error ghosting"])])
def test_a_glitch_of_the_address_is_no_ghost(chip, width, found):
    table = np.full_like(scan_picture(chip), 4000)

    def row(number):
        glitch = Waveform().set("row_address[0]", ~number & 1).wait(width)
        glitch.set("row_address[0]", number & 1)
        return joined(load(chip, table[number]), address(number), lit(chip, glitch, 100))

    assert summary(run(chip, *map(row, [*range(ROWS)] * 2), row_off_time=500 * NS)) == found


@every_chip
@pytest.mark.parametrize("inverted", [False, True])
def test_two_rows_that_are_on_together(chip, inverted):
    def select(row):
        return lines(*({*range(ROWS)} - {row} if inverted else {row, (row - 1) % ROWS}))

    model = run(chip, scans(chip, scan_picture(chip), select=select))
    assert summary(model) == ["error rows-overlap"]
    assert ("inverted" in model.findings[0].message) == inverted
    model.log.add_fact("rows-guessed")
    assert summary(model) == ["warning rows-overlap"]


@every_chip
@pytest.mark.parametrize(
    ("order", "says"),
    [([0, 1, 2, 3, 3], "Row 3 gets 2"), ([0, 1, 3], "Row 2 never"), ([1] * 4, "Row 0 never")],
)
def test_rows_that_get_unequal_time(chip, order, says):
    table = scan_picture(chip)
    (finding,) = run(chip, scans(chip, table, 5, order=order)).findings
    assert (finding.severity, finding.rule) == ("warning", "uneven-rows")
    assert says in finding.message
    assert "error wrong-picture" in summary(
        run(chip, scans(chip, table, 5, order=order), expected=[table])
    )


@every_chip
def test_a_row_with_too_much_time_shows_in_the_first_scans_already(chip):
    waves = scans(chip, scan_picture(chip), 3, order=[0, 1, 2, 3, 3])
    assert summary(run(chip, waves)) == ["warning uneven-rows"]


@every_chip
def test_a_white_picture_flickers_at_the_rate_of_the_scan(chip):
    white = np.full_like(scan_picture(chip), 4095)
    off = load(chip, white[0]) if chip == "as1122" else Waveform()
    rows = [joined(load(chip, white[r]), lines(r), lit(chip), off) for r in range(ROWS)]
    (finding,) = run(chip, *[row.wait(5 * MS - row.now) for row in rows] * 4).findings
    assert finding.rule == "flicker" and "50 Hz" in finding.message and "Scan" in finding.message


@every_chip
def test_rows_that_are_never_on_leave_the_panel_dark(chip):
    (finding,) = run(chip, idle("row_enable"), scans(chip, scan_picture(chip))).findings
    assert finding.rule == "never-lit" and "no row was" in finding.message


@every_chip
def test_row_lines_that_are_one_ahead_of_the_data(chip):
    table = scan_picture(chip)
    model = run(chip, scans(chip, table, select=lambda r: lines((r + 1) % ROWS)), expected=[table])
    (finding,) = model.findings
    assert "in row 1" in finding.message and "would explain it" in finding.message


@every_chip
@pytest.mark.parametrize(("unlit_scans", "found"), [(0, []), (3, ["error wrong-picture"])])
@pytest.mark.parametrize("step", [None, MS])
def test_a_picture_stands_from_its_first_latch_though_no_row_is_on(chip, unlit_scans, found, step):
    first, second, third = (scan_picture(chip, seed) for seed in range(3))
    unlit = scans(chip, second, unlit_scans, select=lambda row: lines())
    waves = scans(chip, first), unlit, scans(chip, second, 1), scans(chip, third)
    model = run(chip, *waves, expected=[first, second, third], step=step)
    assert [finding for finding in summary(model) if finding.startswith("error")] == found


@every_chip
def test_a_row_that_is_switched_off_early_does_not_show_its_picture(chip):
    table = scan_picture(chip)
    steps = [joined(load(chip, table[r]), lines(r), lit(chip, lines(), 2500)) for r in range(ROWS)]
    if chip == "as1122":  # Its scrambled PWM turns that into a dimming that all LEDs share.
        assert run(chip, *steps * 3, expected=[table]).findings == []
    else:
        assert summary(run(chip, *steps * 3, expected=[table])) == ["error wrong-picture"]


def in_lanes(chip, tables, delay=0):
    """The edges of one picture on each lane, of which the last may be `delay` late."""
    data, edges = CHIPS[chip].data_pin, {}
    for lane, table in enumerate(tables):
        after = Waveform().wait(2 * MS) if chip == "as1122" else joined(*[cycle()] * 3)
        wave = renamed(
            joined(start(chip), picture(chip, table, chain=2), after), CHIPS[chip].pin_names
        )
        edges |= wave.edges()
        edges[f"{data}[{lane}]"] = edges.pop(data).shifted(delay * (lane == len(tables) - 1))
    return edges, wave.now


def lane_tables(chip):
    return np.random.default_rng(2).integers(4096, size=(3, 2, CHIPS[chip].channels))


@every_chip
def test_devices_are_numbered_lane_by_lane(chip):
    tables, model = lane_tables(chip), CHIPS[chip](2, lanes=3)
    model.expect_pictures(model.read_pictures([tables.reshape(6, -1)]))
    model.feed(*in_lanes(chip, tables))
    model.finish()
    assert model.findings == []
    assert model.final_light() == pytest.approx(tables.reshape(6, -1) / 4096, abs=2e-3)
    assert f"lane 2: greyscale {tables[2, 0, 0]} " in model.describe(model.frames[-1], full=True)


@every_chip
def test_each_lane_has_its_own_serial_output(chip):
    tables, model = lane_tables(chip), CHIPS[chip](2, lanes=3)
    edges, end = in_lanes(chip, tables)
    model.feed(edges, end)
    data, out = model.data_pin, model.pin_names.get("sdo", "sdo")
    for lane in range(3):
        alone = CHIPS[chip](2)
        alone.feed(
            {data: edges[f"{data}[{lane}]"]} | {p: t for p, t in edges.items() if "[" not in p}, end
        )
        assert (
            model.trace(out, 0, end, device=2 * lane).pairs()
            == alone.trace(out, 0, end, device=0).pairs()
        )


@every_chip
def test_a_fault_on_a_shared_pin_is_one_finding_and_one_lanes_data_is_named(chip):
    edges, end = in_lanes(chip, lane_tables(chip))
    clock, data = CHIPS[chip].clock_pin, CHIPS[chip].data_pin
    short = dict(edges, **{clock: Trace(edges[clock].times[:-4], edges[clock].levels[:-4])})
    floating = dict(edges, **{f"{data}[1]": Trace.of([(0, X)])})
    for spoiled, rule, pin in (
        (short, "frame-short", None),
        (floating, "unknown-level", f"{data}[1]"),
    ):
        model = CHIPS[chip](2, lanes=3)
        model.feed(spoiled, end)
        found = [finding for finding in model.findings if finding.rule == rule]
        assert found and len({f.time for f in found}) == len(found)
        assert pin in (None, found[0].pin)


@every_chip
def test_the_timing_of_every_lane_is_checked(chip):
    model = CHIPS[chip](2, lanes=3)
    model.feed(*in_lanes(chip, lane_tables(chip), delay=48 * NS))
    assert {finding.rule for finding in model.findings} == {"setup"}


@pytest.mark.parametrize(
    ("chip", "options", "says"),
    [
        ("max7219", {"rows": 8}, "for greyscale chips"),
        ("as1121", {"lanes": 0}, "from 1 to"),
        ("as1121", {"rows": 2.5}, "the number of rows"),
        ("as1121", {"cycle_clocks": 8192}, "to 4096"),
        ("as1121", {"rows": 2, "row_off_time": 2}, "picoseconds"),
        ("as1121", {"row_off_time": US}, "needs rows"),
    ],
)
def test_a_display_that_cannot_be_meant(chip, options, says):
    with pytest.raises(ValueError, match=says):
        CHIPS[chip](**options)
