"""How a flow stops on something that its user can put right."""

import sys
from collections.abc import Callable
from typing import NoReturn


class FlowError(Exception):
    """The message names the cause and the fix."""


def run_flow(main: Callable[[], int]) -> NoReturn:
    """Exit with the status that `main` returns, or with 2 and the message of a `FlowError`."""
    try:
        sys.exit(main())
    except FlowError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
