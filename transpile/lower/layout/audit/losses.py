"""Rows that a mark leaves out, or draws outside a given domain."""

from collections.abc import Sequence
from itertools import groupby

from transpile.core.diagnostics import Span
from transpile.evaluate.rows import Cells, Rows
from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.expr import Column, Expr, Scaled
from transpile.ir.passes.rest import tests_selection
from transpile.ir.scales import SLACK, Scale
from transpile.ir.walk import descendants, outermost
from transpile.lower.layout.audit.context import Audit
from transpile.lower.layout.audit.marks import Placed
from transpile.lower.layout.audit.origins import History, Stage, counted, listed

_DOTS = {"circle", "symbol", "polygon", "image"}
_EXAMPLES = 3
_LONGEST_EXAMPLE = 30


def warn_of_empty_marks(audit: Audit) -> None:
    """A glyph's mark is not to blame while one of its uses draws something."""
    tables: dict[Span, list[str | None]] = {}
    for placed in audit.placed:
        if isinstance(placed.node, m.Mark):
            tables.setdefault(placed.node.span, []).append(placed.table)
    for span, names in tables.items():
        if not names[0] or any(not name or audit.evaluator.table(name).size for name in names):
            continue
        history = audit.origins.history(names[0])
        emptied = next(stage.step for stage in history if not stage.rows.size)
        if isinstance(emptied, t.Filter) and not (emptied.unplaced or tests_selection(emptied)):
            headers = audit.origins.headers(emptied.test, _before(emptied, history))
            test = f"test of {listed(headers)}" if headers else "test"
            message = f"this mark has no rows left: none passes the {test}"
            audit.warn("no-rows", f"{message}; check its spelling and its values", span)


def warn_of_lost_rows(audit: Audit) -> None:
    for placed in audit.placed:
        if placed.table:
            _Losses(audit, placed, audit.origins.history(placed.table)).warn()


def _before(step: t.Step, history: History) -> History:
    return history[: next(i for i, stage in enumerate(history) if stage.step is step)]


def _missing(cells: Cells) -> list[int]:
    return [i for i, cell in enumerate(cells) if cell is None] if None in cells else []


