"""Where each block of a spec ends up in the picture, for highlighting, picking and dragging."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from transpile.core.diagnostics import Span
from transpile.edit import Target, nodes
from transpile.evaluate import Bounds, Evaluator, Shape, evaluate
from transpile.evaluate.outlines import Outline, rectangle, sector
from transpile.frontends.imports import inline_imports
from transpile.ir.expr import ONE, ZERO
from transpile.ir.marks import Mark, Paint, Rect
from transpile.ir.nodes import Chart, Composite, Frame, Group, Node
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.studio.outline import has_polar_coordinates

_MOST_INSTANCES = 20_000
_MOST_OUTLINES = 1_500
_MOST_FRAMES = 200
_Pair = tuple[float, float]


@dataclass
class _Probed:
    """A chart cut down to its data marks, with a rectangle laid in each frame.

    `chains` has the spans of the nodes around each mark, and last its own. `spaces` has
    the name of a probe in each of those nodes, which shows how it is turned and scaled.
    """

    evaluator: Evaluator
    has_groups: bool
    spaces: dict[str, tuple[str, ...]] = field(default_factory=dict)
    chains: dict[str, tuple[Span, ...]] = field(default_factory=dict)
    frames: dict[Span, list[str]] = field(default_factory=lambda: defaultdict(list))

    def nodes(self, found: Iterable[Node], around: tuple[Node, ...] = ()) -> tuple[Node, ...]:
        kept = (self._node(node, (*around, node)) for node in found if node.role == "data")
        return tuple(node for node in kept if node)

    def _node(self, node: Node, chain: tuple[Node, ...]) -> Node | None:
        if isinstance(node, Composite):
            sides = self.nodes(node.source, chain), self.nodes(node.backdrop, chain)
            return node.replace(source=sides[0], backdrop=sides[1])
        if isinstance(node, Group):
            return node.replace(children=(*self._probe(node), *self.nodes(node.children, chain)))
        if isinstance(node, Mark) and self.evaluator.instances(node) <= _MOST_INSTANCES:
            self.chains[node.name] = tuple(link.span for link in chain)
            self.spaces[node.name] = tuple(f"{link.name} box" for link in chain)
            return node
        return None

    def _probe(self, group: Group) -> Iterator[Rect]:
        name = f"{group.name} box"
        if isinstance(group, Frame):
            self.frames[group.span].append(name)
            yield Rect(name=name, x=ZERO, y=ZERO, x2=group.width, y2=group.height, paint=Paint())
        elif self.has_groups and self.evaluator.instances(group) <= _MOST_FRAMES:
            yield Rect(name=name, x=ZERO, y=ZERO, x2=ONE, y2=ONE, paint=Paint())

    def space_around(self, mark: str, group: Span, inside: set[Span]) -> tuple[str, ...]:
        """The probes outside a group that holds the mark, from the nearest."""
        chain = self.chains[mark]
        own = [place for place, span in enumerate(chain) if span == group]
        end = own[-1] if own else next(n for n, span in enumerate(chain) if span in inside)
        return self.spaces[mark][:end][::-1]


def regions(spec: s.Spec, chart: Chart) -> dict[str, Any]:
    """`marks` has SVG path data in the order of painting; `blocks` names those under each path."""
    probed = _Probed(Evaluator(chart), any(target.kind == "group" for target in nodes(spec)))
    scene = evaluate(chart.replace(children=probed.nodes(chart.children)))
    shapes: dict[str, list[Shape]] = defaultdict(list)
    for shape in scene.shapes:
        shapes[shape.node].append(shape)
    marks = [name for name in probed.chains if name in shapes]
    glyphs = {item.name: item for item in inline_imports(spec).items if isinstance(item, s.Glyph)}
    blocks = {}
    for target in nodes(spec):
        inside = _spans(target.node, glyphs, set())
        around = {t.node.span for t in target.lineage() if t.kind in ("frame", "each", "repeat")}
        boxes = [box for name in probed.frames.get(target.node.span, ()) for box in shapes[name]]
        own = {
            name: place
            for place, name in enumerate(marks)
            if _owner(probed.chains[name]) in inside and around <= set(probed.chains[name])
        }
        block: dict[str, Any] = {
            "marks": list(own.values()),
            "frames": [_frame(target, box) for box in boxes[:_MOST_FRAMES]],
        }
        if target.kind == "group" and own:
            spaces = probed.space_around(next(iter(own)), target.node.span, inside)
            probe = next((shapes[name][0] for name in spaces if shapes[name]), None)
            block["hold"] = _hold([shape for name in own for shape in shapes[name]], probe)
        blocks[target.path] = block
    return {
        "width": scene.width,
        "height": scene.height,
        "background": "white" if scene.background == "none" else scene.background,
        "marks": [_traced(shapes[name]) for name in marks],
        "blocks": blocks,
    }


def _owner(chain: tuple[Span, ...]) -> Span:
    """The paths of an SVG image have no place in the text, but the group around them has."""
    return next((span for span in reversed(chain) if span != Span()), Span())


def _spans(node: s.Item, glyphs: dict[str, s.Glyph], met: set[str]) -> set[Span]:
    """Of the block, and of all that it draws."""
    parts = [item for item in getattr(node, "items", ()) if isinstance(item, s.Block | s.Use)]
    found = {node.span}.union(*(_spans(part, glyphs, met) for part in parts))
    if isinstance(node, s.Use) and node.glyph in glyphs and node.glyph not in met:
        met.add(node.glyph)
        found |= _spans(glyphs[node.glyph], glyphs, met)
    return found


def _traced(shapes: list[Shape]) -> dict[str, Any]:
    """A crowd of shapes counts as the box around it."""
    if len(shapes) > _MOST_OUTLINES:
        box = Bounds.union(shape.box for shape in shapes)
        return {"d": _path_data(rectangle(*box)), "hollow": False}
    outlines = (_path_data(_within_clips(shape)) for shape in shapes)
    return {"d": "".join(outlines), "hollow": all(shape.paint.fill == "none" for shape in shapes)}


def _within_clips(shape: Shape) -> Outline:
    if not shape.clips or (box := shape.clipped_box) == shape.box:
        return shape.outline
    return rectangle(*box) if box else []


def _path_data(outline: Outline) -> str:
    return "".join(
        command + " ".join(f"{x:.1f},{y:.1f}" for x, y in points) for command, points in outline
    )


def _frame(target: Target, box: Shape) -> dict[str, Any]:
    """One copy of a frame. `matrix` leads from its own pixels to the picture's."""
    own = Bounds.around(point for piece in box.trace() for point in piece.points)
    frame = {"matrix": box.matrix, "width": own.width, "height": own.height, "ring": None}
    outline, rim = box.outline, min(own.width, own.height) / 2
    if has_polar_coordinates(target):
        angles = _range(target, "angle_range", 360)
        radii = _range(target, "radius_range", rim)
        if angles and radii:
            frame["ring"] = {"angles": angles, "radii": radii}
        centre = own.width / 2, own.height / 2
        outline = box.matrix.moved(sector(centre, angles or (0, 360), radii or (0, rim)))
    return {**frame, "d": _path_data(outline)}


def _hold(shapes: list[Shape], probe: Shape | None) -> dict[str, Any]:
    """The box by which a group is dragged. `space` leads from its parent's pixels."""
    box = Bounds.union(shape.box for shape in shapes)
    left, top, *_ = box
    size = {"width": box.width, "height": box.height}
    space = tuple(probe.matrix)[:4] if probe else (1, 0, 0, 1)
    return {"matrix": (1, 0, 0, 1, left, top), **size, "ring": None, "space": (*space, 0, 0)}


def _range(target: Target, name: str, whole: float) -> _Pair | None:
    """None where it is computed, and so cannot be dragged."""

    def number(end: s.Expr) -> float | None:
        if isinstance(end, s.Number) and end.percent:
            return end.value * whole / 100
        return b.constant(end)

    match getattr(target.properties.get(name), "value", None):
        case None:
            return 0, whole
        case s.ListOf((first, second)):
            low, high = number(first), number(second)
            return None if low is None or high is None else (low, high)
    return None
