"""On random traffic, the Verilog's checks and the golden model's agree."""

import re
from collections import Counter

import numpy as np
import pytest

from ledmodels import CHIPS, MS, NS, US
from ledmodels.rules.log import Log
from tests.regression.checks.plain import SHOW_ALL, VERDICT, Found, chain, connect, rules
from tests.regression.checks.traffic import faults_of, model_after, random_traffic

# What both look for in the traffic. They judge a dark board by different evidence.
RULES = {
    *("setup", "hold", "pulse-width", "clock-too-fast", "clock-too-slow", "clock-gap", "chain-gap"),
    *("unknown-level", "frame-short", "frame-long", "empty-latch", "never-latched", "identifier"),
    *("mixed-readback", "reserved-bits", "mode-change", "extra-clock", "test-pin"),
    "cycle-cut-short",
}


@pytest.fixture
def model_findings(monkeypatch):
    """What a model's checkers log. The Verilog names no causes, so none may replace these."""
    found, file = [], Log.file

    def record(log, entries):
        entries = list(entries)
        found.extend(entry.finding for entry in entries if not entry.kind.names)
        file(log, entries)

    monkeypatch.setattr(Log, "file", record)
    return found


def is_compared(found, host):
    """Whether a cycle is cut depends on the greyscale, which a race may leave at any value."""
    in_doubt = any(found.time in span for span in host.doubtful)
    return found.rule in RULES and not (found.rule == "cycle-cut-short" and in_doubt)


def as_in_verilog(finding, host):
    """Two lengths of frame are errors, which in the model they become as it names their cause."""
    severity = finding.severity
    if (host.family, finding.rule) == ("as1121", "frame-long"):
        is_misplaced = finding.measured in (finding.limit * 4 // 3, 192 * host.devices)
        severity = "error" if is_misplaced else severity
    return Found(finding.time, severity, finding.rule)


@pytest.mark.parametrize("chip", CHIPS)
def test_findings_on_faulty_traffic(chip, seed, plain_bench, model_findings, pytestconfig):
    rng, family = np.random.default_rng([seed, *chip.encode()]), CHIPS[chip].family
    host = random_traffic(
        chip,
        int(rng.integers(1, 3)),
        rng,
        frames=24 if family == "as1121" else 60,
        faults=faults_of(chip),
        four_state=pytestconfig.option.sim == "icarus",
    )
    board = chain(chip, f".DEVICES({host.devices})")
    bench = plain_bench(chip, board, setup=SHOW_ALL, ending=VERDICT)
    output = bench.play(host.changes, host.now, rng=rng)
    model_after(host)
    # The model logs a clock that is too slow for a chain as an error and a warning, and shows one.
    errors = {(found.time, found.rule) for found in model_findings if found.severity == "error"}
    model_findings[:] = (
        found
        for found in model_findings
        if (found.severity, found.rule) != ("warning", "clock-too-slow")
        or (found.time, found.rule) not in errors
    )
    sides = {
        "Verilog": output.findings(),
        "Python": [(as_in_verilog(found, host), found.message) for found in model_findings],
    }
    verilog, python = (
        Counter(found for found, _ in side if is_compared(found, host)) for side in sides.values()
    )
    differences = [
        f"{name}: {found} {message}"
        for name, side in sides.items()
        for found, message in side
        if verilog[found] != python[found]
    ]
    repeat = f"repeat: make sim CHIP=checks TEST={chip} SEED={seed}"
    assert not differences, "\n".join([*differences, repeat])
    assert verilog, repeat
    assert output.status == 0, output.text


@pytest.mark.parametrize("chip", CHIPS)
def test_good_traffic_has_no_finding_and_the_models_registers_and_light(chip, seed, plain_bench):
    """Two lone chips in a hand-made chain get the same traffic, and must do the same."""
    rng, family = np.random.default_rng([seed, *chip.encode()]), CHIPS[chip].family
    host = random_traffic(chip, 2, rng, frames=8)
    mark = host.now // 3
    host.wait(2 * MS if family == "as1105" else 100 * US)
    model = model_after(host)
    leds = model.light(mark, host.now)[0].size

    data_in, data_out = host.pins["data"], {"sdi": "sdo", "sin": "sout", "din": "dout"}
    to_far, from_near = {data_out[data_in]: "link"}, {data_in: "link"}
    if family == "as1122":
        to_far["clko"] = from_near["clki"] = "clock_link"
    board = f"""wire link, clock_link; {chain(chip, ".DEVICES(2)")}
        {chip}_sim near ({connect(chip, **to_far)});
        {chip}_sim far ({connect(chip, **from_near)});"""

    queries = {"on_time": leds, "light": leds}
    queries |= (
        {"register": 16} if family == "as1105" else {"greyscale": leds, "dot_correction": leds}
    )
    places = ("leds", 0), ("leds", 1), ("near", 0), ("far", 0)
    ending = "".join(
        f"for (number = 0; number < {count}; number++) "
        f'$display("{query} %0.12g", 1.0 * {name}.check.{query}({device}, number));'
        for query, count in queries.items()
        for name, device in places
    )
    output = plain_bench(
        chip,
        board,
        on_mark="leds.check.mark; near.check.mark; far.check.mark;",
        ending=ending + VERDICT + "near.check.verdict; far.check.verdict;",
    ).play(host.changes, host.now, mark=mark, rng=rng)

    assert rules(output, "") == [], f"repeat: make sim CHIP=checks TEST={chip} SEED={seed}"
    assert len(re.findall(r"^PASS .* 0 errors, 0 warnings$", output.text, re.M)) == 3
    read = {
        query: np.array(re.findall(rf"^{query} (\S+)$", output.text, re.M), float).reshape(2, 2, -1)
        for query in queries
    }
    for query, (chained, lone) in read.items():
        assert (chained == lone).all(), query
    assert read["light"].any()
    assert read["on_time"][0] * NS == pytest.approx(model.on_time(mark, host.now).reshape(2, -1))
    assert read["light"][0] == pytest.approx(model.light(mark, host.now).reshape(2, -1), abs=1e-8)
    if family == "as1105":
        assert (read["register"][0, :, 1:5] == model.digits[:, :4]).all()
        assert (read["register"][0, :, 0xB:0xD] == [3, 1]).all()
    else:
        assert (read["greyscale"][0] == model.gs).all()
        assert (read["dot_correction"][0] == model.dc).all()
