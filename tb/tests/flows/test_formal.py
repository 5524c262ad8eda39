"""make formal on a toy design: nothing short of a proof, or of a trace, counts."""

import shutil

import pytest

from flows.errors import FlowError
from flows.formal import checks
from flows.formal.checks import Check, checks_of, run_check
from flows.formal.proofs import PROOFS, Proof
from harness.patch import Patch, patched_texts
from harness.paths import ROOT

COUNTER = """
module toy (input wire clk, input wire step, output wire full);
    reg [7:0] count = {start};
    always @(posedge clk) if (step) count <= count == 99 ? 0 : count + 1;
    assign full = count == 99;
endmodule
"""
HARNESS = r"""
module toy_proof (input wire clk, input wire step);
    toy dut (.clk(clk), .step(step));
    wire [7:0] \dut.count ;
    wire [7:0] count = \dut.count ;
    always @* begin
        claim: assert ({claim});
        lemma_range: assert ({lemma});
        seen: cover (count == {cover});
    end
endmodule
"""
OVERRUN = ("count == 99 ? 0", "count == 199 ? 0")


@pytest.fixture
def check(tmp_path, monkeypatch):
    pytest.importorskip("pyosys", reason="make formal installs it")
    shutil.copy(checks.HARNESSES / "cover_as_assert.v", tmp_path)
    monkeypatch.setattr(checks, "HARNESSES", tmp_path)

    def run(kind, label="", *, method="induction", bug=OVERRUN, start=0, **changes):
        texts = {"claim": "count != 150", "lemma": "count < 100", "cover": 99, **changes}
        (tmp_path / "toy.v").write_text(COUNTER.format(start=start))
        (tmp_path / "toy_proof.sv").write_text(HARNESS.format(**texts))
        proof = Proof(
            "toy_proof",
            {"claim": Patch(str(tmp_path / "toy.v"), *bug)},
            method=method,
            one_clock=True,
        )
        return run_check(Check(proof, kind, label), tmp_path / "build")

    return run


@pytest.mark.parametrize("method", ["induction", "PDR"])
def test_a_true_claim_is_proved_and_a_false_one_gets_waves(check, method, tmp_path):
    assert check("lemmas", method=method) is None
    assert check("claims", method=method) is None
    assert "an assertion fails" in check("claims", method=method, claim="count != 90")
    (waves,) = tmp_path.rglob("trace.vcd")
    assert "b01011010 " in waves.read_text() and "b01011011 " not in waves.read_text()


def test_induction_needs_both_its_base_and_its_step(check):
    assert "an assertion fails" in check("lemmas", start=100)
    assert "not proved" in check("claims", lemma="1")


def test_a_cover_or_a_bug_needs_a_trace(check):
    assert check("cover", "seen") is None
    assert check("bug", "claim") is None
    assert "no trace" in check("cover", "seen", cover=100)
    assert "no trace" in check("bug", "claim", bug=("99 ? 0", "98 ? 0"))


def test_a_bug_that_breaks_the_build_is_not_caught(check):
    assert "a tool failed" in check("bug", "claim", bug=("assign", "asign"))
    assert "0 times" in check("bug", "claim", bug=("gone", ""))


def test_every_planted_bug_still_fits_the_rtl():
    for bug in (bug for proof in PROOFS for bug in proof.bugs.values()):
        assert patched_texts([bug])[bug.file] != (ROOT / bug.file).read_text()


def test_every_claim_needs_a_bug():
    assert all(checks_of(proof) for proof in PROOFS)
    with pytest.raises(FlowError, match="exact_on_time"):
        checks_of(Proof("classic_pwm_proof", {}))
