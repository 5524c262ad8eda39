"""Runs the checks of the chosen proofs on all cores, and prints a line for each."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

from flows import variables
from flows.errors import FlowError, run_flow
from flows.formal.checks import Check, checks_of, run_check
from flows.formal.proofs import PROOFS


def _timed(check: Check) -> tuple[str | None, float]:
    start = time.monotonic()
    return run_check(check), time.monotonic() - start


def main() -> int:
    """Run every proof, or those whose name holds TEST."""
    wanted = variables.from_environment().get("TEST", "")
    proofs = [proof for proof in PROOFS if wanted in str(proof)]
    if not proofs:
        names = ", ".join(dict.fromkeys(str(proof).split()[0] for proof in PROOFS))
        raise FlowError(f"TEST={wanted} names no proof: choose from {names}")

    checks = [check for proof in proofs for check in checks_of(proof)]
    failures, shown = 0, None
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for check, (problem, seconds) in zip(checks, pool.map(_timed, checks), strict=True):
            if check.proof is not shown:
                print(shown := check.proof)
            title = {
                "lemmas": f"lemmas, by {check.method}",
                "claims": f"claims, by {check.method}",
                "cover": f"cover {check.label}",
                "bug": f"planted bug breaks {check.label}",
            }[check.kind]
            print(f"  {'FAIL' if problem else 'ok':4} {title:52}{seconds:6.1f} s", flush=True)
            if problem:
                failures += 1
                print(f"error: {problem}", flush=True)
    print(f"make formal: {failures} of {len(checks)} failed" if failures else "make formal passed")
    return int(bool(failures))


if __name__ == "__main__":
    run_flow(main)
