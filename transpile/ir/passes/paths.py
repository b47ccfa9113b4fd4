"""Marks as SVG path text that is computed from their rows."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.build import all_of, call, items, lift, number_of, times, when
from transpile.ir.expr import ONE, ZERO, Column, Expr, Items
from transpile.ir.passes.builder import Keys, Rows
from transpile.ir.passes.placement import Placement, Point

Command = tuple[str, Sequence[Point]]
Mapper = Callable[[Expr, Expr], Point]

_QUARTER_HANDLE = 4 / 3 * math.tan(math.pi / 8)
_ARC_PIECES = 4


class Digits(Expr):
    """A number as plain text, for a machine to read."""

    value: Expr


class Gather(t.Step):
    """Keeps the first row of each group, and adds the group's `text` joined up in row order.

    `backwards`, if given, names a second result and its text, which is joined in reverse.
    """

    keys: Keys
    name: str
    text: Column
    backwards: tuple[str, Column] | None = None


class Shape(m.Mark):
    """The path `data`, multiplied by `size`, turned by `angle` and moved to (x, y).

    `cap` stands in for the paint's where instances differ in theirs.
    """

    cap: Expr | None = None
    x: Expr = ZERO
    y: Expr = ZERO
    angle: Expr = ZERO
    size: Expr = ONE
    data: Expr


def digits(value: Expr) -> Expr:
    if (number := number_of(value)) is not None:
        return lift(f"{round(number, 5) + 0.0:.10g}")
    return Digits(value=value, type="text")


def text(*parts: Expr | str) -> Expr:
    """Joins texts and numbers."""
    spelled = [digits(p) if isinstance(p, Expr) and p.type == "number" else p for p in parts]
    return call("concat", *spelled)


def gather(rows: Rows, keys: Keys, preferred: str, value: Expr) -> Column:
    piece, whole = rows.store("piece", value), rows.builder.column(preferred, "text")
    rows.then(Gather(keys=keys, name=whole.name, text=piece))
    return whole


def path_text(commands: Iterable[Command], place: Mapper) -> Expr:
    parts: list[Expr | str] = []
    for letter, points in commands:
        numbers = [number for point in points for number in place(*point)]
        parts += [letter, *[part for number in numbers for part in (" ", number)][1:]]
    return text(*parts)


def geometry(mark: m.Mark) -> list[Expr]:
    """The numbers without which an instance is left out."""
    names = ("x", "y", "x2", "y2", "r", "angle", "angle2", "radius", "radius2", "size")
    found = [getattr(mark, name) for name in names if hasattr(mark, name)]
    if isinstance(mark, m.Path):
        found += [n for choice in mark.outlines for part in choice.segments for n in part.numbers]
    return found


def has_area(mark: m.Mark) -> Expr:
    match mark:
        case m.Rect():
            return all_of([call("ne", mark.x, mark.x2), call("ne", mark.y, mark.y2)])
        case m.Circle():
            return call("gt", mark.r, 0)
        case m.Arc():
            pairs = (mark.angle, mark.angle2), (mark.radius, mark.radius2)
            return all_of(call("ne", *pair) for pair in pairs)
    return lift(True)


def factors(placement: Placement) -> list[Expr]:
    """The numbers without which nothing is drawn there."""
    corners = [part for corner in placement.sheared or () for part in corner]
    own = placement.x, placement.y, placement.rotate, placement.scale_x, placement.scale_y
    return [*own, *corners]


def outline(mark: m.Mark, place: Mapper) -> Expr:
    """The path text of any mark but a Series or a Text. Closed shapes run clockwise."""
    match mark:
        case m.Path():
            choices = [path_text(_commands(choice), place) for choice in mark.outlines]
            if mark.choice == ZERO:
                return choices[0]
            known = all_of([call("ge", mark.choice, 0), call("lt", mark.choice, len(choices))])
            return when(known, call("pick", items(choices), mark.choice), "M0 0")
        case m.Rect():
            return path_text(rectangle(mark.x, mark.y, mark.x2, mark.y2, mark.corner_radius), place)
        case m.Circle():
            x, y, r = mark.x, mark.y, mark.r
            return path_text(_rounded([(x, y)] * 4, [r] * 4, joined=False), place)
        case m.Arc():
            return _sector(mark, place)
        case m.Rule():
            return path_text([("M", [(mark.x, mark.y)]), ("L", [(mark.x2, mark.y2)])], place)
    raise TypeError(f"a {type(mark).__name__} has no outline")


def to_shape(mark: m.Mark, placement: Placement) -> Shape:
    """As much of the placement as possible stays outside the text, which is then often constant."""
    common = {name: getattr(mark, name) for name in ("name", "role", "span", "paint", "tooltip")}
    shape = Shape(**common, x=placement.x, y=placement.y, angle=placement.rotate, data=lift(""))
    if placement.uniform:
        return shape.replace(size=placement.scale_x, data=outline(mark, Placement().vector))
    return shape.replace(data=outline(mark, placement.replace(rotate=ZERO).vector))


def winding(mark: m.Mark) -> int | None:
    """1 if the mark's outlines run clockwise, -1 if they do not, and None if rows decide."""
    if not isinstance(mark, m.Path):
        return 1 if isinstance(mark, m.Rect | m.Circle | m.Arc) else None
    signs = set()
    for choice in mark.outlines:
        numbers = [number_of(n) for segment in choice.segments for n in segment.numbers]
        known = [number for number in numbers if number is not None]
        if len(known) < len(numbers) or sum(s.command == "M" for s in choice.segments) > 1:
            return None
        points = list(zip(known[::2], known[1::2], strict=True))
        area = sum(x * y2 - x2 * y for (x, y), (x2, y2) in pairwise(points + points[:1]))
        signs.add(1 if area >= 0 else -1)
    return signs.pop() if len(signs) == 1 else None


