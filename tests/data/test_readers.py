import io
import json
import sys
from datetime import UTC, date, datetime

import openpyxl
import pyarrow
import pyarrow.parquet
import pytest

import transpile
from transpile.data import raw

SPEC = 'chart { data t: "t.dat" %s; text { tooltip: [day, city, zip, units] } }'
CLEAN = "day,city,zip,units\n2024-01-03,Zürich,06075,1200.5\n2024-02-25,NA,94110,\n"
ROWS = [
    {"day": date(2024, 1, 3), "city": "Zürich", "zip": "06075", "units": 1200.5},
    {"day": date(2024, 2, 25), "city": "NA", "zip": "94110", "units": None},
]


@pytest.fixture
def read(tmp_path):
    def read(content, overrides=""):
        (tmp_path / "t.dat").write_bytes(content.encode() if isinstance(content, str) else content)
        return transpile.tables(SPEC % overrides, folder=tmp_path)

    return read


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Cover"])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in [["Report"], [], list(ROWS[0]), *(list(row.values()) for row in rows)]:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def parquet():
    out = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(ROWS), out)
    return out.getvalue()


VARIANTS = {
    "bom": "\ufeff" + CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "decimal commas": CLEAN.replace(",", ";").replace("1200.5", "1.200,50 €"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "padded": CLEAN.replace(",", " , "),
    "titles": "Sales, 2024\nExported by: Ann\n\n" + CLEAN,
    "titles with separators": "Sales,,,\n,,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "headers": CLEAN.replace("day,city,zip,units", "DAY,City ,zip, Units"),
    "n/a": CLEAN.replace("94110,", "94110,n/a"),
    "dates": CLEAN.replace("2024-01-03", "03/01/2024").replace("2024-02-25", "25/02/2024"),
    "fenced": f"```csv\n{CLEAN}```\n",
    "json": json.dumps(ROWS, default=str),
    "wrapped json": json.dumps({"count": 2, "rows": ROWS}, default=str),
    "loose json": "[ // rows\n" + json.dumps(ROWS, default=str)[1:-1] + ",]",
    "json lines": "".join(json.dumps(row, default=str) + "\n" for row in ROWS),
    "xlsx": workbook(Sales=ROWS),
    "parquet": parquet(),
}


def test_the_clean_file(read):
    assert read(CLEAN).rows("t") == [
        {**row, "day": datetime.combine(row["day"], datetime.min.time(), UTC)} for row in ROWS
    ]


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_reads_as_the_clean_file(read, name):
    assert read(VARIANTS[name]) == read(CLEAN)


def test_sheets(read):
    book = workbook(Q1=ROWS, Q2=ROWS[:1])
    assert len(read(book, '{ sheet: "Q2" }').rows("t")) == 1
    assert '{ sheet: "Q1" }' in read(book).warnings[0].message
    assert "no sheet `Q3`" in read(book, '{ sheet: "Q3" }').errors[0].message


def test_a_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "vizc[xlsx]" in read(VARIANTS["xlsx"]).errors[0].message


def test_one_column_keeps_separators_and_missing_cells(read):
    assert read('city\na|b\n""\nc|d\n').rows("t") == [{"city": c} for c in ("a|b", None, "c|d")]


@pytest.mark.parametrize(
    ("content", "units"),
    [("a,units\nx,1.200", 1.2), ("a;units\n1,5;1.200", 1200), ('a,units\n1.5,"1,200"', 1200)],
)
def test_other_columns_show_the_decimal_mark(read, content, units):
    assert read(content).rows("t")[0]["units"] == units


def test_nested_json(read):
    assert read('[{"a": {"b": 1}, "c": [1]}]').rows("t") == [{"a.b": 1, "c": "[1]"}]


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (CLEAN + "2024-03-01,Washington, DC,20001,5\n", 4, "5 cells"),
        (CLEAN.replace("NA", '"NA') + "2024-03-01,Oslo,1,5\n", 3, "not closed"),
        (CLEAN + "2024-03-01\n", 4, "1 of 4 cells"),
        ("city,units\na,1\nb,2\nTotal,3\n", 4, 'where(city != "Total")'),
        ("city,units\na,1\na ,2\n", 3, "only by spaces"),
        ("city,units\nL\u00e9on,1\nLe\u0301on,2\n", 3, "accents are encoded"),
        ("city;units\na;1.200\n", 2, "could be 1.2 or 1200"),
        ("zip\tunits\n1,5\t1.200\n", 2, "could be 1.2 or 1200"),
        ("city,city\na,b\n", 1, "two columns"),
        ("", 1, "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", 1, "not a text file"),
        (b"PK\x03\x04 cut short", 1, "xlsx"),
        (b"PAR1 damaged PAR1", 1, "Parquet"),
        ('[{"a": 1},\n{“a”: 2}]', 2, "smart quote"),
        ('[{"a": 1}, 2]', 1, "row 2"),
        ("[" * 100_000, 1, "limit"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_damaged_file_gets_a_located_message(read, content, line, words):
    found = read(content).diagnostics[0]
    assert found.span.line == line
    assert words in found.message


@pytest.mark.parametrize("name", ["crlf", "json", "xlsx", "parquet"])
def test_the_row_limit(read, monkeypatch, name):
    monkeypatch.setattr(raw, "MAX_ROWS", 1)
    assert "limit of 1 rows" in read(VARIANTS[name]).errors[0].message
