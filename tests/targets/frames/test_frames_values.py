"""Generated pandas computes what the Evaluator does, on rows that the compiler never saw."""

import json
import math
import os
import zlib
from pathlib import Path

import pandas as pd
import pytest

from tests.support.frames import plan_of, run
from tests.support.random_tables import KINDS, ODD_NUMBER, random_table
from transpile.evaluate import Evaluator
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.expr import Column, Var
from transpile.ir.walk import found, mentions, swap
from transpile.lower.layout.statistics import with_plain_steps
from transpile.spec.spelling import spell_name
from transpile.targets.native import Marks, Source
from transpile.targets.python.frames import Frames

SPECS = Path(__file__).parents[2] / "parity" / "specs"
EXAMPLES = int(os.environ.get("VIZC_PARITY_EXAMPLES", 1))
STEPS = [
    "density(units, fruit, steps: 4)",
    'density(price, bandwidth: 2, extent: [0, 9], steps: 3, counts: true, value: "at")',
    "regression(price, shop, on: units)",
    "regression(price, on: sold)",
    "regression(price, fresh, on: units, method: pow, extent: [0, 9])",
    "regression(price, on: units, method: exp)",
    "regression(price, shop, on: units, method: poly, order: 2)",
    "regression(price, on: sold, method: poly)",
    "regression(price, fresh, on: units, method: loess, bandwidth: 0.6)",
    "impute(price, fruit, along: units, also: [4, 500])",
    "impute(price, along: shop)",
    "stack(units, shop, mode: normalize)",
    "stack(units, mode: center)",
    "stack(units, shop, fresh)",
    "derive(a: bin(price), b: bin_end(price), c: bin(units, step: 10, closed: true))",
    'derive(b: bin_end(price, most: 5), a: bin(price, most: 5), c: if(shop == "East", 1, 2) + 1)',
    "derive(a: bin(units, most: 4) + 1, b: bin_end(sold, step: week))",
    "group(a: bin(sold, step: quarter), b: bin(price, step: 0.5), n: count())",
    "window(shop, a: sum(units), b: count(), c: next(fruit), d: mean(2 * price))",
    "window(a: median(units), b: count(), c: last(shop), rows: [-1, 2])",
    "window(fruit, a: max(units), b: stdev(price), c: min(sold), rows: [-1, 1])",
    "where(units > mean(units)) | sort(-sold, fruit) | top(3)",
    'sort(price) | fold([units, price]) | fold([fruit, shop], key: "value", value: "key")',
    'fold([units, price], value: "units")',
    "expand(copy: units / 20) | group(n: count(), last: last(sold))",
    "group(fruit, most: max(price), half: quantile(units, 0.5)) | join(sales, on: fruit)",
    'derive(a: format(price, "$,.2f") + format(sold, " %b %-d"), b: text(sold), c: text(units))',
    "derive(a: units / (units - 1), b: log(units), c: pow(month(sold), -1), d: sqrt(units))",
]
CHARTS = """areas arithmetic bins bubbles dodged_bars heatmap histogram labels lines more_functions
    pipeline reducers shares sorted_bars spaced_bins word_keys words_and_dates"""


def tables_for(name):
    first = zlib.crc32(name.encode())
    kinds = ["missing", "empty", *(KINDS[(first + 3 * n) % len(KINDS)] for n in range(EXAMPLES))]
    return [random_table(kind, name) for kind in kinds]


def plain(cell):
    if isinstance(cell, pd.Timestamp):
        return cell.timestamp() * 1000
    if isinstance(cell, str):
        return cell.replace("−", "-")
    return None if pd.isna(cell) or math.isinf(cell) else float(cell)


def assert_same(cells, expected, what):
    for got, wanted in zip(map(plain, cells), map(plain, expected), strict=True):
        close = type(got) is type(wanted) is float and math.isclose(got, wanted, abs_tol=1e-7)
        assert close or got == wanted, (got, wanted, what)


