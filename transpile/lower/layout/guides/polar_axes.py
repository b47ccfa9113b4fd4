"""The spokes, rings and labels of a polar frame, as ordinary marks."""

from transpile.core.text import text_width
from transpile.ir import tables as t
from transpile.ir.build import call
from transpile.ir.expr import NO_PAINT, Column, Expr
from transpile.ir.marks import Arc, Circle, Mark, Paint, Rule, drawn_with
from transpile.ir.nodes import Node
from transpile.lower import pending
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.guides.axes import read_ticks
from transpile.lower.layout.guides.ticks import settled, thinned, tick_rows
from transpile.lower.layout.marks.positions import from_polar
from transpile.lower.layout.marks.text import halo_of
from transpile.lower.layout.scaling.domains import is_full_circle
from transpile.lower.layout.scope import Plot, ScaleGroup, Scope
from transpile.lower.program import Rows

_LABEL_GAP = 8


def polar_guides(plot: Plot) -> tuple[list[Node], list[Node]]:
    """What goes beneath the marks, and what goes above them."""
    below: list[Node] = []
    above: list[Node] = []
    scope = plot.inside
    assert scope and scope.centre and plot.radii
    for name, draw in (("radius", _radius_guide), ("angle", _angle_guide)):
        if (group := plot.scales.get(name)) is None or len(group.keys) > len(scope.keys):
            continue
        length = plot.radii[1] - plot.radii[0] if name == "radius" else 6.28 * plot.radii[1]
        listed = read_ticks(group, length)
        if group.guide.hidden or (
            name == "angle" and group.definition.stack and not group.guide.customised
        ):
            continue
        rows = tick_rows(group, scope, listed)
        grid, labels = draw(group, scope, scope.centre, rows)
        usual = not (group.discrete and group.fills_band) and not group.definition.binned
        if usual if group.axis.grid is None else group.axis.grid:
            below.append(grid)
        above += labels
    return below, above


def _label(group: ScaleGroup, value: Column) -> Expr:
    if group.discrete:
        return words.category_label(group, value)
    labeller = words.own_labeller(group)
    return labeller(value) if labeller else words.measure_label(group, value, 6)


def _grid_paint(group: ScaleGroup) -> Paint:
    return drawn_with(group.axis.grid_pen.over(group.holder.context.look.polar_grid))


def _radius_guide(
    group: ScaleGroup, scope: Scope, centre: Point, rows: Rows
) -> tuple[Mark, list[Node]]:
    plot, value = scope.plot, rows.column("value")
    assert plot.angles and plot.radii
    style = group.axis.label_font.over(scope.context.look.axis_label)
    radius = group.apply(value) + group.half_band()
    (start, end), (x, y) = plot.angles, centre
    common = {"name": "ring", "role": "grid", "paint": _grid_paint(group), "x": x, "y": y}
    ring: Mark = Circle.model_validate({**common, "r": radius})
    if abs(scope.program.estimate(end - start)) < 360:
        pen = _grid_paint(group)
        hairline, half = Paint(fill=pen.stroke), pen.stroke_width / 2
        ends = {
            "angle": start,
            "angle2": end,
            "radius": call("max", radius - half, 0),
            "radius2": radius + half,
        }
        ring = Arc.model_validate({**common, **ends, "paint": hairline})
    labelled, label = rows, _label(group, value)
    if group.discrete:
        labelled = thinned(rows, call("ratio", style.size + 2, group.fact("step")))
        label = words.shortened(label, 16)
    else:
        rows_with_radius, radius_there = pending.resolve(rows, radius)
        labelled = rows_with_radius.then(t.Filter(test=call("gt", radius_there, 1)))
    x, y = from_polar(centre, start, radius)
    if group.discrete:
        text = words.guide_text("radius_label", "axis", label, (x - 4, y), style, align="right")
    else:
        text = words.guide_text(
            "radius_label", "axis", label, (x + 4, y + 2), style, align="left", baseline="top"
        )
    page = scope.context.background
    marks = [text] if page == NO_PAINT else [halo_of(text, page), text]
    return settled(rows, ring), [settled(labelled, mark) for mark in marks]


def _angle_guide(
    group: ScaleGroup, scope: Scope, centre: Point, rows: Rows
) -> tuple[Mark, list[Node]]:
    plot, value = scope.plot, rows.column("value")
    assert plot.angles and plot.radii
    style = group.axis.label_font.over(scope.context.look.axis_label)
    inner, rim = plot.radii
    rows, angle = pending.derive(rows, "angle", group.apply(value) + group.half_band())
    if not group.discrete and is_full_circle(group):
        rows, end = pending.resolve(rows, plot.angles[1])
        rows = rows.then(t.Filter(test=call("gt", call("abs", angle - end), 10)))
    (x, y), (x2, y2) = (from_polar(centre, angle, radius) for radius in (inner, rim))
    spoke = Rule(name="spoke", role="grid", x=x, y=y, x2=x2, y2=y2, paint=_grid_paint(group))
    labelled, label = rows, _label(group, value)
    sin, cos = (call(f, call("radians", angle)) for f in ("sin", "cos"))
    if group.discrete:
        letter = text_width(1, style.size, "label")
        wanted = call("min", words.longest_label(group), 8) * letter + 6
        labelled = thinned(
            rows, wanted / (call("radians", group.fact("step")) * (rim + _LABEL_GAP))
        )
        beside = min(scope.room["left"], scope.room["right"]) + plot.width / 2
        room = call("floor", (beside - (rim + _LABEL_GAP) * call("abs", sin)) / letter)
        label = words.shortened(label, call("max", call("min", room, 24), 3))
    labelled, label = pending.derive(labelled, "label", label)
    x, y = from_polar(centre, angle, rim + _LABEL_GAP)
    # Labels slide from centred at the top to flush at the sides.
    slide = (
        call("max", -1, call("min", 3 * sin, 1))
        * call("length", label)
        * (0.9 * text_width(1, style.size) / 2)
    )
    text = words.guide_text(
        "angle_label", "axis", label, (x + slide, y - cos * (0.4 * style.size)), style
    )
    return settled(rows, spoke), [settled(labelled, text)]
