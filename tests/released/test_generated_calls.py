"""How released code is called. tests/targets holds its errors, and that it leaves rows alone."""

import json
import runpy
import sys
from functools import cache

import altair as alt
import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image

import transpile
from tests.support import generated

SPEC = """chart {
  size: [200, 100]
  margin: 10
  param suffix: "!"
  data first: [{word: "one", n: 1}]
  data second: [{word: "two", n: 2}]
  axis x: none
  axis y: none
  text { x ~ n; y ~ n; text: word + suffix }
  text { from: second; x ~ n; y ~ n; text: word }
}"""
ROWS = [{"word": "new", "n": "3"}]
FRAME = pd.DataFrame({"word": ["new"], "n": [3]})
CALLS = {
    "nothing": (None, ["one!", "two"]),
    "rows": (ROWS, ["new!", "two"]),
    "second by name": ({"second": ROWS}, ["new", "one!"]),
    "both by name": ({"second": ROWS, "first": ROWS}, ["new", "new!"]),
}
PYTHON_CALLS = {
    "frame": (FRAME, ["new!", "two"]),
    "frame by name": ({"second": FRAME}, ["new", "one!"]),
}
PYTHON = {"altair": generated.Altair, "matplotlib": generated.Matplotlib}
SCRIPTS = ["d3", "plot"]


@cache
def code_of(target, embed=True):
    return transpile.compile(SPEC, target, embed=embed).unwrap()


def runner(target, request, embed=True):
    if target in PYTHON:
        return PYTHON[target](code_of(target, embed))
    return generated.D3(code_of(target, embed), request.getfixturevalue("browser"))


def drawn(run, data=None, **options):
    size, inks = run.inks(data, options)
    return tuple(size), sorted(ink.text for ink in inks if ink.text)


@pytest.mark.parametrize(
    ("target", "call"),
    [(target, call) for target in [*SCRIPTS, *PYTHON] for call in CALLS]
    + [(target, call) for target in PYTHON for call in PYTHON_CALLS],
)
def test_data_replaces_the_first_table_or_those_it_names(target, call, request):
    data, words = (CALLS | PYTHON_CALLS)[call]
    assert drawn(runner(target, request), data) == ((200, 100), words)


@pytest.mark.parametrize("target", [*SCRIPTS, *PYTHON])
def test_code_without_rows_takes_every_table_with_a_size_and_params(target, request):
    run, tables = runner(target, request, embed=False), {"first": ROWS, "second": ROWS}
    assert drawn(run, tables, width=300, height=150, suffix="?") == ((300, 150), ["new", "new?"])


@pytest.mark.parametrize("target", SCRIPTS)
def test_a_module_returns_a_detached_svg(target, browser):
    script = "({ default: chart }) => [chart() instanceof SVGSVGElement, chart().isConnected]"
    assert browser.run(code_of(target), script) == [True, False]


def test_a_page_draws_its_own_rows(browser, tmp_path):
    (tmp_path / "chart.html").write_text(code_of("html"), encoding="utf-8")
    with browser.context.new_page() as page:
        page.goto((tmp_path / "chart.html").as_uri())
        assert page.locator("svg text").all_text_contents() == ["one!", "two"]


def test_matplotlib_returns_a_figure_of_72_dots_an_inch():
    figure = generated.Matplotlib(code_of("matplotlib")).chart(data=ROWS)
    assert isinstance(figure, Figure) and figure.dpi == 72


def test_altair_returns_a_chart_or_layers():
    assert isinstance(generated.Altair(code_of("altair")).chart(data=ROWS), alt.LayerChart)
    dots = transpile.compile("chart { data t: [{n: 1}]; circle { x ~ n; y ~ n } }", "altair")
    assert isinstance(generated.Altair(dots.unwrap()).chart(), alt.Chart)


@pytest.mark.parametrize("target", PYTHON)
def test_a_python_module_run_as_a_script_saves_a_picture(target, tmp_path, monkeypatch):
    script, picture = tmp_path / "chart.py", tmp_path / "out.png"
    script.write_text(code_of(target), encoding="utf-8")
    monkeypatch.setattr(sys, "argv", [str(script), str(picture)])
    runpy.run_path(str(script), run_name="__main__")
    with Image.open(picture) as image:
        assert (image.format, image.size) == ("PNG", (200, 100))


def test_vega_lite_has_its_rows_and_params_by_name():
    spec = json.loads(code_of("vega-lite"))
    assert spec["datasets"]["first"] == [{"word": "one", "n": 1}]
    assert (spec["width"], spec["height"]) == (180, 80)
    (param,) = (param for param in spec["params"] if param["name"] == "suffix")
    param["value"] = "?"
    run = generated.VegaLite(json.dumps(spec), "second")
    assert drawn(run, ROWS) == ((200, 100), ["new", "one?"])
    empty = json.loads(code_of("vega-lite", embed=False))["datasets"]
    assert empty["first"] == empty["second"] == []
