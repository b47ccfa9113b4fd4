"""Compares the marks that vizc computes for a Vega-Lite document with those that Vega computes."""

import cmath
import json
import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import vl_convert
from tinycss2.color3 import parse_color

from transpile.api import build
from transpile.evaluate import evaluate

PIXELS, SHADES = 1.3, 24
NO_GUIDES = {
    "axis": {"disable": True},
    "legend": {"disable": True},
    "header": {"labels": False, "title": None},
    "view": {"stroke": None},
}


class Ink(NamedTuple):
    """`kind` has a text's words. `shade` is the colour as it shows on white."""

    kind: str
    box: tuple
    shade: tuple


def without_guides(document):
    return {**document, "config": {**document.get("config", {}), **NO_GUIDES}}


def shade(fill, fill_opacity, stroke, stroke_opacity):
    for color, opacity in ((fill, fill_opacity), (stroke, stroke_opacity)):
        if isinstance(color, str) and (parsed := parse_color(color)) and parsed[3]:
            return tuple(round(255 - 255 * (1 - part) * opacity * parsed[3]) for part in parsed[:3])
    return (255, 255, 255)


def around(points):
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def vega_inks(document):
    return list(_inks_of(vl_convert.vegalite_to_scenegraph(document)["scenegraph"], 0, 0))


def _inks_of(mark, left, top):
    kind, items = mark["marktype"], mark["items"]
    if kind == "group":
        for item in items:
            for child in item.get("items", []):
                yield from _inks_of(child, left + item.get("x", 0), top + item.get("y", 0))
        return
    # Vega-Lite names wrapped facets even with headers off.
    if mark.get("role") not in ("mark", "title-text"):
        return
    if kind == "trail" and len({item.get("size") for item in items}) > 1:
        yield from (_joint(left + i["x"], top + i["y"], i["size"]) for i in items)
    elif kind == "trail" or (kind == "line" and items and "interpolate" not in items[0]):
        yield from _segments(kind, items, left, top)
    if kind == "trail":
        return
    traced = [(item, _points(kind, item)) for item in items if item.get("defined", True)]
    if kind in ("line", "area") and traced:
        traced = [(items[0], [point for _, points in traced for point in points])][
            : len(traced) - 1
        ]
    for item, points in traced:
        opacity = 1 if item.get("opacity") is None else min(max(item["opacity"], 0), 1)
        paints = [(item.get(p), opacity * item.get(f"{p}Opacity", 1)) for p in ("fill", "stroke")]
        name = f"text {item.get('text')}" if kind == "text" else kind
        yield Ink(
            name, around((left + x, top + y) for x, y in points), shade(*paints[0], *paints[1])
        )


def _segments(kind, items, left, top):
    """vizc draws a trail as rules."""
    for pair in pairwise(items):
        if all(item.get("defined", True) for item in pair):
            box = around((left + (i.get("x") or 0), top + (i.get("y") or 0)) for i in pair)
            color = items[0].get("fill" if kind == "trail" else "stroke")
            paint = shade(color, items[0].get("opacity", 1), None, 0)
            yield Ink("rule" if kind == "trail" else "segment", box, paint)


def _joint(x, y, width):
    return Ink("joint", (x - width / 2, y - width / 2, x + width / 2, y + width / 2), (0, 0, 0))


def _points(kind, item):
    x, y = item.get("x") or 0, item.get("y") or 0
    if kind == "symbol":
        r = (
            math.sqrt(max(item.get("size") or 0, 0)) / 2
            if item.get("shape", "circle") == "circle"
            else 0
        )
        return [(x - r, y - r), (x + r, y + r)]
    if kind == "arc":
        ends = item["startAngle"], item["endAngle"]
        return _arc_ends(x, y, ends, (item.get("innerRadius", 0), item["outerRadius"]))
    if kind == "text":
        angle, radius = item.get("theta", 0), item.get("radius", 0)
        x, y = x + radius * math.sin(angle), y - radius * math.cos(angle)
        drop = {"top": 0.79, "middle": 0.3, "bottom": -0.21}.get(item.get("baseline"), 0)
        shift = complex(item.get("dx", 0), item.get("dy", 0) + drop * item.get("fontSize", 11))
        shift *= cmath.rect(1, math.radians(item.get("angle", 0)))
        return [(x + shift.real, y + shift.imag)]
    if kind == "rule":
        return [(x, y), (item.get("x2", x), item.get("y2", y))]
    return [(x, y), (x + (item.get("width") or 0), y + (item.get("height") or 0))]


def _arc_ends(x, y, angles, radii):
    return [(x + r * math.sin(a), y - r * math.cos(a)) for a in angles for r in radii]


def own_inks(scene, joints=False):
    for shape in (shape for shape in scene.shapes if shape.role == "data"):
        at, kind, box = shape.geometry, shape.kind, tuple(shape.box)
        if kind == "rule" and joints:
            yield _joint(at["x"], at["y"], shape.paint.stroke_width)
            continue
        if kind == "text":
            kind, box = f"text {shape.text}", (at["x"], at["y"]) * 2
        elif kind == "arc":
            angles = map(math.radians, (at["angle"], at["angle2"]))
            box = around(_arc_ends(at["x"], at["y"], angles, (at["radius"], at["radius2"])))
        elif kind in ("circle", "path"):
            kind, box = "symbol", box if kind == "circle" else shape.matrix[4:] * 2
        elif kind == "line":
            for (_, before), (command, after) in pairwise(shape.outline):
                if command == "L":
                    yield Ink("segment", around([*before, *after]), shade(*shape.paint[:4]))
        yield Ink(kind, box, shade(*shape.paint[:4]))


def _comparable(inks):
    """What can be seen, measured from its own top left corner."""

    def flat(ink):
        sides = np.subtract(ink.box[2:], ink.box[:2])
        return (min(sides) if ink.kind in ("rect", "arc") else max(sides)) < 0.05 and (
            ink.kind in ("rect", "arc", "rule")
        )

    seen = {ink for ink in inks if ink.shade != (255, 255, 255) and not flat(ink)}
    left, top = (min((ink.box[axis] for ink in seen), default=0) for axis in (0, 1))
    return [ink._replace(box=tuple(np.subtract(ink.box, (left, top) * 2).round(1))) for ink in seen]


def _unmatched(wanted, found):
    if all(ink.kind != "segment" for ink in found):  # Curves are compared by their boxes alone.
        wanted = [ink for ink in wanted if ink.kind != "segment"]
    kinds = np.array([ink.kind for ink in found])
    numbers = np.array([(*ink.box, *ink.shade) for ink in found]).reshape(-1, 7)
    limits = (PIXELS,) * 4 + (SHADES,) * 3
    return [
        ink
        for ink in wanted
        if not (
            (kinds == ink.kind) & (abs(numbers - (*ink.box, *ink.shade)) <= limits).all(1)
        ).any()
    ]


def differences(document, folder=None, for_vega=None, report=None):
    """The marks that only Vega has, and those that only vizc has."""
    theirs = _comparable(vega_inks(for_vega or document))
    tapers = any(ink.kind == "joint" for ink in theirs)
    scene = evaluate(build(json.dumps(document), report, folder=folder))
    ours = _comparable(own_inks(scene, tapers))
    assert theirs, "the document draws nothing"
    # A trail that tapers has more joints than rows.
    return sorted(_unmatched(theirs, ours)), [] if tapers else sorted(_unmatched(ours, theirs))
