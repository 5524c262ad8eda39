"""Makes .venv and keeps it in step with the pinned requirements. Standard library only.

``python -m flows.environment [PROGRAM | requirements-NAME.txt]...``
"""

import fcntl
import hashlib
import subprocess
import sys
import tomllib

from flows.errors import FlowError, run_flow
from flows.programs import require_program
from harness.paths import ROOT, VENV


def require_packages(requirements: str) -> None:
    """Install a file of pinned packages into .venv, unless these very pins are there."""
    pins = ROOT / requirements
    _pip_install_once(requirements, pins.read_text(), ["--requirement", str(pins)])


def _require_project() -> None:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    state = repr((ROOT, settings["project"], settings["tool"]["hatch"]))
    editable = ["--no-deps", "--no-build-isolation", "--editable", str(ROOT)]
    if _pip_install_once("cocotbext-led", state, editable):
        # Compile now, as pip does for a wheel, in case Python may not write bytecode later.
        for folder in ("models", "tb"):
            python = [str(VENV / "bin" / "python"), "-m", "compileall", "-qq"]
            subprocess.run([*python, "-x", "tests", folder], cwd=ROOT, check=False)


def _pip_install_once(name: str, state: str, arguments: list[str]) -> bool:
    """Install unless `state` is the same as at the last install. Return whether pip ran."""
    stamp = VENV / f"{name}.installed"
    digest = hashlib.sha256(state.encode()).hexdigest()
    with (VENV / "install.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # for make -j
        if stamp.exists() and stamp.read_text() == digest:
            return False
        print(f"Installing {name} into .venv", flush=True)
        stamp.unlink(missing_ok=True)
        pip = [str(VENV / "bin" / "python"), "-m", "pip", "--disable-pip-version-check"]
        if subprocess.run([*pip, "install", "--quiet", *arguments], check=False).returncode:
            raise FlowError(f"pip could not install {name}. Put right what it says, and try again.")
        stamp.write_text(digest)
        return True


def _require_venv() -> None:
    if (VENV / "bin" / "python").exists() and (VENV / "bin" / "pip").exists():
        return
    if (VENV / "bin" / "python").is_symlink() and not (VENV / "bin" / "python").exists():
        raise FlowError("the Python that made .venv is gone. Remove .venv and try again.")
    print("Creating .venv", flush=True)
    made = subprocess.run(
        [sys.executable, "-m", "venv", str(VENV)], capture_output=True, text=True, check=False
    )
    if made.returncode:
        package = f"python3.{sys.version_info.minor}-venv"
        raise FlowError(
            f"{sys.executable} cannot make a virtual environment:\n"
            f"{(made.stdout + made.stderr).strip()}\n"
            f"On Debian and Ubuntu, run: sudo apt-get install {package}"
        )


def main() -> int:
    """Set up .venv, and whatever else the command line names."""
    files = [argument for argument in sys.argv[1:] if argument.endswith(".txt")]
    for program in sys.argv[1:]:
        if program not in files:
            require_program(program)
    _require_venv()
    require_packages("requirements.txt")
    _require_project()
    for file in files:
        require_packages(file)
    return 0


if __name__ == "__main__":
    run_flow(main)
