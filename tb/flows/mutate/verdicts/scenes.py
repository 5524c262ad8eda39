"""What each controller is given to show, and what its user would expect of it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from flows.mutate.targets import Target
from ledmodels import US
from ledmodels.core.words import Values

DEVICES = 2


@dataclass
class Scene:
    """A short test of one controller, built step by step.

    Attributes:
        cycle: The length of a PWM cycle or scan, or 0 where the controller makes it.
        clocks: How many of the chip's PWM clocks or scan steps that has.
        ends: When each step is over.
        script: The lines of scene_rig.v's script.
        pictures: The rows of the expected pictures.
        expected: Those, and between them the expected settings.
    """

    chip: str
    pins: tuple[str, ...]
    parameters: dict[str, int]
    cycle: int
    clocks: int
    ends: list[int] = field(default_factory=list)
    script: list[str] = field(default_factory=list)
    pictures: list[str] = field(default_factory=list)
    expected: list[str] = field(default_factory=list)
    _command: int = 0

    @property
    def name(self) -> str:
        return f"{self.chip}_verdicts"

    @property
    def target(self) -> Target:
        """What the chips send back cannot change the light, so its receiver is spared."""
        spared = () if self.chip == "as1105" else ("led_status_receiver",)
        return Target(f"{self.chip}_controller", (), self.parameters, spared=spared)

    def wait(self, duration: int) -> None:
        """End a step. Leave two cycles after its last latch: one to be late by, one to measure."""
        self.ends.append(self._now + duration)

    def send(self, dest: int, values: ArrayLike) -> None:
        """Offer a frame, which stalls half-way."""
        beats = np.ravel(values).tolist()
        for n, value in enumerate(beats):
            stall = 10 * US * (2 * n >= len(beats))
            self._add(stall, 0, 1 << 21 | (n == len(beats) - 1) << 20 | dest << 16 | value)

    def control(self, command: int, status_request: bool = False) -> None:
        """Set the AS1122 controller's other inputs."""
        self._command = command
        self._add(0, status_request, 0)

    def show(self, picture: Values) -> None:
        self.send(0, picture)
        self.pictures.append(_row(picture))
        self.expected.append(_row(picture))

    def expect(self, *, at_once: bool = False, **settings: ArrayLike) -> None:
        """Expect settings from the next picture on, or `at_once` with the one that stands."""
        self.expected += [f"{name},{_row(values)}" for name, values in settings.items()]
        self.expected += self.pictures[-1:] * at_once

    @property
    def _now(self) -> int:
        return self.ends[-1] if self.ends else 0

    def _add(self, delay: int, request: int, beat: int) -> None:
        self.script.append(f"{self._now + delay:016x}{request << 3 | self._command:x}{beat:06x}")


def _row(values: ArrayLike) -> str:
    return ",".join(map(str, np.ravel(values).tolist()))


def _greyscale(rng: np.random.Generator, channels: int) -> Values:
    """A third of the LEDs are dark, so that stray light shows, and one is at full scale."""
    values = rng.integers(1, 4096, DEVICES * channels) >> rng.choice([0, 0, 5], DEVICES * channels)
    values[::3], values[1] = 0, 4095
    return rng.permutation(values)


def _as1122(rng: np.random.Generator) -> Scene:
    rates = {"CLK_HZ": 8_000_000, "SERIAL_HZ": 2_000_000, "DEVICES": DEVICES}
    parameters = {**rates, "DOT_CORRECTION": 42, "FINISH_CYCLE": 1}
    scene = Scene("as1122", ("clki", "sdi"), parameters, 409_600_000, 4096)
    scene.wait(200 * US)
    scene.expect(dc=42, outputs_on=1)
    scene.show(_greyscale(rng, 12))
    scene.wait(1300 * US)
    scene.send(0, [4095] * 5)  # too short, so it is dropped
    scene.send(1, dc := rng.integers(1, 64, DEVICES * 12))
    scene.expect(dc=dc)
    scene.show(_greyscale(rng, 12))
    scene.wait(1100 * US)
    scene.control(1, status_request=True)
    scene.expect(outputs_on=0, at_once=True)
    scene.wait(850 * US)
    return scene


def _as1121(rng: np.random.Generator) -> Scene:
    # So slow that few clocks make the 20 ms which darkness must last to be a finding.
    parameters = {"CLK_HZ": 1_000_000, "SERIAL_HZ": 250_000, "DEVICES": DEVICES}
    pins = ("clk", "sdi", "mode", "ld", "oen", "gsclk")
    scene = Scene("as1121", pins, {**parameters, "DOT_CORRECTION": 42}, 0, 4096)
    scene.expect(dc=42)
    scene.show(_greyscale(rng, 16))
    scene.send(1, dc := rng.integers(1, 64, DEVICES * 16))
    scene.expect(dc=dc, at_once=True)
    scene.send(0, [4095] * 5)
    scene.show(_greyscale(rng, 16))
    scene.wait(50_000 * US)  # a cycle for each frame, and then three of the last picture
    return scene


def _as1105(rng: np.random.Generator) -> Scene:
    rates = {"CLK_HZ": 2_000_000, "SERIAL_HZ": 500_000, "DEVICES": DEVICES}
    parameters = {**rates, "DECODE_MODE": 0b0110, "INTENSITY": 9}
    scene = Scene("as1105", ("clk", "din", "load"), parameters, 1250 * US, 128)
    scene.wait(1000 * US)
    scene.expect(decode_mode=0b0110, intensity=9, scan_limit=3, shutdown=0, display_test=0)
    scene.show(rng.integers(1, 256, DEVICES * 4))
    scene.wait(2900 * US)
    scene.send(0, [255] * 3)
    scene.send(0xA, intensity := [4, 14])
    scene.expect(intensity=intensity)
    scene.show(rng.integers(1, 256, DEVICES * 4))
    scene.wait(2900 * US)
    scene.send(0x9, decode_mode := [0b1001, 0b0011])
    scene.send(0xB, scan_limit := [1, 3])
    scene.expect(decode_mode=decode_mode, scan_limit=scan_limit, at_once=True)
    scene.wait(2900 * US)
    return scene


# The seed of a campaign picks the mutants. The scenes stay the same.
SCENES = tuple(make(np.random.default_rng(0)) for make in (_as1122, _as1121, _as1105))
