"""Finds which texts label which slice: by leader lines, by colour, and by where they stand."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Point, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.forms import Piece, grouped
from transpile.extract.vector.legends import colour_distance
from transpile.extract.vector.round.circles import bearing, off_ray, reach_of, signed
from transpile.extract.vector.round.sectors import Sector

Labels = dict[int, Text]
"""By the place of the slice."""

_MOST_PAIRS = 40_000


@dataclass(frozen=True)
class Leader:
    """A line from the slice at `place` outwards."""

    piece: Piece
    place: int
    points: list[Point]

    def gap(self, text: Text) -> float:
        """To a text at its end, or one that sits on its last stretch."""
        last = Bounds.around(self.points[-2:])
        level = last.height < 1 and last.width > text.box.width
        return text.box.distance(last if level else Bounds.around(self.points[-1:]))


def find_leaders(slices: Sequence[Sector], centre: Point, pieces: Sequence[Piece]) -> list[Leader]:
    lines = [
        (piece, sorted((run.corners, run.corners[::-1]), key=lambda c: math.dist(centre, c[0]))[0])
        for piece in pieces
        if not piece.filled and piece.paint.stroke_width < 4
        for run in piece.runs
        if not run.closed and len(run.segments) <= 4
    ]
    leaders = []
    for piece, points in lines:
        for place, one in enumerate(slices):
            begins, ends = (math.dist(one.centre, points[end]) for end in (0, -1))
            aside = abs(signed(bearing(one.centre, points[0]) - one.middle))
            leaves = max(one.inner, 0.4 * one.outer) < begins < 1.2 * one.outer
            if leaves and ends > one.outer + 1 and aside < max(0.4 * one.sweep, 0.5):
                more = [rest for _, rest in lines if math.dist(rest[0], points[-1]) < 1]
                leaders.append(Leader(piece, place, points + (more[0][1:] if more else [])))
    return leaders


def find_labels(
    slices: Sequence[Sector], texts: Sequence[Text], leaders: Sequence[Leader]
) -> tuple[list[Labels], list[Text]]:
    """Sets of like labels, such as the names and the percentages; and all the texts in them."""
    if len(slices) * len(texts) > _MOST_PAIRS:
        return [], []
    costs = {
        (place, text): cost
        for place, one in enumerate(slices)
        for text in texts
        if (cost := _cost(one, text, [lead for lead in leaders if lead.place == place])) < math.inf
    }
    near = list(dict.fromkeys(text for _, text in costs))
    sets: list[Labels] = []
    used: list[Text] = []
    for family in grouped(near, _wording):
        while labels := _matched(costs, _usual(family), slices):
            is_first = not set(used) & {t for t in near if _wording(t) == _wording(family[0])}
            if not is_first and len(labels) < 0.75 * len(sets[-1]):
                break
            family = [text for text in family if text not in labels.values()]
            used += labels.values()
            sets.append(labels)
    for labels in sets:
        for place, text in labels.items():
            lines = [t for t in texts if t not in used and continues(text, t)]
            labels[place] = joined([text, *lines])
            used += lines
    return _merged(sets), used


def _wording(text: Text) -> str:
    if not numbers.read(text.text.strip("()")):
        return "words"
    return "percentage" if "%" in text.text else "number"


def _usual(family: list[Text]) -> list[Text]:
    """Without headings, which are larger."""
    size = median(text.size for text in family) if family else 0
    return [text for text in family if text.size <= 1.15 * size]


def _cost(one: Sector, text: Text, leaders: list[Leader]) -> float:
    """In ems, and infinite for a text that cannot be this slice's."""
    led = min((leader.gap(text) for leader in leaders), default=math.inf) / text.size
    if led < 1.5:
        return led / 2 - 1
    middle = math.dist(one.centre, text.box.centre)
    reach = reach_of(text.box, one.centre)
    matches = bool(text.text) and colour_distance(text.fill, one.piece.colour) < 12
    if reach > (2 if matches else 1.35) * one.outer + text.size or middle < 0.2 * one.outer:
        return math.inf
    if middle < 0.9 * one.inner and (middle < 0.5 * one.inner or not reach):
        return math.inf
    aside = off_ray(text.box, one.centre, one.middle) / text.size
    if not (aside < (4 if matches else 2.5) or one.holds(text.box.centre)):
        return math.inf
    return min(aside, 3) + abs(middle - one.outer) / one.outer + (not matches) + bool(leaders) / 2


def _matched(
    costs: dict[tuple[int, Text], float], texts: list[Text], slices: Sequence[Sector]
) -> Labels:
    """The cheapest pairs first; then labels change places wherever that is cheaper still."""
    chosen: Labels = {}
    free = set(texts)
    for place, text in sorted(costs, key=costs.__getitem__):
        if place not in chosen and text in free:
            chosen[place] = text
            free.remove(text)

    def cost(place: int, text: Text | None) -> float:
        # Squared, so that a crowd of labels that were all pushed aside keeps its order.
        return (costs.get((place, text), math.inf) + 1) ** 2 if text else 0

    for _ in range(3):
        for a in list(chosen):
            for b in range(len(slices)):
                mine, other = chosen.get(a), chosen.get(b)
                if other and cost(a, other) + cost(b, mine) < cost(a, mine) + cost(b, other):
                    chosen[a], chosen[b] = other, chosen[a]
    held = sum(slices[place].sweep for place in chosen) / sum(one.sweep for one in slices)
    inside = all(slices[place].holds(text.box.centre) for place, text in chosen.items())
    enough = len(chosen) >= max(2, len(slices) / 2) or held > 0.6 and (len(chosen) > 2 or inside)
    return dict(sorted(chosen.items())) if enough else {}


def continues(text: Text, other: Text) -> bool:
    """Whether the two are lines of one label."""
    alike = abs(text.size - other.size) < 0.2 and text.fill == other.fill
    lined_up = any(
        abs(a - b) < 2
        for a, b in zip(
            (*text.box.span(0), text.box.centre[0]),
            (*other.box.span(0), other.box.centre[0]),
            strict=True,
        )
    )
    close = 0.8 * text.size < abs(text.box.centre[1] - other.box.centre[1]) < 1.5 * text.size
    return alike and lined_up and close and _wording(text) == _wording(other) == "words"


def joined(lines: Sequence[Text]) -> Text:
    """One text of several lines."""
    if len(lines) == 1:
        return lines[0]
    ordered = sorted(lines, key=lambda text: text.box.top)
    words = "\n".join(text.text for text in ordered if text.text)
    return replace(ordered[0], text=words, box=Bounds.union(text.box for text in lines))


def _merged(sets: list[Labels]) -> list[Labels]:
    """Two sets that are the first and second lines of the same names are one."""
    for first, second in pairwise(sets):
        wrapped = all(p in first and continues(first[p], text) for p, text in second.items())
        if wrapped and not any(re.search(r"\d", text.text) for text in second.values()):
            first.update({place: joined([first[place], text]) for place, text in second.items()})
            return _merged([labels for labels in sets if labels is not second])
    return sets
