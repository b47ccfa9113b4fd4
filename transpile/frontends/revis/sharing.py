"""Scales that several leaves have in common, so that their marks can be compared."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from transpile.frontends.revis.leaves import Leaf
from transpile.frontends.revis.placing import Bands, Measure
from transpile.frontends.revis.regions import CARTESIAN


def share_scales(leaves: Sequence[Leaf]) -> None:
    _align_fields(leaves)
    for one, other in combinations(leaves, 2):
        for axis, across in (CARTESIAN, CARTESIAN[::-1]):
            _join_mirrored(one, other, axis, across)


def _align_fields(leaves: Sequence[Leaf]) -> None:
    """Scales over one field of a source cover all that any of its users draw."""
    users: dict[str, list[tuple[Leaf, str, Measure]]] = {}
    for leaf in leaves:
        for axis, placement in leaf.placements.items():
            if isinstance(placement, Measure) and placement.share:
                users.setdefault(placement.share, []).append((leaf, axis, placement))
    for group in users.values():
        ends = [end - measure.shift for _, _, measure in group for end in measure.span]
        for leaf, axis, measure in group:
            span = min(ends) + measure.shift, max(ends) + measure.shift
            share = measure.share if len(group) > 1 else None
            leaf.placements[axis] = replace(measure, span=span, share=share)


def _join_mirrored(one: Leaf, other: Leaf, axis: str, across: str) -> None:
    """Bars that grow in opposite directions from the same rows are halves of one chart."""
    pair = one, other
    lengths = [leaf.placements.get(axis) for leaf in pair]
    rows = [leaf.placements.get(across) for leaf in pair]
    measures = [m for m in lengths if isinstance(m, Measure) and m.stack in ("zero", "none")]
    if len(measures) < 2 or any(measure.share for measure in measures):
        return
    reaches = [measure.span[1] - measure.span[0] for measure in measures]
    if (
        reaches[0] * reaches[1] >= 0
        or not isinstance(rows[0], Bands)
        or rows[0] != rows[1]
        or one.node.levels != other.node.levels
        or one.region.ends(across) != other.region.ends(across)
        or abs(one.region.pixels(axis) - other.region.pixels(axis)) > 0.01
    ):
        return
    longest = max(map(abs, reaches))
    for leaf, measure, reach in zip(pair, measures, reaches, strict=True):
        span = measure.span[0], measure.span[0] + (longest if reach > 0 else -longest)
        leaf.placements[axis] = replace(measure, span=span, share=f"{one.table.name}_{axis}")
        if not (one.table.noun or other.table.noun):
            leaf.placements[across] = replace(rows[0], share=f"{one.table.name}_{across}")
