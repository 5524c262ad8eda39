"""What ledcheck says of a usual mistake, of its assumptions and of each frame."""

import re

import numpy as np
import pytest

import ledcheck
from harness import spi_host
from harness.recordings import write_vcd
from harness.spi_host import MISTAKES, SpiHost
from ledmodels import MS, as1122


@pytest.fixture
def host(tmp_path):
    def make(chip, chain=1):
        made = SpiHost(chip, chain, np.random.default_rng(chain))
        made.dump = lambda: write_vcd(tmp_path / "dump.vcd", made.edges(), end=made.now)
        return made

    return make


@pytest.mark.parametrize("chain", [1, 2, 3])
@pytest.mark.parametrize(
    ("mistake", "chip"),
    [
        (spi_host.lsb_first, "max7219"),
        (spi_host.lsb_first, "as1122"),
        (spi_host.spi_mode_1, "max7221"),
        (spi_host.spi_mode_1, "as1122"),
        (spi_host.early_latch, "as1105"),
        (spi_host.early_latch, "as1112"),
        (spi_host.latch_after_each_byte, "as1105"),
        (spi_host.clocks_after_the_data, "max7219"),
        (spi_host.mode_left_high, "as1121"),
        (spi_host.mode_left_high, "tlc5940"),
        (spi_host.wide_words, "as1121"),
        (spi_host.wide_words, "as1122"),
    ],
)
def test_a_mistake_does_not_pass_for_another_chain(mistake, chip, chain, host):
    mistake(sender := host(chip, chain))
    result = ledcheck.check(sender.dump(), chip)
    (finding,) = result.findings
    assert not result.passed and re.search(MISTAKES[mistake][0], finding.message)
    assert not any("black" in note for note in result.notes)
    assert result.chain == chain or mistake is spi_host.latch_after_each_byte


@pytest.mark.parametrize("chip", ["as1112", "tlc5941"])
def test_mode_left_high_after_a_good_start_does_not_double_the_chain(chip, host):
    sender = host(chip, 2)
    sender.send(np.zeros(384, int), "greyscale").send(np.ones(192, int), "dot-correction")
    for _ in range(3):
        sender.send(np.tile([1, 1, 0], 128), "dot-correction")
    result = ledcheck.check(sender.dump(), chip)
    assert result.chain == 2
    assert ["MODE high" in finding.message for finding in result.findings] == [True]


def test_a_waiver_covers_a_cause_only_if_its_rule_followed_from_it(host):
    spi_host.spi_mode_1(sender := host("as1105"))
    path = sender.wait(30 * MS).dump()
    assert ledcheck.check(path, "as1105", waive="left-dark").passed
    assert not ledcheck.check(path, "as1105", waive=["left-in-test", "odd-word"]).passed


def test_a_waived_warning_does_not_hide_a_short_frame(host):
    spi_host.early_latch(sender := host("as1105"))
    assert not ledcheck.check(sender.dump(), "as1105", waive=["left-dark", "never-latched"]).passed


def test_every_report_of_an_as1122_chain_lists_its_assumptions(host, command, tmp_path):
    path, page = host("as1122", 2).run().wait(MS).dump(), tmp_path / "page.html"
    outcome = command(path, "--chip", "as1122", "--html", page)
    assumed = command(path, "--chip", "as1122", "--json").json["assumptions"]
    assert outcome.code == 0 and list(assumed) == ["Sections", "Forwarding", "Length"]
    for sentence in assumed.values():
        assert sentence in " ".join(outcome.out.split())
        assert sentence in page.read_text()


def test_what_did_not_matter_is_not_listed(host, command):
    path = host("as1122").run().wait(MS).dump()
    assert ledcheck.check(path, "as1122").assumptions == {}
    assert "assume" not in command(path, "--chip", "as1122").out.lower()


def test_the_scan_rate_is_assumed_only_for_the_as1105(host):
    for chip, topics in (("as1105", ["Scan rate"]), ("max7219", [])):
        assert list(ledcheck.check(host(chip).run().dump(), chip).assumptions) == topics


def test_one_section_for_a_whole_chain_rests_on_a_reading(host):
    path = host("as1122", 4).run().send(as1122.pack_command([4])).dump()
    (finding,) = ledcheck.check(path, "as1122", chain=4).findings
    assert "We assume that a frame has a data section for each device" in finding.message


@pytest.mark.parametrize("chip", ["as1122", "as1121"])
def test_frames_shows_every_device(chip, host, command):
    sender = host(chip, 5).run()
    listed = command(sender.dump(), "--chip", chip, "--frames").out.splitlines()[-1]
    shown = [
        list(map(int, re.findall(r"\d+", row))) for row in listed.split("greyscale")[1].split("|")
    ]
    assert shown == [device["gs"] for device in ledcheck.check(sender.dump(), chip).devices]


def test_frames_shows_the_raw_words(host, command):
    path = host("as1105", 2).send([int(bit) for bit in f"{0xF0001C01:032b}"]).dump()
    (frame,) = command(path, "--chip", "as1105", "--frames", "--json").json["frames"]
    assert frame["description"] == "shutdown = 0x01 (0x1C01) | no-op (0xF000)"
    assert frame["raw"] == "0xF000 0x1C01"
    assert "no-op (0xF000)  [0xF000 0x1C01]" in command(path, "--chip", "as1105", "--frames").out
