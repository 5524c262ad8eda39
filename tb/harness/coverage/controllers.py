"""The controllers' bins: each input event by each phase in which it can come.

A phase is a step and the frame that it works on. The rigs in tb/tests/hdl name it from the
controller's registers, and log the phase that each event meets.
"""

from dataclasses import dataclass

from harness.coverage.collector import bin_name, cross

GOOD_FRAME, WRONG_FRAME = "good frame", "wrong frame"
_EVENTS = ("reset", GOOD_FRAME, WRONG_FRAME)


def _phases(steps, frames):
    return [f"{step}, {frame}" for frame, step in cross(frames, steps)]


@dataclass(frozen=True)
class Crossing:
    """One controller's bins.

    Attributes:
        no_beat: The phases in which no frame can end, as `tready` is low or has only just risen.
    """

    events: tuple[str, ...]
    phases: list[str]
    no_beat: list[str]

    def meetings(self):
        """Each (event, phase) that can happen."""
        return [
            (event, phase)
            for event, phase in cross(self.events, self.phases)
            if event not in (GOOD_FRAME, WRONG_FRAME) or phase not in ("hold", *self.no_beat)
        ]

    def bins(self):
        return [bin_name(event, [phase]) for event, phase in self.meetings()]


_STREAMED = ("set-up", "dot correction", "greyscale")
_TO_THE_WIRE = ("choice", "fetch", "start")
TLC_STEPS = ("light", "LED test", "spare clock")

CONTROLLERS = {
    "as1122_controller": Crossing(
        (*_EVENTS, "status request", "new command"),
        [
            *("hold", "idle", "gap", "choice"),
            *_phases(("start", "shift"), (*_STREAMED, "command", "status")),
        ],
        no_beat=_phases(["start"], _STREAMED),
    ),
    "as1121_controller": Crossing(
        _EVENTS,
        [
            *("hold", "idle"),
            *_phases((*_TO_THE_WIRE, "shift", "blank", "latch", "unlatch"), ("set-up", "dark")),
            *_phases((*_TO_THE_WIRE, "shift", "wait", "blank", "latch", "unlatch"), ["lit"]),
            *_phases(TLC_STEPS, ("set-up", "lit")),
        ],
        no_beat=[*_phases(_TO_THE_WIRE, ("set-up", "dark")), "unlatch, dark"],
    ),
    "as1105_controller": Crossing(
        _EVENTS,
        [
            *("hold", "idle", "last word"),
            *_phases(("start", "fetch", "shift", "end of row"), ("set-up", "picture", "register")),
        ],
        no_beat=_phases(("start", "fetch"), ("set-up", "picture", "register")),
    ),
}
