"""Areas: on the baseline, on each other, or afloat as streams and bands are."""

from dataclasses import replace

from transpile.extract.shapes import Point
from transpile.extract.vector.bars import baseline, measured, stack_order
from transpile.extract.vector.forms import alike, clusters
from transpile.extract.vector.layers import (
    Reading,
    Record,
    RecoveredLayer,
    encoded,
    keyword,
    pixels,
    put,
)
from transpile.extract.vector.paints import painted
from transpile.extract.vector.plots import Plot
from transpile.extract.vector.rulers import relative_ruler
from transpile.extract.vector.series import (
    SAME,
    Trace,
    companion,
    curve_of,
    kept_apart,
    level_at,
    markers,
    placed_along,
    records_of,
    with_gaps,
)
from transpile.spec import build
from transpile.spec import tree as s

_CLOSE = 1.6
_MOST_POINTS = 600

Edge = list[Point]


def read_areas(
    traces: list[Trace], lines: list[Trace], plot: Plot, reading: Reading
) -> RecoveredLayer:
    """Takes from `lines` those that only outline an area."""
    x, y = plot.axes
    assert y.ruler
    base = baseline(y, plot, [point[1] for t in traces for point in (*t.lower, *t.points)])
    if y.ruler.relative:
        y.ruler = relative_ruler(base, min(point[1] for t in traces for point in t.points))
    edges = [line for line in lines if any(_outlines(line.points, trace) for trace in traces)]
    lines[:] = [line for line in lines if all(line is not edge for edge in edges)]
    standing = _standing(traces, base)
    stacked = standing is not None and not all(_is_flat(t.lower, base) for t in standing)
    traces = _on_shared_places(standing) if standing and stacked else standing or traces
    areas = [records_of(trace, trace.points) for trace in traces]
    records = [record for area in areas for record in area]
    position = [placed_along(records, x, reading)]
    feet = [point[1] for trace in traces for point in trace.lower]
    is_stream = standing is None and _is_chain(traces)
    if standing:
        position.append(measured(records, feet, base, y, reading, "value"))
    else:
        position += _afloat(records, feet, plot, reading, is_stream)
    paint = painted(records, reading)
    more = kept_apart(areas, paint, reading) + (curve := curve_of(traces, reading))
    apart = [item for item in more if item.name == "series"]
    series = next((i.value.name for i in (*apart, paint[0]) if isinstance(i.value, s.Name)), "")
    if stacked:
        pile = sorted(areas, key=lambda area: sum(abs(record.at[1] - base) for record in area))
        more += _stacked(pile, series, reading)
    elif standing and len(traces) > 1:
        more.append(build.setting("stack", None))
    look = (
        companion([e.piece for e in edges], paint[0], {t.piece.colour for t in traces})
        if edges
        else []
    )
    if edges and paint[0].encoded and len({edge.piece.colour for edge in edges}) > 1:
        look[0] = s.Property("stroke", paint[0].value, True)
    if edges and (stacked or not standing) and not any(item.name == "stroke" for item in paint):
        # A line cannot be stacked, so the area's own stroke stands in. Neighbours cover half.
        paint += [look[0], build.setting("stroke_width", pixels(edges[0].piece.paint.stroke_width))]
    marks = [build.block("area", *position, *more, *paint)]
    if standing and not stacked:
        if edges:
            by_series = build.settings(series=build.name(series)) * (
                bool(series) and not look[0].encoded
            )
            marks.append(build.block("line", *position, *(apart or by_series), *curve, *look))
        marks += markers(records, position, paint[0], reading)
    elif stacked:
        markers(records, position, paint[0], reading)
    rows = with_gaps(traces, areas, plot) if standing else records
    return RecoveredLayer("stream" if is_stream else "area", rows, marks)


def _stacked(pile: list[list[Record]], series: str, reading: Reading) -> list[s.Property]:
    if not series:
        return []
    found = stack_order([[area[0] for area in pile]], series, reading)
    if column := reading.columns.get("stack_order"):
        for area in pile:
            put(area, column, [area[0].cells[column]] * len(area))
    return found


