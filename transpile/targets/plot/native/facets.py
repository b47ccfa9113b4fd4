"""Small multiples: the values of their cells, and the places of those."""

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.build import call, lift, number_of
from transpile.ir.expr import ONE, Column, Expr, Rank, Var
from transpile.ir.walk import found, swap
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.syntax import D3, Name
from transpile.targets.native import Facets, Marks, Plot, Split
from transpile.targets.plot.native.code import GROUP
from transpile.targets.plot.native.domains import Domains, Use, ordered
from transpile.targets.plot.native.margins import cells_at_hand
from transpile.targets.plot.native.rows import Level, Levels, source_rows, unbinned


@dataclass(frozen=True)
class Cells:
    """Those of one split. `columns` and `rows` count them; `shape` does so for the rows at hand."""

    level: Level
    split: Split
    columns: Expr
    rows: Expr
    shape: tuple[int, int]

    def place(self, index: Expr) -> tuple[Expr, Expr]:
        """The column and the row of a cell."""
        if self.split.layout != "grid":
            return (index, lift(0)) if self.split.layout == "row" else (lift(0), index)
        return call("rem", index, self.columns), call("floor", call("ratio", index, self.columns))

    def channels(self) -> dict[str, Expr]:
        if self.split.layout != "grid":
            return {"fx" if self.split.layout == "row" else "fy": self.level.by}
        index = Rank(domain=self.level.values.text, value=self.level.by)
        return dict(zip(("fx", "fy"), self.place(index), strict=True))


def cells_of(domains: Domains, facets: Facets, split: Split, outer: Levels) -> Cells:
    code, table = domains.code, facets.source.table
    assert table
    code.span = split.span
    rows = source_rows(code, facets.source, outer)
    by = unbinned(code, split.by, rows)
    by = (
        by
        if isinstance(by, Column | v.GroupKey)
        else v.GroupKey(name="cell", value=by, type=by.type)
    )
    values = ordered(code, [Use(code.module.name_of(table), rows, by)], split.sort)
    if split.where:
        groups = code.module.local(D3.call("group", rows, code.accessor(by)), "cells")
        test = code.read(split.where, groups.call("get", Name("key")) if rows else GROUP)
        values = values.call("filter", js.Arrow("key", test))
    level = Level(by, domains.named(values, by), facets.source, picked=split.where is not None)
    count: Expr = Var(name=f"{level.values.text}.length")
    seen = max(1, len(set(cells_at_hand(code, table, split.by)))) if by == split.by else 4
    if split.layout != "grid":
        across = split.layout == "row"
        return Cells(
            level, split, *((count, ONE, (seen, 1)) if across else (ONE, count, (1, seen)))
        )
    columns = split.columns or call("ceil", call("sqrt", count))
    wide = (
        int(code.plan.evaluator.value(split.columns) if split.columns else seen**0.5 + 0.999) or 1
    )
    if number_of(columns) is None:
        columns = code.variable(code.read(columns), "columns")
    down = call("ceil", call("ratio", count, columns))
    return Cells(level, split, columns, down, (wide, -(-seen // wide)))


def title_marks(plot: Plot, inside: bool, wrap: Expr | None) -> Marks:
    """A frame's title as a text: `inside` its top, or else above it."""
    assert plot.title
    font, span = plot.panel.title_font, plot.panel.span

    def first(part: Expr) -> Expr | None:
        if isinstance(part, Column | v.GroupKey) and not found(v.Reduce, part):
            return v.Reduce(reducer="first", value=part, type=part.type)
        return part if isinstance(part, v.Reduce) else None

    text = swap(plot.title, first) if found(v.Reduce, plot.title) else plot.title
    fields = {"x": v.WHOLE / 2, "y": lift(0 if inside else -18), "text": text}
    fields |= {"font_size": lift(font.size)} if font.size else {}
    fields |= {"wrap": wrap} if wrap else {}
    fields |= {"fill": font.fill} if font.fill else {}
    mark = v.MarkDef(kind="text", baseline="top", bold=font.bold is not False, fonts=font.fonts)
    encodings = tuple(v.Encoding(channel=c, field=f, span=span) for c, f in fields.items())
    return Marks(v.Layer(mark=mark, encodings=encodings, span=span), plot.source)
