"""Packing and unpacking, against the datasheets' bit positions."""

import numpy as np
import pytest

from ledmodels import as1105, as1121, as1122


def text(bits):
    return "".join(map(str, bits))


def ones_at(length, *positions):
    """A word, top bit first, with these bits set."""
    return [int(bit in positions) for bit in reversed(range(length))]


def test_as1122_identifiers_and_lengths():
    frames = (
        as1122.pack_dot_correction([0] * 12),
        as1122.pack_greyscale([0] * 12),
        as1122.pack_command(0),
    )
    assert [(text(bits[:8]), len(bits)) for bits in frames] == [
        ("11000001", 80),
        ("11000010", 152),
        ("11000100", 16),
    ]
    assert text(as1122.pack_command(0x11, outputs_on=False)) == "11001100" + "00010001"


@pytest.mark.parametrize(("chip", "channels", "header"), [(as1122, 12, 8), (as1121, 16, 0)])
@pytest.mark.parametrize(("kind", "width"), [("greyscale", 12), ("dot_correction", 6)])
def test_farthest_device_highest_channel_and_top_bit_go_first(chip, channels, header, kind, width):
    values = np.zeros((2, channels), dtype=int)
    values[1, -1], values[0, 1], values[0, 0] = 1 << width - 1, 1, 2
    bits, length = getattr(chip, f"pack_{kind}")(values), 2 * channels * width
    assert bits[header:].tolist() == ones_at(length, length - 1, width, 1)
    assert (getattr(chip, f"unpack_{kind}")(bits) == values).all()


def test_as1122_commands_and_status():
    assert as1122.unpack_command(as1122.pack_command([1, 2, 4])).tolist() == [1, 2, 4]
    near, far = as1122.unpack_status(ones_at(16, 14, 12, 0) + ones_at(16, 13, 11))
    assert far == as1122.Status(led_open=1, temp_warn=True, por=True)
    assert near == as1122.Status(led_open=0x800, temp_error=True)


def test_as1121_status():
    near, far = as1121.unpack_status(
        ones_at(192, 191, 175, 167, 0) + ones_at(192, 176, 174, 72, 15)
    )
    assert far == as1121.Status(0x8000, 1, False, True, (0,) * 15 + (32,))
    assert near == as1121.Status(1, 0x8000, True, False, (1,) + (0,) * 15)


def test_as1105_writes():
    bits = as1105.pack_writes([(0xC, 0x01), (0x1, 0x80)])
    assert text(bits) == "0000000110000000" + "0000110000000001"
    bits[:4] = 1
    assert as1105.unpack_writes(bits) == [(0xC, 0x01), (0x1, 0x80)]


@pytest.mark.parametrize(
    ("function", "value", "message"),
    [
        (as1122.pack_greyscale, [0] * 11 + [4096], "device 0 OUT11 is 4096.* 0..4095"),
        (as1121.pack_greyscale, [[0] * 16, [-1] * 16], "device 1 OUT0 is -1.* 0..4095"),
        (as1121.pack_dot_correction, [0, 0, 64, *[0] * 13], "OUT2 is 64.* 0..63"),
        (as1122.pack_dot_correction, [0.5] * 12, "OUT0 is 0.5"),
        (as1122.pack_greyscale, ["1"] * 12, "OUT0 is '1'"),
        (as1122.pack_greyscale, [2**70] * 12, "OUT0 is 1180"),
        (as1122.pack_greyscale, [0] * 16, r"shape \(16,\).* 12 whole numbers in 0..4095"),
        (as1121.pack_greyscale, [[0] * 16, [0]], "rows differ"),
        (as1122.pack_command, [0, 256], "device 1 is 256"),
        (as1105.pack_writes, [(16, 0)], "address for device 0 is 16"),
        (as1105.pack_writes, [(1, 1), (1, 256)], "data for device 1 is 256"),
        (as1105.pack_writes, (1, 2), r"give \(address, data\)"),
        (as1121.unpack_greyscale, [0] * 191, "191 bits: give 192"),
        (as1121.unpack_status, [2] * 192, "bit 0 is 2"),
        (as1122.unpack_greyscale, as1122.pack_command(0), "greyscale identifier"),
        (as1121.HostTiming, 0, "high is 0"),
    ],
)
def test_bad_values_are_named(function, value, message):
    with pytest.raises(ValueError, match=message):
        function(value)
