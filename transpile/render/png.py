"""A PNG as pixels."""

import io

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.uint8]
"""Rows, columns, and red, green and blue."""


def decode(png: bytes) -> Pixels:
    """The picture over white. Raises ValueError if it is none."""
    try:
        image = Image.open(io.BytesIO(png)).convert("RGBA")
    except (OSError, SyntaxError, Image.DecompressionBombError) as failure:
        raise ValueError("it is not a picture, or it is damaged") from failure
    page = Image.new("RGBA", image.size, "white")
    return np.asarray(Image.alpha_composite(page, image).convert("RGB"))
