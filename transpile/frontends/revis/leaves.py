"""A leaf as one mark over one table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from transpile.core.diagnostics import suggest
from transpile.frontends.revis import mock, snapshot
from transpile.frontends.revis import model as m
from transpile.frontends.revis.design import Design, Node
from transpile.frontends.revis.kinds import Form, form_of
from transpile.frontends.revis.placing import Bands, Fixed, Measure, Need, Placement, place, spacing
from transpile.frontends.revis.regions import CARTESIAN, POLAR, Region
from transpile.frontends.revis.styles import Styler
from transpile.frontends.revis.tables import Instance, Table, check_size, read_structure
from transpile.frontends.revis.tracks import Track, read_tracks, rule_axes, varies
from transpile.spec import build as b
from transpile.spec import tree as s

_DOT_RADIUS = 10
_THINNEST_SWEEP = 5.73  # Degrees.


@dataclass(frozen=True)
class Copies:
    """The instances that a node is drawn in, and the key and number of the innermost."""

    instances: Sequence[Instance] = (Instance(),)
    key: s.Expr | None = None
    count: int = 1


@dataclass(eq=False)
class Leaf:
    """`reach` is how far, in pixels, marks stick out of their spans."""

    node: Node
    region: Region
    form: Form
    table: Table
    tracks: dict[str, Track]
    placements: dict[str, Placement] = field(default_factory=dict)
    properties: list[s.Property] = field(default_factory=list)
    reach: float = 0
    alias: str | None = None


@dataclass
class LeafReader:
    """`linked` has the ids of the leaves whose marks are the ends of links."""

    design: Design
    linked: set[str]
    sources: dict[str, Table] = field(default_factory=dict)
    leaves: list[Leaf] = field(default_factory=list)

    def read(self, node: Node, region: Region, copies: Copies) -> Leaf | None:
        design, spec = self.design, node.leaf
        assert spec is not None
        if rule_axes(node.layout, region.axes) == POLAR:
            region = region.inscribed()
        structure = read_structure(spec.data_structure, region.axes, node.leaf_path, design)
        check_size(structure, len(copies.instances), node.leaf_path, design)
        if not any(structure.counts):
            design.places.warn(node.leaf_path, f"`{node.id}` has no items; it is left out")
            return None
        form = form_of(node, region, structure, design)
        table = Table("", structure, copies.instances, design.places.span(node.leaf_path))
        if spec.data_ref:
            table = self._source(node, spec.data_ref, table)
        stored = snapshot.stored_rows(node, table, design)
        leaf = Leaf(node, region, form, table, self._tracks(node, region, form, table, stored))
        line = self._line_under(leaf)
        leaf.table = table = line.table if line else table
        self._name(leaf)
        styler = Styler(node, design, table, stored, form.is_series, copies.key, copies.count)
        if line:
            leaf.tracks = {axis: replace(track, table=table) for axis, track in leaf.tracks.items()}
            leaf.placements = dict(line.placements)
        else:
            _place(leaf, styler)
        leaf.properties += [*_radius(leaf), *_series(leaf, styler), *_content(leaf, styler)]
        leaf.properties += styler.properties(form.kind, form.defaults)
        self.leaves.append(leaf)
        return leaf

    def _name(self, leaf: Leaf) -> None:
        table, structure = leaf.table, leaf.table.structure
        if not table.name:
            table.name = self.design.fresh_name(f"{leaf.form.noun}s")
            table.about = _explanation(leaf.node)
        if leaf.node.id in self.linked:
            leaf.alias = self.design.fresh_name(leaf.form.noun)
            table.noun = table.noun or leaf.alias.replace("_", "-")
            table.numbered.discard(table.item)
            leaf.properties.append(b.setting("key", table.column(table.item)))
        elif leaf.form.is_series and not (leaf.region.polar or table.noun):
            table.numbered.add(table.item)
        if 0 in structure.counts:  # An empty group has no row, so only a number keeps its place.
            table.numbered.add(table.group)

    def _source(self, node: Node, ref: m.DataRef, own: Table) -> Table:
        path = (*node.leaf_path, "data_ref")
        columns = mock.source_columns(ref.source, (*path, "source"), self.design)
        count = len(next(iter(columns.values()), ()))
        if own.structure.counts != (count,):
            message = f"`{ref.source}` has {count} rows, so this leaf must be a 1D_LIST of {count}"
            raise self.design.places.refusal(path, message)
        if ref.source not in self.sources:
            name = self.design.fresh_name(ref.source or "source")
            item = "item" if "item" not in columns else "item_number"
            table = Table(
                name, replace(own.structure, grouped=False), [Instance()], own.span, item=item
            )
            table.columns = {key: [round(v, 4) for v in cells] for key, cells in columns.items()}
            self.sources[ref.source] = table
        return self.sources[ref.source]

    def _tracks(
        self, node: Node, region: Region, form: Form, table: Table, stored: snapshot.Stored
    ) -> dict[str, Track]:
        design, path = self.design, node.leaf_path
        tracks = read_tracks(
            node.layout, region.axes, table, path, design, across_groups=form.is_series
        )
        tracks = self._generated(node, tracks, table)
        if form.along and tracks[form.along].drawn_positions:
            tracks[form.along] = _in_order(tracks[form.along])
        tracks = {axis: snapshot.restored(track, stored, design) for axis, track in tracks.items()}
        if node.leaf and node.leaf.data_ref:
            tracks = {axis: self._bound(node, node.leaf.data_ref, t) for axis, t in tracks.items()}
        return {axis: _visible(track, form, region) for axis, track in tracks.items()}

    def _generated(self, node: Node, tracks: dict[str, Track], table: Table) -> dict[str, Track]:
        assert node.leaf is not None
        common, own = node.leaf.position_generator, node.leaf.instance_position_generators or []
        if not (common or own):
            return tracks
        if tuple(tracks) != CARTESIAN or not all(t.drawn_positions for t in tracks.values()):
            if not all(track.positions for track in tracks.values()):
                message = "a position generator needs `flexible` x and y; it is ignored"
                self.design.places.warn((*node.leaf_path, "position_generator"), message)
            return tracks
        reading_order = sorted(table.instances, key=lambda instance: instance.corner)
        generators = dict(zip(reading_order, own, strict=False))
        points = []
        for instance in table.instances:
            generator = generators.get(instance, common or m.PositionGenerator())
            dice = self.design.dice(node.id, generator.seed, instance.numbers)
            points += mock.cloud(generator, sum(table.structure.counts), dice)
        pairs = zip(tracks.items(), zip(*points, strict=True), strict=True)
        return {axis: replace(track, positions=values) for (axis, track), values in pairs}

    def _bound(self, node: Node, ref: m.DataRef, track: Track) -> Track:
        for key in (f"{track.axis}_size", track.axis):
            if (name := getattr(ref, key)) is None:
                continue
            known = (self.design.document.data_sources or {})[ref.source].fields
            if name not in known:
                message = f"`{ref.source}` has no field `{name}`{suggest(name, known)}"
                raise self.design.places.refusal((*node.leaf_path, "data_ref", key), message)
            values = [float(cell) for cell in track.table.columns[name]]
            if key == track.axis:
                track = replace(
                    track.with_positions(values), positions=values, position_column=name
                )
            else:
                track = replace(track.with_sizes(list(map(abs, values))), size_column=name)
        return track

    def _line_under(self, leaf: Leaf) -> Leaf | None:
        """Dots that have the box, the count and the rules of a line are meant to lie on it."""
        if leaf.form.kind != "circle" or leaf.table.name:
            return None
        for line in self.leaves:
            if (
                line.form.kind == "line"
                and (line.region, line.node.levels) == (leaf.region, leaf.node.levels)
                and line.table.structure.counts == leaf.table.structure.counts
                and line.table not in self.sources.values()
                and leaf.node.id not in self.linked
                and all(_alike(track, line.tracks[axis]) for axis, track in leaf.tracks.items())
            ):
                return line
        return None


def _explanation(node: Node) -> str:
    structure = node.leaf and node.leaf.data_structure
    levels = (structure.data_size.primary, structure.data_size.secondary) if structure else ()
    return " ".join(level.explanation for level in levels if level and level.explanation)


def _alike(dots: Track, line: Track) -> bool:
    if dots.drawn_positions and line.positions and not dots.stacked:
        return line.drawn_positions or not varies(dots.sizes)
    return max(abs(a - b) for a, b in zip(dots.points(0.5), line.points(0.5), strict=True)) < 0.5


def _in_order(track: Track) -> Track:
    """A line that is free to wander still runs one way."""
    rows = sorted(
        zip(
            ((*slot[0].numbers, slot.group) for slot in track.table.slots),
            track.positions or (),
            strict=True,
        )
    )
    return replace(track, positions=[position for _, position in rows])


def _visible(track: Track, form: Form, region: Region) -> Track:
    """What would have no area is given some."""
    if track.size or form.kind not in ("rect", "arc", "image", "area") or track.axis == form.along:
        return track
    if form.kind == "area" and track.positions and not track.position_column:
        heights = [max(0, position) for position in track.positions]
        return replace(track, anchor=0, start=0, positions=None, sizes=heights, sized=any(heights))
    if track.axis == "angle":
        low, high = region.ends("angle")
        return track.with_size(100 * _THINNEST_SWEEP / max(high - low, _THINNEST_SWEEP))
    return track.with_size(100 / max(region.pixels(track.axis), 1))


def _place(leaf: Leaf, styler: Styler) -> None:
    """An axis of sizes comes last, as the mark may do its stacking if the other axis suits."""
    scattered = all(track.positions for track in leaf.tracks.values())
    placed: dict[str, Placement] = {}
    for axis, track in sorted(leaf.tracks.items(), key=lambda entry: entry[1].sized):
        need = leaf.form.need(track, leaf.region)
        need = replace(need, names=(axis, f"{axis}_position") if scattered else ("value", axis))
        if placed and leaf.form.rises_along(axis):
            need = _helped(need, track, next(iter(placed.values())), styler)
        placed[axis] = place(track, need)
    for axis, other in (leaf.region.axes, leaf.region.axes[::-1]):
        placement = placed[axis]
        if isinstance(placement, Measure) and placement.stack == "none":
            alone = _one_to_a_place(placed[other], leaf.table)
            placement = replace(placement, stack="zero" if alone else "none")
        leaf.placements[axis] = placement


def _helped(need: Need, track: Track, other: Placement, styler: Styler) -> Need:
    table = track.table
    key = other.key if isinstance(other, Bands) and not other.dodge else None
    if isinstance(other, Measure) and track.across_groups:
        key = other.low if other.low == b.name(table.item) else None
    if not table.structure.grouped:
        piles = isinstance(other, Fixed) and not track.across_groups
    elif track.across_groups:
        piles = track.level == "group" and key == b.name(table.item)
    else:
        piles = key == b.name(table.group)
    sure = not isinstance(other, Measure) or other.high or other.width or track.across_groups
    return replace(
        need,
        rise=bool(sure),
        pile=piles and not styler.scatters_colors and styler.node.marks.mark_type != "image",
    )


def _one_to_a_place(other: Placement, table: Table) -> bool:
    if not isinstance(other, Bands):
        return False
    return bool(other.dodge) or (not table.structure.grouped and other.key.name == table.item)


def _radius(leaf: Leaf) -> list[s.Property]:
    """Circles shrink when more of them have to share an axis than the design has room for."""
    if leaf.form.kind != "circle":
        leaf.reach = {"text": 32, "polygon": 12}.get(leaf.form.kind, 0)
        return []
    region, table = leaf.region, leaf.table
    radii = {
        axis: [(high - low) * region.pixels(axis) / 200 for low, high in track.intervals]
        for axis, track in leaf.tracks.items()
        if axis != "angle"
    }
    tightest = min(radii, key=lambda axis: max(radii[axis]) or float("inf"))
    leaf.reach = largest = round(max(radii[tightest]), 3) or _DOT_RADIUS
    track = leaf.tracks[tightest]
    if track.sized:
        if track.size_column:
            size, kind = table.column(track.size_column), {"type": b.name("linear")}
        else:
            areas = [100 * (radius / largest) ** 2 for radius in radii[tightest]]
            size, kind = table.add([float(f"{area:.4g}") for area in areas], "size"), {}
        return [b.encoding("r", size, **kind, range=[0, _uncrowded(leaf, largest, True)])]
    if (
        leaf.node.levels
        and not region.sector
        and all(isinstance(p, Fixed) for p in leaf.placements.values())
        and not region.polar
    ):
        return [b.setting("r", b.percent(round(100 * largest / (region.rim or 1), 2)))]
    return [b.setting("r", _uncrowded(leaf, largest, False))]


def _uncrowded(leaf: Leaf, radius: float, in_range: bool) -> s.Expr:
    table, limit = leaf.table, b.number(radius)
    for axis, track in leaf.tracks.items():
        if track.positions or not (track.step or track.stacked) or track.level == "nested":
            continue
        spaced, by_item = spacing(track), track.level == "item"
        room = max(radius, abs(spaced.step) * leaf.region.pixels(axis) / 200) * spaced.count
        count: s.Expr
        if isinstance(leaf.placements[axis], Fixed) or (in_range and not table.items_repeat):
            continue
        if in_range:
            count = b.call("distinct", table.column(table.item if by_item else table.group))
        else:
            count = table.item_count() if by_item else table.group_count()
        limit = b.call("min", limit, b.over(int(room + 0.999), count))
    return limit


def _series(leaf: Leaf, styler: Styler) -> list[s.Property]:
    form, table = leaf.form, leaf.table
    if not form.along:
        return []
    found = [b.setting("series", table.column(table.group))] if table.structure.grouped else []
    track, placement = leaf.tracks[form.along], leaf.placements[form.along]
    points = list(zip((slot[:2] for slot in table.slots), track.points(0), strict=True))
    onwards = all(a != c or x < y for (a, x), (c, y) in zip(points, points[1:], strict=False))
    if not onwards or isinstance(placement, Fixed):
        found.append(b.setting("order", table.item_place()))
    elif form.along in ("y", "radius") and form.kind == "line":
        found.append(
            b.setting(
                "order", placement.low if isinstance(placement, Measure) else table.item_place()
            )
        )
    if str(styler.constant("line_type")).lower() in ("curve", "curved"):
        found.append(b.setting("curve", b.name("cardinal")))
    closed = form.closed or (form.kind == "line" and styler.constant("closed") in (True, "true"))
    return [*found, b.setting("closed", closed)] if closed or leaf.region.polar else found


def _content(leaf: Leaf, styler: Styler) -> list[s.Property]:
    if leaf.form.kind == "image":
        return [b.setting("src", str(styler.constant("url")))]
    if leaf.form.kind != "text":
        return []
    words = (
        [] if "text" in styler.scales else [b.setting("text", leaf.table.column(leaf.table.item))]
    )
    return [*words, b.setting("baseline", b.name("alphabetic"))]


def spans(placements: Mapping[str, Placement]) -> dict[str, tuple[float, float]]:
    """With the halves of marks that reach past the ends of a scale."""
    found = {}
    for axis, placement in placements.items():
        half = placement.width / 2 if isinstance(placement, Measure) else 0
        found[axis] = min(placement.span) - half, max(placement.span) + half
    return found
