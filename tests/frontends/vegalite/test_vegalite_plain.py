"""The short specs that documents become for native code mean what the exact ones do."""

import json
from collections import Counter
from pathlib import Path

import pytest

from transpile import api
from transpile.core.diagnostics import Report
from transpile.evaluate import evaluate
from transpile.frontends.load import load_spec
from transpile.spec.printer import print_spec

GOLDEN = sorted((Path(__file__).parents[3] / "golden" / "vegalite").glob("*.json"))
ROWS = [
    {
        "k": "cab"[n % 3],
        "g": "vu"[n % 2],
        "a": None if n == 4 else n * 7 % 23,
        "count": n * n % 11 + 1,
        "d": f"202{n % 2}-{n % 5 + 1:02}-{n + 1:02}",
    }
    for n in range(18)
]
K, G, COUNT = {"field": "k"}, {"field": "g"}, {"aggregate": "count"}
A, TOTAL = {"field": "a", "type": "quantitative"}, {"field": "count", "aggregate": "sum"}
MONTH = {"field": "d", "timeUnit": "month"}
BY_MEAN = K | {"sort": {"field": "a", "op": "mean", "order": "descending"}}
WITHOUT_STEPS = {
    "stack": ("bar", {"x": K, "y": TOTAL, "color": G}),
    "lying stack": ("bar", {"y": K | {"sort": "-x"}, "x": TOTAL, "color": G}),
    "sorted by another field": ("bar", {"x": BY_MEAN, "y": COUNT}),
    "histogram": ("bar", {"x": A | {"bin": True}, "y": COUNT}),
    "months": ("bar", {"x": MONTH, "y": TOTAL}),
    "lines": ("line", {"x": MONTH | {"timeUnit": "yearmonth"}, "y": TOTAL, "detail": G}),
    "null position": ("point", {"x": A, "y": K}),
    "null colour": ("circle", {"x": G, "y": K, "color": A}),
    "size of a bin from zero": ("circle", {"x": G, "y": K, "size": A | {"bin": True}}),
    "crossed facets": ("bar", {"x": TOTAL, "row": G, "column": K}),
}
WITH_STEPS = {
    "hidden key": ("circle", {"x": K, "y": TOTAL, "detail": {"field": "d"}}),
    "quarters": ("bar", {"x": MONTH | {"timeUnit": "quarter", "type": "ordinal"}, "y": TOTAL}),
}


def document(mark, encoding, **more):
    return json.dumps({"data": {"values": ROWS}, "mark": mark, "encoding": encoding, **more})


def plain(source):
    return load_spec(source, Report(), plain=True)


def marks(spec):
    """The points of each mark's shapes, with paint and size. Borders and headers are left out."""
    found = {}
    for shape in evaluate(api.build(spec)).shapes:
        if shape.role == "data" and shape.kind != "text" and "#ddd" not in shape.paint.stroke:
            left, top, right, bottom = shape.box
            points = [((left + right) / 2, (top + bottom) / 2)]
            if shape.kind in ("line", "area"):
                points = [point for piece in shape.outline for point in piece.points[-1:]]
            paint = shape.paint.fill, shape.paint.stroke
            size = right - left, bottom - top
            found.setdefault(shape.node, []).extend((*point, paint, *size) for point in points)
    return list(found.values())


def shares(points, axis):
    """Places between the mark's own extremes, which no size, padding or round end changes."""
    places = [point[axis] for point in points]
    low, length = min(places), max(places) - min(places)
    return [(place - low) / length if length > 1e-6 else 0 for place in places]


def assert_same_chart(source):
    spec = plain(source)
    in_cells = "layout:" in print_spec(spec)
    for exact, short in zip(marks(source), marks(spec), strict=True):
        colours = [sorted(Counter(point[2] for point in mark).values()) for mark in (exact, short)]
        assert colours[0] == colours[1]
        for axis in (3, 4) if in_cells else (0, 1):  # Cells are spaced otherwise.
            assert shares(short, axis) == pytest.approx(shares(exact, axis), abs=0.01)


@pytest.mark.parametrize("path", GOLDEN, ids=lambda path: path.stem)
def test_golden_documents_keep_their_values(path):
    assert_same_chart(path)


@pytest.mark.parametrize("name", [*WITHOUT_STEPS, *WITH_STEPS])
def test_encodings_do_the_work_of_steps_where_they_can(name):
    source = document(*(WITHOUT_STEPS | WITH_STEPS)[name])
    assert_same_chart(source)
    assert (" | " in print_spec(plain(source))) == (name in WITH_STEPS)


def test_the_look_is_open_unless_it_is_given():
    encoding = {"x": K, "y": TOTAL}
    after_rows = print_spec(plain(document("bar", encoding))).partition("]")[2].split()
    assert " ".join(after_rows) == "scale x { sort: ascending } rect { x ~ k; y ~ sum(count) } }"
    config = {"axis": {"labelFontSize": 14, "grid": False}, "mark": {"color": "teal"}}
    text = print_spec(plain(document("bar", encoding, config=config, width=90, height=70)))
    for given in ("font_size: 14", "grid: false", 'fill: "teal"', "plot_size: [90, 70]"):
        assert given in text


def test_crossed_facets_name_both_values():
    scene = evaluate(api.build(plain(document(*WITHOUT_STEPS["crossed facets"]))))
    titles = [label for label in scene.labels if ", " in label]
    assert titles == [f"{row}, {column}" for row in "uv" for column in "abc"]


def test_nulls_that_vega_lite_leaves_out_are_no_warning():
    assert not api.compile(document(*WITHOUT_STEPS["null position"]), "view", native=True).warnings
