"""Functions, steps and scales give in Vega what they give in `evaluate`."""

import random

import pytest

from tests.support import hand_built as hand
from tests.support.vega import altair_function, labels, vega_lite
from transpile.evaluate import evaluate
from transpile.ir import tables as t
from transpile.ir.build import call, column, items, lift, when
from transpile.ir.expr import Scaled, ScaleInfo, Values, Var
from transpile.ir.functions import DATE_UNITS, FUNCTIONS
from transpile.ir.marks import Paint, Text
from transpile.ir.passes.arithmetic import scales_to_arithmetic
from transpile.ir.scales import Categories, Extent, Part, Scale
from transpile.ir.schema import schemas
from transpile.ir.walk import descendants

A, B, DAY = column("a"), column("b"), column("day", "date")
K, S, FLAG = column("k", "text"), column("s", "text"), column("flag", "bool")


def rows(*steps, size=14):
    pick = random.Random(7).choice
    return hand.table(
        "rows",
        *steps,
        types={"day": "date", "flag": "bool"},
        a=[pick([None, 0.0, -2.5, 1.0, 3.0, 1000.0, 0.5]) for _ in range(size)],
        b=[pick([None, 0.0, -1.0, 2.0, 7.0]) for _ in range(size)],
        k=[pick(["pear", "fig", " 12.5 ", None]) for _ in range(size)],
        s=[pick(["e", "p", "it's"]) for _ in range(size)],
        day=[pick([None, 1709251199e3, 951782400e3, -8e9]) for _ in range(size)],
        flag=[pick([True, False]) for _ in range(size)],
    )


def shown(value):
    if value.type == "bool":
        return when(value, "yes", "no")
    if value.type == "date":
        return call("format_date", value, "%Y-%m-%d %H:%M:%S.%L")
    return call("format_number", value + 1e-11, ".6f") if value.type == "number" else value


def listing(table, values, name="line"):
    """A text a row. Its colour depends on the row, so that the order of painting counts."""
    text = call("concat", name, *(part for v in values for part in ("|", shown(v))), "|")
    paint = Paint(fill=when(call("eq", text, ""), "red", "black"))
    return hand.node(Text, name, table=table, x=0, y=0, text=text, font_size=9, paint=paint)


def whole(definitions, table):
    columns = schemas(definitions)[table].items()
    return hand.chart(definitions, listing(table, [column(*pair) for pair in columns]))


def assert_same_labels(chart):
    expected = evaluate(chart).labels
    assert expected
    assert labels(vega_lite(chart)) == expected


PROSE = call("concat", K, "~ Wim_s half-time (I)\n東京都の人口 😀 ", S)
UNARY = "neg sqrt log log10 abs sign floor ceil round sin cos tan asin acos radians missing"
BINARY = "add sub mul div mod pow atan2 min max eq ne lt le gt ge coalesce"
CALLS = [
    *(call(f, A) for f in UNARY.split()),
    *(call(f, A if f != "pow" else call("min", A, 4), B) for f in BINARY.split()),
    *(call(f, K) for f in ("upper", "lower", "trim", "length", "to_number")),
    *(call(f, K, S) for f in ("contains", "starts_with", "ends_with", "concat", "lt")),
    *(call(f, DAY) for f in ("year", "month", "day", "weekday", "hour", "minute", "second")),
    *(call("next_date", call("floor_date", DAY, unit), unit) for unit in DATE_UNITS),
    call("exp", when(call("gt", A, 5), A, B)),
    call("ratio", A, 4),
    call("rem", call("abs", A), 2),
    call("random", 3, call("abs", B)),
    call("or", call("and", FLAG, call("gt", A, 0)), call("not", FLAG)),
    call("in", A, items([0, 3])),
    when(FLAG, A, B) - (A - B),
    call("pick", items(["x", "y"]), A),
    call("pick", items([4, 5]), A),
    call("slice", K, 1, -1),
    call("replace", K, S, "$&"),
    call("shorten", K, 4),
    call("format_duration", A * 1234567),
    call("number_key", A),
    call("format_number", A, "$,.1f"),
    call("format_date", DAY, "%b %-d"),
    call("from_millis", call("millis", DAY) + 1),
    call("make_date", 2020, B * 3, A),
    *(call(f, PROSE) for f in ("text_width", "longest_line", "count_lines")),
    *(call("replace", call(f, PROSE, n), "\n", "/") for f in ("wrap", "abridge") for n in (5, 99)),
    call("line_at", PROSE, 1),
    call("most_lines", items([K, "a well-known name", S]), 6),
    call("count_lines", call("join_lines", items([K, S]))),
    *(
        call(f, Values(domain="ends", type="list"), kind="number")
        for f in ("size", "first", "last")
    ),
    call("first_from", items([1, 2, 5]), call("coalesce", A, 2)),
    *(call("is_dark", when(FLAG, *pair)) for pair in (("navy", "#ffd"), ("#0001", "#757575"))),
]


