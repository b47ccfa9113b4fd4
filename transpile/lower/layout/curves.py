"""Spells the `poly` and `loess` regressions out in the steps that every target has."""

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import all_of, call, lift, missing_value, present, when
from transpile.ir.expr import ONE, ZERO, Column, Expr
from transpile.ir.view.steps import LOESS_ROUNDS, LOESS_STEPS
from transpile.lower.program import Keys, Rows

_TINY = 1e-12


def _measure(name: str, reducer: t.Reducer, value: Expr | None = None) -> t.Measure:
    return t.Measure(name=name, reducer=reducer, value=value)


def _known(rows: Rows, step: v.Regression) -> tuple[Rows, Column]:
    """The rows that have both values, and `x` as a number."""
    rows = rows.then(t.Filter(test=all_of([present(step.x), present(step.y)])))
    return rows.derive("place", call("millis", step.x) if step.x.type == "date" else step.x)


def _with_results(rows: Rows, step: v.Regression, place: Expr, fitted: Expr) -> Rows:
    place = call("from_millis", place) if step.x.type == "date" else place
    rows = rows.then(t.Derive(name=step.y.name, value=fitted))
    return rows.then(t.Derive(name=step.x.name, value=place))


def _product(a: Expr, b: Expr) -> Expr:
    return b if a == ONE else a * b


def polynomial(rows: Rows, step: v.Regression) -> Rows:
    """Forsythe's recurrence gives orthogonal terms, so no equations need be solved."""
    keys, (rows, x) = step.keys, _known(rows, step)
    rows, origin = rows.window(keys, _measure("mean_x", "mean", x))
    rows, level = rows.window(keys, _measure("mean_y", "mean", step.y))
    rows, places = rows.window(keys, _measure("places", "distinct", x))
    u, w = x - origin, step.y - level
    before, last_norm, now = ONE, ONE, u
    terms: list[tuple[Column, Column, Column]] = []
    for _ in range(step.order):
        rows, now = rows.derive("term", now)
        rows, norm = rows.window(keys, _measure("norm", "mean", now * now))
        rows, reach = rows.window(keys, _measure("along", "mean", now * w))
        rows, moment = rows.window(keys, _measure("moment", "mean", u * now * now))
        terms.append((norm, reach, moment))
        before, last_norm, now = now, norm, (u - moment / norm) * now - norm / last_norm * before
    kept = [origin, level, places, *(column for term in terms for column in term)]
    measures = [_measure(column.name, "first", column) for column in kept]
    ends = [_measure("low", "min", x), _measure("high", "max", x)]
    spread = [_measure("spread", "mean", w * w), _measure("levels", "distinct", step.y)]
    rows, (origin, level, places, *sums, low, high, variance, levels) = rows.aggregate(
        keys, [*measures, *ends, *spread]
    )
    start, end = step.extent or (low, high)
    rows, number = rows.expand(lift(step.points), "step")
    rows, place = rows.derive("place", start + (end - start) * number / (step.points - 1))
    u, fitted, explained = place - origin, level + ZERO, ZERO
    before, last_norm, now = ONE, ONE, u
    for degree in range(step.order):
        norm, reach, moment = sums[3 * degree : 3 * degree + 3]
        rows, now = rows.derive("term", now)
        possible = call("gt", places, degree + 1)
        fitted += when(possible, reach / norm * now, 0)
        explained += when(possible, reach * reach / norm, 0)
        before, last_norm, now = now, norm, (u - moment / norm) * now - norm / last_norm * before
    r2 = when(call("gt", levels, 1), explained / variance, missing_value("number"))
    rows, fitted = rows.derive("fit", fitted)
    return _with_results(rows.then(t.Derive(name="r2", value=r2)), step, place, fitted)


def _same(keys: Keys) -> list[tuple[Column, Column]]:
    return [(key, key) for key in keys]


