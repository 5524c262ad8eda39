"""Times a stand-in on a host that scans a panel. This module runs inside the simulator."""

import json
import os
import time
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import Timer

import cocotbext.led
from benchmarks.processes import leave_cost


@cocotb.test()
async def timed(dut: Any) -> None:
    """Run the job that the environment describes, and leave its cost in result.json."""
    chip, pins, options, folder, end, last_row = json.loads(os.environ["LED_BENCH_JOB"])
    for file in Path(folder).glob("*.play"):
        Path(file.name).symlink_to(file)
    bus, device = (getattr(cocotbext.led, chip.upper() + kind) for kind in ("Bus", "Device"))
    start = time.process_time()
    leds = device(bus(dut, **pins), **options)
    await Timer(end, "ps")
    assert leds.gs.tolist() == last_row
    leave_cost(time.process_time() - start)
