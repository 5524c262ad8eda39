"""docs/rules.md cannot drift from the code. Running this file rewrites its tables."""

import re
from collections import defaultdict
from pathlib import Path

from ledmodels import CHIPS, RULES, format_time

PAGE = Path(__file__).resolve().parents[3] / "docs" / "rules.md"


def chips(names):
    return "all" if len(names) == len(CHIPS) else ", ".join(names).upper()


def table(*rows):
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def rules():
    rows = [(f"`{r.name}`", r.severity, chips(r.chips), r.summary) for r in RULES.values()]
    return table(("Rule", "Severity", "Chips", "When"), *rows)


def limits():
    users = defaultdict(list)
    for name, model in CHIPS.items():
        for margin in model().margins():
            bound = f"{'at most' if margin.is_maximum else 'at least'} {format_time(margin.limit)}"
            users[margin.symbol, margin.what, bound].append(name)
    rows = [(chips(names), *row) for row, names in users.items()]
    return table(("Chips", "Symbol", "Interval", "Limit"), *rows)


def current_page():
    tables = {"rules": rules(), "limits": limits()}
    page, count = re.subn(
        r"<!-- (\w+) -->\n.*?<!-- end -->",
        lambda match: f"<!-- {match[1]} -->\n{tables[match[1]]}<!-- end -->",
        PAGE.read_text(),
        flags=re.DOTALL,
    )
    assert count == len(tables)
    return page


def test_the_reference_matches_the_code():
    assert PAGE.read_text() == current_page(), f"Update it with: .venv/bin/python {__file__}"


if __name__ == "__main__":
    PAGE.write_text(current_page())