def test_every_function():
    assert {getattr(part, "function", "add") for part in descendants(tuple(CALLS))} == set(
        FUNCTIONS
    )
    ends = Extent(name="ends", kind="number", parts=(Part(table="rows", value=A),))
    chart = hand.chart([rows(), ends], listing("rows", CALLS))
    assert_same_labels(chart)
    assert labels(altair_function(chart)().to_dict(validate=False)) == evaluate(chart).labels


def measures(*extra):
    reducers = ["sum", "mean", "median", "min", "max", "stdev", "distinct", "first", "last"]
    return (
        t.Measure(name="n", reducer="count"),
        t.Measure(name="p30", reducer="quantile", value=A, p=0.3),
        t.Measure(name="p75", reducer="quantile", value=A, p=0.75),
        *(t.Measure(name=f"a_{r}", reducer=r, value=A) for r in (*reducers, *extra)),
        *(
            t.Measure(name=f"k_{r}", reducer=r, value=K)
            for r in ("first", "last", "distinct", *extra)
        ),
    )


SORT = t.Sort(by=(t.SortKey(value=B, descending=True), t.SortKey(value=K)))
TOTALS = t.Aggregate(keys=(K, S, FLAG), measures=(t.Measure(name="a", reducer="sum", value=A),))
STEPS = {
    "filter": [t.Filter(test=call("ge", A, 0))],
    "derive": [t.Derive(name="b", value=A + B), t.Derive(name="odd.name[0]'", value=B)],
    "aggregate": [t.Aggregate(keys=(S, B), measures=measures())],
    "whole window": [t.Window(keys=(S,), measures=measures())],
    "running window": [t.Window(keys=(S,), measures=measures("previous"), after=0)],
    "sliding window": [t.Window(keys=(), measures=measures(), before=1, after=1)],
    "enumerate": [t.Enumerate(keys=(S,), name="i"), t.Limit(count=lift(9))],
    "stack": [t.Stack(keys=(S,), value=A, start="low", end="high")],
    "expand": [t.Expand(count=A / 400 + B / 4, name="i")],
    "fold": [t.Fold(columns=(A, B), key="which", value="amount")],
    "join": [t.Join(table="other", on=((A, B), (S, S)), take=(("x", K), ("y", A), ("z", FLAG)))],
    "impute": [
        TOTALS,
        t.Impute(keys=(FLAG,), series=(S,), along=K, value=A),
        t.Sort(by=tuple(t.SortKey(value=v) for v in (when(FLAG, 1, 0), S, K))),
    ],
}


@pytest.mark.parametrize("name", STEPS)
def test_step_on_stored_and_on_sorted_rows(name):
    definitions = [
        rows(),
        hand.derived("other", "rows", SORT),
        hand.derived("plain", "rows", *STEPS[name]),
        hand.derived("sorted", "other", *STEPS[name]),
    ]
    marks = [whole(definitions, table).children[0] for table in ("plain", "sorted")]
    assert_same_labels(hand.chart(definitions, marks[0], marks[1].replace(name="second")))


