"""A template as an `each` over the keys that the rows of its leaves carry."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from transpile.frontends.revis import model as m
from transpile.frontends.revis import snapshot
from transpile.frontends.revis.channels import SIZES, channels_of
from transpile.frontends.revis.design import Design, Node, unused
from transpile.frontends.revis.leaves import Copies
from transpile.frontends.revis.placing import (
    Bands,
    Fixed,
    Measure,
    Need,
    Placement,
    place,
    shares_of,
    with_length,
)
from transpile.frontends.revis.regions import CARTESIAN, Box, Region, between
from transpile.frontends.revis.tables import Instance, Table, check_size, read_structure
from transpile.frontends.revis.tracks import Track, read_tracks, rule_axes
from transpile.spec import build as b
from transpile.spec import tree as s

_ROOM_FOR_GUIDES = 60
LEAST_WITH_AXES = 120


@dataclass(eq=False)
class Template:
    """`inside` is the region of one instance, at the size that it has in the design."""

    node: Node
    region: Region
    table: Table
    placements: dict[str, Placement]
    inside: Region
    copies: Copies
    alias: str | None = None
    computed: list[s.Item] = field(default_factory=list)

    @property
    def keys(self) -> list[str]:
        table = self.table
        return (
            [table.group, table.item]
            if table.structure.grouped and not table.noun
            else [table.item]
        )

    @property
    def roomy(self) -> bool:
        return not self.region.polar and 2 * self.inside.rim >= LEAST_WITH_AXES

    def blocks(self, space: Box, content: Sequence[s.Item]) -> tuple[list[s.Item], s.Block]:
        """The properties of a frame around the copies, and the copies."""
        around: list[s.Item] = []
        if not self.region.polar:
            scaled = {a: p for a, p in self.placements.items() if not _is_computed(p)}
            channels = channels_of(scaled, self.region, space, "frame")
            around = channels.frame
            for axis, placement in self.placements.items():
                if _is_computed(placement):
                    ends = (self.region.at(axis, local) for local in placement.span)
                    around += space.frame(axis, (next(ends), next(ends)))
            key = b.settings(key=b.name(self.table.item)) if self.alias else ()
            items = (*key, *channels.mark, *self.computed, *content)
            content = [b.block("frame", *items, alias=self.alias)]
        elif self.alias:
            content = [*content, self._port(space)]
        for column in reversed(self.keys):
            source = b.settings(from_=b.name(self.table.name)) if column == self.keys[0] else ()
            content = [each := b.block("each", *source, *content, subject=b.name(column))]
        return around, each

    def _port(self, space: Box) -> s.Block:
        """A sector has no box, so links meet an unseen point in its middle."""
        middle = dict.fromkeys(self.inside.axes, Fixed((50, 50)))
        channels = channels_of(middle, self.inside, space, "circle")
        own = b.settings(r=0, key=b.name(self.table.item))
        return b.block(
            "frame", *channels.frame, b.block("circle", *channels.mark, *own, alias=self.alias)
        )

    def data(self, feeder: Table | None, outer: "Template | None") -> s.Data:
        """Instances that have no values of their own are those that a leaf's rows mention."""
        table = self.table
        if outer and outer.region.polar:
            keys = [b.name(key) for key in table.instance_keys]
            on: s.Expr = keys[0]
            for key in keys[1:]:
                on = b.binary("and", on, key)
            table.steps.insert(0, b.call("join", b.name(outer.table.name), on=on))
        if feeder is None or table.columns:
            return table.data()
        grouping = b.call("group", *map(b.name, [*table.group_keys, table.item]))
        data = s.Data(table.name, b.name(feeder.name), steps=(grouping, *table.steps))
        return b.located(data, table.span)


def _is_computed(placement: Placement) -> bool:
    return isinstance(placement, Measure) and not placement.width


