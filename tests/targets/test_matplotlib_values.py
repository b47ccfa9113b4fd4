"""Generated pandas code and its helpers give the values that the evaluator does."""

import itertools
import random

import numpy as np
import pandas as pd
import pytest

from templates.matplotlib.helpers import dates, formats, packing, ticks
from tests.support.hand_built import chart, derived, table
from transpile.core.dates import format_date
from transpile.core.diagnostics import Report
from transpile.core.numbers import format_number
from transpile.evaluate import Evaluator
from transpile.evaluate import ticks as expected_ticks
from transpile.evaluate.pack import pack
from transpile.ir import tables as t
from transpile.ir.build import call, column, items, lift
from transpile.ir.expr import Call
from transpile.ir.functions import DATE_UNITS, FUNCTIONS
from transpile.ir.scales import SLACK
from transpile.targets import matplotlib as target
from transpile.targets.matplotlib.code import Body, Rows
from transpile.targets.matplotlib.expressions import Printer
from transpile.targets.python import library
from transpile.targets.python.formats import number_format

ROWS = table(
    "source",
    types={"d": "date"},
    a=[2.5, -1.0, None, 0.0, 0.5, 7.0],
    b=[2.0, 0.0, 3.0, None, 2.0, 2.0],
    s=["x", " Yy ", "12", "x", None, "x"],
    d=[1.6e12, 951782400000.0, None, -5e9, 1.6e12, 1.7e12],
)
A, B, S, D = column("a"), column("b"), column("s", "text"), column("d", "date")
LINES = call("concat", S, " Wide 北海道 well-known\nsecond line")
ARGUMENTS = {
    **dict.fromkeys(
        ["add", "sub", "mul", "div", "mod", "pow", "atan2", "min", "max", "coalesce"],
        [(A, B), (2, B)],
    ),
    **dict.fromkeys(["eq", "ne", "lt", "le", "gt", "ge"], [(A, B), (S, "x"), (D, D)]),
    **dict.fromkeys(("ratio", "rem"), [(call("abs", A), 2)]),
    **dict.fromkeys(("and", "or"), [(call("gt", A, 0), call("gt", B, 0))]),
    **dict.fromkeys(["upper", "lower", "trim", "length", "to_number"], [(S,)]),
    **dict.fromkeys(["contains", "starts_with", "ends_with", "concat"], [(S, "x"), ("xx", S)]),
    **dict.fromkeys(
        ["year", "month", "day", "weekday", "hour", "minute", "second", "millis"], [(D,)]
    ),
    "random": [(B, 3)],
    "not": [(call("lt", A, B),), (call("missing", A),)],
    "in": [(S, items(["x"])), (A, items([B, 7]))],
    "if": [(call("gt", A, 0), *pair) for pair in ((A, B), (1, B), (0.5, 2), ("y", "n"))],
    "pick": [(items([4, 5, 6]), A), (items(["p", S, "r"]), B)],
    "slice": [(S, 1, -1)],
    "replace": [(S, "x", "."), ("axa", S, "-")],
    "shorten": [(S, 2)],
    "format_number": [(A, ","), (A, ".0f"), (A, "+08.2e")],
    **dict.fromkeys(("text_width", "longest_line", "count_lines"), [(LINES,)]),
    **dict.fromkeys(("wrap", "abridge"), [(LINES, 4)]),
    "most_lines": [(items([LINES, "a"]), 3)],
    "join_lines": [(items([S, "a"]),)],
    "line_at": [(LINES, 1)],
    **dict.fromkeys(("size", "first", "last"), [(items([B, 7]),)]),
    "first_from": [(items([1, 5, 15]), call("coalesce", B, 0))],
    "is_dark": [(call("if", call("gt", A, 0), "navy", "#ffffe0"),)],
    "format_date": [(D, "%b %d"), (D, "%-d Q%q %e %x")],
    "from_millis": [(A * 1e11,)],
    "make_date": [(2020, A * 4, B)],
    "floor_date": [(D, unit) for unit in DATE_UNITS],
    "next_date": [(call("floor_date", D, unit), unit) for unit in DATE_UNITS],
}
REDUCERS = [
    "count",
    "sum",
    "mean",
    "median",
    "quantile",
    "min",
    "max",
    "stdev",
    "distinct",
    "first",
    "last",
]
MEASURES = (
    *(t.Measure(name=r, reducer=r, value=None if r == "count" else A, p=0.25) for r in REDUCERS),
    t.Measure(name="latest", reducer="max", value=D),
    t.Measure(name="a word", reducer="first", value=S),
    t.Measure(name="words", reducer="distinct", value=S),
)
PREVIOUS = tuple(t.Measure(name=f"{c.name}0", reducer="previous", value=c) for c in (A, S))
KEYS = [(), (S,), (B, S)]
REACHES = [(None, None), (None, 0), (0, None), (1, 0), (1, 1)]
STEPS = [
    t.Filter(test=call("gt", A, 0)),
    t.Expand(count=A, name="n"),
    t.Fold(columns=(A, B), key="k", value="v"),
    t.Sort(by=(t.SortKey(value=B, descending=True), t.SortKey(value=-A))),
    t.Sort(by=(t.SortKey(value=S, descending=True),)),
    t.Limit(count=lift(2)),
    t.Join(table="source", on=((A, B),), take=(("s2", S), ("d2", D), ("a2", A))),
    t.Join(table="source", on=(), take=(("s2", S),)),
    *(t.Aggregate(keys=keys, measures=measures) for keys in KEYS for measures in (MEASURES, ())),
    *(t.Enumerate(keys=keys, name="n") for keys in KEYS),
    *(t.Stack(keys=keys, value=A, start="from", end="to") for keys in KEYS),
    *(t.Pack(keys=keys, radius=B, x="x", y="y") for keys in KEYS),
    *(t.Window(keys=keys, measures=PREVIOUS) for keys in KEYS),
    *(
        t.Window(keys=keys, measures=MEASURES, before=before, after=after)
        for keys, (before, after) in itertools.product(KEYS[:2], REACHES)
    ),
]


