"""Whether two libraries drew one outline, though each chose its own points on it."""

import numpy as np

from transpile.render.ink import Ink, Points, gaps

_FEW = 200
"""Outlines of up to this many points may also be traced in another order."""


def parting(a: Ink, b: Ink, slack: float) -> Points | None:
    """A place where their outlines are more than `slack` apart, if there is one."""
    if len(a.runs) == len(b.runs):
        places = (_parting(one, other, slack) for one, other in zip(a.runs, b.runs, strict=True))
        place = next((place for place in places if place is not None), None)
    else:
        place = a.runs[0][0]
    if place is None or max(sum(map(len, ink.runs)) for ink in (a, b)) > _FEW:
        return place
    ways = ((a, b), (b, a))
    apart = max(gaps(np.concatenate(one.runs), other.runs).max() for one, other in ways)
    return place if apart > slack or a.kind == "stroke" and _other_length(a, b) else None


def _other_length(a: Ink, b: Ink) -> bool:
    one, other = _travel(a.runs[0])[-1], _travel(b.runs[0])[-1]
    return bool(abs(one - other) > 1 + one / 100)


def _parting(a: Points, b: Points, slack: float) -> Points | None:
    """Walks along both, since in a dense line every point is near some other stretch."""
    place = None
    if a.shape == b.shape:
        apart = np.abs(a - b).max(axis=1)
        if apart.max() <= slack:
            return None
        place = b[apart.argmax()]
        if len(a) > _FEW and (apart <= slack).mean() > 0.9:  # They are the same rows' points.
            return np.asarray(place)
    turned = _started_at(b, a[0]) if np.abs(b[0] - b[-1]).max() < 0.01 else b
    for other in (b, turned, turned[::-1]):
        shares = np.concatenate([_shares(a), _shares(other)])
        if np.abs(_along(a, shares) - _along(other, shares)).max() <= slack:
            return None
    if place is None:
        count = min(len(a), len(b))
        place = b[(np.abs(a[:count] - b[:count]).max(axis=1) > slack).argmax()]
    return np.asarray(place)


def _travel(run: Points) -> Points:
    return np.concatenate([[0], np.hypot(*np.diff(run, axis=0).T).cumsum()])


def _shares(run: Points) -> Points:
    travel = _travel(run)
    shares: Points = travel / (travel[-1] or 1)
    return shares


def _along(run: Points, shares: Points) -> Points:
    own = _shares(run)
    return np.column_stack([np.interp(shares, own, side) for side in run.T])


def _started_at(ring: Points, point: Points) -> Points:
    steps, offsets = np.diff(ring, axis=0), point - ring[:-1]
    shares = (offsets * steps).sum(axis=1) / np.maximum((steps * steps).sum(axis=1), 1e-12)
    nearest = ring[:-1] + shares.clip(0, 1)[:, None] * steps
    at = int(np.hypot(*(nearest - point).T).argmin())
    return np.vstack([nearest[at], ring[at + 1 :], ring[: at + 1], nearest[at]])
