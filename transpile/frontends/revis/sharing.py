"""Scales that several leaves have in common, so that their marks can be compared."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from transpile.frontends.revis.leaves import Leaf
from transpile.frontends.revis.placing import Bands, Fixed, Measure
from transpile.frontends.revis.regions import CARTESIAN
from transpile.frontends.revis.tables import Table
from transpile.spec import tree as s


def share_scales(leaves: Sequence[Leaf]) -> None:
    _align_fields(leaves)
    for one, other in combinations(leaves, 2):
        for axis, across in (CARTESIAN, CARTESIAN[::-1]):
            _join_mirrored(one, other, axis, across)


def made_up(table: Table, leaves: Sequence[Leaf]) -> s.MadeUp:
    """What would mislead if other rows took the place of this table's."""
    rivals = (
        one.table.name
        for one, other in combinations(leaves, 2)
        if other.table is table and one.table is not table and _are_rivals(one, other)
    )
    lines = (leaf for leaf in leaves if leaf.table is table and leaf.form.kind == "line")
    several = table.structure.grouped and any(not leaf.region.polar for leaf in lines)
    return s.MadeUp(tuple(dict.fromkeys(rivals)), (table.item, "value") if several else None)


def _are_rivals(one: Leaf, other: Leaf) -> bool:
    """Whether they take the same stretch of an axis, and do not measure it alike."""
    if one.node.levels != other.node.levels or one.region.axes != other.region.axes:
        return False
    for axis in one.region.axes:
        pair = one.placements[axis], other.placements[axis]
        shares = [placement.share for placement in pair if not isinstance(placement, Fixed)]
        apart = len(shares) == 2 and (shares[0] is None or shares[0] != shares[1])
        if apart and one.region.ends(axis) == other.region.ends(axis):
            return True
    return False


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
