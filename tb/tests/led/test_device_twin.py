"""The same traffic gives the same pins from a stand-in as from the Verilog chips."""

import cocotb
import numpy as np

from cocotbext.led.scoreboard.pin_monitor import CallbackSource, Line, Monitor, Tap
from cocotbext.led.simulator.time import sleep
from cocotbext.led.simulator.wire import Wire
from harness.sim import Build, sim_test
from ledmodels import CHIPS, NS, US, Waveform, Z, as1105, as1121, as1122
from tests.led.wiring import part

NETS = {"clki": "clk", "din": "sdi", "load": "ld", "cs": "ld"}
OUTPUT_NETS = {"sdo": "sdo", "dout": "sdo", "clko": "clko", "irq": "error", "xerr": "error"}


def twins(chip, chain, **options):
    parameters = {"CHIP": chip, "DEVICES": chain, "VARIANT": options.get("variant", "")}
    for name in ("min", "max"):
        corners = enumerate(options.get("corner", ()))
        parameters[f"{name.upper()}_CORNER"] = sum(1 << d for d, c in corners if c == name)
    about = chip, {"chain": chain, **options}
    return Build("beside_chips", parameters=parameters, label=f"{chip}-x{chain}", about=about)


class Twins:
    """One host drives both, and every fault goes to both."""

    def __init__(self, dut, build, rng):
        (name, options), self.dut, self.rng = build.about, dut, rng
        self.chip = chip = CHIPS[name]
        self.outputs = {p.name: OUTPUT_NETS[p.name] for p in chip.outputs if p.width == 1}
        pins = {pin.name: NETS.get(pin.name, pin.name) for pin in chip.inputs}
        bus = part(name, "Bus")(**pins, **{p: f"own_{net}" for p, net in self.outputs.items()})
        self.host = part(name, "Host")(bus, **{k: v for k, v in options.items() if k != "corner"})
        self.leds = part(name, "Device")(bus, fail_on="never", **options)
        self.shape = (options["chain"], chip.channels)
        self.states, self.celsius = np.full(self.shape, "good", "U7"), np.zeros(options["chain"])
        self.drive_faults()
        nets = [f"{side}_{net}" for side in ("own", "chip") for net in self.outputs.values()]
        self.monitor = Monitor(Tap(CallbackSource(Wire(dut[net])), [Line(net)]) for net in nets)

    def drive_faults(self):
        flags = {
            "led_open": self.states == "open",
            "led_short": self.states == "shorted",
            "temp_warn": self.celsius > 125,
            "temp_error": self.celsius > 150,
        }
        for pin in self.chip.fault_inputs:
            self.dut[pin].value = sum(int(flag) << n for n, flag in enumerate(flags[pin].ravel()))

    async def disturb(self, every=3 * US):
        """Faults that come and go, and a look at the stand-in, at any moment."""
        rng = self.rng
        if self.chip.fault_inputs:
            await sleep(US // 4)
            self.celsius[-1] = 160
            self.leds.set_temperature(-1, 160)
            self.drive_faults()
        while True:
            await sleep(int(rng.integers(1, 2 * every // NS)) * NS + 250)
            device, channel = rng.integers(self.shape).tolist()
            action = rng.integers(4) if self.chip.fault_inputs else None
            if action == 0:
                for old in np.argwhere(self.states != "good").tolist():
                    self.leds.set_led(*old, "good")
                self.states[:] = "good"
                self.states[device, channel] = state = str(rng.choice(["open", "shorted", "good"]))
                self.leds.set_led(device, channel, state)
            elif action == 1:
                self.celsius[:] = 25
                self.celsius[device] = rng.choice([25, 25, 130, 160])
                for index, celsius in enumerate(self.celsius):
                    self.leds.set_temperature(index, celsius)
            else:
                self.leds.model.state()
            self.drive_faults()

    async def compare(self):
        await sleep(5 * US)
        edges = self.monitor.take().edges
        for pin, net in self.outputs.items():
            own, chip = edges[f"own_{net}"], edges[f"chip_{net}"]
            assert len(chip) > (1 if net == "error" else 4), f"{pin} hardly moved"
            levels = np.where(chip.levels == Z, 1, chip.levels)
            if net == "error":
                # A change with no delay is seen in the read-only phase, and driven a step later.
                assert own.levels.tolist() == levels.tolist(), (own.pairs(), chip.pairs())
                assert set((own.times - chip.times).tolist()) <= {0, 1}
            else:
                theirs = zip(chip.times.tolist(), levels.tolist(), strict=True)
                assert sorted(set(own.pairs()) ^ set(theirs))[:6] == [], pin


@sim_test(
    twins("as1122", 1),
    twins("as1122", 3, corner=("max", "min", "typ")),
    seeded=True,
    needs_xz=True,
)
async def test_as1122(dut, build, rng):
    both = Twins(dut, build, rng)
    host = both.host
    cocotb.start_soon(both.disturb())
    await sleep(US)
    for action in rng.permutation(6):
        high, low = int(rng.integers(100, 400)), int(rng.integers(100, 500))
        setup = int(rng.integers(12, high + low - 12))
        host.timing = as1122.HostTiming(high * NS, low * NS, setup * NS)
        if action == 0:
            await host.write_greyscale(rng.integers(4096, size=both.shape))
        elif action == 1:
            await host.write_dot_correction(rng.integers(64, size=both.shape))
        elif action == 2:
            await host.write_bits(rng.integers(2, size=12))
        elif action == 3:
            bits = as1122.pack_dot_correction(np.full(12, 21))[:30]
            writing = cocotb.start_soon(host.write_bits(bits))
            await sleep(int(rng.integers(1, 9000)) * NS + 125)
            await host.reset()
            await writing
        else:
            await host.read_status(open_test=action == 4)
    await both.compare()


@sim_test(twins("as1122", 28, corner=("max",) * 28), needs_xz=True)
async def test_a_chain_that_is_longer_than_a_clock_period(dut, build, rng):
    both = Twins(dut, build, rng)
    cocotb.start_soon(both.disturb(every=12 * US))
    await sleep(US)
    status = await both.host.read_status(open_test=True)
    assert [device.por for device in status] == [True] * 28
    await both.compare()


@sim_test(twins("as1121", 2), twins("as1112", 1), seeded=True, needs_xz=True)
async def test_as1121_and_as1112(dut, build, rng):
    both = Twins(dut, build, rng)
    host = both.host

    async def run_cycles():
        while True:
            await host.run_cycle(clocks=int(rng.integers(3, 40)), high=101 * NS, low=103 * NS)
            await sleep(int(rng.integers(2000)) * NS)

    cocotb.start_soon(both.disturb())
    await sleep(US + 500)
    cocotb.start_soon(run_cycles())
    await sleep(500)
    for action in rng.permutation(10) % 5:
        high, low = rng.integers(17, 90, 2).tolist()
        host.timing = as1121.HostTiming(high * NS, low * NS, int(rng.integers(12, low + 1)) * NS)
        if action == 0:
            await host.write_greyscale(rng.integers(30, size=both.shape))
        elif action == 1:
            await host.write_dot_correction(rng.integers(64, size=both.shape))
        elif action == 2:
            await host.write_bits(rng.integers(2, size=rng.integers(500)), mode=rng.integers(2))
        elif action == 3:
            await host.play(Waveform().set("pd", 1).wait(US))
            await host.write_dot_correction(1)
            await host.play(Waveform().set("pd", 0).wait(US))
        else:
            await host.read_status()
    await both.compare()


@sim_test(twins("as1105", 2), seeded=True, needs_xz=True)
async def test_as1105(dut, build, rng):
    both = Twins(dut, build, rng)
    cocotb.start_soon(both.disturb())
    await sleep(US)
    for setup in (25, 50, 100) * 5:  # at 100 ns, DIN changes at the instant of a rising clock
        both.host.timing = as1105.HostTiming(50 * NS, 50 * NS, setup * NS)
        await both.host.write_bits(rng.integers(2, size=rng.choice([32, 32, 7, 100])))
    await both.compare()


@sim_test(twins("max7221", 2), seeded=True, needs_xz=True)
async def test_max7221_on_a_shared_bus(dut, build, rng):
    both = Twins(dut, build, rng)
    cocotb.start_soon(both.disturb())
    await sleep(US)
    for latch_setup in (0, 20, 50, 100) * 4:  # below 50 ns, CS hides the last falling clock
        both.host.timing = as1105.HostTiming(latch_setup=latch_setup * NS)
        await both.host.write_bits(rng.integers(2, size=rng.choice([32, 32, 7])))
        await both.host.play(Waveform().pulses("clk", int(rng.integers(9)), 10 * NS, 10 * NS))
    await both.compare()
