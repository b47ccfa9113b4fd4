"""Finds figures that are built alike but are no copies: each of their parts varies by itself."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from transpile.evaluate.bounds import Bounds
from transpile.extract.artwork import outlines
from transpile.extract.artwork.fitting import map_between, own_axes, turns_and_scales
from transpile.extract.artwork.outlines import box_of, form_of, points_of, root_of
from transpile.extract.artwork.repeats import Part, Repeat, measured_like, shapes_of, structure
from transpile.extract.shapes import Shape, Text

SLACK = 0.3
"""In pixels."""
_LARGEST_FIGURE = 80


@dataclass(frozen=True)
class Posed:
    """One outline, which each figure scales, turns by so many degrees, and puts at a place."""

    outline: Shape
    shapes: Sequence[Shape]
    places: Sequence[complex]
    turns: Sequence[float]
    scales: Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Free:
    """Straight lines, circles, or outlines that have only their form in common."""

    shapes: Sequence[Shape]


@dataclass(frozen=True)
class Repeated:
    """Their scales are those of one motif."""

    repeats: Sequence[Repeat]


Member = Posed | Free | Repeated
"""A part as it is in each of the figures."""


@dataclass(frozen=True)
class Family:
    figures: Sequence[Sequence[Shape]]
    members: Sequence[Member]
    roots: Sequence[complex]
    labels: Sequence[Text] = ()


def arrange(shapes: Sequence[Shape], texts: Sequence[Text]) -> list[Part | Family]:
    """Figures of equally many shapes are found first, and then those whose repeats differ."""
    found: list[Part | Family] = []
    for item in _runs(shapes, lambda figure: structure(list(shapes_of(figure)))):
        found += [item] if isinstance(item, Family) else _regrouped(item)
    if len(found) > 1 and any(isinstance(part, Family) for part in found):
        found = min(found, _regrouped(shapes), key=len)
    free = list(texts)
    for at, part in enumerate(found):
        if labelled := _labelled(part, free):
            found[at] = labelled
            free = [text for text in free if text not in labelled.labels]
    return found


def _regrouped(loose: Sequence[Part]) -> list[Part | Family]:
    """Ragged rows hide among the grids that can be found in them, so they are sought alone too."""
    shapes = list(shapes_of(loose))
    ways: list[list[Part | Family]] = []
    for parts in (structure(shapes), structure(shapes, largest=1)):
        ways.append([])
        for item in _runs(parts, list):
            ways[-1] += [item] if isinstance(item, Family) else item
    return min(ways, key=len)


def _kind(part: Part) -> object:
    if isinstance(part, Shape):
        return form_of(part)
    return bool(part.arrangement.angles), tuple(map(form_of, part.motif))


def _runs(
    parts: Sequence[Part], opened: Callable[[Sequence[Part]], list[Part]]
) -> Iterator[Family | list[Part]]:
    """Families where the kinds of the parts recur, and the parts between them."""
    codes: dict[object, int] = {}
    kinds = [codes.setdefault(_kind(part), len(codes)) for part in parts]
    start = done = 0
    while start < len(parts):
        period, count = _recurrence(kinds, start)
        end = start + period * count
        if count < 2 or period == 1 and isinstance(parts[start], Shape):
            start += 1
            continue
        figures = (opened(parts[at : at + period]) for at in range(start, end, period))
        _, alike = next(groupby(figures, lambda figure: list(map(_kind, figure))))
        if not (family := _family(list(alike))):
            start += 1
        elif len(structure([shape for figure in family.figures for shape in figure])) == 1:
            start += period * len(family.figures)  # Plain copies are simpler.
        else:
            yield from (list(parts[done:start]), family)
            start = done = start + period * len(family.figures)
    yield list(parts[done:])


def _recurrence(kinds: list[int], start: int) -> tuple[int, int]:
    """The shortest period that covers the most from there, and how often it comes."""
    best = (1, 1)
    for period in range(1, min(_LARGEST_FIGURE, (len(kinds) - start) // 2) + 1):
        count, first = 1, kinds[start : start + period]
        while kinds[start + count * period : start + (count + 1) * period] == first:
            count += 1
        if count > 1 and period * count > best[0] * best[1]:
            best = period, count
    return best


def _family(figures: Sequence[Sequence[Part]], *, vouched: bool = False) -> Family | None:
    """With no repeat inside them, figures must stand in an even row to count as alike."""
    if len(figures) < 2 or not all(map(_hangs_together, figures)):
        return None
    members = [member for each in zip(*figures, strict=True) if (member := _member(each))]
    if len(members) < len(figures[0]):
        return None
    roots = max(
        (places for member in members for places in _anchors(member)),
        key=lambda places: (_regularity(places), round(sum(p.imag for p in places))),
    )
    in_a_row = len(figures) > 2 and _regularity(roots) >= 3 and not all(map(_is_unlike, members))
    if not (vouched or in_a_row or any(isinstance(member, Repeated) for member in members)):
        return None
    return Family([list(shapes_of(figure)) for figure in figures], members, roots)


def _hangs_together(figure: Sequence[Part]) -> bool:
    boxes = [box_of(list(shapes_of([part]))) for part in figure]
    whole = Bounds.union(boxes)
    reach = 0.15 * max(whole.width, whole.height)
    joined = [boxes.pop()]
    for box in joined:
        joined += [other for other in boxes if box.distance(other) <= reach]
        boxes = [other for other in boxes if box.distance(other) > reach]
    return not boxes


def _is_unlike(member: Member) -> bool:
    first = member.shapes[0] if isinstance(member, Free) else None
    return first is not None and not (outlines.is_straight(first) or outlines.is_circle(first))


def _member(parts: Sequence[Part]) -> Member | None:
    if shapes := [part for part in parts if isinstance(part, Shape)]:
        plain = all(map(outlines.is_straight, shapes)) or all(map(outlines.is_circle, shapes))
        return not plain and _posed(shapes) or Free(shapes)
    repeats = [part for part in parts if isinstance(part, Repeat)]
    # Equal copies do not show the point that they would grow from.
    for model in (repeats[0], max(repeats, key=lambda r: len(set(r.arrangement.scales)))):
        measured = [found for repeat in repeats if (found := measured_like(repeat, model))]
        if len(measured) == len(repeats):
            return Repeated(measured)
    return None


def _posed(shapes: Sequence[Shape]) -> Posed | None:
    first = points_of(shapes[0])
    for stretched in (False, True):
        found = (map_between(first, points_of(shape), stretched=stretched) for shape in shapes)
        maps = [each for each in found if each]
        if not any(each.b for each in maps):  # A slight stretch passes for an enlargement.
            break
    turn = own_axes(maps, 0) if len(maps) == len(shapes) else None
    if turn is None or (parts := turns_and_scales(maps, turn)) is None:
        return None
    box = shapes[0].box
    anchors = (root_of(shapes[:1]), complex(box.centre[0], box.bottom), complex(first[0]))
    anchor = max(anchors, key=lambda point: _regularity([each(point) for each in maps]))
    turns = [math.degrees(cmath.phase(rotation)) for rotation in parts[0]]
    outline = outlines.seen_from(shapes[0], anchor, turn)
    return Posed(outline, shapes, [each(anchor) for each in maps], turns, parts[1])


def _anchors(member: Member) -> Iterator[Sequence[complex]]:
    if isinstance(member, Repeated):
        yield [repeat.arrangement.origin for repeat in member.repeats]
    elif isinstance(member, Posed):
        yield member.places
    elif all(map(outlines.is_circle, member.shapes)):
        yield [complex(*shape.box.centre) for shape in member.shapes]
    else:
        yield from ([complex(points_of(shape)[end]) for shape in member.shapes] for end in (0, -1))


def _regularity(places: Sequence[complex]) -> int:
    """2 for each coordinate that they share, and 1 for each that goes in equal steps."""
    along = (np.real(places), np.imag(places))
    return sum(2 if np.ptp(v) < SLACK else int(np.ptp(np.diff(v)) < SLACK) for v in along)


def _labelled(part: Part | Family, texts: Sequence[Text]) -> Family | None:
    """With the texts that name its figures, if each has one."""
    if isinstance(part, Shape) or isinstance(part, Repeat) and part.arrangement.angles:
        return None
    figures = part.figures if isinstance(part, Family) else part.copies
    styles: dict[object, list[Text]] = {}
    for text in texts:
        style = (text.size, text.font, text.bold, text.italic, text.fill, text.align, text.angle)
        styles.setdefault(style, []).append(text)
    boxes = list(map(box_of, figures))
    for alike in styles.values():
        labels = [min(alike, key=lambda text: _remoteness(text, box)) for box in boxes]
        pairs = zip(labels, boxes, strict=True)
        near = all(box.distance(text.box) < 3 * text.size for text, box in pairs)
        if near and len(set(labels)) == len(figures):
            if isinstance(part, Family):
                return replace(part, labels=labels)
            family = _family([structure(figure) for figure in figures], vouched=True)
            return family and replace(family, labels=labels)
    return None


def _remoteness(text: Text, box: Bounds) -> float:
    return box.distance(text.box) + math.dist(box.centre, text.at) / 10