@pytest.mark.filterwarnings("error", "ignore:Mean of empty slice")
@pytest.mark.parametrize("steps", STEPS)
def test_steps_agree_in_pandas_in_the_view_and_spelled_out(steps):
    tables = f'data sales: "sales.csv"; data out: sales | {steps}'
    columns = plan_of(f"chart {{ {tables} }}").view.tables[-1].columns
    shown = "; ".join(f"text {{ from: out; text: {spell_name(c.name)} }}" for c in columns)
    plan = plan_of(f"chart {{ {tables}; {shown} }}")
    frames, out = Frames(plan), plan.view.tables[-1]
    chart = run(frames, [], frames.variable(out.table))
    for rows in tables_for(steps):
        frame = chart(rows)
        whole = Evaluator(plan.view.definitions, rows).table(out.table)
        spelled = Evaluator(with_plain_steps(plan.view).definitions, rows).table(out.table)
        for column in out.columns:
            assert_same(whole[column.name], spelled[column.name], (column.name, rows))
            assert_same(frame[column.name], spelled[column.name], (column.name, rows))


@pytest.mark.parametrize("text", ["{n}", "it's", 'a "b"', "\\N{x} #", "{0!r:>9}\n"])
def test_text_stays_text_in_f_strings(text):
    spelled = json.dumps(text)
    most = f'format(max({spell_name(ODD_NUMBER)}), "d")'
    title = f'{spelled} + format(sum(units), ".1f") + word + {most}'
    head = f'data sales: "sales.csv"; param word: {spelled}'
    plan = plan_of(f"chart {{ {head}; frame {{ title: {title}; circle {{ x ~ units }} }} }}")
    frames, (frame,) = Frames(plan), plan.view.root.children
    code = frames.single(frame.encoding("title").field, frames.variable(frame.table))
    assert run(frames, [], code)([{"units": 2, ODD_NUMBER: 7}]) == f"{text}2.0{text}7"


def expected_cells(plan, marks, fields, rows):
    """By the steps that a `where`, some `derive`s and a `group` would be."""
    evaluator = Evaluator(plan.view.definitions, rows)
    table = t.Table(name="_0", source=t.From(table=marks.source.table))

    def then(step):
        nonlocal table
        evaluator.define(table)
        table = t.Table(name=table.name + "0", source=t.From(table=table.name), steps=(step,))
        evaluator.define(table)

    def measure(part, name):
        return t.Measure(name=name, reducer=part.reducer, value=opened(part.value), p=part.p)

    def opened(expr):
        return expr and swap(expr, lambda p: opened(p.value) if type(p) is v.DatePart else None)

    evaluator.define(table)
    for test in marks.source.filters:
        sums = {r: f"{table.name}_{i}" for i, r in enumerate(found(v.Reduce, test))}
        evaluator.define(
            *(t.Summary(name=n, table=table.name, measure=measure(r, n)) for r, n in sums.items())
        )
        known = {r: Var(name=name, type=r.type) for r, name in sums.items()}
        then(t.Filter(test=opened(swap(test, known.get))))
    parts = [*marks.keys, *marks.aggregates]
    columns = {part: Column(name=f"_{i}", type=part.type) for i, part in enumerate(parts)}
    for key in marks.keys:
        step = v.Bins if isinstance(key, v.Bin | v.BinEnd) else t.Derive
        then(step(name=columns[key].name, value=opened(key)))
    if marks.aggregates:
        measures = tuple(measure(part, columns[part].name) for part in marks.aggregates)
        then(t.Aggregate(keys=tuple(map(columns.get, marks.keys)), measures=measures))
    shapes = evaluator.table(table.name)
    return [evaluator.cells(opened(swap(field, columns.get)), shapes) for field in fields]


@pytest.mark.parametrize("name", CHARTS.split())
def test_a_tidy_frame_has_the_values_of_each_shape(name):
    plan = plan_of((SPECS / f"{name}.viz").read_text(encoding="utf-8"))
    frames, lines, results, layers = Frames(plan), [], [], []
    for layer in plan.view.layers:
        marks = Marks(layer, Source(layer.table, (layer.where,) if layer.where else ()))
        fields = [f for f in marks.fields if f.type != "list" and not mentions(f, v.Whole)]
        fields = [field for field in fields if not mentions(field, v.RowNumber, v.CopyIndex)]
        tidy = frames.tidy(marks)
        lines += tidy.lines
        results.append(f"[{', '.join(str(tidy.printer().column(f)) for f in fields)}]")
        layers.append((marks, fields))
    chart = run(frames, lines, f"[{', '.join(results)}]")
    for rows in tables_for(name):
        for (marks, fields), columns in zip(layers, chart(rows), strict=True):
            expected = expected_cells(plan, marks, fields, rows)
            for place, cells in enumerate(columns):
                assert_same(cells, expected[place], (marks.layer.span.line, place, rows))
