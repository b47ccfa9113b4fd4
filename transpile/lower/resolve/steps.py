"""Named tables and their steps."""

from collections.abc import Callable, Mapping

from transpile.core.diagnostics import CompileError, error, suggest
from transpile.ir import tables as t
from transpile.ir.build import call
from transpile.ir.expr import Column, Expr, Items
from transpile.ir.view import Bin, BinEnd, Bins, Reduce
from transpile.ir.walk import found, outermost
from transpile.lower import pending
from transpile.lower.program import Rows
from transpile.lower.resolve import values
from transpile.lower.resolve.expressions import TYPE_WORDS, translate, typed
from transpile.lower.resolve.scope import DataTable, Scope
from transpile.lower.resolve.statistics import STATISTICAL_STEPS, StepResult
from transpile.lower.resolve.tables import named_table
from transpile.lower.windows import overall, row_values
from transpile.spec import tree as s
from transpile.spec.functions import STEPS


def define_table(data: s.Data, inputs: Mapping[str, t.Input], scope: Scope) -> None:
    """A table that fails stays None, so that what uses it is skipped without more errors."""
    tables, program = scope.context.tables, scope.program
    if data.name in tables:
        raise error("duplicate", f"there is already a table named `{data.name}`", data.span)
    program.span = data.span
    try:
        if isinstance(data.source, s.Name):
            rows = named_table(data.source, scope).rows
        elif (source := inputs.get(data.name)) is None:
            raise CompileError(())
        else:
            rows = program.start(data.name, source, {f.name: f.type for f in source.fields})
            rows.named(f"raw_{data.name}" if data.steps else data.name, f"{data.name}_rows")
    finally:
        tables[data.name] = None
    visible = dict(rows.schema)
    for step in data.steps:
        if step.function not in STEPS:
            message = f"unknown step `{step.function}`{suggest(step.function, STEPS)}"
            raise error("unknown-step", message, step.span)
        program.span = step.span
        in_step = step.function in ("derive", "window", "where")
        inner = scope.but(rows=rows, columns=visible, in_table=True, in_step=in_step)
        rows, names = STEP_LOWERINGS[step.function](step, inner)
        visible = {name: rows.schema[name] for name in names}
    rows.named(data.name, f"{data.name}_rows")
    tables[data.name] = DataTable(rows, visible)


def _usage(step: s.Call) -> CompileError:
    return error("arguments", f"write this step as `{STEPS[step.function][0]}`", step.span)


def _only_argument(step: s.Call) -> s.Expr:
    if len(step.arguments) != 1 or step.arguments[0].name:
        raise _usage(step)
    return step.arguments[0].value


def _cell(expr: s.Expr, scope: Scope) -> Expr:
    value = translate(expr, scope)
    if value.type == "list":
        raise error("type", "a column holds single values, not lists", expr.span)
    return value


def _named_cell(expr: s.Expr, scope: Scope) -> Expr:
    """A column that is nothing but a bin stays one, as it does in an encoding."""
    is_bin = isinstance(expr, s.Call) and expr.function in ("bin", "bin_end")
    return _cell(expr, scope.but(keeps_bins=True) if is_bin else scope)


def _with_column(rows: Rows, name: str, value: Expr) -> Rows:
    bin = value.value if isinstance(value, BinEnd) else value
    if type(bin) is not Bin:
        rows, value = row_values(rows, (), value)
        return rows.then(t.Derive(name=name, value=value))
    rows, binned = row_values(rows, (), bin.value)
    bin = bin.replace(value=binned)
    end = value.replace(value=bin) if isinstance(value, BinEnd) else None
    return rows.then(Bins(name=name, value=end or bin))


def _column(expr: s.Expr, scope: Scope) -> Column:
    value = translate(expr, scope)
    if not isinstance(value, Column):
        raise error("arguments", "this must be a column; name it, as in `name: …`", expr.span)
    return value


def _where(step: s.Call, scope: Scope) -> StepResult:
    rows, test = row_values(scope.rows, (), typed(_only_argument(step), "bool", "`where`", scope))
    return rows.then(t.Filter(test=test)), list(scope.columns)


def _derive(step: s.Call, scope: Scope) -> StepResult:
    for argument in step.arguments:
        if argument.name is None:
            raise _usage(step)
        value = _named_cell(argument.value, scope)
        rows = _with_column(scope.rows, argument.name, value)
        scope = scope.but(rows=rows, columns={**scope.columns, argument.name: value.type})
    return scope.rows, list(scope.columns)


def _group(step: s.Call, scope: Scope) -> StepResult:
    rows, keys = scope.rows, []
    results: dict[str, Expr] = {}
    for argument in step.arguments:
        if argument.name is None:
            keys.append(_column(argument.value, scope))
        elif found(Reduce, value := _named_cell(argument.value, scope)):
            results[argument.name] = value
        else:
            rows = _with_column(rows, argument.name, value)
            keys.append(rows.column(argument.name))
    for part in outermost(results.values(), Reduce, Column):
        if isinstance(part, Column) and part not in keys:
            message = f"`{part.name}` must be grouped by, or lie inside an aggregate"
            raise error("not-grouped", message, step.span)
    key_names = [key.name for key in keys]
    if clash := next((name for name in results if name in key_names), None):
        raise error("duplicate", f"`{clash}` is both grouped by and computed", step.span)
    reductions = found(Reduce, tuple(results.values()))
    rows, measures = pending.measures_of(rows, reductions)
    names: dict[Expr, str] = {value: name for name, value in results.items()}
    columns: dict[Expr, Expr] = {}
    for place, (reduction, measure) in enumerate(zip(reductions, measures, strict=True)):
        taken = [*results, *(earlier.name for earlier in measures[:place])]
        measures[place] = measure.replace(
            name=names.get(reduction) or rows.fresh(measure.name, taken)
        )
        columns[reduction] = Column(name=measures[place].name, type=measure.type)
    rows = rows.then(t.Aggregate(keys=tuple(dict.fromkeys(keys)), measures=tuple(measures)))
    for name, value in results.items():
        if name not in rows.schema:
            rows, value = row_values(rows, (), pending.replaced(value, columns))
            rows = rows.then(t.Derive(name=name, value=value))
    return rows, [*key_names, *results]


