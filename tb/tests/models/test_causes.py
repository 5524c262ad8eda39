"""Each usual mistake, made on random good traffic, gets its name and no other finding."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness import spi_host
from harness.spi_host import MISTAKES, SpiHost
from ledmodels import CHIPS, MS, NS, Trace, X, as1105, as1121, as1122

quick = settings(max_examples=5, deadline=None, derandomize=True, database=None)
random_host = given(seed=st.integers(0, 2**32), chain=st.integers(1, 3))
every_mistake = pytest.mark.parametrize(
    ("mistake", "chip"), [(m, chip) for m, (_, chips) in MISTAKES.items() for chip in chips]
)


def new_host(chip, chain=1, seed=0, **options):
    return SpiHost(chip, chain, np.random.default_rng(seed), **options)


def summary(findings):
    return [f"{finding.severity} {finding.rule}" for finding in findings]


@pytest.mark.parametrize("chip", CHIPS)
@quick
@random_host
def test_good_traffic_is_silent(chip, seed, chain):
    assert new_host(chip, chain, seed).run().wait(30 * MS).findings() == []


@every_mistake
@quick
@random_host
def test_a_mistake_is_named_once_however_the_edges_are_split(mistake, chip, seed, chain):
    host = new_host(chip, chain, seed)
    mistake(host)
    busy_until = host.now
    found = host.wait(30 * MS).findings()
    assert len(found) == 1 and found[0].severity == "error", found
    assert re.search(MISTAKES[mistake][0], found[0].message)

    model, edges, since = host.model(host.chain), host.edges(), 0
    for cut in [*sorted(host.rng.integers(busy_until, size=25).tolist()), host.now]:
        model.feed({pin: trace.between(since, cut + 1) for pin, trace in edges.items()}, cut)
        model.forget(cut)
        since = cut + 1
    model.finish()
    assert model.findings == found


@every_mistake
def test_a_capture_that_begins_between_frames_shows_the_mistake_too(mistake, chip):
    host = new_host(chip, 2, seed=1)
    mistake(host)
    found = host.findings(sample_period=NS, from_power_up=False)
    if "unresolved-order" not in {finding.rule for finding in found}:
        assert summary(found)[0].startswith("error")
        assert [bool(re.search(MISTAKES[mistake][0], f.message)) for f in found] == [True]


@every_mistake
def test_a_scoreboard_gets_no_cause(mistake, chip):
    host = new_host(chip)
    mistake(host)
    (cause,) = host.wait(30 * MS).findings()
    model = host.model(host.chain)
    model.spare_the_host()
    model.feed(host.edges(), host.now)
    model.finish()
    assert cause.message not in [finding.message for finding in model.findings]
    causes = {"bit-order", "spi-mode", "odd-word"} | ({"frame-long"} if host.latch_pin else set())
    assert not [f for f in model.findings if f.rule in causes and f.severity == "error"]


@pytest.mark.parametrize("chip", CHIPS)
def test_data_that_moves_with_the_clock_is_told_the_spi_mode(chip):
    found = new_host(chip).run(data_lag=NS).findings()
    assert found and all("SPI mode 0" in finding.message for finding in found), found


@pytest.mark.parametrize("chip", ["as1105", "max7219", "max7221"])
def test_data_that_moves_early_for_the_next_clock_is_no_spi_mode(chip):
    host = new_host(chip)
    frames = [*host.program(), (as1105.pack_writes([(0, 0x41)]), "")]
    host.run([(np.append(bits[1:], 0), kind) for bits, kind in frames], data_lag=5 * NS)
    assert summary(host.findings()) == ["warning odd-word"]


@pytest.mark.parametrize("chip", CHIPS)
def test_latched_bytes_need_not_make_whole_frames(chip):
    host = new_host(chip, 3)
    for byte in host.program()[-1][0].reshape(-1, 8)[:-1]:
        host.send(byte)
    (finding,) = host.findings()
    assert "after each byte" in finding.message


def test_latched_bytes_are_one_finding_for_a_longer_chain_than_was_given():
    host = new_host("as1122", 3)
    spi_host.latch_after_each_byte(host)
    host.chain = 1
    assert summary(host.findings()) == ["error frame-short"]


@pytest.mark.parametrize("chip", ["as1105", "max7219", "max7221"])
@pytest.mark.parametrize("extra", [1, 8])
def test_clocks_ahead_of_the_data_are_only_a_long_frame(chip, extra):
    host = new_host(chip, 2)
    host.run([(np.pad(bits, (extra, 0)), kind) for bits, kind in host.program()])
    assert set(summary(host.findings())) == {"warning frame-long"}


@pytest.mark.parametrize("chip", MISTAKES[spi_host.mode_left_high][1])
def test_dot_correction_with_mode_low_is_told_of_mode(chip):
    (finding,) = new_host(chip, 2).send(np.ones(192, int), "greyscale").findings()
    assert re.search("needs (MODE|VPRG) high", finding.message)


@pytest.mark.parametrize(("bits", "rule"), [(72, "short"), (143, "short"), (192, "long")])
def test_an_as1122_that_loses_its_dot_correction_is_not_told_to_write_it(bits, rule):
    host = new_host("as1122", 2).send(([1, 1, 0, 0, 0, 0, 0, 1] + [0, 0, 1, 1] * 48)[: 8 + bits])
    for _ in range(6):
        host.send(as1122.pack_greyscale([[99] * 12] * 2)).wait(MS)
    assert summary(host.findings()) == [f"error frame-{rule}"]


@pytest.mark.parametrize("chip", ["as1105", "max7219", "max7221"])
def test_a_latch_pin_that_is_never_driven_is_one_finding(chip):
    host = new_host(chip).run()
    model = host.model()
    model.feed(host.edges() | {host.latch_pin: Trace.of([(0, X)])}, host.now)
    model.finish()
    assert summary(model.findings) == ["error unknown-level"]
    assert "never-latched" in model.log.fired()


def test_a_cause_leaves_other_faults_alone():
    host = new_host("as1121")
    host.set("oen", 1).set("gsclk", 0)
    spi_host.wide_words(host)
    host.send(np.ones(191, int), "greyscale").wait(30 * MS)
    assert summary(host.findings()) == ["error frame-long", "error frame-short", "error never-lit"]


@pytest.mark.parametrize("chip", MISTAKES[spi_host.mode_left_high][1])
def test_mode_left_high_also_explains_the_light(chip):
    host = new_host(chip)
    host.set("oen", 1).set("gsclk", 0)
    spi_host.mode_left_high(host)
    (finding,) = host.cycle().wait(30 * MS).cycle().findings()
    assert "chain" not in finding.message


@pytest.mark.parametrize("padded", [False, True])
def test_long_dot_correction_is_not_blamed_on_mode_if_greyscale_arrives(padded):
    host = new_host("as1121")
    dc = as1121.pack_dot_correction([[9] * 16, [0 if padded else 9] * 16])
    host.send(dc, "dot-correction").send(np.ones(192 if padded else 384, int), "greyscale")
    assert set(summary(host.findings())) == {"warning frame-long"}


def test_a_black_frame_is_blamed_on_wide_words_only_beside_one_that_shows_them():
    black, lit = np.zeros(768, int), np.tile([0] * 4 + [1] * 12, 48)
    assert summary(new_host("as1121", 3).send(black).findings()) == ["warning frame-long"]
    assert summary(new_host("as1121", 3).send(black).send(lit).findings()) == ["error frame-long"]


@pytest.mark.parametrize("chip", ["as1121", "as1112"])
def test_dot_correction_in_whole_bytes(chip):
    (finding,) = (
        new_host(chip).send(np.tile([0, 0, 1, 0, 1, 1, 1, 1], 16), "dot-correction").findings()
    )
    assert finding.severity == "error" and "6-bit value is sent in a byte" in finding.message


@pytest.mark.parametrize("chip", MISTAKES[spi_host.early_latch][1])
def test_a_frame_that_is_merely_short_gets_no_guess(chip):
    host = new_host(chip)
    host.run([(bits[:-3], kind) for bits, kind in host.program()])
    errors = [f.message for f in host.findings() if f.rule == "frame-short"]
    assert len(errors) > 3 and all("Send exactly" in message for message in errors)


@pytest.mark.parametrize("chip", ["as1105", "max7219", "max7221"])
@pytest.mark.parametrize(
    ("word", "effect"),
    [(0x0041, "no-op"), (0x1000, "no-op"), (0x0A10, "intensity of 0"), (0x0B08, "limit of 0")],
)
def test_a_word_that_cannot_be_meant_is_shown_raw(chip, word, effect):
    host = new_host(chip, 2).run()
    host.send([int(bit) for bit in f"{word:016b}{0:016b}"])
    (finding,) = host.findings()
    assert (finding.rule, finding.device, finding.measured) == ("odd-word", 1, word)
    assert f"0x{word:04X}" in finding.message and effect in finding.message


def test_ignored_top_bits_beside_an_address_are_silent():
    host = new_host("as1105")
    assert (
        host.run([(np.append([1] * 4, bits[4:]), "") for bits, _ in host.program()]).findings()
        == []
    )
