"""The verdict as JUnit XML, with a test case for each rule."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ledmodels import RULES

from ..guess.reading import Guess
from ..result import Run
from ..wording import counted, printable
from .files import JUNIT, write_file

_MOST_FINDINGS = 100  # of one rule
_LIGHT_RULES = ("never-lit", "partly-dark", "stuck-on", "wrong-light", "flicker")
_ROW_RULES = ("ghosting", "rows-overlap", "uneven-rows")


def write_junit(run: Run, path: Path, *, strict: bool) -> str:
    """A rule fails as it fails the run, and is skipped where it was waived or not checked."""
    result, suite = run.result, Element("testsuite")
    rules = [name for name, rule in RULES.items() if result.chip in rule.chips]
    rules.remove("no-traffic")  # ledcheck refuses such a recording
    unchecked = _unchecked(run)
    for rule in dict.fromkeys([*rules, *(finding.rule for finding in result.findings)]):
        case = SubElement(suite, "testcase", name=rule)
        findings = [finding for finding in result.findings if finding.rule == rule]
        text = "\n".join(printable(str(finding)) for finding in findings[:_MOST_FINDINGS])
        if fatal := [finding for finding in findings if strict or finding.severity == "error"]:
            message = f"{counted(len(findings), 'finding')}. {printable(fatal[0].message)}"
            SubElement(case, "failure", message=message, type=fatal[0].severity).text = text
        elif findings:
            SubElement(case, "system-out").text = text
        elif rule in unchecked:
            _add_reason(case, "skipped", unchecked[rule])
    if result.guesses:
        _add_guesses(suite, result.guesses)
    return _write(suite, run.path, path)


def write_refusal(recording: Path, reason: str, path: Path) -> None:
    """Write why there is no verdict, so that CI does not find an earlier run's pass in `path`."""
    suite = Element("testsuite")
    _add_reason(SubElement(suite, "testcase", name="recording"), "error", reason)
    _write(suite, recording, path)


def _add_guesses(suite: Element, guesses: Sequence[Guess]) -> None:
    """Some CI servers show only a suite's properties, and others only its output."""
    suite.insert(0, properties := Element("properties"))
    for guess in guesses:
        SubElement(properties, "property", name=f"guess.{guess.about}", value=guess.summary)
    lines = (f"Guessed: {guess.summary}. Confirm it with {guess.flags}" for guess in guesses)
    SubElement(suite, "system-out").text = "\n".join(lines)


def _add_reason(case: Element, outcome: str, reason: str) -> None:
    """Some CI servers show only an outcome's message, and others only its text."""
    lines = [printable(line) for line in reason.split("\n")]
    SubElement(case, outcome, message=" ".join(lines)).text = "\n".join(lines)


def _unchecked(run: Run) -> Mapping[str, str]:
    reasons = dict.fromkeys(run.waived, "waived")
    if not run.pictures:
        reasons["wrong-picture"] = "not checked: no --expect"
    if why := run.light_unchecked:
        reasons |= dict.fromkeys(_LIGHT_RULES, f"not checked: {why}")
    if not run.model.rows:
        reasons |= dict.fromkeys(_ROW_RULES, "not checked: no rows")
    coarse = {margin.symbol for margin in run.result.margins if not margin.checkable}
    for limit in run.model.limits:
        if limit.symbol in coarse:
            reasons[limit.rule] = f"not checked: the samples are too coarse for {limit.symbol}"
    return reasons


def _write(suite: Element, recording: Path, path: Path) -> str:
    suite.set("name", printable(recording.name))
    suite.set("tests", str(len(suite.findall("testcase"))))
    for total, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(total, str(len(suite.findall(f"*/{tag}"))))
    for case in suite.iter("testcase"):
        case.set("classname", f"ledcheck.{printable(recording.stem)}")
    root = Element("testsuites")
    root.append(suite)
    indent(root)
    text = f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'
    write_file(path, JUNIT, text)
    return f"The JUnit report is in {path}"
