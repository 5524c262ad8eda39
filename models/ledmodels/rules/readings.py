"""Every reading of a datasheet that we only assumed, and which of them a run has rested on."""

from typing import Final, NamedTuple


class Reading(NamedTuple):
    """A row that the page of the first of `chips` grades as assumed, under the same `topic`.

    `clause` follows "We assume that". Every finding with a rule or a symbol in `rules` rests on it.
    """

    chips: tuple[str, ...]
    topic: str
    clause: str
    rules: tuple[str, ...] = ()


_AS1122, _AS1105 = ("as1122",), ("as1105",)
_AS1121, _TI = ("as1121", "as1112"), ("tlc5940", "tlc5941")
_MAXIM = ("max7219", "max7221")
_DIGITS = _AS1105 + _MAXIM

READINGS: Final = (
    Reading(
        _AS1122,
        "Sections",
        "a frame has a data section for each device; the datasheet can also be read to allow one "
        "for all",
    ),
    Reading(
        _AS1122, "Forwarding", "each device hands the identifier on at once, and the data late"
    ),
    Reading(_AS1122, "Length", "a device accepts any whole number of sections, and keeps the last"),
    Reading(_AS1122, "Clock pulses", "the pin needs a CLKI phase of 10 ns", ("pulse-width",)),
    Reading(_AS1122, "Bit 3 in a bad frame", "an identifier's off bit acts whatever the length"),
    Reading(_AS1122, "Slots", "the blocks of on-time take the slots that the chip's page gives"),
    Reading(_AS1122, "Restart", "a greyscale latch restarts the PWM cycle"),
    Reading(_AS1122, "Power-up", "the outputs are off until an identifier turns them on"),
    Reading(_AS1122, "One cycle", "command bit 1 lets each restart light a single cycle"),
    Reading(_AS1122, "Output delay", "each output lags the one before by 25 ns"),
    Reading(
        _AS1122,
        "Status in a chain",
        "the status words shift through the chain, the farthest first",
        ("mixed-readback",),
    ),
    Reading(_AS1122, "End of a read", "silence for tCAPT ends a status read"),
    Reading(_AS1122, "POR flag", "a status read clears the POR flag"),
    Reading(_AS1122, "Open test", "the LEDs are tested as a command with bit 3 latches"),
    Reading(_AS1122, "IRQ", "an open LED or a thermal flag pulls IRQ low, and POR does not"),
    Reading(
        _AS1121 + _TI,
        "Update in mid-cycle",
        "a new greyscale value can light an output again in mid-cycle",
        ("latch-while-lit",),
    ),
    Reading(_AS1121, "SDO", "the first status bit is on SDO straight after a greyscale latch"),
    Reading(_AS1121, "LD during the test", "the LEDs are tested whatever the level of LD"),
    Reading(_AS1121, "LED flags", "an LED's flag holds until it is tested again"),
    Reading(_AS1121, "XERR with OEN low", "MODE makes no difference to XERR while OEN is low"),
    Reading(
        ("as1121",),
        "GSCLK pulse width",
        "GSCLK needs the AS1112's 16 ns for each phase",
        ("tWH1", "tWL1"),
    ),
    Reading(_AS1121, "tSU1 and tH1", "tSU1 and tH1 count between rising edges", ("tSU1", "tH1")),
    Reading(_AS1121, "PD", "PD turns off the serial port as well as the outputs"),
    Reading(("as1112",), "TEST", "the wrong level on TEST turns the outputs off", ("test-pin",)),
    Reading(
        _TI, "Status load", "the first clock after a latch loads the status, and takes SIN too"
    ),
    Reading(_TI, "Missing 193rd clock", "greyscale data shows even with no 193rd clock"),
    Reading(_TI, "tsu5", "tsu5 applies only to a greyscale latch, and to a GSCLK with BLANK low"),
    Reading(_TI[:1], "TLC5940 at power-up", "a first frame of 192 bits a device starts the chip"),
    Reading(
        _TI[:1],
        "DCPRG not given",
        "DCPRG, which is not given, is low until dot correction is written, and then high",
    ),
    Reading(_TI, "TEST low", "every LED gets full current while TEST is low"),
    Reading(_AS1105, "Scan rate", "a scan of four digits takes 1/800 s, and not 1/1600 s"),
    Reading(_DIGITS, "Place of the lit steps", "a digit is lit at the start of its slot"),
    Reading(
        _DIGITS,
        "Unlisted addresses",
        "a write to an unlisted address does nothing",
        ("unknown-register",),
    ),
    Reading(_AS1105, "Scan limit of 4 to 7", "a limit above 3 scans four digits", ("scan-limit",)),
    Reading(_AS1105, "Display test and scan limit", "display test scans all four digits"),
    Reading(_AS1105, "Reset", "the reset bit holds the other registers at their power-up values"),
    Reading(
        _AS1105, "External clock", "each rising CLK is one step of the scan", ("external-clock",)
    ),
    Reading(_DIGITS, "Digit order in text", "digit 0 is wired as the rightmost"),
    Reading(
        _MAXIM,
        "Digits at power-up",
        "power-up resets only the control registers",
        ("undefined-shown",),
    ),
    Reading(_MAXIM, "Length of a MAX7221's frame", "rising CS takes the newest 16 bits"),
    Reading(_MAXIM, "CS rises while CLK is high", "DOUT catches up when CS next falls"),
)

_TOPICS = frozenset(reading.topic for reading in READINGS)


class Assumptions:
    """Collects the readings that one run of one chip rests on."""

    def __init__(self, chip: str) -> None:
        self._readings = {reading.topic: reading for reading in READINGS if chip in reading.chips}
        self._topics = {rule: r.topic for r in self._readings.values() for rule in r.rules}
        self._used: set[str] = set()

    def __call__(self, *topics: str) -> str:
        """Note that these readings were used, and return their sentences, each after a space.

        Chips share their code, so a topic that only another chip has to assume gives nothing.
        """
        assert _TOPICS.issuperset(topics), topics
        own = [topic for topic in topics if topic in self._readings]
        self._used.update(own)
        return "".join(f" We assume that {self._readings[topic].clause}." for topic in own)

    def behind(self, rule: str, symbol: str | None) -> str:
        """Do the same for every reading that a finding of this rule or symbol rests on."""
        topic = self._topics.get(symbol or rule) or self._topics.get(rule)
        return self(topic) if topic else ""

    def used(self) -> dict[str, str]:
        """A sentence for each topic that has mattered, in the table's order."""
        return {topic: self(topic).strip() for topic in self._readings if topic in self._used}
