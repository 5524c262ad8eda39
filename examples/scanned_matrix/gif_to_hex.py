"""Prints an 8x8 GIF for `$readmemh`: a line for each frame, with each pixel's three colours."""

import sys

from PIL import Image, ImageSequence

try:
    gif = Image.open(sys.argv[1])
except OSError as error:
    sys.exit(f"error: {error}")
if gif.size != (8, 8):
    sys.exit(f"error: {sys.argv[1]} has {gif.width}x{gif.height} pixels, and the matrix has 8x8")
for frame in ImageSequence.Iterator(gif):
    # A transparent pixel is a dark LED.
    picture = Image.alpha_composite(Image.new("RGBA", gif.size, "black"), frame.convert("RGBA"))
    print(picture.convert("RGB").tobytes().hex(" "))
