"""The MAX7219's bins: those of the AS1105 that eight digits and no register 0xE change."""

from typing import ClassVar

from harness.coverage import as1105
from harness.coverage.collector import cross, part_bins
from ledmodels import MAX7219
from ledmodels.as1105 import unpack_writes


class Coverage(as1105.Coverage):
    groups: ClassVar = {
        "part": part_bins(MAX7219),
        "address written": cross(as1105.ADDRESSES),
        "intensity": cross(range(16)),
        **as1105.digit_groups(MAX7219),
    }
    not_repeated = frozenset(as1105.Coverage.groups.keys() - groups.keys())

    def _sample_writes(self, time, bits):
        for address, _ in unpack_writes(bits):
            self.hit("address written", as1105.ADDRESSES[address])
