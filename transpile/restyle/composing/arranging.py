"""Which parts of a cartesian design overlay one another, and which adjoin along an axis."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from transpile.restyle.composing.parts import AMOUNTS, OTHER, Axis, Box, Part, Template

_ALIGNED = 0.6


@dataclass(eq=False)
class Overlay:
    """Parts on one pair of scales. A `mirror` has the same marks, rising the other way."""

    parts: list[Part]
    mirror: Part | None = None

    @property
    def lead(self) -> Part:
        """The part that says what the axes are."""
        return max(self.parts, key=_prominence)

    @property
    def template(self) -> Template | None:
        return self.parts[0].template

    @property
    def box(self) -> Box:
        return Box.around([part.box for part in (*self.parts, self.mirror) if part])

    @property
    def extent(self) -> Box:
        """With all its copies."""
        return self.template.box if self.template else self.box


@dataclass(frozen=True)
class Side:
    """It has the main overlay's scale `along` an axis, and may lie `before` it (left, above)."""

    overlay: Overlay
    along: str
    before: bool


@dataclass
class Arrangement:
    """`twins` are further overlays that are like the main one; `stray` parts have no place."""

    main: Overlay
    sides: list[Side] = field(default_factory=list)
    twins: list[Overlay] = field(default_factory=list)
    stray: list[Part] = field(default_factory=list)


def arrange(parts: Sequence[Part]) -> Arrangement:
    overlays = _overlays(_without_lanes([part for part in parts if not part.polar]))
    main = max(overlays, key=lambda o: (not o.lead.is_decoration, round(o.extent.area, -3)))
    if main.template:
        within = [o for o in overlays if o.template is main.template and not o.lead.is_decoration]
        main = max(within or [main], key=lambda overlay: round(overlay.box.area, -2))
    found = Arrangement(main, stray=[part for part in parts if part.polar])
    for other in (overlay for overlay in overlays if overlay is not main):
        together = other.template is main.template
        here, there = (main.box, other.box) if together else (main.extent, other.extent)
        along = next((axis for axis in "xy" if here.overlap(there, axis) > _ALIGNED), None)
        if together and _mirrors(main, other, along):
            main.mirror = other.lead
        elif together and _signature(other) == _signature(main) and not main.template:
            found.twins.append(other)
        elif along and not other.lead.is_decoration and (together or not main.template):
            across = OTHER[along]
            found.sides.append(Side(other, along, there.ends(across) < here.ends(across)))
        else:
            found.stray += other.parts
    return found


def _prominence(part: Part) -> tuple[bool, ...] | tuple[bool, bool, bool, int]:
    placed = all(axis.role != "fixed" for axis in part.axes.values())
    return not part.is_decoration, placed, bool(part.axis_with(*AMOUNTS)), part.count


def _signature(overlay: Overlay) -> list[tuple[str, ...]]:
    return [(part.mark, *(axis.role for axis in part.axes.values())) for part in overlay.parts]


def _mirrors(one: Overlay, other: Overlay, along: str | None) -> bool:
    if along is None or one.mirror or len(one.parts) > 1 or len(other.parts) > 1:
        return False
    a, b = (overlay.lead.axes[OTHER[along]] for overlay in (one, other))
    rising = a.role in AMOUNTS and b.role in AMOUNTS
    return rising and a.reverse != b.reverse and one.lead.mark == other.lead.mark


def _overlays(parts: Sequence[Part]) -> list[Overlay]:
    found: list[Overlay] = []
    for part in sorted(parts, key=lambda part: -part.box.area):
        under = (
            overlay
            for overlay in found
            if overlay.template is part.template
            and all(overlay.box.overlap(part.box, axis) > 0.5 for axis in "xy")
        )
        if overlay := next(under, None):
            overlay.parts.append(part)
        else:
            found.append(Overlay([part]))
    for overlay in found:
        overlay.parts.sort(key=parts.index)
    return sorted(found, key=lambda overlay: parts.index(overlay.parts[0]))


def _without_lanes(parts: Sequence[Part]) -> list[Part]:
    """Copies in a row, whose marks have no position along it, are the categories of an axis."""
    found = list(parts)
    for template in dict.fromkeys(part.template for part in parts if part.template):
        inside = [part for part in parts if part.template is template]
        lanes = [axis for axis, role in template.axes.items() if role.role != "fixed"]
        if len(lanes) == 1 and all(part.axes[lanes[0]].role == "fixed" for part in inside):
            for part in inside:
                found[parts.index(part)] = _in_lanes(part, template, lanes[0], len(inside) > 1)
    return found


def _in_lanes(part: Part, template: Template, lane: str, composite: bool) -> Part:
    across, steps = OTHER[lane], template.axes[lane]
    breadth = (1 - steps.gap) * part.box.length(lane) / (template.cell.length(lane) or 1)
    own = part.axes[across]
    if composite and part.mark != "circle" and (own.centred or own.role not in AMOUNTS):
        # The pieces of a box plot: what has a length is a span, and the rest marks its middle.
        own = Axis("span" if part.box.length(across) > 1 else "fixed")
    axes = {lane: replace(steps, role="category", gap=1 - breadth), across: own}
    return replace(part, axes=axes, box=template.box, template=template.outer)
