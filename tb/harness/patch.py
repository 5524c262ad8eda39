"""Plants faults in the RTL, to show that a test or a proof notices them."""

from collections.abc import Iterable
from dataclasses import dataclass

from harness.paths import ROOT


class PatchError(ValueError):
    """A patch no longer fits its file."""


@dataclass(frozen=True)
class Patch:
    """A planted fault: in `file`, from the repository's root, the one `old` becomes `new`."""

    file: str
    old: str
    new: str


def patched_texts(patches: Iterable[Patch]) -> dict[str, str]:
    """Return the new text of each file that `patches` name. The files stay as they are."""
    texts: dict[str, str] = {}
    for patch in patches:
        text = texts.get(patch.file) or (ROOT / patch.file).read_text()
        if (count := text.count(patch.old)) != 1:
            raise PatchError(
                f"The patch does not apply: {patch.file} has {patch.old!r} {count} times. "
                "Give text that it has once."
            )
        texts[patch.file] = text.replace(patch.old, patch.new)
    return texts
