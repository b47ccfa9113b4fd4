import re
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import transpile


def read(cells, overrides="", name="v"):
    spec = f'chart {{ data t: "absent.csv" {overrides}; text {{ text: v }} }}'
    return transpile.tables(spec, data=[{name: cell} for cell in cells])


def values(cells, overrides=""):
    tables = read(cells, overrides)
    assert not tables.diagnostics
    return [row["v"] for row in tables.rows("t")]


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1", "NA", "n/a", "-", "", "2.5e3"], [1, None, None, None, None, 2500]),
        (["1,234.5", "1,000", "12,34,567"], [1234.5, 1000, 1234567]),
        (["1.234,5", "1,000", "2 000", "1'000"], [1234.5, 1, 2000, 1000]),
        (["$1,200", "-$5", "($7)", "−3", "+.5"], [1200, -5, -7, -3, 0.5]),
        (["12%", "0.5 %"], [12, 0.5]),
        (["TRUE", "false", ""], [True, False, None]),
        (
            ["2024-03-10T02:00:00+02:00", "2024-03-10 01:30"],
            [utc(2024, 3, 10), utc(2024, 3, 10, 1, 30)],
        ),
        (["3/4/2024", "3/14/2024 1:05 PM"], [utc(2024, 3, 4), utc(2024, 3, 14, 13, 5)]),
        (["3/4/24", "14/3/99"], [utc(2024, 4, 3), utc(1999, 3, 14)]),
        (
            ["Mar 4 2024", "Mon, March 4th, 2024", "04-Mar-24", "4.3.2024", "2024/3/4"],
            [utc(2024, 3, 4)] * 5,
        ),
    ],
)
def test_inference(cells, expected):
    assert values(cells) == expected


@pytest.mark.parametrize(
    "cells",
    [
        ["06075", "94110"],
        ["NA", "EU", "-"],
        ["NA"],
        ["12345678901234567891"],
        ["$5-$10", "1.2.3", "1_000", "١٢"],
        ["Jan", "Feb 2024"],
        ["1984", "Emma", "Ulysses"],
    ],
)
def test_text_stays_text(cells):
    assert values(cells) == cells


@pytest.mark.parametrize(
    ("cells", "row", "readings"),
    [
        (["5", "1,234"], 2, [[5, 1234], [5, 1.234]]),
        (
            ["01/01/2024", "03/04/2024"],
            2,
            [[utc(2024, 1, 1), utc(2024, m, d)] for m, d in ((3, 4), (4, 3))],
        ),
        (["1", "2", "many"], 3, [[1, 2, None], ["1", "2", "many"]]),
        (["2024-01-01", "2024-02-30"] + ["2024-01-01"], 2, None),
    ],
)
def test_doubt_names_the_column_the_row_and_overrides_that_work(cells, row, readings):
    (found,) = read(cells).errors
    assert f"row {row} of the column `v`" in found.message
    fixed = [read(cells, fix) for fix in re.findall(r"`(\{ .*? \})`", found.message)]
    assert all("is read as missing" in d.message for tables in fixed for d in tables.diagnostics)
    results = [[row["v"] for row in tables.rows("t")] for tables in fixed]
    assert len(results) == 2 and readings in (None, results)


def test_doubt_about_an_unused_column_is_no_error():
    assert read(["1", "2", "many"], name="other").diagnostics == ()


@pytest.mark.parametrize(
    ("cells", "override", "expected"),
    [
        (["007"], "number", [7]),
        ([1, 2.5], "text", ["1", "2.5"]),
        ([45294.5], "date", [utc(2024, 1, 3, 12)]),
        (["yes", "0"], "boolean", [True, False]),
        ([2020, "Feb 2021"], "date", [utc(2020, 1, 1), utc(2021, 2, 1)]),
        (
            ["5 of 01, 2000", "2001-02-03"],
            'date("%-d of %m, %Y")',
            [utc(2000, 1, 5), utc(2001, 2, 3)],
        ),
    ],
)
def test_overrides(cells, override, expected):
    assert values(cells, f"{{ v: {override} }}") == expected


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ("{ v: numbr }", "`number`?"),
        ("{ w: text }", "no column `w`"),
        ("{ v: date }", "does not fit"),
    ],
)
def test_wrong_overrides(overrides, words):
    assert words in read(["a"], overrides).errors[0].message


def test_inline_rows_mean_what_they_say():
    rows = '[{a: "1", b: -1, c: "2024-01-02", d: true}, {a: "2", b: none}]'
    assert transpile.tables(f"chart {{ data t: {rows} }}").rows("t") == [
        {"a": "1", "b": -1, "c": utc(2024, 1, 2), "d": True},
        {"a": "2", "b": None, "c": None, "d": None},
    ]


OWN = 'chart { data t: [{k: "a", n: 1, d: "2024-01-02"}]; rect { x ~ k; y ~ n; fill ~ d } }'


@pytest.mark.parametrize(
    ("rows", "types"),
    [
        ([], ["text", "number", "date"]),
        ([{"k": "7", "n": "", "d": "NA"}], ["text", "number", "date"]),
        ([{"K": "7", "N": "007", "D": "2020"}], ["text", "number", "date"]),
        ([{"k": "7", "n": "few", "d": "1.5"}], ["text", "text", "number"]),
    ],
)
def test_supplied_columns_keep_the_specs_types_where_they_convert(rows, types):
    fields = transpile.tables(OWN, data=rows).inputs["t"].fields
    assert [(field.name, field.type) for field in fields] == list(zip("knd", types, strict=True))


def test_a_word_never_quietly_turns_a_measure_into_categories():
    rows = [{"n": "1"}, {"n": "few"}]
    assert "`few` in row 2" in transpile.tables(OWN, data=rows).errors[0].message
    summed = 'chart { data t: "absent.csv"; rect { y ~ sum(n) } }'
    assert "`few` in row 2" in transpile.tables(summed, data=rows).errors[0].message
    assert transpile.tables(summed, data=[{"n": "07"}]).rows("t") == [{"n": 7}]


def test_mapped_columns_keep_their_headers():
    tables = transpile.tables(OWN, data=[{"k": "x", "Name": 7, "n": 2}], columns={"k": "Name"})
    assert tables.rows("t") == [{"k": "7", "n": 2}]
    assert [field.header for field in tables.inputs["t"].fields] == ["Name", "n"]
    assert "no column `Nom`" in transpile.tables(OWN, columns={"k": "Nom"}).errors[0].message


def test_formulas_are_disarmed():
    assert read(["=1+1", "@a", "-", "-x", "'=b"]).csv("t") == "v\n'=1+1\n'@a\n-\n'-x\n''=b\n"


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.text("ab1 ,;|\t\"'=-+@\r\né", max_size=5),
            st.floats(allow_nan=False, allow_infinity=False),
            st.none() | st.datetimes(datetime(1800, 1, 1), datetime(2200, 1, 1)),
        ),
        max_size=5,
    )
)
def test_written_tables_read_back_the_same(tmp_path_factory, rows):
    first = transpile.tables(OWN, data=[dict(zip("knd", row, strict=True)) for row in rows])
    file = tmp_path_factory.getbasetemp() / "written.csv"
    file.write_bytes(first.csv("t").encode())
    assert transpile.tables(OWN, data=file) == first
