"""What a chart means, as `resolve` records it."""

import json
from pathlib import Path

import pytest
import vl_convert
from pydantic import ValidationError

import transpile
from transpile import api
from transpile.core.diagnostics import Report
from transpile.frontends.viz import parse
from transpile.ir import view as v
from transpile.ir.expr import Column
from transpile.ir.tables import Stack
from transpile.ir.walk import descendants

ROWS = """[{a: "p", k: "u", n: 1, m: 4}, {a: "p", k: "w", n: 2, m: 5},
           {a: "q", k: "u", n: 3, m: 6}, {a: "q", k: "u", n: 4, m: 7}]"""
GALLERY = sorted((Path(__file__).parents[2] / "golden").glob("*/*.viz"))


def view(body, before=""):
    text = f"{before}\nchart {{\n data t: {ROWS}\n {body}\n}}"
    return api.resolve(parse(text), transpile.tables(text).inputs, Report())


@pytest.mark.parametrize(
    ("body", "rises", "stack", "runs", "dodges"),
    [
        ('rect { x ~ a; y ~ sum(n); fill ~ k; stroke: "white" }', "y", "zero", None, None),
        ("rect { y ~ a; x ~ n; stack: normalize }", "x", "normalize", None, None),
        ("rect { x ~ a; y ~ n; dodge: k; stack: none }", "y", None, None, "x"),
        ("rect { x ~ sum(n); y ~ m }", "x", "zero", None, None),
        ("rect { x ~ bin(n); y ~ count() }", "y", "zero", None, None),
        ("rect { x ~ a; y ~ n; y2 ~ m }", None, None, None, None),
        ("rect { x ~ a; y ~ k; fill ~ n }", None, None, None, None),
        ("arc { angle ~ sum(n); fill ~ k }", "angle", "zero", None, None),
        ("area { y ~ a; x ~ n; stack: center }", "x", "center", "y", None),
        ("line { x ~ n; y ~ m }", None, None, "x", None),
        ("rule { x ~ a; y ~ n }", "y", None, None, None),
        ("text { x ~ a; y ~ n; text: n; stack: zero }", "y", "zero", None, None),
    ],
)
def test_a_layer_records_its_orientation(body, rises, stack, runs, dodges):
    (layer,) = view(body).layers
    assert (layer.rises, layer.stack, layer.runs, layer.dodges) == (rises, stack, runs, dodges)


def test_stacking_is_per_layer_and_leaves_the_table_alone():
    meant = view("rect { x ~ a; y ~ sum(n); fill ~ k }; circle { x ~ a; y ~ mean(m) }")
    assert [(layer.table, layer.stack) for layer in meant.layers] == [("t", "zero"), ("t", None)]
    assert meant.layers[0].encoding("y").field == v.Reduce(reducer="sum", value=Column(name="n"))
    assert not any(isinstance(part, Stack) for part in descendants(meant))


def test_what_is_given_differs_from_what_is_left_open():
    silent = view("rect { x ~ a; y ~ n }")
    given = view("size: [640, 400]; axis y { grid: true }; rect { x ~ a; y ~ n { zero: true } }")
    assert (silent.page.sized, silent.scale("y").zero, silent.scale("y").axis.grid) == (
        False,
        None,
        None,
    )
    assert (given.page.sized, given.scale("y").zero, given.scale("y").axis.grid) == (
        True,
        True,
        True,
    )


def test_the_option_of_a_later_mark_counts_for_an_earlier_one():
    meant = view("line { x ~ n; y ~ m }; circle { x ~ n; y ~ m { type: band } }")
    assert meant.scale("y").type == "band"
    assert meant.layers[0].runs == "y"


def test_which_encodings_share_a_scale():
    meant = view(
        "circle { x ~ n; fill ~ k; r ~ m }; circle { x ~ m; stroke ~ k; r ~ m }\n"
        "frame { circle { x ~ n; fill ~ k } }; dot(m); dot(n)",
        before="glyph dot(size) { circle { r ~ size } }",
    )
    names = [[e.scale for e in layer.encodings] for layer in meant.layers]
    (x, colour, r), second, third, fourth, fifth = names
    assert second[:2] == [x, colour] and second[2] != r
    assert third[0] != x and third[1] == colour
    assert fourth == fifth


def test_pictorial_blocks_are_of_their_own_kinds_and_keep_their_encodings():
    meant = view(
        "each a { layout: row; frame { petals(m) } }\n"
        "each as e { x ~ n; key: n; combine in { circle {}; circle {} } }\n"
        "link { source: e[n]; target: e[n] }",
        before="glyph petals(size) { repeat 5 { layout: ring; circle { r ~ size } } }",
    )
    kinds = {type(block) for block in v.all_blocks(meant.root)}
    assert kinds >= {v.Facet, v.Each, v.Panel, v.GlyphUse, v.Repeat, v.Combine, v.Link}
    assert meant.layers[0].encoding("r").field == Column(name="m")


def test_a_view_is_frozen():
    with pytest.raises(ValidationError):
        view("circle {}").layers[0].stack = "zero"


def test_a_view_has_no_pixels():
    small, large = (
        view(f"size: [{side}, 300]\n rect {{ x ~ a; width: 5% }}") for side in (200, 900)
    )
    assert small.scales == large.scales
    assert small.layers[0].encoding("width").field == 0.05 * v.WHOLE


@pytest.mark.parametrize(
    "spec", [s for s in GALLERY if s.parent.name != "parts"], ids=lambda s: s.stem
)
def test_every_gallery_chart_prints_its_view(spec):
    assert json.loads(transpile.compile(spec, "view").unwrap())["root"]["children"]


def test_the_printed_view_is_enough_for_ordinary_vega_lite():
    text = f"chart {{ data t: {ROWS}\n rect {{ x ~ a; y ~ sum(n); fill ~ k }} }}"
    printed = json.loads(transpile.compile(text, "view").unwrap())
    (layer,), scales = printed["root"]["children"], {s["name"]: s for s in printed["scales"]}
    source = next(d["source"] for d in printed["definitions"] if d["name"] == layer["table"])
    names, encoding = [field["name"] for field in source["fields"]], {}
    for found in layer["encodings"]:
        field, scale = found["field"], scales[found["scale"]]
        encoding[found["channel"]] = {
            "field": field.get("value", field)["name"],
            "type": "quantitative" if scale["type"] == "linear" else "nominal",
            "title": scale["title"],
            **({"aggregate": field["reducer"]} if "reducer" in field else {}),
        }
    encoding[layer["rises"]]["stack"] = layer["stack"]
    rows = [dict(zip(names, row, strict=True)) for row in source["rows"]]
    svg = vl_convert.vegalite_to_svg(
        {"data": {"values": rows}, "mark": "bar", "encoding": encoding}
    )
    assert all(f"a: {a}; sum of n: {n}; k: {k}" in svg for a, n, k in ("p1u", "p2w", "q7u"))
