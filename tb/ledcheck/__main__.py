"""The `ledcheck` command, also run as `python -m ledcheck`."""

import gc
import os
import sys


def _run() -> None:
    # Nothing here multiplies large matrices or makes reference cycles, so numpy's thread pool and
    # Python's garbage collector would only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    from .cli import main

    code = main(sys.argv[1:])
    gc.freeze()  # or Python would scan every object once more as it exits
    sys.exit(code)


if __name__ == "__main__":
    _run()
