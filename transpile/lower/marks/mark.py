"""Lowers a mark: chooses its rows, draws it by its kind, and describes where it ended up."""

from collections.abc import Callable, Mapping
from functools import cache

from transpile.core.diagnostics import error
from transpile.ir.expr import ZERO, Column, Expr
from transpile.ir.nodes import Group, Node
from transpile.ir.tables import Enumerate
from transpile.ir.walk import rewrite
from transpile.lower.blocks.extents import (
    Drawn,
    Extent,
    Ports,
    Vertices,
    gathered,
    moved_extent,
    moved_point,
)
from transpile.lower.marks import basic, images, paths, series, text
from transpile.lower.marks.positions import check_dodge
from transpile.lower.marks.shapes import Shapes, read_channels
from transpile.lower.marks.sketch import Sketch
from transpile.lower.reading.steps import select_rows
from transpile.lower.scaling.scales import Channel
from transpile.lower.scope import Scope, overlaid, properties_of
from transpile.spec import tree as s

SKETCHERS: dict[str, Callable[[Shapes], Sketch]] = {
    "rect": basic.rect,
    "circle": basic.circle,
    "arc": basic.arc,
    "rule": basic.rule,
    "line": series.line,
    "area": series.area,
    "text": text.text,
    "path": paths.path,
    "symbol": paths.symbol,
    "polygon": paths.polygon,
    "image": images.image,
}


def read_mark(
    block: s.Block, scope: Scope
) -> tuple[dict[str, s.Property], Scope, dict[str, Channel]]:
    scope = scope.with_settings(block.items)
    properties = overlaid(scope.setting("style", block.kind).properties, properties_of(block.items))
    scope = select_rows(properties, scope)
    return properties, scope, read_channels(properties, block.kind, scope)


def with_matches(channels: dict[str, Channel], matched: Mapping[str, Expr], scope: Scope) -> None:
    """A channel that is set or encoded beats a constraint."""
    for name, value in matched.items():
        item = s.Property(name, s.Nothing(), span=scope.program.span)
        channels.setdefault(name, Channel(item, scope, value, value, False))


def lower_mark(block: s.Block, scope: Scope, matched: Mapping[str, Expr]) -> Drawn:
    properties, scope, channels = read_mark(block, scope)
    with_matches(channels, matched, scope)
    shapes = Shapes(block.kind, block.name, block.span, properties, scope, channels)
    sketch = SKETCHERS[block.kind](shapes)
    check_dodge(shapes)
    return drawn_from(shapes, sketch, block.name)


def drawn_from(shapes: Shapes, sketch: Sketch, name: str | None) -> Drawn:
    scope = shapes.scope
    if "z" in shapes and not any(hasattr(mark, "series") for mark in sketch.marks):
        shapes.sort(shapes.value("z"))
    nodes: list[Node] = [shapes.settle(mark) for mark in sketch.marks]
    if sketch.parts:
        nodes.append(_of_parts(shapes, sketch))
    rows = shapes.rows

    @cache
    def own_extent() -> Extent:
        return moved_extent(sketch.extent, sketch.transform)

    def ports() -> Ports:
        if "key" not in shapes:
            raise error("no-key", f"links need `{name}` to have a `key:`", shapes.span)
        return Ports(rows or scope.copies, scope.keys, shapes.value("key"), own_extent())

    return Drawn(
        nodes=tuple(nodes),
        extent=(
            cache(lambda: gathered(scope, rows, own_extent(), shapes.name)) if rows else own_extent
        ),
        vertices=lambda: [
            Vertices(rows, tuple(moved_point(p, sketch.transform) for p in sketch.vertices))
        ],
        ports={name: ports} if name else {},
        origin=sketch.origin if rows is None else Drawn.origin,
        rotate=_rotation(shapes, sketch.transform.rotate) if name else Drawn.rotate,
        pinned=pinned_axes(shapes),
    )


def _rotation(shapes: Shapes, angle: Expr) -> Expr:
    """One angle a copy, for `match`: where a mark has several shapes, the least."""
    if shapes.rows is None:
        return angle
    angles = Extent(angle, ZERO, ZERO, ZERO)
    return gathered(shapes.scope, shapes.rows, angles, f"{shapes.name}_angle").left


def pinned_axes(shapes: Shapes) -> frozenset[str]:
    if "angle" in shapes and shapes.kind != "arc" or "radius" in shapes and shapes.kind != "arc":
        return frozenset("xy")
    return frozenset(name for name in "xy" if name in shapes)


def _of_parts(shapes: Shapes, sketch: Sketch) -> Group:
    """One group an instance, whose parts read its row."""
    keys = shapes.scope.keys
    shell = Group(name=shapes.name, span=shapes.span, transform=sketch.transform)
    if shapes.rows is not None:
        name = shapes.scope.program.new_key(f"{shapes.name}_number")
        shapes.advance(shapes.rows.then(Enumerate(keys=(), name=name)))
        keys = (*keys, Column(name=name))
    shell = shell.replace(keys=keys)
    parts = [
        rewrite(part, lambda m: m.replace(keys=keys) if isinstance(m, Group) else m)
        for part in sketch.parts
    ]
    return shapes.settle_whole(shell.replace(children=tuple(parts)))
