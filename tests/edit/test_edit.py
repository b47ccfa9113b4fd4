import json
import os
import random
import re
from pathlib import Path

import jsonschema
import pytest

import transpile
from tests.support import gdsl
from tests.support.mutation import mutated
from tests.support.scenes import boxes, near, spec
from transpile.api import build
from transpile.cli import main
from transpile.core.diagnostics import CompileError
from transpile.edit import ModifyParams, apply, edit, json_schema, nodes, read_operations
from transpile.evaluate import evaluate
from transpile.frontends.viz import parse

ROOT = Path(__file__).parents[2]
TILE = "rect as tile { width: 10; height: 10; anchor: top_left }"
ROWS = '{k: "a", n: 10}, {k: "a", n: 20}, {k: "b", n: 40}'
PLANT = [
    {
        "op": "create_basic",
        "id": "leaf",
        "source": {"type": "RECT", "x": 5, "width": 20, "height": 4, "fill": "green"},
        "origin_point": {"x": 5, "y": 2},
    },
    {
        "op": "create_basic",
        "id": "stalk",
        "mark": "rule",
        "params": {"x": 100, "y": 200, "x2": 100, "y2": "50%"},
    },
    {
        "op": "create_repeater",
        "id": "fan",
        "target": "leaf",
        "coordinate": "polar",
        "count": 9,
        "params": {"theta": 90, "r_base": 3},
    },
    {
        "op": "create_compositor",
        "id": "plant",
        "children": ["stalk", "fan"],
        "relations": [gdsl.stick("fan", "stalk", "top", 0, -1)],
    },
    {"op": "modify_params", "target": "fan", "params": {"repeat_count": 2}},
    {"op": "encode_data", "target": "leaf", "attribute": "width", "data": [10, 30]},
]


def run(text, *operations):
    return edit(text, read_operations(json.dumps(operations, indent=1), "ops.json"))


def drawn(text, *operations):
    return evaluate(build(run(text, *operations).unwrap()))


def modify(target, **params):
    return {"op": "modify_params", "target": target, "params": params}


def encode(target, attribute, **rest):
    return {"op": "encode_data", "target": target, "attribute": attribute, **rest}


def repeater(target, **rest):
    return {"op": "create_repeater", "id": "copies", "target": target, **rest}


def test_the_schema_accepts_every_operation():
    jsonschema.validate(PLANT, json_schema())


def test_five_operations_build_a_glyph_from_nothing():
    assert boxes(drawn(spec(""), *PLANT), "rect") == near(
        [(103, 147, 113, 151), (98, 152, 102, 182)]
    )
    assert transpile.tables(run(spec(""), *PLANT).code).csv("fans").split() == ["width", "10", "30"]


@pytest.mark.parametrize(
    "settings, lefts",
    [
        ({"count": 3}, [0, 10, 20]),
        ({"count": 2, "params": {"interval_x": 25, "x_offset": 5}}, [5, 30]),
        (
            {"count": 2, "arrangement": "stacked", "params": {"direction": "left", "gap": 2}},
            [0, -12],
        ),
        ({"count": 2, "arrangement": "flexible", "params": {"x": "7 * pow(2, index())"}}, [7, 14]),
        ({"count": 2, "coordinate": "polar"}, [0, -10]),
        ({"by": "k", "params": {"interval_x": 50}}, [0, 50]),
    ],
)
def test_repeaters(settings, lefts):
    assert [box[0] for box in boxes(drawn(spec(TILE, ROWS), repeater("tile", **settings)))] == lefts


def test_a_wrapped_block_stays_stuck():
    body = f"rect as post {{ x: 50; y: 50; width: 2; height: 2 }}\n{TILE}\nsnap tile.origin to post.center"
    assert boxes(drawn(spec(body), repeater("tile", count=2)))[1:] == [
        (50, 50, 60, 60),
        (60, 50, 70, 60),
    ]


def test_a_relation_moves_a_block_that_has_a_position():
    body = "rect as post { x: 50; y: 50; width: 2; height: 2 }\ncircle { x: 5; r: 1 }"
    join = {
        "op": "create_compositor",
        "id": "both",
        "children": ["circle", "post"],
        "relations": [gdsl.stick("circle", "post", "center")],
    }
    assert boxes(drawn(spec(body), join)) == [(54, 49, 56, 51), (49, 49, 51, 51)]


