"""Geometry about a centre. Angles are in degrees clockwise from twelve o'clock."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Drawing, Point, Run
from transpile.spec import build
from transpile.spec import tree as s


@dataclass(frozen=True)
class Dial:
    """The polar frame of the spec: it begins at `start` and sweeps `turn` degrees."""

    centre: Point
    radius: float
    start: float = 0
    turn: float = 360

    @property
    def box(self) -> Bounds:
        (x, y), radius = self.centre, self.radius
        return Bounds(x - radius, y - radius, x + radius, y + radius)

    @property
    def settings(self) -> list[s.Property]:
        found = [build.setting("coord", build.name("polar"))]
        if (self.start, self.turn) != (0, 360):
            found.append(build.setting("angle_range", [self.start, self.start + self.turn]))
        return found

    def length(self, pixels: float) -> s.Expr:
        """In whole percent, where that is within half a pixel."""
        percent = 100 * pixels / self.radius
        return build.percent(round(percent, int(abs(round(percent) - percent) * self.radius > 50)))


def fitting(centre: Point, radius: float, drawing: Drawing) -> float:
    """The radius of a frame, which cannot reach past the picture's edge as half a ring does."""
    room = min(*centre, drawing.width - centre[0], drawing.height - centre[1])
    return radius if room > radius - 1 or room < 1 else room


def bearing(centre: Point, point: Point) -> float:
    return math.degrees(math.atan2(point[0] - centre[0], centre[1] - point[1])) % 360


def towards(centre: Point, angle: float, radius: float) -> Point:
    turned = math.radians(angle)
    return centre[0] + radius * math.sin(turned), centre[1] - radius * math.cos(turned)


def signed(angle: float) -> float:
    """The same direction, from -180 up to 180."""
    return (angle + 180) % 360 - 180


def extent(bearings: Iterable[float]) -> tuple[float, float]:
    """The start and the sweep of the shortest arc through them all."""
    rising = sorted(bearings)
    gap, start = max((b - a, b % 360) for a, b in pairwise([*rising, rising[0] + 360]))
    return start, 360 - gap


def centre_of(arc: Sequence[Point]) -> Point | None:
    """Of the circle through three of its points. None if they lie in line."""
    last = len(arc) - 1
    returns = math.dist(arc[0], arc[-1]) < math.dist(arc[0], arc[last // 2])
    places = (0, last // 3, 2 * last // 3) if returns else (0, last // 2, last)
    a, b, c = (complex(*arc[place]) for place in places)
    if abs(c - a) < 1 or abs((turn := (b - a) / (c - a)).imag) < 1e-3:
        return None
    centre = a + (c - a) * (turn - abs(turn) ** 2) / (2j * turn.imag)
    return centre.real, centre.imag


def circle_of(run: Run) -> tuple[Point, float, float] | None:
    """The centre, radius and clockwise turn of a run that is one arc, as curves or short lines."""
    points = run.points
    if len(points) < 7 or not (centre := centre_of(points)):
        return None
    radius = math.dist(centre, points[0])
    if any(abs(math.dist(centre, point) - radius) > 0.01 * radius + 0.2 for point in points):
        return None
    steps = [signed(bearing(centre, b) - bearing(centre, a)) for a, b in pairwise(points)]
    return (
        (centre, radius, sum(steps)) if max(map(abs, steps)) < (25 if run.curved else 13) else None
    )


def distinct(points: Sequence[Point], within: float = 0.05) -> list[Point]:
    """The points of a loop, without repeats in a row or a return to the first."""
    kept = [points[0], *(b for a, b in pairwise(points) if math.dist(a, b) > within)]
    return kept[:-1] if len(kept) > 1 and math.dist(kept[0], kept[-1]) <= within else kept


def off_ray(box: Bounds, centre: Point, angle: float) -> float:
    """How far a box lies to the side of a ray; and a little for how far its middle does."""
    dx, dy = towards((0, 0), angle, 1)
    x, y = box.centre[0] - centre[0], box.centre[1] - centre[1]
    if x * dx + y * dy < 0:
        return math.inf
    aside = abs(x * dy - y * dx)
    return max(aside - (box.width * abs(dy) + box.height * abs(dx)) / 2, 0) + aside / 10


def reach_of(box: Bounds, centre: Point) -> float:
    """From the centre to the nearest point of a box."""
    return box.distance(Bounds.around([centre]))
