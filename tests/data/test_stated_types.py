"""Tables written by pandas, polars, Arrow and openpyxl keep the types that they state."""

import io
import json
import subprocess
import sys
import zipfile
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import transpile

BARS = "rect { x ~ k; y ~ v }"


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


def column(tables, name="k"):
    assert tables.ok, tables.errors
    return [row[name] for row in tables.rows("t")]


def messages(tables):
    return " ".join(found.message for found in tables.diagnostics)


@pytest.fixture
def read(tmp_path):
    def read(data, marks=BARS, overrides=""):
        if isinstance(data, bytes):
            (tmp_path / "t.dat").write_bytes(data)
            data = None
        spec = f'chart {{ data t: "t.dat" {overrides}; {marks} }}'
        return transpile.tables(spec, folder=tmp_path, data=data)

    return read


def polars_parquet(frame):
    out = io.BytesIO()
    frame.write_parquet(out)
    return out.getvalue()


def workbook(rows, merged=(), formats=None, hidden=()):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, shown in (formats or {}).items():
        book.active[cell].number_format = shown
    for row in hidden:
        book.active.row_dimensions[row].hidden = True
    book.save(out)
    return out.getvalue()


WHOLE_COLUMNS = {
    "pandas": lambda frame: frame,
    "pandas parquet": lambda frame: frame.to_parquet(),
    "arrow": pa.Table.from_pandas,
    "polars": pl.from_pandas,
    "polars parquet": lambda frame: polars_parquet(pl.from_pandas(frame)),
}
EACH_CELL = {
    "rows": lambda frame: frame.to_dict("records"),
    "lists": lambda frame: frame.to_dict("list"),
    "dicts": lambda frame: frame.to_dict(),
    "arrays": lambda frame: {name: frame[name].to_numpy() for name in frame},
    "json": lambda frame: frame.to_json(orient="records").encode(),
    "xlsx": lambda frame: workbook([list(frame), *frame.to_numpy().tolist()]),
}
WAYS = WHOLE_COLUMNS | EACH_CELL


@pytest.mark.parametrize("way", WAYS)
def test_codes_stay_text_and_digits_serve_as_measures(read, way):
    frame = pd.DataFrame({"k": ["3.10", "3.1", "7"], "v": ["1.5", "1.50", "2"]})
    tables = read(WAYS[way](frame.assign(v=[1, 2, 3])))
    assert column(tables) == ["3.10", "3.1", "7"] and not tables.diagnostics
    assert column(read(WAYS[way](frame.assign(k=list("abc")))), "v") == [1.5, 1.5, 2]
    assert column(read(WAYS[way](frame), "rect { x ~ k; y ~ sum(v) }"), "v") == [1.5, 1.5, 2]
    both = read(WAYS[way](frame.assign(k=["1.10", "1.20", "2"], v=["1", "2", "3"])))
    assert (column(both), column(both, "v")) == (["1.10", "1.20", "2"], [1, 2, 3])
    dots = read(WAYS[way](frame.assign(v=[1, 2, 3])), "circle { x ~ k; y ~ v }")
    assert column(dots) == ["3.10", "3.1", "7"] and "{ k: number }" in messages(dots)


def test_quoted_amounts_rise_over_numbered_categories(read):
    assert column(read([{"k": 1, "v": "10.50"}, {"k": 2, "v": "3"}]), "v") == [10.5, 3]


TYPED = [
    (pd.array([2**60, 2**60 + 1]), [str(2**60), str(2**60 + 1)]),
    (pd.array([1, None], dtype="Int64"), [1, None]),
    (pd.array([True, None], dtype="boolean"), [True, None]),
    (np.array([0.1, np.nan], dtype="float32"), [0.1, None]),
    ([Decimal("1.234"), Decimal("2.500")], [1.234, 2.5]),
    (["NA", None], ["NA", None]),
    (["01/02/2024", "03/04/2024"], ["01/02/2024", "03/04/2024"]),
    ([date(2024, 1, 3), None], [utc(2024, 1, 3), None]),
    (pd.to_datetime(["2024-01-03 08:30", None]).as_unit("ns"), [utc(2024, 1, 3, 8, 30), None]),
    (pd.date_range("2024-01-01", periods=2, tz="Asia/Tokyo"), [utc(2024, 1, 1), utc(2024, 1, 2)]),
    ([b"ab", b"\xff\x00"], ["ab", "0xff00"]),
    ([[1, 2], []], ["[1, 2]", "[]"]),
]


