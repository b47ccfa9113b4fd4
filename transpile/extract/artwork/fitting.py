"""Fits one arrangement to copies of a motif, simplest first. Points are complex numbers."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from transpile.extract.artwork.outlines import TOLERANCE, Points, is_mirrored, size_of

_ANCHORS = ((0.5, 0.5), (0.5, 1), (0, 0.5), (0.5, 0), (1, 0.5), (0, 1), (0, 0), (1, 1), (1, 0))


@dataclass(frozen=True)
class Map:
    """`z ↦ a·z + b·conj(z) + shift`. With no `b` it only turns, enlarges and moves."""

    a: complex = 1
    b: complex = 0
    shift: complex = 0

    def __call__(self, point: complex) -> complex:
        return self.linear(point) + self.shift

    def linear(self, vector: complex) -> complex:
        return self.a * vector + self.b * vector.conjugate()


@dataclass(frozen=True)
class Arrangement:
    """The motif is the first copy, seen from `anchor` and turned back by `turn` radians.

    A copy is the motif scaled by its `scales`, moved by `base`, turned by its one of `angles`
    (degrees), and put at `origin` plus its number times `step`. `order` numbers the copies.
    """

    anchor: complex
    turn: float
    origin: complex
    scales: tuple[tuple[float, float], ...]
    order: tuple[int, ...]
    step: complex = 0
    base: complex = 0
    angles: tuple[float, ...] = ()
    is_branch: bool = False

    @property
    def angle_step(self) -> float | None:
        """If the angles are evenly spaced."""
        count, first = len(self.angles), self.angles[0]
        for step in (360 / count, (self.angles[-1] - first) / (count - 1)):
            if all(abs(first + i * step - angle) < 0.5 for i, angle in enumerate(self.angles)):
                return step
        return None


def map_between(first: Points, other: Points, *, stretched: bool = False) -> Map | None:
    """The simplest that takes each point to its counterpart, unless it is known to stretch."""
    here, there = first - first.mean(), other - other.mean()
    for terms in ([], [here], [here, here.conj()])[2 * stretched :]:
        basis = np.column_stack(terms or [here])
        weights = np.linalg.lstsq(basis, there)[0] if terms else np.ones(1)
        if np.abs(basis @ weights - there).max() <= TOLERANCE * size_of(other) / (1 + (not terms)):
            found = Map(*map(complex, weights))
            return replace(found, shift=complex(other.mean()) - found(complex(first.mean())))
    return None


def arranged(
    points: Points, maps: Sequence[Map], root: complex, is_round: bool
) -> Arrangement | None:
    """`maps` lead from the first copy, whose `points` and `root` these are, to each."""
    found = _row(points, maps, root)
    found = (found if is_round else _from_its_root(found, points)) if found else _ring(points, maps)
    if found is None and is_round and len(maps) >= 3 and (turned := _turning(points, maps)):
        found = _ring(points, turned)
        return found if found and found.angle_step else None
    return found


def turns_and_scales(
    maps: Sequence[Map], turn: float
) -> tuple[list[complex], list[tuple[float, float]]] | None:
    """Each map as scales along the motif's axes and then a rotation; None if one shears."""
    rotations, scales = [], []
    for each in maps:
        down = each.linear(cmath.rect(1, turn) * 1j)
        if not down:
            return None
        rotation = down / abs(down) / 1j
        across = each.linear(cmath.rect(1, turn)) / rotation
        if abs(across.imag) > 2 * TOLERANCE * max(abs(across), abs(down)):
            return None
        rotations.append(rotation)
        scales.append((across.real, abs(down)))
    return rotations, scales


def own_axes(maps: Sequence[Map], wish: float) -> float:
    """The direction nearest `wish` along which the copies are stretched, if they are."""
    most = max(maps, key=lambda each: abs(each.b))
    if not most.b or not most.a or abs(most.a) < TOLERANCE * abs(most.b):
        return wish
    axis = cmath.phase(most.b / most.a) / 2
    return axis + round((wish - axis) / (math.pi / 2)) * math.pi / 2


def _row(points: Points, maps: Sequence[Map], root: complex) -> Arrangement | None:
    turn, slack = own_axes(maps, 0), TOLERANCE * size_of(points)
    parts = turns_and_scales(maps, turn)
    if parts is None or any(abs(rotation - parts[0][0]) > TOLERANCE for rotation in parts[0]):
        return None
    upright = points * cmath.rect(1, -turn)
    corner = complex(upright.real.min(), upright.imag.min())
    width, height = np.ptp(upright.real), np.ptp(upright.imag)
    anchors = [(corner + complex(u * width, v * height)) * cmath.rect(1, turn) for u, v in _ANCHORS]
    found = []
    for anchor in [root, *anchors, *map(complex, points[:1])]:
        places = np.array([each(anchor) for each in maps])
        far = places[np.abs(places - places[0]).argmax()] - places[0]
        forward = far * (
            1 if (far.real if abs(far.real) >= abs(far.imag) else far.imag) >= 0 else -1
        )
        order = np.argsort((places * np.conj(forward)).real.round(3), kind="stable")
        start, step = places[order[0]], (places[order[-1]] - places[order[0]]) / (len(maps) - 1)
        if np.abs(start + step * np.arange(len(maps)) - places[order]).max() <= slack:
            scales = tuple(parts[1][i] for i in order)
            found.append(Arrangement(anchor, turn, start, scales, tuple(order), step))

    def drift(fit: Arrangement) -> int:
        """Best is an anchor that the copies share, then one that they line up by."""
        return sum(abs(part) > slack for part in (fit.step.real, fit.step.imag))

    return min(found, key=drift, default=None)


