"""Both monitors: from value-change callbacks, and from the Verilog recorders."""

from cocotb.triggers import ReadWrite, Timer

from cocotbext.led import AS1122Bus, BusMonitor, Line
from harness.board import Board, board_test
from harness.sim import Build, sim_test
from ledmodels import NS, US, Trace, X, Z

TIMESCALES = [Build("loose_pins", defines={name: 1}) for name in ("COARSE_TIME", "FINE_TIME")]


@sim_test(Build("loose_pins"), *TIMESCALES, needs_xz=True)
async def test_batches_hold_settled_levels_in_picoseconds(dut):
    monitor = BusMonitor(AS1122Bus.from_prefix(dut, "led", out=None))
    for level in "0X1":
        await Timer(10, "ns")
        dut.led_clki.value = level
    await ReadWrite()
    first = monitor.take()
    assert first.until == 30 * NS - 1
    assert first.edges["clki"].pairs() == [(0, Z), (10 * NS, 0), (20 * NS, X)]
    assert first.edges["sdi"].pairs() == [(0, Z)]

    await Timer(10, "ns")
    for level in "01":  # a glitch of no width
        dut.led_clki.value = level
        await ReadWrite()
        await ReadWrite()
    await Timer(10, "ns")
    assert {pin: t.pairs() for pin, t in monitor.take().edges.items()} == {"clki": [(30 * NS, 1)]}


@sim_test(Build("loose_pins"), needs_xz=True)
async def test_vectors_split_into_devices_and_channels(dut):
    two = BusMonitor(AS1122Bus.from_prefix(dut, "led"), chain=2)
    one = BusMonitor(AS1122Bus.from_prefix(dut, "led", out=None, dc="levels"))
    dut.led_out.value = dut.levels.value = 0
    await Timer(1, "ns")
    two.take(), one.take()
    dut.led_out.value = 1 << 14
    dut.levels.value = "00X000" + "000000" * 9 + "100101" + "000000"
    await Timer(1, "ns")
    changes = two.take().lines | one.take().lines
    assert {line: trace.pairs() for line, trace in changes.items()} == {
        Line("out", 1, 2): [(NS, 1)],
        Line("dc", 0, 1): [(NS, 37)],
        Line("dc", 0, 11): [(NS, X)],
    }


@board_test(Board("as1122", chain=2), needs_xz=True)
async def test_recorders_and_callbacks_agree(bench):
    start = bench.now
    monitor = BusMonitor(bench.host.bus, chain=2)
    await bench.host.write_dot_correction(bench.rng.integers(64, size=bench.shape))
    await bench.host.write_greyscale(bench.rng.integers(1, 4096, bench.shape))
    batches = [monitor.take()]
    bench.set_faults(1, led_open=0b100, temp_warn=1)
    bench.pins.temp_error.value = "XZ"
    await bench.wait(420 * US)
    batches.append(monitor.take())

    for line in monitor.lines:
        seen = Trace.join(batch.lines[line] for batch in batches if line in batch.lines)
        recorded = bench.trace(line.pin, start, device=line.device, channel=line.channel)
        assert seen.pairs() == recorded.pairs(), line
    assert [bench.level("temp_error", device=device) for device in (0, 1)] == [Z, X]
    assert bench.on_time().all()
