"""Small ReVis documents, and what they draw on the format's canvas of 1000 by 1000 pixels."""

import json
import math

import transpile
from transpile.api import build
from transpile.evaluate import evaluate

_RULER = "#010203"


def _sized(size):
    if isinstance(size, list):
        return {"data_values": size}
    return {"size_range": list(size) if isinstance(size, tuple) else [size, size]}


def fixed(size=100, start=0, anchor="min"):
    """A size is a number, a tuple of its bounds, or a list with one for each item."""
    rule = {"anchor": anchor, "anchor_distribute": "fixed_value", "anchor_start": start}
    return rule | _sized(size)


def even(size, start, step, anchor="min"):
    spread = {"anchor_distribute": "uniform_interval", "anchor_interval": step}
    return fixed(size, start, anchor) | spread


def free(size=0, at=None, anchor="middle"):
    return fixed(size, None, anchor) | {"anchor_distribute": "flexible", "anchor_values": at}


def stacked(size, direction="min", fills=False):
    return {"stacking": True, "stacking_direction": direction, "subdividing": fills} | _sized(size)


def structure(number, along="x", items=None, items_along="y"):
    size = {"primary": {"number": number, "dimension": along}}
    if items is None:
        return {"data_type": "1D_LIST", "data_size": size}
    size["secondary"] = {"number": items, "dimension": items_along}
    return {"data_type": "2D_LIST" if isinstance(items, list) else "2D_MATRIX", "data_size": size}


def box(x1=0, y1=0, x2=100, y2=100):
    sides = {"x1": x1, "y1": y1, "x2": x2, "y2": y2}
    return {"coordinate": "cartesian", "coordinate_system": sides}


def ring(r1=0, r2=1, a1=0, a2=360, cx=50, cy=50):
    sides = {"cx": cx, "cy": cy, "r1": r1, "r2": r2, "a1": a1, "a2": a2}
    return {"coordinate": "polar", "coordinate_system": sides}


def leaf(mark, data, within=None, link="no_link", styles=None, marks=None, more=None, **layout):
    spec = {
        "mark_specification": {"mark_type": mark, "link_mark_type": link, **(marks or {})},
        "data_structure": structure(data) if isinstance(data, int) else data,
        "layout_specification": layout,
        "non_layout_specification": styles,
    }
    return {**(within or box()), "if_leaf": True, "spec": spec | (more or {})}


def template(data, *children, within=None, **layout):
    data = structure(data) if isinstance(data, int) else data
    spec = {"data_structure": data, "layout_specification": layout}
    return {**(within or box()), "components": children, "template": spec}


def bars(values=(20, 50, 80), **keys):
    return leaf("rectangle", len(values), x=even(20, 5, 30), y=fixed(list(values)), **keys)


def document(*children, **keys):
    """Leaves are numbered `0-0`, `0-1` and so on, and templates lettered `0-a`, `0-b`."""
    specs = {"spec": {}, "template": {}}

    def numbered(node, name):
        node, letters = {"container_id": name, **node}, iter("abcdefgh")
        for key in specs.keys() & node.keys():
            specs[key][name] = node.pop(key)
        if parts := node.get("components"):
            ends = [next(letters) if "template" in part else n for n, part in enumerate(parts)]
            node["components"] = [
                numbered(part, f"{name}-{end}") for part, end in zip(parts, ends, strict=True)
            ]
        return node

    root = numbered({**box(), "components": children}, "0")
    root |= {"data_specification": specs["spec"], "template_data_specification": specs["template"]}
    return json.dumps(root | keys, indent=1)


class Drawing:
    """A ruler covers the canvas, so that the crop can be undone. Here y runs up, as there."""

    def __init__(self, *children, rows=None, keys=None, **options):
        ruler = leaf("rectangle", 1, x=fixed(), y=fixed(), styles={"fill": _RULER})
        self.text = document(*children, ruler, **(keys or {}))
        self.scene = evaluate(build(self.text, **options), rows)
        (ruler,) = (shape for shape in self.scene.shapes if shape.paint.fill == _RULER)
        self.corner = ruler.box.left, ruler.box.bottom
        self.shapes = [s for s in self.scene.shapes if s is not ruler and s.role == ruler.role]

    def point(self, x, y):
        return x - self.corner[0], self.corner[1] - y

    def of(self, kind=None):
        return [shape for shape in self.shapes if kind in (None, shape.kind)]

    def boxes(self, kind=None):
        edges = (shape.box for shape in self.of(kind))
        return [(*self.point(e.left, e.bottom), *self.point(e.right, e.top)) for e in edges]

    def centres(self, kind=None):
        return [((x1 + x2) / 2, (y1 + y2) / 2) for x1, y1, x2, y2 in self.boxes(kind)]

    def corners(self, shape):
        return [self.point(*piece.points[-1]) for piece in shape.outline if piece.points]

    @property
    def fills(self):
        """From left to right."""
        return [shape.paint.fill for shape in sorted(self.shapes, key=lambda s: s.box.left)]


def unmatched(found, wanted, within=0.5):
    """The tuples of each list that are close to none in the other."""
    return [
        one
        for these, those in ((wanted, found), (found, wanted))
        for one in these
        if not any(math.dist(one, other) <= within for other in those)
    ]


def messages(text, **options):
    found = transpile.check(text, **options).diagnostics
    return [(one.severity, one.span.path, one.message) for one in found]
