"""Generated JavaScript computes what `evaluate` does. Cells are drawn as text and read back."""

import itertools
import random

import pytest

from tests.support.hand_built import chart, derived, fixed_scale, node, table
from transpile.core.diagnostics import Report
from transpile.evaluate import evaluate
from transpile.ir import tables as t
from transpile.ir.build import call, column, items, lift, when
from transpile.ir.expr import Call, Const, Rank, Scaled, ScaleInfo, Var
from transpile.ir.functions import DATE_UNITS, FUNCTIONS
from transpile.ir.marks import Text
from transpile.ir.scales import Categories, Extent, Part, Scale
from transpile.ir.schema import schemas
from transpile.targets.d3 import emit

A, B, N = column("a"), column("b"), column("n")
WORD, KIND, DAY = column("word", "text"), column("kind", "text"), column("day", "date")
LABELS = """(module, data) =>
  Array.from(module.default(data ?? undefined).querySelectorAll("text"), (t) => t.textContent)"""


def sample(*steps):
    chance = random.Random(1)
    pairs = list(itertools.product([None, -2.5, 0.0, 0.5, 3.0], [None, -2.0, 0.0, 3.0]))
    days = [None, 0.0, 1709251199000.0, 1704067200000.0, -86400001.0]

    def some(choices):
        return [chance.choice(choices) for _ in pairs]

    return table(
        "rows",
        *steps,
        types={"day": "date"},
        a=[a for a, _ in pairs],
        b=[b for _, b in pairs],
        n=some([0.0, 1.0, 2.0, 7.0]),
        word=some([None, "Éa$&", " 12.5 ", "a😀bc", "0x10", "ab"]),
        kind=some(["p", "q", None]),
        day=some(days),
    )


def shown(value):
    if value.type == "bool":
        return when(value, "yes", "no")
    if value.type == "date":
        return call("format_date", value, "%Y-%m-%d %H:%M:%S.%L")
    if value.type == "number":
        return call("format_number", value, ".9~g")
    return call("replace", value, " ", "_")


def check(browser, definitions, values=None, data=None):
    """With no `values`, every column of the last table."""
    last = [d for d in definitions if isinstance(d, t.Table)][-1].name
    values = values or [column(*pair) for pair in schemas(definitions)[last].items()]
    text = call("concat", "|", *(part for value in values for part in (shown(value), "|")))
    drawn = chart(definitions, node(Text, "cells", table=last, x=0, y=0, font_size=9, text=text))
    labels = browser.run(emit(drawn, Report()), LABELS, data)
    assert labels == evaluate(drawn, data).labels
    return labels


def calls(names, *argument_lists):
    return {name: [call(name, *args) for args in argument_lists] for name in names.split()}


NEVER = Const(value=None, type="date")
LINES = call("concat", WORD, " Wide 北海道 well-known\nsecond line")
PAIR = when(call("gt", N, 1), items([N, 7]), items([1, 2, 3]))
CASES = {
    **calls("add sub mul div mod pow atan2 min max coalesce", (A, B), (A - B, B - 1), (-A, 2)),
    **calls("neg sqrt exp log log10 abs sign floor ceil round sin cos tan asin acos", (A,)),
    **calls("radians from_millis", (A * 1000,)),
    **calls("ratio rem", (N, 4), (N * 3, N + 1)),
    **calls("random", (N, 5), (-N, N, 70000000)),
    **calls("eq ne lt le gt ge", (A, B), (A, 0), (WORD, "ab"), (DAY, DAY), (DAY, NEVER)),
    **calls("and or", (call("gt", A, 0), call("or", call("gt", B, 0), call("lt", N, 1)))),
    **calls("not", (call("lt", A, B),), (call("eq", A, B),)),
    **calls("in", (A, items([0, 3])), (WORD, items(["ab"])), (DAY, items([DAY]))),
    **calls("missing", (A,), (DAY,)),
    **calls("if", (call("gt", A, 0), WORD, KIND)),
    **calls("pick", (items([4, 5]), A), (items(["x", "y"]), A)),
    **calls("concat contains starts_with ends_with", (WORD, "a"), ("`${x}\\", WORD)),
    **calls("upper lower trim length to_number", (WORD,)),
    **calls("slice", (WORD, 1, 3), (WORD, B, 9)),
    **calls("replace", (WORD, "a", "$&"), (WORD, "a", WORD), (WORD, ".", ",")),
    **calls("shorten", (WORD, N), (WORD, 3)),
    **calls("format_duration", (A * 1234567,)),
    **calls("number_key", (A,), (A / 3,)),
    **calls("format_number", (A, "+.1%"), (A, when(call("gt", N, 1), "$,.2f", "d"))),
    **calls("format_date", (DAY, "%b %-d, %H")),
    **calls("year month day weekday hour minute second millis", (DAY,)),
    **calls("text_width longest_line count_lines", (LINES,)),
    **calls("wrap abridge", (LINES, 4)),
    **calls("most_lines", (items([LINES, "a"]), 3)),
    **calls("join_lines", (items([WORD, "a"]),)),
    **calls("line_at", (LINES, 1)),
    **calls("size", (PAIR,)),
    **{end: [call(end, PAIR, kind="number")] for end in ("first", "last")},
    **calls("is_dark", (when(call("gt", N, 1), "navy", "#ffffe0"),)),
    **calls("first_from", (items([1, 5, 15]), N)),
    **calls("make_date", (N + 2020, N * 3, B)),
    **calls("floor_date", *((DAY, unit) for unit in DATE_UNITS)),
    **calls("next_date", *((call("floor_date", DAY, unit), unit) for unit in DATE_UNITS)),
}


