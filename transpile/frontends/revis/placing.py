"""Turns a track into columns and a scale.

The scale maps whatever the rows hold onto the `span` that the design's own values cover. So the
mock rows land where the document puts them, and any other rows fill the same room.
"""

from dataclasses import dataclass, replace
from math import copysign

from transpile.frontends.revis.regions import Pair
from transpile.frontends.revis.tables import Table
from transpile.frontends.revis.tracks import Track
from transpile.spec import build as b
from transpile.spec import tree as s

_UNIT = (0, 1)
_RING_SLACK = 1.5


@dataclass(frozen=True)
class Need:
    """What a mark takes from an axis: the `point` at this share of an interval, or both ends.

    It may be able to fill `bands`, to `dodge` in them, to take a `width`, and to `rise` from zero
    or `pile` up by itself. `ring` says that the axis is a full circle.
    """

    point: float | None = None
    bands: bool = False
    dodge: bool = False
    width: bool = False
    rise: bool = False
    pile: bool = False
    ring: bool = False
    names: tuple[str, ...] = ("value",)


@dataclass(frozen=True)
class Fixed:
    span: Pair


@dataclass(frozen=True)
class Bands:
    """Evenly spaced categories. `padding` is [inner, outer], and None for points.

    Points stop short of each end of the span by `inset` steps.
    """

    span: Pair
    key: s.Name
    padding: Pair | None
    ranked: bool = False
    dodge: s.Name | None = None
    dodge_padding: float = 0
    share: str | None = None
    inset: float = 0


@dataclass(frozen=True)
class Measure:
    """From `low` to `high`, or about `low` with a fixed `width`, or piled up as `stack` says.

    It is `labelled` if its values are in the user's units. `shift` is the part of the span that
    is not in the values, which scales that `share` a domain need to know. The values stop short
    of each end of the span by `inset` pixels.
    """

    span: Pair
    low: s.Expr
    high: s.Expr | None = None
    width: float = 0
    stack: str | None = None
    domain: Pair | None = None
    zero: bool = False
    labelled: bool = True
    share: str | None = None
    shift: float = 0
    inset: float = 0


Placement = Fixed | Bands | Measure


def place(track: Track, need: Need) -> Placement:
    if track.positions is not None:
        return _scattered(track, need)
    if track.sized and need.point == track.anchor and not track.stacked:
        track = track.with_size(track.size)
    uneven = track.table.structure.ragged and track.level != "group"
    floats = track.fills or track.anchor == 0.5 or track.level == "nested"
    if track.stacked and (track.sized or (uneven and floats)):
        return _piled(track, need)
    if track.stacked or track.step:
        return _spaced(track, need)
    return _grown(track, need) if track.sized else Fixed(_extent(track, need))


def _extent(track: Track, need: Need) -> Pair:
    if need.point is None:
        return min(track.points(0)), max(track.points(1))
    return min(track.points(need.point)), max(track.points(need.point))


def _sizes(track: Track, *wishes: str) -> s.Name:
    if track.size_column:
        return track.table.column(track.size_column)
    return track.table.add(track.sizes, *wishes, f"{track.axis}_size")


def _scaled(value: b.Value, factor: float) -> s.Expr:
    return b.over(value, 2) if factor == 0.5 else b.times(value, round(factor, 6))


def _moved(value: b.Value, size: b.Value, factor: float) -> s.Expr:
    return (b.minus if factor < 0 else b.plus)(value, _scaled(size, abs(factor)))


def _grown(track: Track, need: Need) -> Measure:
    """Lengths from one baseline."""
    value, base = _sizes(track, "value"), track.start
    if need.point is not None:
        return Measure((base, base + (need.point - track.anchor) * track.size), value, zero=True)
    if track.anchor == 0.5:
        ends = _moved(0, value, -0.5), _scaled(value, 0.5)
        return Measure(_extent(track, need), *ends, labelled=False)
    span = base, base + (-track.size if track.anchor else track.size)
    return Measure(span, value, stack="none") if need.rise else Measure(span, b.number(0), value)


