"""The generated function: its arguments, its errors, and text that must stay text."""

import copy
import csv

import altair as alt
import pandas as pd
import pytest

from tests.support.vega import altair_function, assert_draws_the_scene, labels, vega_lite
from transpile.api import build
from transpile.core.diagnostics import Report
from transpile.targets.altair import emit
from transpile.targets.python import format_python

SPEC = """chart "Harvest" {
  param least: 0
  param lambda: "teal"
  data crops: [{crop: "rye", tons: 3}, {crop: "oats", tons: 5}, {crop: "rye", tons: 1}]
  where: tons > least
  rect { x ~ crop; y ~ sum(tons); fill: lambda }
}"""
HOSTILE = ["a.b[0]", 'it\'s "x"', 'back\\slash\\"+', "</script>", "datum.x", "$5-$10", "toString"]


def test_options_and_rows_as_text():
    chart = build(SPEC)
    rows = [{"crop": "corn", "tons": "12"}, {"crop": "", "tons": "2.5"}, {"crop": "x", "tons": ""}]
    before, options = copy.deepcopy(rows), {"least": 2, "width": 300, "height": 220}
    spec = altair_function(chart)(rows, **options).to_dict()
    assert_draws_the_scene(spec, chart, rows, options)
    assert rows == before


def test_many_rows_change_no_global_state():
    frame = pd.DataFrame({"crop": ["rye", "oats"] * 3000, "tons": 1})
    transformer = alt.data_transformers.active, dict(alt.data_transformers.options)
    assert "3,000" in labels(altair_function(build(SPEC))(frame).to_dict())
    assert (alt.data_transformers.active, alt.data_transformers.options) == transformer


def test_names_what_the_caller_left_out():
    with pytest.raises(ValueError, match="tons"):
        altair_function(build(SPEC))([{"crop": "rye"}])
    with pytest.raises(ValueError, match="crops"):
        altair_function(build(SPEC), embed=False)()


def test_is_formatted_and_repeatable():
    code = emit(build(SPEC), Report())
    assert code == format_python(code) == emit(build(SPEC), Report())


@pytest.mark.parametrize("name", HOSTILE)
def test_text_stays_text(name, tmp_path):
    with (tmp_path / "odd.csv").open("w", newline="") as file:
        csv.writer(file).writerows([[name, "n"], *([text, 1] for text in HOSTILE)])
    column = f"`{name}`"
    (tmp_path / "odd.viz").write_text(f"""chart {{ data odd: "odd.csv"
        rect {{ y ~ {column}; x ~ sum(n); fill ~ {column}; tooltip: [{column}] }} }}""")
    chart = build(tmp_path / "odd.viz")
    assert_draws_the_scene(altair_function(chart)().to_dict(), chart)
    assert_draws_the_scene(vega_lite(chart), chart)
