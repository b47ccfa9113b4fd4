"""Finds the slices that show in each ring about a hub, and the share that each has."""

import math
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import median

from transpile.extract.shapes import Point
from transpile.extract.vector.forms import Piece, clusters
from transpile.extract.vector.round.circles import bearing, signed, towards
from transpile.extract.vector.round.hubs import Hub
from transpile.extract.vector.round.sectors import Sector

_LEAST_TURN = 150
_SLIVER = 0.6
"""In degrees: a slice that was covered but for this much is hidden."""


@dataclass
class Ring:
    """A pie or a ring. Its slices run from `start` through `turn` degrees.

    `hidden` is what they cover, and `lid` a disc that lies over their middle.
    """

    centre: Point
    slices: list[Sector]
    shares: list[float]
    start: float
    turn: float
    padding: float
    hidden: list[Piece]
    lid: Sector | None = None

    @property
    def outer(self) -> float:
        return median(one.outer for one in self.slices)

    @property
    def inner(self) -> float:
        inner = median(one.inner for one in self.slices)
        return inner if inner > 0.08 * self.outer else 0


def find_rings(hub: Hub, paper: str) -> list[Ring]:
    """From the outside in."""
    slack = 0.025 * hub.radius + 0.5
    sectors = [one for one in hub.sectors if one.outer - one.inner > 1]
    bands = clusters(sectors, lambda sector: sector.outer, slack)[::-1]
    rings = [ring for band in bands if (ring := _ring(band, hub, paper))]
    # Slices of different lengths all begin at one hole.
    for band in clusters(sectors, lambda sector: sector.inner, 4 * slack)[:1]:
        uneven = _ring(band, hub, paper)
        if uneven and len(uneven.slices) == len(band) > sum(len(ring.slices) for ring in rings):
            return [uneven]
    shown: list[Ring] = []
    for ring in rings:
        if not shown or not _doubles(ring, shown[-1]):
            shown.append(ring)
        else:
            kept, twin = sorted((ring, shown[-1]), key=lambda one: one.inner - one.outer)
            kept.hidden += [one.source for one in twin.slices]
            shown[-1] = kept
    return shown


def _doubles(ring: Ring, other: Ring) -> bool:
    """Whether it only shades or edges the other ring."""
    return len(ring.slices) == len(other.slices) and all(
        abs(signed(a.middle - b.middle)) < 1 for a, b in zip(ring.slices, other.slices, strict=True)
    )


def _ring(band: list[Sector], hub: Hub, paper: str) -> Ring | None:
    outer, first = max(one.outer for one in band), min(one.piece.shape.order for one in band)
    inner = median(one.inner for one in band)
    beneath = [
        whole
        for whole in hub.wholes
        if abs(whole.outer - outer) + abs(whole.inner - inner) < 0.02 * outer + 0.5
        and whole.piece.shape.order < first
        and whole.piece.paint.fill != paper
    ]
    slices = _visible(band, beneath)
    if len(slices) < 2 or sum(one.sweep for one in slices if one.arced) < _LEAST_TURN:
        return None
    following = slices[1:] + slices[:1]
    gaps = [
        (b.start - a.start - a.sweep + 20) % 360 - 20
        for a, b in zip(slices, following, strict=True)
    ]
    padding = median(gaps) if len(gaps) > 2 else min(gaps)
    if sorted(gaps)[-2] > padding + 6 or padding > 15:
        return None
    whole = sum(one.sweep + padding for one in slices)
    full = max(gaps) < padding + 3 or whole > 357
    slices, clockwise = _in_order(slices, gaps, full)
    lead = slices[0]
    start = lead.start - padding / 2 if clockwise else lead.start + lead.sweep + padding / 2
    lids = [
        disc
        for disc in hub.wholes
        if disc.piece.shape.order > first and not disc.inner and inner < disc.outer < 0.97 * outer
    ]
    lid = max(lids, key=lambda disc: disc.outer, default=None)
    if lid and lid.piece.paint.fill_opacity > 0.9:
        slices = [replace(one, inner=lid.outer) for one in slices]
    return Ring(
        _centre(slices),
        slices,
        [(one.sweep + padding) / whole for one in slices],
        signed(round(start)),
        (1 if clockwise else -1) * (360 if full else round(whole)),
        padding,
        [one.source for one in band + beneath],
        lid,
    )


def _centre(slices: list[Sector]) -> Point:
    """That of the slices, or where their middle lines meet if some are pulled out."""

    def astray(centre: Point) -> float:
        return sum(
            math.dist(centre, one.centre) * abs(signed(bearing(centre, one.centre) - one.middle))
            for one in slices
        )

    widest = max(slices, key=lambda one: one.sweep)
    behind = (towards(widest.centre, widest.middle, -widest.outer * n / 200) for n in range(100))
    return min([*dict.fromkeys(one.centre for one in slices), *behind], key=astray)


def _visible(band: list[Sector], beneath: list[Sector]) -> list[Sector]:
    """What is left of each once the later and the more opaque are painted over it, clockwise."""

    def height(one: Sector) -> tuple[bool, bool, int]:
        thick = one.outer - one.inner > 0.5 * thickest
        return thick, one.piece.paint.fill_opacity > 0.45, one.piece.shape.order

    thickest = max(one.outer - one.inner for one in band)
    stack = sorted(band + beneath, key=height, reverse=True)
    cuts = sorted({angle % 360 for one in band for angle in (one.start, one.start + one.sweep)})
    spans = [
        (next((one for one in stack if ((a + b) / 2 - one.start) % 360 < one.sweep), None), a, b)
        for a, b in pairwise([*cuts, cuts[0] + 360])
    ]
    parts: list[tuple[Sector, float, float]] = []
    for one, group in groupby(spans, key=lambda span: span[0]):
        stretch = list(group)
        start, sweep = stretch[0][1], stretch[-1][2] - stretch[0][1]
        if one and parts and _joins(one, start + sweep, parts[0]):
            parts[0] = (parts[0][0], start, sweep + parts[0][2])
        elif one:
            parts.append((one, start, sweep))
    shown = [
        # Neighbours that overlap by a hair keep their own sweeps.
        one if one.sweep - sweep < 3 * _SLIVER else replace(one, start=start, sweep=sweep)
        for one, start, sweep in parts
        if sweep > min(5 * _SLIVER if one in beneath else _SLIVER, one.sweep / 2)
    ]
    return sorted(dict.fromkeys(shown), key=lambda one: one.middle)


def _joins(one: Sector, end: float, first: tuple[Sector, float, float]) -> bool:
    """Whether it goes on past twelve o'clock."""
    return one.source is first[0].source and math.isclose(end, first[1] + 360, abs_tol=_SLIVER)


def _in_order(slices: list[Sector], gaps: list[float], full: bool) -> tuple[list[Sector], bool]:
    """From where the pie starts, and whether it runs clockwise from there."""
    count = len(slices)
    drawn = sorted(range(count), key=lambda index: slices[index].piece.shape.order)
    if not full:
        first = gaps.index(max(gaps)) + 1
    elif count > 2 and all((a - b) % count == 1 for a, b in pairwise(drawn)):
        return [slices[index] for index in drawn], False
    else:
        top = [n for n, one in enumerate(slices) if abs(signed(one.start - gaps[n - 1] / 2)) < 2.5]
        first = min(top, key=lambda n: abs(signed(slices[n].start))) if top else drawn[0]
    return slices[first:] + slices[:first], True
