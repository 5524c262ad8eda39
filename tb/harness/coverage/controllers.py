"""The controllers' bins: each input event by each phase in which it can come.

A phase is a step and the frame that it works on. The rigs in tb/tests/hdl name it from the
controller's registers, and log the phase that each event meets.
"""

from dataclasses import dataclass, field

from harness.coverage.collector import bin_name, cross

GOOD_FRAME, WRONG_FRAME = "good frame", "wrong frame"
_EVENTS = ("reset", GOOD_FRAME, WRONG_FRAME)
_NEED_A_FREE_BUFFER = (GOOD_FRAME, WRONG_FRAME, "swap", "dot correction")


def _phases(steps, frames):
    return [f"{step}, {frame}" for frame, step in cross(frames, steps)]


@dataclass(frozen=True)
class Crossing:
    """One controller's bins.

    Attributes:
        no_beat: The phases in which no frame can end, as `tready` is low or has only just risen.
        setups: Further bins, for the parameters with which it has shown pictures.
    """

    events: tuple[str, ...]
    phases: list[str]
    no_beat: list[str]
    setups: list[str] = field(default_factory=list)

    def meetings(self):
        """Each (event, phase) that can happen."""
        return [
            (event, phase)
            for event, phase in cross(self.events, self.phases)
            if event not in _NEED_A_FREE_BUFFER or phase not in ("hold", *self.no_beat)
        ]

    def bins(self):
        return [bin_name(event, [phase]) for event, phase in self.meetings()] + self.setups


_STREAMED = ("set-up", "dot correction", "greyscale")
_TO_THE_WIRE = ("choice", "fetch", "start")
TLC_STEPS = ("light", "LED test", "spare clock")

_DISPLAY_FAMILIES = {"AS1122": "AS1122", "AS1121": "ams", "AS1112": "ams"}
_DISPLAY_SIZES = ("one row", "rows", "one lane", "lanes", "12 bits", "fewer bits")
_DISPLAY_OPTIONS = ("map", "gamma file", "no gamma", "active low", "over 18 lanes")


def display_bins(parameters):
    """The bins that `led_display` hits by showing a picture with these parameters."""
    chip, given = parameters["CHIP"], parameters.get
    several = (given("ROWS") > 1, given("LANES") > 1, given("GREYSCALE_BITS", 12) < 12)
    sizes = [_DISPLAY_SIZES[2 * n + is_set] for n, is_set in enumerate(several)]
    are_set = (given("MAP_FILE"), given("GAMMA_FILE"), given("VALUE_BITS") == 12)
    are_set += (given("ROW_ACTIVE_LOW"), given("LANES") > 18)
    options = [name for name, is_set in zip(_DISPLAY_OPTIONS, are_set, strict=True) if is_set]
    return [
        *(bin_name(_DISPLAY_FAMILIES.get(chip, "TI"), [size]) for size in sizes),
        *(bin_name("shown with", [option]) for option in (chip, *options)),
    ]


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
    "led_display": Crossing(
        (*_EVENTS, "swap", "dot correction"),
        [
            *("hold", "set-up", "idle", "between rows", "between scans", "dot correction"),
            *("dark", "dead time", "row on", "lit", "lag"),
        ],
        no_beat=["dot correction"],
        setups=[
            *(bin_name(f, [size]) for f, size in cross(("AS1122", "ams", "TI"), _DISPLAY_SIZES)),
            *(
                bin_name("shown with", [option])
                for option in (*_DISPLAY_FAMILIES, "TLC5940", "TLC5941", *_DISPLAY_OPTIONS)
            ),
        ],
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
