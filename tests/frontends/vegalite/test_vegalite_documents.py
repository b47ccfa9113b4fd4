"""Where the rows come from, what is said about the rest of Vega-Lite, and the guides."""

import json
from itertools import pairwise

import pytest

import transpile
from transpile.api import build
from transpile.evaluate import evaluate
from transpile.restyle import restyle

ROWS = [{"crop": "rye", "tons": 30}, {"crop": "oats", "tons": 60}]
X, Y = {"field": "crop", "type": "nominal"}, {"field": "tons", "type": "quantitative"}
BARS = {"data": {"values": ROWS}, "height": 120, "mark": "bar", "encoding": {"x": X, "y": Y}}


def text(**changes):
    return json.dumps(BARS | changes, indent=1)


def heights(source, **options):
    shapes = evaluate(build(source, **options)).shapes
    bars = (s for s in shapes if s.kind == "rect" and s.role == "data" and s.box.width < 30)
    return [round(bar.box.height) for bar in sorted(bars, key=lambda bar: bar.box.left)]


def test_rows_come_inline_by_name_from_a_file_or_from_the_caller(tmp_path):
    (tmp_path / "crops.csv").write_text("crop,tons\nrye,30\noats,60\n")
    (tmp_path / "chart.json").write_text(text(data={"url": "crops.csv"}))
    assert heights(text()) == [120, 60]
    assert heights(text(data={"name": "crops"}, datasets={"crops": ROWS})) == [120, 60]
    assert heights(tmp_path / "chart.json") == [120, 60]
    assert heights(text(), data=[*ROWS, {"crop": "wheat", "tons": 120}]) == [60, 30, 120]


def test_an_altair_chart_of_any_length_is_a_spec():
    import altair as alt
    import pandas as pd

    chart = alt.Chart(pd.DataFrame(ROWS * 3000), height=120).mark_bar()
    assert heights(chart.encode(x="crop", y="mean(tons)")) == [120, 60]


@pytest.mark.parametrize(
    ("changes", "words", "line"),
    [
        ({"data": {"url": "https://example.invalid/a.csv"}}, "remote URLs", '"url"'),
        ({"mark": "geoshape"}, "maps", '"mark"'),
        ({"transform": [{"lowess": "tons", "on": "tons"}]}, "`lowess`", "{"),
        ({"transform": [{"calculate": "datum.tons +", "as": "z"}]}, "expression", '"calculate"'),
        ({"transform": [{"filter": "process.exit()"}]}, "", '"filter"'),
        ({"$schema": "https://vega.github.io/schema/vega/v6.json"}, "Vega-Lite", '"$schema"'),
    ],
)
def test_what_cannot_be_drawn_is_refused_at_its_key(changes, words, line):
    (problem,) = transpile.check(source := text(**changes)).errors
    assert words in problem.message
    assert line in source.splitlines()[problem.span.line - 1]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"params": [{"name": "brush", "select": "interval", "views": ["a"]}]}, "never made"),
        ({"mark": {"type": "bar", "strokeMiterLimit": 4}}, "`strokeMiterLimit`"),
        ({"encoding": {"x": X | {"axis": {"tickWidth": 9}}, "y": Y}}, "`tickWidth`"),
        ({"mark": {"type": "rule", "y2Offset": 9}, "encoding": {"x": X, "y": Y, "y2": {"datum": 0}}}, "`y2Offset`"),
    ],
)  # fmt: skip
def test_what_is_left_out_gets_a_warning(changes, words):
    result = transpile.check(text(**changes))
    assert result.ok and [words in found.message for found in result.warnings] == [True]


def test_a_long_legend_fits_beside_the_usual_plot():
    rows = [{"crop": f"crop {n}", "tons": n + 1} for n in range(14)]
    colour = X | {"scale": {"scheme": "category20"}}
    source = text(data={"values": rows}, height=200, encoding={"y": Y, "color": colour})
    assert sorted(legend_labels(source)) == sorted(row["crop"] for row in rows)


def legend_labels(source):
    return [s.text for s in evaluate(build(source)).shapes if s.node.startswith("legend_label")]


@pytest.mark.parametrize(
    ("channels", "legends"),
    [
        ({"strokeDash": X}, 1),
        ({"strokeWidth": X}, 1),
        ({"size": X}, 1),
        ({"opacity": X}, 1),
        ({"strokeOpacity": X}, 0),
        ({"strokeDash": X | {"legend": None}}, 0),
        ({"strokeDash": X | {"title": "Crop"}, "color": X | {"title": "Crop"}}, 1),
        ({"strokeDash": X, "color": X | {"legend": None}}, 1),
    ],
    ids=str,
)
def test_there_are_the_legends_that_vega_lite_draws(channels, legends):
    source = text(mark="rule", encoding={"x": Y, **channels})
    assert legend_labels(source) == ["oats", "rye"] * legends
    assert transpile.check(source).diagnostics == ()


@pytest.mark.parametrize("channel", ["row", "column"])
def test_the_headers_of_small_facets_are_on_the_page(channel):
    source = text(width=60, height=50, encoding={"x": Y, "y": X, channel: X})
    scene = evaluate(build(source))
    assert all(s.box.left >= 0 and s.box.top >= 0 for s in scene.shapes if s.text)


def test_the_axes_of_close_facets_keep_their_labels_apart():
    source = text(width=60, encoding={"x": Y, "column": X | {"spacing": 1}})
    labels = [s.box for s in evaluate(build(source)).shapes if "x_axis_label" in s.node]
    assert len(labels) > 2
    assert all(a.right < b.left for a, b in pairwise(sorted(labels, key=lambda box: box.left)))


def test_altair_is_written_as_calls():
    code = transpile.compile(text(), "altair").unwrap()
    assert ".mark_bar(" in code and "from_dict" not in code


def test_a_document_is_a_template_and_a_source_of_rows(tmp_path):
    (tmp_path / "fleet.csv").write_text("port,boats\nAyr,10\nBude,40\n")
    styled = restyle(text(), tmp_path / "fleet.csv", ["boats", "port"])
    assert styled.channels == {"port": ["x"], "boats": ["y"]}
    assert heights(styled.spec) == [30, 120]
    template = 'chart { data t: [{k: "a", v: 1}]; rect { y ~ k; x ~ v } }'
    assert restyle(template, text()).channels == {"crop": ["y"], "tons": ["x"]}
