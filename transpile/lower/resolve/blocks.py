"""Walks the blocks of a chart, writing out its glyphs."""

from collections.abc import Iterable
from itertools import count
from typing import Any

from transpile.core.diagnostics import CompileError, error
from transpile.ir import view as v
from transpile.ir.build import call, number_of
from transpile.ir.expr import ZERO, Call, Column, Expr
from transpile.ir.walk import found, mentions
from transpile.lower.resolve import values
from transpile.lower.resolve.arrangements import read_arrangement, read_constraint
from transpile.lower.resolve.bindings import glyph_arguments, with_params
from transpile.lower.resolve.channels import read_channels
from transpile.lower.resolve.expressions import translate, typed
from transpile.lower.resolve.guides import frame_title_font
from transpile.lower.resolve.layers import read_layer
from transpile.lower.resolve.scale_options import read_order
from transpile.lower.resolve.scales import ScaleDrafts
from transpile.lower.resolve.scope import Level, Properties, Scope, properties_of
from transpile.lower.resolve.selections import with_selects, with_zoom
from transpile.lower.resolve.tables import chosen_rows, with_table
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import is_drawing, nested_items, subject_word

Fields = dict[str, Any]


class BlockReader:
    def __init__(self, spec: s.Spec) -> None:
        self.glyphs = {item.name: item for item in spec.items if isinstance(item, s.Glyph)}
        self.scales = ScaleDrafts()
        self._numbers = count()

    def _contents(self, items: Iterable[s.Item], scope: Scope) -> Fields:
        report, items = scope.context.report, list(items)
        with report.recover():
            scope = with_selects(items, scope)
        blocks = [item for item in items if isinstance(item, s.Block | s.Use) and is_drawing(item)]
        names = [block.name for block in blocks if block.name]
        children, constraints = [], []
        for place, block in enumerate(blocks):
            if report.full:
                break
            with report.recover():
                children.append(self._block(block, scope.but(site=(*scope.site, place))))
        parts = [name for child in children for name in child.part_names()]
        for item in items:
            # The parts of a block that could not be read are not known.
            if isinstance(item, s.Constraint) and (
                len(children) == len(blocks) or item.target.name not in _inner_names(blocks)
            ):
                with report.recover():
                    constraints.append(read_constraint(item, names, parts, scope))
        return {"children": tuple(children), "constraints": tuple(constraints)}

    def _block(self, block: s.Block | s.Use, scope: Scope) -> v.Block:
        scope.program.span = block.span
        if isinstance(block, s.Block) and block.kind in catalog.MARKS:
            return read_layer(block, scope, self.scales)
        if isinstance(block, s.Block):
            scope = with_params(block.items, scope).with_settings(block.items)
        properties = properties_of(block.items)
        scope = with_table(properties, scope)
        if isinstance(block, s.Use):
            return self._use(block, properties, scope)
        if block.kind in ("each", "repeat"):
            return (self._each if block.kind == "each" else self._repeat)(block, properties, scope)
        if block.kind == "frame":
            return self.panel(block, properties, scope, self._own(block, "frame", scope))
        if block.kind == "group":
            return v.Container(**self._group(block, scope))
        if block.kind != "combine" or subject_word(block) not in catalog.OPERATORS:
            raise CompileError(())  # The checker has said so.
        blend = values.keyword(properties, "blend", catalog.BLENDS, scope)
        return v.Combine(**self._group(block, scope), operator=subject_word(block), blend=blend)

    def _own(
        self, block: s.Block | s.Use, kind: str, scope: Scope, rows: Fields | None = None
    ) -> Fields:
        properties = properties_of(block.items)
        return {
            **(rows or chosen_rows(properties, scope)),
            "name": block.name,
            "span": block.span,
            "encodings": self.scales.encodings(kind, read_channels(properties, kind, scope)),
            "scale_stroke": values.flag(properties, "scale_stroke", False, scope),
        }

    def _group(self, block: s.Block, scope: Scope) -> Fields:
        return {
            **self._own(block, block.kind, scope),
            "arrangement": read_arrangement(properties_of(block.items), scope),
            **self._contents(block.items, scope),
        }

    def _use(self, use: s.Use, properties: Properties, scope: Scope) -> v.GlyphUse:
        if (glyph := self.glyphs.get(use.glyph)) is None:
            raise CompileError(())
        params = {**scope.context.chart_params, **glyph_arguments(use, glyph, scope)}
        own, arrangement = self._own(use, "group", scope), read_arrangement(properties, scope)
        inside = with_params(glyph.items, scope.but(params=params, site=(glyph.name,)))
        inside = inside.with_settings((*glyph.items, *use.items))
        inside = with_table(properties_of(glyph.items), inside)
        body = v.Container(
            **self._group(s.Block("group", items=glyph.items, span=glyph.span), inside)
        )
        contents = self._contents(use.items, scope)
        return v.GlyphUse(**own, **contents, glyph=use.glyph, body=body, arrangement=arrangement)

    def panel(self, block: s.Block, properties: Properties, scope: Scope, own: Fields) -> v.Panel:
        number, polar = next(self._numbers), _polar(properties, scope)
        inside = with_zoom(properties, scope.but(panel=(number, scope)))
        return v.Panel(
            **own,
            polar=polar,
            arrangement=read_arrangement(properties, inside),
            **self._contents(block.items, inside),
            scales=self.scales.of_panel(number),
            clip=values.flag(properties, "clip", False, scope),
            title_font=frame_title_font(scope) if "title" in properties else v.FontDef(),
        )

    def _copies(self, block: s.Block, rows: Fields, scope: Scope, inside: Scope) -> Fields:
        return {
            "arrangement": read_arrangement(properties_of(block.items), scope),
            **self._own(block, block.kind, inside, rows),
            **self._contents(block.items, inside),
        }

    def _each(self, block: s.Block, properties: Properties, scope: Scope) -> v.Each:
        by = None if block.subject is None else translate(block.subject, scope)
        if by and (by.type == "list" or found(v.Reduce, by)):
            raise error("type", "`each` needs a column, or an expression of one row", block.span)
        rows = chosen_rows(properties, scope)
        key = by if isinstance(by, Column) else next(self._numbers)
        level = Level(block.name, key, by=by, of_rows=by is None)
        inside = scope.but(levels=(*scope.levels, level))
        order = read_order(properties["sort"].value, inside) if "sort" in properties else None
        if by is None and order and found(v.Reduce, order.by):
            span = properties["sort"].value.span
            raise error("arguments", "copies of single rows sort by a column", span)
        fields = self._copies(block, rows, scope, inside)
        in_cells = fields["arrangement"] and fields["arrangement"].has_cells
        return (v.Facet if by and in_cells else v.Each)(**fields, by=by, sort=order)

    def _repeat(self, block: s.Block, properties: Properties, scope: Scope) -> v.Repeat:
        if block.subject is None:
            raise CompileError(())
        rows, amount = chosen_rows(properties, scope), typed(
            block.subject, "number", "`repeat`", scope
        )
        if (number_of(amount) or 0) < 0:
            raise error("arguments", "`repeat` needs a count of zero or more", block.subject.span)
        whole = _is_whole(amount)
        varies = mentions(amount, Column, v.Reduce, v.RowNumber, v.CopyIndex, v.CopyCount)
        copies = None if varies else amount if whole else call("ceil", amount)
        inside = scope.but(levels=(*scope.levels, Level(block.name, next(self._numbers), copies)))
        return v.Repeat(**self._copies(block, rows, scope, inside), count=amount, whole=whole)


def _inner_names(blocks: Iterable[s.Block | s.Use]) -> set[str | None]:
    inner = (item for block in blocks for item in nested_items(block.items))
    return {item.name for item in inner if isinstance(item, s.Block | s.Use)}


def _polar(properties: Properties, scope: Scope) -> v.Polar | None:
    polar = values.keyword(properties, "coord", ("cartesian", "polar"), scope) == "polar"
    ranges = {}
    for field, channel in (("angles", "angle"), ("radii", "radius")):
        if item := properties.get(f"{channel}_range"):
            if not polar:
                raise error("misplaced", f"`{item.name}` needs `coord: polar`", item.span)
            whole = values.hundred_percent(channel)
            ranges[field] = values.lengths(item.value, f"`{item.name}`", scope, 2, whole)
    return v.Polar(**ranges) if polar else None


def _is_whole(count: Expr) -> bool:
    if isinstance(count, v.Reduce):
        return count.reducer in ("count", "distinct")
    if isinstance(count, Call):
        exact = count.function in ("add", "sub", "mul", "min", "max") and all(
            map(_is_whole, count.args)
        )
        return exact or count.function in ("floor", "ceil", "round")
    return (number_of(count) or 0.5).is_integer() or count == ZERO
