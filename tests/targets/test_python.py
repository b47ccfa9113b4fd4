"""What the Python targets share: quoting, reading rows, and the helpers' source."""

import ast
import copy
import datetime

import pandas as pd
import pytest

from tests.support.hand_built import table
from transpile.core.resources import TEMPLATES
from transpile.targets import python

TEXTS = ['"', "'", "\"'", '"""', "\\", "a\\", "a\nb", "\x00", "\u2028", "{x}", "日本語" * 20, "é"]
HELPERS = [
    file for name in ("python", "matplotlib") for file in TEMPLATES.glob(f"{name}/helpers/*.py")
]
SOURCE = table(
    "sales",
    types={"day": "date", "fresh": "bool"},
    shop=["06075", None, *TEXTS],
    units=[1.5, None, *map(float, range(len(TEXTS)))],
    day=[86_400_000.0, None, *[1500.0] * len(TEXTS)],
    fresh=[True, None, *[False] * len(TEXTS)],
).source


def module(embed=True):
    types, rows = python.read_input(SOURCE, "S" if embed else None)
    body = f"def chart(data=None):\n    {types}\n    return {rows}"
    rows = [python.embedded_rows("S", SOURCE)] * embed
    return python.assemble(python.docstring("Rows"), body, python.library("python"), rows)


def reader(embed=True):
    names = {}
    exec(module(embed), names)
    return names["chart"]


@pytest.mark.parametrize("text", TEXTS)
def test_text_stays_text(text):
    assert ast.literal_eval(python.quote(text)) == text
    assert isinstance(ast.literal_eval(python.docstring(text)), str)


@pytest.mark.parametrize("file", HELPERS, ids=lambda file: file.name)
def test_helpers_are_formatted_as_generated_code_is(file):
    source = file.read_text(encoding="utf-8")
    assert python.format_python(source) == source


def test_a_module_is_formatted_although_rows_skip_the_formatter():
    assert python.format_python(module()) == module()


def test_only_used_helpers_are_copied():
    assert "def as_date(" in module() and "def as_date_like(" not in module()


def test_embedded_rows_come_back():
    rows = reader()()
    assert list(rows["shop"]) == ["06075", "(missing)", *TEXTS]
    assert rows["day"][0] == pd.Timestamp("1970-01-02", tz="UTC")
    assert rows.iloc[1][["units", "day"]].isna().all()


@pytest.mark.parametrize("wrap", [list, pd.DataFrame, lambda rows: {"sales": rows}])
def test_cells_are_converted_and_the_callers_are_left_alone(wrap):
    rows = [
        {"shop": 7, "units": " 3", "day": "2020-01-01T02:00+02:00", "fresh": "Yes"},
        {"shop": "", "units": "inf", "day": datetime.date(2020, 1, 1), "fresh": ""},
    ]
    given = wrap(rows)
    before = repr(copy.deepcopy(given))
    read = reader()(given)
    assert list(read["shop"]) == ["7", "(missing)"]
    assert read["units"][0] == 3 and pd.isna(read["units"][1])
    assert set(read["day"]) == {pd.Timestamp("2020-01-01", tz="UTC")}
    assert list(read["fresh"]) == [True, False]
    assert repr(given) == before


def test_a_missing_column_or_table_is_named():
    with pytest.raises(ValueError, match="'sales' have no column 'units'"):
        reader()([{"shop": "a"}])
    with pytest.raises(ValueError, match="pass the rows of 'sales'"):
        reader(embed=False)()