@pytest.mark.parametrize("way", WHOLE_COLUMNS)
@pytest.mark.parametrize(("cells", "expected"), TYPED)
def test_a_typed_column(read, way, cells, expected):
    frame = pd.DataFrame({"k": cells, "v": [1.234, 3.125], "note": ["2,5", "1,5"]})
    tables = read(WHOLE_COLUMNS[way](frame))
    assert (column(tables), column(tables, "v")) == (expected, [1.234, 3.125])


@pytest.mark.parametrize("way", WHOLE_COLUMNS)
def test_durations_and_objects(read, way):
    waits = pd.to_timedelta([90, None], unit="s").as_unit("ns")
    frame = pd.DataFrame({"k": ["a", "b"], "v": waits, "at": [{"x": 1}, {"x": 2}]})
    tables = read(WHOLE_COLUMNS[way](frame))
    assert (column(tables, "v"), column(tables, "at.x")) == ([90_000, None], [1, 2])


@pytest.mark.parametrize("unit", ["Y", "Y-JUN", "Q", "Q-MAR", "M", "W", "W-WED", "D", "h", "min"])
def test_periods_are_their_first_moments(read, unit):
    periods = pd.period_range("2024-02-14", periods=2, freq=unit)
    frame = pd.DataFrame({"k": periods, "v": [1, 2]})
    expected = list(periods.start_time.tz_localize("UTC"))
    assert column(read(frame)) == column(read(frame.to_parquet())) == expected


@pytest.mark.parametrize("way", ["pandas", "pandas parquet"])
def test_an_index_is_a_column(read, way):
    for index in (pd.RangeIndex(2020, 2022), pd.Index(["a", "b"])):
        frame = pd.DataFrame({"v": [1, 2]}, index=index.rename("k"))
        assert column(read(WAYS[way](frame))) == list(index)
    assert column(read(WAYS[way](frame.rename_axis(None))), "index") == ["a", "b"]


def test_a_series_and_a_lazy_frame(read):
    frame = pd.DataFrame({"k": list("aba"), "v": [1, 2, 3]})
    assert read(frame.groupby("k").v.sum()).rows("t") == [{"k": "a", "v": 4}, {"k": "b", "v": 2}]
    assert column(read({"t": pl.from_pandas(frame).lazy()})) == list("aba")


def test_ordered_categories_keep_their_order(read):
    order, cells = ["low", "mid", "high"], ["high", "low", "mid"]
    frame = pd.DataFrame({"k": pd.Categorical(cells, order, ordered=True), "v": [3, 1, 2]})
    enum = pl.DataFrame({"k": pl.Series(cells, dtype=pl.Enum(order)), "v": [3, 1, 2]})
    schema = frame.to_json(orient="table").encode()
    for data in (frame, enum, frame.to_parquet(), polars_parquet(enum), schema):
        tables = read(data)
        assert (column(tables), column(tables, "v")) == (order, [1, 2, 3])
    kept = read(frame, "rect { x ~ k; y ~ first(v) }")
    assert column(kept) == cells and 'domain: ["low", "mid", "high"]' in messages(kept)


def test_columns_that_are_empty_or_unequal(read):
    assert column(read({"k": [], "v": []})) == []
    assert "`v` has 1 cells, but `k` has 2" in messages(read({"k": ["a", "b"], "v": [1]}))


