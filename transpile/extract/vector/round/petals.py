"""Finds the petals of a polar area chart: sectors in even directions, of different lengths."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean, median

from transpile.extract.shapes import Text
from transpile.extract.vector.forms import Piece, alike, clusters, grouped
from transpile.extract.vector.round.frames import spoke_labels
from transpile.extract.vector.round.hubs import Hub
from transpile.extract.vector.round.radial import labelled_scales
from transpile.extract.vector.round.sectors import Sector
from transpile.extract.vector.round.webs import Lattice, Web, find_web

_MOST_DIRECTIONS = 400


@dataclass
class Rose:
    """`petals` has the sectors in each direction, from the centre outwards.

    Those that are `dodged` stand side by side. Unless it is `even`, each has an angle and a width
    of its own, and the lattice only counts them.
    """

    web: Web
    lattice: Lattice
    petals: list[list[Sector]]
    hidden: list[Piece]
    dodged: bool = False
    even: bool = True

    @property
    def sectors(self) -> list[Sector]:
        return [one for petal in self.petals for one in petal]

    @property
    def reaches(self) -> list[float]:
        return [max((one.outer for one in petal), default=0) for petal in self.petals]

    @property
    def overlaps(self) -> bool:
        pairs = [b.inner < a.outer - 2 for petal in self.petals for a, b in pairwise(petal)]
        return self.dodged or sum(pairs) > len(pairs) / 2


def find_rose(hub: Hub, pieces: Sequence[Piece], texts: Sequence[Text]) -> Rose | None:
    groups = clusters(hub.sectors, lambda one: (one.middle + 0.77) % 360, 0.8)
    groups = [group for group in groups if any(one.inner < 0.75 * hub.radius for one in group)]
    if len(groups) < 3:
        return None
    sources = {one.source for one in hub.sectors}
    web = find_web(hub.centre, [piece for piece in pieces if piece not in sources])
    rim = max(hub.radius, web.radius)

    def named(rose: Rose) -> float:
        labels, _ = spoke_labels(rose.lattice, hub.centre, rose.reaches, rim, texts)
        return len(labels) / rose.lattice.count

    sweep = median(max(one.sweep for one in group) for group in groups)
    even = [g for g in groups if abs(max(one.sweep for one in g) - sweep) < 0.8 + 0.08 * sweep]
    roses = []
    if len(even) >= max(3, 0.8 * len(groups)):
        roses = [_on(lattice, even, web) for lattice in filter(None, [_lattice(even, sweep)])]
        dodged = (_abreast(_on(one, even, web)) for one in _coarser(even, sweep))
        roses += [rose for rose in dodged if named(rose) > 0.7]
    if not roses:
        varied = not alike((max(one.outer for one in group) for group in groups), 0.1 * rim)
        scaled = varied and web.rings and labelled_scales(web, texts, rim)
        petals = [sorted(group, key=_outwards) for group in groups]
        return Rose(web, Lattice(len(groups), 0), petals, [], even=False) if scaled else None
    rose = max(roses, key=named)
    depth = max(map(len, rose.petals))
    varied = len(clusters(rose.sectors, lambda one: one.outer, 0.5)) > depth
    arced = sum(one.area * (1 if one.arced else -1) for one in rose.sectors) > 0
    return rose if varied and (arced or named(rose) and web.rings) else None


def _outwards(one: Sector) -> tuple[float, float, int]:
    return round(one.outer, 1), round(one.inner, 1), one.piece.shape.order


def _on(lattice: Lattice, groups: list[list[Sector]], web: Web) -> Rose:
    sectors = [one for group in _without_tracks(groups) for one in group]
    sectors.sort(key=lambda one: one.piece.shape.order)
    lattice = lattice.following(list(dict.fromkeys(lattice.place(one.middle) for one in sectors)))
    petals: list[list[Sector]] = [[] for _ in range(lattice.count)]
    for one in sectors:
        petal = petals[lattice.place(one.middle)]
        twins = (math.dist(o.tip, one.tip) + abs(o.inner - one.inner) < 0.02 for o in petal)
        if one.outer - one.inner < 0.05 or not any(twins):
            petal.append(one)
    hidden = [one.source for group in groups for one in group]
    return Rose(web, lattice, [sorted(petal, key=_outwards) for petal in petals], hidden)


def _abreast(rose: Rose) -> Rose:
    """With the sectors of each petal in clockwise order."""
    step = rose.lattice.step
    edge = rose.lattice.start - step / 2
    petals = [sorted(p, key=lambda one: (one.middle - edge) % step) for p in rose.petals]
    return replace(rose, petals=petals, dodged=True)


def _coarser(groups: list[list[Sector]], sweep: float) -> list[Lattice]:
    """The directions that there would be if sectors of different colours stood side by side."""
    series = grouped(groups, lambda group: group[0].piece.colour)
    if len(series) < 2 or not (lattice := _lattice(max(series, key=len), sweep * len(series))):
        return []
    offsets = [(own[0][0].middle - lattice.start) % lattice.step for own in series]
    middles = (first + fmean((at - first) % lattice.step for at in offsets) for first in offsets)
    return [replace(lattice, start=lattice.start + middle) for middle in middles]


def _lattice(groups: list[list[Sector]], sweep: float) -> Lattice | None:
    """The fewest even directions that take in them all."""
    middles = [max(group, key=lambda one: one.area).middle for group in groups]
    most = min(int(365 / sweep), _MOST_DIRECTIONS, 3 * len(groups))
    lattices = (Lattice(count, middles[0]) for count in range(3, most + 1))
    return next((one for one in lattices if all(one.miss(m) < 0.8 for m in middles)), None)


def _without_tracks(groups: list[list[Sector]]) -> list[list[Sector]]:
    """Without the sectors of full length that some charts lay under every value."""
    longest = [max(group, key=lambda one: one.outer - one.inner) for group in groups]
    full = alike((one.outer for one in longest), 0.5) and alike((o.inner for o in longest), 0.5)
    inside = all(
        one.outer <= track.outer and one.inner >= track.inner - 0.5
        for group, track in zip(groups, longest, strict=True)
        for one in group
    )
    rest = [[one for one in group if one not in longest] for group in groups]
    return list(filter(None, rest)) if full and inside and any(rest) else groups
