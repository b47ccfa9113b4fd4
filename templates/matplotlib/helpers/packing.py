"""Circle packing, with the results of d3.packSiblings. Centres are complex numbers."""

import math
from itertools import combinations

import numpy as np
import pandas as pd


def pack_circles(rows, keys, radius):
    """The x and y of each row's circle, packed around 0 with those of equal `keys`."""
    centres = pd.Series(complex(np.nan, np.nan), rows.index)
    rows = rows[rows[radius].notna()]
    for _, radii in rows.groupby(keys or np.zeros(len(rows)), dropna=False)[radius]:
        centres.loc[radii.index] = pack_siblings(list(radii))
    return np.real(centres), np.imag(centres)


def pack_siblings(radii):
    """Wang et al., "Visualization of large hierarchical data by circle packing"."""
    if len(radii) < 3:
        return [0j] if len(radii) == 1 else [complex(-radii[1]), complex(radii[0])]
    discs = [(complex(-radii[1]), radii[0]), (complex(radii[0]), radii[1])]
    discs.append(touching(discs[1], discs[0], radii[2]))
    chain = list(discs)  # The outermost circles; the next goes between the first two.
    for radius in radii[3:]:
        disc = touching(chain[0], chain[1], radius)
        while shorter := cut_at_overlap(chain, disc):
            chain, disc = shorter, touching(shorter[0], shorter[1], radius)
        discs.append(disc)
        chain.insert(1, disc)
        gaps = [i for i in range(len(chain)) if i != 1]
        head = min(
            gaps, key=lambda i: gap_distance(chain[i], chain[(i + 1) % len(chain)])
        )
        chain = chain[head:] + chain[:head]
    middle = enclosing_centre(chain)
    return [centre - middle for centre, _ in discs]


def touching(first, second, radius):
    (a, a_radius), (b, b_radius) = first, second
    if not (apart := squared(a - b)):
        return b + radius, radius
    near, far = (a_radius + radius) ** 2, (b_radius + radius) ** 2
    base, direction = (a, -1) if far > near else (b, 1)
    near, far = sorted([near, far])
    along = (apart + near - far) / (2 * apart)
    aside = math.sqrt(max(0, near / apart - along * along))
    return base + (a - b) * (direction * along) + (a - b) * complex(0, aside), radius


def squared(point):
    return point.real * point.real + point.imag * point.imag


def cut_at_overlap(chain, disc):
    """The chain cut short at the nearest circle that `disc` overlaps, if any does."""
    ahead, behind, way_ahead, way_behind = 2, len(chain) - 1, chain[1][1], chain[0][1]
    while ahead <= behind:
        forwards = way_ahead <= way_behind
        centre, radius = chain[ahead if forwards else behind]
        reach = radius + disc[1] - 1e-6
        if reach > 0 and reach * reach > squared(centre - disc[0]):
            return (
                chain[:1] + chain[ahead:]
                if forwards
                else [chain[behind], *chain[1:behind]]
            )
        if forwards:
            ahead, way_ahead = ahead + 1, way_ahead + radius
        else:
            behind, way_behind = behind - 1, way_behind + radius
    return None


def gap_distance(first, second):
    (a, a_radius), (b, b_radius) = first, second
    total = a_radius + b_radius
    return squared((a * b_radius + b * a_radius) / total) if total else math.nan


def enclosing_centre(discs):
    """Grows a circle, held by at most three discs, by the one that sticks out most."""
    (centre, radius), support = discs[0], discs[:1]
    for _ in range(10 * len(discs)):
        reach, outlier = max((abs(c - centre) + r, i) for i, (c, r) in enumerate(discs))
        if reach - radius <= 1e-9 * max(radius, 1):
            break
        held = [discs[outlier], *support]
        options = [
            (max(abs(c - middle) + r for c, r in held), middle, [held[0], *others])
            for size in range(3)
            for others in combinations(support, size)
            for middle in tangent_centres(held[0], *others)
        ]
        radius, centre, support = min(options, key=lambda option: option[0])
    return centre


def tangent_centres(first, *others):
    """The centres of circles that hold one, two or three discs and touch them all."""
    origin = first[0]
    moved = [(centre - origin, radius - first[1]) for centre, radius in others]
    if len(moved) < 2:
        return [origin + sum(c * (1 + r / abs(c)) / 2 for c, r in moved if c)]
    (b, b_radius), (c, c_radius) = moved
    if not (determinant := (b.conjugate() * c).imag):
        return []
    # The centre is start + radius * slope, which makes a quadratic in the radius.
    start = (squared(c) - c_radius**2) * b - (squared(b) - b_radius**2) * c
    start *= 0.5j / determinant
    slope = (c_radius * b - b_radius * c) * 1j / determinant
    half = (start.conjugate() * slope).real
    root = math.sqrt(max(0, half * half - (squared(slope) - 1) * squared(start)))
    divisors = (root - half, -root - half)
    return [origin + start + squared(start) / d * slope for d in divisors if d]
