"""The regression's own machinery: `board_test`, its players and its measurements."""

from pathlib import Path

import cocotb
import pytest

from harness.board import Board, Patch, board_test, log
from harness.board.player import script
from harness.failing import fails_with
from ledmodels import MS, NS, US, Trace, Waveform, X

LOGS = (".rec", ".vcd")
CHAIN = "rtl/sim/as1121_devices.v"
NO_LATCH = Patch(CHAIN, ".mode(mode), .ld(ld)", ".mode(mode), .ld(ld && d == 0)")


def test_a_pulse_train_takes_few_bytes():
    train = Waveform().set("gsclk", 0).wait(7).pulses("gsclk", 4096, 30, 20).edges()["gsclk"]
    assert len(script(train, clock=True)) < 100


@board_test(Board("as1121"), seeded=True, waive=("pulse-width", "clock-too-fast"))
async def test_the_players_play_what_they_are_given(bench):
    await bench.host.write_dot_correction(9)
    for pin in ("gsclk", "sdi", "pd"):
        waveform = Waveform().set(pin, 0).wait(10)
        for count, high, low, pause in bench.rng.integers(1, [24, 4, 4, 4], (100, 4)).tolist():
            waveform.pulses(pin, count, high, low).wait(pause - 1)
        for _ in range(2):  # the second time, from the same file
            start = bench.now
            await bench.host.play(waveform)
            assert bench.trace(pin, start).pairs() == waveform.edges()[pin].shifted(start).pairs()

    first = cocotb.start_soon(bench.host.play(waveform))
    await bench.wait(20)
    with pytest.raises(RuntimeError, match="Two waveforms drive pd at once"):
        await bench.host.play(waveform)
    await first


@board_test(
    Board("as1121"),
    seeded=True,
    waive=("pulse-width", "clock-too-fast", "unknown-level"),
    needs_xz=True,
)
async def test_the_clock_recorder_sees_each_edge_that_breaks_a_rhythm(bench):
    """Trains that differ by as little as 1 ps, read out at any moment."""
    waveform = Waveform().set("gsclk", 0).wait(10)
    for _ in range(300):
        count, high, low = bench.rng.integers([1, 1, 1], [24, 4, 4]).tolist()
        waveform.pulses("gsclk", count, high, low).wait(int(bench.rng.choice([0, 0, 1, 50])))
    with_x = Waveform().append(waveform).pulses("gsclk", 9, 4, 4).set("gsclk", X).wait(4)
    with_x.set("gsclk", 0).wait(4)

    for sent in (waveform, with_x):
        start, parts = bench.now, []
        playing = cocotb.start_soon(bench.host.play(sent))
        while not playing.done():
            since = bench.now
            await bench.wait(int(bench.rng.integers(1, 60)))
            parts.append(bench.trace("gsclk", since))
        assert Trace.join(parts).settled().pairs() == sent.edges()["gsclk"].shifted(start).pairs()

    logged = Path("gsclk.-1.rec").read_text().count("\n")
    await bench.host.play(Waveform().pulses("gsclk", 4096, 100 * NS, 100 * NS))
    await bench.host.write_dot_correction(9)
    assert len(bench.pulses("gsclk", start=start)) > 4096
    assert Path("gsclk.-1.rec").read_text().count("\n") - logged < 12


@board_test(Board("as1121", chain=2, variant="B"))
async def test_cycles_and_measurements(bench):
    gs = [list(range(16)), list(range(16, 32))]
    await bench.host.write_greyscale(gs)
    start = bench.now
    bench.start_cycles(clocks=40, high=120 * NS, low=130 * NS)
    await bench.wait(25 * US)
    await bench.stop_cycles()

    assert [to - since for since, to in bench.pulses("oen", start, level=0)] == [10_050 * NS] * 3
    assert len(bench.pulses("gsclk")) == 3 * 40
    assert bench.on_time(start).tolist() == [[3 * 250 * NS * n for n in row] for row in gs]
    assert bench.level("oen") == 1
    assert not bench.levels("out").any()


@board_test(Board("as1105"), history=False, timeout_ms=40)
async def test_nothing_piles_up_without_history(bench):
    log.KEPT_BYTES = 0
    await bench.host.write(0xF, 1)
    await bench.host.write(0xF, 0)
    await bench.wait(33 * MS)  # past the first periodic check
    assert not bench.model.frames
    assert not any(file.stat().st_size for file in Path().iterdir() if file.suffix in LOGS)
    await bench.host.write(0xF, 1)  # the logs go on
    await bench.host.write(0xF, 0)


@board_test(Board("as1105", chain=2, toplevel="one_frame_controller"), expect="left-in-test")
async def test_a_controller_in_place_of_the_host(bench):
    await bench.wait(20 * US)
    assert bench.host is None
    assert bench.levels("seg").all()


@board_test(Board("as1121", chain=2, patches=[NO_LATCH]), mismatch=r"device 1, pin dc\[0\]")
async def test_a_planted_fault_is_caught(bench):
    await bench.host.write_dot_correction(9)


@fails_with("did not catch the planted fault")
@board_test(Board("as1121"), mismatch="dc")
async def test_a_fault_that_shows_nothing_fails(bench):
    await bench.host.write_dot_correction(9)


@fails_with(r"device 1, pin dc\[0\]: expected 9")
@board_test(Board("as1121", chain=2, patches=[NO_LATCH]))
async def test_the_last_check_needs_no_call(bench):
    await bench.host.write_dot_correction(9)


@fails_with("odd picosecond")
@board_test(Board("as1121", clk_ref_hz=100_000_000))
async def test_stimulus_keeps_clear_of_the_reference_clock(bench):
    await bench.wait(1)
    await bench.host.write_dot_correction(9)


def test_a_stale_patch_is_an_error():
    board = Board("as1121", patches=[Patch(CHAIN, "no such text", "")])
    with pytest.raises(ValueError, match=r"does not apply.* 0 times"):
        list(board.build().sources)


def test_corners_become_masks():
    build = Board("as1122", chain=4, corner=("min", "typ", "max", "min")).build()
    assert build.parameters == {"DEVICES": 4, "MIN_CORNER": 0b1001, "MAX_CORNER": 0b0100}


@board_test(Board("as1122"))
async def test_a_waveform_of_no_length_takes_no_time(bench):
    await bench.host.write_command([0])  # the scoreboard insists on something to compare
    start = bench.now
    for waveform in (Waveform(), Waveform().set("sdi", 1), Waveform().set("sdi", 0)):
        await bench.host.play(waveform)
        assert bench.now == start
