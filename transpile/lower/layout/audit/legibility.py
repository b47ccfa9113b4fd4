"""Warnings about the rows seen when compiling: text that is cut, hidden or off the page."""

import math
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from transpile.core.diagnostics import Report, Span
from transpile.core.text import text_width
from transpile.evaluate import Evaluator
from transpile.evaluate.drawing import paint
from transpile.evaluate.outlines import Point
from transpile.evaluate.scene import Shape
from transpile.ir.marks import Mark, Text
from transpile.ir.nodes import Axis, Chart, Composite, Group, Node
from transpile.ir.passes.axes import draw_axes
from transpile.ir.passes.lines import split_lines
from transpile.ir.skeletons import taken_apart
from transpile.ir.tables import Definition
from transpile.ir.walk import all_nodes
from transpile.lower.layout.scope import LabelCheck

_MOST_LABELS = 2000
_MOST_NAMED = 3
_SURE_WIDTH = 0.92
"""The share of its estimated width that a text is sure to have."""
_INK = (0.25, 0.8)
"""The part of a line's height that small letters fill, from the top."""

Corners = Sequence[Point]


def warn_about_labels(checks: Iterable[LabelCheck], evaluator: Evaluator, report: Report) -> None:
    for check in checks:
        labels = list(evaluator.value(check.labels))
        every = int(evaluator.value(check.every) or 1)
        shown = len(labels) if check.shown is None else int(evaluator.value(check.shown))
        remedy = "give the chart a larger `size` or `margin`"
        remedy += ", or `rotate` the labels" if check.guide == "the x axis" else ""
        if left_out := [text for i, text in enumerate(labels) if i % every or i >= shown]:
            message = (
                f"{check.guide} has no room for {len(left_out):,} of its {len(labels):,} labels"
            )
            report.warn("no-room", f"{message}, such as {_some(left_out)}; {remedy}", check.span)
        elif evaluator.value(check.cut) and labels:
            longest = _some([max(labels, key=text_width)])
            message = f"{check.guide} has to cut its labels, such as {longest}"
            report.warn("no-room", f"{message}; {remedy}", check.span)


def warn_about_text(chart: Chart, evaluator: Evaluator, report: Report) -> None:
    skeleton, filling = taken_apart(chart)
    written = (node for node in all_nodes(chart.children) if isinstance(node, Text))
    crowded = frozenset(text.name for text in written if evaluator.instances(text) > _MOST_LABELS)
    added, nodes = _as_lines(skeleton, crowded)
    evaluator.define(*filling.definitions(added))
    scene = paint(chart.replace(children=filling.nodes(nodes)), evaluator)
    spans = {node.name: node.span for node in all_nodes(chart.children)}
    texts = [(shape, _ink(shape)) for shape in scene.shapes if _is_read(shape)]

    def span_of(shape: Shape) -> Span:
        own = spans.get(shape.node) or spans.get(shape.node.rpartition("_")[0], Span())
        return chart.span if own == Span() else own

    outside = [
        shape
        for shape, corners in texts
        if not all(0 <= x <= scene.width and 0 <= y <= scene.height for x, y in corners)
    ]
    if outside:
        message = f"text runs off the picture: {_some([s.text or '' for s in outside])}"
        report.warn(
            "no-room", f"{message}; give the chart a larger `size` or `margin`", span_of(outside[0])
        )
    for one, other in pairwise(shape for shape, _ in texts if shape.role == "axis"):
        values = one.row.get("value"), other.row.get("value")
        numbers = all(isinstance(value, float) for value in values) and values[0] != values[1]
        if numbers and (one.node, one.text) == (other.node, other.text):
            message = f"two ticks read {_some([one.text or ''])}; let the axis's `format` show more"
            report.warn("same-ticks", message, span_of(one))
            break
    hidden = any(found.code == "hidden-rows" for found in report.diagnostics)
    if not hidden and (pair := next(_overlaps(texts), None)):
        marks = [shape for shape in pair if shape.role == "data"]
        remedy = (
            "try `avoid: true`, fewer labels or a larger `size`"
            if marks
            else "try a larger `size`, `margin` or `gap`"
        )
        message = " and ".join(_some([shape.text or ""]) for shape in pair)
        report.warn(
            "overlap", f"the labels {message} overlap; {remedy}", span_of((marks or pair)[0])
        )


