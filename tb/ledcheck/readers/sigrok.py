"""sigrok sessions (.sr): a zip archive of a metadata file and numbered chunks of samples."""

import configparser
import math
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Final

import numpy as np
from numpy.typing import NDArray

from ledmodels import Trace

from ..errors import CannotCheck
from . import limits
from .levels import Bytes, Ints, TraceCollector
from .recording import Progress, Recording, Signal
from .text_file import CUT_OFF, decode
from .timebase import no_time_base, stated_period, to_picoseconds

BLOCK_SAMPLES = 2**18
_MAX_UNIT_BYTES: Final = 128
_ZIP_ERRORS: Final = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)
# Other zip archives that people take for a recording, by a member's name.
_OTHER_ARCHIVES: Final = {
    "meta.json": "a Saleae session (.sal). In Logic 2, use File > Export Raw Data and choose CSV",
    "waveform.csv": "a Vivado ILA archive. Export with write_hw_ila_data -csv_file",
    "header": "a DSView session (.dsl). Export it as VCD or CSV",
    "xl/workbook.xml": "a spreadsheet. Use the CSV file that the logic analyser wrote",
    "content.xml": "a spreadsheet. Use the CSV file that the logic analyser wrote",
}


class SigrokRecording(Recording):
    """The logic channels of a session. Analog channels are left out."""

    def __init__(self, path: Path, period: Fraction | None, progress: Progress | None) -> None:
        self._path, self._progress = path, progress
        with _archive(path) as archive:
            device = _device(archive)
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
        if any(not 0 <= signal.net < 8 * self._unit for signal in signals):
            raise _damaged("its metadata names a channel that the samples do not hold")
        stated = stated_period(device.get("samplerate", ""))
        if (tick := period or stated) is None:
            raise no_time_base("the sigrok session does not state its sample rate")
        self._tick = tick
        super().__init__("sigrok session", signals, math.ceil(tick))
        self.note_override(stated, tick)

    def _decode(self, wanted: Sequence[tuple[int, int]]) -> list[Trace]:
        collector = TraceCollector(len(wanted))
        lanes: dict[int, list[tuple[int, int]]] = {}  # byte of a sample: [(trace, bit), ...]
        for index, (channel, _) in enumerate(wanted):
            lanes.setdefault(channel // 8, []).append((index, channel % 8))
        count = 0
        for samples in self._samples():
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
        with _archive(self._path) as archive:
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


@contextmanager
def _archive(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except _ZIP_ERRORS as error:
        raise _damaged(f"its zip archive is cut off or broken ({error!s:.80})") from None


def _device(archive: zipfile.ZipFile) -> Mapping[str, str]:
    """The metadata's section on the logic analyser."""
    names = archive.namelist()
    if "metadata" not in names:
        what = next(
            (what for name, what in _OTHER_ARCHIVES.items() if name in names),
            "a zip archive and not a sigrok session. Unpack it and check the recording inside",
        )
        raise CannotCheck(f"The file is {what}.")
    # zipfile bounds its output for these two methods only, and sigrok uses no other.
    methods = {member.compress_type for member in archive.infolist()}
    if methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise _damaged("it is compressed in a way that sigrok does not use")
    if archive.getinfo("metadata").file_size > limits.MIB:
        raise _damaged("its metadata is larger than 1 MiB")
    metadata = configparser.ConfigParser(interpolation=None, strict=False, delimiters="=")
    try:
        with archive.open("metadata") as member:
            metadata.read_string(decode(member.read(limits.MIB)).removeprefix("\ufeff"))
    except configparser.Error:
        raise _damaged("its metadata cannot be parsed") from None
    if "device 1" not in metadata:
        raise _damaged("its metadata describes no device")
    return dict(metadata["device 1"])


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
    size = sum(member.file_size for _, member in numbered)
    if size > limits.MAX_BYTES:
        raise CannotCheck(
            f"The sigrok session unpacks to {size / limits.GIB:.1f} GiB, and the limit is "
            f"{limits.MAX_BYTES // limits.GIB} GiB. Save a part of it (in PulseView, "
            "Save Selected Range As), or capture at a lower rate."
        )
    return [member for _, member in numbered]


def _no_samples() -> CannotCheck:
    return CannotCheck(
        "The sigrok session holds no logic samples. Capture the pins on logic channels."
    )


def _damaged(cause: str) -> CannotCheck:
    return CannotCheck(f"The sigrok session is damaged: {cause}. Save or copy it again.")
