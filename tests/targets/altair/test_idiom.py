"""Everyday charts have Vega-Lite's own marks, encodings and axes."""

import json

import pytest

from tests.support.generated import VegaLite
from tests.support.ink import differences
from tests.support.vega import altair_function, assert_draws_the_scene, svg_of, vega_lite
from transpile.api import build
from transpile.evaluate import evaluate

DATA = """data crops: [{crop: "rye", farm: "A", year: 1, tons: 3}, {crop: "oats", farm: "B", year: 2,
  tons: 5}, {crop: "rye", farm: "B", year: 3, tons: 1}]"""
CHARTS = {
    "rect { x ~ crop; y ~ tons }": ("bar", "x y y2"),
    "rect { x ~ crop; y ~ sum(tons); fill ~ farm }": ("bar", "x y y2 color order"),
    "rect { x ~ crop; y ~ sum(tons); fill ~ farm; dodge: farm }": ("bar", "x xOffset y y2 color"),
    "line { x ~ year; y ~ tons; stroke ~ farm }": ("line", "x y color"),
    "circle { x ~ year; y ~ tons; fill: none; stroke ~ farm }": ("point", "x y color"),
    "coord: polar; arc { angle ~ sum(tons); fill ~ crop }": ("arc", "theta color order"),
}
WORDS = ("constructor", "__proto__", "toString")


@pytest.mark.parametrize("body", CHARTS)
def test_is_an_ordinary_valid_chart(body):
    spec = altair_function(build(f'chart "Harvest" {{ {DATA}; {body} }}'))().to_dict()
    mark, channels = CHARTS[body]
    drawn = [(layer["mark"]["type"], set(layer.get("encoding", ()))) for layer in spec["layer"]]
    assert (mark, set(channels.split())) in drawn
    assert spec["title"]["text"] == "Harvest"
    encodings = (pair for layer in spec["layer"] for pair in layer.get("encoding", {}).items())
    axes = sorted(channel for channel, encoding in encodings if encoding.get("axis"))
    assert axes == ([] if mark == "arc" else ["x", "y"])


@pytest.mark.parametrize("sides", [("bottom", "left"), ("top", "right")])
def test_size_and_padding_add_up_to_the_picture_with_any_rows(sides):
    x, y = (f"{{ position: {side}; grid: true }}" for side in sides)
    chart = build(f"chart {{ {DATA}; axis x {x}; axis y {y}; circle {{ x ~ crop; y ~ tons }} }}")
    rows = [{"crop": f"Winter barley of field {n}", "tons": 123456.5 * n} for n in range(6)]
    spec = vega_lite(chart, {"crops": rows})
    padding = spec["padding"]
    assert min(padding.values()) >= 16
    assert spec["width"] + padding["left"] + padding["right"] == 640
    assert spec["height"] + padding["top"] + padding["bottom"] == 400
    spec["width"] += 50
    assert_draws_the_scene(spec, chart, rows, {"width": 690})
    _, inks = VegaLite(json.dumps(spec), "crops").inks(rows, {})
    assert not differences(evaluate(chart, rows, {"width": 690}), inks)
    padding["left"] += 10
    assert 'width="700" height="400"' in svg_of(spec)


def stacks_itself(spec):
    layers = spec.get("layer", [spec])
    return not any("stack" in step for layer in layers for step in layer.get("transform", []))


@pytest.mark.parametrize(
    "body",
    [
        'rect { x ~ crop; y ~ sum(tons); fill ~ farm; stroke: "white" }',
        'rect { y ~ crop; x ~ tons; fill ~ farm; stroke: "black"; stroke_width: 4 }',
        'coord: polar; arc { angle ~ sum(tons); fill ~ crop; stroke: "white"; stroke_width: 2 }',
    ],
)
def test_an_outlined_stack_is_drawn_and_a_pie_is_vega_lites_own(body):
    chart = build(f"chart {{ margin: [20, 140, 44, 56]; {DATA}; {body} }}")
    cells = [("rye", "A", 3), ("oats", "B", 5), ("oats", "A", 2), ("rye", "B", -1)]
    cells += [("corn", "A", 0), ("rice", "B", None), ("toString", "A", 4)]
    rows = [{"crop": crop, "farm": farm, "tons": tons} for crop, farm, tons in cells]
    spec = vega_lite(chart, {"crops": rows})
    if "polar" in body:
        assert stacks_itself(spec) and stacks_itself(altair_function(chart)().to_dict())
    assert_draws_the_scene(spec, chart, rows)


@pytest.mark.parametrize(
    "stroke", ["stroke ~ farm", 'stroke: "#fff8"', 'stroke: "red"; dash: [2, 2]']
)
def test_an_outline_that_shows_the_order_of_painting_keeps_its_transform(stroke):
    chart = build(f"chart {{ {DATA}; rect {{ x ~ crop; y ~ sum(tons); fill ~ farm; {stroke} }} }}")
    assert not stacks_itself(altair_function(chart)().to_dict())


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


@pytest.mark.parametrize(
    "body", ["circle { x ~ year; y ~ tons }", "margin: 0; circle { x: year; y: 9; r: tons }"]
)
def test_rows_skip_validation_but_nothing_else_does(body, monkeypatch):
    from altair.utils import schemapi

    seen, validate = [], schemapi.validate_jsonschema
    monkeypatch.setattr(
        schemapi,
        "validate_jsonschema",
        lambda spec, *rest, **more: seen.append(repr(spec)) or validate(spec, *rest, **more),
    )
    rows = [{"year": 1, "tons": 54321}] * 5001
    made = altair_function(build(f"chart {{ {DATA}; {body} }}"))(rows).properties(name="mine")
    assert made.to_dict()["datasets"]["crops"] == made.datasets["crops"] == rows
    assert seen and "54321" not in "".join(seen)
    made.width = "wide"
    with pytest.raises(schemapi.SchemaValidationError):
        made.to_dict()


def test_a_caller_can_add_params_and_layers():
    import altair as alt

    body = "circle { x ~ year; y ~ tons }; line { x ~ year; y ~ tons }"
    made = altair_function(build(f"chart {{ {DATA}; {body} }}"))()
    own = [param["name"] for param in made.to_dict()["params"]]
    rule = alt.Chart().mark_rule().add_params(alt.param("level", value=1))
    spec = made.add_params(alt.selection_interval("brush")).add_layers(rule).to_dict()
    assert sorted(param["name"] for param in spec["params"]) == sorted([*own, "brush", "level"])
    assert len(spec["datasets"]["crops"]) == 3