@pytest.mark.parametrize(
    "how, widths",
    [
        ({"expression": "sum(n)"}, [30, 40]),
        ({"expression": "sum(n)", "scale": {"domain": [0, 40], "range": [0, 4]}}, [3, 4]),
        ({"expression": "index > 0 ? Math.sqrt(total_count * 2) : 1"}, [1, 2]),
        ({"data": [5, 6], "expression": "value * 2"}, [10, 12]),
        ({"data": [5]}, [5, 5]),
    ],
)
@pytest.mark.parametrize("head", ["", "where: n > 0;"])
def test_encodings(how, widths, head):
    body = f"each k {{ {head} {TILE} }}"
    assert [
        box[2] for box in boxes(drawn(spec(body, ROWS), encode("tile", "width", **how)))
    ] == widths


def test_a_list_leaves_the_other_rows_alone():
    text = spec(f"repeat 2 {{ {TILE} }}\ncircle {{ x: n; r: 1 }}", ROWS)
    scene = drawn(text, encode("tile", "width", data=[3, 4]))
    assert [box[2] for box in boxes(scene)] == [3, 4, 11, 21, 41]


def test_a_document_is_edited_by_its_ids():
    bar = gdsl.box("Vector 1", {"scale": "value"}, {"x": 1})
    text = gdsl.document(gdsl.repeat("(Vector 1)", 2, bar, data=[1, 2], interval_x=30, x_offset=1))
    operations = [
        modify("(Vector 1)", repeat_count=3, interval_x=50),
        modify("Vector 1", fill="blue"),
    ]
    drawing = gdsl.Drawing(run(text, *operations).unwrap())
    assert drawing.boxes == [(0, 0, 10, 10), (49, 0, 69, 20), (100, 0, 110, 10)]
    assert drawing.fills == ["blue"] * 3


def test_every_listed_address_finds_its_block():
    text = spec(
        f"each k {{ circle {{}}; circle {{}}; dot() }}\ngroup {{ {TILE} }}\ngroup {{ {TILE} }}",
        ROWS,
        before="glyph dot() { circle {} }",
    )
    marks = [target for target in nodes(parse(text)) if target.kind in ("circle", "rect", "use")]
    assert [target.path for target in marks] == [
        *("dot/circle", "chart/each/circle[0]", "chart/each/circle[1]", "chart/each/dot"),
        *("chart/group[0]/tile", "chart/group[1]/tile"),
    ]
    for target in marks:
        edited = apply(parse(text), [ModifyParams(target=target.address, params={"opacity": 0.5})])
        assert [found.path for found in nodes(edited) if "opacity" in found.properties] == [
            target.path
        ]


def test_params_glyph_arguments_and_guides_can_be_set():
    text = 'glyph dot(size: 1) { circle { r: size } }\nchart "Old" {\nparam w: 1\ndot(2)\n}'
    code = run(
        text,
        modify("chart", w=5, title="New"),
        modify("chart/dot", size=9),
        modify("axis x", ticks=3),
    ).unwrap()
    assert parse(code) == parse(
        text.replace("Old", "New")
        .replace("w: 1", "w: 5")
        .replace("dot(2)", "dot(9)\naxis x { ticks: 3 }")
    )


def test_comments_are_kept():
    body = "// one\nrect as tile { // two\n// three\nwidth ~ n { // four\nzero: true // five\n}\nheight: 5 // six\n// seven\n}\n// eight"
    code = run(
        spec(body, ROWS), modify("tile", width=3, height=None), repeater("tile", count=2)
    ).unwrap()
    assert sorted(re.findall("//.*", code)) == sorted(re.findall("//.*", body))


@pytest.mark.parametrize(
    "operation, path, words",
    [
        ({"op": "modify"}, ".op", "`modify_params`"),
        (modify("tyle", x=1), ".target", "did you mean `tile`"),
        (modify("circle", x=1), ".target", "circle[1]"),
        (modify("tile", widht=1), ".params.widht", "did you mean `width`"),
        (modify("tile", fill="bleu"), ".params.fill", "bleu"),
        (encode("tile", "width", expression="m"), ".expression", "unknown column"),
        (
            encode("tile", "width", expression="Math.eval(1) ? 1 : 2"),
            ".expression",
            "unknown function",
        ),
        (encode("tile", "width", data=[1]), ".data", "repeater"),
        (repeater("tile", count=-1), ".count", "0"),
        (repeater("chart", count=1), ".target", "inside the chart"),
        (repeater("tile", count=1) | {"id": "tile"}, ".id", "already"),
    ],
)
def test_errors_point_into_the_operations(operation, path, words):
    with pytest.raises(CompileError) as failure:
        run(
            spec(f"{TILE}\ncircle {{}}\ncircle {{}}", ROWS), modify("tile", x=1), operation
        ).unwrap()
    (found,) = failure.value.diagnostics
    assert (found.span.file, found.span.path) == ("ops.json", f"$[1]{path}")
    assert words in found.message


