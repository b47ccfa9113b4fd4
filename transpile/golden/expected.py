"""The data shapes that the evaluator draws, frame by frame, with the scales that place them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transpile.core.diagnostics import Span
from transpile.evaluate import Evaluator, Shape
from transpile.evaluate.drawing import Painter, Place
from transpile.evaluate.scales import BuiltScale
from transpile.ir import marks as m
from transpile.ir import view as v
from transpile.ir.expr import ZERO, Call, Column, Expr, Scaled
from transpile.ir.nodes import Axis, Chart, Frame, Group, Node
from transpile.ir.walk import all_nodes, found
from transpile.render.ink import Points

_ACCESSORIES = ("_halo", "_arrow", "_leader")


@dataclass(frozen=True, eq=False)
class Wanted:
    """A shape, and where it comes from."""

    shape: Shape
    mark: m.Mark
    layer: v.Layer
    frame: "Expected"

    def value(self, expr: Expr) -> Any:
        return self.frame.evaluator.value(expr, self.shape.row)

    @property
    def anchor(self) -> Points:
        """The point that a dot, a symbol or a text stands at."""
        shape, mark = self.shape, self.mark
        if isinstance(mark, m.Text):
            return np.array(shape.matrix.apply(self.value(mark.x), self.value(mark.y)))
        if isinstance(mark, m.Circle | m.Arc):
            return np.array([shape.geometry["x"], shape.geometry["y"]])
        return np.array(shape.matrix.apply(0, 0))

    def place(self, channel: str) -> float | None:
        """The middle of its encoded position in the frame, before any shift."""
        if (at := self.mark.position(channel)) is None:
            return None
        middle = self.value((at.start + at.end + (at.band or ZERO)) / 2 + (at.dodge or ZERO))
        return None if middle is None else float(middle)

    @property
    def name(self) -> str:
        """Such as "Sat, Rye": its categories, or else the kind of mark."""
        paint, whole = self.mark.paint, isinstance(self.mark, m.Series)
        places = () if whole else self.mark.positions
        banded = (at for at in places if at.start.value.type == "text")
        words = [self.frame.label(at.channel, self.value(at.start.value)) for at in banded]
        parts = found(Scaled, (*(at.dodge for at in places if at.dodge), paint.fill, paint.stroke))
        values = [part.value for part in parts if part.value.type == "text"]
        values += self.mark.series if isinstance(self.mark, m.Series) else ()
        words += (str(self.value(value)) for value in values)
        return ", ".join(dict.fromkeys(words)) or self.layer.mark.kind


@dataclass(eq=False)
class Expected:
    """One copy of a frame. `axes` write the labels of its categories."""

    box: Points
    scales: dict[str, BuiltScale]
    axes: dict[str, Axis]
    keys: dict[str, Any]
    evaluator: Evaluator
    shapes: list[Wanted] = field(default_factory=list)

    def label(self, channel: str, category: str) -> str:
        """What its axis calls a category."""
        axis = self.axes.get(channel)
        if axis is None or {c.name for c in found(Column, axis.label)} - {"value", *self.keys}:
            return category
        return str(self.evaluator.value(axis.label, {**self.keys, "value": category}))


class Expectation:
    """`frames` are those that have marks. `guides` are the texts of titles, legends and so on."""

    def __init__(
        self, chart: Chart, view: v.View, data: Any = None, options: Mapping[str, Any] | None = None
    ) -> None:
        self.view, self.evaluator = view, Evaluator(chart, data, options)
        self.guides: list[Shape] = []
        self._painter, self._layers = Painter(self.evaluator), dict(_layers(chart, view))
        self._frames: dict[object, Expected] = {}
        self._walk(chart.children, Place(), None)
        self.frames = list(self._frames.values())

    def _walk(
        self, nodes: tuple[Node, ...], place: Place, owner: tuple[Frame, Place] | None
    ) -> None:
        for node in nodes:
            if isinstance(node, Group):
                # What lies behind a frame is a group beside it.
                frames = (n for n in (node, *nodes) if isinstance(n, Frame))
                frame = next((f for f in frames if f is node or _is_behind(node, f)), None)
                for inside in self._painter.copies(node, place):
                    self._walk(node.children, inside, (frame, inside) if frame else owner)
            elif isinstance(node, m.Text) and node.role != "data":
                self.guides += self._painter.shapes([node], place)
            elif isinstance(node, m.Mark) and node.name in self._layers and owner:
                copy, layer = self._frame(*owner), self._layers[node.name]
                if "radius" not in copy.scales and (name := _radius_scale(node, layer)):
                    copy.scales["radius"] = self.evaluator.scale(name, copy.keys)
                shapes = self._painter.shapes([node], place)
                copy.shapes += (Wanted(shape, node, layer, copy) for shape in shapes)

    def _frame(self, frame: Frame, place: Place) -> Expected:
        if (frame.name, place.key) not in self._frames:
            size = (self._painter.value(side, place) for side in (frame.width, frame.height))
            box = np.array([*place.matrix.apply(0, 0), *place.matrix.apply(*size)])
            keys = {key.name: value for key, value in zip(place.keys, place.key, strict=True)}
            names = {"x": frame.x_scale, "y": frame.y_scale}
            scales = {c: self.evaluator.scale(name, keys) for c, name in names.items() if name}
            guides = [child for child in frame.children if isinstance(child, Axis)]
            axes = {c: axis for c in "xy" for axis in guides if axis.scale == names[c]}
            self._frames[frame.name, place.key] = Expected(box, scales, axes, keys, self.evaluator)
        return self._frames[frame.name, place.key]


def _is_behind(group: Group, frame: Frame) -> bool:
    same_place = (group.span, group.transform) == (frame.span, frame.transform)
    return group.name.startswith("behind") and same_place


def _layers(chart: Chart, view: v.View) -> Iterator[tuple[str, v.Layer]]:
    """A mark keeps the place in the spec of its layer. Those of one place keep their order."""
    waiting: dict[Span, list[v.Layer]] = defaultdict(list)
    for layer in view.layers:
        waiting[layer.span].append(layer)
    for node in all_nodes(chart.children):
        is_data = isinstance(node, m.Mark) and node.role == "data"
        if is_data and waiting[node.span] and not any(end in node.name for end in _ACCESSORIES):
            yield node.name, waiting[node.span].pop(0)


def _radius_scale(mark: m.Mark, layer: v.Layer) -> str | None:
    if not any(found.scale and found.channel.startswith("radius") for found in layer.encodings):
        return None
    if isinstance(mark, m.Arc):
        return next((part.scale for part in found(Scaled, (mark.radius, mark.radius2))), None)
    across = getattr(mark, "x", ZERO), mark.transform.x
    angles = found(Scaled, tuple(call for call in found(Call, across) if call.function == "sin"))
    return next((part.scale for part in found(Scaled, across) if part not in angles), None)
