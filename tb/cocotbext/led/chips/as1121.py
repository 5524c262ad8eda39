"""The buses, host drivers and stand-ins of the AS1121 and the AS1112."""

from functools import lru_cache
from typing import ClassVar

from numpy.typing import ArrayLike

from ledmodels import AS1112, AS1121, NS, Waveform, as1121
from ledmodels.as1121 import HostTiming, Status
from ledmodels.as1121.datasheet import AS1112_PARTS, CYCLE_CLOCKS, PIN_NAMES
from ledmodels.core.waveform import renamed

from ..host.host import Host
from ..standin.greyscale import GreyscaleDevice
from .bus import LedBus

_OEN_MARGIN = 50 * NS
"""Around each OEN edge: well over its setup time to GSCLK and its least pulse width."""


class AS1121Bus(LedBus):
    """An AS1121's pins."""

    chip = AS1121


class AS1112Bus(LedBus):
    """An AS1112's pins."""

    chip = AS1112


class AS1121Host(Host):
    """Writes to a chain of AS1121s, and reads its status.

    Args:
        bus: The chain's pins.
        chain: The number of devices.
        timing: The clock and latch times. The attribute may be replaced between frames.

    Example:
        host = AS1121Host(AS1121Bus.from_entity(dut), chain=2)
        await host.write_greyscale(2048)
        await host.run_cycle()
    """

    _idle: ClassVar = {"oen": 1}
    _options_for_kind: ClassVar = {"dot-correction": {"mode": 1}}

    def __init__(self, bus: LedBus, *, chain: int = 1, timing: HostTiming | None = None) -> None:
        super().__init__(bus, chain=chain)
        self.timing = timing or HostTiming()
        self._greyscale = as1121.pack_greyscale(self._per_device("gs", 0, AS1121.channels))

    async def write_bits(self, bits: ArrayLike, *, mode: int = 0, latch: bool = True) -> None:
        """Shift in any `bits`, first bit first, with MODE at `mode`. With `latch`, pulse LD."""
        await self.play(self.timing.frame(bits, mode=mode, latch=latch, chip=self.bus.chip.name))

    async def write_greyscale(self, gs: ArrayLike) -> None:
        """Send `gs`, 0 to 4095: one value, a row for all devices, or a row for each."""
        self._greyscale = as1121.pack_greyscale(self._per_device("gs", gs, AS1121.channels))
        await self.write_bits(self._greyscale)

    async def write_dot_correction(self, dc: ArrayLike) -> None:
        """Send `dc`, 0 to 63: one value, a row for all devices, or a row for each."""
        dc = self._per_device("dc", dc, AS1121.channels)
        await self.write_bits(as1121.pack_dot_correction(dc), mode=1)

    async def read_status(self) -> list[Status]:
        """Read each device's status from SDO.

        Only a greyscale latch takes the status, so this sends the last `write_greyscale` (all
        dark, if there was none) twice: to take the word, and to shift it out.
        """
        frame = self.timing.frame(self._greyscale)
        await self.play(frame)
        return as1121.unpack_status(await self.read_bits(frame))

    async def run_cycle(
        self, *, clocks: int = CYCLE_CLOCKS, high: int = 100 * NS, low: int = 100 * NS
    ) -> None:
        """Run one PWM cycle: lower OEN, give `clocks` GSCLK pulses, and raise OEN.

        Each pulse is `high` and then `low` for that many picoseconds.
        """
        await self.play(renamed(greyscale_cycle(clocks, high, low), PIN_NAMES[self.bus.chip.name]))


class AS1112Host(AS1121Host):
    """Writes to a chain of AS1112s, and reads its status.

    It holds TEST at the level that `variant`, the letter after the part number, needs. The other
    arguments are those of `AS1121Host`.
    """

    def __init__(
        self,
        bus: AS1112Bus,
        *,
        chain: int = 1,
        variant: str = "",
        timing: HostTiming | None = None,
    ) -> None:
        if variant not in AS1112.variants:
            raise ValueError(f"variant is {variant!r}. Choose from {AS1112.variants}.")
        super().__init__(bus, chain=chain, timing=timing)
        self._player.park({"test": AS1112_PARTS[variant].test_level or 0})


class AS1121Device(GreyscaleDevice[AS1121]):
    """Stands in for a chain of AS1121s, and drives SDO and XERR. See `Device`."""

    _chip = AS1121
    _kinds = ("greyscale", "dot-correction")


class AS1112Device(GreyscaleDevice[AS1112]):
    """Stands in for a chain of AS1112s, and drives SDO and XERR. See `Device`."""

    _chip = AS1112
    _kinds = ("greyscale", "dot-correction")


@lru_cache(maxsize=8)
def greyscale_cycle(clocks: int, high: int, low: int) -> Waveform:
    """Return OEN low around `clocks` whole GSCLK periods."""
    waveform = Waveform().set("gsclk", 0).set("oen", 0).wait(_OEN_MARGIN)
    return waveform.pulses("gsclk", clocks, high, low).set("oen", 1).wait(_OEN_MARGIN)