def _piled(track: Track, need: Need) -> Placement:
    table, (low, high) = track.table, _extent(track, Need())
    by_group = track.level == "group" and not track.across_groups
    amount: b.Value = _sizes(track, "group_size" if by_group else "value") if track.sized else 1
    span, centred = (high, low) if track.anchor == 1 else (low, high), track.anchor == 0.5
    if need.pile and track.sized and not by_group and track.level != "nested":
        mode = "normalize" if track.fills else "center" if centred else "zero"
        return Measure(span, b.lift(amount), stack=mode, labelled=not centred)
    within = table.group_keys if track.level == "item" else table.instance_keys
    if by_group:
        amount = table.overall("breadth", b.call("first", amount), table.group_keys)
        total, end = table.once_a_group(amount), table.up_to_group("group_end", amount)
    else:
        within = [*within, table.item] if track.level == "group" else within
        total = b.call("sum", amount) if track.sized else b.call("count")
        end = table.running("end", total, within)
    shares = _UNIT if need.point is None else (need.point,)
    ends = [_moved(end, amount, share - 1) for share in shares]
    if track.fills or centred:
        whole = table.overall("total", total, within)
        ends = [b.over(at, whole) if track.fills else _moved(at, whole, -0.5) for at in ends]
    if need.point is not None and not track.fills:
        low, high = _extent(track, need)
        if centred and high - low < 1e-9:
            return Fixed((low, high))
        span = (low, high) if centred else (span[0], low if track.anchor else high)
    measure = Measure(span, ends[0], ends[1] if need.point is None else None)
    if track.fills:
        return replace(measure, domain=_UNIT, labelled=False)
    return replace(measure, zero=need.point is not None and not centred, labelled=not centred)


def _scattered(track: Track, need: Need) -> Placement:
    """Each row has a position of its own."""
    table, anchor, bound = track.table, track.anchor, track.position_column
    span, share = _extent(track, need), bound and f"{table.name}_{bound}"
    if not bound and len(track.sizes) == 1:
        return Fixed(span)
    if track.sized and need.point != anchor:
        shares = _UNIT if need.point is None else (need.point,)
        if bound:
            size = _sizes(track)
            ends = [_moved(table.column(bound), size, at - anchor) for at in shares]
        elif need.point is None:
            words = zip(shares, ("start", "end"), strict=True)
            ends = [table.add(track.points(at), word, f"{track.axis}_{word}") for at, word in words]
        else:
            ends = [table.add(track.points(need.point), *need.names)]
        return Measure(span, ends[0], ends[1] if need.point is None else None, share=share)
    value = table.column(bound) if bound else table.add(track.positions or (), *need.names)
    return _about(track, need, value, share)


def _about(track: Track, need: Need, value: s.Name, share: str | None = None) -> Measure:
    """Intervals of one size, about positions that go through a linear scale."""
    point, size = 0.5 if need.point is None else need.point, track.size
    low, high = _extent(track, Need(point))
    measure = Measure((low, high), value, share=share, shift=(point - track.anchor) * size)
    if need.point is not None or not size:
        return measure
    if need.width:
        return replace(measure, width=size)
    reach = b.minus(b.call("max", value), b.call("min", value))
    half = track.table.derive("half", _scaled(reach, size / 2 / (high - low)) if high > low else 1)
    return Measure(_extent(track, need), b.minus(value, half), b.plus(value, half))


@dataclass(frozen=True)
class _Spacing:
    """Of the outer level of a track; `inner` is the step between the items of a nested one."""

    count: int
    step: float
    inner: float = 0


def spacing(track: Track) -> _Spacing:
    counts = track.table.structure.counts
    count = max(counts) if track.level == "item" else len(counts)

    def step(among: int) -> float:
        if not track.stacked:
            return track.step
        return 100 / among if track.fills else -track.size if track.anchor == 1 else track.size

    if track.level != "nested":
        return _Spacing(count, step(count))
    breadth = abs(step(count)) if track.stacked else track.size
    inner = step(max(counts)) if track.item_gap is None else copysign(100 / max(counts), track.step)
    return _Spacing(count, step(count), inner * breadth / 100)


def _item_key(table: Table) -> s.Name:
    return table.column(table.item) if table.items_repeat else table.item_place()


