import pytest

from tests.support.hand_built import fixed_scale, table
from transpile.core.dates import format_date, read_date
from transpile.evaluate import Evaluator
from transpile.ir import tables as t
from transpile.ir.build import column, lift
from transpile.ir.expr import Rank, Scaled, ScaleInfo
from transpile.ir.scales import DAY, Categories, Extent, Part, Scale

KEY, WORD, N = column("key", "text"), column("word", "text"), column("n")


def scale(*arguments, **options):
    return Evaluator(fixed_scale("s", *arguments, **options)).scale("s")


@pytest.mark.parametrize(
    ("kind", "domain", "outputs", "value", "expected"),
    [
        ("linear", [0, 10], [100, 0], 12, -20),
        ("linear", [10, 0], [0, 100], 2, 80),
        ("linear", [5, 5], [0, 100], 9, 50),
        ("linear", [0, 1, 11], [0, 50, 100], 6, 75),
        ("linear", [0, 10], [0, 80, 100], 7.5, 90),
        ("linear", [0, 10], [0, 100], None, None),
        ("log", [1, 100], [0, 100], 10, 50),
        ("log", [1, 100], [0, 100], 0, None),
        ("symlog", [-3, 3], [0, 100], 1, 75),
        ("pow", [0, 100], [0, 10], 25, 5),
        ("linear", [0, 2], ["#000", "#ff0a01"], 1, "#800501"),
        ("linear", [0, 2], ["#000000", "#ffffff"], 3, "#ffffff"),
        ("linear", [0, 4], ["#000000", "#0000ff", "#00c8ff"], 3, "#0064ff"),
        ("threshold", [0, 10], ["low", "mid", "high"], 10, "high"),
        ("threshold", [0, 10], ["low", "mid", "high"], -1, "low"),
        ("ordinal", ["a", "b", "c"], ["red", "blue"], "c", "red"),
        ("ordinal", ["a"], ["red"], "z", None),
    ],
)
def test_mapping(kind, domain, outputs, value, expected):
    assert scale(kind, domain, outputs, exponent=0.5)(value) == pytest.approx(expected)


def test_unknown():
    colours = scale("ordinal", ["a"], ["red"], unknown=lift("grey"))
    assert [colours("a"), colours("z")] == ["red", "grey"]


def test_bands_and_points():
    bands = scale("band", "abc", [160, 0], padding_inner=0.2, padding_outer=0.2)
    assert [*map(bands, "abc"), bands.step, bands.bandwidth] == pytest.approx([110, 60, 10, 50, 40])
    assert scale("band", "a", [0, 100], padding_inner=1)("a") == 50


@pytest.mark.parametrize(
    ("domain", "count", "expected"),
    [([0.13, 9.6], 5, [0, 10]), ([97, -12], 5, [100, -20]), ([0.11, 0.28], 2, [0.1, 0.3])],
)
def test_nice(domain, count, expected):
    assert scale("linear", domain, [0, 1], nice=lift(count)).domain == expected


@pytest.mark.parametrize(
    ("kind", "domain", "count", "expected"),
    [
        ("linear", [0, 0.45], 5, [0, 0.1, 0.2, 0.3, 0.4]),
        ("linear", [95, -10], 2, [50, 0]),
        ("linear", [0, 1], 0, []),
        ("log", [7, 30], 5, [7, 8, 9, 10, 20, 30]),
        ("log", [1, 1e6], 3, [1, 100, 1e4, 1e6]),
        ("log", [11, 14], 3, [11, 12, 13, 14]),
    ],
)
def test_ticks(kind, domain, count, expected):
    assert scale(kind, domain, [0, 1]).ticks(count) == expected


@pytest.mark.parametrize(
    ("start", "end", "specifier", "expected"),
    [
        ("2001-06-01", "2021", "%Y", "2005 2010 2015 2020"),
        ("2024-01-15", "2025", "%b", "Apr Jul Oct Jan"),
        ("2024-03-01", "2024-03-29", "%a%d", "Sun03 Sun10 Sun17 Sun24"),
        ("2024-03-01T01:00", "2024-03-02", "%H", "06 12 18 00"),
    ],
)
def test_time_ticks(start, end, specifier, expected):
    ticks = scale("time", [read_date(start), read_date(end)], [0, 1]).ticks(4)
    assert [format_date(tick, specifier) for tick in ticks] == expected.split()


@pytest.mark.parametrize(
    ("kind", "cells", "expected"),
    [
        ("number", [3, None, -1], [-1, 3]),
        ("number", [], [0, 1]),
        ("number", [0], [0, 1]),
        ("number", [5, 5], [4, 6]),
        ("log", [0, -1], [1, 10]),
        ("log", [0, 8], [4, 16]),
        ("date", [None], [0, DAY]),
        ("date", [DAY], [0, 2 * DAY]),
    ],
)
def test_an_extent_always_has_a_length(kind, cells, expected):
    extent = Extent(name="d", kind=kind, parts=(Part(table="rows", value=N),))
    assert Evaluator([table("rows", n=cells), extent]).domain("d") == expected


def test_copies_keep_the_order_of_the_whole_table():
    order, only = (Part(table="order", value=WORD),), (Part(table="rows", value=WORD),)
    evaluator = Evaluator(
        [
            table("order", word=list("zyxw")),
            table("rows", key=list("aab"), word=list("xzy")),
            Categories(name="each", keys=(KEY,), parts=order, only=only),
            Categories(name="all", parts=order, only=only),
        ]
    )
    assert evaluator.domains("each") == {("a",): ["z", "x"], ("b",): ["y"]}
    assert [evaluator.value(Rank(domain="all", value=lift(word))) for word in "xw"] == [2, -1]


def test_a_scale_for_each_copy():
    parts = (Part(table="rows", value=N),)
    outputs = (lift(0), column("size"))
    evaluator = Evaluator(
        [
            table("rows", key=list("aab"), n=[2, 4, 10]),
            table("copies", key=list("abc"), size=[100, 50, 10]),
            Extent(name="d", kind="number", keys=(KEY,), parts=parts, include=(lift(0),)),
            Scale(name="s", kind="linear", domain="d", range=outputs, copies="copies", keys=(KEY,)),
            t.Table(name="ticks", source=t.Ticks(scale="s", count=lift(1))),
        ]
    )
    assert evaluator.cells(Scaled(scale="s", value=N), evaluator.table("rows")) == [50, 100, 50]
    assert evaluator.value(ScaleInfo(scale="s", fact="end"), {"key": "c"}) == 1
    assert [tuple(row.values()) for row in evaluator.rows("ticks")] == [
        ("a", 0, 0),
        ("b", 0, 0),
        ("b", 10, 1),
        ("c", 0, 0),
        ("c", 1, 1),
    ]
