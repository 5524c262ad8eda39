"""The rows of a datasheet's timing table."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from .pins import EdgeKind

Edge: TypeAlias = tuple[str, EdgeKind]
Severity: TypeAlias = Literal["error", "warning"]


@dataclass(frozen=True)
class Limit:
    """A row of a timing table: at least `minimum` from a `since` edge to an `until` edge."""

    symbol: str
    rule: str
    since: Edge
    until: Edge
    minimum: int
    severity: Severity = "error"
    floor: int = 0  # shorter intervals belong to a stricter row
    same_instant: bool = False  # in a dump, edges of one instant count as `since` first
    episode: str = "frame"  # report once for each of these
    gated: bool = False  # the chip ignores some of the pin's edges, so they do not alternate
    awaits_fall: bool = False  # `since` is a fall, and `until` may not come while its pin is high
    unless_high: tuple[str, ...] = ()  # the row does not apply while one of these pins is high
    shortest_chain: int = 1  # the row does not apply to fewer devices
    advice: str = ""  # what a finding says, in place of the usual words for its rule

    @property
    def what(self) -> str:
        (first, first_kind), (second, second_kind) = self.since, self.until
        if self.since == self.until:
            return f"{first.upper()} period"
        if first == second:
            return f"{first.upper()} {'high' if first_kind == 'rises' else 'low'}"
        return f"{first.upper()} {first_kind} to {second.upper()} {second_kind}"


def clock_limits(
    pin: str, period: tuple[str, int], high: tuple[str, int], low: tuple[str, int], episode: str
) -> tuple[Limit, ...]:
    """The period and the two phases of a clock, each as (symbol, minimum)."""
    rises: Edge = (pin, "rises")
    falls: Edge = (pin, "falls")
    return (
        Limit(period[0], "clock-too-fast", rises, rises, period[1], episode=episode),
        Limit(high[0], "pulse-width", rises, falls, high[1], episode=episode),
        Limit(low[0], "pulse-width", falls, rises, low[1], episode=episode),
    )


def window_limits(
    pin: str, clock: str, setup: tuple[str, int], hold: tuple[str, int], episode: str = "frame"
) -> tuple[Limit, ...]:
    """The setup and hold of `pin` around rising `clock`, each as (symbol, minimum)."""
    changes: Edge = (pin, "changes")
    rises: Edge = (clock, "rises")
    return (
        Limit(setup[0], "setup", changes, rises, setup[1], episode=episode),
        Limit(hold[0], "hold", rises, changes, hold[1], same_instant=True, episode=episode),
    )
