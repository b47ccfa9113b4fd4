"""Axes for `--guides`: where the document allows one, and there is room for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from transpile.frontends.revis import model as m
from transpile.frontends.revis.design import Design, Node, unexpanded
from transpile.frontends.revis.leaves import Leaf
from transpile.frontends.revis.placing import Bands, Fixed, Measure, Placement, spacing
from transpile.frontends.revis.regions import CARTESIAN, Box, Region, between
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.walk import walk

_SIDES = {"x": ("bottom", "top"), "y": ("left", "right")}
_ROOM = {"x": 28, "y": 64}
_TICK_SPACING = 120
_SHORTEST = 60


@dataclass
class Guides:
    """The axes of one space. `taken` are the boxes of all that is drawn in it.

    In an instance, the `blocked` axes would run into what lies beside the template.
    """

    design: Design
    taken: Sequence[Box]
    enabled: bool = True
    blocked: Sequence[str] = ()
    given: set[tuple[Box, str]] = field(default_factory=set)

    def axes(
        self,
        node: Node,
        region: Region,
        placements: Mapping[str, Placement],
        own: Box,
        *,
        usual: bool = True,
    ) -> list[s.Item]:
        """Those that are not `usual` for the marks appear only if the document asks for them."""
        if not (self.enabled and self.design.source.guides):
            return []
        wish, found = self._wish(node), []
        for axis, placement in placements.items():
            asked = getattr(wish, axis)
            wanted = wish.visible is not False and (usual if asked is None else asked)
            if not (wanted and _is_readable(placement)) or (region.box, axis) in self.given:
                continue
            if axis in self.blocked:
                continue
            options = self._polar(region, own) if region.polar else self._cartesian(axis, own)
            if options is not None:
                self.given.add((region.box, axis))
                grid = bool(wish.grid) if wish.grid is not None else region.polar
                ticks = round(region.pixels(axis) / _TICK_SPACING)
                if isinstance(placement, Measure) and ticks > 3:
                    options.append(b.setting("ticks", min(ticks, 10)))
                items = (*options, *b.settings(title=None, grid=grid))
                found.append(b.block("axis", *items, subject=b.name(axis)))
        return list(found)

    def inside(self, template: Box, taken: Sequence[Box], *, enabled: bool) -> "Guides":
        """Those of an instance of the template that covers this box."""
        blocked = [axis for axis in CARTESIAN if self._cartesian(axis, template) != []]
        return Guides(self.design, taken, enabled, blocked)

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
        sides = list(zip(_SIDES[axis], strips, strict=True))
        if axis == "y" and apart and low > between(Box.around(self.taken).x, 80):
            sides.reverse()
        for side, strip in sides:
            room = Box(own.x, strip) if axis == "x" else Box(strip, own.y)
            if not any(_overlap(room, other) for other in apart):
                return [] if side == _SIDES[axis][0] else [b.setting("position", b.name(side))]
        return None


def has_usual_axes(leaf: Leaf) -> bool:
    """Nobody reads values off the places of a network's nodes, or off the rim of a pie."""
    is_network = leaf.alias and all(track.positions for track in leaf.tracks.values())
    is_pie = leaf.region.polar and leaf.tracks["angle"].fills and leaf.tracks["angle"].sized
    return not (is_network or (is_pie and not leaf.table.structure.grouped))


def widest_placements(leaf: Leaf, leaves: Sequence[Leaf]) -> dict[str, Placement]:
    """Among the leaves of one box, an axis goes to one that covers most of it."""

    def length(placement: Placement) -> float:
        return abs(placement.span[1] - placement.span[0]) if _is_readable(placement) else 0

    place = leaf.region, leaf.node.levels
    rivals = [other for other in leaves if (other.region, other.node.levels) == place]
    return {
        axis: placement
        for axis, placement in leaf.placements.items()
        if length(placement) >= 0.75 * max(length(other.placements[axis]) for other in rivals)
    }


def clear_axes(leaf: Leaf) -> None:
    """Lengthens the scales of dots, which stay in place, so that none lies on an axis."""
    if leaf.form.kind != "circle" or leaf.region.polar or leaf.node.levels:
        return
    for axis, placement in leaf.placements.items():
        start, end = placement.span
        if isinstance(placement, Measure) and not (placement.zero or placement.domain):
            inset = round(leaf.reach) + 4
            more = 100 * inset / (leaf.region.pixels(axis) or 1) * (1 if end > start else -1)
            leaf.placements[axis] = replace(placement, span=(start - more, end + more), inset=inset)
        elif isinstance(placement, Bands) and placement.padding is None:
            more = (end - start) / max(spacing(leaf.tracks[axis]).count - 1, 1) / 2
            leaf.placements[axis] = replace(placement, span=(start - more, end + more), inset=0.5)


def beside_axes(leaf: Leaf, space: Box, own: Box) -> Box:
    """`space`, narrowed to the marks where they have no scale, since an axis lies on its edge."""
    return Box(
        *(
            (
                (own.ends(axis)[0] - leaf.reach, own.ends(axis)[1] + leaf.reach)
                if isinstance(leaf.placements.get(axis), Fixed)
                and own.length(axis) + leaf.reach > 0
                else space.ends(axis)
            )
            for axis in CARTESIAN
        )
    )


def room_before_legends(content: Sequence[s.Item], reach: float) -> float:
    """Legends start at the edge of the plot, which marks and axes on the right stick out of."""
    on_right = b.setting("position", b.name("right"))
    return max(reach, _ROOM["y"] if on_right in walk(tuple(content)) else 0)


def lettering(size: float, *parts: str) -> list[s.Item]:
    return [b.block("style", b.setting("font_size", size), subject=b.name(part)) for part in parts]


def _is_readable(placement: Placement) -> bool:
    if isinstance(placement, Bands):
        return not placement.ranked
    return isinstance(placement, Measure) and placement.labelled


def _overlap(one: Box, other: Box) -> bool:
    return all(a[0] < b[1] - 0.5 and b[0] < a[1] - 0.5 for a, b in zip(one, other, strict=True))


def _inside(one: Box, other: Box) -> bool:
    return all(b[0] <= a[0] + 0.5 and a[1] <= b[1] + 0.5 for a, b in zip(one, other, strict=True))
