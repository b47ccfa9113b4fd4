"""Generated Python draws the rows that it is given, or says why it does not."""

from datetime import date
from decimal import Decimal
from functools import cache
from types import MappingProxyType

import pandas as pd
import polars as pl
import pytest

import transpile
from tests.support import generated
from transpile.ir.tables import Field, Input
from transpile.targets import python

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ONE = """chart {
  param unread: 1
  data sales: [{shop: "old", n: 1}]
  text { x ~ n; y ~ n; text: shop }
}"""
TWO = """chart {
  data sales: [{shop: "old", n: 1}]
  data shop: [{word: "kept", m: 2}]
  text { x ~ n; y ~ n; text: shop }
  text { from: shop; x ~ m; y ~ m; text: word }
}"""
COLUMNS = {"shop": ["new", "newer"], "n": [3, 4]}
ROWS = pd.DataFrame(COLUMNS).to_dict("records")
FORMS = {
    "columns": COLUMNS,
    "series": dict(pd.DataFrame(COLUMNS).items()),
    "polars": pl.DataFrame(COLUMNS),
    "named index": pd.DataFrame(COLUMNS).set_index("shop"),
    "two levels": pd.DataFrame(COLUMNS).set_index(["shop", "n"]),
    "index that is also a column": pd.DataFrame(COLUMNS).set_index("shop", drop=False),
}
RUNNERS = {"altair": generated.Altair, "matplotlib": generated.Matplotlib}
STYLES = [(target, native) for target in RUNNERS for native in (False, True)]


@cache
def chart_of(spec, target, native):
    return RUNNERS[target](transpile.compile(spec, target, native=native).unwrap()).chart


def words(spec, style, data):
    """The cells of the text columns that reach the picture."""
    made = chart_of(spec, *style)(data)
    if style[0] == "altair":
        tables = made.to_dict(validate=False)["datasets"].values()
        found = {cell for rows in tables for row in rows for cell in row.values()}
    else:
        from matplotlib import pyplot, text

        found = {label.get_text() for label in made.findobj(text.Text)}
        pyplot.close(made)
    return found & {"old", "kept", "new", "newer"}


@pytest.mark.parametrize("style", STYLES, ids=str)
def test_every_form_of_table_is_drawn(style):
    for form, data in FORMS.items():
        assert words(ONE, style, data) == {"new", "newer"}, form
        assert words(TWO, style, {"sales": data}) == {"new", "newer", "kept"}, form
    assert words(TWO, style, COLUMNS) == {"new", "newer", "kept"}


@pytest.mark.parametrize("style", STYLES, ids=str)
@pytest.mark.parametrize(("spec", "others"), [(ONE, set()), (TWO, {"kept"})], ids=["one", "two"])
def test_a_mapping_must_name_a_table_or_a_column_unless_it_is_empty(spec, others, style):
    assert words(spec, style, {}) == {"old", *others}
    assert words(spec, style, {"sales": ROWS, "costs": []}) == {"new", "newer", *others}
    for rows in (ROWS, [], pd.DataFrame(ROWS)):
        with pytest.raises(ValueError, match="'Sales', 'costs'"):
            words(spec, style, {"Sales": rows, "costs": rows})


@pytest.mark.parametrize("style", STYLES, ids=str)
def test_keys_are_checked_although_the_first_table_is_not_drawn(style):
    spec = TWO.replace("text { x ~ n; y ~ n; text: shop }", "")
    with pytest.raises(ValueError, match="'Shop'"):
        words(spec, style, {"Shop": ROWS})


@pytest.mark.parametrize("style", STYLES, ids=str)
def test_a_column_that_cannot_be_read_is_named_with_a_cell(style):
    with pytest.raises(ValueError, match="(?=.*'n')(?=.*'1,200')"):
        words(ONE, style, {**COLUMNS, "n": ["NA", "1,200"]})


@pytest.mark.parametrize("style", STYLES, ids=str)
def test_words_for_missing_are_no_failures(style):
    cells = pd.Series([3, "NA", "", "-", pd.NA, pd.NaT, None], dtype=object)
    assert words(ONE, style, {"shop": ["new"] * len(cells), "n": cells}) == {"new"}


def test_exact_matplotlib_warns_of_unknown_options_at_the_call():
    chart = chart_of(ONE, "matplotlib", False)
    chart(width=300, height=200)
    with pytest.warns(UserWarning, match="'widht', 'ax'.*'width'") as caught:
        chart(widht=300, ax=None)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("style", [style for style in STYLES if style != ("matplotlib", False)])
def test_other_code_refuses_unknown_options(style):
    with pytest.raises(TypeError, match="widht"):
        chart_of(ONE, *style)(widht=300)


@cache
def exact_reader(kind, date_format=None):
    field = Field(name="c", header="c", type=kind, date_format=date_format)
    types, rows = python.read_input(Input(label="t", fields=(field,), size=0, cells=([],)), None)
    names = {}
    body = f"def read(data):\n    {types}\n    return {rows}"
    exec(python.assemble("", body, python.library("python")), names)
    return names["read"]


def day(text):
    return pd.Timestamp(text, tz="UTC")


QUARTERS = pd.PeriodIndex(["2024Q2", None], freq="Q")
IN_TOKYO = pd.to_datetime(["2024-01-01 09:00", None]).tz_localize("Asia/Tokyo")


@pytest.mark.parametrize(
    ("column", "cells", "expected"),
    [
        (["number"], [Decimal("1.5"), pd.NA, " n/a "], [1.5, None, None]),
        (["number"], pd.Categorical([7, 5, None]), [7, 5, None]),
        (["number"], ["NA", ""], [None, None]),
        (["text"], QUARTERS, ["2024Q2", "(missing)"]),
        (["text"], [2020.0, True, Decimal("3.10")], ["2020", "true", "3.10"]),
        (["bool"], ["Y", "no", "NA", 1.0], [True, False, False, True]),
        (["date"], QUARTERS, [day("2024-04-01"), None]),
        (["date"], pd.Categorical(IN_TOKYO), [day("2024-01-01"), None]),
        (["date", "%Y"], [2020.0, None], [day("2020-01-01"), None]),
        (["date", "%Y-%d-%m"], [date(2024, 4, 3), "2024-03-04"], [day("2024-04-03")] * 2),
    ],
)
def test_exact_code_reads_typed_cells_for_what_they_are(column, cells, expected):
    read = exact_reader(*column)(MappingProxyType({"c": cells}))["c"]
    assert [None if pd.isna(cell) else cell for cell in read] == expected


@pytest.mark.parametrize(
    ("kind", "good", "bad"),
    [("number", "3", "1,200"), ("date", "2024-01-02", "03/04/2024"), ("bool", "no", "maybe")],
)
def test_exact_code_counts_the_cells_that_it_loses(kind, good, bad):
    with pytest.warns(UserWarning, match=f"2 of 4 cells of 'c'.*'{bad}'") as caught:
        exact_reader(kind)({"c": [good, bad, "NA", bad]})
    assert len(caught) == 1
    with pytest.raises(ValueError, match=f"'c'.*'{bad}'"):
        exact_reader(kind)({"c": ["", bad]})
