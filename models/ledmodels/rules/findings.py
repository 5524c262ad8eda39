"""What is reported when a rule is broken."""

from dataclasses import dataclass

from ..core.limits import Severity
from ..core.trace import format_time


@dataclass(frozen=True, slots=True)
class Finding:
    """One broken rule.

    Attributes:
        rule: Its name in `ledmodels.RULES`.
        severity: "error" or "warning".
        time: When it happened, in picoseconds.
        message: What happened, what the LEDs do, and how to mend it.
        device: The device that it concerns; 0 is nearest the host.
        pin: The pin that it concerns, if any.
        symbol: The datasheet's symbol for the limit, if any.
        measured: The value that was seen: picoseconds for timing, and otherwise a count.
        limit: The value that is allowed, in the same unit.
        replaces: Rules with the same cause. To waive or expect one covers this finding too.
    """

    rule: str
    severity: Severity
    time: int
    message: str
    device: int = 0
    pin: str | None = None
    symbol: str | None = None
    measured: int | None = None
    limit: int | None = None
    replaces: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.severity}  {self.rule}  at {format_time(self.time)}: {self.message}"
