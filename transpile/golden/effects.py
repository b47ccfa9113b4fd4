"""Where a picture has images, masks, blends or gradients, which marks alone cannot judge."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from transpile.evaluate.scene import Scene, Shape
from transpile.golden.marks import Mark, reach
from transpile.golden.order import trace
from transpile.render.ink import Ink, Points
from transpile.render.png import Pixels

_LONG = 200
"""A stroke of more points may cross itself so often that rasterisers differ."""
_MARGIN = 2


class Effects:
    """`marks` are those of the targets that are compared."""

    def __init__(self, scene: Scene, marks: Sequence[Mark]) -> None:
        self._marks = marks
        self._composed = _boxes(shape for shape in scene.shapes if shape.layers)
        self._tinted = _boxes(shape for shape in scene.shapes if shape.details.get("tint"))

    def composes(self, ink: Ink) -> bool:
        """Whether it may be part of a composite, which each library puts together its own way."""
        return _holds(self._composed, ink)

    def tints(self, image: Ink) -> bool:
        return _holds(self._tinted, image)

    def region(self, picture: Pixels) -> NDArray[np.bool_]:
        """The pixels to compare: those of effects, but for the labels and the lines on them."""
        image = Image.new("1", picture.shape[1::-1])
        boxes = [*self._composed, *(reach(mark) for mark in self._marks if _has_effect(mark))]
        for box in np.reshape(boxes, (-1, 4)).clip(0, max(image.size)).round().astype(int).tolist():
            image.paste(1, tuple(box))
        for ink in (ink for mark in self._marks for ink in mark.inks) if boxes else ():
            if ink.text and not ink.text.isascii():  # Its letters may be wider than its baseline.
                trace(image, _widened(ink), 0, spread=ink.size / 2 + _MARGIN)
            elif ink.kind == "stroke" and (len(ink.runs[0]) > _LONG or not self.composes(ink)):
                trace(image, ink, 0, spread=_MARGIN)
        return np.asarray(image)


def _has_effect(mark: Mark) -> bool:
    setting = mark.inks[0].setting
    shaped = not all(clip.is_box for clip in setting.clips)
    return mark.kind == "image" or shaped or bool(setting.blend or setting.effect)


def _widened(text: Ink) -> Ink:
    start, end = text.runs[0]
    baseline = np.array([start - (end - start) * 0.8, end + (end - start) * 0.8])
    return Ink("text", (baseline,), text.colour, text.size, text=text.text)


def _boxes(shapes: Iterable[Shape]) -> Points:
    """A text's baseline has a nominal length, which its box need not hold."""
    boxes = []
    for shape in shapes:
        pad = 0.4 * shape.geometry["font_size"] * len(shape.text) if shape.text else 0
        boxes.append(np.add(tuple(shape.box), np.array([-1, -1, 1, 1]) * (1 + pad)))
    return np.reshape(boxes, (-1, 4))


def _holds(boxes: Points, ink: Ink) -> bool:
    if not len(boxes):
        return False
    left, top, right, bottom = ink.box
    inside = (boxes[:, 0] <= left) & (boxes[:, 1] <= top)
    return bool((inside & (boxes[:, 2] >= right) & (boxes[:, 3] >= bottom)).any())
