"""``COVERAGE=1``: merges Verilator's line coverage of the synthesizable RTL, and judges it."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from harness.paths import BUILD, REGRESSION, ROOT

RTL = ROOT / "rtl"
WAIVERS = REGRESSION / "line_waivers.toml"
LISTING = BUILD / "line-coverage.txt"

_RECORD = re.compile(r"^C '(.*)' (\d+)$", re.M)


class Point(NamedTuple):
    """A block of statements, or one arm of an ``if``, a ``case`` or a ``?:``."""

    file: Path
    line: int
    column: int
    arm: str

    def __str__(self) -> str:
        return f"{self.file.relative_to(RTL.parent)}:{self.line}: ({self.arm}) {self.code}"

    @property
    def code(self) -> str:
        """The text of its first line."""
        return self.file.read_text().splitlines()[self.line - 1].strip()


def read_counts(files: Iterable[Path]) -> Counter[Point]:
    """Add up ``coverage.dat`` files, over every instance and every value of the parameters."""
    counts: Counter[Point] = Counter()
    for file in files:
        for key, count in _RECORD.findall(file.read_text()):
            field = dict(pair.split("\x02", 1) for pair in key.split("\x01")[1:])
            source = Path(field["f"])
            if _is_synthesizable(source):
                counts[Point(source, int(field["l"]), int(field["n"]), field["o"])] += int(count)
    return counts


def judge(counts: Mapping[Point, int], waivers: list[dict[str, str]]) -> tuple[int, list[str]]:
    """Return how many points are waived, and a line for each missed point or bad waiver."""
    missed = sorted(point for point, count in counts.items() if not count)
    waived: set[Point] = set()
    problems = []
    for waiver in waivers:
        file = RTL.parent / waiver["file"]
        if file.exists() and all(point.file != file for point in counts):
            continue  # this run did not build it
        matches = [
            point
            for point in missed
            if (point.file, point.arm) == (file, waiver["arm"]) and waiver["code"] in point.code
        ]
        if len(matches) == 1 and waiver.get("reason"):
            waived.update(matches)
        else:
            problems.append(
                f"the waiver for {waiver['code']!r} in {waiver['file']} fits {len(matches)} missed "
                "points. It must fit one, and give a reason."
            )
    problems += [f"never ran: {point}" for point in missed if point not in waived]
    return len(waived), problems


def report_line_coverage(folders: Iterable[Path]) -> bool:
    """Print the coverage of these runs, and return whether all was reached or waived."""
    counts = read_counts(file for folder in folders for file in folder.glob("coverage.dat"))
    waivers = tomllib.loads(WAIVERS.read_text()).get("waiver", []) if WAIVERS.exists() else []
    waived, problems = judge(counts, waivers)
    measured = {point.file for point in counts}
    problems += [
        f"never built: {file.relative_to(RTL.parent)}"
        for file in sorted(RTL.rglob("*.v"))
        if _is_synthesizable(file) and file not in measured and _has_statements(file)
    ]
    LISTING.write_text("".join(f"{counts[point]:12} {point}\n" for point in sorted(counts)))
    reached = sum(map(bool, counts.values()))
    print(*problems[:40], *["..."] * (len(problems) > 40), sep="\n")
    print(
        f"line coverage of the synthesizable RTL: {reached} of {len(counts)} points reached, "
        f"{waived} waived. The counts are in {LISTING}"
    )
    return not problems


def _is_synthesizable(file: Path) -> bool:
    return file.is_relative_to(RTL) and file.parent.name != "sim"


def _has_statements(file: Path) -> bool:
    """A module of only wires and instances gives Verilator nothing to count."""
    return bool(re.search(r"^\s*always\b", file.read_text(), re.M))
