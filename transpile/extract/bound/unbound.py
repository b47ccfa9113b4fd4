"""Pages often draw a line without binding its data. Its vertices go back through the scales."""

import math
from dataclasses import replace
from datetime import datetime
from itertools import accumulate
from typing import Any

from transpile.extract.bound import records as r
from transpile.extract.bound.ticks import PageScale, page_scales
from transpile.extract.shapes import Drawing, Point, Shape
from transpile.extract.vector.curves import data_points, edges_of

WARNING = "no data is bound to the marks, so their values are read through the page's scales"
_DIGITS = 0.002
"""In pixels: D3 writes paths to three decimals."""
_SECONDS = (86_400, 3600, 60, 1)


def with_points_bound(drawing: Drawing) -> Drawing | None:
    """None unless all of its paths run through the same points, as a line along an area does."""
    x, y = page_scales(drawing)
    if not (x and y) or x.discrete or y.discrete or any(map(r.is_bound, drawing.shapes)):
        return None
    paths = {
        shape: _vertices(shape)
        for shape in drawing.shapes
        if shape.datum is None and shape.box.width > x.step and len(shape.runs[0].segments) > 4
    }
    if not paths or len({frozenset(some) for some in paths.values()}) > 1:
        return None
    gapped = max(paths, key=lambda shape: len(shape.runs))
    pairs = [[_value(x, a), _value(y, b)] for a, b in paths[gapped]]
    ends = list(accumulate(len(_vertices(replace(gapped, runs=(run,)))) for run in gapped.runs))
    for end in reversed(ends[:-1]):  # A row without a value breaks the line.
        middle = (paths[gapped][end - 1][0] + paths[gapped][end][0]) / 2
        pairs.insert(end, [_value(x, middle), None])
    items = [{"fields": [], "length": 2, "items": pair} for pair in pairs]
    own = {"fields": [], "length": len(items), "items": items}
    datum = {"id": -1, "element": "path", "own": own, "outer": []}
    shapes = (replace(shape, datum=datum) if shape in paths else shape for shape in drawing.shapes)
    return replace(drawing, shapes=tuple(shapes))


def _vertices(shape: Shape) -> list[Point]:
    """Of an area, those of its upper edge."""
    found = []
    for run in shape.runs:
        edges = edges_of(run)
        if shape.paint.fill:
            back = (n for n, (start, part) in enumerate(edges) if part[-1][0] < start[0] - _DIGITS)
            edges = edges[: next(back, len(edges)) - 1] or edges
        found += [(round(x, 3), round(y, 3)) for x, y in data_points(edges)[0]]
    return found


def _value(scale: PageScale, pixel: float) -> Any:
    """The roundest one that is drawn there."""
    cell = scale.values([pixel])[0]
    exact = r.numeric(cell) or 0
    if isinstance(cell, datetime):
        rounder = [float(round(exact / unit) * unit) for unit in _SECONDS]
    else:
        size = math.floor(math.log10(abs(exact) or 1))
        rounder = [0.0, *(round(exact, digits - size) for digits in range(9))]
    near = (value for value in rounder if abs(scale.place([value])[0] - pixel) <= _DIGITS)
    value = next(near, exact)
    return {"date": value * 1000} if isinstance(cell, datetime) else value
