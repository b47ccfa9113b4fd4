"""What each table step does to its rows."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import chain, compress
from operator import itemgetter
from typing import Any, Protocol

from transpile.evaluate.labels import label_moves
from transpile.evaluate.pack import pack
from transpile.evaluate.reducers import measure_of
from transpile.evaluate.rows import Cells, Key, Rows, missing
from transpile.evaluate.windows import sliding
from transpile.ir import tables as t
from transpile.ir.expr import ONE, Column, Expr
from transpile.ir.passes.expansion import spreading

MAX_ROWS = 1_000_000
"""No step makes a table longer than this."""


class TooManyRows(Exception):
    def __init__(self, count: float) -> None:
        amount = f"{count:,.0f}" if count < 1e15 else f"{count:.3g}"
        super().__init__(f"this would make {amount} rows or shapes; the limit is {MAX_ROWS:,}")


def check_size(count: float) -> None:
    if count > MAX_ROWS:
        raise TooManyRows(count)


class Context(Protocol):
    def table(self, name: str) -> Rows: ...

    def cells(self, expr: Expr, rows: Rows) -> Cells: ...

    def value(self, expr: Expr) -> Any: ...


def run_step(step: t.Step, rows: Rows, context: Context) -> Rows:
    return _STEPS[type(step)](step, rows, context)


def measured_cells(measure: t.Measure, rows: Rows, context: Context) -> Cells:
    return context.cells(measure.value or ONE, rows)


def _filter(step: t.Filter, rows: Rows, context: Context) -> Rows:
    kept = list(compress(range(rows.size), context.cells(step.test, rows)))
    return rows if len(kept) == rows.size else rows.take(kept)


def _derive(step: t.Derive, rows: Rows, context: Context) -> Rows:
    return rows.adding(step.name, partial(context.cells, step.value, rows))


def _aggregate(step: t.Aggregate, rows: Rows, context: Context) -> Rows:
    groups = list(rows.groups(step.keys).values())

    def reduced(measure: t.Measure) -> Cells:
        cells = measured_cells(measure, rows, context)
        return [measure_of(measure, [cells[i] for i in group]) for group in groups]

    result = rows.take([group[0] for group in groups], [key.name for key in step.keys])
    for measure in step.measures:
        result = result.adding(measure.name, partial(reduced, measure))
    return result


def _by_group(
    rows: Rows, keys: Sequence[Column], cells: Cells, compute: Callable[[Cells], Sequence[Any]]
) -> Cells:
    """Applies `compute` to each group's cells, and returns its results in row order."""
    results: Cells = [None] * rows.size
    for group in rows.groups(keys).values():
        for position, result in zip(group, compute([cells[i] for i in group]), strict=True):
            results[position] = result
    return results


def _window(step: t.Window, rows: Rows, context: Context) -> Rows:
    def slid(measure: t.Measure) -> Cells:
        compute = partial(sliding, measure, before=step.before, after=step.after)
        return _by_group(rows, step.keys, measured_cells(measure, rows, context), compute)

    result = rows
    for measure in step.measures:
        result = result.adding(measure.name, partial(slid, measure))
    return result


def _enumerate(step: t.Enumerate, rows: Rows, context: Context) -> Rows:
    def numbered(cells: Cells) -> Cells:
        return list(map(float, range(len(cells))))

    return rows.adding(step.name, lambda: _by_group(rows, step.keys, [0] * rows.size, numbered))


def _adding_pair(rows: Rows, names: tuple[str, str], compute: Callable[[], Cells]) -> Rows:
    pairs = cache(compute)
    rows = rows.adding(names[0], lambda: list(map(itemgetter(0), pairs())))
    return rows.adding(names[1], lambda: list(map(itemgetter(1), pairs())))


def _stack(step: t.Stack, rows: Rows, context: Context) -> Rows:
    def stacked(values: Cells) -> Cells:
        totals = {True: 0.0, False: 0.0}
        spans: Cells = []
        for value in values:
            if value is None or math.isinf(totals[value < 0] + value):
                spans.append((None, None))
            else:
                start = totals[value < 0]
                totals[value < 0] += value
                spans.append((start, start + value))
        return spans

    names = (step.start, step.end)
    return _adding_pair(
        rows, names, lambda: _by_group(rows, step.keys, rows[step.value.name], stacked)
    )


