"""Whole charts draw the scene that `evaluate` gives, with their own rows and with others."""

import json
import random

import altair as alt
import jsonschema
import pytest
from PIL import Image

from tests.support.vega import assert_draws_the_scene, pixels, svg_of, vega_lite
from transpile.api import build
from transpile.core.diagnostics import Report

CURVES = "linear monotone cardinal step bump"
BODIES = {
    "bars": "rect { x ~ kind; y ~ sum(n); fill ~ part; tooltip: [kind, sum(n)] }",
    "dodged": 'rect { y ~ kind; x ~ mean(n); fill ~ part; dodge: part; stroke: "black" }',
    "sorted": "rect { x ~ kind { sort: -sum(n) }; y ~ sum(n); fill ~ part { sort: descending } }",
    "stacked areas": "area { x ~ at; y ~ sum(n); fill ~ part }",
    "dots": "circle { x ~ at { type: log }; y ~ n; r ~ at; fill ~ n; z: -at }",
    "symbols": "symbol { x ~ at; y ~ kind; shape ~ part; fill ~ at { type: threshold; domain: [3, 6] } }",
    "dates as colours": """circle { x ~ at; y ~ n; r: 9
        fill ~ if(at > 4, date("2020-05-01"), date("2020-01-01")) }""",
    "area of dates": """area { x ~ at; order: kind
        y ~ if(at > 4, date("2020-05-01"), date("2020-01-01")) }""",
    "scaled copies": "each part { x: 60 * index(); scale ~ sum(at); text { text: part } }",
    "missing stretch": 'path { d: "M0,0 L9,-9 L18,0 Z"; x ~ at; y: 120; scale_y: n; stroke: "red" }',
    "ordered line": "line { x ~ at; y ~ n; order: -n; stroke ~ part { sort: descending }; stroke_width: 6 }",
    "free scales": """each part { layout: row(gap: 40)
        frame { rect { x ~ kind { share: none }; y ~ sum(n) { share: none }; fill ~ kind } } }""",
    "polar": "coord: polar; area { angle ~ kind; radius ~ mean(at); fill ~ part; curve: cardinal; opacity: 0.5 }",
    "overlapping copies": """each { x ~ at; y: 100; rotate: at * 9
        circle { r: 30; fill ~ kind }; rect { width: 50; height: 12; fill: "black"; corner_radius: 4 } }""",
    "mixed caps": """each { x ~ at; y: 100; rotate: at * 9
        rule { x: 0; y: 0; x2: 0; y2: 50; stroke: "black"; stroke_width: 12 }
        rule { x: 0; y: 0; x2: 40; y2: 0; stroke: "red"; stroke_width: 20; cap: round } }""",
    "sheared": """group { x: 120; y: 90; scale_x: 1.6; each part { rotate: 50 * index() + 10
        circle { x: 40; r: 9 + count(); fill ~ part } } }""",
    "stretched arcs": """group { scale_y: 0.5
        frame { coord: polar; arc { angle ~ sum(at); radius: 30%; radius2: 90%; fill ~ kind } } }""",
    **{
        f"turned {curve}": f"""axis x: none; axis y: none; group {{ x: 40; rotate: 12
        area {{ x ~ at; y ~ mean(n); y2 ~ mean(n) + at; curve: {curve}; fill: "tan" }}
        line {{ x ~ at; y ~ mean(n); curve: {curve}; stroke_width: 3 }} }}"""
        for curve in CURVES.split()
    },
}


def table(seed, size):
    pick = random.Random(seed).choice
    return [
        {
            "kind": pick(["oak", "elm", "ash", "yew", "fir"]),
            "part": pick(["root", "leaf", "bark"]),
            "at": pick(range(1, 10)),
            "n": pick([None, -3, 0, 2, 5, 8, 13]) if row else 4,
        }
        for row in range(size)
    ]


def chart_of(body, rows=None):
    cells = json.dumps(rows or table(1, 16)).replace("null", "none")
    for name in ("kind", "part", "at", "n"):
        cells = cells.replace(f'"{name}":', f"{name}:")
    return build(
        f"chart {{ size: [420, 260]; margin: [20, 90, 44, 56]; data trees: {cells}\n{body}\n}}"
    )


