"""docs/rules.md cannot drift from the code. Running this file rewrites its tables."""

import re
from collections import defaultdict
from pathlib import Path

from ledmodels import CHIPS, RULES, format_time
from ledmodels.rules.mistakes import MISTAKES
from ledmodels.rules.supersede import SUPERSEDES

PAGE = Path(__file__).resolve().parents[3] / "docs" / "rules.md"


def chips(names):
    others = [name for name in CHIPS if name not in names]
    if len(others) > 1:
        return ", ".join(names).upper()
    return f"All but the {others[0].upper()}" if others else "All chips"


def table(head, *rows):
    lines = [f"| {' | '.join(cells)} |\n" for cells in (head, *rows)]
    return "".join([lines[0], "|---" * len(head) + "|\n", *lines[1:]])


def rules():
    """A table for each set of chips with several rules, and one for the rest."""
    groups = defaultdict(list)
    for rule in RULES.values():
        groups[chips(rule.chips)].append((f"`{rule.name}`", rule.severity, rule.summary))
    tables, rest = [], []
    for names, rows in groups.items():
        if len(rows) >= 3:
            tables.append(table((names, "Severity", "When"), *rows))
        else:
            rest += [(rule, names, *cells) for rule, *cells in rows]
    return "\n".join([*tables, table(("Other rules", "Chips", "Severity", "When"), *rest)])


def limits():
    """A row for each value that a set of chips has as a limit."""
    users = defaultdict(list)
    for name, model in CHIPS.items():
        for margin in model().margins():
            bound = "at most " * margin.is_maximum + format_time(margin.limit)
            users[bound, f"**{margin.symbol}** {margin.what}"].append(name)
    groups = defaultdict(lambda: defaultdict(list))
    for (bound, interval), names in users.items():
        groups[chips(names)][bound].append(interval)
    rows = [
        ("" if number else names, bound, ", ".join(intervals))
        for names, bounds in groups.items()
        for number, (bound, intervals) in enumerate(bounds.items())
    ]
    return table(("Chips", "Limit", "Intervals"), *rows)


def supersedes():
    def names(rules):
        return ", ".join(f"`{rule}`" for rule in rules)

    rows = [
        (names(rules), when or "", effect.value, names(others))
        for rules, when, effect, others in SUPERSEDES
    ]
    return table(("Rule", "If", "Effect", "Other rule"), *rows)


def causes():
    groups = {"digits": "digit drivers", "silence": "AS1122", "latch-pin": "with a latch pin"}
    groups |= {"gsclk": "with MODE", "greyscale": "with greyscale"}
    rows = defaultdict(list)
    for mistake in MISTAKES:
        rows[mistake.summary].append(mistake)
    return table(
        ("On the pins", "Chips", "Rule"),
        *(
            (
                summary,
                ", ".join(groups[trait] for mistake in same for trait in mistake.traits),
                ", ".join(f"`{mistake.rule}`" for mistake in same),
            )
            for summary, same in rows.items()
        ),
    )


def current_page():
    tables = {"rules": rules(), "limits": limits(), "supersedes": supersedes(), "causes": causes()}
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