def sort_value(expr: s.Expr, scope: Scope) -> tuple[Expr, bool]:
    """A value, and whether to sort downwards: a minus works on any type."""
    if isinstance(expr, s.Unary) and expr.operator == "-":
        return _cell(expr.operand, scope), True
    return _cell(expr, scope), False


def _sort(step: s.Call, scope: Scope) -> StepResult:
    if not step.arguments or any(argument.name for argument in step.arguments):
        raise _usage(step)
    rows, by = scope.rows, []
    for argument in step.arguments:
        value, descending = sort_value(argument.value, scope)
        rows, value = row_values(rows, (), value)
        by.append(t.SortKey(value=value, descending=descending))
    return rows.then(t.Sort(by=tuple(by))), list(scope.columns)


def _window(step: s.Call, scope: Scope) -> StepResult:
    keys = tuple(_column(a.value, scope) for a in step.arguments if a.name is None)
    named = {a.name: a.value for a in step.arguments if a.name is not None}
    frame: tuple[int | None, int | None] = (None, 0)
    if (reach := named.pop("rows", None)) is not None:
        ends, inner = values.elements(reach, "`rows`", scope, 2)
        low, high = (
            None if values.is_none(end, inner) else int(values.number(end, "`rows`", inner))
            for end in ends
        )
        if (low or 0) > 0 or (high or 0) < 0:
            raise error(
                "arguments", "`rows` must take in the row itself, as [-2, 0] does", reach.span
            )
        frame = (None if low is None else -low, high)
    if not named:
        raise _usage(step)
    results = {name: _cell(expr, scope) for name, expr in named.items()}
    rows, computed = row_values(scope.rows, keys, Items(items=tuple(results.values())), frame)
    assert isinstance(computed, Items)
    for name, value in zip(results, computed.items, strict=True):
        rows = rows.then(t.Derive(name=name, value=value))
    return rows, [*scope.columns, *results]


def _join(step: s.Call, scope: Scope) -> StepResult:
    if [argument.name for argument in step.arguments] != [None, "on"]:
        raise _usage(step)
    there = scope.reading(named_table(step.arguments[0].value, scope))
    other = there.rows
    on = tuple(_join_pairs(step.arguments[1].value, scope, there))
    matched = {theirs.name for ours, theirs in on if ours.name == theirs.name}
    added = [name for name in there.columns if name not in matched]
    for name in added:
        if name in scope.columns:
            message = f"both tables have a column `{name}`; this table's is kept"
            scope.context.report.warn("shadowed", message + ", so `derive` a copy first", step.span)
    added = [name for name in added if name not in scope.columns]
    take = tuple((name, other.column(name)) for name in added)
    return scope.rows.then(t.Join(table=other.name, on=on, take=take)), [*scope.columns, *added]


def _join_pairs(test: s.Expr, here: Scope, there: Scope) -> list[tuple[Column, Column]]:
    if isinstance(test, s.Binary) and test.operator == "and":
        return _join_pairs(test.left, here, there) + _join_pairs(test.right, here, there)
    left = right = test
    if isinstance(test, s.Binary) and test.operator == "==":
        left, right = test.left, test.right
        if isinstance(left, s.Name) and left.name in there.columns.keys() - here.columns.keys():
            left, right = right, left
    ours, theirs = _column(left, here), _column(right, there)
    if ours.type != theirs.type:
        message = f"`{ours.name}` is {TYPE_WORDS[ours.type]}, but `{theirs.name}` is "
        raise error("type", message + TYPE_WORDS[theirs.type], test.span)
    return [(ours, theirs)]


def _fold(step: s.Call, scope: Scope) -> StepResult:
    given = {argument.name: argument.value for argument in step.arguments}
    if None not in given or given.keys() - {None, "key", "value"}:
        raise _usage(step)
    listed, inner = values.elements(given[None], "`fold`", scope)
    columns = tuple(_column(expr, inner) for expr in listed)
    if len({column.type for column in columns}) != 1:
        raise error("type", "`fold` needs columns of one type", given[None].span)
    key, value = (
        values.text(given[name], f"`{name}`", scope) if name in given else name
        for name in ("key", "value")
    )
    if key == value:
        raise error("duplicate", "`key` and `value` need different names", step.span)
    rows = scope.rows.then(t.Fold(columns=columns, key=key, value=value))
    return rows, [*scope.columns, key, value]


def _top(step: s.Call, scope: Scope) -> StepResult:
    expr = _only_argument(step)
    count = overall(scope.rows, typed(expr, "number", "`top`", scope))
    limit = t.Limit(count=call("max", call("floor", count), 0))
    return scope.rows.then(limit), list(scope.columns)


STEP_LOWERINGS: dict[str, Callable[[s.Call, Scope], StepResult]] = {
    "where": _where,
    "derive": _derive,
    "group": _group,
    "sort": _sort,
    "window": _window,
    "join": _join,
    "fold": _fold,
    "top": _top,
    **STATISTICAL_STEPS,
}
