"""Lays out a layer: chooses its rows, draws it by its kind, and describes where it ended up."""

from collections.abc import Callable, Mapping
from functools import cache

from transpile.core.diagnostics import error
from transpile.ir import view as v
from transpile.ir.expr import ZERO, Column, Expr
from transpile.ir.nodes import Group, Node
from transpile.ir.tables import Enumerate
from transpile.ir.walk import rewrite
from transpile.lower.layout.blocks.extents import (
    Drawn,
    Vertices,
    gathered,
    moved_extent,
    moved_point,
)
from transpile.lower.layout.boxes import Extent, Ports
from transpile.lower.layout.marks import basic, images, notes, paths, series, text
from transpile.lower.layout.marks.encodings import with_positions
from transpile.lower.layout.marks.geometry import Geometry
from transpile.lower.layout.marks.shapes import Shapes
from transpile.lower.layout.rows import select_rows
from transpile.lower.layout.scope import Scope

GEOMETRIES: dict[str, Callable[[Shapes], Geometry]] = {
    "rect": basic.rect,
    "circle": basic.circle,
    "arc": basic.arc,
    "rule": basic.rule,
    "line": series.line,
    "area": series.area,
    "text": text.text,
    "note": notes.note,
    "path": paths.path,
    "symbol": paths.symbol,
    "polygon": paths.polygon,
    "image": images.image,
}


_NOUNS = {
    "rect": "bar",
    "circle": "dot",
    "arc": "slice",
    "text": "label",
    "line": "point",
    "area": "point",
}


def lay_out_layer(layer: v.Layer, scope: Scope, matched: Mapping[str, Expr]) -> Drawn:
    kind = layer.mark.kind
    shapes = Shapes(layer, _NOUNS.get(kind, kind), select_rows(layer, scope), matched)
    brushes = (pick.replace(fields=()) for pick in layer.picks if pick.channels)
    scope.plot.brushes |= {brush.selection: brush for brush in brushes}
    return drawn_from(shapes, GEOMETRIES[kind](shapes), layer.name)


def drawn_from(shapes: Shapes, geometry: Geometry, name: str | None) -> Drawn:
    scope = shapes.scope
    if "z" in shapes and not any(hasattr(mark, "series") for mark in geometry.marks):
        shapes.sort(shapes.value("z"))
    nodes: list[Node] = [shapes.settle(with_positions(shapes, mark)) for mark in geometry.marks]
    nodes[:0] = geometry.beneath
    if geometry.parts:
        nodes.append(_of_parts(shapes, geometry))
    if shapes.mark.behind:
        scope.plot.behind += nodes
    rows = shapes.rows

    @cache
    def own_extent() -> Extent:
        return moved_extent(geometry.extent, geometry.transform)

    def ports() -> Ports:
        if "key" not in shapes:
            raise error("no-key", f"links need `{name}` to have a `key:`", shapes.span)
        key = shapes.value("key")
        return Ports(rows or scope.copies, scope.keys, key, own_extent(), geometry.origin)

    return Drawn(
        nodes=tuple(nodes),
        extent=(
            cache(lambda: gathered(scope, rows, own_extent(), shapes.name)) if rows else own_extent
        ),
        vertices=lambda: [
            Vertices(rows, tuple(moved_point(p, geometry.transform) for p in geometry.vertices))
        ],
        labels=lambda: list(geometry.labels),
        ports={name: ports} if name else {},
        origin=geometry.origin if rows is None else Drawn.origin,
        rotate=_rotation(shapes, geometry.transform.rotate) if name else Drawn.rotate,
        pinned=pinned_axes(shapes),
    )


def _rotation(shapes: Shapes, angle: Expr) -> Expr:
    """One angle a copy, for `match`: where a mark has several shapes, the least."""
    if shapes.rows is None:
        return angle
    angles = Extent(angle, ZERO, ZERO, ZERO)
    return gathered(shapes.scope, shapes.rows, angles, f"{shapes.name}_angle").left


def pinned_axes(shapes: Shapes) -> frozenset[str]:
    if (
        "angle" in shapes
        and shapes.mark.kind != "arc"
        or "radius" in shapes
        and shapes.mark.kind != "arc"
    ):
        return frozenset("xy")
    return frozenset(name for name in "xy" if name in shapes)


def _of_parts(shapes: Shapes, geometry: Geometry) -> Group:
    """One group an instance, whose parts read its row."""
    keys = shapes.scope.keys
    shell = Group(
        name=shapes.name, tags=shapes.tags, span=shapes.span, transform=geometry.transform
    )
    if shapes.rows is not None:
        name = shapes.scope.program.new_key(f"{shapes.name}_number")
        shapes.advance(shapes.rows.then(Enumerate(keys=(), name=name)))
        keys = (*keys, Column(name=name))
    shell = shell.replace(keys=keys)
    parts = [
        rewrite(part, lambda m: m.replace(keys=keys) if isinstance(m, Group) else m)
        for part in geometry.parts
    ]
    return shapes.settle_whole(shell.replace(children=tuple(parts)))