def test_union_keeps_equal_rows_and_their_order():
    union = t.Table(name="both", source=t.Union(tables=("other", "rows"), columns=(A, S)))
    assert_same_labels(whole([rows(), hand.derived("other", "rows", SORT), union], "both"))


@pytest.mark.parametrize("size", [0, 14])
def test_summaries(size):
    summaries = [t.Summary(name=m.name, table="rows", measure=m) for m in measures()]
    values = [Var(name=s.name, type=s.measure.type) for s in summaries]
    source = rows().source.replace(size=size, cells=tuple(c[:size] for c in rows().source.cells))
    table = t.Table(name="rows", source=source, steps=(SORT,))
    assert_same_labels(hand.chart([table, *summaries], listing(None, values)))


def copies_with_scales(kind):
    pick = random.Random(kind)
    spans = {"time": (1, 12.5), "log": (-3, 8)}.get(kind, (-4, 7))
    cells = [
        (
            f"c{copy}",
            base + size * pick.random() if kind != "log" else 10 ** (pick.random() * reach),
        )
        for copy in range(16)
        for size, reach in [(10 ** pick.uniform(*spans), pick.uniform(*spans))]
        for base in [1.6e12 if kind == "time" else size * pick.uniform(-2, 2)]
        for _ in range(1 if copy == 0 else 3)
    ]
    keys, numbers = map(list, zip(*cells, strict=True))
    numbers = [float(round(n)) for n in numbers] if kind == "time" else numbers
    value = column("v", "date" if kind == "time" else "number")
    extent = {"time": "date", "log": "log"}.get(kind, "number")
    return value, [
        hand.table("rows", types={"v": value.type}, k=keys, v=numbers),
        hand.derived("copies", "rows", t.Aggregate(keys=(K,), measures=())),
        Extent(name="span", keys=(K,), kind=extent, parts=(Part(table="rows", value=value),)),
        Scale(
            name="own",
            kind=kind,
            domain="span",
            range=(lift(300), lift(0)),
            nice=None if kind in ("log", "time") else lift(4),
            exponent=0.5,
            copies="copies",
            keys=(K,),
        ),
        t.Table(name="ticks", source=t.Ticks(scale="own", count=lift(4))),
    ]


@pytest.mark.parametrize("kind", ["linear", "pow", "symlog", "log", "time"])
def test_scales_and_ticks_of_each_copy(kind):
    value, definitions = copies_with_scales(kind)
    tick = column("value", value.type)
    places = [call("round", Scaled(scale="own", value=v) * 100 + 0.123) for v in (value, tick)]
    marks = listing("rows", [K, places[0]]), listing("ticks", [K, tick, places[1]], "tick")
    chart = hand.chart(definitions, *marks)
    assert evaluate(scales_to_arithmetic(chart)).labels == evaluate(chart).labels
    assert_same_labels(chart)


def test_categories_of_each_copy():
    parts = (Part(table="other", value=K), Part(table="rows", value=S))
    definitions = [
        rows(),
        hand.derived("other", "rows", SORT),
        hand.derived("copies", "rows", t.Aggregate(keys=(S,), measures=())),
        Categories(name="kinds", keys=(S,), parts=parts, only=(Part(table="rows", value=K),)),
        Scale(
            name="own",
            kind="band",
            domain="kinds",
            range=(lift(90), lift(0)),
            padding_inner=0.3,
            copies="copies",
            keys=(S,),
        ),
        t.Table(name="ticks", source=t.Ticks(scale="own")),
    ]
    value = column("value", "text")
    facts = [ScaleInfo(scale="own", fact=f) for f in ("bandwidth", "step", "count")]
    assert_same_labels(
        hand.chart(
            definitions, listing("ticks", [S, value, Scaled(scale="own", value=value), *facts])
        )
    )