def _from_its_root(row: Arrangement, points: Points) -> Arrangement:
    """Copies that taper along their own axis are a branch: it starts at its larger or lower end."""
    if abs(row.step) < 0.5 or not is_mirrored(points, row.anchor, row.step):
        return row
    sizes = np.diff([abs(x * y) for x, y in row.scales])
    if sizes.min() < -TOLERANCE and sizes.max() > TOLERANCE:
        return row
    first, last = (abs(x * y) for x, y in (row.scales[0], row.scales[-1]))
    if first > 1.01 * last or last < 1.01 * first and abs(row.step.real) > row.step.imag:
        return replace(row, is_branch=True)
    end = row.origin + row.step * (len(row.order) - 1)
    return Arrangement(
        row.anchor, row.turn, end, row.scales[::-1], row.order[::-1], -row.step, is_branch=True
    )


def _ring(points: Points, maps: Sequence[Map]) -> Arrangement | None:
    turn = own_axes(maps, 0)
    if (parts := turns_and_scales(maps, turn)) is None:
        return None
    rotations = [rotation / parts[0][0] for rotation in parts[0]]
    if len({round(math.degrees(cmath.phase(r))) % 360 for r in rotations}) < len(maps):
        return None
    slack = TOLERANCE * size_of(points) * 1.5
    solved = _pivot(maps, rotations, slack, offset=False)
    solved = solved or (_pivot(maps, rotations, slack, offset=True) if len(maps) > 2 else None)
    if solved is None:
        return None
    anchor, centre = solved
    turn = own_axes(maps, cmath.phase(complex(points.mean()) - centre) + math.pi / 2)
    if abs(complex(points.mean()) - centre) < slack:
        turn = own_axes(maps, 0)
    turn = _squared_up(turn, points, centre) if not any(each.b for each in maps) else turn
    if (parts := turns_and_scales(maps, turn)) is None:
        return None
    angles = [math.degrees(cmath.phase(rotation)) % 360 for rotation in parts[0]]
    order = _round_the_ring(angles)
    first = (angles[order[0]] + 180) % 360 - 180
    return Arrangement(
        anchor,
        turn,
        centre,
        tuple(parts[1][i] for i in order),
        tuple(order),
        base=(anchor - centre) * cmath.rect(1, -turn),
        angles=tuple(first + (angles[i] - angles[order[0]]) % 360 for i in order),
    )


def _squared_up(turn: float, points: Points, centre: complex) -> float:
    """A motif that is symmetric about a spoke points along it, whatever its vertices' mean."""
    upright = (points - centre) * cmath.rect(1, -turn)
    for _ in range(8):
        middle = (upright.real.min() + upright.real.max()) / 2
        reach = max(-upright.imag.min(), size_of(points) / 2)
        nudge = math.atan2(middle, reach)
        turn, upright = turn + nudge, upright * cmath.rect(1, -nudge)
    whole = math.radians(15 * round(math.degrees(turn) / 15))
    return whole if abs(whole - turn) < math.radians(0.2) else turn


def _pivot(
    maps: Sequence[Map], rotations: Sequence[complex], slack: float, *, offset: bool
) -> tuple[complex, complex] | None:
    """The point of the first copy that scaling leaves alone, and the centre of rotation.

    Without an `offset` they are one point.
    """
    columns = []
    for unit in (1, 1j):
        moved = np.array([each.linear(unit) for each in maps])
        turned = np.array(rotations) * unit
        columns += [moved - turned, turned - unit] if offset else [moved - unit]
    basis, wanted = np.column_stack(columns), -np.array([each.shift for each in maps])
    real = np.linalg.lstsq(
        np.vstack([basis.real, basis.imag]), np.append(wanted.real, wanted.imag)
    )[0]
    if np.abs(basis @ real - wanted).max() > slack:
        return None
    half = len(real) // 2
    return complex(real[0], real[half]), complex(real[half - 1], real[-1])


def _round_the_ring(angles: Sequence[float]) -> list[int]:
    """Clockwise, from the first copy, or from the start of a fan."""
    order = sorted(range(len(angles)), key=lambda i: (angles[i] - angles[0]) % 360)
    gaps = [(angles[i] - angles[order[n - 1]]) % 360 for n, i in enumerate(order)]
    start = gaps.index(max(gaps)) if max(gaps) > gaps[0] + 1 else 0
    return order[start:] + order[:start]


def _turning(points: Points, maps: Sequence[Map]) -> list[Map] | None:
    """A circle shows no rotation of its own, so it takes that of its place on a ring."""
    middle = (
        complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2
    )
    places = np.array([each(middle) for each in maps])
    basis = np.column_stack([2 * places.real, 2 * places.imag, np.ones(len(maps))])
    x, y, _ = np.linalg.lstsq(basis, np.abs(places) ** 2)[0]
    spokes = places - complex(x, y)
    if np.abs(spokes).min() < 1e-6 or any(each.b for each in maps):
        return None
    turns = spokes / np.abs(spokes) * abs(spokes[0]) / spokes[0]
    factors = [abs(each.a) * complex(turn) for each, turn in zip(maps, turns, strict=True)]
    return [Map(a, 0, place - a * middle) for a, place in zip(factors, places, strict=True)]
