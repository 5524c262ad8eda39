"""An AS1121 panel with scanned rows, and the command's flags for it."""

import numpy as np

from harness import waveforms
from harness.recordings import write_vcd
from ledmodels import NS, US, Trace, Waveform, as1121

_HALF_CLOCK = 100 * NS
# Four rows of one device, with OUTn lit in row n.
DIAGONAL = 4095 * np.eye(4, 16, dtype=int)[:, None]


def write_scan(path, pictures, *, scans=4, lanes=1, late_clocks=0):
    """Write a VCD that shows each picture, [row, device, channel], for some scans.

    With `late_clocks` the rows change that long after each cycle has begun, which gives a ghost.
    Returns the command's arguments.
    """
    pictures = np.asarray(pictures)
    rows, devices = pictures.shape[1:3]
    edges = {}
    for lane, own in enumerate(np.split(pictures, lanes, axis=2)):
        wave, changes = waveforms.as1121_frames(dc=63, chain=devices // lanes), []
        for picture in own:
            for values in [*picture] * scans:
                wave.append(waveforms.frame("as1121", as1121.pack_greyscale(values)))
                changes.append(
                    wave.now + (2 * US + 2 * _HALF_CLOCK * late_clocks) * bool(late_clocks)
                )
                wave.append(Waveform().wait(2 * US)).append(waveforms.cycle(half=_HALF_CLOCK))
        edges |= wave.edges()
        edges[f"sdi{lane}"] = edges.pop("sdi")
    for row in range(rows):
        levels = np.append(0, np.arange(len(changes)) % rows == row).astype(np.int8)
        edges[f"row{row}"] = Trace(np.append(0, changes), levels).settled()
    return (
        write_vcd(path, edges, end=wave.now + US),
        "--chip=as1121",
        f"--pin=sdi={','.join(f'sdi{lane}' for lane in range(lanes))}",
        f"--pin=row={','.join(f'row{row}' for row in range(rows))}",
    )
