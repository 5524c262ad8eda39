"""The simulator's side of `sim_test`: one cocotb test, which runs the body that pytest chose."""

import json
import os
import sys
import zlib
from importlib import import_module

import cocotb

_job = json.loads(os.environ["LED_SIM_JOB"])
sys.path.append(_job["path"])
_test = getattr(import_module(_job["module"]), _job["name"]).sim_test
_build = _test.builds[_job["build"]]


def _rng():
    from numpy.random import default_rng

    # With the names mixed in, no two tests or builds of one run see the same numbers.
    return default_rng([_job["seed"], zlib.crc32(f"{_job['name']} {_build}".encode())])


@cocotb.test(name=_job["name"], timeout_time=round(_test.timeout_ms * 1e6), timeout_unit="ns")
async def run(dut):
    makers = {"dut": lambda: dut, "build": lambda: _build, "rng": _rng}
    await _test.body(**{name: makers[name]() for name in _test.arguments})