def run(definitions, result, data=None):
    """`result(body)` is code for what to return, after the definitions."""
    whole, helpers = chart([ROWS, *definitions]), library("python", "matplotlib")
    body = Body(whole, helpers, Report())
    returned = result(body)
    code = "\n".join([*target._definitions(body, whole, True), f"result = {returned}"])
    imports, used = helpers.needed_by(code)
    names = {"data": data}
    exec("\n".join([imports, *used, *body.constants, code]), names)
    return names["result"]


def about(cell):
    return pytest.approx(cell, rel=1e-13, abs=1e-9) if isinstance(cell, float) else cell


def plain(cell):
    if pd.isna(cell):
        return None
    return dates.to_millis(cell) if isinstance(cell, pd.Timestamp) else cell


@pytest.mark.parametrize("name", FUNCTIONS)
def test_function_on_columns_and_on_single_values(name):
    for operands in ARGUMENTS.get(name, [(A,)]):
        args = tuple(map(lift, operands))
        expr = Call(function=name, args=args, type=call(name, *args).type)
        out = derived("out", "source", t.Derive(name="v", value=expr))
        expected = [row["v"] for row in Evaluator([ROWS, out]).rows("out")]

        def both(body, expr=expr):
            rows, single = body.variable("out"), Printer(body, Rows("row"))(expr)
            return f'{rows}["v"], [{single} for row in {rows}.to_dict("records")]'

        for cells in run([out], both):
            assert list(map(plain, cells)) == list(map(about, expected))
        assert run([out], both, data=[])[0].empty


@pytest.mark.parametrize("data", [None, []], ids=["rows", "empty"])
@pytest.mark.parametrize("step", STEPS, ids=lambda step: type(step).__name__)
def test_step(step, data):
    out = derived("out", "source", step)
    expected = Evaluator([ROWS, out], data).rows("out")
    rows = run([out], lambda body: body.variable("out"), data)
    assert len(rows) == len(expected)
    for position, wanted in enumerate(expected):
        got = {name: plain(rows[name].iloc[position]) for name in wanted}
        assert got == {name: about(cell) for name, cell in wanted.items()}


def test_impute_adds_zeros():
    out = derived("out", "source", t.Impute(keys=(), series=(S,), along=B, value=A))
    rows = run([out], lambda body: body.variable("out"))[["s", "b", "a"]].to_numpy()
    expected = [(r["s"], r["b"], r["a"]) for r in Evaluator([ROWS, out]).rows("out")]
    assert sorted(repr(tuple(map(plain, row))) for row in rows) == sorted(map(repr, expected))


def test_number_formats():
    numbers = [0.0, -0.0, 0.5, 2.5, -0.04, 0.125, 999.9999, -1234.5, 1e-7, 1234567.891, 1.5e15]
    numbers += [7.0, 2024.0, -2024.0, 1e12 - 1, 1e12, 1e15 - 1, 1e15]
    patterns = ", .15~g .0f +.0f $,.2f .0% ~s .3~s .2s ,d e .3g .2r (,.1f ^9.1f 010,.1f #x .2p"
    for number, pattern in itertools.product(numbers, ["", *patterns.split()]):
        helper, *extra = number_format(pattern)
        expected = format_number(number, pattern)
        assert getattr(formats, helper)(number, *map(eval, extra)) == expected, pattern
        assert formats.d3_format(number, pattern) == expected, pattern


def test_date_formats():
    for letter, pad in itertools.product("aAbBcdefgGHIjLmMpqQsSuUVwWxXyYZ%", ["", "-", "_", "0"]):
        pattern, millis = f"%{pad}{letter}", 1609556645007.0
        written = dates.d3_time_format(dates.from_millis(millis), pattern)
        assert written == format_date(millis, pattern), pattern


def test_ticks_and_nice():
    rng = random.Random(1)
    for _ in range(300):
        size, count = 10 ** rng.uniform(-3, 6), rng.randint(1, 12)
        low = round(rng.uniform(-2, 2) * size, 3)
        ends = [low, low + round(size, 3) + 0.001]
        assert ticks.linear_ticks(ends, count) == expected_ticks.linear_ticks(*ends, count)
        slack = (ends[1] - ends[0]) * SLACK if count > 1 else 0
        rounded = expected_ticks.nice(ends[0] + slack, ends[1] - slack, count)
        assert tuple(ticks.nice(ends, count)) == rounded
        ends = [size, size * 10 ** rng.uniform(0.1, 7)]
        assert ticks.log_ticks(ends, count) == pytest.approx(expected_ticks.log_ticks(*ends, count))
        ends = [1e12, 1e12 + round(10 ** rng.uniform(2, 12.3))]
        found = ticks.time_ticks(list(map(dates.from_millis, ends)), count)
        assert list(map(dates.to_millis, found)) == expected_ticks.time_ticks(*ends, count)


@pytest.mark.parametrize("count", [1, 2, 3, 4, 9, 60])
def test_packing(count):
    radii = [random.Random(i).uniform(1, 20) for i in range(count)]
    centres = [(centre.real, centre.imag) for centre in packing.pack_siblings(radii)]
    assert np.allclose(centres, pack(radii), atol=1e-6)
