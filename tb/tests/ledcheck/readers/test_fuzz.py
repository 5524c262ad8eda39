"""A mangled recording is read as well-formed traces or refused. Nothing else may happen.

For a longer run: FUZZ_CASES=20000 pytest tb/tests/ledcheck/readers/test_fuzz.py
"""

import gzip
import os
import random
import shutil
from itertools import pairwise

import pytest

from harness.recordings import write_csv, write_sr, write_vcd
from ledcheck import CannotCheck
from tests.ledcheck.readers import test_csv, test_exports, test_simulators
from tests.ledcheck.readers.reading import EDGES, read, saved
from tests.ledcheck.readers.sessions import dsl_members, sal_members, zipped

CASES = int(os.environ.get("FUZZ_CASES", 200))
TOKENS = [
    *b'$end $var $scope $comment $dumpoff $dumpon # b r x - , ; " . e9 nan inf [ ] [9:0]'.split(),
    *(b"\0", b"\n", b"\r", b"\t", b" ", b"\xff\xfe", "²٣".encode(), b"9" * 30),
]


def icarus(kind):
    def make(path):
        if not shutil.which("iverilog"):
            pytest.skip("iverilog is not installed")
        return test_simulators.icarus(path.parent, test_simulators.VERILOG, kind).read_bytes()

    return make


def short_table(header, row):
    return lambda path: test_csv.table(header, row)[:500].rpartition("\n")[0].encode()


SEEDS = {
    "vcd": icarus("vcd"),
    "fst": icarus("fst"),
    "fst speed": icarus("fst-speed"),
    "fst space": icarus("fst-space"),
    "gzip": lambda path: gzip.compress(write_vcd(path, EDGES).read_bytes(), mtime=0),
    "sr": lambda path: write_sr(path, EDGES, 10e6, chunk_bytes=100).read_bytes(),
    "sal 1": lambda path: sal_members(EDGES, 10**7, [0, 50, 220], version=1, trim=(3, 200)),
    "sal 3": lambda path: sal_members(EDGES, 10**7, [0, 50, 220], trigger=1e-6),
    "dsl": lambda path: dsl_members(EDGES, 10**7, 220, block_bytes=20),
    "saleae": lambda path: write_csv(path, EDGES).read_bytes()[:400],
    "iso": short_table("Time [s],a,b,c", "2026-01-01T10:00:00.{ns:09}Z,{},{},{}"),
    "sigrok": short_table(test_csv.SIGROK + "Time,clk,din,load", "{ns},{},{},{}"),
    "ila": short_table(test_csv.ILA + "v[2:0]\nRadix - HEX,HEX,HEX,BINARY", "{n},{n},0,{}{}{}"),
    "signaltap": short_table("Groups:\nData:\ntime unit: ns, u|v[1..0], c, ", "{ns}, {}{}, {}, "),
    "signaltap vcd": lambda path: test_exports.fpga_vcd("QUARTUS_VCD_EXPORT", "1ns", 20)[
        :700
    ].encode(),
    "rigol": short_table("X,D7-D0,Start,Increment,\nSequence,,-1e-6,1e-7", "{n},0x{}{},"),
    "rigol float": short_table("Time(s),D7-D0,t0 = -1e-6s, tInc = 1e-07,", "{n}E-7,{}.0E+00,,"),
}


def mangled(data, rng):
    if isinstance(data, dict):  # An archive's checksums would keep the damage from its reader.
        name = rng.choice(list(data))
        return zipped(data | {name: mangled(data[name], rng)})
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        new = rng.choice([b"", rng.randbytes(1), rng.choice(TOKENS), data[other : other + 20]])
        data[at : at + rng.choice([0, len(new), len(new), 5, 40, len(data)])] = new
    return bytes(data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SEEDS)
def test_mangled_files(kind, tmp_path):
    clean = SEEDS[kind](tmp_path / "clean")
    read(saved(tmp_path, zipped(clean) if isinstance(clean, dict) else clean), sample_rate=1e7)
    refused = 0
    for case in range(CASES):
        rng = random.Random(f"{kind} {case}")
        path = saved(tmp_path, mangled(clean, rng))  # a failure leaves its file in tmp_path
        try:
            recording, bits = read(path, sample_rate=rng.choice([None, 1e7]))
        except CannotCheck as error:
            assert str(error).isprintable() and len(str(error)) < 500
            refused += 1
            continue
        for pairs in bits.values():
            assert recording.start == pairs[0][0] <= pairs[-1][0] <= recording.end
            assert all(a[0] < b[0] and a[1] != b[1] for a, b in pairwise(pairs))
            assert all(-2 <= level <= 1 for _, level in pairs)
    assert refused
