"""Each usual mistake, made on random good traffic, gets its name and no other finding."""

import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness import spi_host
from harness.spi_host import MISTAKES, SpiHost, make_mistakes
from ledmodels import CHIPS, MS, NS, US, Trace, X, as1105, as1121, as1122

quick = settings(max_examples=3, deadline=None, derandomize=True, database=None)
random_host = given(seed=st.integers(0, 2**32), chain=st.integers(1, 3))
every_mistake = pytest.mark.parametrize(
    ("mistake", "chip"), [(m, chip) for m, (_, chips) in MISTAKES.items() for chip in chips]
)

DIGIT_CHIPS = MISTAKES[spi_host.no_padding][1]
# These pairs can leave frames of the right length and timing, which a working driver could send.
CAN_CANCEL = [
    {spi_host.no_padding, spi_host.words_under_one_latch},
    {spi_host.no_addresses, spi_host.byte_in_each_word},
    {spi_host.no_addresses, spi_host.other_traffic_before_the_latch},
    {spi_host.clocks_after_the_data, spi_host.early_latch},
    {spi_host.clocks_after_the_data, spi_host.spi_mode_1},
]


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


def named_in(findings):
    causes = [
        f.message for f in findings if f.severity == "error" and "Send exactly" not in f.message
    ]
    return {m for m, (says, _) in MISTAKES.items() if any(re.search(says, c) for c in causes)}


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("chain", [1, 2])
def test_any_two_mistakes_fail_with_no_wrong_advice(chip, chain):
    seed = list(CHIPS).index(chip)
    possible = [mistake for mistake, (_, chips) in MISTAKES.items() if chip in chips]
    for pair in (set(pair) for pair in combinations(possible, 2) if set(pair) not in CAN_CANCEL):
        host = new_host(chip, chain, seed)
        make_mistakes(host, *pair)
        found = host.wait(30 * MS).findings()
        context = sorted(mistake.__name__ for mistake in pair), found
        assert any(finding.severity == "error" for finding in found), context
        assert named_in(found) <= pair, context
        # The host does wake its chips, and its chain is as long as it says.
        errors = str([finding for finding in found if finding.severity == "error"])
        assert "Write 0x01" not in str(found) and "correct the chain" not in errors, context


@pytest.mark.parametrize(
    ("chip", "first", "second"),
    [
        *((chip, "lsb_first", "spi_mode_1") for chip in [*DIGIT_CHIPS, "as1122"]),
        ("as1105", "lsb_first", "early_latch"),
        ("max7219", "lsb_first", "latch_after_each_byte"),
        ("max7219", "spi_mode_1", "no_padding"),
        ("max7221", "spi_mode_1", "words_under_one_latch"),
        ("max7221", "byte_in_each_word", "clocks_after_the_data"),
        ("as1122", "lsb_first", "wide_words"),
        ("as1121", "wide_words", "early_latch"),
        ("as1112", "wide_words", "mode_left_high"),
        ("tlc5940", "wide_words", "other_traffic_before_the_latch"),
        ("tlc5941", "mode_left_high", "other_traffic_before_the_latch"),
    ],
)
def test_two_mistakes_are_both_named(chip, first, second):
    host, pair = new_host(chip, 2, seed=1), {getattr(spi_host, first), getattr(spi_host, second)}
    make_mistakes(host, *pair)
    assert named_in(host.wait(30 * MS).findings()) == pair


@every_mistake
def test_a_brief_mistake_is_named_however_much_harmless_traffic_came_first(mistake, chip):
    def named_after(harmless, filler=0):
        host = new_host(chip, 2, seed=2)
        frames = host.program()
        lead = filler * bool(host.latch_pin)
        host.run([(np.pad(bits, (lead, 0)), kind) for bits, kind in (frames * 6)[:harmless]])
        brief = frames[-4:] if mistake is spi_host.words_under_one_latch else frames[-4:-1]
        if chip in DIGIT_CHIPS and mistake in (spi_host.spi_mode_1, spi_host.clocks_after_the_data):
            # Most writes to digits are still valid when they are a bit out of step.
            brief = [(as1105.pack_writes([w] * 2), "") for w in [(0xA, 7), (1, 0x81), (0xC, 1)]]
        make_mistakes(host, mistake, frames=brief)
        return named_in(host.wait(30 * MS).findings())

    assert named_after(0) == named_after(13) == named_after(13, filler=8) == {mistake}


