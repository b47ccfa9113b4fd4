"""Native Python code takes rows in every usual form, and refuses what it cannot read."""

import copy
from datetime import date, timedelta
from functools import cache

import pandas as pd
import polars as pl
import pytest

from tests.support.frames import plan_of, run, source_of
from transpile.targets.python import format_python
from transpile.targets.python.frames import Frames

pytestmark = pytest.mark.filterwarnings("error")

SPEC = """chart {
  data sales: "sales.csv" { zip: text }
  symbol { x ~ day; y ~ units; fill ~ zip; shape ~ fresh }
}"""
ROWS = [
    {"zip": "06075", "units": "1.5", "day": "2024-02-29", "fresh": "true", "note": "a"},
    {"zip": "NA", "units": "", "day": "", "fresh": "false", "note": "b"},
    {"zip": "", "units": "-3", "day": "2024-03-01", "fresh": "", "note": "c"},
]
COLUMNS = {name: [row[name] for row in ROWS] for name in ROWS[0]}
TYPED = {
    "zip": ["06075", "NA", None],
    "units": [1.5, None, -3.0],
    "day": [date(2024, 2, 29), None, date(2024, 3, 1)],
    "fresh": [True, False, None],
    "note": ["a", "b", "c"],
}
FORMS = {
    "rows": lambda: ROWS,
    "columns": lambda: COLUMNS,
    "typed columns": lambda: TYPED,
    "pandas": lambda: pd.DataFrame(ROWS, index=[7, 7, 2]),
    "named index": lambda: pd.DataFrame(TYPED).set_index("day"),
    "index that is also a column": lambda: pd.DataFrame(TYPED).set_index("zip", drop=False),
    "nullable types": lambda: pd.DataFrame(TYPED).convert_dtypes(),
    "categories": lambda: pd.DataFrame(TYPED).astype({"zip": "category"}),
    "polars": lambda: pl.DataFrame(TYPED),
}


def frames_of(spec, tables, embed=True):
    frames = Frames(plan_of(spec, tables, embed=embed))
    return frames, [], ", ".join(frames.variable(table.name) for table in frames.plan.inputs)


def reader_of(spec, embed=True, **tables):
    return run(*frames_of(spec, tables, embed))


@cache
def usual(embed=True):
    return reader_of(SPEC, embed, sales=ROWS)


def cells(column):
    return [None if pd.isna(cell) else cell for cell in column]


def assert_read(sales):
    assert cells(sales["zip"]) == ["06075", "NA", "(missing)"]
    assert cells(sales["units"]) == [1.5, None, -3]
    days = [pd.Timestamp("2024-02-29", tz="UTC"), None, pd.Timestamp("2024-03-01", tz="UTC")]
    assert cells(sales["day"]) == days
    assert cells(sales["fresh"]) == [True, False, False]
    assert list(sales.index) == [0, 1, 2]


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_one_frame_and_stays_as_it_was(form, named):
    data = FORMS[form]()
    before = copy.deepcopy(data)
    sales = usual()({"sales": data} if named else data)
    assert_read(sales)
    assert cells(sales["note"]) == ["a", "b", "c"]
    assert data.equals(before) if hasattr(data, "equals") else data == before


def test_the_embedded_rows_hold_only_the_columns_that_are_read():
    assert_read(usual()())
    assert "note" not in usual()()


@pytest.mark.parametrize("none", [[], {"sales": []}, {"units": []}, pd.DataFrame(), pl.DataFrame()])
def test_no_rows_give_an_empty_frame_of_the_right_types(none):
    sales = usual()(none)
    assert (len(sales), sales["units"].dtype, str(sales["day"].dt.tz)) == (0, float, "UTC")


@pytest.mark.parametrize(
    ("data", "culprit"),
    [
        ({"sale": ROWS}, "'sales'.*'sale'"),
        ({"sale": []}, "'sales'.*'sale'"),
        ({name: cells for name, cells in COLUMNS.items() if name != "units"}, "'units'"),
        ([{"zip": "1", "units": 1, "fresh": True}], "'day'"),
        ([{**ROWS[0], "units": "many"}], "'many'"),
        ([{**ROWS[0], "day": "03/04/2024"}], "03/04/2024"),
        ([{**ROWS[0], "fresh": "maybe"}], "'fresh' has 'maybe'"),
    ],
)
def test_an_error_names_the_culprit(data, culprit):
    with pytest.raises((ValueError, KeyError), match=culprit):
        usual()(data)


