"""Compares pictures by their pixels, in a way that is blind to anti-aliasing."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from transpile.render.png import Pixels

WINDOW = 9
_PALETTE_SIZE, _EXACT_COLOURS, _MOST_COLOURS, _PALETTE_ERROR = 256, 128, 20_000, 3
_CHANGED, _NOISE, _OUTLINE = (214, 0, 110), (255, 190, 60), (0, 110, 255)


@dataclass(frozen=True)
class Distance:
    """The largest mean difference of a channel in any window, and that window's centre."""

    value: float
    x: int = 0
    y: int = 0


def distance(a: Pixels, b: Pixels) -> Distance:
    """Of two pictures of one size. Smoothing only moves ink nearby, so its differences cancel."""
    if np.array_equal(a, b):
        return Distance(0.0)
    means = _window_means(a, b)
    y, x = np.unravel_index(means.argmax(), means.shape)
    return Distance(float(means[y, x]), int(x), int(y))


def _window_means(a: Pixels, b: Pixels) -> NDArray[np.float64]:
    height, width, reach = a.shape[0], a.shape[1], WINDOW // 2
    signed = np.pad(a.astype(np.int16) - b, ((reach, reach), (reach, reach), (0, 0)))
    columns = sum((signed[i : i + height] for i in range(1, WINDOW)), signed[:height])
    sums = sum((columns[:, i : i + width] for i in range(1, WINDOW)), columns[:, :width])
    red, green, blue = np.moveaxis(np.abs(sums), 2, 0)
    means: NDArray[np.float64] = np.maximum(np.maximum(red, green), blue) / WINDOW**2
    return means


def differences(
    expected: Pixels, actual: Pixels, tolerance: float, region: NDArray[np.bool_] | None = None
) -> list[str]:
    """With a `region`, only its pixels count."""
    if expected.shape != actual.shape:
        return [f"size {_size(expected)} became {_size(actual)}"]
    if region is not None:
        actual = np.where(region[..., None], actual, expected)
    found = distance(expected, actual)
    if found.value <= tolerance:
        return []
    place = f"around ({found.x}, {found.y})"
    return [f"pixels differ by {found.value:.1f} {place}; the tolerance is {tolerance:g}"]


def background_change(expected: Pixels, actual: Pixels) -> list[str]:
    """A slight tint of the whole page is within any tolerance, and is no mark."""
    old, new = _background(expected), _background(actual)
    if old is None or new is None or np.abs(old.astype(int) - new).max() <= 2:
        return []
    return [f"background #{old.tobytes().hex()} became #{new.tobytes().hex()}"]


def _background(pixels: Pixels) -> Pixels | None:
    """The colour of most of the border."""
    border = np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]])
    colour: Pixels = np.median(border, axis=0).astype(np.uint8)
    return colour if (border == colour).all(axis=1).mean() > 0.5 else None


def _size(pixels: Pixels) -> str:
    return f"{pixels.shape[1]}x{pixels.shape[0]}"


def difference_png(
    expected: Pixels, actual: Pixels, tolerance: float, boxes: Iterable[Sequence[float]] = ()
) -> bytes:
    """A faded copy: magenta beyond the tolerance, amber within it, and a line round each box."""
    height, width = np.maximum(expected.shape[:2], actual.shape[:2])
    a, b = (_padded(pixels, height, width) for pixels in (expected, actual))
    faded = 255 - (255 - a.mean(axis=2, keepdims=True)) / 5
    steps = np.abs(a.astype(int) - b).max(axis=2, keepdims=True)
    strength = np.sqrt(((steps - _PALETTE_ERROR) / 64).clip(0, 1))
    tint = np.where(_window_means(a, b)[..., None] > tolerance, _CHANGED, _NOISE)
    image = Image.fromarray((faded * (1 - strength) + tint * strength).astype(np.uint8))
    pen = ImageDraw.Draw(image)
    for left, top, right, bottom in boxes:
        corners = np.clip([left - 4, top - 4, right + 4, bottom + 4], -9, max(width, height) + 9)
        pen.rectangle(corners.tolist(), outline=_OUTLINE)
    return _encode(image)


def _padded(pixels: Pixels, height: int, width: int) -> Pixels:
    """What one picture lacks is grey, so that it shows as a difference."""
    room = ((0, height - pixels.shape[0]), (0, width - pixels.shape[1]), (0, 0))
    return np.pad(pixels, room, constant_values=128)


def compact_png(pixels: Pixels) -> bytes:
    """With a palette, unless that would visibly change the picture."""
    packed = pixels.astype(np.int32) @ np.array([1 << 16, 1 << 8, 1], np.int32)
    codes, places, counts = np.unique(packed.ravel(), return_inverse=True, return_counts=True)
    if len(codes) <= _MOST_COLOURS:
        colours = (codes[:, None] >> np.array([16, 8, 0])) & 255
        palette = _palette(colours, counts)
        nearest = ((palette**2).sum(axis=1) - 2 * colours @ palette.T).argmin(axis=1)
        indices = nearest[places].reshape(packed.shape).astype(np.uint8)
        if distance(pixels, palette.astype(np.uint8)[indices]).value <= _PALETTE_ERROR:
            image = Image.fromarray(indices)
            image.putpalette(palette.astype(np.uint8).tobytes())
            return _encode(image, optimize=True)
    return _encode(Image.fromarray(pixels), optimize=True)


def _palette(colours: NDArray[np.int64], counts: NDArray[np.intp]) -> NDArray[np.int64]:
    """The commonest colours exactly; then, one by one, whichever is the worst served."""
    chosen = list(np.argsort(-counts, kind="stable")[:_EXACT_COLOURS])
    errors = np.min([((colours - colours[i]) ** 2).sum(axis=1) for i in chosen], axis=0)
    while len(chosen) < _PALETTE_SIZE and errors.any():
        chosen.append((errors * counts).argmax())
        errors = np.minimum(errors, ((colours - colours[chosen[-1]]) ** 2).sum(axis=1))
    return colours[chosen]


def _encode(image: Image.Image, *, optimize: bool = False) -> bytes:
    file = io.BytesIO()
    image.save(file, "png", optimize=optimize)
    return file.getvalue()
