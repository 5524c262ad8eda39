"""Each timing limit passes exactly on its value, and fires one picosecond past it.

The figures here are the datasheets'. A rate is a period, rounded down to whole nanoseconds.
"""

from typing import NamedTuple

import pytest

from ledmodels import CHIPS, NS, US
from tests.regression.checks.plain import SHOW_ALL, Found, chain
from tests.regression.checks.traffic import Host
from tests.regression.common import bits_of

ROLE = {"C": "clock", "D": "data", "L": "latch", "M": "mode", "B": "blank", "G": "gsclk"}


class Limit(NamedTuple):
    """A least time, or with `is_maximum` a longest.

    `edges` is the traffic around it. "C1" raises the clock (see ROLE), a number waits that many
    nanoseconds, and "/" ends an AS1122's frame. The time under test lasts from "[" to "]".
    """

    symbol: str
    ns: float
    rule: str
    edges: str
    severity: str = "error"
    is_maximum: bool = False
    devices: int = 1
    on_it: tuple[str, ...] = ()
    """The laxer rules that fire even on the limit."""


def clock(pin, period, high, low, **options):
    """The limits on a clock's period and phases, each given as (symbol, ns)."""
    up, down = f"{pin}1", f"{pin}0"
    halves = f"[ {up} {period[1] / 2 - 0.001} {down} ] {up} 100 {down}"
    return [
        Limit(*period, "clock-too-fast", halves, **options),
        Limit(*high, "pulse-width", f"[ {up} ] {down} 200"),
        Limit(*low, "pulse-width", f"{up} 200 [ {down} ] {up} 200 {down}"),
    ]


def data(setup, hold):
    return [
        Limit(*setup, "setup", "[ D1 ] C1 100 C0 D0"),
        Limit(*hold, "hold", "[ C1 ] D1 100 C0 D0"),
    ]


AS1122 = [
    clock("C", ("fCLK", 200), ("", 0), ("", 0))[0],
    Limit("tR_CLK", 10, "pulse-width", "[ C1 ] C0 200", "warning"),
    Limit("tR_CLK", 10, "pulse-width", "C1 200 [ C0 ] C1 200 C0", "warning"),
    *data(("tSETUP", 12), ("tHOLD", 12)),
    Limit("fCLK", 1000, "clock-too-slow", "[ C1 500 C0 ] C1 100 C0", "warning", True),
    Limit(
        "tLOW", 1000, "clock-gap", "C1 50 [ C0 ] C1 100 C0", "error", True, 1, ("clock-too-slow",)
    ),
    Limit("tCAPT", 2850, "clock-gap", "C1 100 [ C0 D1 / ] C1 100 C0"),
    # Later devices get CLKO, which is high for 70 to 130 ns.
    Limit("tCAPT", 2980, "chain-gap", "[ C1 100 C0 D1 / ] C1 100 C0", "warning", devices=2),
    *(
        Limit("tLOW", ns, rule, "[ C1 800 C0 ] C1 100 C0", "error", True, 2, ("clock-too-slow",))
        for ns, rule in ((1070, "clock-too-slow"), (1569.999, "clock-gap"))
    ),
]

AMS = [
    *clock("C", ("fCLK", 33), ("tWH0", 16), ("tWL0", 16)),
    *data(("tSU0", 12), ("tH0", 12)),
    Limit("tSU1", 12, "setup", "[ C1 ] L1 100 C0 L0"),
    Limit("tH1", 12, "hold", "[ L1 ] C1 100 C0 L0"),
    Limit("tSU2", 12, "setup", "M1 100 [ M0 ] C1 100 C0"),
    Limit("tH2", 12, "hold", "[ C1 ] M1 100 C0 M0"),
    Limit("tSU3", 12, "setup", "M1 100 [ M0 ] L1 100 L0"),
    Limit("tH3", 12, "hold", "[ L1 ] M1 100 L0 M0"),
    Limit("tSU4", 12, "setup", "[ B0 ] G1 100 G0 B1"),
    Limit("tSU4", 12, "setup", "B0 100 [ B1 ] G1 100 G0"),
    Limit("tH4", 12, "hold", "B0 100 [ G1 ] B1 100 G0"),
    Limit("tH4", 12, "hold", "[ G1 ] B0 100 G0 B1"),
    Limit("tWH2", 20, "pulse-width", "[ L1 ] L0"),
    Limit("tWH3", 20, "pulse-width", "B0 100 [ B1 ] B0 100 B1"),
]
AS1121 = [
    *AMS,
    *clock("G", ("fGSCLK", 100), ("tWH1", 16), ("tWL1", 16), on_it=("clock-too-fast",)),
    clock("G", ("fGSCLK", 200), ("", 0), ("", 0), severity="warning")[0],
]
AS1112 = [*AMS, *clock("G", ("fGSCLK", 33), ("tWH1", 16), ("tWL1", 16))]

