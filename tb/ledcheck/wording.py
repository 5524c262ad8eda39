"""Small pieces of wording that the messages and reports share."""

from collections.abc import Sequence

from ledmodels.core.words import hexadecimal


def printable(text: str) -> str:
    """Spell out control characters, so that a name from a file cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def counted(count: int, noun: str) -> str:
    """For example "1 frame" or "50,000 frames"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(items: Sequence[str], most: int, separator: str = ", ") -> str:
    """The first few items, and how many were left out."""
    rest = [f"and {len(items) - most:,} more"] if len(items) > most else []
    return separator.join([*items[:most], *rest])


def format_rate(hertz: float) -> str:
    """A frequency to four digits, in the largest unit that keeps it at 1 or above."""
    for unit, size in (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3)):
        if hertz >= size:
            return f"{hertz / size:.4g} {unit}"
    return f"{hertz:.4g} Hz"


def fields_text(fields: dict[str, object]) -> str:
    """Registers or flags on one line. Flags that are clear are left out."""
    parts = []
    for name, value in fields.items():
        label = name.replace("_", " ")
        if value is True:
            parts.append(label)
        elif isinstance(value, list | tuple):
            parts += [f"{label} {' '.join(map(str, value))}"] if value else []
        elif value is not False and value is not None:
            parts.append(f"{label} {value}")
    return ", ".join(parts)


def raw_words(bits: bytes) -> str:
    """A frame as it was sent, as in "0x0C01 0x0000"."""
    return " ".join(hexadecimal(bits[start : start + 16]) for start in range(0, len(bits), 16))
