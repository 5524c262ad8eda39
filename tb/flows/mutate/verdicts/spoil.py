"""Spoils a legal run, in ways that know nothing of the rules that should catch them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from harness.panel.scenes import (
    COMMAND,
    DOT_CORRECTION,
    GREYSCALE,
    OFF_BIT,
    Scene,
    frame_bits,
    pick,
    random_panel,
    random_scene,
)
from harness.panel.traffic import (
    PIN_NAMES,
    Cycle,
    Panel,
    Step,
    Traffic,
    Wait,
    Write,
    traffic_of,
)
from ledmodels import NS, Trace, format_time

Rng = np.random.Generator


@dataclass(frozen=True, eq=False)
class Run:
    """A scene's traffic after spoiling. `spoils` says in words what was done to it."""

    scene: Scene
    traffic: Traffic
    spoils: list[str]


def random_run(chip: str, seed: int, number: int) -> Run:
    """Return one run of a campaign. Every 25th is left legal, and the rest get 1 or 2 spoils."""
    rng = np.random.default_rng([seed, list(PIN_NAMES).index(chip), number])
    scene = random_scene(random_panel(chip, rng), rng)
    count = 0 if number % 25 == 0 else pick(rng, (1, 1, 2))
    on_pins = int(rng.binomial(count, 0.45))
    steps = list(scene.steps)
    spoils = [pick(rng, STEP_SPOILS)(scene.panel, steps, rng) for _ in range(count - on_pins)]
    traffic = traffic_of(scene.panel, scene.host, steps)
    spoils += [spoil_a_pin(traffic, rng, list(traffic.edges)) for _ in range(on_pins)]
    return Run(scene, traffic, spoils)


def _any_frame(steps: list[Step], rng: Rng) -> tuple[int, Write]:
    return pick(rng, [(at, step) for at, step in enumerate(steps) if isinstance(step, Write)])


def _flip_a_bit(panel: Panel, steps: list[Step], rng: Rng) -> str:
    """Half of these hit the first 16 bits, or a long frame's header would seldom be hit."""
    at, frame = _any_frame(steps, rng)
    bits = frame.bits.copy()
    bit = rng.integers(pick(rng, (min(16, bits.shape[1]), bits.shape[1])))
    bits[rng.integers(panel.lanes), bit] ^= 1
    steps[at] = replace(frame, bits=bits)
    return f"flip bit {bit} of step {at}, {frame}"


def _drop_or_repeat_a_bit(panel: Panel, steps: list[Step], rng: Rng) -> str:
    at, frame = _any_frame(steps, rng)
    copies = np.ones(frame.bits.shape[1], np.int64)
    bit = rng.integers(len(copies))
    copies[bit] = pick(rng, (0, 2))
    steps[at] = replace(frame, bits=frame.bits.repeat(copies, axis=1))
    return f"{'repeat' if copies[bit] else 'drop'} bit {bit} of step {at}, {frame}"


def _drop_a_frame(panel: Panel, steps: list[Step], rng: Rng) -> str:
    at, frame = _any_frame(steps, rng)
    del steps[at]
    return f"drop step {at}, {frame}"


def _repeat_a_frame(panel: Panel, steps: list[Step], rng: Rng) -> str:
    at, frame = _any_frame(steps, rng)
    again = pick(rng, (at, int(rng.integers(len(steps) + 1))))
    steps.insert(again, frame)
    return f"repeat step {at} as step {again}, {frame}"


def _insert_a_write(panel: Panel, steps: list[Step], rng: Rng) -> str:
    """It goes between two steps, or into a wait."""
    frame, at = _any_write(panel, rng), int(rng.integers(len(steps) + 1))
    if rng.random() < 0.5:
        at = pick(rng, [n for n, step in enumerate(steps) if isinstance(step, Wait | Cycle)])
    inserted: list[Step] = [frame]
    if at < len(steps) and isinstance(wait := steps[at], Wait):
        before = int(rng.random() * wait.duration) // NS * NS
        steps[at] = Wait(wait.duration - before)
        inserted.insert(0, Wait(before))
    steps[at:at] = inserted
    return f"insert at step {at}, {frame}"


def _any_write(panel: Panel, rng: Rng) -> Write:
    """A frame of a legal length, for any register, with random values, zeros or ones."""

    def values(width: int, count: int) -> np.typing.NDArray[np.int64]:
        top = (1 << width) - 1
        anything = rng.integers(top + 1, size=count)
        return pick(
            rng, (anything, anything, anything[:1].repeat(count), anything * 0, anything | top)
        )

    if panel.digits:
        addresses = rng.integers(16, size=pick(rng, (1, panel.devices)))
        return Write(frame_bits(panel, addresses << 8 | values(8, panel.devices), 16))
    outputs = panel.devices * panel.values
    if panel.has_gsclk:
        width = pick(rng, (6, 6, 12))
        return Write(frame_bits(panel, values(width, outputs), width), mode=int(width == 6))
    registers = [(DOT_CORRECTION, 6, outputs), (GREYSCALE, 12, outputs)]
    identifier, width, count = pick(rng, registers + [(COMMAND, 8, panel.devices)] * 3)
    header = identifier | pick(rng, (0, 0, OFF_BIT))
    return Write(frame_bits(panel, values(width, count), width, header))


STEP_SPOILS: tuple[Callable[[Panel, list[Step], Rng], str], ...] = (
    _flip_a_bit,
    _flip_a_bit,
    _drop_or_repeat_a_bit,
    _drop_a_frame,
    _repeat_a_frame,
    _insert_a_write,
    _insert_a_write,
    _insert_a_write,
)


def spoil_a_pin(traffic: Traffic, rng: Rng, pins: Sequence[str]) -> str:
    """Hold one of the pins at a level, or invert it, for a stretch from 10 ns to the whole run."""
    edges, end = traffic.edges, traffic.end
    pin = pick(rng, pins)
    near_an_edge = rng.choice(edges[pick(rng, list(edges))].times) + rng.integers(-2000, 2000) * NS
    start = int(pick(rng, (0, near_an_edge, near_an_edge, *rng.integers(end, size=3))))
    any_length = np.exp(rng.uniform(np.log(10 * NS), np.log(end)))
    length = int(pick(rng, (any_length, any_length, rng.integers(end), end)))
    # Legal edges are on whole nanoseconds. These fall between them, so that no two edges tie.
    offset = int(rng.integers(1, NS))
    start = max(start, 0) // NS * NS + offset * (start > 0)
    stop = (start + max(length, 10 * NS)) // NS * NS + offset

    trace = edges[pin]
    inside = trace.window(start, stop)
    how = pick(rng, ("hold low", "hold high", "invert"))
    levels = (
        1 - inside.levels if how == "invert" else np.full_like(inside.levels, how == "hold high")
    )
    parts = [trace.between(0, start), Trace(inside.times, levels), trace.window(stop, end)]
    edges[pin] = Trace.join(parts).between(0, end).settled()
    return f"{how} {pin} from {format_time(start)} to {format_time(min(stop, end))}"
