"""The expected pictures as one latch each, for the checks that know nothing of rows."""

from ..expected.pictures import Pictures, Settings, read_pictures
from ..expected.settings import State
from ..layout.layout import Layout
from .words import Values

__all__ = ["Pictures", "Settings", "picture_table"]


def picture_table(
    given: Pictures, state: State, layout: Layout | None
) -> tuple[Values, list[Settings]]:
    """Return the pictures, indexed [picture, device, value], and the settings in force for each."""
    expected = read_pictures(given, state, layout=layout)
    return expected.values[:, 0], expected.settings