@pytest.mark.parametrize("function", FUNCTIONS)
def test_function(browser, function):
    assert any(isinstance(value, Call) for value in CASES[function])
    check(browser, [sample()], CASES[function])


def measures(*reducers):
    typed = [(r, DAY) for r in reducers if r in ("min", "first", "last", "distinct", "previous")]
    typed += [(r, WORD) for r in reducers if r in ("first", "last", "distinct", "previous")]
    return tuple(
        t.Measure(name=f"{r}_{value.name}", reducer=r, value=None if r == "count" else value, p=0.3)
        for r, value in [*((r, A) for r in reducers), *typed]
    )


REDUCERS = measures(*t.Reducer.__args__)
SLIDING = (*REDUCERS, *measures("previous"))
STEPS = {
    "filter": [t.Filter(test=call("gt", A, B))],
    "derive": [t.Derive(name="a", value=A + 1), t.Derive(name="c", value=A * N)],
    "aggregate by text": [t.Aggregate(keys=(KIND,), measures=REDUCERS)],
    "aggregate by several": [t.Aggregate(keys=(B, DAY), measures=REDUCERS)],
    "aggregate all": [t.Aggregate(keys=(), measures=REDUCERS)],
    "aggregate none": [t.Limit(count=lift(0)), t.Aggregate(keys=(), measures=REDUCERS)],
    "whole window": [t.Window(keys=(KIND,), measures=SLIDING)],
    "running window": [t.Window(keys=(KIND,), measures=SLIDING, after=0)],
    "window ahead": [t.Window(keys=(), measures=SLIDING, after=2)],
    "window behind": [t.Window(keys=(), measures=SLIDING, after=-1)],
    "sliding window": [t.Window(keys=(KIND,), measures=SLIDING, before=1, after=1)],
    "enumerate": [t.Enumerate(keys=(), name="i"), t.Enumerate(keys=(KIND, B), name="j")],
    "stack": [t.Stack(keys=(KIND,), value=B, start="low", end="high")],
    "impute": [
        t.Impute(keys=(KIND,), series=(WORD,), along=B, value=A),
        t.Aggregate(keys=(KIND, WORD, B), measures=measures("sum", "count")),
        t.Sort(by=tuple(t.SortKey(value=key) for key in (KIND, WORD, B))),
    ],
    "join": [t.Join(table="rows", on=((A, B),), take=(("w", WORD), ("m", N), ("when", DAY)))],
    "expand": [t.Expand(count=A, name="i")],
    "fold": [t.Fold(columns=(A, B), key="key", value="value")],
    "sort": [t.Sort(by=(t.SortKey(value=B, descending=True), t.SortKey(value=DAY)))],
    "sort text down": [t.Sort(by=(t.SortKey(value=KIND, descending=True), t.SortKey(value=A)))],
    "limit": [t.Limit(count=Var(name="width") / 150)],
    "pack": [
        t.Derive(name="r", value=call("abs", A) + 1),
        t.Pack(keys=(KIND,), radius=column("r"), x="x", y="y"),
        *(t.Derive(name=xy, value=call("round", column(xy) * 1e4 + 0.123)) for xy in "xy"),
    ],
}


