"""Stacks that Vega-Lite can pile up itself, from an encoding of the amounts."""

from collections.abc import Iterable

from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.build import call, when
from transpile.ir.expr import NO_PAINT, ONE, ZERO, Column, Expr, Rank, Scaled
from transpile.ir.nodes import Axis, Chart
from transpile.ir.passes.clips import is_solid
from transpile.ir.passes.paths import has_area
from transpile.ir.scales import SLACK, Extent, Fixed, Part, Scale
from transpile.ir.view import OTHER_AXIS
from transpile.ir.walk import columns_in, descendants, references
from transpile.targets.vegalite.categories import keeps_all, origin_of
from transpile.targets.vegalite.nodes import Stacked, StackedExtent
from transpile.targets.vegalite.positions import span_of


def with_own_stacks(chart: Chart, shared: dict[str, str]) -> tuple[Chart, dict[str, str]]:
    """The chart must be flat. `shared` gains the scale of a pie's angles."""
    for place, mark in enumerate(chart.children):
        if not isinstance(mark, m.Rect | m.Area | m.Arc) or mark.table is None:
            continue
        for position in mark.positions:
            if position.stack and span_of(mark, position.channel):
                candidate = _Candidate(chart, shared, mark, position)
                if stacked := candidate.rewritten(position.stack, place):
                    chart, shared = stacked, {**shared, position.start.scale: candidate.channel}
    return chart, shared


