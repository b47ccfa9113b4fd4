"""Whole documents: tidy, untidy, damaged and random ones, and the .viz printed from them."""

import json
import os
import random
from pathlib import Path

import pytest

import transpile
from tests.support import revis as r
from tests.support.random_revis import random_document
from tests.support.revis import bars, even, fixed, leaf, messages, structure
from transpile.api import build
from transpile.edit import ModifyParams, edit
from transpile.evaluate import evaluate

GALLERY = sorted((Path(__file__).parents[3] / "golden" / "revis").glob("*.json"))
FUZZ = int(os.environ.get("VIZC_FUZZ", "40"))
SPEC = '$.data_specification["0-0"]'
X = SPEC + ".layout_specification.x"
FILL = SPEC + ".non_layout_specification.fill"


def picture(source, **options):
    return [(s.box, s.paint, s.text) for s in evaluate(build(source, **options)).shapes]


def with_x(rule, data=3, **keys):
    return leaf("rectangle", data, x=rule, y=fixed((10, 90)), **keys)


@pytest.mark.parametrize("file", GALLERY, ids=lambda file: file.stem)
def test_printed_viz_is_described_short_and_draws_the_same(file, tmp_path):
    printed, document = transpile.compile(file, "viz"), json.loads(file.read_text())
    assert printed.diagnostics == () and picture(printed.code, folder=tmp_path) == picture(file)
    for part in (document, *document.get("components", ())):
        assert "// " + part["description"][:40] in printed.code
    assert len(printed.code.partition("\n  data ")[0].splitlines()) < 70


def test_the_spellings_of_the_paper_are_read():
    styles = {"stroke": "black", "stroke-width": 3}
    tidy = r.document(with_x(even(20, 0, 30), structure(3, "x", 2, "y"), styles=styles))
    untidy = tidy
    for old, new in {
        "stroke-width": "stroke_width",
        '"anchor_distribute"': '"anchor_distribution"',
        "2D_MATRIX": "2D_Matrix",
        "cartesian": "Cartesian",
        "fixed_value": "fixed",
        "rectangle": "rect",
        '"x2": 100': '"x2": "100"',
    }.items():
        assert old in untidy
        untidy = untidy.replace(old, new)
    assert messages(untidy) == [] and picture(untidy) == picture(tidy)


@pytest.mark.parametrize(
    "untidy, meant, path",
    [
        (with_x(fixed((60, 20))), with_x(fixed((20, 60))), X + ".size_range"),
        (with_x(fixed() | {"ancor": "max"}), with_x(fixed()), X + ".ancor"),
        (with_x(None), with_x(fixed()), SPEC + ".layout_specification"),
        (with_x(fixed(9, 5) | {"anchor": None}), with_x(fixed(9, 5, "middle")), X + ".anchor"),
        (
            bars(within=r.box(80, 0, 20, 50)),
            bars(within=r.box(20, 0, 80, 50)),
            "$.components[0].coordinate_system.x2",
        ),
        (bars(within=r.box() | {"coordinate": "polar"}), bars(), "$.components[0].coordinate"),
        (
            bars(styles={"fill": {"scale": "linear", "fix": "red"}}),
            bars(styles={"fill": "red"}),
            FILL,
        ),
    ],
)
def test_what_is_unambiguous_is_repaired_with_a_warning(untidy, meant, path):
    assert [found[:2] for found in messages(r.document(untidy))] == [("warning", path)]
    assert picture(r.document(untidy)) == picture(r.document(meant))


@pytest.mark.parametrize(
    "part, path, words",
    [
        (with_x(fixed([1, 2])), X + ".data_values", "3 values"),
        (with_x(fixed(anchor="midle")), X + ".anchor", "did you mean `middle`"),
        (with_x(fixed(start="left")), X + ".anchor_start", "a number"),
        (with_x(fixed(), None), SPEC + ".data_structure", "missing"),
        (with_x(fixed(), structure(900, "x", 900)), SPEC + ".data_structure", "limit"),
        (leaf("blob", 1), SPEC + ".mark_specification.mark_type", "`circle`"),
        (bars(styles={"fill": {"scale": "categorical", "ref": "x"}}), FILL + ".ref", "palette"),
        (bars(styles={"fill": "bleu"}), FILL, "bleu"),
        (bars(more={"data_ref": {"source": "s"}}), SPEC + ".data_ref.source", "data source"),
        (
            leaf("line", 1, link="node_link_type", source=["0-9"]),
            SPEC + ".layout_specification.source[0]",
            "unknown container",
        ),
        (
            leaf("line", 1, link="node_link_type", link_values=[["id_0-1__0", "id_0-1__7"]]),
            SPEC + ".layout_specification.link_values[0][1]",
            "unknown end",
        ),
    ],
)
def test_the_rest_is_refused_with_its_path(part, path, words):
    ((severity, where, message),) = messages(r.document(part, bars()))
    assert (severity, where) == ("error", path) and words in message


def test_a_specification_without_a_container_is_passed_over():
    document = json.loads(r.document(bars()))
    document["data_specification"]["0-7"] = {"data_structure": "left behind"}
    assert messages(json.dumps(document)) == []


def test_a_leaf_is_edited_by_its_container_id():
    text = r.document(bars(), r.template(2, bars(), x=even(40, 0, 50), y=fixed()))
    edited = edit(text, [ModifyParams(target="0-a-0", params={"fill": "teal"})]).unwrap()
    assert [paint.fill for _, paint, _ in picture(edited)] == ["gray"] * 3 + ["teal"] * 6


def test_a_description_stays_a_comment():
    text = r.document(bars(), description='Two\nlines" } rect { "')
    assert picture(transpile.compile(text, "viz").code) == picture(r.document(bars()))


@pytest.mark.parametrize("seed", range(FUZZ // 2))
def test_a_random_document_fits_its_page_and_takes_the_rows_of_another_seed(seed):
    text = random_document(random.Random(seed))
    other = transpile.tables(text, seed=2)
    chart = build(text)
    for rows in (None, {name: other.rows(name) for name in other.inputs}):
        scene = evaluate(chart, rows)
        left, top, right, bottom = scene.bounds()
        assert min(left, top, scene.width - right, scene.height - bottom) > -2


def test_arcs_among_other_marks_in_sectors_compile_to_vega_lite():
    ring = r.ring(0.1, 0.5, -60, 150)
    rules = {"angle": fixed((10, 90), 100, "max"), "radius": even(60, 30, 30, "middle")}
    parts = [
        leaf("arc", structure(2, "radius"), ring, styles={"fill": "red"}, **rules),
        leaf("circle", structure(2, "radius"), ring, styles={"fill": "blue"}, **rules),
    ]
    sectors = {"angle": r.stacked((10, 30), fills=True), "radius": fixed((50, 100))}
    text = r.document(r.template(structure(3, "angle"), *parts, within=ring, **sectors))
    assert transpile.check(text, "vega-lite").diagnostics == ()
