"""How well a reading explains a drawing: in ink, and in words. It needs no browser."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw, ImageFilter

from transpile.core.colors import hex_form
from transpile.evaluate.bounds import Bounds
from transpile.evaluate.scene import Scene
from transpile.evaluate.scene import Shape as Drawn
from transpile.extract.shapes import Drawing, Paint, Point, Run, Segment, Text
from transpile.extract.vector.forms import Piece

_SIDE = 480
_REACH = 0.05
"""Of the picture's longer side: how far a label may have moved."""
_WORDS = 0.45
"""The weight of the words, beside that of the ink."""
_LIVE = 0.6
"""Within the ink, the weight of what is drawn from rows: copying a shape explains nothing."""
_UNDERSTOOD = 0.7
"""The worth of a label that was read, though it is redrawn otherwise."""

Figure = tuple[Sequence[Run], Paint]


class Likeness:
    def __init__(self, drawing: Drawing, pieces: Sequence[Piece]) -> None:
        self.drawing = drawing
        self.texts = [text for text in drawing.texts if text.text]
        self.paper = np.array(ImageColor.getrgb(drawing.paper)[:3])
        self.source = self._painted((piece.runs, piece.paint) for piece in pieces)

    def of(self, scene: Scene, notes: Sequence[Text]) -> float:
        """From 0 to 1. `notes` are texts that were only copied, which explains nothing."""
        shapes = [shape for shape in scene.shapes if shape.text is None]
        live = [shape for shape in shapes if shape.role != "data" or shape.row]
        ink = self._ink(shapes)
        if len(live) < len(shapes):
            ink = (1 - _LIVE) * ink + _LIVE * self._ink(live)
        if not self.texts:
            return ink
        return (1 - _WORDS) * ink + _WORDS * self._words(scene, set(notes))

    def _ink(self, shapes: list[Drawn]) -> float:
        picture = self._painted(map(_figure, shapes))
        drawn = np.abs(self.source - self.paper).sum() + np.abs(picture - self.paper).sum()
        return 1 - float(np.abs(self.source - picture).sum() / max(drawn, 1))

    def _words(self, scene: Scene, notes: set[Text]) -> float:
        places: dict[str, list[Bounds]] = defaultdict(list)
        for shape in scene.shapes:
            for word in _words(shape.text or ""):
                places[word].append(shape.box)
        reach = _REACH * max(scene.width, scene.height)

        def worth(text: Text) -> float:
            words = _words(text.text)
            is_kept = all(any(box.distance(text.box) < reach for box in places[w]) for w in words)
            return 0 if text in notes else 1 if is_kept else _UNDERSTOOD

        known = {word for text in self.texts for word in _words(text.text)}
        made_up = sum(not known.issuperset(_words(label)) for label in scene.labels)
        return sum(map(worth, self.texts)) / (len(self.texts) + made_up / 4)

    def _painted(self, figures: Iterable[Figure]) -> NDArray[np.float32]:
        zoom = _SIDE / max(self.drawing.width, self.drawing.height)
        size = [max(round(side * zoom), 4) for side in (self.drawing.width, self.drawing.height)]
        image = Image.new("RGB", (size[0], size[1]), tuple(map(int, self.paper)))
        pen = ImageDraw.Draw(image, "RGBA")
        for runs, paint in figures:
            for run in runs:
                points = [(x * zoom, y * zoom) for x, y in run.points]
                if paint.fill and len(points) > 2:
                    pen.polygon(points, _rgba(paint.fill, paint.fill_opacity))
                if paint.stroke:
                    width = paint.stroke_width * zoom
                    strength = paint.stroke_opacity * min(width, 1) * (0.5 if paint.dash else 1)
                    path = points + points[:1] * run.closed
                    pen.line(path, _rgba(paint.stroke, strength), max(round(width), 1))
        return np.asarray(image.reduce(2).filter(ImageFilter.GaussianBlur(1.5)), np.float32)


def _words(label: str) -> list[str]:
    return label.replace("−", "-").lower().split()


def _rgba(colour: str, opacity: float) -> tuple[int, ...]:
    red, green, blue, alpha = bytes.fromhex(f"{colour}ff"[1:9])
    return red, green, blue, round(alpha * opacity)


def _figure(shape: Drawn) -> Figure:
    own = shape.paint
    fill, stroke = (None if c == "none" else hex_form(c) for c in (own.fill, own.stroke))
    paint = Paint(fill, stroke, own.fill_opacity, own.stroke_opacity, own.stroke_width, own.dash)
    return list(_runs(shape)), paint


def _runs(shape: Drawn) -> Iterator[Run]:
    start: Point = (0, 0)
    segments: list[Segment] = []
    for command, points in [*shape.outline, ("M", (start,))]:
        if command in "LC":
            segments.append(points)
            continue
        if segments:
            yield Run(start, tuple(segments), command == "Z")
        start, segments = points[0] if points else start, []
