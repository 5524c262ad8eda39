"""What a checker is."""

from collections.abc import Mapping, Sequence

from ..core.pins import PinBatch
from ..core.trace import NEVER


class Checker:
    """Reads pins, events and light, and appends to the log. It knows nothing of other checkers."""

    @property
    def next_event(self) -> int:
        """When it has to be fed again to make a finding in time, even with no new edge."""
        return NEVER

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        """Take the edges up to `until`, and the events that the chips made of them."""
        for event in events:
            self.see(event)

    def see(self, event: object) -> None:
        """Take one event."""

    def finish(self, time: int) -> None:
        """Apply the rules that concern the end of the run."""
