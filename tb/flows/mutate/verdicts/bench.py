"""The cocotb tests that run on scene_rig.v."""

import json
import os

import cocotb
from cocotb.handle import HierarchyObject
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

import cocotbext.led

JOB = json.loads(os.environ["LED_SIM_JOB"])


@cocotb.test()
async def as_a_user_would(dut: HierarchyObject) -> None:
    bus, device = (getattr(cocotbext.led, JOB["chip"].upper() + kind) for kind in ("Bus", "Device"))
    leds = device(bus(dut, **{pin: f"led_{pin}" for pin in JOB["pins"]}), chain=JOB["chain"])
    if JOB["expected"]:
        leds.expect_pictures(JOB["expected"])
    await Timer(JOB["length"], "ps")


@cocotb.test(skip=not JOB["to_the_end"])
async def play_the_rest(dut: HierarchyObject) -> None:
    """The dump and the logs need the whole scene, also when the stand-in has failed early."""
    await Timer(max(JOB["length"] - int(get_sim_time("ps")), 0) + 1, "ps")
