"""`--html`, as a browser shows it."""

import html
import json
import re
import shutil
import subprocess

import pytest

from harness.recordings import write_csv, write_sr
from tests.ledcheck import traffic

BROWSER = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
needs_browser = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")

HELPERS = """
const all = (selector) => [...document.querySelectorAll(selector)];
const lit = () => all("#devices .lit").map((led) => +led.getAttribute("opacity"));
const slide = (stop) => { slider.value = stop; slider.dispatchEvent(new Event("input")); };
const text = (selector) => document.querySelector(selector).textContent;
"""


def in_browser(page, script):
    """What `script` returns when it is run in the loaded page."""
    probe = f"{HELPERS} document.title = JSON.stringify((() => {{ {script} }})());"
    page.write_text(page.read_text().replace("</body>", f"<script>{probe}</script></body>"))
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    command = [BROWSER, *flags, f"--user-data-dir={page.parent}/profile", "--dump-dom"]
    done = subprocess.run([*command, page.as_uri()], capture_output=True, text=True, timeout=180)
    title = re.search("<title>(.*?)</title>", done.stdout)
    assert title, done.stderr
    return json.loads(html.unescape(title[1]))


@needs_browser
def test_digits_findings_and_names_that_look_like_markup(tmp_path, command):
    name = "</script><img src=x>&amp;$data "
    edges = {name + pin: trace for pin, trace in traffic.faulty().edges().items()}
    path, page = write_csv(tmp_path / "<img src=y>.csv", edges), tmp_path / "a.html"
    assert command(path, "--chip", "as1105", "--html", page).code == 1
    assert not re.search(r"https?://(?!www\.w3\.org/2000/svg)|<link|url\(", page.read_text())
    seen = in_browser(
        page,
        """const last = lit(); slide(0); const first = lit(); all("[data-frame]")[0].click();
        return {first, last, linked: text("#position"), header: text("header"),
                images: all("img").length, drawings: all(".finding svg.wave").length,
                broken: text("tr.broken td")};""",
    )
    shown = "".join(str(int(level > 0)) for level in seen["last"])
    assert shown == "01111001" + "00000000" + "11101101" + "00110000"  # "3 2.1", as DP and A to G
    assert not any(seen["first"]) and seen["linked"].startswith("frame 5 of 12")
    assert f"{name}clk" in seen["header"] and path.name in seen["header"]
    assert (seen["images"], seen["drawings"], seen["broken"]) == (0, 4, "tCSW")


@needs_browser
def test_the_slider_steps_through_greyscale_frames(dump, tmp_path, command):
    wave, expected = traffic.legal("as1122", 2)
    command(dump(wave), "--chip", "as1122", "--html", tmp_path / "a.html")
    first, last, values = in_browser(
        tmp_path / "a.html",
        """slide(0); const first = lit(); slide(1);
        return [first, lit(), all("text.gs").map((label) => +label.textContent)];""",
    )
    assert values == expected[0]["gs"] + expected[1]["gs"] and first == [0] * 24
    assert last == sorted(last, reverse=True) and last[0] == 1 > last[-1] > 0


@needs_browser
def test_50_000_frames_make_a_small_page(tmp_path, command):
    wave = traffic.digit_writes(*[(n % 5 + 1, n) for n in range(250)])  # a fifth are findings
    path = write_sr(tmp_path / "a.sr", traffic.repeated(wave, 200), 10e6)
    page = tmp_path / "a.html"
    assert "in 50,000 frames" in command(path, "--chip", "as1105", "--html", page).out
    assert page.stat().st_size < 1e6
    position, elements, body = in_browser(
        page, """return [text("#position"), all("*").length, text("article")];"""
    )
    assert position.startswith("frame 50,000 of 50,000") and elements < 5000
    assert "9,900 more are left out" in body


def test_a_finding_with_no_frame_at_all(dump, tmp_path, command):
    wave = traffic.lead_in("as1105").pulses("clk", 4, 1000, 1000)
    assert command(dump(wave), "--chip", "as1105", "--html", tmp_path / "a.html").code == 1
    assert "clock-too-fast" in (tmp_path / "a.html").read_text()
