"""Looks at the restyled picture, and mends labels that collide and legends that are cut short."""

import math
from collections.abc import Mapping, Sequence

from transpile.evaluate import Bounds, Scene, evaluate
from transpile.ir.marks import Text
from transpile.ir.nodes import Legend
from transpile.ir.tables import Input
from transpile.ir.view import COLORS
from transpile.ir.walk import all_nodes
from transpile.restyle.design import Design
from transpile.restyle.edits import Edits, chart_of, own
from transpile.restyle.plan import Plan
from transpile.restyle.sizing import size_of
from transpile.restyle.uses import Use
from transpile.spec import build
from transpile.spec import tree as s

_MOST_ROWS = 5000
_ENTRY_HEIGHT = 20
_LONGEST_GROWTH = 12


def legible(spec: s.Spec, inputs: Mapping[str, Input], plan: Plan) -> s.Spec:
    if len(next(iter(plan.fields.values())).column.cells) > _MOST_ROWS:
        return spec
    for _ in range(4):
        design, edits = Design(spec, inputs), Edits()
        scene = evaluate(design.chart)
        _clear_labels(design, scene, edits, plan)
        _complete_legends(design, edits)
        if (mended := edits.applied(design.spec)) == spec:
            break
        spec = mended
    return spec


def _collisions(boxes: Sequence[Bounds]) -> int:
    """Labels that run into a later one."""
    ordered, count = sorted(boxes), 0
    for place, box in enumerate(ordered):
        for other in ordered[place + 1 : place + 200]:
            if other.left > box.right - 1.5:
                break
            if min(box.bottom, other.bottom) - max(box.top, other.top) > 1.5:
                count += 1
                break
    return count


def _clear_labels(design: Design, scene: Scene, edits: Edits, plan: Plan) -> None:
    nodes = [node for node in all_nodes(design.chart.children) if isinstance(node, Text)]
    for use in design.uses:
        mark = use.holders[-1]
        if use.channel != "text" or use.kind != "text" or not use.mentions:
            continue
        shapes = [
            shape for node in nodes if node.span == mark.span for shape in scene.of(node.name)
        ]
        boxes = [shape.box for shape in shapes]
        if _cleared_rim(mark, boxes, scene, design.spec, edits):
            continue
        page = Bounds(-3, -3, scene.width + 3, scene.height + 3)
        cut = any(box.within(page) != box for box in boxes)
        if not (
            _collisions(boxes)
            or (cut and design.columns[use.columns[0]].type == "text" if use.columns else False)
        ):
            continue
        explained = _show_guide(use, design, edits)
        names_copies = any(
            other.channel == "each" and other.columns == use.columns for other in design.uses
        )
        if explained or not names_copies:
            edits.drop(mark)
            instead = f"the {explained} takes their place" if explained else "they are left out"
            named = ", ".join(f"`{name}`" for name in use.columns)
            plan.warn("labels", f"the labels of {named} do not fit, so {instead}")


def _cleared_rim(
    mark: s.Node, boxes: list[Bounds], scene: Scene, spec: s.Spec, edits: Edits
) -> bool:
    """Moves labels around a pie outwards, if they are meant to lie outside it and touch it."""
    radius = own(mark, "radius")
    arcs = [shape.box for shape in scene.shapes if shape.kind == "arc" and shape.role == "data"]
    if not (radius and isinstance(radius.value, s.Number) and radius.value.percent and arcs):
        return False
    pie = Bounds.union(arcs)
    if not 100 < radius.value.value < 150 or abs(pie.width - pie.height) > 2:
        return False
    centre, rim = Bounds.around([pie.centre]), pie.width / 2
    short = rim + 3 - min(map(centre.distance, boxes), default=math.inf)
    if short > 1:
        edits.put(radius.value, build.percent(math.ceil(radius.value.value + 100 * short / rim)))
        chart, size = chart_of(spec), size_of(spec)
        margin = own(chart, "margin")
        if size and margin and isinstance(margin.value, s.ListOf):
            more = math.ceil(short)
            edits.set(chart, "margin", [build.plus(side, more) for side in margin.value.items])
            edits.set(chart, size[0], [side + 2 * more for side in size[1]])
    return short > 1


def _show_guide(label: Use, design: Design, edits: Edits) -> str | None:
    """For colours and places that only these labels explain."""
    for group in design.scales:
        is_key = group.channel in COLORS and group.discrete
        if (is_key or group.channel in ("x", "y")) and group.uses[0].value == label.value:
            hidden = [b for u in group.uses for b in u.blocks(group.guide) if b.hidden]
            for block in hidden:
                edits.drop(block)
            if hidden:
                return group.guide
    return None


def _hidden_entries(design: Design) -> int:
    evaluator, hidden = design.evaluator, 0
    scales = {group.definition.span: group.scale for group in design.scales if group.discrete}
    for node in all_nodes(design.chart.children):
        if isinstance(node, Legend) and (scale := scales.get(node.span)):
            hidden += len(evaluator.scale(scale.name).domain) - int(evaluator.value(node.limit))
    return hidden


def _complete_legends(design: Design, edits: Edits) -> None:
    missing, size = _hidden_entries(design), size_of(design.spec)
    if not 0 < missing <= _LONGEST_GROWTH:
        return
    places = [
        item
        for group in design.scales
        for use in group.uses
        for item in use.written("legend")
        if item.name == "position" and item.value in (s.Name("top"), s.Name("bottom"))
    ]
    chart = chart_of(design.spec)
    for item in places:
        edits.drop(item)
    if places and (margin := own(chart, "margin")):
        edits.drop(margin)
    if size and not places:
        edits.set(chart, size[0], [size[1][0], size[1][1] + missing * _ENTRY_HEIGHT])
