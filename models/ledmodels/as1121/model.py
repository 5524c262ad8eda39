"""The models of the chips that run on the host's GSCLK: each chooses its parts and its checkers."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..chain import Chain, ChainOptions
from ..core.frame import Frame, Shape
from ..core.lookahead import Echo, Lookahead
from ..core.pins import Input, PinBatch
from ..core.trace import NEVER, Edges, Times
from ..core.words import Values
from ..rules.checker import Checker
from ..rules.wide_words import chain_for_wide_words
from . import datasheet, decode, ti_datasheet
from .advice import GsclkAdvice
from .ams_checks import AS1112TestPin, PowerUpFlash
from .chips import Design, GsclkChips
from .cycle_checks import CycleChecks, clocks_without_finding
from .datasheet import CHANNELS, PIN_NAMES, SECTION_BITS, Part, Pins
from .dot_correction import DotCorrection, EepromWhileDcprgIsLow, FullWhileTestIsLow
from .flags import Flags
from .frame_checks import AmsFrameChecks, FrameChecks, TiFrameChecks
from .frames import Status, unpack_status
from .latches import EdgeLatch, LevelLatch
from .shifter import Shifter
from .ti_checks import DcUnused, LatchInCycle, SinDuringLatch, TLC5941SetUp, UndefinedShown
from .ti_flags import LiveFlags
from .ti_shifter import TiShifter


class Family(Chain):
    """What the four chips share."""

    family = "as1121"
    traits = frozenset({"latch-pin", "greyscale", "gsclk", "host-timed"})
    channels = CHANNELS
    register_names = ("gs", "dc")
    _parts: ClassVar[Mapping[str, Part]]
    _design: ClassVar[Design]
    _frame_checks: ClassVar[type[FrameChecks]]
    _chips: GsclkChips

    def __init__(self, chain: int = 1, **options: Unpack[ChainOptions]) -> None:
        super().__init__(chain, **options)
        self._part, self._pins = self._parts[self.variant], Pins(**self.pin_names)
        register = np.full((self.device_count, CHANNELS), self._design.power_up_dc)
        dc, own_checkers = self._choose_parts(register)
        chips = GsclkChips(self._setup, self._pins, self._part, self._design, dc, self._disabling())
        checkers = [
            self._frame_checks(self.log, chips, self._pins, self._traffic, self.frames),
            CycleChecks(
                self.log, chips, self._pins, self.missing_light_pins, "xlat" not in self.traits
            ),
            *own_checkers,
        ]
        self._assemble(chips, (CHANNELS,), checkers, GsclkAdvice(chips, self._pins))

    @abstractmethod
    def _choose_parts(self, dc_register: Values) -> tuple[DotCorrection, list[Checker]]:
        """The chip's source of dot correction, and the checkers that not all four have."""

    def _disabling(self) -> Mapping[str, int]:
        """The pins that turn the outputs off, and the level at which each does."""
        return {}

    def _variant_inputs(self) -> Sequence[Input]:
        part = self._parts[self.variant]
        changes: dict[str, dict[str, Any]] = {
            "pd": {"connected": part.has_power_down},
            "test": {"tied": part.test_level, "undriven": part.test_level},
        }
        return [replace(pin, **changes.get(pin.name, {})) for pin in self.inputs]

    @property
    def gs(self) -> Values:
        """The greyscale registers, indexed [device, channel]."""
        return self._chips.gs.latest.copy()

    @property
    def dc(self) -> Values:
        """The dot correction that the outputs use, indexed [device, channel]."""
        return self._chips.dc.in_use.latest.copy()

    @property
    def status(self) -> list[Status]:
        """What each device would report if greyscale were latched now."""
        return unpack_status(self._chips.status_bits(self.now + 1))

    def _describe(self, frame: Frame, full: bool) -> str:
        return decode.describe(frame, self.chain, full)

    def frame_shape(self, frame: Frame) -> Shape:
        return Shape(frame.kind, SECTION_BITS[frame.kind], self.chain)

    def fitting_chain(self, frame: Frame) -> int | None:
        chain = chain_for_wide_words(frame, self.frame_shape(frame)) or decode.fitting_chain(frame)
        pwm_ran = self._setup.from_power_up and self._chips.refresh_rate() is not None
        if chain and chain % 2 == 0 and decode.is_lost_greyscale(frame, self.frames, pwm_ran):
            return chain // 2
        return chain

    def _episode_starts(self, batch: Mapping[str, PinBatch]) -> Mapping[str, Times]:
        return {**super()._episode_starts(batch), "cycle": batch[self._pins.oen].rises}

    def _next_event(self) -> int:
        return min(super()._next_event(), *(flags.next_sample for flags in self._chips.flags))

    def _lookahead(self, serial_out: bool, lane: int) -> Lookahead:
        chips, pins, shifter = self._chips, self._pins, self._chips.shifters[lane]
        rises, echo = {pins.clk: NEVER, pins.sdi: NEVER}, None
        if chips.cycles.blanked:
            rises["gsclk"] = NEVER
        elif chips.pwm_is_undisturbed:  # No output can turn on, and no new LED sample fall due.
            count, gs = chips.cycles.count, chips.gs.latest
            until_xerr_moves = (
                int(gs[device, channel]) - count
                for device, flags in enumerate(chips.flags)
                for channel in flags.open_channels(self.now, NEVER)
                if gs[device, channel] >= count
            )
            rises["gsclk"] = min([clocks_without_finding(count), *until_xerr_moves])
        drives = serial_out and "pd" not in chips.disabled_by
        if chips.latch.is_open or (drives and shifter.waiting_status):
            rises[pins.clk] = 0
        elif drives:
            echo = Echo(pins.sdo, 1, shifter.delays[0], shifter.path)
            rises[pins.clk] = echo.rises
        return Lookahead(rises, self._next_event(), echo=echo)