def words(*values):
    return [int(bit) for value in values for bit in f"{value:016b}"]


@pytest.mark.parametrize("chip", DIGIT_CHIPS)
@pytest.mark.parametrize(
    "ahead",
    [
        lambda bits, rng: np.zeros(32, int),
        lambda bits, rng: np.ones(16, int),
        lambda bits, rng: np.tile(bits[:8], 14),
        lambda bits, rng: bits,
        lambda bits, rng: np.append([1], rng.integers(2, size=47)),
    ],
    ids=["no-ops", "ones", "the address", "the same word", "junk"],
)
def test_filler_ahead_of_a_word_stays_a_warning(chip, ahead):
    host = new_host(chip, seed=1)
    host.run([(np.append(ahead(bits, host.rng), bits), "") for bits, _ in host.program()])
    assert set(summary(host.wait(30 * MS).findings())) == {"warning frame-long"}


@pytest.mark.parametrize("chip", DIGIT_CHIPS)
def test_one_frame_is_enough_to_lose_a_write(chip):
    (finding,) = new_host(chip).run().send(words(0x0101, 0x0202, 0x0303)).findings()
    assert finding.severity == "error" and "Latch after each word" in finding.message


@pytest.mark.parametrize("chip", DIGIT_CHIPS)
@pytest.mark.parametrize(("chain", "says"), [(1, "for a chain of 2"), (2, "Pad every frame")])
def test_padding_in_only_some_frames_shows_the_longer_chain(chip, chain, says):
    host = new_host(chip)
    for bits, _ in host.program():
        host.send(np.pad(bits, (0, 16))).send(bits)
    host.chain = chain
    (finding,) = host.wait(30 * MS).findings()
    assert finding.severity == "error" and says in finding.message


@pytest.mark.parametrize("chip", DIGIT_CHIPS)
def test_a_bitmap_under_one_latch_lacks_its_addresses(chip):
    (finding,) = new_host(chip).send(words(0x3C42, 0xA581, 0xA599, 0x423C)).findings()
    assert finding.severity == "error" and "address byte" in finding.message


@pytest.mark.parametrize("chip", MISTAKES[spi_host.early_latch][1])
def test_another_chips_traffic_ahead_of_a_frame_is_no_error(chip):
    host = new_host(chip, chip_select=chip == "max7221")
    for bits, kind in host.program():
        host.mode(kind == "dot-correction").shift(np.ones(len(bits), int)).wait(9 * US)
        host.send(bits, kind)
    assert "error" not in {finding.severity for finding in host.findings()}


@pytest.mark.parametrize("chip", MISTAKES[spi_host.mode_left_high][1])
def test_an_interrupt_in_a_frame_with_a_leading_byte_is_no_other_chip(chip):
    host = new_host(chip, chip_select=False)
    frame = np.pad(host.program()[-1][0], (8, 0))
    host.send(frame).send(frame[:-8], other_bits=frame[-8:]).send(frame)
    assert set(summary(host.findings())) == {"warning frame-long"}


@pytest.mark.parametrize("chip", DIGIT_CHIPS)
@pytest.mark.parametrize("clears", [False, True])
def test_a_max_chips_set_up_gets_a_note_unless_it_clears_display_test(chip, clears):
    host = new_host(chip, 2)
    model = host.run(host.program()[not clears :]).wait(30 * MS).finished_model()
    assert model.findings == []
    assert ("display test" in str(model.notes)) == (chip != "as1105" and not clears)


@pytest.mark.parametrize("seed", range(0, 15, 3))
def test_an_early_chip_select_is_not_also_a_latch_after_each_byte(seed):
    host = new_host("max7221", seed=seed)
    spi_host.early_latch(host)
    assert named_in(host.wait(30 * MS).findings()) == {spi_host.early_latch}
