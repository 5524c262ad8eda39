"""The table of assumed readings against the chips' pages."""

import re

import pytest

from harness.sim import ROOT
from ledmodels import CHIPS, RULES
from ledmodels.rules.readings import READINGS

GRADED_ROW = re.compile(r"^\| (.+?) \| .+ \| (stated|corroborated|assumed)\b[^|]* \|$", re.M)


@pytest.mark.parametrize("chip", CHIPS)
def test_a_page_grades_as_assumed_just_what_the_table_lists(chip):
    page = ROOT / "docs" / f"{chip}.md"
    rows = GRADED_ROW.findall(page.read_text()) if page.exists() else []
    assumed = sorted(topic for topic, grade in rows if grade == "assumed")
    assert assumed == sorted(reading.topic for reading in READINGS if reading.chips[0] == chip)


def test_a_reading_names_rules_that_its_chips_have():
    for reading in READINGS:
        for chip in reading.chips:
            rules = {name for name, rule in RULES.items() if chip in rule.chips}
            assert set(reading.rules) <= rules | {m.symbol for m in CHIPS[chip].limits}, reading