class _Ams(Family):
    traits = Family.traits | {"all-on-power-up"}
    clock_pin, data_pin, latch_pin = "clk", "sdi", "ld"
    light_pins = ("oen", "gsclk")
    outputs = datasheet.OUTPUTS
    _design = Design(EdgeLatch, Shifter, Flags, datasheet.POWER_UP_GS, datasheet.POWER_UP_DC)
    _frame_checks = AmsFrameChecks

    def _choose_parts(self, dc_register: Values) -> tuple[DotCorrection, list[Checker]]:
        checkers: list[Checker] = [PowerUpFlash(self.log)] if self._setup.from_power_up else []
        if self._part.test_level is not None:
            checkers.append(AS1112TestPin(self.log, self.variant, self._part.test_level))
        return DotCorrection(dc_register, self._setup.unknowns), checkers

    def _disabling(self) -> Mapping[str, int]:
        test_level = self._part.test_level
        return {"pd": 1} if test_level is None else {"pd": 1, "test": 1 - test_level}

    def status_words(self, edges: Edges) -> list[tuple[Frame, Sequence[Any]]]:
        if words := list(decode.status_words(self.frames, edges, self.chain)):
            self.log.assume("SDO", "LD during the test", "LED flags")
        return list(words)


class AS1121(_Ams):
    """A chain of AS1121s. Variant "B" has no output delay. See `Chain` for the arguments."""

    name = "as1121"
    inputs = datasheet.AS1121_INPUTS
    fault_inputs: ClassVar = {"led_open": CHANNELS, "temp_warn": 1, "temp_error": 1}
    _parts = datasheet.AS1121_PARTS
    limits = datasheet.AS1121_LIMITS
    ratings = datasheet.AS1121_RATINGS
    variants = tuple(_parts)