def _some(labels: Sequence[str]) -> str:
    return ", ".join(f"`{' '.join(label.split())[:80]}`" for label in labels[:_MOST_NAMED])


@lru_cache(8)
def _as_lines(chart: Chart, crowded: frozenset[str]) -> tuple[list[Definition], tuple[Node, ...]]:
    """A mark for each line of text, and the further definitions that those need."""
    drawn = split_lines(draw_axes(chart.replace(children=_kept(chart.children, crowded))))
    known = {definition.name for definition in chart.definitions}
    return [d for d in drawn.definitions if d.name not in known], drawn.children


def _kept(nodes: tuple[Node, ...], crowded: Container[str]) -> tuple[Node, ...]:
    """Only texts, but for the crowded ones, and the labels and titles of axes."""
    kept: list[Node] = []
    for node in nodes:
        if isinstance(node, Group):
            children = _kept(node.children, crowded)
            kept += [node.replace(children=children)] if children else []
        elif isinstance(node, Axis):
            kept.append(node.replace(line=None, tick=None, grid=None))
        elif isinstance(node, Composite) or node.role == "debug":
            continue
        elif not isinstance(node, Mark) or (isinstance(node, Text) and node.name not in crowded):
            kept.append(node)
    return tuple(kept)


def _is_read(shape: Shape) -> bool:
    """Halos, faint watermarks, clipped text and lone symbols may lie anywhere."""
    visible = shape.paint.fill != "none" and shape.paint.fill_opacity > 0.3 and not shape.clips
    return visible and any(letter.isalnum() for letter in shape.text or "")


def _ink(shape: Shape) -> Corners:
    """The corners of what a text is sure to cover."""
    (x, y), right, _, below = (piece.points[0] for piece in shape.outline[:4])
    anchor = {"left": 0.0, "center": 0.5, "right": 1.0}[shape.details["align"]]
    # The widths of digits are known exactly.
    sure = _SURE_WIDTH if any(map(str.isalpha, shape.text or "")) else 1.0
    start, end = anchor * (1 - sure), anchor * (1 - sure) + sure
    shares = [(start, _INK[0]), (end, _INK[0]), (end, _INK[1]), (start, _INK[1])]
    return [
        (x + a * (right[0] - x) + b * (below[0] - x), y + a * (right[1] - y) + b * (below[1] - y))
        for a, b in shares
    ]


def _overlaps(texts: list[tuple[Shape, Corners]]) -> Iterator[tuple[Shape, Shape]]:
    """Sweeps from left to right. A text that is written twice in one place reads as one."""
    open_texts: list[tuple[Shape, Corners]] = []
    for shape, corners in sorted(texts, key=lambda text: text[0].box.left):
        box = shape.box
        open_texts = [text for text in open_texts if text[0].box.right > box.left]
        for other, others in open_texts:
            near = other.box.top < box.bottom and box.top < other.box.bottom
            twice = other.text == shape.text and math.dist(others[0], corners[0]) < 2
            if near and not twice and _touch(corners, others):
                yield other, shape
        open_texts.append((shape, corners))


def _touch(a: Corners, b: Corners) -> bool:
    """Two convex outlines overlap unless one of their edges separates them."""
    for (x, y), (x2, y2) in (a[:2], a[1:3], b[:2], b[1:3]):
        one, other = ([(y2 - y) * px - (x2 - x) * py for px, py in c] for c in (a, b))
        if max(one) <= min(other) or max(other) <= min(one):
            return False
    return True
