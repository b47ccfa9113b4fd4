"""Axes for `--guides`: where the document allows one, and there is room for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from transpile.frontends.revis import model as m
from transpile.frontends.revis.design import Design, Node, unexpanded
from transpile.frontends.revis.placing import Bands, Measure, Placement
from transpile.frontends.revis.regions import Box, Region
from transpile.spec import build as b
from transpile.spec import tree as s

_SIDES = {"x": ("bottom", "top"), "y": ("left", "right")}
_ROOM = {"x": 24, "y": 48}
_SHORTEST = 60


@dataclass
class Guides:
    """The axes of one space. `taken` are the boxes of all that is drawn in it."""

    design: Design
    taken: Sequence[Box]
    enabled: bool = True
    given: set[tuple[Box, str]] = field(default_factory=set)

    def axes(
        self, node: Node, region: Region, placements: Mapping[str, Placement], own: Box
    ) -> list[s.Item]:
        if not (self.enabled and self.design.source.guides):
            return []
        wish, found = self._wish(node), []
        for axis, placement in placements.items():
            wanted = wish.visible is not False and getattr(wish, axis) is not False
            if not (wanted and _is_readable(placement)) or (region.box, axis) in self.given:
                continue
            options = self._polar(region, own) if region.polar else self._cartesian(axis, own)
            if options is not None:
                self.given.add((region.box, axis))
                grid = bool(wish.grid) if wish.grid is not None else region.polar
                items = (*options, *b.settings(title=None, grid=grid))
                found.append(b.block("axis", *items, subject=b.name(axis)))
        return list(found)

    def _wish(self, node: Node) -> m.Guide:
        """The entry of the node itself or of its first instance, else of the nearest around it."""
        listed = self.design.document.coordinate_guides or {}
        lineage = [other for other in self.design.root.walk() if node in other.walk()]
        for other in reversed(lineage):
            for name, guide in listed.items():
                if guide and other.id in (name, unexpanded(name)):
                    return guide
        return m.Guide()

    def _polar(self, region: Region, own: Box) -> list[s.Property] | None:
        alone = all(_inside(other, own) or not _overlap(own, other) for other in self.taken)
        return [] if alone and not region.sector and region.rim >= _SHORTEST else None

    def _cartesian(self, axis: str, own: Box) -> list[s.Property] | None:
        if own.length(axis) < _SHORTEST:
            return None
        low, high = own.y if axis == "x" else own.x
        strips = (low - _ROOM[axis], low - 1), (high + 1, high + _ROOM[axis])
        apart = [other for other in self.taken if not _overlap(own, other)]
        for side, strip in zip(_SIDES[axis], strips, strict=True):
            room = Box(own.x, strip) if axis == "x" else Box(strip, own.y)
            if not any(_overlap(room, other) for other in apart):
                return [] if side == _SIDES[axis][0] else [b.setting("position", b.name(side))]
        return None


def _is_readable(placement: Placement) -> bool:
    if isinstance(placement, Bands):
        return not placement.ranked
    return isinstance(placement, Measure) and placement.labelled


def _overlap(one: Box, other: Box) -> bool:
    return all(a[0] < b[1] - 0.5 and b[0] < a[1] - 0.5 for a, b in zip(one, other, strict=True))


def _inside(one: Box, other: Box) -> bool:
    return all(b[0] <= a[0] + 0.5 and a[1] <= b[1] + 0.5 for a, b in zip(one, other, strict=True))
