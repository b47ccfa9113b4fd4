"""The directions in which slanted labels run."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from transpile.extract.vector.forms import clusters
from transpile.extract.vector.outlined.blots import Blot


def slants(blots: Sequence[Blot]) -> Iterator[tuple[float, list[Blot]]]:
    """Each angle, with the blots that may run along it."""
    found = [
        (angle, chain)
        for chain in _chains([blot for blot in blots if blot.is_written])
        if (angle := _slant(chain))
    ]
    for group in clusters(found, lambda pair: pair[0], 8):
        chains = [chain for _, chain in group]
        if sum(map(len, chains)) < 3:
            continue
        angle = _best_fit(chains, group[len(group) // 2][0], 6)
        angle = near if abs((near := 5 * round(angle / 5)) - angle) <= 1 else angle
        serials = {blot.serial + step for c in chains for blot in c for step in range(-6, 7)}
        if angle % 90:
            yield angle, [blot for blot in blots if blot.serial in serials]


def _step(a: Blot, b: Blot) -> complex:
    return complex(*b.box().centre) - complex(*a.box().centre)


def _chains(letters: Sequence[Blot]) -> list[list[Blot]]:
    """Neighbours that were painted one after the other, without doubling back."""
    chains: list[list[Blot]] = []
    for letter in letters:
        chain = chains[-1] if chains else []
        step = _step(chain[-1], letter) if chain else 0
        onward = len(chain) < 2 or abs(cmath.phase(step / (_step(chain[0], chain[-1]) or 1))) < 0.7
        if chain and onward and abs(step) < 1.8 * max(letter.reach, chain[-1].reach):
            chain.append(letter)
        else:
            chains.append([letter])
    return [chain for chain in chains if len(chain) > 1]


def _slant(chain: list[Blot]) -> int:
    """0 for what is level or upright."""
    rough = round(math.degrees(cmath.phase(_step(chain[0], chain[-1]))))
    if abs((rough + 45) % 90 - 45) < 3:
        return 0
    angle = _best_fit([chain], (rough + 90) % 180 - 90, 24 // len(chain) + 3)
    square = 90 * round(angle / 90)
    if abs(angle - square) < 4 or _straight(chain, square) > _straight(chain, angle):
        return 0
    return angle if _roughness(chain, angle) < _roughness(chain, square) else 0


def _best_fit(chains: list[list[Blot]], rough: int, within: int) -> int:
    angles = sorted(range(rough - within, rough + within + 1), key=lambda a: abs(a - rough))
    return min(angles, key=lambda angle: sum(_roughness(chain, angle) for chain in chains))


def _roughness(chain: list[Blot], angle: float) -> float:
    """How far the feet, and less so the heads, of the letters are from being level."""
    boxes = [blot.box(angle) for blot in chain]
    most = 0.15 * max(blot.reach for blot in chain)
    pairs = [*pairwise(boxes), *zip(boxes, boxes[2:], strict=False)]
    return sum(
        min(abs(a.bottom - b.bottom), most) + min(abs(a.top - b.top), most) / 2 for a, b in pairs
    )


def _straight(chain: list[Blot], angle: float) -> float:
    """The length of the straight edges along that direction or across it."""
    edges = (
        complex(*segment[0]) - complex(*start)
        for blot in chain
        for contour in blot.contours
        for start, segment in zip(contour.run.corners, contour.run.segments, strict=False)
        if len(segment) == 1
    )
    return sum(
        abs(edge)
        for edge in edges
        if abs((math.degrees(cmath.phase(edge)) - angle + 45) % 90 - 45) < 4
    )
