"""Times a controller alone and with a stand-in. This module runs inside the simulator."""

import json
import os
import time
from typing import Any

import cocotb
from cocotb.triggers import Timer

import cocotbext.led
from benchmarks.processes import leave_cost

_FIRST_VALUE = 1365  # in busy_controller.v


@cocotb.test()
async def timed(dut: Any) -> None:
    """Run the job that the environment describes, and leave its cost in result.json."""
    chip, chain, bench, milliseconds = json.loads(os.environ["LED_BENCH_JOB"])
    bus, device = (getattr(cocotbext.led, chip.upper() + kind) for kind in ("Bus", "Device"))
    dut.led_sdo.value = 0
    start = time.process_time()
    if bench != "controller alone":
        pins = {} if bench == "with SDO" else {"sdo": None}
        leds = device(bus.from_prefix(dut, "led", **pins), chain=chain)
    await Timer(milliseconds, "ms")
    if bench != "controller alone":
        values = leds.gs.ravel().tolist()
        assert values == list(range(_FIRST_VALUE, _FIRST_VALUE + len(values)))
        assert not leds.findings
    assert int(dut.pictures.value) > 2
    leave_cost(time.process_time() - start)
