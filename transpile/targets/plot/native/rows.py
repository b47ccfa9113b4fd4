"""The rows that a mark is given: filtered, and summarized where Plot's transforms cannot."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.build import call, number_of
from transpile.ir.expr import Call, Column, Expr, Var
from transpile.ir.names import Names, plural
from transpile.ir.view.bins import DEFAULT_BINS
from transpile.ir.walk import found, outermost, swap
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.module import RESERVED, camel_case, cell_key
from transpile.targets.d3.syntax import D3, ROW, Js, Name
from transpile.targets.native import NotNative, Source
from transpile.targets.plot.native.code import GROUP, Code

_COUNTABLE = ("sum", "count", "mean", "median")


@dataclass(frozen=True)
class Level:
    """Facets around a mark: the variable that lists their `values`, and the rows they divide.

    Where rows may belong to no cell, they are `picked`.
    """

    by: Expr
    values: Name
    source: Source
    picked: bool


Levels = tuple[Level, ...]


def name_for(expr: Expr) -> str:
    match expr:
        case v.Reduce(value=inner):
            return f"{expr.reducer} {name_for(inner)}" if inner else expr.reducer
        case Column() | v.GroupKey():
            return expr.name
    return next(
        (name_for(part) for part in outermost([expr], v.Reduce, v.GroupKey, Column)), "item"
    )


def keys_of(exprs: Iterable[Expr]) -> list[Expr]:
    parts = outermost(exprs, v.Reduce, v.GroupKey, Column)
    return [part for part in parts if found(Column, part) and not found(v.Reduce, part)]


def levels_over(code: Code, source: Source, levels: Levels) -> Levels:
    """Those that divide the source's rows; the others show all of them in each cell."""
    columns = set(code.plan.evaluator.table(source.table).names if source.table else ())
    return tuple(level for level in levels if {c.name for c in found(Column, level.by)} <= columns)


def source_rows(code: Code, source: Source, levels: Levels) -> Js:
    """Of all cells together."""
    if source.table is None:
        return js.lift([js.record({})])
    rows: Js = code.module.name_of(source.table)
    keys: list[Expr] = []
    dividing = levels_over(code, source, levels)
    for place, level in enumerate(levels):
        inner = (source, *(later.source for later in levels[place + 1 :]))
        if not any(part.own_table for part in inner):
            rows = _filtered(code, rows, level.source.filters, keys)
        if level in dividing:
            keys.append(level.by)
            if level.picked or any(part.own_table for part in inner):
                test = call("in", level.by, Var(name=level.values.text, type="list"))
                rows = _filtered(code, rows, [test], [])
    return _filtered(code, rows, source.filters, keys)


def _filtered(code: Code, rows: Js, tests: Iterable[Expr], keys: list[Expr]) -> Js:
    for test in tests:
        test, name = unbinned(code, test, rows), f"chosen {_stem(rows)}"
        totals = {part: camel_case(name_for(part)) for part in outermost([test], v.Reduce)}
        if totals and keys:
            variables = {total: code.module.fresh(word) for total, word in totals.items()}
            own = _replaced(test, {k: Var(name=n.text, type=k.type) for k, n in variables.items()})
            body: tuple[js.Statement, ...] = (
                *(js.Assign(n.text, code.read(total, GROUP)) for total, n in variables.items()),
                js.Return(GROUP.call("filter", code.accessor(own))),
            )
            groups = D3.call("flatGroup", rows, *map(code.accessor, keys))
            passed = groups.call("flatMap", js.Function(f"[{', ' * len(keys)}rows]", body))
        else:
            known = {k: code.variable(code.read(k, rows), w, like=k) for k, w in totals.items()}
            passed = rows.call("filter", code.accessor(_replaced(test, known)))
        rows = code.module.local(passed, name)
    return rows


def _stem(rows: Js) -> str:
    return rows.text.removeprefix("chosen") if isinstance(rows, Name) else "rows"


def _replaced(expr: Expr, parts: Mapping[Expr, Expr]) -> Expr:
    return swap(expr, parts.get)


