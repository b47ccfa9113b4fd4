"""Stacks that Vega-Lite can pile up itself, from an encoding of the amounts."""

from collections.abc import Iterable

from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.expr import NO_PAINT, ZERO, Column, Expr, Rank, Scaled
from transpile.ir.nodes import Axis, Chart
from transpile.ir.scales import Extent, Fixed, Part, Scale
from transpile.ir.schema import added_columns
from transpile.ir.walk import columns_in, descendants, references
from transpile.targets.vegalite.categories import keeps_all, origin_of
from transpile.targets.vegalite.nodes import Stacked, StackedExtent
from transpile.targets.vegalite.positions import dodged, encoded, narrowed

_TOTALS = ("sum", "count")
_ENDS = {"x": ("x", "x2"), "y": ("y", "y2"), "theta": ("angle", "angle2")}


def with_own_stacks(chart: Chart, shared: dict[str, str]) -> tuple[Chart, dict[str, str]]:
    """The chart must be flat. `shared` gains the scale of a pie's angles."""
    for place, mark in enumerate(chart.children):
        if not isinstance(mark, m.Rect | m.Area | m.Arc) or mark.table is None:
            continue
        for channel in ("theta",) if isinstance(mark, m.Arc) else ("y", "x"):
            if stacked := _Candidate(chart, shared, mark, channel).rewritten(place):
                chart, scale = stacked
                shared = {**shared, scale: channel}
                break
    return chart, shared


class _Candidate:
    def __init__(self, chart: Chart, shared: dict[str, str], mark: m.Mark, channel: str) -> None:
        self.chart, self.shared, self.mark, self.channel = chart, shared, mark, channel
        self.definitions = {definition.name: definition for definition in chart.definitions}
        table = self.definitions[mark.table or ""]
        assert isinstance(table, t.Table)
        self.table = self.own = table
        # An area's points are put in order in a table of their own.
        if isinstance(table.source, t.From) and all(isinstance(s, t.Sort) for s in table.steps):
            parent = self.definitions[table.source.table]
            assert isinstance(parent, t.Table)
            self.table = parent.replace(steps=(*parent.steps, *table.steps))

    def rewritten(self, place: int) -> tuple[Chart, str] | None:
        """The chart without the Stack step, and the name of the scale that is stacked on."""
        mark, names = self.mark, _ENDS[self.channel]
        ends = [end for name in names if isinstance(end := getattr(mark, name), Scaled)]
        at = next((i for i, s in enumerate(self.table.steps) if isinstance(s, t.Stack)), None)
        if at is None or len(ends) < 2 or ends[0].scale != ends[1].scale:
            return None
        stack, scale = self.table.steps[at], self.definitions[ends[0].scale]
        assert isinstance(stack, t.Stack) and isinstance(scale, Scale)
        made: set[Expr] = {Column(name=stack.start), Column(name=stack.end)}
        bare = mark.replace(**dict.fromkeys(names, ZERO))
        if {end.value for end in ends} != made or made & set(columns_in(bare)):
            return None
        steps, domain = self._steps(at, stack), self._domain(scale, stack)
        if steps is None or domain is None or not self._piles_by(stack.keys):
            return None
        if not (self._suits(scale, bare) and self._is_private(domain.name, made)):
            return None
        changed = {domain.name: domain, self.table.name: self.table.replace(steps=steps)}
        node = Stacked(
            name=mark.name,
            table=self.table.name,
            mark=bare.replace(table=None),
            channel=self.channel,
            amount=Scaled(scale=scale.name, value=stack.value),
        )
        unused = {self.own.name} - {self.table.name}
        kept = (d for d in self.chart.definitions if d.name not in unused)
        definitions = tuple(changed.get(d.name, d) for d in kept)
        children = (*self.chart.children[:place], node, *self.chart.children[place + 1 :])
        return self.chart.replace(definitions=definitions, children=children), scale.name

    def _scale_on(self, channel: str) -> Scale | None:
        found = (self.definitions.get(n) for n, served in self.shared.items() if served == channel)
        return next((scale for scale in found if isinstance(scale, Scale)), None)

    def _others(self) -> Iterable[object]:
        nodes = (n for n in self.chart.children if n is not self.mark and not isinstance(n, Axis))
        return (*nodes, *(d for d in self.chart.definitions if isinstance(d, t.Table)))

    def _suits(self, scale: Scale, bare: m.Mark) -> bool:
        """The scale will wait for the stacked rows, so no rows may wait for the scale."""
        if scale.kind != "linear" or getattr(self.mark, "corner_radius", ZERO) != ZERO:
            return False
        # Vega-Lite paints a stack in the order of its rows, which outlines would show.
        if self.mark.paint.stroke != NO_PAINT:
            return False
        if scale.name in references((bare, *self._others())):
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

    def _steps(self, at: int, stack: t.Stack) -> tuple[t.Step, ...] | None:
        """Vega-Lite fills the gaps of an area and sorts its points, too."""
        before, after = self.table.steps[:at], self.table.steps[at + 1 :]
        if not isinstance(self.mark, m.Area):
            return None if after else before
        series, along = self.mark.series, [t.SortKey(value=key) for key in stack.keys]
        match before[-2:], after:
            case (t.Impute(), t.Sort(by=(by,))), (t.Sort(by=(*first, last)),):
                in_order = [last] == along and set(columns_in(tuple(first))) <= set(series)
                if in_order and columns_in(by) == list(series) and self._is_total(stack.value):
                    return (*before[:-2], before[-1])
        return None

    def _is_total(self, value: Column) -> bool:
        """Sums and counts are never missing, and there is one for each point."""
        table: t.Definition | None = self.table
        while isinstance(table, t.Table):
            for step in reversed(table.steps):
                if value.name in added_columns(step):
                    measures = step.measures if isinstance(step, t.Aggregate) else ()
                    return any(x.reducer in _TOTALS for x in measures if x.name == value.name)
            table = self.definitions.get(getattr(table.source, "table", ""))
        return False

    def _piles_by(self, keys: tuple[Column, ...]) -> bool:
        """Whether these are the fields that Vega-Lite would take: those of the other axis."""
        if self.channel == "theta":
            return not keys
        other = "x" if self.channel == "y" else "y"
        start, end = (getattr(self.mark, name) for name in _ENDS[other])
        if (scale := self._scale_on(other)) is None:
            return False
        if pair := dodged(start, end, scale, self._scale_on(f"{other}Offset")):
            return keys == pair
        if parts := narrowed(start, end, scale):
            return keys == parts[:1]
        near, far = encoded(start, scale, 0), encoded(end, scale, 1)
        if near is None or far is None or near[1] or far[1] or keys != (near[0],):
            return False
        if not scale.discrete:
            return True
        return isinstance(self.mark, m.Rect) and near == far and self._may_rename(scale, keys[0])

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
