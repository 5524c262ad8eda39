"""The one error that reaches a user of ledcheck."""


class CannotCheck(Exception):
    """The recording cannot be checked. The message names the cause and the fix."""
