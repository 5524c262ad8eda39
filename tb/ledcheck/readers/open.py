"""Tell a recording's format from its content."""

import os
import stat
from pathlib import Path
from typing import Final

from ..errors import CannotCheck
from . import limits
from .recording import Progress, Recording, reading_file
from .text_file import TextFile
from .timebase import Given, period_of, tick_of

# An FST begins with its header block (type 0, 329 bytes), or with a gzip wrapper around it all.
_FST_HEADER: Final = b"\0" + (329).to_bytes(8)
_FST_WRAPPER: Final = b"\xfe\0\0\0"
_EXPORT_VCD: Final = "Dump the pins as VCD"
_OTHER_FORMATS: Final = {
    b"<SALEAE>": "a Saleae binary export. Export the raw data as CSV, or save the capture as .sal",
    b"Xilinx WAVE DATABASE": f"a Vivado waveform database. {_EXPORT_VCD} (open_vcd, log_vcd)",
    b"BZh": "compressed with bzip2. Unpack it first",
    b"\xfd7zXZ": "compressed with xz. Unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it first",
}
# Binary formats with no mark of their own that is documented.
_LOGICDATA: Final = "a Saleae Logic 1 session (.logicdata). Use Options > Export Data, as CSV"
_OTHER_SUFFIXES: Final = {
    ".logicdata": _LOGICDATA,
    ".wlf": "a Questa or ModelSim log. Convert it with wlf2vcd",
    ".fsdb": "a Verdi database. Convert it with fsdb2vcd",
    ".vpd": "a VCS dump. Convert it with vpd2vcd",
    **dict.fromkeys((".lxt", ".lxt2", ".lx2", ".vzt"), f"an older GTKWave format. {_EXPORT_VCD}"),
}


def open_recording(
    path: str | os.PathLike[str],
    *,
    sample_rate: float | None = None,
    timescale: str | None = None,
    progress: Progress | None = None,
) -> Recording:
    """Read a recording's header, or raise `CannotCheck`.

    `sample_rate`, in hertz, is the time base of a file that counts samples. A file that has
    times keeps them, and is taken for a capture at that rate.
    `timescale`, such as "1ns", replaces the unit of a file's times.
    """
    given = Given(
        period=None if sample_rate is None else period_of(sample_rate),
        tick=None if timescale is None else tick_of(timescale),
    )
    with reading_file():
        recording = _open(Path(path), given, progress)
    if given.tick and not recording.has_times:
        raise CannotCheck(
            f"--timescale does not apply, as the {recording.format} has no times in a unit of its "
            "own. Leave it out, or give --sample-rate."
        )
    if not recording.signals:
        raise CannotCheck(
            f"The {recording.format} has no logic signals. Record the LED driver's input pins "
            "($dumpvars in Verilog, log_vcd in Vivado, vcd add in Questa)."
        )
    return recording


def _open(path: Path, given: Given, progress: Progress | None) -> Recording:
    magic = _first_bytes(path)
    for start, what in _OTHER_FORMATS.items():
        if magic.startswith(start):
            raise CannotCheck(f"The file is {what}.")
    file = TextFile(path, progress)
    # Each reader is imported when it is needed, because start-up is much of a short run.
    if magic.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from . import archive

        file.member = archive.key_member(path)
        if file.member == archive.SIGROK_METADATA:
            from .sigrok import SigrokRecording

            return SigrokRecording(path, given.period, progress)
        if file.member == archive.SALEAE_METADATA:
            from .saleae import SaleaeRecording

            return SaleaeRecording(path, given.period, progress)
        if file.member == archive.DSVIEW_HEADER:
            from .dsview import DsviewRecording

            return DsviewRecording(path, given.period, progress)
    elif magic.startswith((_FST_HEADER, _FST_WRAPPER)):
        from .fst import FstRecording

        return FstRecording(path, given, progress)
    elif magic.startswith(b"GHDLwave"):
        from .ghw import GhwRecording

        return GhwRecording(path, given, progress)
    elif magic.startswith(b"\x7f") and b"Data save" in magic:
        raise CannotCheck(f"The file is {_LOGICDATA}.")
    elif min(magic) < ord("\t") and path.suffix.lower() in _OTHER_SUFFIXES:
        raise CannotCheck(f"The file is {_OTHER_SUFFIXES[path.suffix.lower()]}.")
    from .vcd_header import KEYWORD

    if KEYWORD.search(file.head(2**16), 0, 2**16):
        from .vcd import VcdRecording

        return VcdRecording(file, given)
    from .csv import CsvRecording

    return CsvRecording(file, given)


def _first_bytes(path: Path) -> bytes:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        what = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
        raise CannotCheck(f"This is {what}. Give the path of a file that holds the recording.")
    if not status.st_size:
        raise CannotCheck(
            "The file is empty. Export it again, or let the simulation finish or flush its dump."
        )
    if status.st_size > limits.MAX_BYTES:
        raise CannotCheck(
            f"The file has {status.st_size / limits.GIB:.1f} GiB, and the limit is "
            f"{limits.MAX_BYTES // limits.GIB} GiB. {limits.SHORTEN}"
        )
    with path.open("rb") as file:
        return file.read(64)
