"""`--html`, as a browser shows it."""

import re

import numpy as np
import pytest

from harness import waveforms
from harness.recordings import write_csv, write_sr
from ledcheck.reports.html import write_html
from ledcheck.reports.report import Report
from ledmodels import MAX7219, MS, US, Layout, Waveform, as1105, as1121, as1122
from tests.ledcheck import traffic
from tests.ledcheck.browser import PROGRAM, Browser
from tests.ledcheck.scans import DIAGONAL, write_scan

UNLIT, AMBER = [32, 37, 47], [255, 185, 56]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not PROGRAM:
        pytest.skip("Chromium is not installed")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def visit(browser, dump, command, tmp_path):
    """Check a waveform or a file, and open its page."""

    def run(source, chip, *flags):
        path, page = dump(source) if isinstance(source, Waveform) else source, tmp_path / "a.html"
        outcome = command(path, "--chip", chip, "--html", page, *flags)
        assert not outcome.err
        browser.open(page)
        return outcome

    return run


def lamps(browser, within="#devices"):
    """Each LED's colour; None where it is drawn as unknown."""
    fills = browser.value(f'all("{within} .lamp").map((lamp) => lamp.getAttribute("fill"))')
    return [[*map(int, re.findall(r"\d+", fill))] or None for fill in fills]


def labels(browser, kind):
    return browser.value(f'all("text.{kind}").map((label) => label.textContent)')


def strip_row(browser, row):
    """How red a row of the strip is, from left to right."""
    pixels = f'light.getContext("2d").getImageData(0, {row}, light.width, 1).data'
    return np.array(browser.value(f"[...{pixels}]")[::4])


def as1122_pictures(*pictures):
    """A greyscale for all channels, and how long it stands, for each picture."""
    wave = waveforms.as1122_frames(dc=63)
    for gs, duration in pictures:
        wave.append(waveforms.frame("as1122", as1122.pack_greyscale([gs] * 12))).wait(duration)
    return wave


def test_digits_findings_and_names_that_look_like_markup(browser, visit, tmp_path):
    name = "</script><img src=x>&amp;$data "
    edges = traffic.faulty().wait(5 * MS).set("din", 1).edges()
    path = write_csv(tmp_path / "<img src=y>.csv", {name + pin: edges[pin] for pin in edges})
    assert visit(path, "as1105").code == 1
    assert not re.search(r"https?://(?!www\.w3\.org/2000/svg)", (tmp_path / "a.html").read_text())
    shown = "".join(str(int(colour != UNLIT)) for colour in lamps(browser))
    assert shown == "10011110" + "00000000" + "10110111" + "00001100"  # "3 2.1", as G to A and DP
    assert f"{name}clk" in browser.text("header") and path.name in browser.text("header")
    assert browser.value('[all("img").length, all(".finding svg.wave").length]') == [0, 4]
    assert browser.text("tr.broken td") == "tCSW"
    for link in ("[data-time]", "#marks button.error"):
        browser.click("#next")
        browser.click(link)
        assert browser.text("#frame").startswith("Frame 5 of 12")


def test_leds_show_the_light_beside_the_registers(browser, visit):
    wave = waveforms.as1122_frames(dc=[63] * 3 + [21] * 9, gs=[4095, 1024, 1, 4095] + [0] * 8)
    visit(wave.wait(5 * MS), "as1122")
    assert labels(browser, "light")[:5] == ["100%", "25%", "<.1%", "33%", "0%"]
    assert labels(browser, "gs")[:5] == ["4095", "1024", "1", "4095", "0"]
    full, quarter, faint, _, off = lamps(browser)[:5]
    assert (full, off) == (AMBER, UNLIT) and faint[0] > UNLIT[0] + 20
    assert quarter[0] == pytest.approx(32 + (255 - 32) * 0.25 ** (1 / 2.2), abs=1)
    browser.click("#previous")
    browser.click("#previous")
    assert browser.text("#frame").startswith("Frame 1 of 2") and lamps(browser) == [UNLIT] * 12
    assert labels(browser, "gs")[:2] == ["0", "0"] and labels(browser, "dc")[3] == "21"


def test_a_dark_board_is_drawn_dark_whatever_its_registers(browser, visit):
    wave = waveforms.as1121_frames(dc=63, gs=4095).pulses("gsclk", 9000, US, US)  # OEN stays high
    visit(wave, "as1121")
    assert lamps(browser) == [UNLIT] * 16 and labels(browser, "gs") == ["4095"] * 16
    assert set(strip_row(browser, 0)) == {UNLIT[0]}


def test_light_that_was_not_checked_is_not_drawn(browser, visit):
    visit(traffic.legal("as1121")[0], "as1121", "--pin=oen=none", "--pin=gsclk=none")
    assert browser.text("h1").startswith("PASS light not checked: no OEN or GSCLK")
    assert lamps(browser) == [None] * 16 and labels(browser, "gs")[0] == "4095"