class _Candidate:
    def __init__(self, chart: Chart, shared: dict[str, str], mark: m.Mark, on: m.Position) -> None:
        self.chart, self.shared, self.mark, self.position = chart, shared, mark, on
        self.channel = "theta" if on.channel == "angle" else on.channel
        self.across = None if on.channel == "angle" else span_of(mark, OTHER_AXIS[on.channel])
        self.definitions = {definition.name: definition for definition in chart.definitions}
        table = self.definitions[mark.table or ""]
        assert isinstance(table, t.Table)
        self.table = self.own = table
        # An area's points are put in order in a table of their own.
        if isinstance(table.source, t.From) and all(isinstance(s, t.Sort) for s in table.steps):
            parent = self.definitions[table.source.table]
            assert isinstance(parent, t.Table)
            self.table = parent.replace(steps=(*parent.steps, *table.steps))

    def rewritten(self, pile: m.Pile, place: int) -> Chart | None:
        """The chart without the Stack step."""
        mark, position, stack = self.mark, self.position, pile.step
        scale = self._scale(position)
        made: set[Expr] = {Column(name=stack.start), Column(name=stack.end)}
        # Layout centres a stack, and cuts one off at the end of its domain, after that step.
        if stack not in self.table.steps or {position.start.value, position.end.value} != made:
            return None
        others = tuple(other for other in mark.positions if other.channel != position.channel)
        bare = _between(mark, position, ZERO, ZERO).replace(positions=others)
        steps, domain = self._steps(pile), self._domain(scale, stack)
        if steps is None or domain is None or not self._piles_by(stack.keys):
            return None
        if not (self._suits(scale, bare) and self._is_private(domain.name, made)):
            return None
        changed = {domain.name: domain, self.table.name: self.table.replace(steps=steps)}
        amount = position.start.replace(value=stack.value)
        if scale.needs_slack(domain) and not self._counts(stack.value):
            # Vega rounds out the very totals that it has piled up.
            amount = amount.replace(value=stack.value * (1 - SLACK))
        positions = (Stacked(channel=self.channel, start=amount, end=amount), *others)
        node = self._outlined(bare, pile).replace(table=self.table.name, positions=positions)
        unused = {self.own.name} - {self.table.name}
        kept = (d for d in self.chart.definitions if d.name not in unused)
        definitions = tuple(changed.get(d.name, d) for d in kept)
        children = (*self.chart.children[:place], node, *self.chart.children[place + 1 :])
        return self.chart.replace(definitions=definitions, children=children)

    def _counts(self, amount: Column) -> bool:
        groupings = (step for step in self.table.steps if isinstance(step, t.Aggregate))
        measures = (measure for step in groupings for measure in step.measures)
        return any((one.name, one.reducer) == (amount.name, "count") for one in measures)

    def _scale(self, position: m.Position) -> Scale:
        scale = self.definitions[position.start.scale]
        assert isinstance(scale, Scale)
        return scale

    def _outlined(self, bare: m.Mark, pile: m.Pile) -> m.Mark:
        """A shape of no area has no stroke, but its row stays for the sake of its category."""
        amount = pile.step.value if pile.totals else call("coalesce", pile.step.value, 0)
        sized = _between(bare, self.position, ZERO, amount)
        if self.across and self.across.band:
            sized = _between(sized, self.across, ZERO, self.across.band)
        width = when(has_area(sized), bare.paint.stroke_width, 0)
        outlined = bare.replace(paint=bare.paint.replace(stroke_width=width))
        return bare if bare.paint.stroke == NO_PAINT else outlined

    def _others(self) -> Iterable[object]:
        nodes = (n for n in self.chart.children if n is not self.mark and not isinstance(n, Axis))
        return (*nodes, *(d for d in self.chart.definitions if isinstance(d, t.Table)))

    def _suits(self, scale: Scale, bare: m.Mark) -> bool:
        """The scale will wait for the stacked rows, so no rows may wait for the scale."""
        if scale.kind != "linear" or getattr(self.mark, "corner_radius", ZERO) != ZERO:
            return False
        if _order_shows(bare) or scale.name in references((bare, *self._others())):
            return False
        if self.channel != "theta":
            return self.shared.get(scale.name) == self.channel
        users = [d for d in self.chart.definitions if scale.name in references(d)]
        is_plain = not (users or scale.copies or scale.nice or scale.unknown)
        return is_plain and len(scale.range) == 2 and "theta" not in self.shared.values()

    def _is_private(self, domain: str, made: set[Expr]) -> bool:
        """Nothing else needs the table but for the extent of some other column."""
        names = {self.table.name, self.own.name}
        users = [d for d in self.chart.definitions if names & {*references(d)} and d != self.own]
        nodes = [n for n in self.chart.children if names & {*references(n)}]
        return nodes == [self.mark] and all(
            isinstance(user, Extent)
            and (user.name == domain or not made & set(columns_in(user)))
            and not (self.own.name != self.table.name and self.own.name in references(user))
            for user in users
        )

    def _domain(self, scale: Scale, stack: t.Stack) -> t.Definition | None:
        domain = self.definitions[scale.domain]
        if isinstance(domain, Fixed):
            return domain
        sharers = [d for d in self.chart.definitions if domain.name in references(d)]
        if not isinstance(domain, Extent) or domain.include != (ZERO,) or sharers != [scale]:
            return None
        if set(domain.parts) != {Part(table=self.table.name, value=Column(name=stack.end))}:
            return None
        amounts = Part(table=self.table.name, value=stack.value)
        return StackedExtent(**{**vars(domain), "parts": (amounts,)})

    def _steps(self, pile: m.Pile) -> tuple[t.Step, ...] | None:
        """Vega-Lite fills the gaps of an area and sorts its points, too."""
        at = self.table.steps.index(pile.step)
        before, after = self.table.steps[:at], self.table.steps[at + 1 :]
        if not isinstance(self.mark, m.Area):
            return None if after else before
        series, along = self.mark.series, [t.SortKey(value=key) for key in pile.step.keys]
        match before[-2:], after:
            case (t.Impute(), t.Sort(by=(by,))), (t.Sort(by=(*first, last)),):
                in_order = [last] == along and set(columns_in(tuple(first))) <= set(series)
                if in_order and columns_in(by) == list(series) and pile.totals:
                    return (*before[:-2], before[-1])
        return None

    def _piles_by(self, keys: tuple[Column, ...]) -> bool:
        """Whether these are the fields that Vega-Lite would take: those of the other axis."""
        if (across := self.across) is None:
            return self.channel == "theta" and not keys
        if across.dodge:
            return keys == (across.start.value, across.dodge.value)
        if keys != (across.start.value,):
            return False
        return across.band is None or self._may_rename(self._scale(across), keys[0])

    def _may_rename(self, scale: Scale, key: Column) -> bool:
        """Whether this mark alone gives the scale its categories: see `syntax.safe_key`."""
        origin = origin_of(self.definitions[scale.domain], self.definitions)
        if origin is None or origin.column != key.name:
            return False
        looked_up = (
            part.scale == scale.name if isinstance(part, Scaled) else part.domain == scale.domain
            for part in descendants(tuple(self._others()))
            if isinstance(part, Scaled | Rank)
        )
        return keeps_all(self.table, origin, self.definitions) and not any(looked_up)


def _between(mark: m.Mark, position: m.Position, start: Expr, end: Expr) -> m.Mark:
    return mark.replace(**{position.channel: start, f"{position.channel}2": end})


def _order_shows(mark: m.Mark) -> bool:
    """Vega-Lite paints a stack in the order of its rows. Only one solid outline hides that."""
    paint = mark.paint
    plain = (paint.stroke_opacity, paint.dash, paint.blend) == (ONE, None, "normal")
    solid = plain and is_solid(paint.stroke) and not columns_in(paint.stroke_width)
    return paint.stroke != NO_PAINT and (isinstance(mark, m.Area) or not solid)
