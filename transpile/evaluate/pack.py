"""Circle packing, with the results of d3.packSiblings.

Circles are placed along a front chain (Wang et al., "Visualization of large hierarchical data by
circle packing"), and then centred on the smallest circle that encloses them.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple


class _Disc(NamedTuple):
    x: float
    y: float
    r: float


def pack(radii: Sequence[float]) -> list[tuple[float, float]]:
    """The centre of each circle."""
    if len(radii) < 3:
        return [(-radii[1], 0.0), (radii[0], 0.0)] if len(radii) == 2 else [(0.0, 0.0)] * len(radii)
    chain = _Chain(*radii[:3])
    for radius in radii[3:]:
        chain.add(radius)
    centre = _enclosure([chain.discs[i] for i in chain.members()])
    return [(disc.x - centre.x, disc.y - centre.y) for disc in chain.discs]


class _Chain:
    """The ring of outermost circles. The next one goes beside `head` and the one after it."""

    def __init__(self, first: float, second: float, third: float) -> None:
        a, b = _Disc(-second, 0, first), _Disc(first, 0, second)
        self.discs = [a, b, _touching(b, a, third)]
        self.after = {0: 1, 1: 2, 2: 0}
        self.before = {1: 0, 2: 1, 0: 2}
        self.head = 0

    def members(self) -> Iterator[int]:
        member = self.head
        yield member
        while (member := self.after[member]) != self.head:
            yield member

    def add(self, radius: float) -> None:
        while True:
            neighbour = self.after[self.head]
            disc = _touching(self.discs[self.head], self.discs[neighbour], radius)
            if not self._cut_at_overlap(disc):
                break
        newest = len(self.discs)
        self.discs.append(disc)
        self._link(self.head, newest)
        self._link(newest, neighbour)
        candidates = (member for member in self.members() if member != newest)
        self.head = min(candidates, key=self._distance_of_gap)

    def _link(self, first: int, second: int) -> None:
        self.after[first], self.before[second] = second, first

    def _cut_at_overlap(self, disc: _Disc) -> bool:
        """Shortens the chain up to the nearest member, along it, that `disc` overlaps."""
        neighbour = self.after[self.head]
        ahead, behind = self.after[neighbour], self.before[self.head]
        way_ahead, way_behind = self.discs[neighbour].r, self.discs[self.head].r
        while True:
            if way_ahead <= way_behind:
                if _overlap(self.discs[ahead], disc):
                    self._link(self.head, ahead)
                    return True
                way_ahead, ahead = way_ahead + self.discs[ahead].r, self.after[ahead]
            else:
                if _overlap(self.discs[behind], disc):
                    self.head = behind
                    self._link(behind, neighbour)
                    return True
                way_behind, behind = way_behind + self.discs[behind].r, self.before[behind]
            if ahead == self.after[behind]:
                return False

    def _distance_of_gap(self, member: int) -> float:
        a, b = self.discs[member], self.discs[self.after[member]]
        if a.r + b.r == 0:
            return math.nan
        x, y = (a.x * b.r + b.x * a.r) / (a.r + b.r), (a.y * b.r + b.y * a.r) / (a.r + b.r)
        return x * x + y * y


def _touching(first: _Disc, second: _Disc, radius: float) -> _Disc:
    """The circle that touches both from outside, on one fixed side of the line between them."""
    dx, dy = first.x - second.x, first.y - second.y
    apart = dx * dx + dy * dy
    if not apart:
        return _Disc(second.x + radius, second.y, radius)
    near, far = ((disc.r + radius) * (disc.r + radius) for disc in (first, second))
    base, direction = first, -1
    if far <= near:  # Measuring from the smaller circle loses fewer digits.
        base, direction, near, far = second, 1, far, near
    along = (apart + near - far) / (2 * apart)
    aside = math.sqrt(max(0, near / apart - along * along))
    along *= direction
    return _Disc(base.x + along * dx - aside * dy, base.y + along * dy + aside * dx, radius)


def _overlap(a: _Disc, b: _Disc) -> bool:
    reach, dx, dy = a.r + b.r - 1e-6, b.x - a.x, b.y - a.y
    return reach > 0 and reach * reach > dx * dx + dy * dy


def _excess(outer: _Disc, inner: _Disc) -> float:
    return math.hypot(inner.x - outer.x, inner.y - outer.y) + inner.r - outer.r


def _enclosure(discs: list[_Disc]) -> _Disc:
    """Grows a circle, held by at most three discs, by whichever disc sticks out furthest."""
    circle, support = discs[0], discs[:1]
    for _ in range(10 * len(discs)):
        outlier = max(discs, key=lambda disc: _excess(circle, disc))
        if _excess(circle, outlier) <= 1e-9 * max(circle.r, 1):
            break
        circle, support = _smallest_around(support, outlier)
    return circle


def _smallest_around(support: list[_Disc], outlier: _Disc) -> tuple[_Disc, list[_Disc]]:
    options = []
    for size in range(3):
        for others in combinations(support, size):
            for x, y in _tangent_centres(outlier, *others):
                reach = max(_excess(_Disc(x, y, 0), disc) for disc in (outlier, *support))
                options.append((_Disc(x, y, reach), [outlier, *others]))
    return min(options, key=lambda option: option[0].r)


def _tangent_centres(a: _Disc, *others: _Disc) -> list[tuple[float, float]]:
    """The centres of the circles that hold one, two or three discs and touch them all."""
    moved = [_Disc(disc.x - a.x, disc.y - a.y, disc.r - a.r) for disc in others]
    if len(moved) == 2:
        return [(a.x + x, a.y + y) for x, y in _through_origin(*moved)]
    if moved and (apart := math.hypot(moved[0].x, moved[0].y)):
        share = (1 + moved[0].r / apart) / 2
        return [(a.x + share * moved[0].x, a.y + share * moved[0].y)]
    return [(a.x, a.y)]


def _through_origin(b: _Disc, c: _Disc) -> list[tuple[float, float]]:
    """Apollonius's problem for a point at the origin and two discs.

    Touching a disc is linear in the centre and the radius r, so the centre is (x, y) + r (dx, dy).
    Passing through the origin then gives a quadratic in r.
    """
    determinant = b.x * c.y - c.x * b.y
    if not determinant:
        return []

    def solve(for_b: float, for_c: float) -> tuple[float, float]:
        return (for_b * c.y - for_c * b.y) / determinant, (b.x * for_c - c.x * for_b) / determinant

    x, y = solve(*((disc.x * disc.x + disc.y * disc.y - disc.r * disc.r) / 2 for disc in (b, c)))
    dx, dy = solve(b.r, c.r)
    square, half_linear, constant = dx * dx + dy * dy - 1, x * dx + y * dy, x * x + y * y
    root = math.sqrt(max(0, half_linear * half_linear - square * constant))
    radii = [constant / divisor for divisor in (root - half_linear, -root - half_linear) if divisor]
    return [(x + r * dx, y + r * dy) for r in radii]