def read_template(
    node: Node, region: Region, around: Copies, design: Design, *, linked: bool
) -> Template | None:
    spec, path = node.template, node.template_path
    assert spec is not None
    layout = spec.layout_specification or m.Layout()
    if rule_axes(layout, region.axes) != region.axes and not region.sector:
        region = Region(region.box) if region.polar else region.inscribed()
    structure = read_structure(spec.data_structure, region.axes, path, design)
    check_size(structure, len(around.instances), path, design)
    if not any(structure.counts):
        design.places.warn(path, f"`{node.id}` has no instances; it is left out")
        return None
    table = Table(
        design.fresh_name("panels"), structure, around.instances, design.places.span(path)
    )
    _name_keys(table, linked, design)
    tracks = read_tracks(layout, region.axes, table, path, design)
    placements = {}
    for axis, track in tracks.items():
        track = _with_room(snapshot.restored_instances(track, node, region, design), region)
        need = (
            Need(ring=axis == "angle" and region.is_ring)
            if region.polar
            else Need(bands=True, width=True)
        )
        placements[axis], tracks[axis] = with_length(place(track, need)), track
    template = Template(node, region, table, placements, region, _copies(table, tracks, linked))
    template.alias = table.noun and design.fresh_name("panel")
    if region.polar:
        template.inside = _sector(template, tracks)
    else:
        template.inside = Region(
            Box(*((0, _usual(tracks[a]) * region.pixels(a) / 100) for a in CARTESIAN))
        )
        template.computed = _computed_box(template)
        if design.source.guides and template.roomy:
            _make_room_for_guides(template)
    return template


def _name_keys(table: Table, linked: bool, design: Design) -> None:
    structure, taken = table.structure, table.instance_keys
    group, item = "panel_group", "panel"
    if {structure.group_axis, structure.item_axis} == {"x", "y"} and not structure.ragged:
        words = ("row", "column") if structure.group_axis == "y" else ("column", "row")
        group, item = (words[0], item) if linked else words
    table.group, table.item = unused(group, taken), unused(item, taken)
    table.prefix = f"{table.name.replace('panels', 'panel')}_"
    table.noun = table.name.replace("panels", "panel").replace("_", "-") if linked else None
    if 0 in structure.counts:
        table.numbered.add(table.group)


def _with_room(track: Track, region: Region) -> Track:
    """An instance with no size could show nothing."""
    return track if track.size else track.with_size(abs(track.step) or 10)


def _usual(track: Track) -> float:
    return median(high - low for low, high in track.intervals)


def _copies(table: Table, tracks: dict[str, Track], linked: bool) -> Copies:
    across, up = tracks.values()
    count = sum(table.structure.counts)
    instances = [
        Instance(
            (*slot.instance.numbers, row % count),
            tuple(table.keys_of(row).items()),
            (*slot.instance.corner, -round(up.intervals[row][1]), across.intervals[row][0]),
        )
        for row, slot in enumerate(table.slots)
    ]
    key: s.Expr = b.name(table.item)
    if table.structure.grouped and not linked:
        key = b.binary("+", b.binary("+", b.name(table.group), ", "), key)
    return Copies(instances, key, count)


def _computed_box(template: Template) -> list[s.Item]:
    found: list[s.Item] = []
    for axis, placement in template.placements.items():
        if isinstance(placement, Measure) and _is_computed(placement):
            low, high = shares_of(placement, template.table, axis)
            start = low if axis == "x" else b.minus(1, high)
            found.append(b.setting(axis, b.times(start, b.percent(100))))
            found.append(b.setting(SIZES[axis], b.times(b.minus(high, low), b.percent(100))))
    return found


def _sector(template: Template, tracks: dict[str, Track]) -> Region:
    region, table, sector = template.region, template.table, {}
    for axis, placement in template.placements.items():
        low, high = sorted(placement.span)
        ends: list[b.Value] = [low, high]
        if isinstance(placement, Measure):
            shares = shares_of(placement, table, axis)
            ends = [b.plus(low, b.times(share, high - low)) for share in shares]
        start, end = (region.polar_value(axis, local) for local in ends)
        if b.constant(start) is None or b.constant(end) is None:
            start, end = table.derive(f"{axis}_start", start), table.derive(f"{axis}_end", end)
        sector[axis] = start, end
    angles, radii = (
        (between(region.ends(axis), low), between(region.ends(axis), high))
        for axis, (low, high) in ((axis, track.intervals[0]) for axis, track in tracks.items())
    )
    return replace(region, angles=angles, radii=radii, sector=sector)


def _make_room_for_guides(template: Template) -> None:
    for axis, placement in template.placements.items():
        if isinstance(placement, Bands) and placement.padding:
            gap, outer = placement.padding
            step = template.inside.box.length(axis) / (1 - gap)
            padding = max(gap, round(min(_ROOM_FOR_GUIDES / step, 0.4), 2)), outer
            template.placements[axis] = replace(placement, padding=padding)
