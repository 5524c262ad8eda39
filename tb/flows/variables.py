"""Reads the make variables, which reach a flow through its environment."""

import os
import re

from flows.errors import FlowError
from harness.child_environment import MAKE_VARIABLES


def from_environment() -> dict[str, str]:
    """Return the variables that are set and not blank."""
    return {name: value for name in MAKE_VARIABLES if (value := os.environ.get(name, "").strip())}


def whole_number(name: str, text: str, *, least: int) -> int:
    """Parse a variable that holds a number."""
    if not re.fullmatch(r"[0-9]{1,30}", text) or int(text) < least:
        raise FlowError(f"{name}={text} must be a whole number, {least} or more")
    return int(text)


def switch(name: str, text: str) -> bool:
    """Parse a variable that is on or off."""
    if text not in ("0", "1"):
        raise FlowError(f"{name}={text} must be 0 or 1")
    return text == "1"
