"""Legal traffic for each family as a list of pin changes, and random ways to spoil it."""

from ledmodels import CHIPS, NS, US, Trace, X, Z
from tests.regression.checks.plain import input_pins
from tests.regression.common import bits_of

# A pin's part in the protocol, and the names that the chips have for it.
ROLES = {
    "clock": ("clki", "clk", "sclk"),
    "data": ("sdi", "sin", "din"),
    "latch": ("ld", "xlat", "load", "cs"),
    "mode": ("mode", "vprg"),
    "blank": ("oen", "blank"),
    "gsclk": ("gsclk",),
    "off": ("rst", "pd"),
    "test": ("test", "dcprg"),
}
CYCLE_CLOCKS = 24  # every greyscale value that `Host` sends is lower, so such a cycle is whole


class Host:
    """Writes `(time, pin, level)` changes at a cursor. Pins go by their role."""

    def __init__(self, chip, devices):
        self.chip, self.devices, self.family = chip, devices, CHIPS[chip].family
        self.is_tlc = chip.startswith("tlc")
        self.pins = {
            role: pin for role, names in ROLES.items() for pin in input_pins(chip) if pin in names
        }
        self.changes, self.now = [], 0
        self.doubtful = []
        """The spans of time in which a race or an unknown level may have spoilt the greyscale."""
        for role in self.pins:
            self.set(role, role == "blank" or (role == "test" and self.is_tlc))
        self.wait(5 * US)

    def set(self, role, level, after=0):
        self.changes.append((self.now + after, self.pins[role], int(level)))
        return self

    def wait(self, duration):
        self.now += duration
        return self

    def pulse(self, role, high=100 * NS, low=100 * NS):
        return self.set(role, 1).wait(high).set(role, 0).wait(low)

    def shift(self, bits):
        for bit in bits:
            self.set("data", bit).wait(60 * NS).pulse("clock", 120 * NS, 60 * NS)
        return self

    def latch(self):
        if self.family == "as1122":
            return self.wait(4 * US)
        return self.wait(100 * NS).pulse("latch", low=400 * NS)

    def cycle(self, clocks=CYCLE_CLOCKS):
        self.set("blank", 0).wait(150 * NS)
        for _ in range(clocks):
            self.pulse("gsclk", 120 * NS, 120 * NS)
        return self.set("blank", 1).wait(200 * NS)

    def frame_bits(self, kind, rng):
        """Return the bits of a whole frame: "gs", "dc", or an AS1122's "command" or "read"."""
        if self.family == "as1105":
            addresses = rng.choice([1, 2, 3, 4, 0xA], self.devices)
            return bits_of(addresses << 8 | rng.integers(1, 16, self.devices), 16)
        count = CHIPS[self.chip].channels * self.devices
        if kind in ("command", "read"):
            return bits_of([0xC4, *[0x10 if kind == "read" else 0x04] * self.devices], 8)
        identifier = bits_of(0xC2 if kind == "gs" else 0xC1, 8) if self.family == "as1122" else []
        if kind == "gs":
            return identifier + bits_of(rng.integers(CYCLE_CLOCKS - 1, size=count), 12)
        return identifier + bits_of(rng.integers(1, 64, count), 6)

    def wake_up(self):
        """Set a digit chip to scan four digits."""
        for word in (0x0B03, 0x0C01):
            self.shift(bits_of([word] * self.devices, 16)).latch()
        return self


def model_after(host):
    """Return the golden model at the end of this host's traffic."""
    model = CHIPS[host.chip](host.devices)
    changes = sorted(host.changes, key=lambda change: change[0])
    edges = {
        pin: Trace.of([(time, level) for time, name, level in changes if name == pin]).settled()
        for pin in input_pins(host.chip)
    }
    model.feed(edges, host.now)
    model.finish()
    return model


def random_traffic(chip, devices, rng, *, frames, faults=(), four_state=True):
    """Return a `Host` that has sent frames of every kind. Half get one of `faults`, if given."""
    host = Host(chip, devices)
    kinds = {"as1122": ("gs", "dc", "command", "read"), "as1121": ("gs", "dc"), "as1105": ("",)}
    if host.family == "as1105":
        host.wake_up()
    last_kind, in_doubt = None, False
    for number in range(frames):
        kind = ("gs", "dc", "gs")[number] if number < 3 else str(rng.choice(kinds[host.family]))
        fault = rng.choice(faults) if faults and number > 2 and rng.random() < 0.5 else None
        if faults and number == 3:
            fault = "length"  # so that every run has a finding
        if fault == "shared bus" and host.is_tlc and kind != last_kind:
            fault = None  # no datasheet says what an open latch holds after a change of mode
        first_change, start = len(host.changes), host.now
        _send(host, kind, fault, rng)
        if host.is_tlc and (last_kind, kind) == ("dc", "gs") and fault != "no extra clock":
            host.shift([0]).wait(US)
        if kind == "read":
            host.shift([0] * 16 * devices).latch()
        if fault == "led test" and kind == "gs":
            _test_the_leds(host, rng)
        if "gsclk" in host.pins:
            host.cycle(rng.integers(2, CYCLE_CLOCKS) if fault == "cut cycle" else CYCLE_CLOCKS)
        if fault == "edge":
            _move_an_edge(host, first_change, rng)
        if fault == "unknown" and four_state:
            _add_unknown_level(host, first_change, rng)
        host.wait(US)
        is_renewed = kind == "gs" and not fault
        in_doubt = fault in ("edge", "unknown", "shared bus") or (in_doubt and not is_renewed)
        host.doubtful += [range(start, host.now)] * in_doubt
        last_kind = kind
    return host


