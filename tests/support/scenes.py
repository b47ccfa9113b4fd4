"""Small charts with no margins or guides, whose geometry can be worked out by hand."""

import pytest

from transpile.api import build, check
from transpile.evaluate import evaluate

BARE = "axis x: none; axis y: none; legend fill: none; legend stroke: none; legend tint: none"


def spec(body, rows=None, before="", head=f"size: [400, 300]; margin: 0; {BARE}"):
    table = f"data t: [{rows}]" if rows else ""
    return f"{before}\nchart {{\n{head}\n{table}\n{body}\n}}\n"


def draw(body, rows=None, data=None, options=None, folder=None, **parts):
    return evaluate(build(spec(body, rows, **parts), folder=folder), data, options)


def boxes(scene, kind=None):
    shapes = (s for s in scene.shapes if s.role == "data" and kind in (None, s.kind))
    return [tuple(round(side, 2) + 0.0 for side in shape.clipped_box) for shape in shapes]


def centres(scene, kind=None):
    return [((a + c) / 2, (b + d) / 2) for a, b, c, d in boxes(scene, kind)]


def near(expected):
    return [pytest.approx(item, abs=0.06) for item in expected]


def labels(scene, node):
    return [shape.text for shape in scene.shapes if shape.node.startswith(node) and shape.text]


def messages(body, rows=None, **parts):
    return [found.message for found in check(spec(body, rows, **parts)).diagnostics]
