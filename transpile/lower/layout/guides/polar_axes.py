"""The spokes, rings and labels of a polar frame, as ordinary marks."""

from transpile.core.text import LINE_HEIGHT
from transpile.ir import tables as t
from transpile.ir.build import call, items
from transpile.ir.expr import NO_PAINT, ZERO, Const, Expr
from transpile.ir.marks import Arc, Circle, Mark, Paint, Rule, drawn_with
from transpile.ir.nodes import Node, Transform
from transpile.ir.routines import run
from transpile.ir.walk import found
from transpile.lower import pending
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.guides.axes import read_ticks
from transpile.lower.layout.guides.category_labels import check_labels
from transpile.lower.layout.guides.tick_labels import TickChooser, Ticks
from transpile.lower.layout.guides.ticks import settled, thinned, tick_rows
from transpile.lower.layout.margins import UPRIGHT
from transpile.lower.layout.marks.positions import from_polar
from transpile.lower.layout.marks.text import halo_of
from transpile.lower.layout.scaling.domains import is_full_circle
from transpile.lower.layout.scope import Plot, ScaleGroup, Scope
from transpile.lower.program import Rows
from transpile.spec.catalog import SIDES

_LABEL_GAP = 8
_LABEL_SHARE = 0.2
_TURNED_SHARE = 0.3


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
        ticks = _ticks(group, length, listed)
        rows = tick_rows(group, scope, ticks.count, ticks.values)
        grid, labels = draw(group, scope, scope.centre, rows, ticks)
        usual = not (group.discrete and group.fills_band) and not group.definition.binned
        if usual if group.axis.grid is None else group.axis.grid:
            below.append(grid)
        above += labels
    return below, above


def _ticks(group: ScaleGroup, length: Expr, listed: tuple[Expr, ...] | None) -> Ticks:
    style = group.axis.label_font.over(group.holder.context.look.axis_label)
    if not group.discrete:
        assert group.tick_count is not None
        return TickChooser(group, style, group.tick_count, length, group.channel == "angle").choose(
            listed
        )
    width = words.named(
        group, "label_width", words.em(style) * words.widest(words.label_list(group))
    )
    return Ticks(
        words.category_label(group), width, values=None if listed is None else items(listed)
    )


def _thinned(group: ScaleGroup, scope: Scope, rows: Rows, every: Expr) -> Rows:
    every = words.over_copies("max", f"{group.channel}_every", call("ceil", every), scope)
    every = words.named(group, "every", every)
    if group.value_type == "text":
        check_labels(group, f"the {group.channel} axis", every=every)
    return thinned(rows, every)


def _grid_paint(group: ScaleGroup) -> Paint:
    return drawn_with(group.axis.grid_pen.over(group.holder.context.look.polar_grid))


def _radius_guide(
    group: ScaleGroup, scope: Scope, centre: Point, rows: Rows, ticks: Ticks
) -> tuple[Mark, list[Node]]:
    plot, value = scope.plot, rows.column("value")
    assert plot.angles and plot.radii
    style = group.axis.label_font.over(scope.context.look.axis_label)
    radius = group.apply(value) + group.half_band()
    (start, end), (x, y) = plot.angles, centre
    common = {"name": "ring", "role": "grid", "paint": _grid_paint(group), "x": x, "y": y}
    ring: Mark = Circle.from_fields({**common, "r": radius})
    if abs(scope.program.estimate(end - start)) < 360:
        pen = _grid_paint(group)
        hairline, half = Paint(fill=pen.stroke), pen.stroke_width / 2
        ends = {
            "angle": start,
            "angle2": end,
            "radius": call("max", radius - half, 0),
            "radius2": radius + half,
        }
        ring = Arc.from_fields({**common, **ends, "paint": hairline})
    labelled, label = rows, ticks.label
    if group.discrete:
        labelled = _thinned(group, scope, rows, (style.size + 2) / call("abs", group.fact("step")))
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
    group: ScaleGroup, scope: Scope, centre: Point, rows: Rows, ticks: Ticks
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
    if group.axis.rotate:
        return settled(rows, spoke), [_along_spokes(group, scope, centre, rows, angle, ticks)]
    labelled, label = rows, ticks.label
    sin, cos = (call(f, call("radians", angle)) for f in ("sin", "cos"))
    em, margins = words.em(style), scope.context.margins
    width = call("min", ticks.width, _LABEL_SHARE * scope.context.size[0])
    height = style.size + 6 + round(LINE_HEIGHT * style.size) * _breaks(group.first.field)
    for side in SIDES:
        need = (width if side in UPRIGHT else height) + (_LABEL_GAP + 4)
        margins.ask(side, need, scope.room[side], 48)
    if group.discrete:
        arc = call("abs", call("radians", group.fact("step"))) * (rim + _LABEL_GAP)
        labelled = _thinned(group, scope, rows, (call("min", ticks.width, 5 * em) + 6) / arc)
    if group.value_type == "text":
        beside = call("min", *(margins.outer[side] for side in UPRIGHT)) + plot.width / 2
        label = run("wrap_to", label, (beside - (rim + _LABEL_GAP) * call("abs", sin)) / em)
    labelled, label = pending.derive(labelled, "label", label)
    x, y = from_polar(centre, angle, rim + _LABEL_GAP)
    # Labels slide from centred at the top to flush at the sides.
    slide = call("max", -1, call("min", 3 * sin, 1)) * call("text_width", label) * (em / 2)
    rise = 0.4 * style.size + (
        words.further_lines(label, style) / 2 if group.value_type == "text" else 0
    )
    text = words.guide_text("angle_label", "axis", label, (x + slide, y - cos * rise), style)
    return settled(rows, spoke), [settled(labelled, text)]


def _breaks(field: Expr) -> int:
    """The line breaks that the spec writes into each label."""
    return sum(str(part.value).count("\n") for part in found(Const, field))


def _along_spokes(
    group: ScaleGroup, scope: Scope, centre: Point, rows: Rows, angle: Expr, ticks: Ticks
) -> Mark:
    """Labels that point away from the centre, and are never upside down."""
    assert scope.plot.radii
    style = group.axis.label_font.over(scope.context.look.axis_label)
    reach = scope.plot.radii[1] + _LABEL_GAP
    for side in SIDES:
        width = call("min", ticks.width, _TURNED_SHARE * call("min", *scope.context.size))
        scope.context.margins.ask(side, width + (_LABEL_GAP + 4), scope.room[side], 48)
    if group.discrete:
        arc = call("abs", call("radians", group.fact("step"))) * reach
        rows = _thinned(group, scope, rows, style.size / arc)
    rows, label = pending.derive(rows, "label", ticks.label)
    rows, facing = pending.derive(
        rows, "facing", call("if", call("lt", call("sin", call("radians", angle)), 0), -1, 1)
    )
    x, y = from_polar(centre, angle, reach)
    middle = facing * call("text_width", label) * (words.em(style) / 2)
    turn = Transform(x=x, y=y, rotate=angle - 90 * facing)
    text = words.guide_text("angle_label", "axis", label, (middle, ZERO), style, transform=turn)
    return settled(rows, text)
