"""``python -m ledmodels.pixel_map``: prints a layout as the pixel map of the Verilog `led_display`.

The map has an entry for each output on each row, in the order of `row_light`. An entry is twice the
address of the LED's value in a picture plus one, or 0 for an output with no LED.
"""

import argparse
from collections.abc import Sequence

import numpy as np

from . import CHIPS
from .layout.layout import Layout
from .layout.wirings import NO_LED

_CHANNELS = {name: chip.channels for name, chip in CHIPS.items() if chip.family != "as1105"}
_MOST_DEVICES, _MOST_LANES, _MOST_ROWS = 256, 32, 32


def pixel_map(layout: Layout, chip: str, chain: int = 1, lanes: int = 1, rows: int = 1) -> str:
    """Return the text of a file for `$readmemh`. Its header gives the matching parameters.

    Args:
        layout: The panel. A picture's values go by line, then by pixel, then red, green and blue.
        chip: The name of a greyscale chip, in lower case.
        chain: The devices in each lane.
        lanes: The chains that are fed at once.
        rows: The rows of a scan.

    Raises:
        ValueError: The layout does not fit that wiring.
    """
    channels = _CHANNELS[chip]
    image = layout.leds((lanes * chain, channels), rows)
    # An LED that stands at several pixels, or for several colours, shows the first of them.
    leds, addresses = np.unique(image, return_index=True)
    entries = np.zeros(rows * lanes * chain * channels, int)
    entries[leds[leds != NO_LED]] = 2 * addresses[leds != NO_LED] + 1

    height, width = image.shape[:2]
    address = f"3 x ({width} y + x) + colour" if image.ndim == 3 else f"{width} y + x"
    digits = len(f"{entries.max():x}")
    lines = [
        f"// The layout {str(layout)!a}, of {width} x {height} pixels.",
        f"// A value's address is {address}.",
        f'// For led_display #(.CHIP("{chip.upper()}"), .DEVICES({chain}), .LANES({lanes}), '
        f".ROWS({rows}), .VALUES({image.size}))",
    ]
    for number, device in enumerate(entries.reshape(-1, channels)):
        row, place = divmod(number, lanes * chain)
        values = " ".join(f"{entry:0{digits}x}" for entry in device)
        lines.append(f"{values}  // row {row}, device {place}")
    return "\n".join([*lines, ""])


def main(arguments: Sequence[str] | None = None) -> None:
    """Print the map for a command line, or exit with status 2 and the reason."""
    parser = argparse.ArgumentParser(
        prog="python -m ledmodels.pixel_map",
        description="Print the MAP_FILE of the Verilog module led_display.",
    )
    parser.add_argument("--chip", required=True, type=str.lower, choices=_CHANNELS)
    parser.add_argument("--layout", required=True, help="such as rgb:8x8, or a CSV file")
    parser.add_argument("--chain", type=int, default=1, help="devices in each lane (default 1)")
    parser.add_argument("--lanes", type=int, default=1, help="chains fed at once (default 1)")
    parser.add_argument("--rows", type=int, default=1, help="rows of a scan (default 1)")
    given = parser.parse_args(arguments)
    for name, most in (("chain", _MOST_DEVICES), ("lanes", _MOST_LANES), ("rows", _MOST_ROWS)):
        if not 1 <= getattr(given, name) <= most:
            parser.error(f"--{name} is {getattr(given, name)}: give 1 to {most}")
    try:
        text = pixel_map(Layout(given.layout), given.chip, given.chain, given.lanes, given.rows)
    except ValueError as error:
        parser.error(str(error))
    print(text, end="")


if __name__ == "__main__":
    main()
