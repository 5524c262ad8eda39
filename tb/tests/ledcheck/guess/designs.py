"""Random working designs, their usual faults, and the unrelated signals around them."""

import re
import shlex
from dataclasses import replace

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from harness import waveforms
from ledmodels import CHIPS, NS, US, Trace, Waveform, as1105, as1121, as1122
from ledmodels.core.waveform import renamed
from tests.ledcheck import traffic

STEP = 50 * NS
"""Every edge is on this grid, as in a design with a 20 MHz clock."""

TEMPTING = (
    *("clk", "clock", "sck", "sclk", "ck", "spi_sck", "led_clk", "bit_clk"),
    *("data", "din", "dout", "mosi", "sin", "sdi", "sdo", "tx", "led_data", "uart_data"),
    *("load", "ld", "cs", "cs_n", "xlat", "latch", "en", "strobe", "led_load", "flash_cs"),
    *("vga_blank", "vid_gclk", "cpu_mode", "sys_rst", "row", "row_addr", "line", "busy"),
)


def seeded(examples):
    """Run a test on this many seeds, the same ones each time. A failure names its seed."""
    checks = [HealthCheck.function_scoped_fixture]
    fixed = settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=checks,
        phases=["generate"],
    )
    return lambda test: fixed(given(seed=st.integers(0, 2**32))(test))


def working(chip, rng):
    """A design from its power-up: the set-up, and then a few pictures with pauses between."""
    chain, count = int(rng.integers(1, 4)), int(rng.integers(3, 6))
    build = {"as1105": _digits, "as1122": _as1122, "as1121": _host_timed}[CHIPS[chip].family]
    wave = traffic.lead_in(chip)
    for piece in build(chip, chain, count, rng):
        wave.append(piece)
    return wave.wait(20 * US)


def _pause(rng):
    return Waveform().wait(int(rng.choice([1, 5, 30, 300, 25_000])) * US)


def _picture(chain, channels, rng):
    """Anything from a single lit LED to all of them."""
    values = rng.integers(1, 4096, (chain, channels))
    lit = rng.random(values.shape) < rng.choice([0.1, 0.5, 1])
    lit[:, 0] = True
    return values * lit


def _digits(chip, chain, count, rng):
    digits = CHIPS[chip].part.digits
    set_up = [(0xF, 0), (0x9, 0), (0xA, 7), (0xB, digits - 1)]
    writes = [[write] * chain for write in set_up]
    for picture in range(count):
        for digit in range(digits):
            writes.append([(digit + 1, int(value)) for value in rng.integers(1, 256, chain)])
        writes += [[(0xC, 1)] * chain] if picture == 0 else []
        writes.append(None)
    one_at_a_time = rng.random() < 0.4
    for words in writes:
        frames = [words] if words else []
        if words and one_at_a_time:
            frames = [[w if d == n else (0, 0) for d, w in enumerate(words)] for n in range(chain)]
        for frame in frames:
            yield waveforms.digit_frame(chip, as1105.pack_writes(frame), traffic.AS1105_TIMING)
        if not words:
            yield _pause(rng)


def _as1122(chip, chain, count, rng):
    yield traffic.AS1122_TIMING.frame(as1122.pack_dot_correction(rng.integers(1, 64, (chain, 12))))
    for _ in range(count):
        yield traffic.AS1122_TIMING.frame(as1122.pack_greyscale(_picture(chain, 12, rng)))
        yield _pause(rng)


def _host_timed(chip, chain, count, rng):
    def greyscale():
        return traffic.AS1121_TIMING.frame(as1121.pack_greyscale(_picture(chain, 16, rng)))

    dc = as1121.pack_dot_correction(rng.integers(1, 64, (chain, 16)))
    pieces = [greyscale(), traffic.AS1121_TIMING.frame(dc, mode=1), greyscale()]
    if chip in waveforms.TI_CHIPS:
        pieces.append(Waveform().pulses("clk", 1, 200 * NS, 200 * NS).wait(2 * US))
    shifts_while_lit = rng.random() < 0.5
    for _ in range(count - 1):
        if shifts_while_lit:
            bits = as1121.pack_greyscale(_picture(chain, 16, rng))
            frame = traffic.AS1121_TIMING.frame(bits, latch=False)
            pieces.append(waveforms.cycle())
            pieces[-1].now = 100 * US
            pieces[-1].append(frame).now = 820 * US
            pieces.append(Waveform().pulses("ld", 1, 200 * NS, 200 * NS))
        else:
            pieces += [waveforms.cycle(), greyscale()]
        pieces.append(Waveform().wait(int(rng.integers(1, 9)) * US))
    for piece in [*pieces, waveforms.cycle()]:
        yield renamed(piece, CHIPS[chip].pin_names)


def with_fault(chip, edges, rng):
    """The same pins with one of the usual faults."""
    part, edges = CHIPS[chip], dict(edges)
    clock = edges[part.clock_pin]
    rises = np.flatnonzero(clock.levels == 1)
    fault = rng.integers(3)
    if fault == 0:  # The data changes at the rising clock.
        edges[part.data_pin] = delayed(edges[part.data_pin], 100 * NS)
    elif fault == 1 and part.latch_pin:  # The latch comes ahead of the last clock.
        edges[part.latch_pin] = delayed(edges[part.latch_pin], -600 * NS)
    else:  # The last clock of each burst is lost.
        last = rises[np.diff(clock.times[rises], append=2**62) > 400 * NS]
        edges[part.clock_pin] = Trace(
            *(np.delete(a, [*last, *last + 1]) for a in (clock.times, clock.levels))
        )
    return edges


def delayed(trace, delay):
    """The same changes later, from the same first level at time 0."""
    return replace(trace, times=np.append(0, trace.times[1:] + delay))


def named(chip, edges, rng):
    """Give the pins the names that some designer would, in a scope. Returns each pin's name."""
    part = CHIPS[chip]
    serial = (part.clock_pin, part.data_pin, part.latch_pin)
    styles = [serial, ("sck", "mosi", "cs"), ("sclk", "sdata", "lat"), ("clk", "data", "latch")]
    aliases = dict(zip(serial, styles[rng.integers(len(styles))], strict=True))
    prefix = rng.choice(["", "dut."]) + rng.choice(["", "led_", "o_", "drv_"])
    return {pin: prefix + aliases.get(pin, pin) for pin in edges}


def noise(end, rng):
    """A waveform that has nothing to do with the LED driver."""
    kind = rng.integers(5)
    if kind == 0:
        return Trace.of([(0, int(rng.integers(2)))])
    if kind == 1:  # a clock, or a timer's tick
        period = int(rng.choice([7, 23, 110, 1301])) * 2 * STEP
        times = np.arange(period, min(end, 12_000 * period), period)
        if rng.random() < 0.5:
            times = np.sort(np.concatenate((times, times + STEP)))
    else:
        times = np.unique(rng.integers(1, end // STEP, int(rng.choice([2, 9, 60, 900])))) * STEP
    return Trace(np.append(0, times), (np.arange(len(times) + 1) % 2).astype(np.int8))


def first_flags(refusal):
    """The flags on the first line of a refusal that has any."""
    proposed = re.search(r"--(?:pin|chain) .*", refusal)
    assert proposed, refusal
    return shlex.split(proposed[0])
