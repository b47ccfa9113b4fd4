"""The labels of a pie: which slice each belongs to, and marks that write them again."""

import math
from dataclasses import dataclass
from statistics import median, pstdev

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Point, Text
from transpile.extract.vector.layers import Reading, encoded, keyword
from transpile.extract.vector.mark_labels import MIDDLE, lettering
from transpile.extract.vector.round.slices import Slice
from transpile.spec import build
from transpile.spec import tree as s


@dataclass(frozen=True)
class Circle:
    """The slices begin at `start` degrees, and together `turn` so many more."""

    centre: Point
    radius: float
    start: float
    turn: float


def piled(share: str) -> list[s.Property]:
    return [encoded("angle", share), keyword("stack", "normalize")]


def slice_labels(slices: list[Slice], texts: list[Text], reading: Reading) -> list[Text | None]:
    """For each slice, the text nearest its middle line; nothing unless most slices have one."""

    def offset(found: Slice, text: Text) -> float:
        middle = math.radians(found.start + found.sweep / 2)
        reach = math.dist(found.centre, text.box.centre)
        if not 0.9 * found.inner + 4 < reach < 1.45 * found.outer + text.box.width / 2 + 10:
            return math.inf
        steps = (found.inner + (reach - found.inner) * step / 20 for step in range(10, 21))
        x, y = found.centre
        ray = (Bounds.around([(x + r * math.sin(middle), y - r * math.cos(middle))]) for r in steps)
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


def label_marks(
    labels: list[Text | None], words: s.Expr, circle: Circle, reading: Reading
) -> list[s.Block]:
    """Labels are centred on a ring, or else begin at it and run outwards."""
    if not (texts := [text for text in labels if text]):
        return []

    def reaches(outwards: bool) -> list[float]:
        places = (
            (
                t.box[2 * (t.box.centre[0] < circle.centre[0])] if outwards else t.box.centre[0],
                t.at[1] - MIDDLE * t.size,
            )
            for t in texts
        )
        return [100 * math.dist(circle.centre, place) / circle.radius for place in places]

    outwards = pstdev(reaches(True)) < pstdev(reaches(False)) and median(reaches(True)) > 100
    radius = build.percent(round(median(reaches(outwards))))
    rest = [*build.settings(radius=radius, text=words), *lettering(texts)]
    share = reading.column("share")
    if not outwards:
        return [build.block("text", *piled(share), *rest)]
    column = reading.column("middle")
    middle, mode = build.name(column), build.name("normalize")
    halfway = build.times(circle.turn / 2, build.plus(build.name("start"), build.name("end")))
    reading.steps = [
        build.call("stack", build.name(share), mode=mode),
        build.call("derive", **{column: build.plus(halfway, circle.start)}),
    ]
    return [
        build.block(
            "text",
            *build.settings(
                where=build.binary(test, build.call("mod", middle, 360), 180), angle=middle
            ),
            keyword("align", align),
            *rest,
        )
        for test, align in (("<", "left"), (">=", "right"))
    ]
