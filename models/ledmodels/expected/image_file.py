"""Reads expected pictures from a PNG or a GIF file."""

import struct
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from PIL.Image import Image

_PNG: Final = b"\x89PNG\r\n\x1a\n"
_GIFS: Final = (b"GIF87a", b"GIF89a")
_HEADER_BYTES: Final = 24
_OTHER_FORMATS: Final = {b"\xff\xd8\xff": "JPEG", b"RIFF": "WebP", b"II*\0": "TIFF"}
# A small file can unpack to any number of frames.
_MOST_PIXELS: Final = 2**22


def image_size(path: Path) -> tuple[int, int] | None:
    """Return the width and height that a PNG or GIF file states, or None for any other file.

    Pillow is not asked, since it refuses a huge image without telling its size.
    """
    try:
        if not path.is_file():  # a pipe can be read only once, and is taken for a CSV file
            return None
        with path.open("rb") as file:
            header = file.read(_HEADER_BYTES).ljust(_HEADER_BYTES, b"\0")
    except OSError:
        return None
    if header.startswith(_PNG):
        return struct.unpack_from(">II", header, 16)
    if header.startswith(_GIFS):
        return struct.unpack_from("<HH", header, 6)
    for mark, name in _OTHER_FORMATS.items():
        if header.startswith(mark):
            raise ValueError(f"it looks like a {name} image: save it as PNG")
    return None


def require_size(size: tuple[int, int], panels: Collection[tuple[int, int]]) -> None:
    """Refuse an image unless its width and height are those of one of `panels`."""
    if size not in panels:
        width, height = next(iter(panels))
        raise ValueError(
            f"it has {size[0]}x{size[1]} pixels, and the layout has {width}x{height}: "
            "give an image with one pixel for each of the panel's"
        )


def read_frames(path: Path, size: tuple[int, int]) -> NDArray[np.uint8]:
    """Decode an image of this width and height. The result is indexed [frame, y, x, colour]."""
    # Pillow is imported late, as most runs read no image.
    from PIL import Image, ImageSequence, UnidentifiedImageError

    frames: list[NDArray[np.uint8]] = []
    try:
        with (
            warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning),
            Image.open(path, formats=("PNG", "GIF")) as image,
        ):
            for frame in ImageSequence.Iterator(image):
                if frame.size != size:
                    raise OSError(f"frame {len(frames) + 1} is larger than the image")
                if len(frames) * size[0] * size[1] >= _MOST_PIXELS:
                    break
                frames.append(_on_black(frame))
            else:
                # An animated PNG may begin with a still for viewers that cannot play it.
                return np.array(frames[1:] if image.info.get("default_image") else frames)
    except MemoryError:
        raise
    except Exception as error:  # Pillow's decoders raise many kinds of error on a damaged file.
        reason = "no image in it" if isinstance(error, UnidentifiedImageError) else error
        raise ValueError(f"it is damaged ({reason}): save it again") from None
    raise ValueError(f"it has more than {len(frames)} frames: give a shorter animation")


def _on_black(frame: "Image") -> NDArray[np.uint8]:
    """Return a frame as red, green and blue. What is transparent is dark."""
    if frame.mode.startswith("I"):  # Pillow would clip 16-bit grey at 255, and not scale it.
        return np.dstack([np.asarray(frame) >> 8] * 3).astype(np.uint8)
    pixels = np.asarray(frame.convert("RGBA"), np.float64)
    return np.asarray(np.rint(pixels[..., :3] * pixels[..., 3:] / 255), np.uint8)
