"""Runs the cocotb tests that the docs show."""

import re

import pytest

from tests.support.sim import ROOT, Build

BAR_GRAPH = Build("bar_graph", [ROOT / "examples/cocotb_bench/bar_graph.v"])
DESIGNS = {
    "README.md": BAR_GRAPH,
    "docs/check-your-controller.md": BAR_GRAPH,
    "docs/bench.md": Build("as1122_sim"),
}


@pytest.mark.needs_xz
@pytest.mark.parametrize("page", DESIGNS)
def test_the_first_code_block_passes(page, sim_runner, tmp_path, monkeypatch):
    block = re.search(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)[1]
    (tmp_path / "from_the_docs.py").write_text(block)
    monkeypatch.syspath_prepend(tmp_path)
    sim_runner.run(DESIGNS[page], "from_the_docs", tmp_path / "run", seed=1, timeout_s=300)
    assert "TESTS=1 PASS=1" in (tmp_path / "run" / "sim.log").read_text()
