"""Lines, with the markers and the names that go with them."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise, product
from statistics import mode

from transpile.extract.shapes import Point, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.curves import DRAWN_AS, Edge, data_points, edges_of, envelope, sides
from transpile.extract.vector.forms import Piece, alike, clusters, grouped
from transpile.extract.vector.layers import (
    Reading,
    Record,
    RecoveredLayer,
    encoded,
    keyword,
    pixels,
    put,
)
from transpile.extract.vector.mark_labels import (
    Anchor,
    Pairs,
    calibrate,
    label_marks,
    name_labels,
    paired,
    value_labels,
)
from transpile.extract.vector.paints import finish, painted, series_column, series_names
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.points import fixed_size, symbol_name
from transpile.extract.vector.positions import placed, use_categories
from transpile.extract.vector.rulers import Ruler
from transpile.spec import build
from transpile.spec import tree as s

SAME = 0.8


@dataclass
class Trace:
    """The points of one line, or of the upper and `lower` edges of an area.

    `breaks` has the number of each point that follows a gap.
    """

    piece: Piece
    points: list[Point]
    curve: str
    lower: list[Point]
    breaks: list[int]


def trace_of(piece: Piece) -> Trace | None:
    trace = Trace(piece, [], "linear", [], [])
    for run in piece.runs:
        both = sides(run) if piece.form == "region" else None
        if piece.form == "region" and piece.filled:
            if both:
                (points, curve), (lower, other) = map(data_points, both)
            elif len(piece.runs) == 1 and piece.box.width > 1:
                (points, lower), curve, other = envelope(run), "linear", "linear"
            else:
                return None
            if len(points) < len(lower):
                points, curve = [(x, level_at(points, x)) for x, _ in lower], other
            trace.lower += [(x, level_at(lower, x)) for x, _ in points]
        else:
            points, curve = data_points(both[0] if both and _is_level(both[1]) else edges_of(run))
        trace.breaks += [len(trace.points)] * bool(trace.points)
        trace.points += points
        trace.curve = curve if curve != "linear" else trace.curve
    return trace


def _is_level(edges: list[Edge]) -> bool:
    return alike((segment[-1][1] for _, segment in edges), SAME)


def level_at(points: list[Point], x: float) -> float:
    after = min(max(bisect_left(points, (x - 1e-3,)), 1), len(points) - 1)
    (ax, ay), (bx, by) = points[after - 1], points[after]
    return by if bx == ax else ay + (by - ay) * (x - ax) / (bx - ax)


def records_of(trace: Trace, points: list[Point]) -> list[Record]:
    return [Record(trace.piece, point, vertex=number) for number, point in enumerate(points)]


def read_lines(traces: list[Trace], plot: Plot, reading: Reading) -> RecoveredLayer:
    lines = [records_of(trace, trace.points) for trace in traces]
    records = [record for line in lines for record in line]
    x, y = plot.axes
    upright = all(
        _is_sorted([p[1] for p in t.points]) and not _is_sorted([p[0] for p in t.points])
        for t in traces
    )
    is_bump = _ranked(lines, y, reading)
    if y.ruler and y.ruler.relative:
        calibrate(records, y, reading)
    if upright:
        position = [placed(records, x, reading, "value"), placed_along(records, y, reading)]
    else:
        position = [
            placed_along(records, x, reading),
            placed(records, y, reading, "rank" if is_bump else "value"),
        ]
    ends = [
        found for last in (True, False) if (found := (last, _end_labels(lines, reading, last)))[1]
    ]
    paint = painted(records, reading)
    if ends and not reading.legend("colour"):
        _rename(lines, ends[0][1], paint[0], reading)
    more = kept_apart(lines, paint, reading) + curve_of(traces, reading)
    if not all(_is_sorted([point[0] for point in trace.points]) for trace in traces):
        put(records, reading.column("step"), (float(record.vertex or 0) for record in records))
        more.append(build.setting("order", build.name(reading.column("step"))))
    marks = [build.block("line", *position, *more, *paint)]
    marks += markers(records, position, paint[0], reading)
    anchors = [Anchor(position)]
    marks += value_labels(records, anchors, x if upright else y, reading, paint[0])
    for last, names in ends if x.ruler or len({len(line) for line in lines}) == 1 else ():
        marks += _named_ends(names, last, plot, position, paint[0], reading)
    if len(reading.left.texts) >= 0.6 * len(records):
        marks += name_labels(records, anchors, reading, paint[0])
    return RecoveredLayer("bump" if is_bump else "line", with_gaps(traces, lines, plot), marks)


def _ranked(lines: list[list[Record]], y: Axis, reading: Reading) -> bool:
    """Whether the lines only trade places. Words on the axis then name them, and not the levels."""
    levels = [same[0] for same in clusters((r.at[1] for line in lines for r in line), float, 1.5)]
    steps = [b - a for a, b in pairwise(levels)]
    moves = any(not alike((record.at[1] for record in line), 1.5) for line in lines)
    if len(lines) < 3 or len(levels) != len(lines) or not alike(steps, 2) or not moves:
        return False
    if y.ruler is None or y.ruler.relative:
        reading.left.texts += y.labels
        y.labels, y.places, y.names, y.ticks = [], [], [], []
        step = sum(steps) / len(steps)
        y.ruler = Ruler("linear", levels[0] - step, step)
    return True


def placed_along(records: list[Record], axis: Axis, reading: Reading) -> s.Property:
    """Where only some categories are labelled, the others lie evenly between them."""
    places = [
        same[0] for same in clusters((record.at[axis.index] for record in records), float, SAME)
    ]
    even = len(places) > 1 and alike((b - a for a, b in pairwise(places)), 2.5)
    if axis.ruler is None and even and len(places) >= len(axis.places):
        use_categories(axis, places)
    return placed(records, axis, reading)


def _is_sorted(places: list[float]) -> bool:
    return places in (sorted(places), sorted(places, reverse=True))


def _end_labels(lines: list[list[Record]], reading: Reading, last: bool) -> Pairs:
    sign = 1 if last else -1
    ends = [max(line, key=lambda record: sign * record.at[0]) for line in lines]
    words = [text for text in reading.left.texts if text.text and not numbers.read(text.text)]

    def fits(record: Record, text: Text) -> bool:
        beyond = sign * (text.box.centre[0] - record.at[0]) > 0
        return beyond and abs(text.box.centre[1] - record.at[1]) < 1.3 * text.size

    pairs = paired(ends, words, fits, reach=4)
    return (
        pairs if len(pairs) == len(lines) == len({text.text for text in pairs.values()}) > 1 else {}
    )


def _rename(lines: list[list[Record]], names: Pairs, colour: s.Property, reading: Reading) -> None:
    column = series_column(reading)
    labelled = [(line, next(names[r] for r in line if r in names)) for line in lines]
    for line, text in labelled:
        put(line, column, [text.text] * len(line))
    if colour.encoded:
        reading.palettes[column] = {text.text: line[0].piece.colour for line, text in labelled}


def _named_ends(
    names: Pairs,
    last: bool,
    plot: Plot,
    position: list[s.Property],
    colour: s.Property,
    reading: Reading,
) -> list[s.Block]:
    """The mark that writes the name of each series at one of its ends."""
    column = reading.columns.get("series", "")
    if any(record.cells.get(column) != text.text for record, text in names.items()):
        return []
    if not alike((record.at[0] for record in names), SAME):
        return []
    reading.left.take(names.values())
    x, axis = position[0].value, plot.axes[0]
    end = build.call("max" if last else "min", x) if axis.ruler else axis.names[-last]
    where = build.setting("where", build.binary("==", x, end))
    return label_marks(names, build.name(column), [Anchor([where, *position])], colour)


def kept_apart(
    lines: list[list[Record]], paint: list[s.Property], reading: Reading
) -> list[s.Property]:
    """What keeps lines of one colour from being joined, and the dashes that tell them apart."""
    pieces = [line[0].piece for line in lines]
    column = reading.columns.get("series", "")
    names = [line[0].cells.get(column) for line in lines]
    if len(set(names)) < len(lines):
        column = reading.column("line") if any(names) else series_column(reading)
        names = [*series_names(pieces, reading)]
        if len(set(names)) < len(lines):
            names = [f"line {number}" for number in range(1, len(lines) + 1)]
        for line, name in zip(lines, names, strict=True):
            put(line, column, [name] * len(line))
    found = []
    if len(lines) > 1 and paint[0].value != build.name(column):
        found.append(build.setting("series", build.name(column)))
    if len({piece.paint.dash for piece in pieces}) > 1:
        paint[:] = [item for item in paint if item.name not in ("dash", "cap")]
        dotted = any(piece.paint.cap == "round" and piece.paint.dash for piece in pieces)
        found += [keyword("cap", "round")] * dotted
        dashes = [[round(length, 1) for length in piece.paint.dash] for piece in pieces]
        found.append(encoded("dash", column, domain=[str(n) for n in names], range=dashes))
        # Dashes follow the legend of the same column's colours, and have none of their own.
        if paint[0].value != build.name(column):
            reading.guides["dash"] = None
    widths = [pixels(piece.paint.stroke_width) for piece in pieces]
    if pieces[0].form != "region" and not alike(widths, 0.25 * max(widths)):
        paint[:] = [item for item in paint if item.name != "stroke_width"]
        found.append(encoded("stroke_width", column, domain=[str(n) for n in names], range=widths))
        if paint[0].value != build.name(column):
            reading.guides["stroke_width"] = None
    return found


def curve_of(traces: list[Trace], reading: Reading) -> list[s.Property]:
    curves = [trace.curve for trace in traces if trace.curve != "linear"]
    if not curves:
        return []
    curve = "cardinal" if "cardinal" in curves else mode(curves)
    if curve in DRAWN_AS:
        reading.warn(f"a {curve} curve is redrawn as `{DRAWN_AS[curve]}`, through the same points")
    return [keyword("curve", DRAWN_AS.get(curve, curve))]


def with_gaps(traces: list[Trace], lines: list[list[Record]], plot: Plot) -> list[Record]:
    """A row with no value stands in each gap, and breaks the line there."""
    x, y = plot.axes
    for trace, line in zip(traces, lines, strict=True):
        for number in reversed(trace.breaks):
            before, after = line[number - 1], line[number]
            at = (before.at[0] + after.at[0]) / 2, before.at[1]
            cells = {**before.cells, x.column: x.cells([at[0]])[0], y.column: None}
            line.insert(number, Record(trace.piece, at, cells))
    return [record for line in lines for record in line]


def companion(pieces: list[Piece], colour: s.Property, own: set[str]) -> list[s.Property]:
    """The paint of marks that follow a series: its colours if they have them, else their own."""
    first = pieces[0]
    channel = "fill" if first.filled and first.colour == first.paint.fill else "stroke"
    if colour.encoded and len({piece.colour for piece in pieces} & own) > len(own) / 2:
        main = s.Property(channel, colour.value, True)
    else:
        main = build.setting(channel, first.colour)
    return [main, *finish(pieces, main)]


def markers(
    records: list[Record], position: list[s.Property], colour: s.Property, reading: Reading
) -> list[s.Block]:
    """The dots at the points of all the series, or of some."""
    spots: dict[tuple[int, int], list[Record]] = {}
    for record in records:
        for across, down in product((-1, 0, 1), repeat=2):
            spots.setdefault((round(record.at[0]) + across, round(record.at[1]) + down), []).append(
                record
            )
    dots: dict[Record, Piece] = {}
    found = []
    for piece in reading.left.pieces:
        near = spots.get((round(piece.centre[0]), round(piece.centre[1])), [])
        if near and (piece.symbol or piece.form == "box" and piece.box.height < 16):
            found.append(piece)
            dots |= {
                record: piece
                for record in near
                if record not in dots or record.piece.colour == piece.colour
            }
    lines = grouped(records, lambda record: record.piece)
    dotted = [line for line in lines if sum(record in dots for record in line) >= 0.8 * len(line)]
    column = colour.value.name if colour.encoded and isinstance(colour.value, s.Name) else ""
    if not dotted or len(dotted) < len(lines) and not column:
        return []
    own = [dots[record] for line in dotted for record in line if record in dots]
    if not alike((dot.box.width for dot in own), max(4, 0.5 * own[0].box.width)):
        return []
    reading.left.take(found)
    forms = {
        str(line[0].cells.get(column)): mode(symbol_name(dots[r]) for r in line if r in dots)
        for line in dotted
    }
    items = list(position)
    if len(dotted) < len(lines):
        is_dotted = build.binary("<", build.call("place", colour.value, list(forms)), len(forms))
        items.insert(0, build.setting("where", is_dotted))
    if len(set(forms.values())) > 1:
        shapes = [build.name(form) for form in forms.values()]
        items.append(encoded("shape", column, domain=list(forms), range=shapes))
        reading.guides.setdefault("shape", reading.guides.get(colour.name))
    elif (name := symbol_name(own[0])) != "circle":
        items.append(keyword("shape", name))
    mark = "symbol" if items[-1].name == "shape" else "circle"
    paint = companion(own, colour, {line[0].piece.colour for line in dotted})
    return [build.block(mark, *items, *fixed_size(own), *paint)]
