import math
import random
from datetime import date
from itertools import combinations

import pytest

from tests.support.hand_built import derived, table
from transpile.core.diagnostics import CompileError, Span
from transpile.evaluate import Evaluator
from transpile.evaluate.pack import pack
from transpile.ir import tables as t
from transpile.ir.build import call, column, lift
from transpile.ir.expr import Var

KEY, N = column("key", "text"), column("n")
CELLS = {"key": ["b", "a", "b", None, "b", "b"], "n": [4, None, -1, 2, None, 3]}


def after(*steps, others=(), **cells):
    return Evaluator([*others, table("rows", *steps, **cells or CELLS)]).table("rows")


def measure(reducer, p=None):
    return t.Measure(name="m", reducer=reducer, value=None if reducer == "count" else N, p=p)


def test_filter_and_derive():
    rows = after(t.Filter(test=call("gt", N, 0)), t.Derive(name="n", value=N * 2))
    assert (rows["key"], rows["n"]) == (["b", "(missing)", "b"], [8, 4, 6])


@pytest.mark.parametrize(
    ("reducer", "expected"),
    [
        ("count", [4, 1, 1]),
        ("sum", [6, 0, 2]),
        ("mean", [2, None, 2]),
        ("median", [3, None, 2]),
        ("quantile", [1, None, 2]),
        ("min", [-1, None, 2]),
        ("max", [4, None, 2]),
        ("stdev", [math.sqrt(7), None, None]),
        ("distinct", [3, 0, 1]),
        ("first", [4, None, 2]),
        ("last", [3, None, 2]),
    ],
)
def test_aggregate(reducer, expected):
    rows = after(t.Aggregate(keys=(KEY,), measures=(measure(reducer, 0.25),)))
    assert (rows.names, rows["key"], rows["m"]) == (["key", "m"], ["b", "a", "(missing)"], expected)


def test_no_rows_give_no_groups_but_a_summary():
    summaries = [
        t.Summary(name="count", table="rows", measure=measure("count")),
        t.Summary(name="top", table="rows", measure=measure("max")),
    ]
    total = derived("total", "rows", t.Aggregate(keys=(), measures=(measure("sum"),)))
    evaluator = Evaluator([table("rows", n=[]), total, *summaries])
    assert evaluator.rows("total") == []
    assert [evaluator.value(Var(name=name)) for name in ("count", "top")] == [0, None]


@pytest.mark.parametrize(
    ("reducer", "before", "ahead", "expected"),
    [
        ("sum", None, 0, [4, 0, 3, 2, 3, 6]),
        ("mean", None, 1, [1.5, None, 1.5, 2, 2, 2]),
        ("last", None, 0, [4, None, -1, 2, -1, 3]),
        ("max", 1, 0, [4, None, 4, 2, -1, 3]),
        ("count", 0, None, [4, 1, 3, 1, 2, 1]),
        ("min", None, None, [-1, None, -1, 2, -1, -1]),
        ("previous", None, None, [None, None, 4, None, -1, None]),
    ],
)
def test_window(reducer, before, ahead, expected):
    step = t.Window(keys=(KEY,), measures=(measure(reducer),), before=before, after=ahead)
    assert after(step)["m"] == expected


def test_enumerate():
    assert after(t.Enumerate(keys=(KEY,), name="i"))["i"] == [0, 0, 1, 0, 2, 3]


def test_stack_keeps_a_total_for_each_sign():
    rows = after(t.Stack(keys=(KEY,), value=N, start="from", end="to"))
    assert rows["from"] == [0, None, 0, 0, None, 4]
    assert rows["to"] == [4, None, -1, 2, None, 7]


def test_impute_fills_gaps_within_a_group():
    step = t.Impute(keys=(column("g"),), series=(KEY,), along=column("x"), value=N)
    rows = after(step, g=[1, 1, 1, 2], key=list("aaba"), x=[1, 2, 2, 9], n=[5, 6, 7, 8])
    assert rows.size == 5
    assert rows.row(4) == {"g": 1, "key": "b", "x": 1, "n": 0}