def test_apply_checks_its_result():
    with pytest.raises(CompileError, match="bleu"):
        apply(parse(spec(TILE)), [ModifyParams(target="tile", params={"fill": "bleu"})])


def test_the_command_writes_all_or_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("n\n4\n")
    Path("c.viz").write_text(text := f'chart {{\n  data t: "t.csv"\n  {TILE}\n}}\n')
    Path("good.json").write_text(json.dumps(encode("tile", "width", expression="n")))
    Path("bad.json").write_text(json.dumps([modify("tile", x=1), modify("none", x=1)]))
    assert main(["edit", "c.viz", "--ops", "bad.json", "-o", "c.viz"]) == 1
    assert Path("c.viz").read_text() == text and "bad.json:1:" in capsys.readouterr().err
    Path("out").mkdir()
    assert main(["edit", "c.viz", "--ops", "good.json", "-o", "out/c.viz"]) == 0
    assert evaluate(build(Path("out/c.viz"))).shapes[0].box.width == 4
    assert main(["edit", "c.viz", "--list"]) == 0
    assert capsys.readouterr().out.split() == ["chart", "chart", "chart/tile", "rect"]


@pytest.mark.parametrize("seed", range(int(os.environ.get("VIZC_FUZZ", "60"))))
def test_damaged_operations_are_applied_or_refused(seed):
    chance = random.Random(seed)
    more = [
        repeater("plant", by="k"),
        encode("stalk", "stroke", expression="k", scale={"scheme": "set2"}),
        modify("fan", count=3, theta=5),
    ]
    try:
        result = run(spec(TILE, ROWS), *mutated(PLANT + more, chance))
    except CompileError as failure:
        assert all(found.span.path for found in failure.diagnostics)
    else:
        assert result.errors or transpile.check(result.code).ok


@pytest.mark.parametrize("before", ["", "circle { r: 1 }"], ids=["alone", "after a sibling"])
def test_a_list_reaches_its_block_in_a_chart_that_already_has_a_table(before):
    text = spec(f"data other: [{ROWS}]\nrepeat 2 {{ {before}\n{TILE} }}")
    widths = [
        box[2] - box[0] for box in boxes(drawn(text, encode("tile", "width", data=[3, 7])), "rect")
    ]
    assert widths == [3, 7]


@pytest.mark.parametrize("seed", range(int(os.environ.get("VIZC_FUZZ", "10"))))
def test_any_operations_on_any_block_of_a_document_are_applied_or_refused(seed):
    chance = random.Random(seed)
    documents = sorted([*ROOT.glob("golden/gdsl/*.json"), *ROOT.glob("golden/revis/*.json")])
    text = transpile.compile(chance.choice(documents), "viz").unwrap()
    for turn in range(4):
        target, name = chance.choice(nodes(parse(text))).path, f"new{turn}"
        steps = [
            {"op": "create_basic", "id": name, "mark": "circle", "parent": target},
            {"op": "create_repeater", "id": name, "target": target, "count": 2},
            {"op": "create_compositor", "id": name, "children": [target]},
            modify(target, opacity=0.5),
            encode(target, "opacity", data=[0.2, 0.7]),
        ]
        result = run(text, chance.choice(steps))
        assert result.errors or transpile.check(result.code).ok
        text = result.code or text


@pytest.mark.parametrize("label", [None, "lands"])
def test_data_for_a_spec_without_a_table_adds_one(label):
    design = "chart { repeat 2 { x: 40 * index(); rect as stem { width: 10; height: 9 } } }"
    bind = read_operations(
        '{"op": "encode_data", "target": "stem", "attribute": "height", "expression": "life"}'
    )
    text = edit(design, bind, data={label: [{"life": n} for n in (54, 82, 70)]}).unwrap()
    assert f"data {label or 'rows'}:" in text
    assert [shape.box.height for shape in evaluate(build(text)).shapes] == [54, 82, 70]


def test_operations_may_be_plain_dicts():
    spec = "chart { circle as dot { r: 3 } }"
    grow = {"op": "modify_params", "target": "dot", "params": {"r": 9}}
    paint = ModifyParams(target="dot", params={"fill": "red"})
    code = edit(spec, [grow, paint]).unwrap()
    assert "r: 9" in code and 'fill: "red"' in code
    (problem,) = edit(spec, [grow, {"op": "modify_param"}]).diagnostics
    assert problem.span.line == 2 and "`modify_params`" in problem.message