class _Losses:
    def __init__(self, audit: Audit, placed: Placed, history: Sequence[Stage]) -> None:
        self.audit, self.placed, self.history = audit, placed, history
        self.node, self.rows = placed.node, history[-1].rows
        self.layers = audit.layers.get(self.node.span, [])

    def warn(self) -> None:
        for stage in self.history:
            if isinstance(stage.step, t.Filter) and stage.step.unplaced:
                self._dropped(stage.step, stage.rows)
        parts = outermost(self.placed.numbers, Scaled, Column)
        read = dict.fromkeys(part.value if isinstance(part, Scaled) else part for part in parts)
        gaps = {value: set(_missing(self._cells(value))) for value in read}
        self._unplaced(gaps)
        if isinstance(self.node, m.Series):
            self._lone_points(self.node, set().union(*gaps.values()))
        values: dict[str, list[Expr]] = {}
        paint = getattr(self.node, "paint", None), getattr(self.node, "tint", None)
        for part in descendants((*parts, *paint, getattr(self.node, "choice", None))):
            if isinstance(part, Scaled) and self.audit.origins.headers(part.value, self.history):
                values.setdefault(part.scale, []).append(part.value)
        for name, scaled in values.items():
            scale, scaled = self.audit.scale(name), list(dict.fromkeys(scaled))
            if scale.kind == "log":
                self._not_positive(scale, scaled)
            if (given := self.audit.as_given(scale)) and scale.kind != "threshold":
                self._outside(scale, given, scaled)

    def _cells(self, value: Expr, rows: Rows | None = None) -> Cells:
        return self.audit.evaluator.cells(value, rows or self.rows)

    def _headers(self, values: Sequence[Expr], history: History | None = None) -> list[str]:
        origins = self.audit.origins
        return [name for one in values for name in origins.headers(one, history or self.history)]

    def _is_unwanted(self, value: Expr, history: History) -> bool:
        return not self.audit.origins.is_missing_on_purpose(value, history)

    def _dropped(self, step: t.Filter, kept: Rows) -> None:
        history = _before(step, self.history)
        rows = history[-1].rows
        if rows.size == kept.size or not all(self._is_unwanted(x, history) for x in step.unplaced):
            return
        lost = [i for i, passes in enumerate(self._cells(step.test, rows)) if not passes]
        if not any(isinstance(layer, v.Link) for layer in self.layers):
            blamed = [value for value in step.unplaced if None in self._cells(value, rows)]
            self._say_missing(lost, blamed, history)
            return
        keys = listed(self._headers(step.unplaced, history), "or") or "key"
        message = f"{counted(lost, history)} left out, as nothing to link to has their {keys}"
        self.audit.warn("left-out", f"{message}; mend the keys, or use `where`", self.node.span)

    def _unplaced(self, gaps: dict[Expr, set[int]]) -> None:
        """Only the rows with a missing cell have their geometry worked out."""
        gaps = {value: found for value, found in gaps.items() if found and self._headers([value])}
        meant = [gaps.pop(x) for x in list(gaps) if not self._is_unwanted(x, self.history)]
        if isinstance(self.node, m.Series):
            # A missing height breaks a line, as it should, unless that leaves nothing at all.
            along = self.node.position(self.node.along)
            places = (along.start.value, along.end.value) if along else ()
            breaks = [x for x in gaps if x not in places and len(gaps[x]) < self.rows.size]
            meant += map(gaps.pop, breaks)
        suspects = sorted(set().union(*gaps.values()).difference(*meant))
        rows = self.rows.take(suspects)
        numbers = dict.fromkeys(self.placed.numbers) if suspects else ()
        lost = {suspects[i] for number in numbers for i in _missing(self._cells(number, rows))}
        if lost:
            self._say_missing(sorted(lost), [x for x in gaps if gaps[x] & lost], self.history)

    def _lone_points(self, mark: m.Series, gaps: set[int]) -> None:
        kinds = {layer.mark.kind for layers in self.audit.layers.values() for layer in layers}
        if kinds & _DOTS or (isinstance(mark, m.Line) and mark.shows_lone_points):
            return
        lone: list[int] = []
        for series in self.rows.groups((*self.placed.keys, *mark.series)).values():
            runs = (list(run) for broken, run in groupby(series, gaps.__contains__) if not broken)
            lone += (run[0] for run in runs if len(run) == 1)
        if lone:
            cap = ", or set `cap: round`" if isinstance(mark, m.Line) else ""
            message = f"{counted(lone, self.history)} not seen, with no neighbour to be joined to"
            self.audit.warn("lone-point", f"{message}; add a `circle`{cap}", mark.span)

    def _say_missing(self, lost: list[int], values: Sequence[Expr], history: History) -> None:
        if headers := self._headers(values, history):
            message = (
                f"{counted(lost, history)} left out, for want of a value from "
                f"{listed(headers, 'or')}; fill it in with `coalesce`, or leave such rows out "
                "with `where`"
            )
            self.audit.warn("left-out", message, self.node.span, tuple(headers))

    def _not_positive(self, scale: Scale, values: list[Expr]) -> None:
        lost = {
            x: [i for i, cell in enumerate(self._cells(x)) if cell is not None and cell <= 0]
            for x in values
        }
        if headers := self._headers([value for value in values if lost[value]]):
            count = counted(sorted(set().union(*lost.values())), self.history)
            message = (
                f"{count} left out, because a log scale cannot show values of zero or less from "
                f"{listed(headers)}; use `type: symlog` to keep them"
            )
            self.audit.warn("log-scale", message, scale.span, tuple(headers))

    def _outside(self, scale: Scale, given: v.ScaleDef, values: list[Expr]) -> None:
        domain = self.audit.evaluator.domain(scale.domain)
        is_position, is_color = given.channel in v.POSITIONS, given.channel in v.COLORS
        if scale.discrete:
            known = set(domain)
            if given.unknown or not known:
                return
            found = [{i: c for i, c in enumerate(self._cells(x)) if c not in known} for x in values]
            fate = "grey" if is_color else "left out" if is_position else "without a value"
            remedy = "use `where`" if is_position else "give the scale an `unknown`"
        else:
            cut = is_position and self.placed.clipped
            if cut or not (is_position or is_color) or None in domain:
                return
            if scale.nice and not scale.keys:
                domain = self.audit.evaluator.scale(scale.name).domain
            found = [_beyond(self._cells(x), domain, scale) for x in values]
            fate = "drawn past the axis" if is_position else "given the colour of its end"
            remedy = "set `clip: true`" if is_position else "cap the values with `min` and `max`"
        # A bar may overhang with its breadth.
        broad = isinstance(self.node, m.Rect | m.Arc) and any(
            layer.rises != given.channel and f"{given.channel}2" not in layer
            for layer in self.layers
        )
        rows = [set(strays) for strays in found]
        if not (outside := set.intersection(*rows) if broad else set.union(*rows)):
            return
        headers = self._headers([x for x, strays in zip(values, found, strict=True) if strays])
        examples = _examples([c for strays in found for c in strays.values()], values[0])
        message = (
            f"{counted(sorted(outside), self.history)} outside the `domain` of `{given.channel}`, "
            f"and so {fate} ({listed(headers)}{examples}); widen the domain, or {remedy}"
        )
        self.audit.warn("outside-domain", message, scale.span, tuple(headers))


def _beyond(cells: Cells, domain: Cells, scale: Scale) -> dict[int, float]:
    low, high = min(domain), max(domain)
    slack, least = (high - low) * SLACK, 0 if scale.kind == "log" else -float("inf")
    low, high = low - slack, high + slack
    return {
        i: cell
        for i, cell in enumerate(cells)
        if cell is not None and not low <= cell <= high and cell > least
    }


def _examples(cells: Cells, value: Expr) -> str:
    if value.type == "text":
        texts = list(dict.fromkeys(cells))
        shown = ", ".join(f'"{text[:_LONGEST_EXAMPLE]}"' for text in texts[:_EXAMPLES])
        return f" has {shown}{', …' * (len(texts) > _EXAMPLES)}"
    if value.type == "number":
        low, high = (f"{end(cells):,.6g}" for end in (min, max))
        return f" reaches {low}" if low == high else f" from {low} to {high}"
    return ""
