"""Real rows that meet made-up ones, or scales that were not meant for them."""

import pytest

import transpile
from tests.support.revis import bars, box, document, even, fixed, free, leaf, structure
from transpile.cli import main

LINE = leaf("line", structure(2, "y", 3, "x"), link="group_type", x=even(0, 10, 40), y=free())
SALES = [{"item": "Q1", "value": 100}, {"item": "Q2", "value": 300}]
TARGET = [{"group": "t", "item": "Q1", "value": 10}, {"group": "t", "item": "Q2", "value": 40}]


def warnings(text, **data):
    result = transpile.check(text, data=data)
    assert result.ok
    return [found.message for found in result.warnings]


def test_a_table_that_is_still_made_up_says_so_once_another_is_real():
    text = document(bars(), LINE)
    assert not warnings(text) and "made up" not in transpile.compile(text, "viz").code
    (warning,) = warnings(text, bars=SALES)
    assert "`lines` are still made up" in warning
    printed = transpile.compile(text, "viz", data=SALES).unwrap()
    assert printed.count("made up") == 1 and "made up.\n  data lines" in printed


def test_real_tables_along_one_axis_on_two_scales_get_a_warning():
    (warning,) = warnings(document(bars(), LINE), bars=SALES, lines=TARGET)
    assert "each has a scale of its own" in warning
    apart = document(bars(within=box(0, 0, 40, 40)), LINE | box(50, 50))
    assert not warnings(apart, bars=SALES, lines=TARGET)


def test_unlike_measures_on_one_scale_get_a_warning():
    cars = [{"group": "a", "item": "cyl", "value": 8}, {"group": "a", "item": "lbs", "value": 4000}]
    assert "`cyl` and `lbs` share one scale" in warnings(document(LINE), lines=cars)[0]
    assert not warnings(document(LINE), lines=TARGET)


def test_two_rows_in_one_cell_get_a_warning():
    ramp = {"fill": {"scale": "linear", "linear": ["#ffffff", "#000000"]}}
    cells = leaf(
        "rectangle", structure(2, "x", 2), x=even(50, 0, 50), y=even(50, 0, 50), styles=ramp
    )
    twice = [{"group": "A", "item": "x", "value": value} for value in (100, 1)]
    assert "hidden under another" in warnings(document(cells), bars=twice)[0]


def test_each_table_has_its_own_mapping_and_a_repeat_is_refused(capsys):
    side = {"x": fixed([20, 80]), "y": even(40, 0, 50)}
    text = document(*(leaf("rectangle", 2, within=box(x, 0, x + 50), **side) for x in (0, 50)))
    wide = [{"item": "young", "Male": 90, "Female": 10}]
    columns = {"bars_2.value": "Female", "value": "Male"}
    found = transpile.tables(text, data={"bars": wide, "bars_2": wide}, columns=columns)
    assert [found.rows(name)[0]["value"] for name in ("bars", "bars_2")] == [90, 10]
    assert "no column `Male` in `bars_2`" in str(
        transpile.check(text, data=wide, columns={"value": "Male", "bars_2.value": "Male"}).errors
    )
    with pytest.raises(SystemExit, match="2"):
        main(["a.json", "--map", "value=Male", "--map", "value=Female"])
    assert "TABLE.value=Male" in capsys.readouterr().err
