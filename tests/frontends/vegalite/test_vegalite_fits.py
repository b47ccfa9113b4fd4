"""Polynomial and loess curves, and objects in expressions."""

import json
import math

import numpy as np
import pytest
import vl_convert

import transpile
from transpile.api import build
from transpile.evaluate import evaluate

ROWS = [
    {"x": i + (i * i % 5) / 7, "y": round(9 * math.sin(i / 4) + i * i % 7 + 30 * (i == 9), 2), "k": "ab"[i % 2]}
    for i in range(40)
]  # fmt: skip


def document(rows, transform, text):
    encoding = {name: {"field": name, "type": "quantitative", "axis": None} for name in "xy"}
    encoding["text"] = {"field": text}
    chart = {"data": {"values": rows}, "transform": transform, "mark": "text", "encoding": encoding}
    return json.dumps(chart)


def written(source):
    return [shape.text for shape in evaluate(build(source)).shapes if shape.kind == "text"]


def points(rows, fit):
    both = {"calculate": "format(datum.x, '.4f') + ' ' + format(datum.y + 99, '.4f')", "as": "t"}
    return document(rows, [fit, both], "t")


def numbers(texts):
    return np.array(sorted(tuple(map(float, text.split())) for text in texts))


@pytest.mark.parametrize("more", [{}, {"bandwidth": 0.5, "groupby": ["k"]}])
def test_loess_passes_through_vegas_points(more):
    source = points(ROWS, {"loess": "y", "on": "x", **more})
    scene = vl_convert.vegalite_to_scenegraph(source)["scenegraph"]["items"][0]["items"]
    theirs = [
        item["text"] for mark in scene if mark["marktype"] == "text" for item in mark["items"]
    ]
    assert numbers(written(source)) == pytest.approx(numbers(theirs), abs=2e-4)


@pytest.mark.parametrize(("more", "order"), [({"method": "quad"}, 2), ({"method": "poly", "order": 5}, 5)])  # fmt: skip
def test_a_polynomial_is_the_least_squares_one(more, order):
    x, y = numbers(written(points(ROWS, {"regression": "y", "on": "x", **more}))).T
    curve = np.polyfit([row["x"] for row in ROWS], [row["y"] for row in ROWS], order)
    assert len(x) > 20 and y - 99 == pytest.approx(np.polyval(curve, x), abs=1e-3)


@pytest.mark.parametrize(
    ("expression", "field", "expected"),
    [
        ("{a: 'first', 'b': 'second'}[datum.k]", "t", ["first", "second"]),
        ("{0: 'zero'}[datum.x] || 'other'", "t", ["zero", "other"]),
        ("{a: {n: 'A'}, b: {n: 'B'}}[datum.k].n", "t", ["A", "B"]),
        ("{name: upper(datum.k), size: 1}", "t.name", ["A", "B"]),
    ],
)
def test_objects_are_looked_into(expression, field, expected):
    assert written(document(ROWS[:2], [{"calculate": expression, "as": "t"}], field)) == expected


def test_an_object_is_no_value():
    (problem,) = transpile.check(document(ROWS, [{"filter": "{a: 1}"}], "k")).errors
    assert "needs a key" in problem.message
