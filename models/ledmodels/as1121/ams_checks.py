"""The rules that only the AS1121 and the AS1112 have."""

from collections.abc import Mapping, Sequence

from ..core.pins import PinBatch
from ..rules.checker import Checker
from ..rules.log import Reporter
from ..rules.supersede import When
from .datasheet import CYCLE_CLOCKS
from .events import Counted, Written


class PowerUpFlash(Checker):
    """The chips power up with every channel fully on."""

    def __init__(self, report: Reporter) -> None:
        self._report = report
        self._is_over = False

    def see(self, event: object) -> None:
        if self._is_over:
            return
        self._is_over = isinstance(event, Written) and event.register == "gs"
        if isinstance(event, Counted) and event.can_light and event.counter < CYCLE_CLOCKS:
            self._is_over = True
            self._report_flash(int(event.times[0]))

    def _report_flash(self, time: int) -> None:
        self._report(
            "lit-before-data",
            time,
            "GSCLK ran with OEN low before the first greyscale latch. The chip powers up with "
            "every channel at 4095, so the LEDs flash. Hold OEN high until data is latched.",
            pin="oen",
        )


class AS1112TestPin(Checker):
    """Each variant works with only one level on TEST."""

    def __init__(self, report: Reporter, variant: str, level: int) -> None:
        self._report, self._variant, self._level = report, variant, level

    def feed(self, batch: Mapping[str, PinBatch], events: Sequence[object], until: int) -> None:
        for time, level in batch["test"].known.pairs():
            if level != self._level:
                self._report(
                    "test-pin",
                    time,
                    f"TEST is {level}, and the AS1112{self._variant} works only with it at "
                    f"{self._level}. The LEDs stay dark. Tie it to {'GND' if level else 'VCC'}, or "
                    "name the right variant.",
                    when=[When.OUTPUTS_OFF],
                    pin="test",
                    measured=level,
                    limit=self._level,
                )
