"""Gathers the sectors that share a centre, and those that were pulled out from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from transpile.extract.shapes import Point
from transpile.extract.vector.forms import Piece
from transpile.extract.vector.round.circles import towards
from transpile.extract.vector.round.sectors import (
    FAINT,
    Sector,
    outline_of,
    own_sector,
    sector_about,
    stroked_sectors,
    whole_sector,
)

_SMALLEST_RADIUS = 12
_MOST_SEEDS = 150
_MOST_HUBS = 16


@dataclass
class Hub:
    """`wholes` are the full discs and rings about the same centre."""

    centre: Point
    sectors: list[Sector]
    wholes: list[Sector]

    @property
    def radius(self) -> float:
        return max(sector.outer for sector in self.sectors)


def find_hubs(pieces: list[Piece]) -> list[Hub]:
    """The largest first."""
    large = sorted(pieces, key=lambda piece: -piece.box.width - piece.box.height)
    regions = [p for p in large if p.form != "box" and p.symbol != "circle" and outline_of(p)]
    rounds = [found for piece in large[:_MOST_SEEDS] if (found := whole_sector(piece))]
    stroked = [found for piece in large[:_MOST_SEEDS] for found in stroked_sectors(piece)]
    regions = [piece for piece in regions if all(piece is not one.source for one in stroked)]
    own = {piece: found for piece in regions[:_MOST_SEEDS] if (found := own_sector(piece))}
    seeds = [s for s in (*own.values(), *stroked) if s.outer > _SMALLEST_RADIUS and s.sweep < 359.9]
    hubs: list[Hub] = []
    for _ in range(_MOST_HUBS):
        if not seeds:
            break
        seed = max(seeds, key=lambda a: (sum(b.area for b in seeds if _shares(a, b)), a.area))
        near = [p for p in regions if math.dist(p.box.centre, seed.centre) < 20 * seed.outer]
        fits = [_placed(sector_about(p, seed.centre), own.get(p), seed) for p in near]
        fits += [_placed(s if _shares(seed, s) else None, s, seed) for s in stroked + rounds]
        sectors = [found for found in fits if found and found.sweep < 359.9]
        wholes = [found for found in fits if found and found.sweep >= 359.9]
        taken = {seed.source, *(found.source for found in sectors)}
        seeds = [other for other in seeds if other.source not in taken]
        regions = [piece for piece in regions if piece not in taken]
        if sectors:
            hubs.append(Hub(seed.centre, sectors, wholes))
    return hubs


def _shares(first: Sector, second: Sector) -> bool:
    return math.dist(first.centre, second.centre) < 0.01 * first.outer + 0.5


def _placed(about: Sector | None, own: Sector | None, seed: Sector) -> Sector | None:
    """A slice that has been pulled out has its own centre, and the radius of the rest."""
    if not own or _shares(seed, own) or own.sweep >= 359.9:
        return about
    if about and own.arced and own.sweep > max(30, 2 * about.sweep):
        about = None
    miss = abs(own.outer - seed.outer)
    if about and abs(about.outer - seed.outer) < miss + 0.01 * seed.outer:
        return about
    near = math.dist(own.centre, seed.centre) < seed.outer
    return own if near and miss < 0.03 * seed.outer else about


def trim_of(sectors: Sequence[Sector], centre: Point, pieces: Sequence[Piece]) -> list[Piece]:
    """Outlines, shadows and unseen twins that follow the sectors and add nothing to them."""
    radius = max(sector.outer for sector in sectors)
    own = {sector.source for sector in sectors}
    boxes = [piece.box for piece in own]
    slack = 0.04 * radius + 1
    corners = [
        towards(one.centre, angle, reach)
        for one in sectors
        for angle in (one.start, one.start + one.sweep)
        for reach in (one.inner, one.outer)
    ]

    def follows(piece: Piece) -> bool:
        if math.dist(piece.box.centre, centre) > 1.5 * radius:
            return False
        if any(piece.box.covers(box, 1) and box.covers(piece.box, 2 * slack) for box in boxes):
            return True
        ends = [point for run in piece.runs for point in (run.start, run.corners[-1])]
        return not piece.filled and all(
            any(math.dist(end, corner) < 1.5 for corner in corners) for end in ends
        )

    return [piece for piece in pieces if piece not in own and follows(piece)]


def outlined(piece: Piece, trim: Sequence[Piece]) -> Piece:
    """With the stroke of the outlines that were drawn separately, if it has none itself."""
    pens = [other.paint for other in trim if other.paint.stroke_opacity > FAINT]
    pen = next((paint for paint in pens if paint.stroke), None)
    if piece.paint.stroke or not pen:
        return piece
    paint = replace(pen, fill=piece.paint.fill, fill_opacity=piece.paint.fill_opacity)
    return replace(piece, shape=replace(piece.shape, paint=paint))