def test_reading_needs_neither_pandas_nor_polars(tmp_path):
    frame = pd.DataFrame({"k": pd.period_range("2024-04", periods=1, freq="Q"), "v": [1]})
    frame.to_parquet(tmp_path / "t.parquet")
    script = f"""import sys, transpile
sys.modules["pandas"] = sys.modules["polars"] = None
for data in None, dict(k=["a"], v=[1]):
    print(transpile.tables('chart {{ data t: "t.parquet"; {BARS} }}', folder=sys.argv[1], data=data)
    .csv("t"))"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert done.stdout.split() == ["k,v", "2024-04-01,1", "k,v", "a,1"], done.stderr


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records"])
def test_what_to_json_writes(read, orient):
    days = pd.to_datetime(["1969-12-25", "2024-01-03"])
    frame = pd.DataFrame({"k": days, "v": [1.5, None], "name": ["a", "b"]})
    tables = read(frame.to_json(orient=orient).encode())
    assert column(tables) == [utc(1969, 12, 25), utc(2024, 1, 3)]
    assert (column(tables, "v"), column(tables, "name")) == ([1.5, None], ["a", "b"])


@pytest.mark.parametrize("orient", ["columns", "index", "split"])
def test_the_specs_names_show_which_way_json_lies(read, orient):
    frame = pd.DataFrame({"k": [1, 2], "v": [3, 4]}, index=["a", "b"])
    expected = [{"index": "a", "k": 1, "v": 3}, {"index": "b", "k": 2, "v": 4}]
    assert read(frame.to_json(orient=orient).encode()).rows("t") == expected


def test_durations_in_json(read):
    frame = pd.DataFrame({"k": ["a", "b"], "v": pd.to_timedelta([-2, 90_000], unit="s")})
    assert column(read(frame.to_json(date_format="iso").encode()), "v") == [-2000, 90_000_000]


def test_large_amounts_in_json_are_no_dates(read):
    rows = [{"k": "a", "v": 1_700_000_000_000}, {"k": "b", "v": 2_100_000_000_000}]
    assert column(read(json.dumps(rows).encode()), "v") == [1.7e12, 2.1e12]
    compared = read(b'[{"date": 1704067200000}]', "rect { where: date > 5 }")
    assert column(compared, "date") == [1704067200000]


@pytest.mark.parametrize(
    ("cells", "formats", "expected"),
    [
        ([1.234, "2,5", 3.125], {}, [1.234, 2.5, 3.125]),
        ([0.12, "15%"], {"B2": "0%"}, [0.12, 0.15]),
        ([6075, 94110], {"B2": "00000", "B3": "00000"}, ["06075", "94110"]),
        ([True, False], {}, [True, False]),
        ([date(2024, 1, 3), "25.2.2024"], {}, [utc(2024, 1, 3), utc(2024, 2, 25)]),
        ([time(0, 1), timedelta(hours=26)], {}, [60_000, 93_600_000]),
        ([1, "#N/A", "n/a"], {}, [1, None, None]),
    ],
)
def test_each_cell_of_a_workbook_has_its_own_type(read, cells, formats, expected):
    tables = read(workbook([["k", "v"], *zip("abc", cells, strict=False)], formats=formats))
    assert column(tables, "v") == expected and not tables.diagnostics


def test_merged_labels_hold_for_their_rows(read):
    rows = [["Report"], ["k", "v"], ["North", 1], [None, 2], ["South", 3]]
    tables = read(workbook(rows, ["A1:B1", "A3:A4"]))
    assert column(tables) == ["North", "North", "South"] and not tables.diagnostics
    assert "merged number 1" in messages(read(workbook([rows[1], ["a", 1], ["b"]], ["B2:B3"])))


def test_headers_of_two_levels(read):
    rows = [["k", "Sales", None, "Cost"], [None, 2023, 2024, 2023, "v"], ["a", 1, 2, 3, 4]]
    assert read(workbook(rows, ["A1:A2", "B1:C1", "D1:E1"])).rows("t") == [
        {"k": "a", "Sales 2023": 1, "2024": 2, "Cost 2023": 3, "v": 4}
    ]
    frame = pd.DataFrame({"k": list("aab"), "n": [1, 2, 3], "m": [4, 5, 6]})
    out = io.BytesIO()
    frame.groupby("k").agg(["min", "max"]).to_excel(out)
    first = {"k": "a", "n min": 1, "n max": 2, "m min": 4, "m max": 5}
    assert read(out.getvalue()).rows("t")[0] == first
    out = io.BytesIO()
    frame.assign(g=list("xyx")).pivot_table(index="k", columns="g", values=["n"]).to_excel(out)
    assert read(out.getvalue()).rows("t")[0] == {"k": "a", "x": 1, "y": 2}


def with_saved_value(content, value):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            new.writestr(name, part.replace(b"<v></v>", b"<v>%d</v>" % value))
    return out.getvalue()


def test_formulas_need_a_saved_value(read):
    book = workbook([["k", "v", "n"], ["a", "=C2*2", 2]])
    for unsaved in (book, with_saved_value(book, 0)):
        (found,) = read(unsaved).errors
        assert "no saved value" in found.message and found.span.line == 2
    assert column(read(with_saved_value(book, 4)), "v") == [4]
    assert not read(book, "rect { x ~ k; y ~ n }").diagnostics


def test_errors_and_hidden_rows_are_mentioned(read):
    tables = read(workbook([["k", "v"], ["a", 1], ["b", "#DIV/0!"]], hidden=[2]))
    assert column(tables, "v") == [1, None]
    assert [(w.code, w.span.line) for w in tables.warnings] == [
        ("error-cell", 3),
        ("hidden-rows", 2),
    ]
