"""Reads pies and rings: as the amounts that their labels state, or else as shares of 1."""

import math
from functools import reduce
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.result import Cell
from transpile.extract.vector.forms import alike
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer, encoded, put
from transpile.extract.vector.paints import finish
from transpile.extract.vector.round.circles import Dial, fitting
from transpile.extract.vector.round.hubs import outlined, trim_of
from transpile.extract.vector.round.naming import in_legend_order, legend_names, numbered
from transpile.extract.vector.round.pie_marks import RingWriter
from transpile.extract.vector.round.rings import Ring
from transpile.extract.vector.round.sectors import is_solid
from transpile.extract.vector.round.slice_labels import Labels, Leader, find_labels, find_leaders
from transpile.extract.vector.round.webs import is_seen
from transpile.extract.vector.round.wordings import Figures, Wording, wording_of
from transpile.spec import build
from transpile.spec import tree as s

_MOST_PATHS = 12
_FAITHFUL = 0.01
"""Of the whole: stated amounts that are this close to the slices can draw them."""


def read_pies(rings: list[Ring], reading: Reading) -> tuple[list[RecoveredLayer], Dial]:
    """One layer for each ring."""
    boxes = (Dial(ring.centre, max(one.outer for one in ring.slices)).box for ring in rings)
    box = Bounds.union(boxes)
    radius = fitting(box.centre, min(box.width, box.height) / 2, reading.drawing)
    dial = Dial(box.centre, radius, rings[0].start, rings[0].turn)
    reading.left.take(piece for ring in rings for piece in ring.hidden)
    reading.left.take(ring.lid.source for ring in rings if ring.lid)
    derived: dict[str, s.Expr] = {}
    layers = [_layer(ring, rings, dial, reading, derived) for ring in rings]
    if derived:
        amount = reading.column("amount")
        groups = [build.name(reading.column("layer"))] if len(rings) > 1 else []
        reading.steps += [
            build.call("stack", build.name(amount), *groups, mode=build.name("normalize")),
            build.call("derive", **derived),
        ]
    return layers, dial


def _layer(
    ring: Ring, rings: list[Ring], dial: Dial, reading: Reading, derived: dict[str, s.Expr]
) -> RecoveredLayer:
    left, slices = reading.left, ring.slices
    trim = trim_of(slices, ring.centre, left.pieces)
    left.take(trim)
    leaders = find_leaders(slices, ring.centre, left.pieces)
    others = [one for other in rings if other is not ring for one in other.slices]
    free = [text for text in left.texts if not any(o.holds(text.box.centre) for o in others)]
    sets, used = find_labels(slices, free, leaders)
    left.take([*used, *(leader.piece for leader in leaders if sets)])
    worded = [
        (labels, wording_of({place: text.text for place, text in labels.items()}, ring.shares))
        for labels in sets
        if all(text.text for text in labels.values())
    ]
    records = [Record(one.piece, one.tip) for one in slices]
    wordings = [wording for _, wording in worded]
    category, names = _name(records, wordings, reading)
    amount, stated = _measure(records, ring, wordings, reading)
    writer = RingWriter(ring, dial, reading, amount, category, derived, rings.index(ring) + 1)
    writer.reach = _reach(records, ring, dial, amount, reading)
    writer.reordered = [name for name in reading.palettes[category] if name in names] != names
    pieces = [outlined(one.piece, [*trim, *filter(is_solid, ring.hidden)]) for one in slices]
    marks = writer.slices(pieces, _pull(records, ring, reading)) + _emblem(ring, dial, reading)
    led: list[Leader] = leaders
    for labels, wording in worded:
        column = category if _are_named(wording, names) else _quote(records, wording, reading)
        words = _words(wording, column, stated, writer)
        marks += writer.labels(labels, words, led if _are_led(labels, led) else [])
        led = [] if _are_led(labels, led) else led
    return RecoveredLayer("pie", records, marks)


def _emblem(ring: Ring, dial: Dial, reading: Reading) -> list[s.Block]:
    """A small picture in the hole stays as it is."""
    hole = Dial(ring.centre, 0.8 * ring.inner).box
    inside = [piece for piece in reading.left.pieces if hole.covers(piece.box) and is_seen(piece)]
    if len(inside) > _MOST_PATHS:
        return []
    reading.left.take(inside)
    marks = []
    for piece in {piece.shape: piece for piece in inside}.values():
        outline = build.setting("d", piece.shape.path(dial.centre, 1))
        fill = build.setting("fill", piece.paint.fill)
        paint = [item for item in finish([piece], fill) if item.name != "stroke"]
        paint += build.settings(stroke=piece.paint.stroke)
        marks.append(build.block("path", outline, fill, *paint))
    return marks


def _are_led(labels: Labels, leaders: list[Leader]) -> bool:
    return any((t := labels.get(one.place)) and one.gap(t) < 1.5 * t.size for one in leaders)


def _are_named(wording: Wording, names: list[str]) -> bool:
    return all(names[place] == name for place, name in wording.names.items())


