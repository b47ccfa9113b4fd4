"""Connected patches of ink, and whether their shape could be that of a letter."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Point, Run, Shape
from transpile.extract.vector.forms import area_of

_MOST_CONTOURS = 5000


@dataclass(frozen=True, eq=False)
class Contour:
    run: Run
    box: Bounds
    hole: bool = False


@dataclass(frozen=True, eq=False)
class Blot:
    """A letter, or a separate part of one. `rank` counts shapes, and `serial` blots, as painted."""

    shape: Shape
    contours: tuple[Contour, ...]
    rank: int
    serial: int
    _frames: dict[float, Bounds] = field(default_factory=dict, repr=False)

    @cached_property
    def hull(self) -> list[Point]:
        return _hull(point for contour in self.contours for point in contour.run.points)

    @cached_property
    def area(self) -> float:
        return sum(area_of(c.run.points) * (-1 if c.hole else 1) for c in self.contours)

    @cached_property
    def length(self) -> float:
        """Of its edges."""
        return sum(math.dist(a, b) for c in self.contours for a, b in sides(c.run.points))

    @property
    def weight(self) -> float:
        """How thick its strokes are."""
        return 2 * self.area / self.length

    @cached_property
    def reach(self) -> float:
        return max(self.box().width, self.box().height)

    @cached_property
    def is_written(self) -> bool:
        """Whether it is made of strokes that bend or meet, unlike a dot, a bar or a wedge."""
        thin = 0.02 < self.weight / self.reach < 0.27
        return thin and self.area < 0.86 * area_of(self.hull) and not self._has_whisker()

    def _has_whisker(self) -> bool:
        """Whether its edge goes out along a line and comes back along the same."""
        for contour in self.contours:
            steps: list[complex] = []
            for step in filter(
                None, (complex(*b) - complex(*a) for a, b in sides(contour.run.points))
            ):
                onward = steps and abs(cmath.phase(step / steps[-1])) < 0.01
                steps.append(steps.pop() + step if onward else step)
            for out, back in pairwise(steps + steps[:1]):
                long = min(abs(out), abs(back)) > 0.05 * self.reach
                if long and abs(cmath.phase(-back / out)) < 0.01:
                    return True
        return False

    @cached_property
    def is_regular(self) -> bool:
        """Whether a part of a turn leaves it the same, as it does rings, stars and crosses."""
        edges = [complex(*b) - complex(*a) for c in self.contours for a, b in sides(c.run.points)]
        leaning = abs(sum(edge**2 / abs(edge) for edge in edges if edge)) / self.length
        return leaning < 0.01 and any(
            all(
                math.isclose(self.box(start).width, self.box(start + turn).width, rel_tol=0.015)
                for start in (0, 25, 50, 90)
            )
            for turn in (120, 90, 72)
        )

    @cached_property
    def is_intricate(self) -> bool:
        """Whether it has the bays or holes of most letters, which an arc or a chevron lacks."""
        around = sum(math.dist(a, b) for a, b in sides(self.hull))
        return self.is_written and not self.is_regular and self.length > 1.2 * around

    def resembles(self, other: "Blot") -> bool:
        """Whether they may be copies of one figure, at any size."""
        mine, theirs = ((b.length**2 / b.area, b.area / area_of(b.hull)) for b in (self, other))
        return all(math.isclose(a, b, rel_tol=0.004) for a, b in zip(mine, theirs, strict=True))

    def look(self, angle: float) -> tuple[float, float]:
        """How wide it is for its height, and how fine its strokes are."""
        box = self.box(angle)
        return box.width / box.height, self.length**2 / self.area

    def box(self, angle: float = 0) -> Bounds:
        """As seen by a reader of a line that is turned by `angle`."""
        if angle not in self._frames:
            self._frames[angle] = Bounds.around(turned(self.hull, -angle))
        return self._frames[angle]


def turned(points: Sequence[Point], angle: float) -> Sequence[Point]:
    if not angle:
        return points
    turn = cmath.rect(1, math.radians(angle))
    return [((z := complex(*point) * turn).real, z.imag) for point in points]


def sides(points: list[Point]) -> Iterator[tuple[Point, Point]]:
    return pairwise([*points, points[0]])


def blots_of(shapes: Iterable[Shape], largest: float) -> list[Blot]:
    """Those of the filled shapes, up to a size. Of a shape and its halo, only the later counts."""
    blots: list[Blot] = []
    rank, before = 0, None
    for shape in shapes:
        if before and before.box == shape.box and shape.paint.fill:
            while blots and blots[-1].shape is before:
                blots.pop()
        else:
            rank += 1
        before = shape
        if not shape.paint.fill or len(shape.runs) > _MOST_CONTOURS:
            continue
        for contours in _connected(shape.runs, largest):
            blot = Blot(shape, contours, rank, len(blots))
            if blot.area > 1e-3:
                blots.append(blot)
    return blots


def _connected(runs: Sequence[Run], largest: float) -> Iterator[tuple[Contour, ...]]:
    """Each outer contour with its holes, and with the strokes that some fonts lay over it."""
    contours = [Contour(run, Bounds.around(run.points)) for run in runs]
    groups: list[list[Contour]] = []
    for contour in sorted(contours, key=lambda c: -c.box.width * c.box.height):
        box = contour.box
        if max(box.width, box.height) > largest:
            continue
        points = contour.run.points
        probes = points[:: len(points) // 12 + 1]
        joined = [contour]
        for group in [g for g in groups if any(box.within(other.box) for other in g)]:
            counts = [sum(_holds(other, probe) for probe in probes) for other in group]
            if any(counts) or _holds(contour, box.centre) and _holds(group[0], box.centre):
                groups.remove(group)
                if counts.count(len(probes)) % 2:
                    joined[-1] = Contour(contour.run, box, hole=True)
                joined = group + joined
        groups.append(joined)
    places = {id(run): place for place, run in enumerate(runs)}
    return map(tuple, sorted(groups, key=lambda group: places[id(group[0].run)]))


def _holds(contour: Contour, point: Point) -> bool:
    x, y = point
    return contour.box.holds(point) and bool(
        sum(
            (ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay)
            for (ax, ay), (bx, by) in sides(contour.run.points)
        )
        % 2
    )


def _hull(points: Iterable[Point]) -> list[Point]:
    def half(ordered: Iterable[Point]) -> list[Point]:
        kept: list[Point] = []
        for x, y in ordered:
            while len(kept) > 1:
                (ax, ay), (bx, by) = kept[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                kept.pop()
            kept.append((x, y))
        return kept[:-1]

    ordered = sorted(set(points))
    return half(ordered) + half(reversed(ordered))