class AS1112(_Ams):
    """A chain of AS1112s. See `Chain` for the arguments.

    Variants "B" and "C" need TEST high and have no PD. "C" also has no output delay.
    """

    name = "as1112"
    traits = _Ams.traits | {"test-pin"}
    inputs = datasheet.AS1112_INPUTS
    fault_inputs: ClassVar = {**AS1121.fault_inputs, "led_short": CHANNELS}
    _parts = datasheet.AS1112_PARTS
    limits = datasheet.AS1112_LIMITS
    ratings = datasheet.AS1112_RATINGS
    variants = tuple(_parts)


class TiFamily(Family):
    """What TI's two chips share."""

    traits = Family.traits | {"undefined-power-up", "xlat"}
    clock_pin, data_pin, latch_pin = "sclk", "sin", "xlat"
    light_pins = ("blank", "gsclk")
    outputs = ti_datasheet.TI_OUTPUTS
    fault_inputs: ClassVar = {"led_open": CHANNELS, "temp_error": 1}
    undefined_at_power_up = Family.register_names
    _design = Design(
        LevelLatch, TiShifter, LiveFlags, ti_datasheet.UNDEFINED_GS, ti_datasheet.UNDEFINED_DC
    )
    _frame_checks = TiFrameChecks

    def _ti_checkers(self) -> list[Checker]:
        unknowns, sample_period = self._setup.unknowns, self._setup.sample_period
        return [
            UndefinedShown(self.log, unknowns),
            LatchInCycle(self.log, sample_period),
            SinDuringLatch(self.log, self._pins.mode, self._setup.data_pins),
        ]

    def _describe(self, frame: Frame, full: bool) -> str:
        return super()._describe(frame, full) if frame.bits else f"{frame.kind}, no new bits"

    def status_words(self, edges: Edges) -> list[tuple[Frame, Sequence[Any]]]:
        if "sout" not in edges:
            return []
        reads = decode.status_reads(self.frames, edges["sclk"], edges["sout"], self.chain, lead=1)
        return [(frame, decode.ti_status(bits)) for frame, bits in reads]


class TLC5940(TiFamily):
    """A chain of TLC5940s. `dc` is the dot correction that DCPRG selects.

    Args:
        chain: The number of devices.
        eeprom: The dot correction in the EEPROM: one value for every channel, 16 for every
            device, or a row for each device.
        options: See `Chain`.
    """

    name = "tlc5940"
    traits = TiFamily.traits | {"eeprom"}
    pin_names = PIN_NAMES[name]
    inputs = ti_datasheet.TLC5940_INPUTS
    limits = ti_datasheet.TLC5940_LIMITS
    ratings = ti_datasheet.TLC5940_RATINGS
    _parts: ClassVar = {"": ti_datasheet.TLC5940_PART}

    def __init__(
        self,
        chain: int = 1,
        *,
        eeprom: ArrayLike = ti_datasheet.SHIPPED_EEPROM,
        **options: Unpack[ChainOptions],
    ) -> None:
        self._eeprom = eeprom
        super().__init__(chain, **options)

    def _choose_parts(self, dc_register: Values) -> tuple[DotCorrection, list[Checker]]:
        dc = EepromWhileDcprgIsLow(dc_register, self._setup.unknowns, self._eeprom)
        return dc, [*self._ti_checkers(), DcUnused(self.log, dc)]


class TLC5941(TiFamily):
    """A chain of TLC5941s. See `Chain` for the arguments."""

    name = "tlc5941"
    traits = TiFamily.traits | {"test-pin", "greyscale-first"}
    pin_names = PIN_NAMES[name]
    inputs = ti_datasheet.TLC5941_INPUTS
    limits = ti_datasheet.TLC5941_LIMITS
    ratings = ti_datasheet.TLC5941_RATINGS
    _parts: ClassVar = {"": ti_datasheet.TLC5941_PART}

    def _choose_parts(self, dc_register: Values) -> tuple[DotCorrection, list[Checker]]:
        dc = FullWhileTestIsLow(dc_register, self._setup.unknowns)
        return dc, [*self._ti_checkers(), TLC5941SetUp(self.log, self._setup.from_power_up)]