def test_the_slider_and_the_strip_run_in_time(browser, visit):
    visit(as1122_pictures((4095, 100 * MS), (0, 200 * MS), (1024, 100 * MS)), "as1122")
    for selector, along, light in [
        ("#slider", 0.1, "100%"),
        ("#slider", 0.5, "0%"),
        ("#light", 0.9, "25%"),
    ]:
        browser.click(selector, along)
        assert labels(browser, "light")[0] == light
        assert float(browser.text("#position")[:-3]) == pytest.approx(400 * along, abs=4)
    assert re.fullmatch(r"At 3[56]\d\.\d ms, device 0 OUT[56]: 25%", browser.text("#pointed"))
    browser.click("#slider")
    browser.press("Home")
    assert browser.text("#frame") == "No frame yet"
    row = strip_row(browser, 0)
    assert np.mean(row == UNLIT[0]) == pytest.approx(0.5, abs=0.01) and row[len(row) // 8] == 255
    browser.click("#light", 0.5)
    browser.click("#in")
    assert set(strip_row(browser, 0)) == {UNLIT[0]}


def test_the_player_runs_at_the_chosen_speed_and_drops_no_flash(browser, visit):
    visit(as1122_pictures((0, 200 * MS), (4095, MS), (0, 200 * MS)), "as1122")
    browser.value("""(() => {
        speed.value = 1;
        window.fills = new Set();
        new MutationObserver(([{ target }]) => fills.add(target.getAttribute("fill")))
          .observe(all(".lamp")[0], { attributes: true });
        play.addEventListener("click", () => window.began = performance.now());
    })()""")
    browser.click("#play")
    took = browser.value(
        'until(() => text("#play") == "Play").then(() => performance.now() - began)'
    )
    assert took > 380 and browser.text("#position") == "401.1 ms"
    assert browser.value("fills.size") >= 2 and lamps(browser)[0] == UNLIT


@pytest.mark.parametrize(("half_period", "flickers"), [(100_000, False), (5 * US, True)])
def test_the_strip_shows_flicker_but_not_pwm(half_period, flickers, browser, visit):
    wave = waveforms.as1121_frames(dc=63, gs=1024)
    for pause in (1, 40, 3, 25, 9):  # as from a host that is busy
        wave.append(waveforms.cycle(half=half_period)).wait(pause * US)
    visit(wave, "as1121")
    row = strip_row(browser, 0)[50:]
    if flickers:
        assert (row.min(), row.max()) == (UNLIT[0], 255)
        assert np.count_nonzero(np.diff((row > 200).astype(int)) == 1) == 4
    else:
        assert np.ptp(row) < 6 and row[0] == pytest.approx(150, abs=3)


def test_a_start_up_flash_shows_in_a_long_run(browser, visit):
    wave = waveforms.as1121_frames().append(waveforms.cycle())  # the power-up values are full on
    wave.append(waveforms.frame("as1121", as1121.pack_greyscale([0] * 15 + [5]))).wait(60_000 * MS)
    visit(wave, "as1121")
    row = strip_row(browser, 0)
    assert row[0] > UNLIT[0] + 20 and set(row[1:]) == {UNLIT[0]}


def test_a_layout_is_drawn_in_colour(browser, visit, tmp_path):
    wave = waveforms.as1122_frames(dc=63, gs=[4095, 0, 0, 0, 4095, 0, 0, 0, 0, 4095, 0, 4095])
    visit(wave.wait(MS), "as1122", "--layout", "grb:2x2:serpentine")
    assert lamps(browser, "#panel") == [[0, 255, 0], [255, 0, 0], [0, 255, 255], UNLIT]
    browser.click("#panel .lamp")
    assert browser.text("#pointed").startswith("x 0, y 0: device 0 OUT1: 0%, device 0 OUT0: 100%")
    path = tmp_path / "<img src=z>.csv"
    path.write_text("x,y,channel\n0,0,1\n5,2,0\n")
    visit(wave, "as1122", "--layout", path)
    assert lamps(browser, "#panel") == [UNLIT, AMBER] and path.name in browser.text("header")


def test_registers_that_power_up_undefined_are_drawn_as_unknown(browser, visit):
    wave = waveforms.as1105_writes((0xB, 1), (1, 0x01), (0xC, 1), chip="max7219").wait(5 * MS)
    visit(wave, "max7219", "--layout", "digits:ltr")
    first, second, third = (lamps(browser, "#panel")[n : n + 8] for n in (0, 8, 16))
    assert first[0] != UNLIT and first[1:] + third == [UNLIT] * 15 and second == [None] * 8
    assert "digits 01 ?? ??" in browser.text("figcaption")


def test_50_000_frames_make_a_small_page(browser, visit, tmp_path):
    wave = traffic.digit_writes(*[(n % 5 + 1, n) for n in range(250)])  # a fifth are findings
    visit(write_sr(tmp_path / "a.sr", traffic.repeated(wave, 200), 10e6), "as1105")
    assert (tmp_path / "a.html").stat().st_size < 1e6 and browser.value('all("*").length') < 5000
    assert browser.text("#frame").startswith("Frame 50,000 of 50,000")
    assert "9,900 more are left out" in browser.text("article")
    browser.click("#slider", 0.7)
    assert "leaves out the frames" in browser.text("#frame")


def test_a_model_alone_makes_a_page_and_40_devices_stay_small(browser, tmp_path):
    model, random = MAX7219(40), np.random.default_rng(1)
    model.play(waveforms.as1105_writes((0xA, 15), (0xB, 7), (0xC, 1), chain=40, chip="max7219"))
    wave = Waveform()
    for frame, row in enumerate(random.integers(256, size=(1000, 40)).tolist()):
        # After the first picture, four devices change with each frame.
        writes = [(frame % 8 + 1, data) for data in row]
        kept = [w if frame < 8 or (n + frame) % 11 == 0 else (0, 0) for n, w in enumerate(writes)]
        bits = as1105.pack_writes(kept)
        wave.append(waveforms.frame("max7219", bits)).wait(2 * MS)
    for _ in range(10):
        model.play(wave)
    model.finish()
    layout, page = Layout("fc16:64x40"), tmp_path / "a.html"
    write_html(
        Report(title="a", model=model, start=0, passed=True, findings=[], layout=layout), page
    )
    assert page.stat().st_size < 10e6
    browser.open(page)
    lit = [colour != UNLIT for colour in lamps(browser, "#panel")]
    assert lit == layout.image(model.matrix).ravel().tolist()
    assert browser.text("#frame").startswith("Frame 10,003 of 10,003")


def test_a_finding_with_no_frame_at_all(browser, visit):
    assert visit(traffic.lead_in("as1105").pulses("clk", 4, 1000, 1000), "as1105").code == 1
    assert "clock-too-fast" in browser.text("body") and browser.text("#frame") == "No frame yet"


@pytest.mark.parametrize("late_clocks", [0, 20])
def test_a_scanned_panel_and_its_ghost(late_clocks, browser, visit, tmp_path):
    path, _, *pins = write_scan(tmp_path / "a.vcd", [DIAGONAL], late_clocks=late_clocks)
    visit(path, "as1121", *pins, "--layout=mono:4x4")
    for _ in range(2):  # at the end, and in the middle of the run
        reds = np.array(lamps(browser, "#panel"))[:, 0].reshape(4, 4)
        ghosts = np.roll(np.eye(4, dtype=bool), 1, axis=1) & bool(late_clocks)
        assert ((reds > 245) == np.eye(4)).all()
        assert (((reds > UNLIT[0] + 20) & (reds < 100)) == ghosts).all()
        browser.click("#slider", 0.6)
    browser.click("#panel .lamp:nth-child(6)")
    assert browser.text("#pointed").startswith("x 1, y 1: row 1 device 0 OUT1: 2")


def test_a_wrong_picture_stands_beside_the_one_that_was_meant(browser, visit, tmp_path):
    wave = waveforms.as1122_frames(dc=63, gs=[4095, 0, 0, 0, 4095, 0] + [0] * 6).wait(MS)
    (meant := tmp_path / "meant.csv").write_text("4095,0,0,0,0,4095" + ",0" * 6)
    visit(wave, "as1122", "--layout=rgb:2x2", "--expect", meant)
    second = [lamps(browser, f"#{part}")[:2] for part in ("meant", "shown", "difference")]
    red = [255, 0, 0]
    assert second == [[red, [0, 0, 255]], [red, [0, 255, 0]], [UNLIT, [0, 255, 255]]]
    assert browser.value('all(".marked").length') == 1
    browser.click(".marked")
    assert "OUT4: meant 0, shown 4095" in browser.text("#compared")
    tops = browser.value('all("#comparison svg").map((svg) => svg.getBoundingClientRect().y)')
    assert tops == tops[:1] * 3
    visit(wave, "as1122", "--expect", meant, "--waive=wrong-picture")
    assert not browser.value('all("#mismatch").length')


def test_wrong_digits_are_drawn_as_they_are_decoded(browser, visit, tmp_path):
    (meant := tmp_path / "meant.csv").write_text("7,0,0,0")
    visit(
        traffic.digit_writes(*traffic.AS1105_SET_UP, (1, 1)).wait(MS), "as1105", "--expect", meant
    )
    lit = [colour != UNLIT for colour in lamps(browser, "#difference")]
    assert np.flatnonzero(lit).tolist() == [3 * 8 + 6]  # segment A of the digit on the right
