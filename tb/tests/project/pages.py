"""The manual's pages, and the code blocks in them."""

import re

from harness.sim import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("examples/*/*.md"))]
BLOCK = re.compile(r"^```(.*)\n((?:.*\n)*?)```$", re.M)


def name(page):
    return str(page.relative_to(ROOT))


def blocks(page):
    """Each fenced block's language and text."""
    return BLOCK.findall(page.read_text())


def prose(page):
    """The page without its fenced blocks."""
    return BLOCK.sub("", page.read_text())
