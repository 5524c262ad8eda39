"""Legal traffic for each chip, and the registers that it must leave behind."""

from dataclasses import replace

import numpy as np

from harness import waveforms
from ledmodels import CHIPS, NS, US, Trace, Waveform, as1105, as1121, as1122
from ledmodels.core.waveform import renamed

# Slow enough for a 20 MHz analyser, and on its grid.
AS1122_TIMING = as1122.HostTiming(200 * NS, 200 * NS, 100 * NS, 4 * US)
LATCHED_TIMING = (200 * NS, 200 * NS, 100 * NS, 400 * NS, 200 * NS, 1 * US)
AS1121_TIMING = as1121.HostTiming(*LATCHED_TIMING)
AS1105_TIMING = as1105.HostTiming(*LATCHED_TIMING)
# Code B on all digits, intensity 7, four digits, running.
AS1105_SET_UP = ((0x9, 0x0F), (0xA, 7), (0xB, 3), (0xC, 1))


def lead_in(chip):
    """Idle pins, for long enough that a capture is seen to begin before the traffic."""
    return waveforms.start(chip).wait(49 * US)


def registers(chip, chain):
    """Greyscale and dot correction values that differ for every LED."""
    leds = np.arange(chain * CHIPS[chip].channels).reshape(chain, -1)
    return 4095 - 37 * leds % 4095, 63 - leds % 63


def digit_writes(*writes, chain=1, chip="as1105"):
    """A lead-in, then a frame for each (address, data)."""
    frames = waveforms.as1105_writes(*writes, chain=chain, timing=AS1105_TIMING, chip=chip)
    return lead_in(chip).append(frames)


def legal(chip, chain=1):
    """A waveform that breaks no rule, and some of each device's final registers."""
    if chip in waveforms.DIGIT_CHIPS:
        wave = digit_writes(*AS1105_SET_UP, chain=chain, chip=chip)
        count = CHIPS[chip].part.digits
        digits = [[1, 0x82, 3, device % 10, 0, 0, 0, 0][:count] for device in range(chain)]
        for digit in range(count):
            writes = [(digit + 1, values[digit]) for values in digits]
            wave.append(waveforms.digit_frame(chip, as1105.pack_writes(writes), AS1105_TIMING))
        return wave, [{"digits": values, "intensity": 7, "scan_limit": 3} for values in digits]
    gs, dc = registers(chip, chain)
    if chip == "as1122":
        frames = waveforms.as1122_frames(dc=dc, gs=gs, chain=chain, timing=AS1122_TIMING)
    else:
        frames = waveforms.as1121_frames(dc=dc, gs=gs, chain=chain, timing=AS1121_TIMING)
    if chip in waveforms.TI_CHIPS:  # greyscale first, as a TLC5941 needs
        first = waveforms.as1121_frames(gs=gs, chain=chain, timing=AS1121_TIMING)
        frames = renamed(first.append(frames), CHIPS[chip].pin_names)
    expected = [{"gs": g, "dc": d} for g, d in zip(gs.tolist(), dc.tolist(), strict=True)]
    return lead_in(chip).append(frames), expected


def repeated(wave, count):
    """The edges of a waveform played many times over."""
    starts = wave.now * np.arange(count)[:, None]
    return {
        pin: Trace((trace.times + starts).ravel(), np.tile(trace.levels, count)).settled()
        for pin, trace in wave.edges().items()
    }


def faulty():
    """AS1105 traffic that shows "3 2.1", with two short frames, a long one and a short pulse."""
    wave = digit_writes(*AS1105_SET_UP)
    for bits in (8, 24, 8):
        wave.append(AS1105_TIMING.frame([0] * bits))
    wave.append(replace(AS1105_TIMING, latch_high=30 * NS).frame([0] * 16))
    return wave.append(digit_writes((1, 0x01), (2, 0x82), (3, 0x0F), (4, 0x03)))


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