def test_code_without_rows_needs_some():
    assert_read(usual(embed=False)(ROWS))
    for nothing in (None, {}):
        with pytest.raises(ValueError, match="'sales'"):
            usual(embed=False)(nothing)


def test_the_words_that_the_file_had_for_missing_numbers_are_still_read():
    rows = [*ROWS, {**ROWS[1], "units": "NA"}]
    sales = reader_of(SPEC, sales=rows)(rows)
    assert (cells(sales["units"])[-1], sales["zip"].iloc[-1]) == (None, "NA")


@pytest.mark.parametrize("y", ["sales", "other", "count()"])
def test_a_column_may_have_the_name_of_its_table(y):
    columns = {"sales": [1, 2], "other": [3, 4]}
    rows = pd.DataFrame(columns).to_dict("records")
    read = reader_of(
        f'chart {{ data sales: "s.csv"; circle {{ x ~ sales; y ~ {y} }} }}', sales=rows
    )
    for data in (columns, rows, pd.DataFrame(rows)):
        assert cells(read(data)["sales"]) == cells(read({"sales": data})["sales"]) == [1, 2]
        assert cells(read({"sales": data, "costs": []})["sales"]) == [1, 2]


TWO = """chart {
  data a: "a.csv"
  data b: "b.csv"
  circle { x ~ n; y ~ n }
  circle { from: b; x ~ m; y ~ m }
}"""


def test_a_mapping_replaces_the_tables_that_it_names():
    read = reader_of(TWO, a=[{"n": 1}], b=[{"m": 2}])

    def both(data):
        a, b = read(data)
        return [*a["n"], *b["m"]]

    assert both(None) == [1, 2]
    assert both([{"n": 5}]) == both({"n": [5]}) == both({"a": {"n": [5]}}) == [5, 2]
    assert both({"b": [{"m": 6}]}) == [1, 6]
    with pytest.raises(ValueError, match="'bb'"):
        read({"bb": [{"m": 6}]})


@pytest.mark.parametrize(
    ("column", "setting", "given", "expected"),
    [
        ('date("%d/%m/%Y")', "", ["03/04/2024", "2024-04-03", date(2024, 4, 3)], "2024-04-03"),
        ('date("%s")', "", ["86400", 86400, "1970-01-02"], "1970-01-02"),
        ("date", "", ["2024-04-03T09:00+09:00", "2024-04-03T00:00Z"], "2024-04-03"),
        ("date", 'timezone: "Asia/Tokyo"', ["2024-04-02T15:00Z", "2024-04-03"], "2024-04-03"),
        ("duration", "", ["26:04:00", 93_840_000, timedelta(minutes=1564)], 93_840_000),
    ],
)
def test_dates_and_durations(column, setting, given, expected):
    spec = f'chart {{\n{setting}\ndata t: "t.csv" {{ at: {column} }}\ncircle {{ x ~ at }} }}'
    read = reader_of(spec, t=[{"at": given[0]}])
    expected = pd.Timestamp(expected, tz="UTC") if isinstance(expected, str) else expected
    assert cells(read()["at"]) == [expected]
    assert cells(read({"at": [*given, ""]})["at"]) == [expected] * len(given) + [None]


@pytest.mark.parametrize("embed", [True, False])
def test_the_module_is_as_black_would_leave_it(embed):
    long = {"a": [{"n": n} for n in range(99)], "b": [{"m": m} for m in range(99)]}
    for spec, tables in ((SPEC, {"sales": ROWS}), (TWO, long)):
        code = source_of(*frames_of(spec, tables, embed))
        assert format_python(code) == code


def test_many_rows_share_lines():
    rows = ROWS * 40
    code = source_of(*frames_of(SPEC, {"sales": rows}))
    assert code.count("\n") < len(rows)
    assert reader_of(SPEC, sales=rows)().equals(usual()(rows).drop(columns="note"))


def test_options_keep_their_names_or_say_that_they_cannot():
    spec = "chart { param topN: 1; param bin: 2; param len: 3; circle { x: topN + bin + len } }"
    frames = Frames(plan_of(spec, {}))
    assert [option.name for option in frames.options[:3]] == ["topN", "bin", "len_option"]
    (warning,) = frames.plan.report.diagnostics
    assert "`len_option`" in warning.message