def faults_of(chip):
    """Return the faults that `random_traffic` can plant on a chip. An edge has the most cases."""
    own = {
        "as1122": ("pause", "pause", "slow", "hurry", "identifier", "command", "off"),
        "as1121": ("second latch", "mode", "mode", "cut cycle", "shared bus", "spare clock"),
        "as1105": ("second latch", "shared bus", "spare clock"),
    }[CHIPS[chip].family]
    own += ("no extra clock", "led test", "restless data") if chip.startswith("tlc") else ()
    own += ("off",) if chip in ("as1121", "as1112") else ()
    return (*["edge"] * 6, "length", "unknown", *own)


def _send(host, kind, fault, rng):
    bits = host.frame_bits(kind, rng)
    if "mode" in host.pins:
        host.set("mode", kind == "dc").wait(100 * NS)
    if fault == "length":
        bits = bits[: -rng.integers(2, 6)] if rng.integers(2) else bits + [0] * rng.integers(2, 6)
    elif fault == "identifier":
        bits[rng.choice([0, 1, 2, 3, 5, 6, 7])] ^= 1
    elif fault == "command" and kind in ("command", "read"):
        bits[8 + rng.choice([0, 2, 3] if kind == "read" else [0, 2])] ^= 1
    elif fault == "spare clock":
        host.shift([0]).wait(int(rng.choice([0, US])))
    elif fault == "shared bus":
        host.changes.pop(_last(host, "latch"))
        for _ in range(rng.integers(3, 12)):
            host.wait(100 * NS).pulse("clock", *rng.choice([10 * NS, 60 * NS], 2).tolist())
        host.wait(US).set("latch", 0).wait(200 * NS)
    elif fault == "off":
        host.set("off", 1).wait(US)

    cut = rng.integers(1, len(bits))
    host.shift(bits[:cut])
    if fault == "pause":
        host.wait(_near(rng, 1000, 1500, 2850, 4000) - 120 * NS)
    elif fault == "slow":
        host.changes.pop(_last(host, "clock"))
        host.wait(_near(rng, 1000, 1070, 1570, 3000) - 240 * NS).set("clock", 0, after=-60 * NS)
    elif fault == "mode":
        host.set("mode", kind != "dc").wait(100 * NS)
        if rng.integers(2):
            host.shift(bits[cut : cut + rng.integers(2)]).set("mode", kind == "dc").wait(100 * NS)
    host.shift(bits[cut:])

    if fault == "hurry":
        host.wait(_near(rng, 1200, 2850, 2860) - 120 * NS).shift(host.frame_bits("dc", rng))
    if fault == "restless data":
        host.set("data", 1 - bits[-1], after=int(rng.choice([100, 150, 200]) * NS))
    host.latch()
    if fault == "second latch":
        host.latch()
    elif fault == "off":
        host.set("off", 0).wait(US)


def _test_the_leds(host, rng):
    """Give a TLC a second XLAT pulse, which ends about tsuLOD into a cycle."""
    falls = 150 * NS + _near(rng, 500, 1510)
    host.set("latch", 1, after=falls - 100 * NS).set("latch", 0, after=falls).cycle()


def _last(host, role):
    return max(n for n, change in enumerate(host.changes) if change[1] == host.pins[role])


def _near(rng, *limits_ns):
    """Return a time on one of these limits, a picosecond beside it, or a little way off."""
    return int(rng.choice(limits_ns) * NS + rng.choice([-1, 0, 1, rng.integers(-3 * NS, 3 * NS)]))


def _move_an_edge(host, first_change, rng):
    """Put one change at a telling distance from a neighbour, on its own pin or another."""
    changes = host.changes
    pins = sorted({pin for _, pin, _ in changes[first_change:]})
    for _ in range(100):
        pin, other = rng.choice(pins, 2)
        own = [n for n, change in enumerate(changes) if change[1] == pin]
        place = rng.choice([place for place, n in enumerate(own) if n >= first_change])
        time, _, level = changes[own[place]]
        others = [t for t, name, _ in changes[first_change:] if name == other and t != time]
        if not others:
            continue
        neighbour = rng.choice(sorted(others, key=lambda t: abs(t - time))[:2])
        distance = _near(rng, 0, 0, 3, 5, 10, 12, 16, 20, 25, 30, 33, 35, 50, 100, 200)
        moved = int(neighbour + rng.choice([-1, 1]) * distance)
        latest = changes[own[place + 1]][0] if place + 1 < len(own) else host.now
        if changes[own[place - 1]][0] + NS < moved < latest - NS:
            changes[own[place]] = (moved, pin, level)
            return


def _add_unknown_level(host, first_change, rng):
    """Let a pin go to X or Z between two of its changes."""
    role = rng.choice(sorted(host.pins.keys() - {"off", "test"}))
    own = [change for change in host.changes[first_change:] if change[1] == host.pins[role]]
    if own:
        time, pin, level = own[rng.integers(len(own))]
        lasts = 200 * NS if role in ("data", "mode") else 20 * NS
        host.changes += [(time + 10 * NS, pin, int(rng.choice([X, Z]))), (time + lasts, pin, level)]
