"""Spells the View's own steps out in those that every target has."""

import math
from collections.abc import Callable
from typing import Any

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import all_of, call, items, lift, present, when
from transpile.ir.expr import Column, Expr
from transpile.ir.passes.tidy import tidy_view
from transpile.ir.walk import rewrite
from transpile.lower import pending
from transpile.lower.bins import with_bins
from transpile.lower.layout.curves import loess, polynomial
from transpile.lower.program import Keys, Program, Rows


def with_plain_steps(view: v.View) -> v.View:
    """The View's tables keep their names; those that the steps need are added."""
    if not any(map(_has_own_steps, view.definitions)):
        return view
    program = Program()
    for definition in view.definitions:
        program.span = definition.span
        if isinstance(definition, t.Table) and _has_own_steps(definition):
            source = definition.source
            rows = program.tables[source.table] if isinstance(source, t.From) else program.single
            with program.locating_limits():
                for step in definition.steps:
                    rows = _SPELLINGS.get(type(step), Rows.then)(rows, step)
            last = program.definitions[rows.name]
            assert isinstance(last, t.Table)
            definition = last.replace(name=definition.name)
        program.adopt(definition)
        match definition:
            case t.Table(source=t.From(table=base), steps=(only,)):
                program.derived.setdefault((base, only), program.tables[definition.name])
    return tidy_view(view, program.definitions, program.preferences)


def _has_own_steps(definition: t.Definition) -> bool:
    return isinstance(definition, t.Table) and any(type(s) in _SPELLINGS for s in definition.steps)


def _bins(rows: Rows, step: v.Bins) -> Rows:
    binned: Expr = rewrite(step.value, lambda part: with_bins(part, rows))
    return rows.then(t.Derive(name=step.name, value=pending.filled_in(binned, {})))


def _piles(rows: Rows, step: v.Piles) -> Rows:
    value = step.value
    size = call("abs", value) if step.mode == "normalize" else value
    rows, total = rows.window(step.keys, t.Measure(name="total", reducer="sum", value=size))
    if step.mode == "normalize":
        share = when(call("gt", total, 0), call("ratio", value, total), value)
        rows, value = rows.derive("share", share)
    rows = rows.then(t.Stack(keys=step.keys, value=value, start=step.start, end=step.end))
    for name in (step.start, step.end) if step.mode == "center" else ():
        rows = rows.then(t.Derive(name=name, value=rows.column(name) - total / 2))
    return rows


def _complete(rows: Rows, step: v.Complete) -> Rows:
    program, along, sources = rows.program, step.along, [rows]
    if step.also:
        extra, number = program.single.expand(lift(len(step.also)), "number")
        place = call("pick", items(step.also), number, kind=along.type)
        sources.append(extra.then(t.Derive(name=along.name, value=place)))
    places = program.union("places", sources, (along,)).aggregate((along,), [])[0]
    places, slot = places.sort(along).named("places").enumerate((), "slot")
    count = program.summary(places, t.Measure(name="place_count", reducer="count"))
    grid, wanted = rows.aggregate(step.keys, [])[0].expand(count, "slot")
    grid = grid.then(t.Join(table=places.name, on=((wanted, slot),), take=((along.name, along),)))
    on = tuple((key, key) for key in (*step.keys, along))
    return grid.then(t.Join(table=rows.name, on=on, take=tuple((c.name, c) for c in step.carried)))


def _density(rows: Rows, step: v.Density) -> Rows:
    x, keys, summary = step.value, step.keys, rows.program.summary
    rows = rows.then(t.Filter(test=present(x)))
    low, high = step.extent or (
        summary(rows, t.Measure(name="density_min", reducer="min", value=x)),
        summary(rows, t.Measure(name="density_max", reducer="max", value=x)),
    )
    rows, width = (rows, step.bandwidth) if step.bandwidth else _usual_bandwidth(rows, keys, x)
    steps = step.steps or lift(v.CURVE_STEPS)
    rows, number = rows.expand(steps + 1, "step")
    place = low + (high - low) * number / steps
    bell = call("exp", -0.5 * call("pow", (place - x) / width, 2))
    kernel = bell / (math.sqrt(2 * math.pi) * width)
    measure = t.Measure(name=step.density, reducer="sum" if step.counts else "mean", value=kernel)
    rows = rows.then(t.Aggregate(keys=(*keys, number), measures=(measure,)))
    return rows.then(t.Derive(name=step.place, value=place))


def _usual_bandwidth(rows: Rows, keys: Keys, x: Column) -> tuple[Rows, Expr]:
    rows, count = rows.window(keys, t.Measure(name="count", reducer="count"))
    rows, spread = rows.window(keys, t.Measure(name="spread", reducer="stdev", value=x))
    rows, q1 = rows.window(keys, t.Measure(name="q1", reducer="quantile", value=x, p=0.25))
    rows, q3 = rows.window(keys, t.Measure(name="q3", reducer="quantile", value=x, p=0.75))
    robust = when(call("gt", q3, q1), call("min", spread, (q3 - q1) / 1.34), spread)
    # Equal values can have a deviation that is all rounding error.
    varies = call("gt", spread, call("abs", q3) / 1e12)
    return rows.derive("bandwidth", 1.06 * when(varies, robust, 1) * call("pow", count, -0.2))


def _regression(rows: Rows, step: v.Regression) -> Rows:
    if step.method in ("poly", "loess"):
        return (polynomial if step.method == "poly" else loess)(rows, step)
    x, y, keys = step.x, step.y, step.keys

    def across(place: Expr) -> Expr:
        return call("log", place) if step.logs_x else place

    plain = call("millis", x) if x.type == "date" else x
    u, w = across(plain), call("log", y) if step.logs_y else y
    rows = rows.then(t.Filter(test=all_of([present(u), present(w)])))
    rows, mean_u = rows.window(keys, t.Measure(name="mean_x", reducer="mean", value=u))
    rows, mean_v = rows.window(keys, t.Measure(name="mean_y", reducer="mean", value=w))
    du, dv = u - mean_u, w - mean_v
    sums = {"sxx": du * du, "sxy": du * dv, "syy": dv * dv}
    measures = [t.Measure(name=name, reducer="sum", value=value) for name, value in sums.items()]
    measures += [
        t.Measure(name="low", reducer="min", value=plain),
        t.Measure(name="high", reducer="max", value=plain),
    ]
    rows, (sxx, sxy, syy, *seen) = rows.aggregate((*keys, mean_u, mean_v), measures)
    ends, steps = step.extent or seen, step.points - 1
    rows, number = rows.expand(lift(step.points), "step")
    rows, place = rows.derive("place", ends[0] + (ends[1] - ends[0]) * number / steps)
    fitted = mean_v + sxy / sxx * (across(place) - mean_u)
    results = {
        "r2": sxy * sxy / (sxx * syy),
        y.name: call("exp", fitted) if step.logs_y else fitted,
        x.name: call("from_millis", place) if x.type == "date" else place,
    }
    for name, value in results.items():
        rows = rows.then(t.Derive(name=name, value=value))
    return rows


_SPELLINGS: dict[type[t.Step], Callable[[Rows, Any], Rows]] = {
    v.Bins: _bins,
    v.Piles: _piles,
    v.Complete: _complete,
    v.Density: _density,
    v.Regression: _regression,
}