def loess(rows: Rows, step: v.Regression) -> Rows:
    """Each place of the rows is paired with the anchors, where lines are fitted, that reach it."""
    keys, y, (rows, x) = step.keys, step.y, _known(rows, step)
    places, (weight,) = rows.aggregate((*keys, x), [_measure("rows", "count")])
    places, slot = places.sort(x).named("loess_places").enumerate(keys, "slot")
    places, count = places.window(keys, _measure("places", "count"))
    places, total = places.window(keys, _measure("total", "sum", weight))
    last = count - 1
    places, stride = places.derive("stride", call("max", call("ceil", last / LOESS_STEPS), 1))

    pairs, number = places.expand(call("ceil", last / stride) + 1, "anchor")
    pairs, anchor = pairs.derive("anchor_slot", call("min", number * stride, last))
    pairs, (at,) = pairs.join(places, [*_same(keys), (anchor, slot)], {"at": x})
    pairs, distance = pairs.derive("distance", call("abs", x - at))
    around = (*keys, anchor)
    pairs, seen = pairs.sort(distance).window(around, _measure("seen", "sum", weight), None, 0)
    wanted = call("min", call("max", call("floor", step.bandwidth * total), 2), total)
    enough = when(call("ge", seen, wanted), distance, missing_value("number"))
    pairs, reach = pairs.window(around, _measure("reach", "min", enough))
    there = call("eq", distance, 0)
    pairs = pairs.then(t.Filter(test=call("or", call("lt", distance, reach), there)))
    tricube = call("pow", 1 - call("pow", distance / reach, 3), 3)
    pairs, nearness = pairs.named("loess_pairs").derive("nearness", when(there, 1, tricube))

    below, above = (call(end, slot / stride) * stride for end in ("floor", "ceil"))
    places, below = places.derive("below", below)
    places, above = places.derive("above", call("min", above, last))
    rows, sides = rows.join(places, _same((*keys, x)), {"below": below, "above": above})
    trust: Expr = ONE
    for done in range(1, LOESS_ROUNDS + 1):
        totals = [_measure("trust", "sum", trust), _measure("trusted", "sum", _product(trust, y))]
        sums, (own, own_y) = rows.aggregate((*keys, x), totals)
        near, (w, wy) = pairs.join(sums, _same((*keys, x)), {"trust": own, "trusted": own_y})
        fits, place, fit = _local_lines(
            near, around, at, reach, x - at, nearness * w, nearness * wy
        )
        if done == LOESS_ROUNDS:
            break
        ends = []
        for side in sides:
            rows, found = rows.join(fits, [*_same(keys), (side, anchor)], {"at": place, "fit": fit})
            ends += found
        x0, y0, x1, y1 = ends
        curve = when(call("gt", x1, x0), y0 + (y1 - y0) * (x - x0) / (x1 - x0), y0)
        rows, trust = _trusted(rows, keys, call("abs", y - curve), trust)
    groups, rank = rows.aggregate(keys, [])[0].enumerate((), "group")
    fits, order = fits.join(groups, _same(keys), {"group": rank}) if keys else (fits, [])
    return _with_results(fits.sort(*order, place), step, place, fit)


def _local_lines(
    near: Rows, around: Keys, at: Column, reach: Column, dx: Expr, w: Expr, wy: Expr
) -> tuple[Rows, Column, Column]:
    """A row for each anchor, with its place and the height of its weighted line there."""
    sums = {"sw": w, "sx": w * dx, "sxx": w * dx * dx, "sy": wy, "sxy": wy * dx}
    measures = [_measure(name, "sum", value) for name, value in sums.items()]
    firsts = [_measure("at", "first", at), _measure("reach", "first", reach)]
    fits, (sw, sx, sxx, sy, sxy, at, reach) = near.aggregate(around, [*measures, *firsts])
    fits, centre = fits.named("loess_fits").derive("centre", sx / sw)
    fits, spread = fits.derive("spread", sxx / sw - centre * centre)
    sloped = call("gt", spread * 1e14, reach * reach)
    slope = when(sloped, (sxy - centre * sy) / sw / spread, 0)
    fits, fit = fits.derive("fit", sy / sw - slope * centre)
    return fits, at, fit


def _trusted(rows: Rows, keys: Keys, miss: Expr, before: Expr) -> tuple[Rows, Column]:
    """Rows far from the curve count for less, unless most lie on it."""
    rows, miss = rows.derive("miss", miss)
    rows, usual = rows.window(keys, t.Measure(name="usual", reducer="quantile", value=miss, p=0.5))
    bisquare = call("pow", call("max", 1 - call("pow", miss / (6 * usual), 2), 0), 2)
    return rows.derive(
        "trust", when(call("lt", usual, _TINY), before, call("max", bisquare, _TINY))
    )
