"""Small ReVis documents, and what they draw when given a table."""

import json

from transpile import api
from transpile.core.diagnostics import Report
from transpile.evaluate import evaluate
from transpile.restyle import restyle

COLOURS = ["#264653", "#2a9d8f", "#e9c46a", "#f4a261"]
STEPS = {"anchor": "min", "anchor_distribute": "uniform_interval", "anchor_start": 0}
EVEN = {**STEPS, "anchor_interval": 25, "size_range": [20, 20]}
POINTS = {**EVEN, "size_range": [0, 0]}
RISING = {"anchor": "min", "anchor_distribute": "fixed_value", "size_range": [20, 75]}
FULL = {**RISING, "size_range": [100, 100]}
PILED = {"stacking": True, "stacking_direction": "min", "size_range": [5, 20]}
DIVIDED = {**PILED, "subdividing": True}
FREE = {"anchor": "middle", "anchor_distribute": "flexible", "size_range": [3, 3]}


def structure(along, within=None, number=4):
    size = {"primary": {"number": number, "dimension": along}}
    size |= {"secondary": {"number": 4, "dimension": within}} if within else {}
    return {"data_type": "2D_MATRIX" if within else "1D_LIST", "data_size": size}


def leaf(mark, rows, link="no_link", **axes):
    return {
        "mark_specification": {"mark_type": mark, "link_mark_type": link},
        "data_structure": rows,
        "layout_specification": axes,
        "non_layout_specification": {"fill": {"scale": "ordinal_primary", "options": COLOURS}},
    }


def links(source, target):
    ends = {"source": source, "target": target}
    marks = {"mark_type": "line", "link_mark_type": "node_link_type", "is_link_mark": True}
    layout = {end: [{"container_id": at, "linked_object": "mark"}] for end, at in ends.items()}
    return {"mark_specification": marks, "layout_specification": layout}


def ring(inner=0, outer=1):
    return {"cx": 0.5, "cy": 0.5, "r1": inner, "r2": outer, "a1": 0, "a2": 360}


def box(left=0, right=100, bottom=0, top=100):
    return {"x1": left, "y1": bottom, "x2": right, "y2": top}


def container(name, region, *children):
    kind = "polar" if "r1" in region else "cartesian"
    own = {"container_id": name, "coordinate": kind, "coordinate_system": region}
    return {**own, "if_leaf": not children, "components": list(children) or None}


def design(*parts):
    children = [container(f"0-{n}", region) for n, (region, _) in enumerate(parts)]
    root = container("0", ring() if "r1" in parts[0][0] else box(), *children)
    return {**root, "data_specification": {f"0-{n}": spec for n, (_, spec) in enumerate(parts)}}


class Drawn:
    def __init__(self, folder, document, table, fields, **further):
        files = {name: folder / f"{name}.csv" for name in ("rows", *further)}
        for file, text in zip(files.values(), (table, *further.values()), strict=True):
            file.write_text(text)
        (folder / "design.json").write_text(json.dumps(document))
        rows = files.pop("rows")
        self.result = restyle(
            folder / "design.json", rows, fields.split(",") if fields else [], tables=files
        )
        report = Report()
        self.shapes = evaluate(api.build(self.result.spec, report)).shapes
        self.doubts = [found.message for found in report.diagnostics]
        self.warnings = [found.message for found in self.result.warnings]
        self.texts = {shape.text: shape for shape in self.shapes if shape.text}

    def marks(self, kind):
        return [shape for shape in self.shapes if (shape.kind, shape.role) == (kind, "data")]
