"""Puts each layer's rows in order, in piles and side by side."""

from transpile.ir import view as v
from transpile.ir.expr import Expr
from transpile.targets.matplotlib.native.domains import Domains
from transpile.targets.matplotlib.native.shapes import Shapes, of_rows
from transpile.targets.python.code import listed

_GROUPING = ("fill", "stroke", "shape", "dash")
_SIZES = ("r", "opacity", "fill_opacity", "stroke_opacity", "font_size", "stroke_width")


def arrange(domains: Domains, shapes: Shapes, *, piled: bool) -> None:
    """`ax.pie` makes its own pile, so that its layer is not to be `piled`."""
    layer = shapes.layer
    if not shapes.name:
        return

    def order_of(field: Expr) -> str | None:
        own = [shapes.scale(e.channel) for e in layer.encodings if e.field == field]
        colors = [
            s for s in domains.program.view.scales if s.channel in v.COLORS and s.field == field
        ]
        scales = [scale for scale in (*own, *colors) if scale and scale.discrete]
        return domains.categories(scales[0]) if scales else None

    shapes.number_rows()
    _drop_unplaced(domains, shapes)
    color, runs = _color(domains, shapes), layer.mark.kind in ("line", "area")
    along = shapes.field("order") or shapes.field(layer.runs or "")
    if runs and along is not None:
        shapes.along = along, order_of
    order = shapes.field("stack_order") or (None if runs else shapes.field("order")) or color
    sorted_by = None
    if shapes.stacks:
        if runs:
            shapes.fill_gaps()
        # With one row for each colour, they are in the order of the colours already.
        if (
            order != color
            or shapes.marks.keys != [color]
            or not shapes.marks.aggregates
            or _reordered(domains, shapes)
        ):
            shapes.sort(sorted_by := order, order_of)
    if piled and layer.stack and shapes.length is not None and shapes.length.type == "number":
        shapes.stack()
    if "z" in layer:
        shapes.sort(shapes.field("z"), order_of)
    elif piled and sorted_by != color and layer.mark.kind not in ("text", "note"):
        shapes.sort(color if sorted_by or _reordered(domains, shapes) else None, order_of)
    shapes.grouped = "z" not in layer and (piled or order == color)
    if (dodge := shapes.field("dodge")) and layer.dodges and of_rows(dodge):
        own = (s for name in v.COLORS if (s := shapes.scale(name)) and shapes.field(name) == dodge)
        scale_of_color = next((s for s in own if s.discrete and not s.domain), None)
        alike = [(s, dodge) for s in domains.layers if s.field("dodge") == dodge]
        ranked = scale_of_color or next(
            (
                c
                for s, _ in alike
                for n in v.COLORS
                if s.field(n) == dodge and (c := s.scale(n)) and c.discrete and not c.domain
            ),
            None,
        )
        shapes.dodge(domains.categories(ranked) if ranked else domains.ordered(alike, None))


def _reordered(domains: Domains, shapes: Shapes) -> bool:
    """Whether its categories may be in another order than that in which its own rows have them."""
    own = (shapes.scale(channel) for channel in _GROUPING)
    scale = next((scale for scale in own if scale and scale.discrete), None)
    if scale is None or scale.sort or scale.domain or shapes.within.filters or shapes.within.keys:
        return True
    return domains.uses(scale)[0][0].within.table != shapes.within.table


def _color(domains: Domains, shapes: Shapes) -> Expr | None:
    """The field of its categories of colour. Labels take those of the shapes that they label."""
    for channel in _GROUPING:
        if (scale := shapes.scale(channel)) and scale.discrete:
            return shapes.field(channel)
    if shapes.layer.mark.kind != "text" or not shapes.stacks:
        return None
    table = domains.program.schemas.get(shapes.within.table or "", {})
    for scale in domains.program.view.scales:
        unaggregated = (
            not shapes.marks.aggregates
            and getattr(scale.field, "name", None) in table
            and not isinstance(scale.field, v.GroupKey)
        )
        if (
            scale.channel in v.COLORS
            and scale.discrete
            and (unaggregated or scale.field in shapes.columns)
        ):
            return scale.field
    return None


def _drop_unplaced(domains: Domains, shapes: Shapes) -> None:
    """Rows with no place or no size, which matplotlib would not leave out by itself."""
    layer, needed = shapes.layer, []
    for encoding in layer.encodings:
        scale, channel, field = shapes.scale(encoding.channel), encoding.channel, encoding.field
        if scale is None or not of_rows(field) or (scale.unknown and channel in _SIZES):
            continue
        if scale.discrete:
            if scale.channel in v.POSITIONS and domains.given(scale):
                shapes.keep(f"{shapes.code(field).atom}.isin({domains.categories(scale)})")
            continue
        placed = scale.channel in v.POSITIONS and layer.mark.kind not in (
            "line",
            "area",
            "circle",
            "symbol",
        )
        dated = scale.channel in v.POSITIONS and field.type == "date"
        always = dated or "opacity" in channel
        if always or ((placed or channel in _SIZES) and None in domains.sample(shapes, field)):
            needed.append(field)
    if stored := [
        shapes.column(field) for field in dict.fromkeys(needed) if field in shapes.columns
    ]:
        shapes.become(f"{shapes.name}.dropna(subset={listed(stored)})", writable=False)
    for field in dict.fromkeys(needed):
        if field not in shapes.columns:
            shapes.keep(f"{shapes.code(field).atom}.notna()")
