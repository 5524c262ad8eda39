"""The command line: arguments in, reports and an exit code out."""

import argparse
import contextlib
import io
import os
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NoReturn

from ledmodels import CHIPS

from .checking import run_check
from .errors import CannotCheck
from .progress import ProgressBar
from .reports.files import (
    IMAGE,
    JUNIT,
    PAGE,
    SAVE_FILE,
    VIEW_DUMP,
    check_outputs,
    is_stream,
    same_file,
)
from .reports.recorded import report_of
from .wording import printable

_PASSED, _FAILED, _CANNOT_CHECK, _INTERRUPTED = 0, 1, 2, 130
_RATE = re.compile(
    r"(\d+\.?\d*(?:e[+-]?\d{1,2})?|\.\d+)\s*([kmg]?)(?:hz|sa?/s|sps)?", re.IGNORECASE
)
_RATE_SCALE = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
# A smaller number with no unit was probably meant in MHz. In hertz it would stretch every time.
_LEAST_BARE_RATE = 10_000


def main(argv: Sequence[str]) -> int:
    """Run the command and return its exit code. Whatever goes wrong ends in one message."""
    args = None
    try:
        args = _parser().parse_args(argv)
        return _command(args)
    except CannotCheck as error:
        message = str(error)
    except MemoryError:
        message = "There is not enough memory. Record fewer signals or a shorter time."
    except KeyboardInterrupt:
        _refuse_in_junit(args or _junit_flag(argv), "The check was interrupted.")
        return _INTERRUPTED
    except Exception as error:  # Python's own exit code, 1, would read as a verdict.
        message = (
            f"Internal error ({error!r}). Please report it; "
            "ledcheck.check() on the same file shows where it happened."
        )
    _refuse_in_junit(args or _junit_flag(argv), message)
    _remark(message)
    return _CANNOT_CHECK


def _junit_flag(argv: Sequence[str]) -> argparse.Namespace:
    """Find `--junit` in a command line that is wrong elsewhere."""
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("--junit", type=Path, nargs="?")
    return parser.parse_known_args(argv, argparse.Namespace(file=Path("ledcheck")))[0]


def _refuse_in_junit(args: argparse.Namespace, reason: str) -> None:
    if args.junit and not same_file(args.junit, args.file):
        from .reports.junit import write_refusal

        with contextlib.suppress(CannotCheck):  # The user is told of the first failure only.
            write_refusal(args.file, reason, args.junit)


