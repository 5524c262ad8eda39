"""The cocotb test that a user would write, on a host that plays a run's traffic."""

import json
import os
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import Timer

import cocotbext.led


@cocotb.test()
async def as_a_user_would(dut: Any) -> None:
    job = json.loads(os.environ["LED_SIM_JOB"])
    for file in Path(job["folder"]).glob("*.play"):
        Path(file.name).symlink_to(file)
    bus, device = (getattr(cocotbext.led, job["chip"].upper() + kind) for kind in ("Bus", "Device"))
    if job["scoreboard"]:
        cocotbext.led.Scoreboard(bus.from_entity(dut.lane[0][job["chip"]].leds), **job["options"])
    else:
        leds = device(bus(dut, **job["pins"]), **job["options"])
        if job["pictures"]:
            leds.expect_pictures(job["pictures"])
    await Timer(job["end"], "ps")
