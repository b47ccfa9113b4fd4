"""Lines and areas: their first row's style, their unbroken runs, and their curves as path text."""

from typing import TypeVar

from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.build import all_of, call, lift, present, when
from transpile.ir.expr import Column, Expr
from transpile.ir.passes.builder import Keys, Rows
from transpile.ir.passes.paths import Command, Gather, Mapper, geometry, path_text, text
from transpile.ir.passes.placement import Point
from transpile.ir.walk import columns_in, substitute

S = TypeVar("S", bound=m.Series)


def styled_by_first_row(rows: Rows, mark: S, copy_keys: Keys) -> S:
    """Afterwards `series` has the copy's keys too, and every row of a series has one style."""
    keys = tuple(dict.fromkeys((*copy_keys, *mark.series)))
    firsts: dict[Expr, Expr] = {
        column: rows.window(keys, t.Measure(name=column.name, reducer="first", value=column))
        for column in columns_in((mark.paint, mark.tooltip, mark.transform))
        if column not in keys
    }
    style = substitute(mark, firsts)
    return mark.replace(
        series=keys, paint=style.paint, tooltip=style.tooltip, transform=style.transform
    )


def split_at_gaps(rows: Rows, mark: S) -> S:
    """Drops the rows that lack geometry, and makes each run between them a series."""
    whole = all_of(map(present, geometry(mark)))
    gaps = t.Measure(name="run", reducer="sum", value=when(whole, 0, 1))
    run = rows.window(mark.series, gaps, None, 0)
    rows.then(t.Filter(test=whole))
    return mark.replace(series=(*mark.series, run))


def trace(rows: Rows, mark: m.Series, place: Mapper) -> Expr:
    """Leaves one row for each run that paints, and gives its path text."""
    mark = split_at_gaps(rows, mark)
    run = _Run(rows, mark)
    builder, closing = rows.builder, lift("Z" if mark.closed else "")
    if isinstance(mark, m.Line) and mark.shows_lone_points:
        closing = when(call("eq", run.size, 1), "Z", closing)
    else:
        rows.then(t.Filter(test=call("gt", run.size, 1)))
    out, back = builder.column("edge", "text"), builder.column("base", "text")
    piece = rows.store("piece", run.piece((mark.x, mark.y), place, backwards=False))
    if not isinstance(mark, m.Area):
        rows.then(Gather(keys=mark.series, name=out.name, text=piece))
        return text(out, closing)
    base = rows.store("base_piece", run.piece((mark.x2, mark.y2), place, backwards=True))
    rows.then(Gather(keys=mark.series, name=out.name, text=piece, backwards=(back.name, base)))
    return text(out, closing, back, "Z")


class _Run:
    """Each row draws the stretch of the curve between it and the row before."""

    def __init__(self, rows: Rows, mark: m.Series) -> None:
        self.rows, self.mark = rows, mark
        self.size = rows.window(mark.series, t.Measure(name="points", reducer="count"))
        index = rows.enumerate("point", mark.series)
        self.is_first, self.is_last = call("eq", index, 0), call("eq", index, self.size - 1)
        self.curve = "linear" if mark.closed and mark.curve != "cardinal" else mark.curve

    def piece(self, point: Point, place: Mapper, backwards: bool) -> Expr:
        def flip(p: Point) -> Point:
            return (p[1], p[0]) if self.mark.along == "y" else p

        here = flip((self.rows.store("x", point[0]), self.rows.store("y", point[1])))
        before = self._before(here[0]), self._before(here[1])
        points = [flip(p) for p in (before, *self._handles(before, here), here)]
        if backwards:
            points.reverse()
        letter = "L" if self.curve in ("linear", *m.STEP_SHARES) else "C"
        stretch = path_text([(letter, points[1:])], place)
        wraps = self.mark.closed and self.curve == "cardinal"
        if not backwards:
            opening: Command = ("M", points[:1] if wraps else points[-1:])
            return when(
                self.is_first, text(path_text([opening], place), stretch if wraps else ""), stretch
            )
        turn = path_text([("M" if self.mark.closed else "L", points[:1])], place)
        return text(
            when(self.is_last, turn, ""), stretch if wraps else when(self.is_first, "", stretch)
        )

    def _over(self, reducer: str, value: Expr, *frame: int | None) -> Column:
        fields = {"name": reducer, "reducer": reducer, "value": value}
        return self.rows.window(self.mark.series, t.Measure.from_fields(fields), *frame)

    def _before(self, value: Expr) -> Expr:
        """The row itself stands in at an open end."""
        other = self._over("last", value) if self.mark.closed else value
        return self.rows.store("before", when(self.is_first, other, self._over("previous", value)))

    def _after(self, value: Expr) -> Expr:
        following = self._over("last", value, 0, 1)
        if not self.mark.closed:
            return following
        return when(self.is_last, self._over("first", value), following)

    def _handles(self, before: Point, here: Point) -> list[Point]:
        (x0, y0), (x, y) = before, here
        if self.curve in ("step_before", "step_after"):
            return [(x0, y) if self.curve == "step_before" else (x, y0)]
        if self.curve in ("step", "bump"):
            return [((x0 + x) / 2, y0), ((x0 + x) / 2, y)]
        if self.curve == "monotone":
            slope, third = self._monotone_slope(before, here), (x - x0) / 3
            return [(x0 + third, y0 + third * self._before(slope)), (x - third, y - third * slope)]
        if self.curve == "cardinal":
            dx, dy = (self._cardinal_reach(*pair) for pair in zip(before, here, strict=True))
            return [(x0 + self._before(dx), y0 + self._before(dy)), (x - dx, y - dy)]
        return []

    def _cardinal_reach(self, before: Expr, here: Expr) -> Expr:
        reach = (self._after(here) - before) / 6
        at_end = call("or", self.is_first, self.is_last)
        return self.rows.store("reach", reach if self.mark.closed else when(at_end, 0, reach))

    def _monotone_slope(self, before: Point, here: Point) -> Expr:
        """Steffen, "A simple method for monotonic interpolation in one dimension"."""
        store = self.rows.store
        h0, h1 = store("h0", here[0] - before[0]), store("h1", self._after(here[0]) - here[0])
        s0 = store("s0", (here[1] - before[1]) / h0)
        s1 = store("s1", (self._after(here[1]) - here[1]) / h1)
        p = (s0 * h1 + s1 * h0) / (h0 + h1)
        least = call("min", call("abs", s0), call("abs", s1), call("abs", p) / 2)
        inner = store("inner", call("coalesce", (call("sign", s0) + call("sign", s1)) * least, 0))
        chord = when(self.is_first, s1, s0)
        neighbour = when(self.is_first, self._after(inner), self._before(inner))
        end = when(call("eq", self.size, 2), chord, (3 * chord - neighbour) / 2)
        at_end = call("or", self.is_first, self.is_last)
        return store("slope", when(at_end, call("coalesce", end, neighbour), inner))
