"""For the waves: the last frame and the chips' state, as text in the board's two text signals."""

import cocotb
from cocotb.triggers import First

from cocotbext.led.simulator.time import now, sleep
from ledmodels import NS, US

_POLL = 200 * NS
_LONGEST_LATCH = 3 * US
"""No chip latches later than this after the last change of its serial pins."""


class WaveText:
    """Follows the model closely while the serial pins are busy, and sleeps otherwise."""

    def __init__(self, bench):
        self._bench = bench
        pwm_pins = ("gsclk", bench.model.pin_names.get("oen", "oen"))
        self._pins = [pin.name for pin in bench.model.inputs if pin.name not in pwm_pins]
        self._busy_until = _POLL
        bench.observe(self._note_activity)
        cocotb.start_soon(self._follow())

    def _note_activity(self, batch):
        if not batch.edges.keys().isdisjoint(self._pins):
            self._busy_until = batch.until + _LONGEST_LATCH

    async def _follow(self):
        pins, shown = self._bench.pins, None
        while True:
            if now() > self._busy_until:
                await First(*(pins[pin].value_change for pin in self._pins))
            await sleep(_POLL)
            model = self._bench.model
            if model.frames and model.frames[-1] is not shown:
                shown = model.frames[-1]
                _write(pins.frame_text, model.describe(shown))
            _write(pins.state_text, " | ".join(map(_describe, model.state())))


def _describe(state):
    """One device's registers. A flag shows only while it is set."""
    words = []
    for name, value in state.items():
        if isinstance(value, list):
            value = ",".join(map(str, value))
        if value is not False and value is not None and value != "":
            words.append(name if value is True else f"{name}={value}")
    return " ".join(words)


def _write(signal, text):
    size = len(signal) // 8
    signal.value = int.from_bytes(text.encode("ascii", "replace")[:size].ljust(size))
