"""DSView sessions (.dsl): a zip archive of a header and numbered blocks of each channel's bits."""

import math
import re
import zipfile
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Final

import numpy as np

from ledmodels import Trace

from ..errors import CannotCheck
from .archive import DSVIEW_HEADER, open_archive, read_sections, require_unpacked_size
from .levels import Bytes, Ints, TraceCollector
from .recording import Progress, Recording, Signal
from .timebase import no_time_base, stated_period, to_picoseconds

PIECE_BYTES = 2**16
_KNOWN_VERSIONS: Final = ("2", "3")
_BLOCK: Final = re.compile(r"L-([0-9]{1,6})/([0-9]{1,9})")
_REMAINDER: Final = re.compile(r"([0-9]{1,9})\.([0-9]{0,8}0) *([kMG])Hz", re.IGNORECASE)


class DsviewRecording(Recording):
    """The logic channels of a session. Time 0 is the first sample, as in DSView's exports."""

    def __init__(self, path: Path, period: Fraction | None, progress: Progress | None) -> None:
        self._path, self._progress = path, progress
        with open_archive(path) as archive:
            sections = read_sections(archive, DSVIEW_HEADER)
            members = archive.infolist()
        header = sections.get("header", {})
        self._version = sections.get("version", {}).get("version", "")
        if header.get("device mode", "0") != "0":
            raise CannotCheck(
                "The DSView session is an oscilloscope's or an analog capture. "
                "Capture the pins in the logic analyser mode."
            )
        self._blocks = self._channel_blocks(members, header.get("total blocks", ""))
        self._samples = self._sample_count(header.get("total samples", ""))
        stated = _period(header.get("samplerate", ""))
        if (tick := period or stated) is None:
            raise no_time_base("the DSView session does not state its sample rate")
        self._tick = tick
        signals = [
            Signal(header.get(f"probe{net}") or str(net), (), 1, None, net) for net in self._blocks
        ]
        super().__init__("DSView session", signals, math.ceil(tick))
        self.has_times = False
        self.note_override(stated, tick)

    def _channel_blocks(
        self, members: Sequence[zipfile.ZipInfo], stated_count: str
    ) -> dict[int, list[zipfile.ZipInfo]]:
        """Each channel's members, in time order."""
        found = [
            (int(name[1]), int(name[2]), member)
            for member in members
            if (name := _BLOCK.fullmatch(member.filename))
        ]
        blocks: dict[int, list[zipfile.ZipInfo]] = {}
        for channel, number, member in sorted(found, key=lambda block: block[:2]):
            if number != len(blocks.setdefault(channel, [])):
                raise self._refusal(f"a block of channel {channel} is missing or doubled")
            blocks[channel].append(member)
        if not blocks:
            raise self._refusal("it holds no blocks of logic samples")
        if any(stated_count not in ("", str(len(own))) for own in blocks.values()):
            raise self._refusal("a channel does not have as many blocks as the header says")
        require_unpacked_size([member for _, _, member in found])
        return blocks

    def _sample_count(self, stated: str) -> int:
        sizes = {8 * sum(member.file_size for member in own) for own in self._blocks.values()}
        if len(sizes) > 1 or not min(sizes) or not re.fullmatch("[1-9][0-9]{0,17}", stated):
            raise self._refusal("its channels and its header do not tell one length")
        held = sizes.pop()
        # A range saved between cursors may hold fewer samples than it states. For a version that
        # is not known, only agreement shows that a block still has one bit for each sample.
        if self._version not in _KNOWN_VERSIONS and abs(held - int(stated)) >= 64:
            raise self._refusal("its blocks do not add up to its samples")
        return min(held, int(stated))

    def _decode(self, wanted: Sequence[tuple[int, int]], collector: TraceCollector) -> list[Trace]:
        self.end = int(to_picoseconds(np.array([self._samples]), self._tick)[0])
        with open_archive(self._path) as archive:
            for index, (channel, _) in enumerate(wanted):
                done = 0
                for block in self._blocks[channel]:
                    with archive.open(block) as file:
                        while index not in collector.cuts and (piece := file.read(PIECE_BYTES)):
                            places, first_level = _run_starts(np.frombuffer(piece, np.uint8))
                            samples = done + places[places < self._samples - done]
                            levels = (np.arange(len(samples)) + first_level).astype(np.int8) & 1
                            collector.add(index, to_picoseconds(samples, self._tick), levels)
                            done += 8 * len(piece)
                if done < self._samples and index not in collector.cuts:
                    raise self._refusal("it holds fewer samples than its directory says")
                if self._progress:
                    self._progress((index + 1) / len(wanted))
        return collector.finish(0)

    def _refusal(self, cause: str) -> CannotCheck:
        problem = "cannot be read"
        if self._version not in _KNOWN_VERSIONS:
            problem = "is in a version of the format that ledcheck does not know"
        return CannotCheck(
            f"The DSView session {problem}: {cause}. In DSView, use File > Export and choose VCD."
        )


def _run_starts(packed: Bytes) -> tuple[Ints, int]:
    """Where each run of equal bits begins, lowest bit first, and the level of the first run."""
    level = int(packed[0]) & 1
    delayed = packed << 1
    delayed[1:] |= packed[:-1] >> 7
    delayed[0] |= 1 - level
    changed = (packed ^ delayed).view(np.uint8)
    busy = np.flatnonzero(changed)
    bits = np.flatnonzero(np.unpackbits(changed.take(busy), bitorder="little").view(bool))
    return busy.take(bits >> 3) * 8 + (bits & 7), level


def _period(rate: str) -> Fraction | None:
    """DSView writes the hertz left over after the point, unpadded: 1.05 MHz is "1.50000 MHz"."""
    if found := _REMAINDER.fullmatch(rate):
        unit = 1000 ** (1 + "kmg".index(found[3].lower()))
        if int(found[2]) < unit and not found[2].startswith("0"):
            rate = str(int(found[1]) * unit + int(found[2]))
    return stated_period(rate)
