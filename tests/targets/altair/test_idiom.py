"""Everyday charts are one Altair chart, with Vega-Lite's own marks, stacks and guides."""

import pytest

from tests.support.vega import altair_function, assert_draws_the_scene, vega_lite
from transpile.api import build

DATA = """data crops: [{crop: "rye", farm: "A", year: 1, tons: 3}, {crop: "oats", farm: "B", year: 2,
  tons: 5}, {crop: "rye", farm: "B", year: 3, tons: 1}]"""
CHARTS = {
    "rect { x ~ crop; y ~ tons }": ("bar", "x y"),
    "rect { x ~ crop; y ~ sum(tons); fill ~ farm }": ("bar", "x y color order"),
    "rect { x ~ crop; y ~ sum(tons); fill ~ farm; dodge: farm }": ("bar", "x xOffset y y2 color"),
    "line { x ~ year; y ~ tons; stroke ~ farm }": ("line", "x y color"),
    "circle { x ~ year; y ~ tons; fill: none; stroke ~ farm }": ("point", "x y color"),
    "coord: polar; arc { angle ~ sum(tons); fill ~ crop }": ("arc", "theta color order"),
}
WORDS = ("constructor", "__proto__", "toString")


@pytest.mark.parametrize("body", CHARTS)
def test_is_one_valid_chart(body):
    spec = altair_function(build(f'chart "Harvest" {{ {DATA}; {body} }}'))().to_dict()
    mark, channels = CHARTS[body]
    assert (spec["mark"]["type"], set(spec["encoding"])) == (mark, set(channels.split()))
    assert spec["title"]["text"] == "Harvest"
    assert not any("stack" in step for step in spec.get("transform", []))


@pytest.mark.parametrize(
    "body",
    [
        "rect { x ~ crop; y ~ tons; fill ~ farm }",
        'rect { x ~ crop; y ~ tons; fill ~ crop; stroke: "white" }',
        "area { x ~ crop; y ~ sum(tons); fill ~ farm; where: year != 4 }",
        "each crop { layout: row; each { layout: column; circle { r: tons } } }",
    ],
)
def test_any_word_can_be_a_category(body):
    chart = build(f"chart {{ margin: [20, 140, 44, 56]; {DATA}; {body} }}")
    pairs = ((crop, farm) for crop in WORDS for farm in WORDS)
    rows = [{"crop": c, "farm": f, "year": i, "tons": i + 1} for i, (c, f) in enumerate(pairs)]
    assert_draws_the_scene(vega_lite(chart, {"crops": rows}), chart, rows)
