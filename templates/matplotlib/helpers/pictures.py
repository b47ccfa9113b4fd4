"""Bitmaps, under any affine transform."""

import base64
import colorsys
import io

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.transforms import Affine2D
from PIL import Image

from .compositing import paste


def decode_image(text):
    return Image.open(io.BytesIO(base64.b64decode(text))).convert("RGBA")


class Picture(Artist):
    """An image stretched over a parallelogram, resampled each time it is drawn."""

    def __init__(self, image, corners, opacity):
        super().__init__()
        self.image, self.corners, self.opacity = image, corners, opacity

    def draw(self, renderer):
        zoom, fine = renderer.get_image_magnification(), 3
        corners = zoom * self.get_transform().transform(self.corners)
        across, down = corners[1] - corners[0], corners[3] - corners[0]
        if not abs(across[0] * down[1] - across[1] * down[0]) > 1e-6:
            return
        low = np.floor(corners.min(axis=0)).clip(0).astype(int)
        high = np.minimum(corners.max(axis=0), zoom * self.figure.bbox.size)
        if (size := np.ceil(high).astype(int) - low).min() <= 0:
            return
        shrink = np.array(self.image.size) / np.hypot(*np.transpose([across, down]))
        image = self.image.reduce(
            tuple(np.fmax(1, shrink // fine).astype(int).tolist())
        )
        to_page = Affine2D.from_values(*across, *down, *corners[0] - low).scale(fine)
        matrix = to_page.inverted().get_matrix()[:2] * np.reshape(image.size, (2, 1))
        affine, smooth = Image.Transform.AFFINE, Image.Resampling.BILINEAR
        large = image.transform((fine * size).tolist(), affine, matrix.ravel(), smooth)
        pixels = np.array(large.reduce(fine))
        pixels[..., 3] = np.rint(pixels[..., 3] * self.opacity)
        paste(self, renderer, pixels, *low / zoom)


def show_images(canvas, image, boxes, opacity=1, tints=None):
    """`image` in each of the rectangles `boxes`."""
    images = {None: image}
    for row, alpha, tint in np.broadcast(range(len(boxes)), opacity, tints):
        if tint not in images:
            images[tint] = tinted(image, tint)
        alpha = np.clip(np.nan_to_num(alpha), 0, 1)
        canvas.add(Picture(images[tint], boxes[row].vertices[:4], alpha))


def tinted(image, color):
    """Black becomes `color`, and white stays white."""
    hue, base, saturation = colorsys.rgb_to_hls(*to_rgb(color))
    levels = base + (1 - base) * np.linspace(0, 1, 511)
    shades = [colorsys.hls_to_rgb(hue, level, saturation) for level in levels]
    pixels = np.array(image)
    lightness = pixels[..., :3].max(axis=-1).astype(int) + pixels[..., :3].min(axis=-1)
    pixels[..., :3] = np.rint(255 * np.array(shades))[lightness]
    return Image.fromarray(pixels)
