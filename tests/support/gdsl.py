"""Small GDSL documents, and what they draw in the document's own coordinates."""

import json

import pytest

import transpile
from transpile.api import build
from transpile.evaluate import evaluate


def single(id, type, functions=None, origin=None, **source):
    unit = {"type": "single", "id": id, "source": {"type": type, **source}}
    return unit | {"data_function": functions, "origin_point": origin}


def box(id="box", functions=None, origin=None, **source):
    return single(
        id, "RECT", functions, origin, **{"width": 10, "height": 10, "fill": "red", **source}
    )


def repeat(id, count, *units, data=None, functions=None, relation=None, **source):
    unit = {"type": "repeat", "id": id, "source": {"repeat_count": count, **source}}
    return unit | {
        "units": units,
        "encoded_data": data,
        "data_function": functions,
        "relation": relation,
    }


def combine(*units, **keys):
    return {"type": "combine", "units": units, **keys}


def stick(source, target, point, x=0, y=0):
    stick_to = {"point": point, "distance": {"x": x, "y": y}}
    return {"source_id": source, "target_id": target, "stick_to": stick_to}


def document(*units, defs=None, **keys):
    """The first shape is a ruler at the origin, by which `Drawing` undoes the fit."""
    ruler = box("ruler", width=100, height=100, fill="#010203")
    return json.dumps({"dsl": combine(ruler, *units, **keys), "defs_string": defs}, indent=1)


class Drawing:
    def __init__(self, source, rows=None, **options):
        ruler, *self.shapes = evaluate(build(source, **options), rows).shapes
        self.corner, self.scale = ruler.box[:2], ruler.box.width / 100

    @property
    def boxes(self):
        def unfitted(sides):
            return tuple((side - self.corner[n % 2]) / self.scale for n, side in enumerate(sides))

        return [pytest.approx(unfitted(shape.box), abs=0.03) for shape in self.shapes]

    @property
    def widths(self):
        return [round(shape.box.width / self.scale, 3) for shape in self.shapes]

    @property
    def strokes(self):
        return [round(shape.paint.stroke_width / self.scale, 3) for shape in self.shapes]

    @property
    def fills(self):
        return [shape.paint.fill for shape in self.shapes]

    @property
    def texts(self):
        return [shape.text for shape in self.shapes if shape.text]


def draw(*units, **keys):
    return Drawing(document(*units, **keys))


def messages(*units, **keys):
    found = transpile.check(document(*units, **keys)).diagnostics
    return [(one.severity, one.span.path, one.message) for one in found]
