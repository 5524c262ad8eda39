"""The collectors hit the bins of what happened and no others, and the merge is their union."""

import pytest

from harness.board import Board, board_test
from harness.coverage import collector_for
from harness.coverage.merge import MergedCoverage
from ledmodels import CHIPS, NS, US, Waveform


@pytest.mark.parametrize("chip", CHIPS)
def test_bins_have_distinct_names(chip):
    bins = collector_for(chip).bins()
    assert len(set(bins)) == len(bins) > 0


def test_the_merge_counts_tests_and_names_holes_and_strays():
    first, second, *rest = collector_for("as1105").bins()
    merged = MergedCoverage()
    merged.add("as1105", [first])
    merged.add("as1121", [second])
    merged.add("as1105", [first, *rest, "frame: typo"])
    assert list(merged.counts("as1105").values()) == [2, 0] + [1] * len(rest)
    assert merged.problems("as1105") == [f"missed {second}", "no such bin: frame: typo"]


def hits(bench, group):
    bench.model  # noqa: B018 - it takes a batch
    names = (name.partition(": ") for name in bench.coverage.hits())
    return {values for name, _, values in names if name == group}


@board_test(Board("as1122"), waive="frame-short")
async def test_as1122_collector(bench):
    await bench.host.write_bits([1, 1, 0, 0, 0, 1, 0, 0] + [0] * 7)
    assert hits(bench, "frame") == {"command, a bit short, only"}
    assert hits(bench, "command pair") == hits(bench, "update") == set()

    await bench.host.write_greyscale([31, 5] * 6)
    await bench.wait(350 * US)
    await bench.host.write_greyscale([33, 5] * 6)
    await bench.wait(400 * US)
    assert hits(bench, "update") == {"greyscale, first half", "greyscale, second half"}
    assert hits(bench, "greyscale corner") == set()  # neither has had a whole cycle
    await bench.wait(10 * US)
    assert hits(bench, "greyscale corner") == {"33"}

    bench.set_faults(temp_warn=1)
    await bench.host.read_status()
    assert hits(bench, "fault") == {"temp_warn, outputs on, no thermal shutdown"}
    assert {h for h in hits(bench, "status read") if h.endswith("1")} == {"warning, 1", "POR, 1"}
    await bench.host.reset()
    assert hits(bench, "reset") == {"running"}


@board_test(Board("as1121", chain=3))
async def test_as1121_collector(bench):
    await bench.host.write_greyscale(2)
    assert hits(bench, "frame") == {f"greyscale, exact, {p}" for p in ("first", "middle", "last")}
    await bench.host.run_cycle(clocks=4095)
    await bench.host.play(Waveform().set("pd", 1).wait(US))
    await bench.host.run_cycle()
    assert hits(bench, "cycle") == {"cut short", "4096 clocks"}
    assert hits(bench, "powered down") == {"gsclk"}
    assert hits(bench, "greyscale corner") == set()  # one cycle was short, and the other dark

    await bench.host.play(Waveform().set("pd", 0).wait(US))
    bench.set_faults(1, led_open=1)
    await bench.host.run_cycle()
    assert hits(bench, "greyscale corner") == {"2"}
    assert hits(bench, "pulse on an open LED") == {"under 1 us"}
    assert not any("open=1" in row for row in hits(bench, "XERR row"))

    await bench.host.run_cycle(clocks=3, high=250 * NS, low=250 * NS)
    await bench.host.write_greyscale(9)
    await bench.host.run_cycle(clocks=9)
    assert "OEN=0, MODE=0, open=1, warning=0, error=0" in hits(bench, "XERR row")
    assert hits(bench, "XERR pulled by") == {"middle"}


@board_test(Board("as1105"))
async def test_as1105_collector(bench):
    for address, data in ((0x9, 1), (0x1, 0x8B), (0x2, 5), (0xA, 7)):
        await bench.host.write(address, data)
    assert "INTENSITY, shutdown" in hits(bench, "write")
    assert hits(bench, "intensity") == set()  # it is written, but nothing is lit yet
    await bench.host.write(0xC, 1)
    await bench.wait(700 * US)
    assert hits(bench, "intensity") == {"7"}
    assert hits(bench, "code B") == {"'E', DP=1"}
    assert hits(bench, "scan limit") == {"0, digit 0"}
