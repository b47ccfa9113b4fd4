"""Reads a polar area chart: sectors whose lengths are the values."""

import math
from dataclasses import replace
from functools import cmp_to_key
from statistics import median

from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.forms import grouped
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer, encoded, put
from transpile.extract.vector.mark_labels import lettering
from transpile.extract.vector.paints import painted
from transpile.extract.vector.round.circles import Dial, signed
from transpile.extract.vector.round.frames import Frame, frame_radius, spoke_labels, with_bent_words
from transpile.extract.vector.round.hubs import outlined, trim_of
from transpile.extract.vector.round.naming import legend_names, numbered
from transpile.extract.vector.round.petals import Rose
from transpile.extract.vector.round.radial import Radial, labelled_scales, written_values
from transpile.extract.vector.round.slice_labels import find_labels, find_leaders
from transpile.spec import build
from transpile.spec import tree as s


def read_rose(rose: Rose, reading: Reading) -> tuple[list[RecoveredLayer], Dial]:
    web, lattice, left, sectors = rose.web, rose.lattice, reading.left, rose.sectors
    left.take([*web.with_ticks(left.pieces), *rose.hidden, *(one.source for one in sectors)])
    left.take(trim := trim_of(sectors, web.centre, left.pieces))
    rim = max(web.radius, *rose.reaches)
    scale, stated = _scale(rose, rim, reading)
    records = [Record(outlined(one.piece, trim), one.tip) for one in sectors]
    labels = _labels(rose, rim, reading) if rose.even else {}
    category, angles = (_directions if rose.even else _spans)(rose, records, labels, reading)
    paint = painted(records, reading, category=category * rose.even)
    value = reading.column("value", default="relative_value" * scale.relative)
    put(records, value, _values(rose, scale))
    figures = {place: numbers.readings([text.text])[0][0] for place, text in stated.items()}
    alone = rose.overlaps or max(map(len, rose.petals)) == 1
    for place, number in figures.items() if alone else ():
        records[place].cells[value] = number.value
    at_tips = _are_at_tips(labels, rose)
    placed = {} if at_tips else {lattice.angle(place): text for place, text in labels.items()}
    dial = Dial(web.centre, frame_radius(placed, web.centre, rim, reading.drawing))
    if rose.even:
        start = signed(round(lattice.start - lattice.way * lattice.step / 2, 2))
        dial = replace(dial, start=start, turn=360 * lattice.way)
    frame = Frame(web, dial, rim, scale, reading, category, placed)
    piling = _piling(rose, records, value, category, reading)
    arc = build.block("arc", *angles, encoded("radius", value), *piling, *paint)
    marks = [*frame.guides(listed=not rose.even), arc, *frame.over_marks()]
    if at_tips:
        marks.append(_at_tips(labels, rose, frame, value, frame.name))
    if stated and rose.even:
        words = numbers.label_text(value, [t.text for t in stated.values()], list(figures.values()))
        by_place = {lattice.place(sectors[n].middle): text for n, text in stated.items()}
        marks.append(_at_tips(by_place, rose, frame, value, build.setting("text", words)))
    return [RecoveredLayer("polar-area", records, marks)], dial


def _scale(rose: Rose, rim: float, reading: Reading) -> tuple[Radial, dict[int, Text]]:
    """Also the values that are written by the sectors."""
    left, tips = reading.left, [one.tip for one in rose.sectors]
    scale, stated = written_values(tips, rose.web.centre, left.texts) or (None, {})
    left.take(stated.values())
    if scales := labelled_scales(rose.web, left.texts, rim):
        scale = scales[0]
        left.take(scale.ticks)
    if scale:
        return scale, stated
    reading.remark(
        "no labels give a scale, so the values are only relative: they are lengths, and the rim is"
        " 1; square them if the source shows amounts by area",
    )
    hole = min(one.inner for one in rose.sectors)
    hole *= hole > 0.05 * rim
    return Radial("linear", hole, rim - hole, relative=True), stated


def _directions(
    rose: Rose, records: list[Record], labels: dict[int, Text], reading: Reading
) -> tuple[str, list[s.Property]]:
    """Names each direction by its label or a legend; the column, and the angle that shows it."""
    lattice = rose.lattice
    written = [
        " ".join(labels[n].text.split()) if n in labels else "" for n in range(lattice.count)
    ]
    listed = legend_names([record.piece for record in records], reading)
    if not labels and len(set(listed)) == len(listed) == lattice.count:
        written = listed
    names = numbered(written, "directions", reading)
    category = reading.column("category")
    put(records, category, (names[lattice.place(one.middle)] for one in rose.sectors))
    abreast = max(map(len, rose.petals)) if rose.dodged else 1
    width = abreast * median(one.sweep for one in rose.sectors)
    padding = max(round(1 - width / lattice.step, 2), 0)
    domain = {} if all(rose.petals) else {"domain": names}
    return category, [encoded("angle", category, padding=[padding, padding / 2], **domain)]


def _spans(
    rose: Rose, records: list[Record], _: dict[int, Text], reading: Reading
) -> tuple[str, list[s.Property]]:
    """For sectors that each have an angle and a width of their own."""
    middle, width = reading.column("degrees_from_top"), reading.column("degrees_wide")
    put(records, middle, (round(one.middle, 1) for one in rose.sectors))
    put(records, width, (round(one.sweep, 1) for one in rose.sectors))
    half = build.over(build.name(width), 2)
    return middle, [
        build.encoding("angle", build.minus(build.name(middle), half), domain=[0, 360]),
        build.encoding("angle2", build.plus(build.name(middle), half)),
    ]


def _labels(rose: Rose, rim: float, reading: Reading) -> dict[int, Text]:
    """Past the ends of the petals, at the ends of leader lines, or else on the petals."""
    left, centre = reading.left, rose.web.centre
    left.texts = with_bent_words(left.texts)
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


def _piling(
    rose: Rose, records: list[Record], value: str, category: str, reading: Reading
) -> list[s.Property]:
    """Sectors stand side by side, overlap with the shorter on top, or pile up by their colours."""
    series = reading.columns.get("series", "")
    if rose.overlaps and not rose.dodged:
        return [build.setting("stack", None), build.setting("z", build.minus(0, build.name(value)))]
    if series not in records[0].cells:
        return []
    piles = [
        [r.cells[series] for r in pile] for pile in grouped(records, lambda r: r.cells[category])
    ]

    def further(a: str, b: str) -> int:
        return sum(pile.index(a) - pile.index(b) for pile in piles if a in pile and b in pile)

    listed = list(reading.palettes[series])
    order = sorted(listed, key=cmp_to_key(further))
    place = build.call("place", build.name(series), order)
    if rose.dodged:
        return [build.setting("dodge", build.name(series) if order == listed else place)]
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