def _name(
    records: list[Record], wordings: list[Wording], reading: Reading
) -> tuple[str, list[str]]:
    """Gives each slice its category, from the legend or the labels; the column and its cells."""
    legend = reading.legend("colour")
    title = legend.title.text if legend and legend.title else ""
    column = reading.column("series", title, "category")
    listed = legend_names([record.piece for record in records], reading)
    worded = [w.names for w in wordings if not all("%" in name for name in w.names.values())]
    written = max(
        worded, key=lambda names: any(map(str.isalpha, "".join(names.values()))), default={}
    )
    own = [written.get(place, "") for place in range(len(records))]
    best, other = sorted((listed, own), key=lambda names: -len(set(names) - {""}))
    palette = reading.palettes.setdefault(column, {})
    names = numbered([a or b for a, b in zip(best, other, strict=True)], "slices", reading, palette)
    put(records, column, names)
    colours = {name: record.piece.colour for name, record in zip(names, records, strict=True)}
    for name, colour in in_legend_order(colours, reading).items():
        palette.setdefault(name, colour)
    reading.guides.setdefault("fill", legend if any(listed) else None)
    return column, names


def _measure(
    records: list[Record], ring: Ring, wordings: list[Wording], reading: Reading
) -> tuple[str, dict[int, str]]:
    """The column that the angles show, and that of each set of figures which is not a share."""
    stated: dict[int, str] = {}
    amount = ""
    for figures in (f for wording in wordings for f in wording.figures if not f.are_shares):
        values = [
            figures.read[place].value if place in figures.read else _estimate(figures, share)
            for place, share in enumerate(ring.shares)
        ]
        if len(figures.read) < len(values):
            reading.remark("slices with no figure in their label are measured against the others")
        misses = (
            abs(v / sum(values) - share) for v, share in zip(values, ring.shares, strict=True)
        )
        if not amount and max(misses) < _FAITHFUL:
            column = amount = reading.column("amount", default="value")
        else:
            column = reading.column(f"stated {len(stated)}", default="stated")
        put(records, column, values)
        stated[id(figures)] = column
    shares = _shares(ring, wordings)
    if not amount:
        put(records, amount := reading.column("amount", default="share"), shares)
    for figures in (f for wording in wordings for f in wording.figures if f.are_shares):
        if not figures.are_rounded(shares):
            stated[id(figures)] = column = reading.column("stated_share")
            read = (figures.read.get(place) for place in range(len(records)))
            put(records, column, (number.value if number else None for number in read))
    return amount, stated


def _shares(ring: Ring, wordings: list[Wording]) -> list[float]:
    """As measured; or as stated, where the two differ by more than the rounding of a label."""
    measured = [round(share, 4) for share in ring.shares]
    for figures in (f for wording in wordings for f in wording.figures if f.are_shares):
        stated = [number.value for number in figures.read.values()]
        complete = len(stated) == len(measured) and abs(sum(stated) - 1) < 1e-6
        if complete and not figures.are_rounded(measured):
            return stated
    return measured


def _estimate(figures: Figures, share: float) -> float:
    whole = all(number.value.is_integer() for number in figures.read.values())
    return float(round(share * figures.total) if whole else f"{share * figures.total:.3g}")


def _quote(records: list[Record], wording: Wording, reading: Reading) -> str:
    """A column for labels that are neither the names nor in step with the slices."""
    column = reading.column("label")
    if column in records[0].cells:
        column = reading.column(f"label {len(records[0].cells)}", default="label")
    cells: list[Cell] = [wording.names.get(place) for place in range(len(records))]
    put(records, column, cells)
    if all(name[:1].isdigit() for name in wording.names.values()):
        reading.remark(f"the figures in `{column}` do not agree with the sizes of the slices")
    return column


def _words(wording: Wording, names: str, stated: dict[int, str], writer: RingWriter) -> s.Expr:
    def spelt(part: str | Figures | None) -> s.Expr:
        if isinstance(part, Figures):
            return part.spelt(stated.get(id(part)) or writer.portion())
        return build.name(names) if part is None else build.lift(part)

    return reduce(lambda a, b: build.binary("+", a, b), map(spelt, wording.parts))


def _pull(records: list[Record], ring: Ring, reading: Reading) -> build.Value:
    """How far the slices are pulled out, in pixels."""
    pulls = [math.dist(one.centre, ring.centre) for one in ring.slices]
    if max(pulls) < 0.025 * ring.outer + 0.5:
        return 0
    if alike(pulls, 1.5):
        return round(median(pulls))
    put(records, column := reading.column("pulled_out"), (float(round(pull)) for pull in pulls))
    return build.name(column)


def _reach(
    records: list[Record], ring: Ring, dial: Dial, amount: str, reading: Reading
) -> s.Property | None:
    """The radius of slices that differ in it: by their amounts, or as a further measure."""
    radii = [one.outer for one in ring.slices]
    if alike(radii, 0.04 * ring.outer + 0.5):
        return None
    longest, most = max(radii), max(ring.shares)
    for kind, power in (("linear", 1), ("sqrt", 0.5)):
        parts = [(share / most) ** power for share in ring.shares]
        least = min(parts)
        base = (min(radii) - least * longest) / (1 - least) if least < 1 else -1
        drawn = (base + (longest - base) * part for part in parts)
        if base > -1 and all(abs(a - b) < 1.5 for a, b in zip(drawn, radii, strict=True)):
            ends = [dial.length(max(base, 0)), dial.length(longest)]
            return encoded(
                "radius2", amount, type=build.name(kind), zero=True, nice=False, range=ends
            )
    column = reading.column("relative_radius")
    put(records, column, (round(radius / longest, 3) for radius in radii))
    reading.remark(f"no scale explains the lengths of the slices, so `{column}` is only relative")
    return build.setting("radius2", build.times(build.name(column), dial.length(longest)))
