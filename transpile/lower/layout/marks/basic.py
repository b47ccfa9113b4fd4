"""Rects, circles, arcs and rules."""

from transpile.core.diagnostics import error
from transpile.ir.build import call, difference, lift, number_of
from transpile.ir.expr import ZERO, Expr
from transpile.ir.marks import Arc, Circle, Rect, Rule
from transpile.lower.layout.binding import outer_radius
from transpile.lower.layout.blocks.extents import around
from transpile.lower.layout.boxes import Extent, Point
from transpile.lower.layout.copies import varies
from transpile.lower.layout.marks import positions as at
from transpile.lower.layout.marks.geometry import Geometry, Pivot
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.marks.stacking import Interval, rise_from_zero
from transpile.lower.layout.scaling.ranges import FULL_CIRCLE

DEFAULT_R = 4.0


def rect(shapes: Shapes) -> Geometry:
    if at.is_polar(shapes) and not ("width" in shapes or "height" in shapes):
        return arc(shapes)
    (x, x2), (y, y2), origin = box_of(shapes)
    pivot = Pivot(shapes, origin)
    (x, y), (x2, y2) = pivot.local((x, y)), pivot.local((x2, y2))
    mark = Rect(x=x, y=y, x2=x2, y2=y2, corner_radius=shapes.get("corner_radius"), **pivot.common())
    extent = around([(x, y), (x2, y2)])
    corners = [extent.at(across, down) for across, down in ((0, 0), (1, 0), (1, 1), (0, 1))]
    return pivot.geometry([mark], extent, corners)


def box_of(shapes: Shapes) -> tuple[Interval, Interval, Point]:
    """The stretch along x and along y, and the point that the box turns about."""
    rising = shapes.layer.rises if shapes.layer.rises in ("x", "y") else None
    shares = at.anchor_shares(shapes.mark.anchor or "center")
    placed = at.is_polar(shapes) or (
        shapes.scope.centre and "x" not in shapes and "y" not in shapes
    )
    centre = at.point(shapes) if placed else None
    ends: dict[str, Interval] = {}
    origin: dict[str, Expr] = {}
    # Stacking may add steps, so the rising axis goes last.
    for name in sorted(("x", "y"), key=lambda name: name == rising):
        axis = "xy".index(name)
        size = ("width", "height")[axis]
        if size in shapes and f"{name}2" in shapes:
            message = f"give `{size}` or `{name}2`, not both"
            raise error("conflict", message, shapes.channels[size].encoding.span)
        if size in shapes:
            origin[name] = centre[axis] if centre else at.coordinate(shapes, name)
            length = shapes.get(size)
            if shapes.rows is None and varies(shapes.scope, length):
                length = shapes.hold(size, length)
            ends[name] = at.anchored(origin[name], length, shares[axis])
        else:
            ends[name] = at.interval(shapes, name, rising, (ZERO, shapes.scope.box[axis]))
            if "gap" in shapes and name != rising and name in shapes:
                ends[name] = _narrowed(shapes, name, ends[name])
            middle = (ends[name][0] + ends[name][1]) / 2
            origin[name] = middle if shapes.encoded(name) and name != rising else ends[name][0]
    return ends["x"], ends["y"], (origin["x"], origin["y"])


def _narrowed(shapes: Shapes, name: str, ends: Interval) -> Interval:
    """A bar keeps at least half its width, however thin it is."""
    inset = call("min", shapes.value("gap"), call("abs", difference(ends[1], ends[0])) / 2) / 2
    shapes.laid_out[name]["inset"] = inset
    return call("min", *ends) + inset, call("max", *ends) - inset


def square_about(centre: Point, r: Expr) -> Extent:
    return Extent(centre[0] - r, centre[1] - r, centre[0] + r, centre[1] + r)


def circle(shapes: Shapes) -> Geometry:
    origin = at.point(shapes)
    pivot = Pivot(shapes, origin)
    (x, y), r = pivot.local(origin), shapes.get("r", DEFAULT_R)
    for axis in "xy":
        if shapes.encoded(axis) and not shapes.group(axis).discrete:
            shapes.group(axis).radii.append(r)
    vertices = [(x, y - r), (x + r, y), (x, y + r), (x - r, y)]
    return pivot.geometry(
        [Circle(x=x, y=y, r=r, **pivot.common())], square_about((x, y), r), vertices
    )


