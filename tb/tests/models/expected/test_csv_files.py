"""Expected pictures from a CSV file: headers, and whole scans."""

import numpy as np
import pytest

from ledmodels import AS1105, AS1122, Layout
from ledmodels.expected.pictures import read_pictures

OUTS = [f"OUT{n}" for n in range(12)]
RAMP = list(range(100, 124))


@pytest.fixture
def read(tmp_path):
    def read(*lines, model=None, **options):
        (path := tmp_path / "meant.csv").write_text("\n".join(",".join(map(str, x)) for x in lines))
        return read_pictures(path, (model or AS1122(2)).state(), **options)

    return read


@pytest.mark.parametrize(
    "names",
    [
        [f"dev{d}_out{n}" for d in range(2) for n in range(12)],
        [f"Device {d} OUT {n}" for d in (1, 2) for n in range(12)],
        [f"OUT{n} (U{d})" for d in (1, 2) for n in range(12)],
        [f"d{d}.gs[{n}]" for d in range(2) for n in range(12)],
        [f"ch{n}" for n in range(1, 25)],
        [f"row{r}_led{n}" for r in range(2) for n in range(12)],
    ],
)
def test_columns_may_come_in_any_order_among_others(names, read):
    columns = [*zip(names, RAMP, strict=True), ("Time [ms]", 1.5), ("why", "a ramp"), ("", 7)]
    order = np.random.default_rng(3).permutation(len(columns))
    header, line = zip(*(columns[n] for n in order), strict=True)
    assert read(["A title"], header, line, header, line).values.ravel().tolist() == RAMP * 2


def test_names_may_start_over_for_each_device(read):
    assert read(OUTS[::-1] * 2, RAMP).values.ravel().tolist() == RAMP[11::-1] + RAMP[:11:-1]


@pytest.mark.parametrize(
    "names",
    [
        OUTS,
        OUTS * 2,
        list("abcdefghijklmnopqrstuvwx"),
        [f"{colour}{n}" for n in range(8) for colour in "RGB"],
        [f"{colour} led{n}" for n in range(8) for colour in "RGB"],
        [f"{colour} led{n}" for n in range(4) for colour in "RGB"] * 2,
        [f"x{x}_y{y}" for y in range(4) for x in range(6)],
        [f"pin {n}" for n in (28, *range(1, 24))],
    ],
)
def test_other_names_go_by_their_place(names, read):
    assert read(names, RAMP).values.ravel().tolist() == RAMP
    if len(names) == 24:
        found = read(["comment", *names, "frame"], ["first", *RAMP, 1])
        assert found.values.ravel().tolist() == RAMP


def test_a_title_that_looks_like_a_header(read):
    title = ["Name", "clock", "Date", "Monday", "Author", "me"]
    assert read(title, [1, 2, 3, 4], model=AS1105()).values.ravel().tolist() == [1, 2, 3, 4]


def test_a_last_remark_may_hold_commas_or_be_left_out(read):
    found = read([*OUTS * 2, "note"], [*RAMP, "dim", " then bright"], RAMP)
    assert found.values.ravel().tolist() == RAMP * 2


def test_a_column_of_settings_is_not_skipped(read):
    header = ["intensity", "dig3", "dig2", "dig1", "dig0", "Shutdown"]
    lines = [7, 4, 3, 2, 1, "FALSE"], ["", 8, 7, 6, 5], ["scan limit", 2], [9, 8, 7, 6, 5]
    found = read(header, *lines, model=AS1105())
    assert found.values[:, 0, 0].tolist() == [[1, 2, 3, 4], [5, 6, 7, 8], [5, 6, 7, 8]]
    assert [{name: v.item() for name, v in each.items()} for each in found.settings] == [
        {"intensity": 7, "shutdown": 0},
        {"intensity": 7, "shutdown": 0},
        {"intensity": 9, "shutdown": 0, "scan_limit": 2},
    ]


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        ([OUTS[::-1], RAMP], "line 1 names 12 values, and for a chain of 2 each takes 24"),
        ([["time", *(OUTS * 2)[1:]], RAMP], "line 1 names 23 values"),
        ([["OUT3", *(OUTS * 2)[1:]], RAMP], "some columns more often than others"),
        ([["time", *OUTS * 2], [0, *RAMP], RAMP], "line 3: OUT11 is missing"),
        ([["time", *OUTS * 2], [0, *RAMP, 5]], "line 2 has 26 cells, and the header on line 1"),
        ([[*OUTS * 2, "note"], [0, *RAMP, 5]], "line 2 has 26 cells"),
        ([[*OUTS * 2, "dc"], [*RAMP, 64]], "line 2: dc is '64'"),
    ],
)
def test_a_header_that_does_not_fit(lines, complaint, read):
    with pytest.raises(ValueError, match=complaint):
        read(*lines)


def test_a_line_is_a_whole_scan_or_one_latch(read):
    scan = list(range(72))
    assert read(scan, rows=3).values[0, 2, 1].tolist() == scan[60:]
    assert read(RAMP, RAMP, rows=3).values.shape == (2, 1, 2, 12)
    with pytest.raises(ValueError, match="line 2 has 24 values, and those before it 72"):
        read(scan, RAMP, rows=3)
    with pytest.raises(ValueError, match=r"has 48 values.* or 72 for a scan of 3 rows"):
        read(RAMP * 2, rows=3)


@pytest.mark.parametrize("shape", [(72,), (3, 24), (3, 2, 12), (3, 8, 3)])
def test_an_array_may_hold_whole_scans(shape):
    scan = np.arange(72).reshape(1, *shape)
    found = read_pictures(scan, AS1122(2).state(), rows=3, layout=Layout("rgb:8x3"))
    assert (found.values == scan.reshape(1, 3, 2, 12)).all()
    assert found.pixel_of(2, 1, 4) == "green of pixel x=5, y=2"
