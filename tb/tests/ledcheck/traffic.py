"""Legal traffic for each chip, and the registers that it must leave behind."""

from dataclasses import replace

import numpy as np

from ledmodels import CHIPS, NS, US, Trace, Waveform, as1105, as1121, as1122

# Slow enough for a 20 MHz analyser, and on its grid.
AS1122_TIMING = as1122.HostTiming(200 * NS, 200 * NS, 100 * NS, 4 * US)
LATCHED_TIMING = (200 * NS, 200 * NS, 100 * NS, 400 * NS, 200 * NS, 1 * US)
AS1121_TIMING = as1121.HostTiming(*LATCHED_TIMING)
AS1105_TIMING = as1105.HostTiming(*LATCHED_TIMING)


def idle(*pins):
    """The pins low for long enough that a capture is seen to begin before the traffic."""
    wave = Waveform()
    for pin in pins:
        wave.set(pin, 0)
    return wave.wait(50 * US)


def registers(chip, chain):
    """Greyscale and dot correction values that differ for every LED."""
    leds = np.arange(chain * CHIPS[chip].channels).reshape(chain, -1)
    return 4095 - 37 * leds % 4095, 63 - leds % 63


def as1105_writes(writes, chain=1):
    """One frame for each (address, data), the same to every device."""
    wave = idle("clk", "din", "load")
    for write in writes:
        wave.append(AS1105_TIMING.frame(as1105.pack_writes([write] * chain)))
    return wave


def legal(chip, chain=1):
    """A waveform that breaks no rule, and some of each device's final registers."""
    if chip == "as1105":
        wave = as1105_writes([(0x9, 0x0F), (0xA, 7), (0xB, 3), (0xC, 1)], chain)
        digits = [[1, 0x82, 3, device % 10] for device in range(chain)]
        for digit in range(4):
            writes = [(digit + 1, values[digit]) for values in digits]
            wave.append(AS1105_TIMING.frame(as1105.pack_writes(writes)))
        return wave, [{"digits": values, "intensity": 7, "scan_limit": 3} for values in digits]
    gs, dc = registers(chip, chain)
    if chip == "as1122":
        wave = idle("clki", "sdi")
        wave.append(AS1122_TIMING.frame(as1122.pack_dot_correction(dc)))
        wave.append(AS1122_TIMING.frame(as1122.pack_greyscale(gs)))
    else:
        wave = idle("clk", "sdi", "mode", "ld").set("oen", 1).wait(US)
        wave.append(AS1121_TIMING.frame(as1121.pack_dot_correction(dc), mode=1))
        wave.append(AS1121_TIMING.frame(as1121.pack_greyscale(gs)))
    return wave, [{"gs": g, "dc": d} for g, d in zip(gs.tolist(), dc.tolist(), strict=True)]


def repeated(wave, count):
    """The edges of a waveform played many times over."""
    starts = wave.now * np.arange(count)[:, None]
    return {
        pin: Trace((trace.times + starts).ravel(), np.tile(trace.levels, count)).settled()
        for pin, trace in wave.edges().items()
    }


def faulty():
    """AS1105 traffic that shows "3 2.1", with two short frames, a long one and a short pulse."""
    wave = as1105_writes([(0x9, 0x0F), (0xA, 7), (0xB, 3), (0xC, 1)])
    for bits in (8, 24, 8):
        wave.append(AS1105_TIMING.frame([0] * bits))
    wave.append(replace(AS1105_TIMING, latch_high=30 * NS).frame([0] * 16))
    return wave.append(as1105_writes([(1, 0x01), (2, 0x82), (3, 0x0F), (4, 0x03)]))


def holds(devices, expected):
    """Whether the devices have the expected registers, whatever else they have."""
    pairs = zip(devices, expected, strict=True)
    return all(wanted.items() <= device.items() for device, wanted in pairs)


def inverse(trace):
    return Trace(trace.times, 1 - trace.levels)


def free_clock(period, end):
    """A clock that runs from time 0, as a system clock does."""
    return Waveform().pulses("clk", end // period, period // 2, period // 2).edges()["clk"]


def write_port(path, declared, traces):
    """A VCD of one vector, `tb.port`, whose bits from left to right are the traces."""
    times = np.unique(np.concatenate([trace.times for trace in traces]))
    rows = np.transpose([trace.at(times) for trace in traces])
    path.write_text(
        f"$timescale 1 ps $end\n$scope module tb $end\n$var wire {len(traces)} ! port {declared} "
        "$end\n$upscope $end\n$enddefinitions $end\n"
        + "".join(
            f"#{t}\nb{''.join(map(str, row))} !\n" for t, row in zip(times, rows, strict=True)
        )
    )
    return path