def _pack(step: t.Pack, rows: Rows, context: Context) -> Rows:
    def packed(radii: Cells) -> Cells:
        centres = iter(pack([radius for radius in radii if radius is not None]))
        return [(None, None) if radius is None else next(centres) for radius in radii]

    names = (step.x, step.y)
    return _adding_pair(
        rows, names, lambda: _by_group(rows, step.keys, rows[step.radius.name], packed)
    )


def _place(step: t.Place, rows: Rows, context: Context) -> Rows:
    def moves() -> Cells:
        labels = list(zip(*(rows[column.name] for column in step.label), strict=True))
        return _by_group(rows, step.keys, labels, label_moves)

    return _adding_pair(rows, (step.x, step.y), moves)


def _impute(step: t.Impute, rows: Rows, context: Context) -> Rows:
    series, along = rows.keys(step.series), rows[step.along.name]
    gaps: list[tuple[int, Any]] = []  # A row of the series, and the place that it lacks.
    for group in rows.groups(step.keys).values():
        members = {series[i]: i for i in group}
        places = dict.fromkeys(along[i] for i in group)
        filled = {(series[i], along[i]) for i in group}
        if lacking := len(members) * len(places) - len(filled):
            check_size(rows.size + len(gaps) + lacking)
        gaps += [(i, at) for key, i in members.items() for at in places if (key, at) not in filled]
    result = rows.take([*range(rows.size), *(i for i, _ in gaps)])
    result = result.adding(step.along.name, lambda: along + [place for _, place in gaps])
    return result.adding(step.value.name, lambda: rows[step.value.name] + [0.0] * len(gaps))


def _join(step: t.Join, rows: Rows, context: Context) -> Rows:
    @cache
    def matches() -> list[int]:
        first: dict[Key, int] = {}
        for position, key in enumerate(context.table(step.table).keys([b for _, b in step.on])):
            first.setdefault(key, position)
        return [first.get(key, -1) for key in rows.keys([a for a, _ in step.on])]

    def taken(column: Column) -> Cells:
        cells = [*context.table(step.table)[column.name], missing(column.type)]
        return list(map(cells.__getitem__, matches()))

    result = rows
    for name, column in step.take:
        result = result.adding(name, partial(taken, column))
    return result


def _repeated(rows: Rows, counts: Sequence[int]) -> Rows:
    return rows.take([position for position, count in enumerate(counts) for _ in range(count)])


def _expand(step: t.Expand, rows: Rows, context: Context) -> Rows:
    counts = [max(0, math.ceil(count or 0)) for count in context.cells(step.count, rows)]
    check_size(sum(map(float, counts)))
    numbers = chain.from_iterable(map(range, counts))
    return _repeated(rows, counts).adding(step.name, lambda: list(map(float, numbers)))


def _fold(step: t.Fold, rows: Rows, context: Context) -> Rows:
    names = [column.name for column in step.columns]
    check_size(rows.size * len(names))
    result = _repeated(rows, [len(names)] * rows.size).adding(step.key, lambda: names * rows.size)
    return result.adding(step.value, lambda: list(chain.from_iterable(rows.keys(step.columns))))


def _sort(step: t.Sort, rows: Rows, context: Context) -> Rows:
    order = list(range(rows.size))
    for key in reversed(step.by):
        cells = context.cells(key.value, rows)
        present = [i for i in order if cells[i] is not None]
        present.sort(key=cells.__getitem__, reverse=key.descending)
        order = present + [i for i in order if cells[i] is None]
    return rows.take(order)


def _limit(step: t.Limit, rows: Rows, context: Context) -> Rows:
    return rows.take(range(int(min(rows.size, context.value(step.count) or 0))))


def _spread(step: t.Spread, rows: Rows, context: Context) -> Rows:
    for part in spreading(step):
        rows = _STEPS[type(part)](part, rows, context)
    return rows


_STEPS: dict[type[t.Step], Callable[[Any, Rows, Context], Rows]] = {
    t.Filter: _filter,
    t.Derive: _derive,
    t.Aggregate: _aggregate,
    t.Window: _window,
    t.Enumerate: _enumerate,
    t.Stack: _stack,
    t.Impute: _impute,
    t.Join: _join,
    t.Expand: _expand,
    t.Fold: _fold,
    t.Sort: _sort,
    t.Limit: _limit,
    t.Pack: _pack,
    t.Place: _place,
    t.Spread: _spread,
}