def own_bins(code: Code, bin: v.Bin, rows: Js) -> Expr | None:
    """The variable that holds its `value` and `interval`, unless a plain step says it all."""
    if bin.step and not bin.closed or bin.value.type == "date":
        return None
    size = "step" if bin.step else "most" if bin.at_most else "count"
    options = {size: code.read(bin.step or bin.count or DEFAULT_BINS)}
    options |= {"closed": code.read(bin.closed)} if bin.closed else {}
    bins = code.helper("roundBins")(rows, code.accessor(bin.value), js.record(options))
    return code.variable(bins, f"{name_for(bin.value)} bins")


def unbinned(code: Code, expr: Expr, rows: Js) -> Expr:
    """With the arithmetic of the bins that divide these rows. A bin stays one key."""

    def start(bin: v.Bin) -> Expr:
        if bins := own_bins(code, bin, rows):
            value: Expr = Call(function="binned", args=(bins, bin.value))
        elif bin.step is None:
            raise NotNative("bins of dates with no `step`", code.span)
        elif bin.type == "date":
            value = call("floor_date", bin.value, bin.step)
        elif (number_of(bin.step) or 0.5).is_integer():
            value = call("floor", bin.value / bin.step) * bin.step
        else:
            value = Call(function="floor_to", args=(bin.value, bin.step))
        return v.GroupKey(name=bin.name, value=value, type=bin.type)

    def change(part: Expr) -> Expr | None:
        if isinstance(part, v.BinEnd) and isinstance(bin := part.value, v.Bin):
            bins = own_bins(code, bin, rows)
            step = Var(name=f"{bins.name}.interval") if isinstance(bins, Var) else bin.step
            assert step
            return call("next_date", start(bin), step) if bin.type == "date" else start(bin) + step
        return start(part) if isinstance(part, v.Bin) else None

    return swap(expr, change)


@dataclass(frozen=True)
class Summary:
    """Rows, and the columns in which they hold what were keys and aggregates."""

    rows: Js
    columns: Mapping[Expr, Expr]

    def __call__(self, expr: Expr) -> Expr:
        return _replaced(expr, self.columns)


def summarized(code: Code, rows: Js, exprs: list[Expr]) -> Summary:
    """One row for each combination of the keys that the expressions mention."""
    keys, totals = keys_of(exprs), outermost(exprs, v.Reduce)
    names = Names({key.name for key in keys if isinstance(key, Column)})
    columns: dict[Expr, Expr] = {}
    cells: dict[str, Js] = {}
    variables: list[str] = []
    for part in (*keys, *totals):
        name = part.name if isinstance(part, Column) else camel_case(names.fresh(name_for(part)))
        while cell_key(name) in cells:
            name += "_"
        columns[part] = Column(name=name, type=part.type)
        if part in totals:
            cells[cell_key(name)] = code.read(part, GROUP if keys else rows)
            code.module.certainty.computed_columns.add(name)
            continue
        variable = camel_case(name)
        reads = any(js.mentions(code.read(total), Name(variable)) for total in totals)
        if variable in (*RESERVED, *variables) or reads:
            variable = code.module.fresh(f"{variable} key").text
        variables.append(variable)
        cells[cell_key(name)] = Name(variable)
    summary = js.lift([js.record(cells)])
    if keys:
        groups = D3.call("flatGroup", rows, *map(code.accessor, keys))
        summary = groups.call("map", js.Arrow(f"[{', '.join(variables)}, rows]", js.record(cells)))
    word = name_for(totals[0]).split()[0]
    word = plural(word) if len(totals) == 1 and word in _COUNTABLE else "summary"
    return Summary(code.module.local(summary, word), columns)


def with_zeros(
    code: Code, summary: Summary, cells: list[Expr], series: list[Expr], along: Expr, value: Expr
) -> Summary:
    """Areas pile up only where each series has every position."""
    rows, columns = summary.rows, dict(summary.columns)
    derived: dict[str, Js] = {}

    def column(expr: Expr) -> str:
        if not isinstance(own := summary(expr), Column):
            name = code.module.fresh(f"{name_for(expr)} value").text
            derived[name] = code.read(own)
            own = columns[expr] = Column(name=name, type=expr.type)
        return cell_key(own.name)

    arguments = [list(map(column, cells)), list(map(column, series)), column(along), column(value)]
    if derived:
        rows = rows.call("map", js.Arrow("d", js.record(derived, ROW)))
    filled = code.module.local(code.helper("fillGaps")(rows, *arguments), "filled")
    return replace(summary, rows=filled, columns=columns)
