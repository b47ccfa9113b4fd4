"""A mark's paint and tooltip."""

from transpile.core import colors
from transpile.ir.build import call, lift, times
from transpile.ir.expr import NO_PAINT, ONE, Expr, Items
from transpile.ir.marks import Paint
from transpile.ir.nodes import Transform
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.text_forms import to_text

_STROKE_WIDTHS = {"line": 2.0, "rule": 1.0, "link": 1.5}


def stroke_scale(shapes: Shapes, transform: Transform) -> Expr:
    if not shapes.block.scale_stroke:
        return ONE
    if transform.scale_x == transform.scale_y:
        return call("abs", transform.scale_x)
    return call("sqrt", call("abs", transform.scale_x * transform.scale_y))


def paint_of(shapes: Shapes, transform: Transform, kind: str | None = None) -> Paint:
    """Opacity goes into the fill and the stroke, as only SVG can fade the two as one."""
    kind, scope = kind or shapes.mark.kind, shapes.scope
    look, width = scope.context.look, _STROKE_WIDTHS.get(kind, 1.0)
    inks = {"text": look.ink, "rule": look.ink, "link": look.line.color, "band": look.line.color}
    inks["note"] = look.ink
    ink = inks.get(kind, next(iter(scope.context.view.page.palette), lift(colors.PRIMARY)))
    fill, stroke = (NO_PAINT, ink) if kind in _STROKE_WIDTHS else (ink, NO_PAINT)
    opacity = shapes.get("opacity", 1) * scope.opacity
    paint = Paint.from_fields(
        {
            "fill": shapes.get("fill", fill),
            "stroke": shapes.get("stroke", stroke),
            "blend": (shapes.mark.blend or "normal").replace("_", "-"),
            "cap": shapes.mark.cap or "butt",
        }
    )
    if paint.fill != NO_PAINT:
        faint = 0.5 if kind == "band" and "opacity" not in shapes else 1
        paint = paint.replace(fill_opacity=opacity * shapes.get("fill_opacity", faint))
    if paint.stroke == NO_PAINT:
        return paint
    enlarged = stroke_scale(shapes, transform) * scope.stroke_scale
    dash = shapes.get("dash") if "dash" in shapes else None
    if isinstance(dash, Items):
        dash = Items(items=tuple(times(length, enlarged) for length in dash.items))
    return paint.replace(
        stroke_opacity=opacity * shapes.get("stroke_opacity", 1),
        stroke_width=times(shapes.get("stroke_width", width), enlarged),
        dash=None if dash == Items(items=()) else dash,
    )


def tooltip_of(shapes: Shapes) -> tuple[tuple[str, Expr], ...]:
    tips = zip(shapes.layer.tooltip, shapes.tips, strict=True)
    return tuple((tip.title, to_text(value, field)) for tip, (value, field) in tips)
