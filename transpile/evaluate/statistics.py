"""What the View's own steps, and its bins, mean."""

import math
from collections.abc import Callable
from typing import Any

from transpile.evaluate.curves import loess, polynomial
from transpile.evaluate.reducers import measure_of
from transpile.evaluate.rows import Cells, Rows, missing
from transpile.evaluate.steps import Context, check_size, run_step
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import call, when
from transpile.ir.expr import Column, Const, Expr
from transpile.ir.schema import added_columns
from transpile.ir.view.bins import DEFAULT_BINS, round_step, start_of_bin
from transpile.ir.walk import swap


def run_any_step(step: t.Step, rows: Rows, context: Context) -> Rows:
    return _STEPS.get(type(step), run_step)(step, rows, context)


def _reduced(reducer: t.Reducer, cells: Cells, p: float | None = None) -> Any:
    return measure_of(t.Measure(name="", reducer=reducer, value=Column(name=""), p=p), cells)


def _without_bins(expr: Expr, rows: Rows, context: Context) -> Expr:
    def plain(part: Expr) -> Expr | None:
        bin = part.value if isinstance(part, v.BinEnd) else part
        if not isinstance(bin, v.Bin):
            return None
        value = _without_bins(bin.value, rows, context)
        if bin.type == "date" and bin.step:
            start = call("floor_date", value, bin.step)
            return start if part is bin else call("next_date", start, bin.step)
        cells = context.cells(value, rows)
        ends = Const(value=_reduced("min", cells)), Const(value=_reduced("max", cells))
        step = bin.step or round_step(ends, bin.count or DEFAULT_BINS, bin.at_most)
        start = start_of_bin(value, step, bin.closed, lambda: ends)
        return start if part is bin else start + step

    return swap(expr, plain)


def _bins(step: v.Bins, rows: Rows, context: Context) -> Rows:
    value = _without_bins(step.value, rows, context)
    return run_step(t.Derive(name=step.name, value=value), rows, context)


def _piles(step: v.Piles, rows: Rows, context: Context) -> Rows:
    # No column of a user's can have a name that is empty.
    value, total = step.value, Column(name="")
    size = call("abs", value) if step.mode == "normalize" else value
    sums = t.Window(keys=step.keys, measures=(t.Measure(name="", reducer="sum", value=size),))
    stack = t.Stack(keys=step.keys, value=value, start=step.start, end=step.end)
    piled = run_step(stack, run_step(sums, rows, context), context)
    for name in (step.start, step.end):
        edge = Column(name=name)
        share = when(call("gt", total, 0), edge / total, edge)
        cells = context.cells(share if step.mode == "normalize" else edge - total / 2, piled)
        rows = rows.adding(name, cells.copy)
    return rows


def _from_records(rows: Rows, keys: tuple[Column, ...], names: list[str], records: Cells) -> Rows:
    """A record is the position of a row with its keys, and then a cell for each of the names."""
    result = rows.take([record[0] for record in records], [key.name for key in keys])
    for place, name in enumerate(names, 1):
        result = result.adding(name, [record[place] for record in records].copy)
    return result


def _complete(step: v.Complete, rows: Rows, context: Context) -> Rows:
    along, groups, records = rows[step.along.name], rows.groups(step.keys), []
    seen = {*along, *map(context.value, step.also)}
    places = sorted(seen - {None}) + [None] * (None in seen)
    check_size(len(groups) * len(places))
    for group in groups.values():
        firsts = {along[i]: i for i in reversed(group)}
        for at in places:
            i = firsts.get(at)
            cells = (missing(c.type) if i is None else rows[c.name][i] for c in step.carried)
            records.append((group[0], at, *cells))
    return _from_records(rows, step.keys, [c.name for c in (step.along, *step.carried)], records)


def _places(ends: Cells, steps: float) -> Cells:
    low, high = ends
    known = None not in ends and steps
    return [low + (high - low) * i / steps if known else None for i in range(math.ceil(steps + 1))]


def _density(step: v.Density, rows: Rows, context: Context) -> Rows:
    rows = rows.take([i for i, cell in enumerate(rows[step.value.name]) if cell is not None])
    cells, groups, records = rows[step.value.name], rows.groups(step.keys), []
    seen = [_reduced("min", cells), _reduced("max", cells)]
    steps = (context.value(step.steps) or 0) if step.steps else v.CURVE_STEPS
    check_size(len(groups) * steps)
    places = _places(list(map(context.value, step.extent)) if step.extent else seen, steps)
    for group in groups.values():
        values = [cells[i] for i in group]
        width = context.value(step.bandwidth) if step.bandwidth else _usual_bandwidth(values)
        for at in places:
            height = 0.0 if step.counts else None
            if width and at is not None:
                total = sum(math.exp(-0.5 * ((at - value) / width) ** 2) for value in values)
                height = total / math.sqrt(math.tau) / width / (1 if step.counts else len(values))
            records.append((group[0], at, height))
    return _from_records(rows, step.keys, [step.place, step.density], records)


def _usual_bandwidth(values: Cells) -> float:
    spread = _reduced("stdev", values) if len(set(values)) > 1 else 1
    middle = _reduced("quantile", values, 0.75) - _reduced("quantile", values, 0.25)
    return float(1.06 * min(spread, middle / 1.34 or spread) * len(values) ** -0.2)


def _regression(step: v.Regression, rows: Rows, context: Context) -> Rows:
    def scaled(cell: float | None, logs: bool) -> Any:
        return cell if cell is None or not logs else math.log(cell) if cell > 0 else None

    pairs = [
        (scaled(x, step.logs_x), scaled(y, step.logs_y)) for x, y in rows.keys([step.x, step.y])
    ]
    kept = [i for i, pair in enumerate(pairs) if None not in pair]
    rows, records = rows.take(kept), list[tuple[Any, ...]]()
    for group in rows.groups(step.keys).values():
        us, vs = (list(cells) for cells in zip(*(pairs[kept[i]] for i in group), strict=True))
        if step.method == "loess":
            records += [(group[0], fit, at) for at, fit in loess(us, vs, step.bandwidth)]
            continue
        if step.method == "poly":
            curve, r2 = polynomial(us, vs, step.order)
            ends = list(map(context.value, step.extent)) if step.extent else [min(us), max(us)]
            places = _places(ends, step.points - 1)
            records += [(group[0], r2, None if at is None else curve(at), at) for at in places]
            continue
        mean_u, mean_v = _reduced("mean", us), _reduced("mean", vs)
        sxx, syy = sum((u - mean_u) ** 2 for u in us), sum((w - mean_v) ** 2 for w in vs)
        sxy = sum((u - mean_u) * (w - mean_v) for u, w in zip(us, vs, strict=True))
        xs = [rows[step.x.name][i] for i in group]
        ends = list(map(context.value, step.extent)) if step.extent else [min(xs), max(xs)]
        for at in _places(ends, step.points - 1):
            u = scaled(at, step.logs_x)
            fitted = mean_v + sxy / sxx * (u - mean_u) if sxx and u is not None else None
            if step.logs_y and fitted is not None:
                fitted = math.exp(fitted) if fitted < _LARGEST_EXPONENT else None
            records.append((group[0], sxy**2 / (sxx * syy) if sxx * syy else None, fitted, at))
    return _from_records(rows, step.keys, list(added_columns(step)), records)


_LARGEST_EXPONENT = 709.78
_STEPS: dict[type[t.Step], Callable[[Any, Rows, Context], Rows]] = {
    v.Bins: _bins,
    v.Piles: _piles,
    v.Complete: _complete,
    v.Density: _density,
    v.Regression: _regression,
}
