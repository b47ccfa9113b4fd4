"""Reads a polar area chart: sectors of one width, whose lengths are the values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cmp_to_key
from itertools import pairwise
from statistics import median

from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.forms import Piece, alike, clusters, grouped
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer, encoded, put
from transpile.extract.vector.mark_labels import lettering
from transpile.extract.vector.paints import painted
from transpile.extract.vector.round.circles import Dial, fitting, signed
from transpile.extract.vector.round.frames import Frame, spoke_labels
from transpile.extract.vector.round.hubs import Hub, outlined, trim_of
from transpile.extract.vector.round.naming import admit, numbered
from transpile.extract.vector.round.radial import Radial, labelled_scales, written_values
from transpile.extract.vector.round.sectors import Sector
from transpile.extract.vector.round.slice_labels import find_labels, find_leaders
from transpile.extract.vector.round.webs import Lattice, Web, find_web
from transpile.spec import build
from transpile.spec import tree as s

_MOST_DIRECTIONS = 400


@dataclass
class Rose:
    """`petals` has the sectors in each direction, from the centre outwards."""

    web: Web
    lattice: Lattice
    petals: list[list[Sector]]
    hidden: list[Piece]

    @property
    def sectors(self) -> list[Sector]:
        return [one for petal in self.petals for one in petal]

    @property
    def reaches(self) -> list[float]:
        return [max((one.outer for one in petal), default=0) for petal in self.petals]

    @property
    def overlaps(self) -> bool:
        pairs = [b.inner < a.outer - 2 for petal in self.petals for a, b in pairwise(petal)]
        return sum(pairs) > len(pairs) / 2


def find_rose(hub: Hub, pieces: Sequence[Piece], texts: Sequence[Text]) -> Rose | None:
    groups = clusters(hub.sectors, lambda one: (one.middle + 0.77) % 360, 0.8)
    groups = [group for group in groups if any(one.inner < 0.75 * hub.radius for one in group)]
    if not groups:
        return None
    sweep = median(max(one.sweep for one in group) for group in groups)
    even = [g for g in groups if abs(max(one.sweep for one in g) - sweep) < 0.8 + 0.08 * sweep]
    if len(even) < max(3, 0.8 * len(groups)) or not (lattice := _lattice(even, sweep)):
        return None
    even = _without_tracks(even)
    drawn = sorted(even, key=lambda group: min(one.piece.shape.order for one in group))
    lattice = lattice.following([lattice.place(group[0].middle) for group in drawn])
    petals: list[list[Sector]] = [[] for _ in range(lattice.count)]
    for one in (one for group in even for one in group):
        petal = petals[lattice.place(one.middle)]
        twins = (abs(o.inner - one.inner) + abs(o.outer - one.outer) < 0.01 for o in petal)
        if one.outer - one.inner < 0.05 or not any(twins):
            petal.append(one)
    for petal in petals:
        petal.sort(
            key=lambda one: (round(one.outer, 1), round(one.inner, 1), one.piece.shape.order)
        )
    sources = {one.source for one in hub.sectors}
    web = find_web(hub.centre, [piece for piece in pieces if piece not in sources])
    hidden = [one.source for one in hub.sectors if lattice.miss(one.middle) < 1]
    rose = Rose(web, lattice, petals, hidden)
    varied = len(clusters(rose.sectors, lambda one: one.outer, 0.5)) > max(map(len, petals))
    named = spoke_labels(lattice, hub.centre, rose.reaches, max(hub.radius, web.radius), texts)[0]
    arced = sum(one.area * (1 if one.arced else -1) for one in rose.sectors) > 0
    return rose if varied and (arced or named and web.rings) else None


def _lattice(groups: list[list[Sector]], sweep: float) -> Lattice | None:
    """The fewest even directions that take in them all."""
    middles = [max(group, key=lambda one: one.area).middle for group in groups]
    most = min(int(365 / sweep), _MOST_DIRECTIONS, 3 * len(groups))
    lattices = (Lattice(count, middles[0]) for count in range(3, most + 1))
    return next((one for one in lattices if all(one.miss(m) < 0.8 for m in middles)), None)


def _without_tracks(groups: list[list[Sector]]) -> list[list[Sector]]:
    """Without the sectors of full length that some charts lay under every value."""
    longest = [max(group, key=lambda one: one.outer - one.inner) for group in groups]
    full = alike((one.outer for one in longest), 0.5) and alike((o.inner for o in longest), 0.5)
    inside = all(
        one.outer <= track.outer and one.inner >= track.inner - 0.5
        for group, track in zip(groups, longest, strict=True)
        for one in group
    )
    rest = [[one for one in group if one not in longest] for group in groups]
    return list(filter(None, rest)) if full and inside and any(rest) else groups


def read_rose(rose: Rose, reading: Reading) -> tuple[list[RecoveredLayer], Dial]:
    web, lattice, left, sectors = rose.web, rose.lattice, reading.left, rose.sectors
    left.take([*web.with_ticks(left.pieces), *rose.hidden])
    left.take(trim := trim_of(sectors, web.centre, left.pieces))
    rim = max(web.radius, *rose.reaches)
    scale, stated = written_values([o.tip for o in sectors], web.centre, left.texts) or (None, {})
    left.take(stated.values())
    if scales := labelled_scales(web, left.texts, rim):
        scale = scales[0]
        left.take(scale.ticks)
    if not scale:
        hole = min(one.inner for one in sectors)
        hole *= hole > 0.05 * rim
        scale = Radial("linear", hole, rim - hole, relative=True)
        admit(
            reading,
            "no labels give a scale, so the values are only relative: they are lengths, and the"
            " rim is 1; square them if the source shows amounts by area",
        )
    labels = _labels(rose, rim, reading)
    written = [
        " ".join(labels[n].text.split()) if n in labels else "" for n in range(lattice.count)
    ]
    names = numbered(written, "directions", reading)
    category = reading.column("category")
    records = [
        Record(outlined(one.piece, trim), one.tip, {category: names[lattice.place(one.middle)]})
        for one in sectors
    ]
    paint = painted(records, reading, category=category)
    value = reading.column("value", default="relative_value" * scale.relative)
    put(records, value, _values(rose, scale))
    for place, text in stated.items() if len(sectors) == sum(map(bool, rose.petals)) else ():
        records[place].cells[value] = numbers.readings([text.text])[0][0].value
    start = signed(round(lattice.start - lattice.way * lattice.step / 2, 2))
    dial = Dial(web.centre, fitting(web.centre, rim, reading.drawing), start, 360 * lattice.way)
    at_tips = _are_at_tips(labels, rose)
    placed = {} if at_tips else {lattice.angle(place): text for place, text in labels.items()}
    frame = Frame(web, dial, scale, reading, category, placed)
    padding = max(round(1 - median(one.sweep for one in sectors) / lattice.step, 2), 0)
    listed = {} if all(rose.petals) else {"domain": names}
    angle = encoded("angle", category, padding=[padding, padding / 2], **listed)
    arc = build.block(
        "arc", angle, encoded("radius", value), *_piling(rose, records, value, reading), *paint
    )
    marks = [*frame.guides(spokes=True), arc, *frame.over_marks()]
    if at_tips:
        marks.append(_at_tips(labels, rose, frame, value, frame.name))
    if stated:
        figures = [text.text for text in stated.values()]
        total = reading.column("value")
        words = numbers.label_text(total, figures, [numbers.readings([f])[0][0] for f in figures])
        by_place = {lattice.place(sectors[n].middle): text for n, text in stated.items()}
        marks.append(_at_tips(by_place, rose, frame, value, build.setting("text", words)))
    return [RecoveredLayer("polar-area", records, marks)], dial


def _labels(rose: Rose, rim: float, reading: Reading) -> dict[int, Text]:
    """Past the ends of the petals, at the ends of leader lines, or else on the petals."""
    left, centre = reading.left, rose.web.centre
    labels, used = spoke_labels(rose.lattice, centre, rose.reaches, rim, left.texts)
    places = [place for place, petal in enumerate(rose.petals) if petal]
    whole = [replace(rose.petals[n][-1], inner=rose.petals[n][0].inner) for n in places]
    leaders = find_leaders(whole, centre, left.pieces)
    if len(leaders) > len(whole) / 2 or not labels:
        words = [text for text in left.texts if not numbers.read(text.text)]
        sets, lines = find_labels(whole, words, leaders)
        if sets and len(sets[0]) >= len(labels):
            labels = {places[n]: text for n, text in sets[0].items()}
            used = [t for t in lines if any(one.box.covers(t.box) for one in labels.values())]
            left.take(leader.piece for leader in leaders)
    left.take(used)
    return labels


def _values(rose: Rose, scale: Radial) -> list[float]:
    sectors = rose.sectors
    ends = scale.values([one.outer for one in sectors])
    if rose.overlaps:
        return ends
    firsts = {petal[0] for petal in rose.petals if petal}
    return [
        end if one in firsts else round(end - before, 10)
        for one, end, before in zip(sectors, ends, [0.0, *ends], strict=False)
    ]


def _piling(rose: Rose, records: list[Record], value: str, reading: Reading) -> list[s.Property]:
    """Sectors overlap, with the shorter on top; or pile up, in the source's order of colours."""
    if rose.overlaps:
        return [build.setting("stack", None), build.setting("z", build.minus(0, build.name(value)))]
    series = reading.columns.get("series", "")
    if series not in records[0].cells:
        return []
    category = reading.column("category")
    piles = [
        [r.cells[series] for r in pile] for pile in grouped(records, lambda r: r.cells[category])
    ]

    def further(a: str, b: str) -> int:
        return sum(pile.index(a) - pile.index(b) for pile in piles if a in pile and b in pile)

    listed = list(reading.palettes[series])
    order = sorted(listed, key=cmp_to_key(further))
    place = build.call("place", build.name(series), order)
    return [] if order == listed else [build.setting("stack_order", place)]


def _are_at_tips(labels: dict[int, Text], rose: Rose) -> bool:
    """Whether the labels follow the lengths of the petals, rather than a circle."""
    reaches = {n: math.dist(rose.web.centre, text.box.centre) for n, text in labels.items()}
    beyond = [reach - rose.reaches[place] for place, reach in reaches.items()]
    return bool(labels) and max(beyond) - min(beyond) < max(reaches.values()) - min(
        reaches.values()
    )


def _at_tips(
    labels: dict[int, Text], rose: Rose, frame: Frame, value: str, words: s.Property
) -> s.Block:
    scale = frame.scale
    beyond = median(
        scale.value(math.dist(rose.web.centre, text.box.centre)) - scale.value(rose.reaches[place])
        for place, text in labels.items()
    )
    end = build.call("max" if rose.overlaps else "sum", build.name(value))
    radius = build.encoding("radius", build.plus(end, float(f"{beyond:.2g}")))
    look = lettering(list(labels.values()))
    return build.block("text", encoded("angle", frame.category), radius, words, *look)
