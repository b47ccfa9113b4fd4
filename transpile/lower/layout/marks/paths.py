"""Paths, symbols and polygons."""

from collections.abc import Sequence

from transpile.core.diagnostics import error, suggest
from transpile.evaluate import Evaluator
from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import call, items, lift, number_of, text_of, when
from transpile.ir.expr import ZERO, Expr, Rank
from transpile.ir.marks import Line, Path
from transpile.ir.passes.tidy import in_order
from transpile.ir.scales import Fixed
from transpile.ir.walk import map_outcomes
from transpile.lower.layout.boxes import Extent
from transpile.lower.layout.marks import outlines
from transpile.lower.layout.marks import positions as at
from transpile.lower.layout.marks.basic import DEFAULT_R
from transpile.lower.layout.marks.geometry import Geometry, Pivot
from transpile.lower.layout.marks.outlines import Contour
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.scaling.ranges import listed_choices
from transpile.spec import catalog

MAX_CHOICES = 200
MAX_SIDES = 360


def choices(shapes: Shapes, name: str) -> tuple[list[str], Expr]:
    """The texts that a channel can have, which are fixed when compiling, and the number of each
    instance's."""
    channel, context = shapes.channels[name], shapes.scope.context
    if channel.encoded:
        return listed_choices(shapes.group(name)), shapes.get(name)
    if channel.value.type != "text":
        raise error("type", f"`{name}` needs text", channel.encoding.value_span)
    texts: list[str] = []

    def numbered(outcome: Expr) -> Expr | None:
        if (text := text_of(shapes.scope.program.with_defaults(outcome))) is None:
            return None
        context.program.fixed(outcome, f"`{name}`", channel.encoding.value_span, context.report)
        texts.extend([text] if text not in texts else [])
        return lift(texts.index(text))

    if (choice := map_outcomes(channel.value, numbered)) is not None:
        return texts, choice
    return _choices_in_rows(shapes, name)


def _choices_in_rows(shapes: Shapes, name: str) -> tuple[list[str], Expr]:
    program, span = shapes.scope.program, shapes.channels[name].encoding.value_span
    value = shapes.value(name)
    rows, cell = shapes.readable(value)
    rows, column = rows.derive(name, cell)
    shapes.scope.context.reusable = False
    evaluator = Evaluator(in_order(program.definitions, [rows.name]))
    texts = list(dict.fromkeys(str(row[column.name]) for row in evaluator.rows(rows.name)))
    texts = [text for text in texts if text != MISSING_TEXT]
    if not 0 < len(texts) <= MAX_CHOICES:
        message = f"`{name}` has {len(texts)} values in these rows; the limit is 1 to {MAX_CHOICES}"
        raise error("limit", message, span)
    known = Fixed(name=program.reserve(f"{name}_choices"), values=tuple(map(lift, texts)))
    program.define(known)
    return texts, Rank(domain=known.name, value=value)


def path(shapes: Shapes) -> Geometry:
    texts, choice = choices(shapes, "d")
    span = shapes.channels["d"].encoding.value_span
    return _outlined(shapes, [outlines.parse_path(text, span) for text in texts], choice)


def symbol(shapes: Shapes) -> Geometry:
    names, choice = choices(shapes, "shape") if "shape" in shapes else (["circle"], ZERO)
    for name in names:
        if name not in catalog.SYMBOLS:
            message = f"unknown shape `{name}`{suggest(name, catalog.SYMBOLS)}"
            raise error("unknown-word", message, shapes.channels["shape"].encoding.value_span)
    return _outlined(
        shapes, [outlines.symbol(name) for name in names], choice, shapes.get("r", DEFAULT_R)
    )


def polygon(shapes: Shapes) -> Geometry:
    sides, r = shapes.get("sides", 6), shapes.get("r", DEFAULT_R)
    count = number_of(sides)
    if count is None:
        return _counted_polygon(shapes, sides, r)
    if not 3 <= count <= MAX_SIDES:
        span = shapes.channels["sides"].encoding.value_span
        raise error("arguments", f"a polygon has from 3 to {MAX_SIDES} sides", span)
    return _outlined(shapes, [outlines.closed(outlines.regular(round(count)))], ZERO, r)


def _counted_polygon(shapes: Shapes, sides: Expr, r: Expr) -> Geometry:
    """One row a corner, joined as a closed line."""
    origin = at.point(shapes)
    pivot = Pivot(shapes, origin)
    common = pivot.common()
    count = shapes.column("sides", call("min", call("round", sides), MAX_SIDES))
    if "z" in shapes:
        shapes.sort(shapes.value("z"))
    assert shapes.rows is not None
    rows, number = shapes.rows.enumerate((), "polygon")
    rows, corner = rows.expand(when(call("ge", count, 3), count, 0), "corner")
    shapes.advance(rows)
    x, y = at.from_polar(pivot.local(origin), call("ratio", 360 * corner, count), r)
    mark = Line(x=x, y=y, series=(number,), closed=True, **common)
    return pivot.geometry([mark], Extent(x, y, x, y), [(x, y)])


def _outlined(
    shapes: Shapes, contours: Sequence[Contour], choice: Expr, size: Expr | None = None
) -> Geometry:
    pivot = Pivot(shapes, at.point(shapes), always=True)
    common = pivot.common()
    if size is not None and (factor := number_of(size)) is not None:
        contours = [outlines.mapped(c, lambda x, y: (x * factor, y * factor)) for c in contours]
    elif size is not None:
        turned = pivot.transform
        pivot.transform = turned.replace(
            scale_x=turned.scale_x * size, scale_y=turned.scale_y * size
        )
    common["transform"] = pivot.transform
    mark = Path(outlines=tuple(map(outlines.to_outline, contours)), choice=choice, **common)
    boxes = [[round(side, 6) for side in outlines.bounds(contour)] for contour in contours]
    left, top, right, bottom = (
        call("pick", items(sides), choice) for sides in zip(*boxes, strict=True)
    )
    points = (
        [(lift(x), lift(y)) for x, y in outlines.corners(contours[0])] if len(contours) == 1 else []
    )
    return pivot.geometry([mark], Extent(left, top, right, bottom), points)