def _remark(message: str) -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print("ledcheck:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def _command(args: argparse.Namespace) -> int:
    pins = dict(args.pin)
    if len(pins) < len(set(args.pin)):
        raise CannotCheck("--pin gives two signals for the same pin. Keep one of them.")
    inputs = {"recording": args.file, "layout": args.layout, "expected pictures": args.expect}
    dump = None
    if args.gtkw:
        from .reports.gtkw import dump_for

        dump = dump_for(args.gtkw, args.file)
    outputs = [(args.html, PAGE), (args.gtkw, SAVE_FILE), (dump, VIEW_DUMP), (args.junit, JUNIT)]
    outputs.append((args.image, IMAGE))
    check_outputs(
        {what: Path(path) for what, path in inputs.items() if path},
        [(path, kind) for path, kind in outputs if path],
    )
    if sys.stdout is None:
        raise CannotCheck("Standard output is closed. Send it to a file or to /dev/null.")
    if args.junit and not is_stream(args.junit):
        # This stands if the process is killed, as at a CI job's time limit.
        _refuse_in_junit(args, "The check did not finish.")

    bar = ProgressBar(sys.stderr)
    written = []
    try:
        run = run_check(
            args.file,
            args.chip,
            chain=args.chain,
            pins=pins,
            variant=args.variant,
            eeprom=args.eeprom,
            sample_rate=args.sample_rate,
            timescale=args.timescale,
            waive=[rule.strip() for rules in args.waive for rule in rules.split(",")],
            strict=args.strict,
            layout=args.layout,
            expect=args.expect,
            from_power_up=args.from_power_up,
            rows=args.rows,
            row_off_time=args.row_off_time,
            cycle_clocks=args.cycle_clocks,
            gamma=args.gamma,
            progress=bar.show,
        )
        report = report_of(run)
        if args.html:
            from .reports.html import write_html

            written.append(write_html(report, args.html, lambda share: bar.show("Drawing", share)))
        if args.image:
            from .reports.image import write_image

            written.append(write_image(report, args.image))
        if dump:
            from .reports.gtkw import how_to_open

            written.append(how_to_open(args.gtkw, dump))
        if args.junit:
            from .reports.junit import write_junit

            written.append(write_junit(run, args.junit, strict=args.strict))
    finally:
        bar.clear()

    if args.json:
        from .reports.json import render_json

        text = render_json(run, describe_frames=args.frames)
    else:
        from .reports.style import Style
        from .reports.terminal import render

        text = iter([render(report, Style.of(sys.stdout), list_frames=args.frames, footer=written)])
    code = _PASSED if run.result.passed else _FAILED
    try:
        _print(text)
    except BrokenPipeError:  # as under `| head`, where a message would only be noise
        code = _CANNOT_CHECK
    # The view comes after the verdict, since copying a large design can take longer than the check.
    if args.gtkw:
        from .reports.gtkw import Design, write_gtkw

        write_gtkw(report, args.gtkw, Design.beside_pins(run), dump, _remark)
    return code


def _print(report: Iterable[str]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        sys.stdout.writelines(report)
        print(flush=True)
    except OSError as error:
        # Or Python would try again as it exits, and complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise CannotCheck(
            f"The report was cut short on standard output ({error.strerror}). "
            "Send it to a file with room for it."
        ) from None


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise CannotCheck(f"{message}. See ledcheck --help.")


class _Version(argparse.Action):
    """Looks the version up only when asked, since that takes as long as a short check."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print("ledcheck", version("cocotbext-led"))
        parser.exit()


def _parser() -> _Parser:
    parser = _Parser(
        prog="ledcheck",
        description="Check a simulator's dump or a logic analyser's capture against an LED "
        "driver's datasheet, and show what the LEDs did.",
        epilog="Exit code: 0 with no errors, 1 with errors, 2 if there was no way to check.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="VCD, FST, GHW, .sr, .sal, .dsl, or a CSV export")
    add("--chip", required=True, help=", ".join(CHIPS))
    add("--variant", default="", metavar="LETTER", help="B or C, for a part with that suffix")
    add("--eeprom", type=_eeprom, metavar="DC,...", help="a TLC5940's dot correction (default: 63)")
    add("--chain", type=int, metavar="N", help="devices in the chain (default: inferred)")
    add(
        "--pin",
        type=_pin,
        action="append",
        default=[],
        metavar="PIN=SIGNAL",
        help="a pin's signal: tb.sck, 'port[3]', '~reset', low, high or none; for lanes and row "
        "lines, a vector or a list; may be repeated",
    )
    add("--rows", type=int, metavar="N", help="rows in a scan, where the row pins do not tell")
    add("--row-off-time", default=0, metavar="TIME", help="for a row's switch to open, such as 2us")
    add("--cycle-clocks", type=int, metavar="N", help="of a PWM cycle that is short on purpose")
    add(
        "--from-power-up",
        action=argparse.BooleanOptionalAction,
        help="whether the recording began at the chips' power-up",
    )
    add("--sample-rate", type=_rate, metavar="RATE", help="of a capture, such as 2MHz")
    add("--timescale", metavar="STEP", help="of a file whose times have no unit, such as 1ns")
    add(
        "--waive",
        action="append",
        default=[],
        metavar="RULE",
        help="leave out a rule's findings; may be repeated",
    )
    add("--strict", action="store_true", help="fail on warnings too")
    add(
        "--layout",
        help="draw the panel: rgb:4x2, mono:8x4:serpentine, fc16, digits, or a CSV file",
    )
    add("--expect", type=Path, metavar="FILE", help="the pictures to be shown: CSV, PNG or GIF")
    add("--gamma", type=float, help="how an expected image's 8 bits become greyscale (default: 1)")
    add("--frames", action="store_true", help="list every frame, decoded")
    add("--json", action="store_true", help="print one JSON object instead of the report")
    add("--html", type=Path, metavar="FILE", help="also write a self-contained web page")
    add(
        "--image",
        type=_image,
        metavar="FILE",
        help="also write the panel as a PNG, or its whole run as a GIF",
    )
    add("--gtkw", type=Path, metavar="FILE", help="also write a decoded view for GTKWave")
    add(
        "--junit", type=Path, metavar="FILE", help="also write JUnit XML, a test case for each rule"
    )
    add("--version", action=_Version, nargs=0, help="print the version and stop")
    return parser


def _pin(text: str) -> tuple[str, str]:
    pin, _, source = text.partition("=")
    if not pin.strip() or not source.strip():
        raise argparse.ArgumentTypeError(f"write PIN=SIGNAL, such as clk=tb.sck, not {text!r}")
    return pin.strip().lower(), source


def _image(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".gif"):
        raise argparse.ArgumentTypeError(f"write a name that ends in .png or .gif, not {text!r}")
    return Path(text)


def _eeprom(text: str) -> int | list[list[int]]:
    words, row = text.replace(",", " ").split(), CHIPS["tlc5940"].channels
    try:
        values = [int(word, 16 if word.lower().startswith("0x") else 10) for word in words]
    except ValueError:
        values = []
    if len(values) == 1:
        return values[0]
    if not values or len(values) % row:
        raise argparse.ArgumentTypeError(
            f"write whole numbers: one, {row} from OUT0 on, or {row} for each device, not {text!r}"
        )
    return [values[first : first + row] for first in range(0, len(values), row)]


def _rate(text: str) -> float:
    found = _RATE.fullmatch(text.strip())
    if not found:
        raise argparse.ArgumentTypeError(f"write a rate such as 2MHz, 500k or 1e8, not {text!r}")
    if found[0] == found[1] and float(found[1]) < _LEAST_BARE_RATE:
        raise argparse.ArgumentTypeError(f"give {found[0]} its unit, as in {found[0]}MHz")
    return float(found[1]) * _RATE_SCALE[found[2].lower()]