TLC = [
    *clock("C", ("fSCLK", 33), ("twh0", 16), ("twl0", 16)),
    *clock("G", ("fGSCLK", 33), ("twh1", 16), ("twl1", 16)),
    *data(("tsu0", 5), ("th0", 3)),
    Limit("tsu1", 10, "setup", "C1 100 [ C0 ] L1 100 L0"),
    Limit("th1", 10, "hold", "L1 100 [ L0 ] C1 100 C0"),
    Limit("tsu2", 10, "setup", "M1 100 [ M0 ] C1 100 C0"),
    Limit("th2", 10, "hold", "[ C1 ] M1 100 C0 M0"),
    Limit("tsu3", 10, "setup", "M1 100 [ M0 ] L1 100 L0"),
    Limit("th3", 10, "hold", "L1 100 [ L0 ] M1 100 M0"),
    Limit("tsu4", 10, "setup", "[ B0 ] G1 100 G0 B1"),
    Limit("th4", 10, "hold", "B0 100 [ G1 ] B1 100 G0"),
    Limit("tsu5", 30, "setup", "B0 100 G1 2000 G0 100 [ L1 25 L0 ] G1 100 G0 B1"),
    Limit("twh2", 20, "pulse-width", "[ L1 ] L0"),
    Limit("twh3", 20, "pulse-width", "B0 100 [ B1 ] B0 100 B1"),
    Limit("tsuLOD", 1510, "setup", "L1 100 B0 100 [ G1 100 G0 ] L0 100 B1", "warning"),
    Limit("tsuLOD", 1510, "setup", "L1 100 L0 B0 100 [ G1 100 G0 L1 ] L0 100 B1", "warning"),
    clock("C", ("tpd0+tsu0", 35), ("", 0), ("", 0), severity="warning", devices=2)[0],
]

DIGITS = [
    Limit("tCH", 50, "pulse-width", "[ C1 ] C0 200"),
    Limit("tCL", 50, "pulse-width", "C1 200 [ C0 ] C1 200 C0"),
    Limit("tDS", 25, "setup", "[ D1 ] C1 100 C0 D0"),
    Limit("tCSW", 50, "pulse-width", "[ L1 ] L0"),
]
WITH_LOAD = [*DIGITS, Limit("tLDCK", 50, "setup", "[ L1 ] C1 100 C0 L0")]
MAX7221 = [*DIGITS, Limit("tCSS", 25, "setup", "L1 100 [ L0 ] C1 100 C0")]

LIMITS = {
    **{"as1122": AS1122, "as1121": AS1121, "as1112": AS1112, "tlc5940": TLC, "tlc5941": TLC},
    **{"as1105": WITH_LOAD, "max7219": WITH_LOAD, "max7221": MAX7221},
}


def send(host, edges, duration=0):
    """Play `edges` at the end of a frame, and complete the next one if they begin it.

    Return when the time under test ends.
    """
    lengths = {"as1122": 8, "as1121": 192, "as1105": 16}
    frame = bits_of(0xC4, 8) * (host.family == "as1122") + [0] * lengths[host.family] * host.devices
    tokens = edges.split()
    latch = next((n for n, token in enumerate(tokens) if token in ("L1", "/")), None)
    host.shift(frame[: len(frame) - tokens[:latch].count("C1")]).wait(100 * NS)
    start = end = None
    for token in tokens:
        if token == "[":
            start = host.now
        elif token == "]":
            end = host.now = start + duration
        elif token[0] in ROLE:
            host.set(ROLE[token[0]], token[1])
        elif token != "/":
            host.wait(round(float(token) * NS))
    host.wait(100 * NS)
    if latch is None:
        host.latch()
    elif begun := tokens[latch:].count("C1"):
        host.shift(frame[begun:]).latch()
    if "blank" in host.pins:
        host.cycle(0)  # a limit is reported once in each cycle
    host.wait(US)
    return end


def findings_of(host, plain_bench):
    board = chain(host.chip, f".DEVICES({host.devices})")
    output = plain_bench(host.chip, board, setup=SHOW_ALL).play(host.changes, host.now)
    assert output.status == 0, output.text
    return output.findings()


@pytest.mark.parametrize(
    ("chip", "devices"), sorted({(chip, row.devices) for chip in CHIPS for row in LIMITS[chip]})
)
def test_on_the_limit_and_past_it(chip, devices, plain_bench):
    host, expected, symbols = Host(chip, devices), [], {}
    for limit in (row for row in LIMITS[chip] if row.devices == devices):
        on_it = round(limit.ns * NS)
        time = send(host, limit.edges, on_it)
        expected += [(time, rule) for rule in limit.on_it]
        time = send(host, limit.edges, on_it + (1 if limit.is_maximum else -1))
        expected.append((time, limit.rule))
        symbols[Found(time, limit.severity, limit.rule)] = limit.symbol
    findings = dict(findings_of(host, plain_bench))
    assert [(found.time, found.rule) for found in findings] == expected, findings
    for found, symbol in symbols.items():
        assert f"({symbol}: " in findings[found]


@pytest.mark.parametrize("chip", ["as1105", "max7219", "max7221"])
def test_the_period_and_the_hold_times_of_zero(chip, plain_bench):
    """A period under tCP breaks a phase too, and past tDH or tCSH two edges change places."""
    host = Host(chip, 1)
    send(host, "C1 50 C0 50 C1 100 C0")
    send(host, "C1 D1 100 C0 D0")
    send(host, "C1 L1 100 C0 L0")
    fast = send(host, "[ C1 50 C0 ] C1 100 C0", 100 * NS - 1)
    early_data = send(host, "[ D1 ] C1 100 C0 D0", 1)
    # The clock that follows the latch belongs to this frame, which `send` would not know.
    early_latch = host.shift([0] * 15).now
    host.set("latch", 1).wait(1).pulse("clock").set("latch", 0).wait(US)
    expected = [
        (fast, "clock-too-fast"),
        (fast, "pulse-width"),
        (early_data, "setup"),
        (early_latch, "frame-short"),
        *[(early_latch + 1, "setup")] * (chip != "max7221"),
    ]
    assert [(found.time, found.rule) for found, _ in findings_of(host, plain_bench)] == expected
