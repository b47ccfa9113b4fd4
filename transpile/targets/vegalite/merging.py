"""Several marks in one layer of paths, so that each copy is finished before the next begins."""

from collections.abc import Sequence
from itertools import zip_longest

from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.build import call, items, lift
from transpile.ir.expr import NO_PAINT, ONE, ZERO, Column, Const, Expr
from transpile.ir.passes.builder import Rows
from transpile.ir.passes.flatten import Leaf, settle
from transpile.ir.passes.paths import Shape
from transpile.ir.walk import columns_in
from transpile.targets.vegalite.upright import as_shape, placed

_GEOMETRY = ("x", "y", "angle", "size", "data")
_PAINT = ("fill", "fill_opacity", "stroke", "stroke_opacity", "stroke_width", "dash")


def order_shows(leaves: Sequence[Leaf]) -> bool:
    """It cannot among marks that all have one and the same colour."""
    colours: set[Expr] = set()
    for leaf in leaves:
        if not isinstance(leaf.node, m.Mark) or isinstance(leaf.node, m.Image):
            return len(leaves) > 1
        colours |= {leaf.node.paint.fill, leaf.node.paint.stroke} - {NO_PAINT}
    return len(leaves) > 1 and (len(colours) > 1 or bool(columns_in(tuple(colours))))


def can_merge(a: Leaf, b: Leaf) -> bool:
    def traits(leaf: Leaf) -> object:
        mark = leaf.node
        if not isinstance(mark, m.Mark) or isinstance(mark, m.Text | m.Image):
            return leaf
        return mark.paint.blend, mark.role, [group.name for group, _ in leaf.place.clips]

    return traits(a) == traits(b)


def merged(leaves: Sequence[Leaf]) -> Shape:
    builder = leaves[0].place.builder
    parts = [leaf.rows() for leaf in leaves]
    shapes = [_shape(rows, leaf) for rows, leaf in zip(parts, leaves, strict=True)]
    columns: list[Column] = []

    def united(stem: str, values: Sequence[Expr]) -> Expr:
        """A constant that all marks share stays one, and the rest becomes a column."""
        if len(set(values)) == 1 and not builder.reads(values[0]) and stem != "order":
            return values[0]
        columns.append(builder.column(stem, values[0].type))
        for rows, value in zip(parts, values, strict=True):
            rows.then(t.Derive(name=columns[-1].name, value=settle(rows, value)))
        return columns[-1]

    fields = {name: united(name, [getattr(shape, name) for shape in shapes]) for name in _GEOMETRY}
    paints = [_filled_in(shape.paint, leaf) for shape, leaf in zip(shapes, leaves, strict=True)]
    paint = {name: united(name, [getattr(each, name) for each in paints]) for name in _PAINT}
    caps = [each.cap for each in paints if each.stroke != NO_PAINT]
    if len(set(caps)) > 1:
        fields["cap"] = united("cap", [lift(each.cap) for each in paints])
    captions = dict.fromkeys(caption for shape in shapes for caption, _ in shape.tooltip)
    tooltip = tuple(
        (caption, united("tip", [dict(shape.tooltip).get(caption, lift("")) for shape in shapes]))
        for caption in captions
    )
    levels = zip_longest(*(leaf.place.order for leaf in leaves), fillvalue=ZERO)
    keys = [united("order", v) for v in levels if len(set(v)) > 1 or not isinstance(v[0], Const)]
    tables = tuple(rows.named(f"{s.name}_paths") for rows, s in zip(parts, shapes, strict=True))
    union = Rows(builder, t.Union(tables=tables, columns=tuple(columns)))
    union.then(t.Sort(by=tuple(t.SortKey(value=key) for key in keys)))
    crowd = leaves[0].place.crowd
    name = crowd.name if crowd else shapes[0].name
    whole = paints[0].replace(**paint, cap=caps[0] if caps else "butt")
    whole = whole.replace(dash=None) if whole.dash == items([]) else whole
    table = union.named(f"{name}_shapes")
    return shapes[0].replace(**fields, name=name, table=table, paint=whole, tooltip=tooltip)


def _shape(rows: Rows, leaf: Leaf) -> Shape:
    assert isinstance(leaf.node, m.Mark)
    return as_shape(rows, *placed(rows, leaf.node, leaf.place))


def _filled_in(paint: m.Paint, leaf: Leaf) -> m.Paint:
    """Colours that come from a column must be ones that a canvas knows."""
    mark = leaf.node
    is_open = isinstance(mark, m.Rule) or isinstance(mark, m.Line) and not mark.closed
    fill = NO_PAINT if is_open else paint.fill
    return paint.replace(
        fill=call("if", fill == NO_PAINT, "transparent", fill),
        stroke=call("if", paint.stroke == NO_PAINT, "transparent", paint.stroke),
        stroke_width=ONE if paint.stroke == NO_PAINT else paint.stroke_width,
        dash=paint.dash or items([]),
    )
