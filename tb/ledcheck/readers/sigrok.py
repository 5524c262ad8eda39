"""sigrok sessions (.sr): a zip archive of a metadata file and numbered chunks of samples."""

import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Final

import numpy as np
from numpy.typing import NDArray

from ledmodels import Trace

from ..errors import CannotCheck
from .archive import SIGROK_METADATA, open_archive, read_sections, require_unpacked_size
from .levels import Bytes, Ints, TraceCollector
from .recording import Progress, Recording, Signal
from .text_file import CUT_OFF
from .timebase import no_time_base, stated_period, to_picoseconds

BLOCK_SAMPLES = 2**18
_MAX_UNIT_BYTES: Final = 128


class SigrokRecording(Recording):
    """The logic channels of a session. Analog channels are left out."""

    def __init__(self, path: Path, period: Fraction | None, progress: Progress | None) -> None:
        self._path, self._progress = path, progress
        with open_archive(path) as archive:
            device = read_sections(archive, SIGROK_METADATA).get("device 1")
            if device is None:
                raise _damaged("its metadata describes no device")
            self._chunks = _chunks(archive, device.get("capturefile", "logic-1"))
        unit = device.get("unitsize", "")
        if not (re.fullmatch("[0-9]{1,3}", unit) and 1 <= int(unit) <= _MAX_UNIT_BYTES):
            raise _damaged("its metadata has no usable unitsize")
        self._unit = int(unit)
        signals = [
            Signal(name.replace(r"\s", " "), (), 1, None, int(probe[1]) - 1)
            for key, name in device.items()
            if (probe := re.fullmatch("probe([0-9]{1,6})", key))
        ]
        # Some drivers name all their channels, and store only as many bytes as are in use.
        signals = [signal for signal in signals if 0 <= signal.net < 8 * self._unit]
        stated = stated_period(device.get("samplerate", ""))
        if (tick := period or stated) is None:
            raise no_time_base("the sigrok session does not state its sample rate")
        self._tick = tick
        super().__init__("sigrok session", signals, math.ceil(tick))
        self.has_times = False
        self.note_override(stated, tick)

    def _decode(self, wanted: Sequence[tuple[int, int]], collector: TraceCollector) -> list[Trace]:
        count = 0
        for samples in self._samples():
            lanes: dict[int, list[tuple[int, int]]] = {}  # byte of a sample: [(trace, bit), ...]
            for index, (channel, _) in collector.unfilled(wanted):
                lanes.setdefault(channel // 8, []).append((index, channel % 8))
            for lane, bits in lanes.items():
                values = samples[:, lane] & sum(1 << bit for _, bit in bits)
                changes = _changes(values)
                values, times = values.take(changes), to_picoseconds(changes + count, self._tick)
                for index, bit in bits:
                    levels = (values >> bit) & 1
                    mine = _changes(levels)
                    collector.add(index, times.take(mine), levels.take(mine).view(np.int8))
            count += len(samples)
        if not count:
            raise _no_samples()
        self.end = int(to_picoseconds(np.array([count]), self._tick)[0])
        return collector.finish(0)

    def _samples(self) -> Iterator[Bytes]:
        """Blocks with a row for each sample. A chunk may end in mid-sample."""
        total, done, rest = sum(chunk.file_size for chunk in self._chunks), 0, b""
        with open_archive(self._path) as archive:
            for chunk in self._chunks:
                with archive.open(chunk) as member:
                    while block := member.read(BLOCK_SAMPLES * self._unit):
                        done += len(block)
                        block = rest + block
                        whole = len(block) - len(block) % self._unit
                        rest = block[whole:]
                        if whole:
                            yield np.frombuffer(block, np.uint8, whole).reshape(-1, self._unit)
                        if self._progress:
                            self._progress(done / total)
        if done != total:
            raise _damaged("it holds fewer samples than its directory says")
        if rest:
            self.losses.append(CUT_OFF)


def _changes(values: NDArray[np.integer]) -> Ints:
    """The indices of the first value and of each that differs from the one before."""
    differs = np.ones(len(values), dtype=bool)
    np.not_equal(values[1:], values[:-1], out=differs[1:])
    return np.flatnonzero(differs)


def _chunks(archive: zipfile.ZipFile, stem: str) -> list[zipfile.ZipInfo]:
    """The members with samples, in time order. Version 1 has one, with no number."""
    numbered = sorted(
        (
            (int(found[1] or 1), member)
            for member in archive.infolist()
            if (found := re.fullmatch(re.escape(stem) + "(?:-([0-9]{1,9}))?", member.filename))
        ),
        key=lambda pair: pair[0],
    )
    if not numbered:
        raise _no_samples()
    for expected, (number, _) in enumerate(numbered, 1):
        if number != expected:
            raise _damaged(f"chunk {min(number, expected)} of its samples is missing or doubled")
    chunks = [member for _, member in numbered]
    require_unpacked_size(
        chunks, "Save a part of it (in PulseView, Save Selected Range As), or lower the rate."
    )
    return chunks


def _no_samples() -> CannotCheck:
    return CannotCheck(
        "The sigrok session holds no logic samples. Capture the pins on logic channels."
    )


def _damaged(cause: str) -> CannotCheck:
    return CannotCheck(f"The sigrok session is damaged: {cause}. Save or copy it again.")
