"""Lines and areas, with the outlines and markers that go with them."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from statistics import mode

from transpile.extract.shapes import Point, Text
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.bars import baseline, measured, stack_order
from transpile.extract.vector.curves import DRAWN_AS, data_points, edges_of, sides
from transpile.extract.vector.forms import Piece, alike, clusters
from transpile.extract.vector.layers import Reading, Record, RecoveredLayer, encoded, keyword, put
from transpile.extract.vector.mark_labels import beside, calibrate, paired, value_labels
from transpile.extract.vector.paints import finish, painted, series_column, series_names
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.points import fixed_size, symbol_name
from transpile.extract.vector.positions import placed, use_categories
from transpile.spec import build
from transpile.spec import tree as s

_SAME = 0.8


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
        if piece.form == "region" and piece.filled:
            if not (both := sides(run)):
                return None
            (points, curve), (lower, other) = map(data_points, both)
            if len(points) < len(lower):
                points, curve = [(x, _level(points, x)) for x, _ in lower], other
            trace.lower += [(x, _level(lower, x)) for x, _ in points]
        else:
            points, curve = data_points(edges_of(run))
        trace.breaks += [len(trace.points)] * bool(trace.points)
        trace.points += points
        trace.curve = curve if curve != "linear" else trace.curve
    return trace


def _level(points: list[Point], x: float) -> float:
    after = min(max(bisect_left(points, (x - 1e-3,)), 1), len(points) - 1)
    (ax, ay), (bx, by) = points[after - 1], points[after]
    return by if bx == ax else ay + (by - ay) * (x - ax) / (bx - ax)


def _coincide(first: list[Point], second: list[Point]) -> bool:
    pairs = zip(sorted(first), sorted(second), strict=False)
    return len(first) == len(second) and all(math.dist(a, b) < _SAME for a, b in pairs)


def _records(trace: Trace, points: list[Point]) -> list[Record]:
    return [Record(trace.piece, point, vertex=number) for number, point in enumerate(points)]


def read_lines(traces: list[Trace], plot: Plot, reading: Reading) -> RecoveredLayer:
    lines = [_records(trace, trace.points) for trace in traces]
    records = [record for line in lines for record in line]
    x, y = plot.axes
    if y.ruler and y.ruler.relative:
        calibrate(records, y, reading, None)
    position = [_along(records, x, reading), placed(records, y, reading, "value")]
    names = _end_labels(lines, reading)
    paint = painted(records, reading)
    more = _apart(lines, paint, reading) + _curve(traces, reading)
    if not all(_is_sorted([point[0] for point in trace.points]) for trace in traces):
        put(records, reading.column("step"), (float(record.vertex or 0) for record in records))
        more.append(build.setting("order", build.name(reading.column("step"))))
    marks = [build.block("line", *position, *more, *paint)]
    marks += _markers(records, position, paint[0], reading)
    marks += value_labels(records, position, y, reading)
    if names:
        marks.append(_named_ends(lines, names, position, paint[0], reading))
    return RecoveredLayer("line", _with_gaps(traces, lines, plot), marks)


def _along(records: list[Record], axis: Axis, reading: Reading) -> s.Property:
    """Where only some categories are labelled, the others lie evenly between them."""
    places = [same[0] for same in clusters((record.at[0] for record in records), float, _SAME)]
    even = len(places) > 1 and alike((b - a for a, b in pairwise(places)), 1.5)
    if axis.ruler is None and even and len(places) > len(axis.places):
        use_categories(axis, places, reading)
    return placed(records, axis, reading)


def _is_sorted(places: list[float]) -> bool:
    return places in (sorted(places), sorted(places, reverse=True))


def _end_labels(lines: list[list[Record]], reading: Reading) -> dict[Record, Text]:
    ends = [max(line, key=lambda record: record.at[0]) for line in lines]
    words = [text for text in reading.left.texts if any(c.isalpha() for c in text.text)]
    pairs = paired(ends, words, lambda record, text: text.box.centre[0] > record.at[0])
    return pairs if len(pairs) == len(lines) > 1 and not reading.legend("colour") else {}


def _named_ends(
    lines: list[list[Record]],
    names: dict[Record, Text],
    position: list[s.Property],
    colour: s.Property,
    reading: Reading,
) -> s.Block:
    """Renames each series after the label at its end, and gives the mark that writes those."""
    column = series_column(reading)
    labelled = [(line, next(names[r] for r in line if r in names)) for line in lines]
    for line, text in labelled:
        put(line, column, [text.text] * len(line))
    if colour.encoded:
        reading.palettes[column] = {text.text: line[0].piece.colour for line, text in labelled}
    reading.left.take(names.values())
    last = build.binary("==", position[0].value, build.call("max", position[0].value))
    look = beside(names)
    if colour.encoded and len({text.fill for text in names.values()}) > 1:
        look[-1] = encoded("fill", column)
    words = build.settings(text=build.name(column))
    return build.block("text", *build.settings(where=last), *position, *words, *look)


def _apart(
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
        paint[:] = [item for item in paint if item.name != "dash"]
        dashes = [[round(length, 1) for length in piece.paint.dash] for piece in pieces]
        found.append(encoded("dash", column, domain=[str(n) for n in names], range=dashes))
        # Dashes follow the legend of the same column's colours, and have none of their own.
        if paint[0].value != build.name(column):
            reading.guides["dash"] = None
    return found


def _curve(traces: list[Trace], reading: Reading) -> list[s.Property]:
    curves = [trace.curve for trace in traces if trace.curve != "linear"]
    if not curves:
        return []
    curve = "cardinal" if "cardinal" in curves else mode(curves)
    if curve in DRAWN_AS:
        reading.warn(f"a {curve} curve is redrawn as `{DRAWN_AS[curve]}`, through the same points")
    return [keyword("curve", DRAWN_AS.get(curve, curve))]


def _with_gaps(traces: list[Trace], lines: list[list[Record]], plot: Plot) -> list[Record]:
    """A row with no value stands in each gap, and breaks the line there."""
    x, y = plot.axes
    for trace, line in zip(traces, lines, strict=True):
        for number in reversed(trace.breaks):
            before, after = line[number - 1], line[number]
            at = (before.at[0] + after.at[0]) / 2, before.at[1]
            cells = {**before.cells, x.column: x.cells([at[0]])[0], y.column: None}
            line.insert(number, Record(trace.piece, at, cells))
    return [record for line in lines for record in line]


def _companion(pieces: list[Piece], colour: s.Property, own: set[str]) -> list[s.Property]:
    """The paint of marks that follow a series: its colours if they have them, else their own."""
    first = pieces[0]
    channel = "fill" if first.filled and first.colour == first.paint.fill else "stroke"
    if colour.encoded and {piece.colour for piece in pieces} <= own:
        main = s.Property(channel, colour.value, True)
    else:
        main = build.setting(channel, first.colour)
    return [main, *finish(pieces, main)]


def _markers(
    records: list[Record], position: list[s.Property], colour: s.Property, reading: Reading
) -> list[s.Block]:
    spots = {
        (round(r.at[0]) + i, round(r.at[1]) + j)
        for r in records
        for i in (-1, 0, 1)
        for j in (-1, 0, 1)
    }
    small = (p for p in reading.left.pieces if p.symbol or p.form == "box" and p.box.height < 16)
    dots = [piece for piece in small if (round(piece.centre[0]), round(piece.centre[1])) in spots]
    if len(dots) < 0.9 * len(records) or not alike((dot.box.width for dot in dots), 4):
        return []
    reading.left.take(dots)
    name = mode(map(symbol_name, dots))
    shape = [] if name == "circle" else [keyword("shape", name)]
    paint = _companion(dots, colour, {record.piece.colour for record in records})
    return [
        build.block("symbol" if shape else "circle", *position, *shape, *fixed_size(dots), *paint)
    ]


def read_areas(
    traces: list[Trace], lines: list[Trace], plot: Plot, reading: Reading
) -> RecoveredLayer:
    """Takes from `lines` those that only outline an area."""
    x, y = plot.axes
    base = baseline(y, plot, [point[1] for t in traces for point in (*t.lower, *t.points)])
    feet = _feet(traces, base)
    tips = {id(t): t.lower if feet and feet[id(t)] is t.points else t.points for t in traces}
    areas = [_records(trace, tips[id(trace)]) for trace in traces]
    records = [record for area in areas for record in area]
    position = [_along(records, x, reading)]
    if feet:
        starts = [point[1] for trace in traces for point in feet[id(trace)]]
        position.append(measured(records, starts, base, y, reading, "value"))
        stacked = any(abs(start - base) > _SAME for start in starts)
    else:
        cells = y.cells(
            [point[1] for t in traces for point in t.lower] + [r.at[1] for r in records]
        )
        put(records, reading.column("low"), cells[: len(records)])
        put(records, reading.column("high"), cells[len(records) :])
        position += [encoded("y", reading.column("low")), encoded("y2", reading.column("high"))]
        stacked = False
    paint = painted(records, reading)
    more = _apart(areas, paint, reading) + (curve := _curve(traces, reading))
    if stacked and isinstance(paint[0].value, s.Name):
        pile = sorted(areas, key=lambda area: sum(abs(record.at[1] - base) for record in area))
        more += stack_order([[area[0] for area in pile]], paint[0].value.name, reading)
    elif feet and len(traces) > 1 and not stacked:
        more.append(build.setting("stack", None))
    marks = [build.block("area", *position, *more, *paint)]
    edges = [line for line in lines if any(_coincide(line.points, tip) for tip in tips.values())]
    lines[:] = [line for line in lines if all(line is not edge for edge in edges)]
    if feet and not stacked:
        if edges:
            look = _companion([e.piece for e in edges], paint[0], {t.piece.colour for t in traces})
            apart = [item for item in more if item.name == "series"]
            marks.append(build.block("line", *position, *apart, *curve, *look))
        marks += _markers(records, position, paint[0], reading)
    return RecoveredLayer("area", _with_gaps(traces, areas, plot) if feet else records, marks)


def _feet(traces: list[Trace], base: float) -> dict[int, list[Point]] | None:
    """The edge on which each area stands: the baseline, or another area. None if one floats."""
    feet: dict[int, list[Point]] = {}
    tops: list[list[Point]] = []
    by_distance = sorted(
        traces, key=lambda t: sum(abs(p[1] - base) for p in (*t.points, *t.lower)) / len(t.points)
    )
    for trace in by_distance:
        for foot, top in ((trace.lower, trace.points), (trace.points, trace.lower)):
            flat = all(abs(point[1] - base) < _SAME for point in foot)
            if flat or any(_coincide(foot, other) for other in tops):
                feet[id(trace)] = foot
                tops.append(top)
                break
        else:
            return None
    return feet