def _spaced(track: Track, need: Need) -> Placement:
    """Even steps, which follow the number of rows."""
    table, spaced, (low, high) = track.table, spacing(track), _extent(track, need)
    step, nested = abs(spaced.step), track.level == "nested"
    size = max(end - start for start, end in track.intervals)
    if high - low < 1e-9 or not step:
        return Fixed((low, high))
    column = table.item if track.level == "item" else table.group
    if column in table.numbered and not (track.sized or nested) and spaced.step > 0:
        return replace(_about(track, need, table.column(column)), shift=0)
    ring = need.ring and abs(spaced.count * step - 100) < _RING_SLACK and spaced.step > 0
    fits = need.point is not None or (need.bands and 0 < size <= step + 0.02) or not size
    if track.sized or not fits or column in table.numbered or (nested and not need.dodge):
        return _ranked(track, need, spaced, ring)
    key = _item_key(table) if track.level == "item" else table.column(table.group)
    bands = Bands((low, high), key, None, ranked=key.name != column)
    if nested:
        breadth = spaced.inner * max(table.structure.counts)
        if not size <= spaced.inner + 0.02 or not 0 < breadth <= spaced.step + 0.02:
            return _ranked(track, need, spaced, ring)
        low = min(track.points(0.5 if need.point is None else need.point)) - spaced.inner / 2
        gap = max(0, 1 - size / spaced.inner) if need.point is None else 0
        bands = replace(bands, dodge=_item_key(table), dodge_padding=gap)
        size, high = breadth, low + (spaced.count - 1) * step + breadth
    if nested or (need.point is None and size):
        gap = max(0, 1 - size / step)
        outer = gap / 2 if ring or spaced.count == 1 else 0
        bands, low, high = (
            replace(bands, padding=(gap, outer)),
            low - outer * step,
            high + outer * step,
        )
    span = (low, low + 100) if ring else (low, high) if spaced.step > 0 else (high, low)
    return replace(bands, span=span)


def _ranked(track: Track, need: Need, spaced: _Spacing, ring: bool) -> Measure:
    """Positions counted in steps, for what a band scale cannot give."""
    table, step = track.table, abs(spaced.step)
    rank = table.item_place() if track.level == "item" else table.group_place()
    middle: s.Expr = rank if spaced.step > 0 else b.minus(0, rank)
    widest = max(end - start for start, end in track.intervals) / step
    if track.level == "nested":
        breadth = spaced.inner * max(table.structure.counts) / step
        within = b.over(b.minus(table.item_place(), 1), table.item_count())
        middle = _moved(middle, within, breadth)
    size: b.Value = 1
    if track.sized:
        value = _sizes(track, "value")
        size = table.derive("share", b.over(value, b.call("max", value)))
    elif track.level == "nested":
        size, widest = b.over(1, table.item_count()), widest * max(table.structure.counts)
    shares = _UNIT if need.point is None else (need.point,)
    anchor = 0.5 if track.stacked else track.anchor
    ends = [_moved(middle, size, (share - anchor) * widest) for share in shares]
    span, domain = _extent(track, need), None
    if ring and table.group not in table.numbered:
        count = table.item_count() if track.level == "item" else table.group_count()
        first = track.points(anchor)[0]
        ends, domain = [b.over(b.minus(end, 1), count) for end in ends], _UNIT
        span = first, first + 100
    high = ends[1] if need.point is None else None
    return Measure(span, ends[0], high, domain=domain, labelled=False)


def with_length(placement: Placement) -> Placement:
    """A scale widens a lone value by 1 each way, and its span must do the same."""
    start, end = placement.span
    if isinstance(placement, Measure) and abs(end - start) < 1e-9:
        return replace(
            placement, span=(start, start + 1) if placement.zero else (start - 1, end + 1)
        )
    return placement


def shares_of(measure: Measure, table: Table, axis: str) -> tuple[s.Expr, s.Expr]:
    """Both ends as columns from 0 to 1 up the span, for a frame, which has no second end."""
    ends = [measure.low, measure.high or measure.low]
    if measure.domain is None:
        least = table.derive(f"{axis}_least", b.call("min", ends[0]))
        length = table.derive(f"{axis}_length", b.minus(b.call("max", ends[1]), least))
        ends = [b.over(b.minus(end, least), length) for end in ends]
    if measure.span[0] > measure.span[1]:
        ends = [b.minus(1, end) for end in reversed(ends)]
    return table.derive(f"{axis}_from", ends[0]), table.derive(f"{axis}_to", ends[1])
