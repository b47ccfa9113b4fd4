"""Walks the drawing tree, copy by copy, and collects the shapes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from transpile.core.classes import dataclass
from transpile.evaluate.evaluator import Evaluator
from transpile.evaluate.figures import Read, figure
from transpile.evaluate.outlines import Point
from transpile.evaluate.rows import Cells, Key, Rows
from transpile.evaluate.scene import CompositeSide, Matrix, Scene, Shape, Style
from transpile.ir.expr import Column, Const, Expr, Var
from transpile.ir.marks import Line, Mark, Rule, Series
from transpile.ir.nodes import IDENTITY, Chart, Composite, Group, Node, Transform
from transpile.ir.passes.axes import draw_axes
from transpile.ir.passes.lines import split_lines
from transpile.ir.tables import Param


def evaluate(chart: Chart, data: Any = None, options: Mapping[str, Any] | None = None) -> Scene:
    """The picture that generated code draws when it is called with `data` and `options`."""
    chart = split_lines(draw_axes(chart))
    return paint(chart, Evaluator(chart, data, options))


def paint(chart: Chart, evaluator: Evaluator) -> Scene:
    """Of a chart whose axes are marks, and whose texts have one line each."""
    params = {d.option: Var(name=d.name) for d in chart.definitions if isinstance(d, Param)}
    return Scene(
        width=evaluator.value(params["width"]),
        height=evaluator.value(params["height"]),
        background=evaluator.value(chart.background),
        shapes=tuple(Painter(evaluator).shapes(chart.children, Place())),
    )


@dataclass(frozen=True)
class Place:
    """The copy that is being drawn: its row, its keys, and what its ancestors do to it."""

    table: str | None = None
    position: int = 0
    keys: tuple[Column, ...] = ()
    key: Key = ()
    matrix: Matrix = Matrix()
    clips: tuple[tuple[Point, ...], ...] = ()
    layers: tuple[CompositeSide, ...] = ()


class Painter:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self._cells: dict[tuple[str | None, int], Cells] = {}
        self._members: dict[tuple[str, int], dict[Key, list[int]]] = {}

    def shapes(self, nodes: Iterable[Node], place: Place) -> Iterator[Shape]:
        for node in nodes:
            if isinstance(node, Composite):
                for side, children in (("backdrop", node.backdrop), ("source", node.source)):
                    layer = CompositeSide(
                        node.name, place.position, node.operator, node.blend, side
                    )
                    yield from self.shapes(children, replace(place, layers=(*place.layers, layer)))
            elif isinstance(node, Group):
                for inside in self.copies(node, place):
                    yield from self.shapes(node.children, inside)
            elif isinstance(node, Mark):
                for positions in self._instances(node, place):
                    if shape := self._shape(node, positions, place):
                        yield shape

    def copies(self, group: Group, place: Place) -> Iterator[Place]:
        entered = (self._enter(group, at, place) for at in self._positions(group, place))
        return filter(None, entered)

    def value(self, expr: Expr, place: Place) -> Any:
        """In the row of a copy."""
        return self._read(place.table, place.position, expr)

    def _rows(self, table: str | None) -> Rows:
        return self.evaluator.table(table) if table else Rows(1)

    def _read(self, table: str | None, position: int, expr: Expr) -> Any:
        """An expression is computed for the whole table the first time one row needs it."""
        if isinstance(expr, Const):
            return expr.value
        if (table, id(expr)) not in self._cells:
            self._cells[table, id(expr)] = self.evaluator.cells(expr, self._rows(table))
        return self._cells[table, id(expr)][position]

    def _positions(self, node: Node, place: Place) -> list[int]:
        if node.table is None:
            return [place.position]
        if (node.table, id(place.keys)) not in self._members:
            self._members[node.table, id(place.keys)] = self._rows(node.table).groups(place.keys)
        return self._members[node.table, id(place.keys)].get(place.key, [])

    def _instances(self, mark: Mark, place: Place) -> Iterable[list[int]]:
        positions = self._positions(mark, place)
        if not isinstance(mark, Series):
            return ([position] for position in positions)
        groups = self._rows(mark.table or place.table).take(positions).groups(mark.series)
        return ([positions[i] for i in group] for group in groups.values())

    def _enter(self, group: Group, position: int, place: Place) -> Place | None:
        table = group.table or place.table
        read = partial(self._read, table, position)
        matrix = _transformed(place.matrix, group.transform, read)
        if matrix is None:
            return None
        clips = place.clips
        if group.clip:
            x, y, x2, y2 = map(read, (group.clip.x, group.clip.y, group.clip.x2, group.clip.y2))
            if None in (x, y, x2, y2):
                return None
            clips += (tuple(matrix.apply(*p) for p in ((x, y), (x2, y), (x2, y2), (x, y2))),)
        keys = group.keys if group.table else group.keys or place.keys
        key = tuple(self._rows(table)[column.name][position] for column in keys)
        return Place(table, position, keys, key, matrix, clips, place.layers)

    def _shape(self, mark: Mark, positions: list[int], place: Place) -> Shape | None:
        table = mark.table or place.table
        rows = [partial(self._read, table, position) for position in positions]
        matrix = _transformed(place.matrix, mark.transform, rows[0])
        if matrix is None or (drawn := figure(mark, rows)) is None:
            return None
        return Shape(
            kind=type(mark).__name__.lower(),
            node=mark.name,
            role=mark.role,
            row=self._rows(table).row(positions[0]),
            geometry=drawn.on_page(matrix),
            matrix=matrix,
            paint=_style(mark, rows[0]),
            trace=drawn.trace,
            text=drawn.text,
            details=drawn.details,
            tooltip=tuple((caption, rows[0](text)) for caption, text in mark.tooltip),
            clips=place.clips,
            layers=place.layers,
        )


def _transformed(matrix: Matrix, transform: Transform, read: Read) -> Matrix | None:
    """None if a number is missing, or if a scale of zero leaves nothing to see."""
    if transform is IDENTITY:
        return matrix
    parts = (transform.x, transform.y, transform.rotate, transform.scale_x, transform.scale_y)
    numbers = list(map(read, parts))
    return None if None in numbers or 0 in numbers[3:] else matrix.placed(*numbers)


def _style(mark: Mark, read: Read) -> Style:
    paint = mark.paint
    hollow = isinstance(mark, Rule) or (isinstance(mark, Line) and not mark.closed)
    return Style(
        fill="none" if hollow else read(paint.fill),
        fill_opacity=min(1.0, max(0.0, read(paint.fill_opacity) or 0.0)),
        stroke=read(paint.stroke),
        stroke_opacity=min(1.0, max(0.0, read(paint.stroke_opacity) or 0.0)),
        stroke_width=max(0.0, read(paint.stroke_width) or 0.0),
        dash=tuple(read(paint.dash) or ()) if paint.dash else (),
        cap=paint.cap,
        blend=paint.blend,
    )