def test_join_takes_the_first_match_and_matches_missing():
    names = table("names", n=[4, 4, None], word=["four", "again", "none"])
    step = t.Join(table="names", on=((N, N),), take=(("said", column("word", "text")),))
    assert after(step, others=[names], n=[None, 4, 5])["said"] == ["none", "four", "(missing)"]


def test_expand():
    rows = after(t.Expand(count=N, name="i"), n=[1.2, None, -3, 0, 1])
    assert (rows["n"], rows["i"]) == ([1.2, 1.2, 1], [0, 1, 0])


def test_too_long_a_table_is_refused_where_it_is_defined():
    huge = table("rows", t.Expand(count=N, name="i"), n=[1e300]).replace(span=Span(line=7))
    with pytest.raises(CompileError, match="limit") as raised:
        Evaluator([huge]).rows("rows")
    assert raised.value.diagnostics[0].span.line == 7


def test_only_what_is_asked_for_is_computed():
    huge = derived("huge", "rows", t.Expand(count=lift(1e9), name="i"))
    assert Evaluator([table("rows", n=[1]), huge]).rows("rows") == [{"n": 1}]


def test_fold():
    step = t.Fold(columns=(column("a"), column("b")), key="key", value="a")
    rows = after(step, a=[1, 2], b=[3, None])
    assert (rows["key"], rows["a"]) == (list("abab"), [1, 3, 2, None])


def test_sort_is_stable_with_missing_values_last():
    by = (t.SortKey(value=N, descending=True), t.SortKey(value=KEY))
    rows = after(t.Sort(by=by), n=[None, 1, 2, 1, 1], key=list("aaaaB"), i=[0, 1, 2, 3, 4])
    assert rows["i"] == [2, 4, 1, 3, 0]


def test_limit_and_union():
    both = t.Table(name="both", source=t.Union(tables=("few", "rows"), columns=(N,)))
    few = derived("few", "rows", t.Limit(count=lift(1)))
    assert Evaluator([table("rows", n=[5, 6]), few, both]).table("both")["n"] == [5, 5, 6]


def test_three_equal_circles_pack_around_the_origin():
    rows = after(t.Pack(keys=(), radius=N, x="x", y="y"), n=[3, 3, 3])
    assert rows["x"] == pytest.approx([-3, 3, 0])
    assert rows["y"] == pytest.approx([-math.sqrt(3), -math.sqrt(3), 2 * math.sqrt(3)])


def test_packed_circles_do_not_overlap():
    radii = [random.Random(seed).uniform(1, 20) for seed in range(60)]
    for (a, r), (b, s) in combinations(zip(pack(radii), radii, strict=True), 2):
        assert math.dist(a, b) > r + s - 1e-5


def test_given_rows_are_converted():
    types = {"day": "date", "ok": "bool"}
    rows = table("rows", types=types, key=["a"], n=[1], day=[0], ok=[True])
    given = [
        {"key": "06075", "n": "1e3", "day": "1970-01-02", "ok": "true"},
        {"key": 7.0, "n": math.nan, "day": date(1970, 1, 1), "ok": "false"},
        {"key": "", "n": "many", "day": None},
    ]
    for data in (given, {"rows": given}):
        assert [tuple(row.values()) for row in Evaluator([rows], data).rows("rows")] == [
            ("06075", 1000, 86_400_000, True),
            ("7", None, 0, False),
            ("(missing)", None, None, False),
        ]


def test_a_column_that_the_caller_lacks_is_named():
    with pytest.raises(CompileError, match="`n`"):
        Evaluator([table("rows", n=[1])], [{"m": 1}]).rows("rows")


def test_options_replace_defaults():
    param = t.Param(name="gap_size", option="gap", default=lift(1))
    double = t.Value(name="double", value=Var(name="gap_size") * 2)
    assert Evaluator([param, double], options={"gap": 4}).value(Var(name="double")) == 8
