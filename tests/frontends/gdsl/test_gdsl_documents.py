import json
from pathlib import Path

import pytest

import transpile
from tests.support.gdsl import box, combine, draw, messages, repeat, single, stick
from transpile.api import build
from transpile.evaluate import evaluate

ROOT = Path(__file__).parents[3]
GALLERY = sorted((ROOT / "golden" / "gdsl").glob("*.json"))


@pytest.mark.parametrize("file", GALLERY, ids=lambda file: file.stem)
def test_printed_viz_draws_the_same_on_its_own(file, tmp_path):
    printed = transpile.compile(file, "viz")
    assert printed.diagnostics == ()
    assert (
        "// " + json.loads(file.read_text()).get("dsl", {}).get("description", "")[:40]
        in printed.code
    )
    original, again = evaluate(build(file)), evaluate(build(printed.code, folder=tmp_path))
    assert [(s.box, s.paint, s.text) for s in again.shapes] == [
        (s.box, s.paint, s.text) for s in original.shapes
    ]


def test_untidy_spellings_are_read():
    bar = {"source": {"type": "rect", "width": "12px", "height": "4", "style": "fill: blue"}}
    unit = {
        "type": "Repeater",
        "repeat_count": "2.9",
        "source": {"x": "20", "theta": None},
        "units": bar,
    }
    drawing = draw(unit)
    assert (drawing.boxes, drawing.fills) == ([(0, 0, 12, 4), (20, 0, 32, 4)], ["blue"] * 2)


def test_a_white_drawing_with_no_page_gets_a_dark_one():
    assert evaluate(build(json.dumps({"units": [box(fill="#FFF")]}))).background == "#333333"


@pytest.mark.parametrize(
    "unit, severity, path, words",
    [
        (single("e", "ELLIPSE"), "warning", ".source.type", "draws nothing"),
        (box(filter="url(#blur)"), "warning", ".source.filter", "left out"),
        (box(widht=3), "warning", ".source.widht", "did you mean `width`"),
        (box(fill="url(#gone)"), "warning", ".source.fill", "no pattern or gradient"),
        (box(functions={"fill": "#ff0000"}), "warning", ".data_function.fill", "quotes"),
        (box() | {"orgin_point": {}}, "warning", ".orgin_point", "`origin_point`"),
        (repeat("r", None, box(), data=[1, 2]), "warning", ".source.repeat_count", "2"),
        (
            combine(box("a"), box("bud"), relation=[stick("buds", "a", "top")]),
            "warning",
            ".relation[0].source_id",
            "`bud`",
        ),
        (repeat("r", None, box()), "error", ".source.repeat_count", "needs"),
        (
            repeat("r", 1000, repeat("s", 1000, box())),
            "error",
            ".units[0].source.repeat_count",
            "limit",
        ),
        (
            repeat("r", 2, box(), coordinate_system="polr"),
            "error",
            ".source.coordinate_system",
            "`polar`",
        ),
        (box(width="wide"), "error", ".source.width", "number"),
        (box(fill="bleu"), "error", ".source.fill", "bleu"),
        (box(transform="spin(3)"), "error", ".source.transform", "transform"),
        (single("p", "PATH", path_d="M0 0 L"), "error", ".source.path_d", "outline"),
        (single("s", "SVG", code="<g>"), "error", ".source.code", "well-formed"),
        (
            single("s", "SVG", code='<!DOCTYPE a [<!ENTITY b "c">]><g/>'),
            "error",
            ".source.code",
            "well-formed",
        ),
        (single("i", "IMAGE", url="https://example.com/a.png"), "error", ".source.url", "network"),
    ],
)
def test_faults_are_reported_with_their_path(unit, severity, path, words):
    ((found, where, message),) = messages(unit)
    assert (found, where) == (severity, "$.dsl.units[1]" + path) and words in message


def test_a_cycle_of_relations_is_refused():
    found = messages(box("a"), box("b"), relation=[stick("a", "b", "top"), stick("b", "a", "top")])
    assert found[0][0] == "error" and "relation" in found[0][1] and "cycle" in found[0][2]