def arc(shapes: Shapes) -> Geometry:
    plot = shapes.scope.plot
    rising = shapes.layer.rises
    wholes = {
        "angle": plot.angles or FULL_CIRCLE,
        "radius": plot.radii or (ZERO, outer_radius(shapes.scope)),
    }
    origin = at.centre_of(shapes)
    order = sorted(wholes, key=lambda name: name == rising)
    ends = {name: at.interval(shapes, name, rising, wholes[name]) for name in order}
    pivot = Pivot(shapes, origin)
    x, y = pivot.local(origin)
    (angle, angle2), (radius, radius2) = ends["angle"], ends["radius"]
    mark = Arc(
        x=x, y=y, angle=angle, angle2=angle2, radius=radius, radius2=radius2, **pivot.common()
    )
    corners = [(angle, radius2), (angle2, radius2), (angle2, radius), (angle, radius)]
    vertices = [at.from_polar((x, y), *corner) for corner in corners]
    return pivot.geometry([mark], _sector_extent(mark, vertices), vertices)


def _sector_extent(mark: Arc, corners: list[Point]) -> Extent:
    """Its corners, and the rim wherever it passes twelve, three, six or nine o'clock."""
    rim = call("max", mark.radius, mark.radius2)
    low, high = call("min", mark.angle, mark.angle2), call("max", mark.angle, mark.angle2)
    if (number_of(high - low) or 0) >= 360:
        return square_about((mark.x, mark.y), rim)
    box, circle_box = around(corners), square_about((mark.x, mark.y), rim)
    left, top, right, bottom = (
        call("if", call("le", call("mod", hour - low, 360), high - low), reach, corner)
        for hour, reach, corner in zip((270, 0, 90, 180), circle_box.sides, box.sides, strict=True)
    )
    return Extent(left, top, right, bottom)


def rule(shapes: Shapes) -> Geometry:
    if at.is_polar(shapes):
        if "angle" not in shapes and "angle2" not in shapes and "radius2" not in shapes:
            return _ring(shapes)
        plot = shapes.scope.plot
        radii = plot.radii or (ZERO, outer_radius(shapes.scope))
        angles, reach = _rule_ends(shapes, ("angle", "radius"), ((ZERO, ZERO), radii))
        centre = at.centre_of(shapes)
        start, end = (at.from_polar(centre, a, r) for a, r in zip(angles, reach, strict=True))
    else:
        width, height = shapes.scope.box
        xs, ys = _rule_ends(shapes, ("x", "y"), ((ZERO, width), (ZERO, height)))
        start, end = (xs[0], ys[0]), (xs[1], ys[1])
    pivot = Pivot(shapes, start)
    start, end = pivot.local(start), pivot.local(end)
    mark = Rule(x=start[0], y=start[1], x2=end[0], y2=end[1], **pivot.common())
    return pivot.geometry([mark], around([start, end]), [start, end])


def _ring(shapes: Shapes) -> Geometry:
    """A rule at one radius runs all the way round."""
    origin = at.centre_of(shapes)
    pivot = Pivot(shapes, origin)
    (x, y), r = pivot.local(origin), at.coordinate(shapes, "radius")
    return pivot.geometry([Circle(x=x, y=y, r=r, **pivot.common())], square_about((x, y), r))


def _rule_ends(
    shapes: Shapes, axes: tuple[str, str], wholes: tuple[Interval, Interval]
) -> list[Interval]:
    has_end = any(f"{name}2" in shapes for name in axes)
    if not has_end and not any(name in shapes for name in axes):
        raise error("arguments", "a `rule` needs a position, as in `y ~ 0`", shapes.span)
    stem = None
    if not has_end and all(name in shapes for name in axes):
        stem = shapes.layer.rises or axes[1]
    ends: list[Interval] = []
    for name, whole in zip(axes, wholes, strict=True):
        if name == stem:
            ends.append(
                rise_from_zero(shapes, name, [])
                if at.is_measure(shapes, name)
                else (lift(0), at.coordinate(shapes, name))
            )
        elif name not in shapes and not has_end:
            ends.append(whole)
        else:
            start = at.coordinate(shapes, name)
            ends.append((start, at.coordinate(shapes, f"{name}2", start)))
    return ends