@pytest.mark.parametrize("name", BODIES)
def test_draws_the_scene_of_any_rows(name):
    chart, report = chart_of(BODIES[name]), Report()
    assert_draws_the_scene(vega_lite(chart, report=report), chart)
    assert not report.diagnostics
    for data in ({"trees": table(2, 25)}, {"trees": []}):
        assert_draws_the_scene(vega_lite(chart, data), chart, data)


@pytest.mark.parametrize("name", ["bars", "dots", "ordered line", "overlapping copies"])
def test_is_valid(name):
    jsonschema.Draft7Validator(alt.load_schema()).validate(vega_lite(chart_of(BODIES[name])))


RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)
OPERATORS = {
    "over": (RED, RED, BLUE),
    "in": (WHITE, RED, WHITE),
    "out": (RED, WHITE, WHITE),
    "atop": (WHITE, RED, BLUE),
    "xor": (RED, WHITE, BLUE),
}


@pytest.mark.parametrize("stroke", ["none", '"blue"'], ids=["as clips", "as an image"])
@pytest.mark.parametrize("operator", OPERATORS)
def test_composites(operator, stroke):
    chart = build(f"""chart {{ size: [120, 40]; margin: [0, 0, 0, 0]; combine {operator} {{
        rect {{ x: 40; y: 20; width: 80; height: 30; fill: "red" }}
        rect {{ x: 80; y: 20; width: 80; height: 30; fill: "blue"; stroke: {stroke} }} }} }}""")
    image = pixels(svg_of(vega_lite(chart)))
    assert tuple(tuple(image[20, x]) for x in (20, 60, 100)) == OPERATORS[operator]


@pytest.mark.parametrize(
    ("body", "feature"),
    [
        ("each kind { layout: pack; circle { r: 3 * count() } }", "pack"),
        ("each { x: at; circle { r: 30; fill ~ kind }; text { text: kind } }", "overlapping"),
    ],
)
def test_warns_where_it_falls_short(body, feature):
    chart, report = chart_of(body), Report()
    spec = vega_lite(chart, report=report)
    (warning,) = report.diagnostics
    assert feature in warning.message
    assert warning.span.line == 2
    assert_draws_the_scene(spec, chart)


@pytest.mark.parametrize(
    ("body", "feature"),
    [
        ("each part { y: 9 * index(); frame { height: 99; area { x ~ at; y ~ at } } }", "grids"),
        ('group { x: 99; y: 50; scale_x: 2; text { text: "Wide" } }', "stretched"),
    ],
)
def test_warns_of_what_it_paints_differently(body, feature):
    report = Report()
    vega_lite(chart_of(body), report=report)
    assert [(feature in found.message, found.span.line) for found in report.diagnostics] == [
        (True, 2)
    ]


def test_a_copy_does_not_show_through_the_mask_of_its_neighbour():
    chart = build("""chart { size: [120, 40]; margin: [0, 0, 0, 0]; repeat 2 { layout: row
        combine in { rect { x: 30; y: 20; width: 200; height: 9; fill: ["red", "blue"][index()] }
        circle { x: 30; y: 20; r: 15 } } } }""")
    image = pixels(svg_of(vega_lite(chart)))
    assert [tuple(image[20, x]) for x in (30, 60, 90)] == [RED, WHITE, BLUE]


@pytest.mark.parametrize(("extra", "warnings"), [("", 0), ("rotate: 30", 1), ('tint: "red"', 1)])
def test_a_bitmap_is_embedded_once(extra, warnings, tmp_path):
    Image.new("RGB", (4, 4), "blue").save(tmp_path / "tile.png")
    (tmp_path / "tiles.viz").write_text(f"""chart {{ size: [120, 40]; margin: [0, 0, 0, 0]
        repeat 3 {{ layout: row; image {{ src: "tile.png"; x: 20; y: 20; width: 20
        {extra} }} }} }}""")
    report = Report()
    spec = vega_lite(build(tmp_path / "tiles.viz"), report=report)
    assert json.dumps(spec).count("image/png;base64") == 1
    assert svg_of(spec).count("image/png;base64") == 3
    assert len(report.diagnostics) == warnings
