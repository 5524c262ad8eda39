"""Every way in which a simulation can go wrong fails its test, and spares the next one."""

import os
import signal
import sys
import time
from pathlib import Path

import cocotb
import pytest
from cocotb.triggers import Timer

from harness.failing import fails_with
from harness.sim import Build, sim_test


def design(action="", **parameters):
    return Build(
        "misbehaving",
        ["tb/tests/flows/misbehaving.v"],
        parameters=parameters,
        defines={"ACTION": action},
        label="toy",
    )


@fails_with(r"assert 1 == 2(?s:.*)test_failures.py:\d+(?s:.*)repeat: make test TEST=")
@sim_test(design())
async def test_an_assertion(dut):
    assert int(dut.NUMBER.value) == 2


@fails_with("timed out after 1 ms of simulated time")
@sim_test(design(), timeout_ms=1)
async def test_too_much_simulated_time():
    await Timer(2, "ms")


@fails_with("the simulator hung")
@sim_test(design(), wall_timeout_s=1)
async def test_a_hung_simulator():
    time.sleep(60)


@fails_with("killed by SIGKILL before any test had finished")
@sim_test(design())
async def test_a_crashed_simulator():
    os.kill(os.getpid(), signal.SIGKILL)


@fails_with("exited with status 0 before any test had finished")
@sim_test(design())
async def test_a_simulator_that_leaves_quietly():
    os._exit(0)


@fails_with("ended prematurely")
@sim_test(design("$finish;"))
async def test_an_early_finish():
    await Timer(1, "us")


@fails_with("the design objects")
@sim_test(design('$error("the design objects");'))
async def test_an_error_from_verilog():
    await Timer(1, "us")


@fails_with("the design gives up")
@sim_test(design('$fatal(1, "the design gives up");'))
async def test_a_fatal_error_from_verilog():
    await Timer(1, "us")


@fails_with("does not compile(?s:.*)NUMBRE")
@sim_test(design(NUMBRE=2))
async def test_a_misspelt_parameter():
    """Icarus 11 only warns, and would run the default."""


@fails_with("no source has module absent")
@sim_test(Build("absent"))
async def test_a_missing_module():
    pass


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
@sim_test(design())
async def test_runs_are_forked(dut):
    """If the server broke, every test would still pass, at several times the cost."""
    assert Path("design.so" if cocotb.SIM_NAME == "Verilator" else "design.vvp").is_symlink()


@sim_test(design(NUMBER=2**63 + 5), design(NUMBER=3))
async def test_each_run_starts_afresh_with_its_own_parameters(dut, build):
    assert "LED_EARLIER_RUN" not in os.environ
    os.environ["LED_EARLIER_RUN"] = "1"
    await Timer(1, "ns")
    assert dut.number.value == build.parameters["NUMBER"]
