"""A bitmap as the model sees it: upright, opaque, and without its metadata."""

import io
import warnings
from pathlib import Path

from PIL import Image, ImageOps, ImageStat, UnidentifiedImageError

from transpile.core.diagnostics import Span, error
from transpile.core.files import MEGABYTE, read_bytes

LONGEST_SIDE = 1536
_SHORTEST_SIDE = 16
_MOST_BYTES = 50 * MEGABYTE
_LIGHT = 230
_DARK_PAPER = "#222222"


def load_picture(path: Path, *, square: bool = True) -> bytes:
    span = Span(str(path))
    content = read_bytes(path, _MOST_BYTES, span)
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            image = Image.open(io.BytesIO(content), formats=("PNG", "JPEG"))
        if min(image.size) < _SHORTEST_SIDE:
            raise error("picture", f"{image.width} by {image.height} pixels is too small", span)
        return squared(image) if square else as_png(flattened(image))
    except UnidentifiedImageError:
        raise error("picture", "this is neither a PNG nor a JPEG picture", span) from None
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise error("limit", "the picture has more pixels than the limit", span) from None
    except (OSError, SyntaxError, ValueError) as failure:
        raise error("picture", f"the picture is damaged: {failure}", span) from None


def flattened(image: Image.Image) -> Image.Image:
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I"):  # Converting would clip 16 bits to 8.
        image = image.point(lambda level: level / 257)
    image = image.convert("RGBA")
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    flat = Image.new("RGB", image.size, _paper(image))
    flat.paste(image, mask=image)
    return flat


def squared(image: Image.Image) -> bytes:
    """A document's canvas is square, so on a square picture its percentages can be read off."""
    flat = flattened(image)
    side = max(flat.size)
    square = Image.new("RGB", (side, side), flat.getpixel((0, 0)))
    square.paste(flat, ((side - flat.width) // 2, (side - flat.height) // 2))
    return as_png(square)


def as_png(image: Image.Image) -> bytes:
    image.save(png := io.BytesIO(), "PNG")
    return png.getvalue()


def _paper(image: Image.Image) -> str:
    """White, unless the ink is."""
    ink = ImageStat.Stat(image.convert("L"), image.getchannel("A"))
    is_mostly_clear = ink.count[0] < image.width * image.height / 2
    return _DARK_PAPER if is_mostly_clear and ink.count[0] and ink.mean[0] > _LIGHT else "white"
