"""Pies and rings: slices of one circle."""

import math
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from transpile.extract.shapes import Box, Point, Run, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.curves import edges_of
from transpile.extract.vector.forms import Piece
from transpile.extract.vector.layers import Layer, Reading, Record, encoded, keyword, put
from transpile.extract.vector.mark_labels import lettering
from transpile.extract.vector.paints import finish, series_names
from transpile.spec import build
from transpile.spec import tree as s

_SMALLEST_RADIUS = 12


@dataclass
class Slice:
    """Angles are in degrees clockwise from twelve o'clock."""

    piece: Piece
    centre: Point
    inner: float
    outer: float
    start: float
    sweep: float

    def holds(self, point: Point) -> bool:
        return (_bearing(self.centre, point) - self.start) % 360 <= self.sweep


@dataclass
class Pie:
    layer: Layer
    box: Box
    settings: list[s.Property]


def _bearing(centre: Point, point: Point) -> float:
    return math.degrees(math.atan2(point[0] - centre[0], centre[1] - point[1])) % 360


def _arcs(piece: Piece) -> list[list[Point]]:
    edges = (edge for run in piece.runs for edge in edges_of(run) if len(edge[1]) > 1)
    return [Run(start, (segment,)).points for start, segment in edges]


def _centre_of(arc: list[Point]) -> Point | None:
    a, b, c = (complex(*arc[index]) for index in (0, len(arc) // 2, -1))
    if abs(c - a) < 1 or abs((turn := (b - a) / (c - a)).imag) < 1e-3:
        return None
    centre = a + (c - a) * (turn - abs(turn) ** 2) / (2j * turn.imag)
    return centre.real, centre.imag


def _slice(piece: Piece, centre: Point) -> Slice | None:
    """The piece as a slice about a centre, if its rim is an arc about that."""
    points = [point for run in piece.runs for point in run.points]
    outer = max(math.dist(centre, point) for point in points)
    rim = [
        arc
        for arc in _arcs(piece)
        if all(outer - math.dist(centre, point) < 0.004 * outer + 0.1 for point in arc)
    ]
    if not rim or outer < _SMALLEST_RADIUS:
        return None
    bearings = sorted(_bearing(centre, point) for arc in rim for point in arc)
    gap, start = max((b - a, b % 360) for a, b in pairwise([*bearings, bearings[0] + 360]))
    inner = min(math.dist(centre, point) for point in points)
    return Slice(piece, centre, inner, outer, start, 360 - gap)


def find_slices(pieces: list[Piece]) -> list[Slice]:
    """Those of the largest pie, clockwise."""
    curved = [p for p in pieces if p.form == "region" and p.filled and p.runs[0].curved]
    arcs = (arc for piece in curved for arc in _arcs(piece))
    longest = sorted(arcs, key=lambda arc: math.dist(arc[0], arc[-1]), reverse=True)[:4]
    for centre in filter(None, map(_centre_of, longest)):
        slices = [found for piece in curved if (found := _about(piece, centre))]
        outer = max((found.outer for found in slices), default=0)
        slices = sorted((f for f in slices if outer - f.outer < 1.5), key=lambda f: f.start)
        apart = all(a.start + a.sweep < b.start + 1 for a, b in pairwise(slices))
        if len(slices) > 1 and apart and 150 < sum(found.sweep for found in slices) < 362:
            return slices
    return []


def _about(piece: Piece, centre: Point) -> Slice | None:
    """A slice that has been pulled out has its own tip for a centre."""
    tips = [
        first[1][-1]
        for edges in [edges_of(piece.runs[0])]
        for first, second in pairwise([*edges, edges[0]])
        if len(first[1]) == len(second[1]) == 1
    ]
    own = (
        _slice(piece, tip)
        for tip in tips
        if math.dist(tip, centre) < piece.box.width + piece.box.height
    )
    found = next(filter(None, own), None)
    return (
        found
        if found and math.dist(found.centre, centre) < found.outer / 2
        else _slice(piece, centre)
    )


def read_pie(slices: list[Slice], reading: Reading) -> Pie:
    following = slices[1:] + slices[:1]
    gaps = [
        (b.start - a.start - a.sweep + 1) % 360 - 1 for a, b in zip(slices, following, strict=True)
    ]
    padding = median(gaps) if len(gaps) > 2 else min(gaps)
    whole = sum(found.sweep + padding for found in slices)
    slices, clockwise = _in_order(slices, gaps, whole)
    first, outer = slices[0], slices[0].outer
    x, y = (median(found.centre[axis] for found in slices) for axis in (0, 1))
    records = [Record(found.piece, found.centre) for found in slices]
    reading.left.take(found.piece for found in slices)
    legend = reading.legend("colour")
    category = reading.column(
        "series", legend.title.text if legend and legend.title else "", "category"
    )
    share = reading.column("share")
    shares = [round((found.sweep + padding) / whole, 4) for found in slices]
    pile = [encoded("angle", share), keyword("stack", "normalize")]
    words = _labels(slices, [t for t in reading.left.texts if not numbers.read(t.text)], reading)
    names = series_names([found.piece for found in slices], reading)
    if words and not legend:
        names = [
            text.text if text and text.text else f"item {n}" for n, text in enumerate(words, 1)
        ]
    if len(set(names)) < len(names):
        names = [
            f"{name} {n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)
        ]
    put(records, category, names)
    put(records, share, shares)
    reading.palettes[category] = {n: f.piece.colour for n, f in zip(names, slices, strict=True)}
    reading.guides["fill"] = legend
    fill = encoded("fill", category)
    hole = round(100 * median(found.inner for found in slices) / outer)
    ring = (
        build.settings(radius=build.percent(hole), radius2=build.percent(100)) if hole > 8 else ()
    )
    marks = [build.block("arc", *pile, *ring, fill, *finish([f.piece for f in slices], fill))]
    figures = _labels(slices, [t for t in reading.left.texts if t.text.endswith("%")], reading)
    percent = build.call(
        "format", build.name(share), ".1%" if any(t and "." in t.text for t in figures) else ".0%"
    )
    for texts, written in ((words, build.name(category)), (figures, percent)):
        if found := [text for text in texts if text]:
            reach = median(math.dist((x, y), text.box.centre) for text in found) / outer
            place = build.settings(radius=build.percent(round(100 * reach)), text=written)
            marks.append(build.block("text", *pile, *place, *lettering(found)))
    start = round(
        first.start - padding / 2 if clockwise else first.start + first.sweep + padding / 2
    )
    start = (start + 180) % 360 - 180
    end = start + (1 if clockwise else -1) * (360 if whole > 357 else round(whole))
    settings = [keyword("coord", "polar")]
    if (start, end) != (0, 360):
        settings.append(build.setting("angle_range", [start, end]))
    return Pie(
        Layer("pie", records, marks), Box(x - outer, y - outer, x + outer, y + outer), settings
    )


def _in_order(slices: list[Slice], gaps: list[float], whole: float) -> tuple[list[Slice], bool]:
    """From where the pie starts, and whether it runs clockwise from there."""
    count = len(slices)
    drawn = sorted(range(count), key=lambda index: slices[index].piece.shape.order)
    if whole < 357:
        first = gaps.index(max(gaps)) + 1
    elif count > 2 and all((a - b) % count == 1 for a, b in pairwise(drawn)):
        return [slices[index] for index in drawn], False
    else:
        top = [i for i, found in enumerate(slices) if abs((found.start + 180) % 360 - 180) < 2.5]
        first = top[0] if top else drawn[0]
    return slices[first:] + slices[:first], True


def _labels(slices: list[Slice], texts: list[Text], reading: Reading) -> list[Text | None]:
    """For each slice, the text nearest its middle line; nothing unless most slices have one."""

    def offset(found: Slice, text: Text) -> float:
        middle = math.radians(found.start + found.sweep / 2)
        reach = math.dist(found.centre, text.box.centre)
        if not 0.9 * found.inner + 4 < reach < 1.45 * found.outer + text.box.width / 2 + 10:
            return math.inf
        steps = (found.inner + (reach - found.inner) * step / 20 for step in range(10, 21))
        x, y = found.centre
        ray = (Box.around([(x + r * math.sin(middle), y - r * math.cos(middle))]) for r in steps)
        return min(text.box.distance(point) for point in ray) + abs(reach - found.outer) / 50

    chosen: dict[int, Text] = {}
    largest = 1.15 * median(text.size for text in texts) if texts else 0
    pairs = [(offset(f, t), i, t) for i, f in enumerate(slices) for t in texts if t.size <= largest]
    for gap, index, text in sorted(pairs, key=lambda pair: pair[:2]):
        near = gap < text.size or gap < math.inf and slices[index].holds(text.box.centre)
        if near and index not in chosen and text not in chosen.values():
            chosen[index] = text
    if len(chosen) < max(2, len(slices) / 2):
        return []
    reading.left.take(chosen.values())
    return [chosen.get(index) for index in range(len(slices))]