def _afloat(
    records: list[Record], feet: list[float], plot: Plot, reading: Reading, is_stream: bool
) -> list[s.Property]:
    y = plot.axes[1]
    assert y.ruler
    tops = [record.at[1] for record in records]
    values = y.values([*feet, *tops])
    prefix = "relative_" * y.ruler.relative
    low, high = (reading.column(word, default=prefix + word) for word in ("low", "high"))
    lows, highs = values[: len(records)], values[len(records) :]
    if is_stream:
        depths = (float(f"{abs(b - a):.10g}") for a, b in zip(lows, highs, strict=True))
        put(records, column := reading.column("amount", default=prefix + "value"), depths)
        piles = clusters(zip(records, feet, strict=True), lambda pair: pair[0].at[0], SAME)
        middles = [
            (min(r.at[1] for r, _ in pile) + max(foot for _, foot in pile)) / 2 for pile in piles
        ]
        if not y.labels and alike(middles, _CLOSE) and _is_in_order(piles):
            y.extent = []
            return [encoded("y", column), keyword("stack", "center")]
    put(records, low, map(y.ruler.cell, lows))
    put(records, high, map(y.ruler.cell, highs))
    return [encoded("y", low), encoded("y2", high)]


def _is_in_order(piles: list[list[tuple[Record, float]]]) -> bool:
    """Whether the areas were drawn from the bottom up."""
    return all(
        [foot for _, foot in pile] == sorted((foot for _, foot in pile), reverse=True)
        for pile in piles
    )


def _lies_on(edge: Edge, other: Edge) -> bool:
    within = [point for point in edge if other[0][0] - SAME <= point[0] <= other[-1][0] + SAME]
    off = sum(abs(level_at(other, x) - y) > _CLOSE for x, y in within)
    return len(within) > 0.9 * len(edge) and off <= 0.08 * len(edge) and len(other) > 1


def _outlines(line: Edge, area: Trace) -> bool:
    line = sorted(line, key=lambda point: point[0])
    return any(_lies_on(line, edge) or _lies_on(edge, line) for edge in (area.points, area.lower))


def _is_flat(edge: Edge, level: float) -> bool:
    return sum(abs(y - level) > _CLOSE for _, y in edge) <= 0.03 * len(edge)


def _standing(traces: list[Trace], base: float) -> list[Trace] | None:
    """Each with its foot as `lower`: on the baseline, or on another. None if one floats."""
    turned: dict[int, Trace] = {}
    by_distance = sorted(
        traces, key=lambda t: sum(abs(p[1] - base) for p in (*t.points, *t.lower)) / len(t.points)
    )
    for trace in by_distance:
        ways = [trace, replace(trace, points=trace.lower, lower=trace.points)]
        if all(
            min(abs(a[1] - base), abs(b[1] - base)) < SAME
            for a, b in zip(trace.points, trace.lower, strict=True)
        ):
            # It may cross the baseline.
            pairs = [
                sorted(pair, key=lambda p: abs(p[1] - base))
                for pair in zip(trace.points, trace.lower, strict=True)
            ]
            ways.append(replace(trace, lower=[p[0] for p in pairs], points=[p[1] for p in pairs]))
        fitting = (
            way
            for way in ways
            if _is_flat(way.lower, base)
            or any(_lies_on(way.lower, t.points) for t in turned.values())
        )
        if (found := next(fitting, None)) is None:
            return None
        turned[id(trace)] = found
    return [turned[id(trace)] for trace in traces]


def _is_chain(traces: list[Trace]) -> bool:
    resting = sum(any(o is not t and _lies_on(t.lower, o.points) for o in traces) for t in traces)
    return len(traces) > 1 and resting >= len(traces) - 1


def _on_shared_places(traces: list[Trace]) -> list[Trace]:
    """Tools leave out points that lie on a straight stretch, but a stack needs them all."""
    places = [same[0] for same in clusters((x for t in traces for x, _ in t.points), float, 0.01)]
    if all(len(trace.points) == len(places) for trace in traces) or any(t.breaks for t in traces):
        return traces
    places = [same[0] for same in clusters(places, float, SAME)]
    places = [*places[: -1 : 1 + len(places) // _MOST_POINTS], places[-1]]

    def resampled(edge: Edge) -> Edge:
        return [
            (x, level_at(edge, x)) for x in places if edge[0][0] - SAME <= x <= edge[-1][0] + SAME
        ]

    return [replace(t, points=resampled(t.points), lower=resampled(t.lower)) for t in traces]
