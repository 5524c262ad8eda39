"""The example benches, copied elsewhere and run on the installed wheel, as a user would."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from importlib.metadata import Distribution, distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from harness.sim import ROOT


def run(*command, folder):
    """With none of this process's Python or make settings."""
    environment = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
    return subprocess.run(
        command,
        cwd=folder,
        env=environment | {"OPENBLAS_NUM_THREADS": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )


def pip(*arguments, folder):
    done = run(sys.executable, "-m", "pip", *arguments, "--no-deps", "--no-index", folder=folder)
    assert done.returncode == 0, done.stdout


def build_wheel(source, folder):
    pip("wheel", "--no-build-isolation", "--no-cache-dir", source, folder=folder)
    (wheel,) = folder.glob("*.whl")
    return wheel


def link_dependencies(package, site):
    """Lend the environment what a package declares, and no more, so that nothing is fetched."""
    for requirement in map(Requirement, package.requires or ()):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            dependency = distribution(requirement.name)
            assert dependency.version in requirement.specifier
            for top in {file.parts[0] for file in dependency.files} - {"..", "__pycache__"}:
                if not (site / top).exists():
                    (site / top).symlink_to(dependency.locate_file(top))
            link_dependencies(dependency, site)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The site-packages of a new environment that holds the wheel."""
    folder = tmp_path_factory.mktemp("wheel")
    venv.create(folder / "venv", symlinks=True)
    pip("--python", folder / "venv/bin/python", "install", build_wheel(ROOT, folder), folder=folder)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": folder / "venv"}))
    link_dependencies(Distribution.at(next(site.glob("cocotbext_led-*.dist-info"))), site)
    return site


@pytest.fixture
def scripts(site):
    return site.parents[2] / "bin"


def copy_of(example, folder):
    ignore = shutil.ignore_patterns("build")
    return shutil.copytree(ROOT / "examples" / example, folder / "my bench", ignore=ignore)


@pytest.mark.parametrize("design", ["correct", "vhdl"])
def test_a_correct_controller_passes(design, scripts, tmp_path):
    if design == "vhdl" and not shutil.which("ghdl"):
        pytest.skip("GHDL is not installed")
    done = run(scripts / "python", "run.py", design, folder=copy_of("cocotb_bench", tmp_path))
    assert done.returncode == 0, done.stdout
    assert "TESTS=2 PASS=2" in done.stdout
    assert "WARNING  cocotb.as1122" not in done.stdout


def test_the_faulty_controller_fails_as_the_guide_shows(scripts, tmp_path):
    done = run(scripts / "python", "run.py", "faulty", folder=copy_of("cocotb_bench", tmp_path))
    assert done.returncode == 1, done.stdout
    assert "TESTS=2 PASS=0 FAIL=2" in done.stdout
    finding = next(line for line in done.stdout.splitlines() if "error  clock-gap" in line)
    words = " ".join(finding[finding.index("error  ") :].split())
    assert words in " ".join((ROOT / "docs/check-your-controller.md").read_text().split())


def test_the_rgb_panel(scripts, tmp_path):
    folder = shutil.copytree(ROOT / "examples/rgb_panel", tmp_path / "panel")
    config = scripts / "cocotb-config"  # which this environment has only borrowed
    config.write_text(f'#!/bin/sh\nexec "{scripts}/python" -m cocotb_tools.config "$@"\n')
    config.chmod(0o755)
    for bug, verdict in ((0, "PASS"), (1, "FAIL")):
        done = run(
            "env", f"PATH={scripts}:{os.environ['PATH']}", "make", f"BUG={bug}", folder=folder
        )
        assert bool(done.returncode) == bug, done.stdout
        assert f">{verdict}" in (folder / "build/comet.html").read_text()
    assert "A reversed order of the bits of each value would explain it" in done.stdout
    assert "wrong-picture" in (folder / "build/comet.gtkw").read_text()


def test_the_verilog_bench(site, scripts, tmp_path):
    folder, rtl = copy_of("verilog_bench", tmp_path), f"RTL={site / 'cocotbext/led/rtl'}"
    assert "Run: make RTL=" in run("make", folder=folder).stdout
    done = run("make", rtl, folder=folder)
    assert done.returncode == 0, done.stdout
    assert "PASS  bench.leds: 0 errors, 0 warnings" in done.stdout
    done = run(scripts / "ledcheck", "build/bench.vcd", "--chip", "as1121", folder=folder)
    assert done.returncode == 0, done.stdout

    done = run("make", rtl, "FAULTY=1", folder=folder)
    assert done.returncode != 0
    assert "error  hold  at 50 ns: bench.leds: SDI changed 0 ns after CLK rose" in done.stdout


def test_the_installed_package_finds_its_verilog(site, scripts, tmp_path):
    code = "from cocotbext.led import verilog_sources as v; print(*v('as1122'), sep='\\n')"
    files = run(scripts / "python", "-c", code, folder=tmp_path).stdout.splitlines()
    assert all(Path(file).is_relative_to(site.resolve()) for file in files), files
    listed = run(scripts / "ledfiles", "as1122_sim", folder=tmp_path).stdout.splitlines()
    assert listed
    assert set(listed) < set(files)
    done = run("iverilog", "-g2005", "-t", "null", "-s", "as1122_sim", *listed, folder=tmp_path)
    assert done.returncode == 0, done.stdout


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")
def test_a_git_url_gives_a_whole_package(tmp_path):
    names = set(zipfile.ZipFile(build_wheel(f"git+{ROOT.as_uri()}", tmp_path)).namelist())
    typed = {"cocotbext/led/py.typed", "ledmodels/py.typed"}
    shipped = {"sim/as1122_sim.v", "constraints/as1105.xdc", "constraints/as1105.sdc"}
    assert typed | {f"cocotbext/led/rtl/{file}" for file in shipped} <= names
    tops = {name.split("/")[0] for name in names if ".dist-info/" not in name}
    assert tops == {"cocotbext", "ledmodels", "ledcheck"}
    assert "cocotbext/__init__.py" not in names