@pytest.mark.parametrize("name", STEPS)
def test_step(browser, name):
    check(browser, [sample(), derived("result", "rows", *STEPS[name])])


@pytest.mark.parametrize(
    ("kind", "domain", "outputs", "options"),
    [
        ("linear", [0.13, 2.9], [100, 0], {"nice": lift(5)}),
        ("linear", [-1, 0, 2], [0, 10, 100], {"unknown": lift(-1)}),
        ("log", [0.1, 10], [0, 100], {"unknown": lift(-1)}),
        ("symlog", [-3, 3], [0, 100], {}),
        ("pow", [0, 3], [0, 100], {"exponent": 0.5}),
        ("pow", [0, 3], [0, 7, 100], {"exponent": 2}),
        ("threshold", [0, 1], ["x", "y", "z"], {"unknown": lift("?")}),
        ("ordinal", ["ab", "0x10", "z"], ["x", "y"], {}),
        ("band", ["ab", "0x10"], [90, 0], {"padding_inner": 0.2, "padding_outer": 0.1}),
        ("band", ["ab", "0x10"], [0, 90], {"padding_inner": 1, "unknown": lift(-1)}),
    ],
)
def test_scale(browser, kind, domain, outputs, options):
    value = WORD if isinstance(domain[0], str) else A
    result = Scaled(scale="scale", value=value, type=lift(outputs[0]).type)
    scale = fixed_scale("scale", kind, domain, outputs, **options)
    check(browser, [*scale, sample()], [result])


@pytest.mark.parametrize("kept", [0, 1, 6, 99])
def test_domains_of_each_copy(browser, kept):
    words, numbers = (Part(table="rows", value=WORD),), (Part(table="rows", value=B),)
    by_kind = {"range": (lift(0), column("size")), "copies": "kinds", "keys": (KIND,)}
    size = t.Measure(name="size", reducer="count")
    definitions = [
        sample(t.Limit(count=lift(kept))),
        derived("kinds", "rows", t.Aggregate(keys=(KIND,), measures=(size,))),
        Categories(name="order", parts=words),
        Categories(name="words", parts=words, only=words, keys=(KIND,)),
        Extent(name="numbers", kind="number", parts=numbers, keys=(KIND,)),
        Scale(name="x", kind="band", domain="words", **by_kind),
        Scale(name="y", kind="linear", domain="numbers", nice=lift(3), **by_kind),
    ]
    facts = [ScaleInfo(scale="x", fact=f) for f in ("bandwidth", "step", "count")]
    facts += [ScaleInfo(scale="y", fact=f) for f in ("start", "end")]
    values = [Scaled(scale="x", value=WORD), Scaled(scale="y", value=B), *facts]
    values.append(Rank(domain="order", value=WORD))
    assert len(check(browser, [*definitions, derived("all", "rows")], values)) == min(kept, 20)
    check(browser, [*definitions, t.Table(name="ticks", source=t.Ticks(scale="y", count=lift(3)))])


def test_cells_given_as_text_are_converted(browser):
    numbers = ["1.5", " 2 ", "", None, "1e3", "12 kg", "0x10", "Infinity", 7]
    days = ["2024-03-10", "2024-03-10T02:30", "2024-03-10 02:30:15", "2024-03", "2024", "", "soon"]
    days += ["2024-03-10T02:30:00+05:30", "2024-03-10T02:30:00.250Z"]
    words = ["NA", "06075", "", None, 12, True, "a", "b", 0]
    flags = ["true", "False", " YES ", "0", "1", "", None, True, False]
    types = {"day": "date", "word": "text", "on": "bool"}
    source = table("rows", types=types, a=[], day=[], word=[], on=[])
    cells = zip(numbers, days, words, flags, strict=True)
    rows = [dict(zip(("a", "day", "word", "on"), row, strict=True)) for row in cells]
    labels = check(browser, [source], data=rows)
    assert labels[1] == "|2|2024-03-10 02:30:00.000|06075|no|"
