"""Masks as the text of one clip path."""

from transpile.ir import tables as t
from transpile.ir.build import call
from transpile.ir.expr import Expr, Var
from transpile.ir.passes.builder import Builder
from transpile.ir.passes.clips import Mask
from transpile.ir.passes.paths import gather, path_text, text
from transpile.ir.passes.placement import Placement
from transpile.targets.vegalite.markup import Box
from transpile.targets.vegalite.upright import page_path


def region(mask: Mask, page: Box) -> Expr:
    builder = mask.shapes[0].place.builder
    key = (tuple(leaf.node.name for leaf in mask.shapes), mask.outside)
    return builder.once(key, lambda: _region(builder, mask, page))


def _region(builder: Builder, mask: Mask, page: Box) -> Expr:
    parts: list[Expr] = []
    if mask.outside:
        # The page is wound against the shapes, so that they cut holes into it.
        left, top, width, height = page
        corners = [(left, top + height), (left + width, top + height), (left + width, top)]
        commands = [("M", [(left, top)]), ("L", corners), ("Z", [])]
        parts.append(path_text(commands, Placement().point))
    for leaf in mask.shapes:
        rows = leaf.rows()
        whole = gather(rows, (), "outline", page_path(leaf, rows)[1])
        name = builder.names.fresh(f"{leaf.node.name}_outline")
        measure = t.Measure(name="outline", reducer="first", value=whole)
        builder.define(t.Summary(name=name, table=rows.named(f"{name}s"), measure=measure))
        found = Var(name=name, type="text")
        parts.append(call("if", call("starts_with", found, "M"), found, "M0 0"))
    return builder.value(f"{mask.shapes[0].node.name}_region", text(*parts))
