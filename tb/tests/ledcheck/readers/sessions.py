"""Write edges as Saleae's and DSView's sessions: first as an archive's members, then zipped."""

import io
import json
import struct
import zipfile
from itertools import pairwise

import numpy as np

from ledmodels import SECOND


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def run_bytes(length):
    value, later = length - 1, []
    while value >= 64:
        later.insert(0, value & 0x7F | (0x80 if later else 0))
        value >>= 7
    return bytes([value | (0x40 if later else 0), *later])


def sal_channel(trace, rate, joins, version, trim):
    """`joins` has the first sample of each block, and then the end of the last."""
    samples = [time * rate // SECOND for time in trace.times.tolist()]
    data = struct.pack("<8sIIBdQd", b"<SALEAE>", version, 100, 1, rate, 0, 0)
    data += b"".join(b"\0" if point is None else struct.pack("<BQ", 1, point) for point in trim)
    data += struct.pack("<Q", len(joins) - 1)
    for start, end in pairwise(joins):
        borders = [start, *(sample for sample in samples if start < sample < end), end]
        runs = b"".join(run_bytes(later - earlier) for earlier, later in pairwise(borders))
        level = trace.levels[np.searchsorted(samples, start, "right") - 1]
        if version == 1:
            data += struct.pack("<6Q", start, end, end - start, rate, 1, len(runs)) + runs
            data += struct.pack("<QQQI", 1, 0, 0, level)
        else:
            data += struct.pack("<QQHQ", start, end, level, len(runs)) + runs
    return data


def sal_members(edges, rate, joins, *, version=3, trim=(None, None), trigger=None):
    """Channels 2, 4, 6 and so on, beside analog rows of the same numbers and a row with no data."""
    numbers = {name: 2 * index + 2 for index, name in enumerate(edges)}
    rows = [("Digital", name, n) for name, n in numbers.items()] + [("Digital", "unused", 0)]
    rows += [("Analog", "volts", n) for n in numbers.values()]
    key = "index" if version == 1 else "deviceChannel"
    meta = {
        "binData": [
            {"type": kind, key: n, "file": f"./{kind.lower()}-{n}.bin"}
            for kind in ("Digital", "Analog")
            for n in numbers.values()
        ],
        "data": {
            "rowsSettings": [
                {"name": name, "channel": {"type": kind, "deviceChannel": n}}
                for kind, name, n in rows
            ],
            "digitalTriggerTime": trigger or -1,
            "timeManager": {"t0": {"type": "trigger" if trigger else "startOfCapture"}},
        },
    }
    return {"meta.json": json.dumps(meta).encode()} | {
        f"digital-{n}.bin": sal_channel(edges[name], rate, joins, version, trim)
        for name, n in numbers.items()
    }


def dsl_members(edges, rate, count, *, block_bytes=2, version=3, stated_rate=None):
    """Probes 1, 3, 5 and so on. The last byte is padded with ones."""
    header = [
        *("[version]", f"version = {version}", "[header]", "device mode = 0", "trigger pos = 9"),
        f"total samples = {count}",
        f"total blocks = {-(-count // (8 * block_bytes))}",
        f"samplerate = {stated_rate or f'{rate} Hz'}",
        *(f"probe{2 * index + 1} = {name}" for index, name in enumerate(edges)),
    ]
    members = {"header": "\n".join(header).encode()}
    for index, trace in enumerate(edges.values()):
        bits = np.append(trace.at(np.arange(count) * SECOND // rate), [1] * (-count % 8))
        packed = np.packbits(bits == 1, bitorder="little").tobytes()
        for number, first in enumerate(range(0, len(packed), block_bytes)):
            members[f"L-{2 * index + 1}/{number}"] = packed[first : first + block_bytes]
    return members
