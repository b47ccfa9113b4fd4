"""Names what a target drew after the rows behind it, so that a message can say "rect for Feb"."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from transpile.evaluate.bounds import Bounds
from transpile.evaluate.outlines import extreme_points
from transpile.evaluate.scene import Scene, Shape
from transpile.golden.marks import BoxIndex, Mark
from transpile.ir.marks import Series
from transpile.ir.nodes import Chart, Composite, Group, Node

_NOUNS = {"grid": "gridline", "axis": "axis line", "legend": "legend symbol"}
_LONGEST_WORD, _MOST_WORDS = 30, 3


def named(marks: list[Mark], chart: Chart, scene: Scene) -> list[Mark]:
    """A mark that matches no shape of the scene keeps the name of its form."""
    places = [(shape, box) for shape in scene.shapes for box in _boxes(shape)]
    index = BoxIndex(box for _, box in places)
    series = dict(_series_columns(chart.children, ()))

    def name(mark: Mark) -> Mark:
        if mark.kind == "label" or not (found := index.near(mark.box, 0.5)):
            return mark
        index.remove(found[0])
        shape = places[found[0]][0]
        noun = _NOUNS.get(shape.role, shape.kind)
        return replace(mark, noun=noun, owner=_owner(shape, series.get(shape.node)))

    return [name(mark) for mark in marks]


def is_guide(mark: Mark) -> bool:
    """What native code draws has no names, so there a level or upright line is taken for one."""
    is_straight = mark.box[0] == mark.box[2] or mark.box[1] == mark.box[3]
    return mark.noun in _NOUNS.values() or (mark.noun == "line" and is_straight and not mark.owner)


def data_texts(scene: Scene) -> set[str]:
    """The words of all labels but those of axes and legends."""
    shapes = (shape for shape in scene.shapes if shape.text and shape.role not in _NOUNS)
    return {" ".join(str(shape.text).split()) for shape in shapes}


def _boxes(shape: Shape) -> list[Bounds]:
    """A shape in several pieces may be drawn whole, or piece by piece."""
    if shape.kind in ("text", "image"):
        return []
    if shape.kind in ("rect", "circle", "rule"):
        return [shape.box]
    starts = [i for i, (command, _) in enumerate(shape.outline) if command == "M"]
    pieces = [shape.outline[start:end] for start, end in pairwise([*starts, None])]
    return [shape.box, *(Bounds.around(extreme_points(p)) for p in pieces if len(pieces) > 1)]


def _series_columns(
    nodes: Iterable[Node], keys: tuple[str, ...]
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """For each line and area, the columns that are the same in all its rows."""
    for node in nodes:
        if isinstance(node, Series):
            yield node.name, (*keys, *(column.name for column in node.series))
        elif isinstance(node, Group):
            yield from _series_columns(node.children, tuple(k.name for k in node.keys) or keys)
        elif isinstance(node, Composite):
            yield from _series_columns((*node.backdrop, *node.source), keys)


def _owner(shape: Shape, columns: tuple[str, ...] | None) -> str:
    cells = (shape.row.get(column) for column in (shape.row if columns is None else columns))
    words = (cell for cell in cells if isinstance(cell, str) and 0 < len(cell) <= _LONGEST_WORD)
    return ", ".join([*dict.fromkeys(word for word in words if word[0] != "#")][:_MOST_WORDS])
