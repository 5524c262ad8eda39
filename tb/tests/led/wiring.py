"""Any chip's bus, host and stand-in on `loose_pins`."""

from cocotbext import led
from harness.sim import Build
from ledmodels import CHIPS

PINS = Build("loose_pins")
COARSE = Build("loose_pins", defines={"COARSE_TIME": 1}, label="1ns")
FINE = Build("loose_pins", defines={"FINE_TIME": 1}, label="1fs")


def each_chip(chips=tuple(CHIPS)):
    """The same design once for each chip, which is the build's `about`."""
    return [Build("loose_pins", label=chip, about=chip) for chip in chips]


def part(chip, kind):
    return getattr(led, chip.upper() + kind)


def loose_bus(dut, chip, *, outputs=True, **pins):
    """Every pin is one bit of a vector."""
    model = CHIPS[chip]
    names = {pin.name: f"to_chip[{bit}]" for bit, pin in enumerate(model.inputs)}
    for bit, pin in enumerate(model.outputs):
        if outputs and pin.width == 1:
            names[pin.name] = f"from_chip[{bit}]"
    return part(chip, "Bus")(**names | pins)


def attach(dut, chip, *, chain=1, pins=None, **options):
    """A host, and a stand-in at the other end of its wires."""
    bus = loose_bus(dut, chip, **pins or {})
    return part(chip, "Host")(bus, chain=chain), part(chip, "Device")(bus, chain=chain, **options)