def rectangle(x: Expr, y: Expr, x2: Expr, y2: Expr, radius: Expr = ZERO) -> list[Command]:
    left, right, top, bottom = (
        call(f, *ends) for ends in ((x, x2), (y, y2)) for f in ("min", "max")
    )
    if radius == ZERO:
        corners = [(right, top), (right, bottom), (left, bottom)]
        return [("M", [(left, top)]), *(("L", [corner]) for corner in corners), ("Z", [])]
    most = call("min", (right - left) / 2, (bottom - top) / 2)
    radii = radius.items if isinstance(radius, Items) else (radius,) * 4
    tl, tr, br, bl = (call("max", 0, call("min", call("coalesce", r, 0), most)) for r in radii)
    centres = [(right - tr, top + tr), (right - br, bottom - br), (left + bl, bottom - bl)]
    return _rounded([*centres, (left + tl, top + tl)], [tr, br, bl, tl], joined=True)


def _commands(choice: m.Outline) -> list[Command]:
    return [
        (segment.command, list(zip(segment.numbers[::2], segment.numbers[1::2], strict=True)))
        for segment in choice.segments
    ]


def _rounded(centres: list[Point], radii: list[Expr], joined: bool) -> list[Command]:
    """Four quarter circles, clockwise from the top right."""
    commands: list[Command] = []
    units = [(0.0, -1.0), (_QUARTER_HANDLE, -1.0), (1.0, -_QUARTER_HANDLE), (1.0, 0.0)]
    for (x, y), radius in zip(centres, radii, strict=True):
        points = [(x + times(lift(u), radius), y + times(lift(v), radius)) for u, v in units]
        if joined or not commands:
            commands.append(("L" if commands else "M", points[:1]))
        commands.append(("C", points[1:]))
        units = [(-v, u) for u, v in units]
    return [*commands, ("Z", [])]


def _sector(arc: m.Arc, place: Mapper) -> Expr:
    start = call("radians", call("min", arc.angle, arc.angle2))
    degrees = call("min", call("abs", arc.angle2 - arc.angle), 360)
    piece = call("radians", degrees) / _ARC_PIECES
    handle = 4 / 3 * call("tan", piece / 4)

    def bend(radius: Expr) -> list[Point]:
        def at(number: int, ahead: Expr) -> Point:
            sin, cos = (call(f, start + times(lift(number), piece)) for f in ("sin", "cos"))
            across, up = sin + times(ahead, cos), cos - times(ahead, sin)
            return arc.x + times(radius, across), arc.y - times(radius, up)

        stops = [(i, ahead) for i in range(_ARC_PIECES + 1) for ahead in (-handle, ZERO, handle)]
        return [at(*stop) for stop in stops[1:-1]]

    outer, inner = (bend(call(f, arc.radius, arc.radius2)) for f in ("max", "min"))
    inner.reverse()
    out = path_text([("M", outer[:1]), ("C", outer[1:])], place)
    back = path_text([("", inner[:1]), ("C", inner[1:]), ("Z", [])], place)
    return text(out, when(call("lt", degrees, 360 - 1e-9), "L", "ZM"), back)
