"""Disturbs a controller's flip-flops, and checks that it then works as if nothing had happened."""

import sys

from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge, Timer, with_timeout

from harness.board import board_test, family
from harness.sim import sim_test
from ledmodels import RULES
from ledmodels.as1121 import latches
from tests.regression.controllers.as1105 import FAST_SCAN, AS1105Rig
from tests.regression.controllers.as1121 import AS1121Rig
from tests.regression.controllers.as1122 import AS1122Rig
from tests.regression.controllers.display import DisplayRig, display
from tests.regression.controllers.registers import Registers
from tests.regression.controllers.rig import rig_board

RIGS = {"as1122": AS1122Rig, "as1121": AS1121Rig, "as1105": AS1105Rig}
HOLD_CLOCKS = 16
# With three devices, the counters have values that no frame reaches. The slow clock and the skew
# keep an upset's edges far enough apart for the chips' timing to be defined.
_SLOW = {"clk_mhz": 4, "chain": 3, "SKEW_PS": 20_000}
BOARDS = {
    "as1122": rig_board("as1122", **_SLOW, serial_mhz=1.4, period=3, corner="max"),
    "as1112": rig_board("as1112", **_SLOW, serial_mhz=2, period=2),
    "tlc5941": rig_board("tlc5941", **_SLOW, serial_mhz=2, period=2),
    "as1105": rig_board("as1105", **_SLOW, serial_mhz=2, period=2, **FAST_SCAN),
    "max7221": rig_board("max7221", **_SLOW, serial_mhz=1, period=4, **FAST_SCAN),
}


async def _configure(dut, initial, rng, most):
    """Start each flip-flop from its initial value, and half of them up to `most` clocks late."""
    assert sum(map(len, initial)) > 60, "the flip-flops were not found"
    pins = [pin for pin in dut if pin._name.startswith("led_") and pin._name != "led_sdo"]
    late = {handle: rng.integers(-most, most, size=len(handle)) + 1 for handle in initial}
    dut.rst.value = 0
    for handle, value in initial.items():
        handle.value = value
    await FallingEdge(dut.clk)
    still = [str(pin.value) for pin in pins]
    for clock in range(1, HOLD_CLOCKS + 1):
        assert [str(pin.value) for pin in pins] == still, "a pin moved in the hold"
        assert dut.tready.value == 0, "tready moved in the hold"
        for handle, lateness in late.items():
            held = sum(1 << bit for bit, last in enumerate(lateness) if clock <= last)
            if held:
                handle.value = int(handle.value) & ~held | initial[handle] & held
        await FallingEdge(dut.clk)


def late_release_test(*boards, trials):
    """A test that configures the FPGA that many times, with flip-flops that start late."""

    async def test_flip_flops_released_late(bench):
        rig, dut = RIGS[family(bench.board.chip)](bench), bench.dut
        initial = {handle: int(handle.value) for handle in rig.registers.flip_flops}
        for trial in range(trials):
            await _configure(dut, initial, rig.rng, HOLD_CLOCKS if trial % 2 else 1)
            await rig.check_fresh_start(light=trial == trials - 1)
            await rig.come_to_rest()
            rig.new_frames()
            await FallingEdge(dut.clk)
        rig.finish()

    return _on_icarus(boards, test_flip_flops_released_late, trials)


def recovery_test(*boards, trials):
    """A test of that many resets of one clock, each from a random state."""

    async def test_reset_from_any_state(bench):
        rig, dut = RIGS[family(bench.board.chip)](bench), bench.dut
        # Upsets clock a TLC through a high XLAT more often than its model follows by default.
        latches._MOST_FOLLOWED = sys.maxsize
        await rig.check_fresh_start(light=False)
        for trial in range(trials):
            # The chips are caught idle, or anywhere in a frame.
            rig.stream.queue(rig.picture())
            await ClockCycles(dut.clk, int(rig.rng.integers(1, 300)), FallingEdge)
            rig.stream.clear()
            rig.registers.scramble(rig.rng)
            dut.rst.value = 1
            await FallingEdge(dut.clk)
            dut.rst.value = 0
            await with_timeout(RisingEdge(dut.tready), 6 * rig.picture_time, "ps")
            await rig.check_fresh_start(light=trial == trials - 1, after_upset=True)
        await rig.come_to_rest()

    # What the upset makes up may break any rule. From the set-up on, the rig allows no finding.
    return _on_icarus(boards, test_reset_from_any_state, trials, waive=list(RULES))


def display_test(*, trials):
    """A test of led_display: a late start, and then that many resets from a random state."""

    async def test_led_display(dut, build, rng):
        latches._MOST_FOLLOWED = sys.maxsize
        rig, registers = DisplayRig(dut, build, rng, fail_on="never"), Registers(dut.controller)
        await Timer(1, "ns")
        initial = {handle: int(handle.value) for handle in registers.flip_flops}
        await _configure(dut, initial, rng, HOLD_CLOCKS)
        await ClockCycles(dut.clk, 20)
        dut.status_enable.value = 1
        for trial in range(trials + 1):
            if trial:
                await ClockCycles(dut.clk, int(rng.integers(1, 1000)), FallingEdge)
                rig.checks_rows = False
                registers.scramble(rng)
                await rig.reset_now()
                rig.checks_rows = True
            await rig.show(picture := rig.picture())
            await with_timeout(RisingEdge(dut.led_row_enable), 10 * rig.frame_time, "ps")
            clean_since = rig.now if trial else 0
            await rig.scans()
            rig.expect_scans(picture)
            rig.stream.dropped = 0  # the upset may have made up a pulse
            rig.finish(clean_since)

    builds = (
        display(chip, 10, period=2, DEVICES=devices, ROWS=3, GREYSCALE_BITS=8, DEAD_TIME_NS=500)
        for chip, devices in (("as1112", 1), ("tlc5941", 1), ("as1122", 3))
    )
    return sim_test(*builds, seeded=True, needs_xz=True, timeout_ms=2 + 2 * trials)(
        test_led_display
    )


def _on_icarus(boards, body, trials, **options):
    """Only Icarus says which module an instance is of."""
    limit = 10 + 10 * trials
    return board_test(*boards, seeded=True, needs_xz=True, timeout_ms=limit, **options)(body)
