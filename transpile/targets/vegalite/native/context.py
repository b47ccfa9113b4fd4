"""What every part of the translation knows."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from transpile.core import colors
from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span
from transpile.ir import view as v
from transpile.ir.build import call, text_of
from transpile.ir.expr import Column, Const, Expr, Items, Var
from transpile.ir.walk import found, mentions, rewrite
from transpile.targets.native import Marks, NotNative, Plan, Source
from transpile.targets.vegalite.native.locales import localiser
from transpile.targets.vegalite.native.predicates import tests_in
from transpile.targets.vegalite.native.spec import Setting
from transpile.targets.vegalite.native.steps import Tables
from transpile.targets.vegalite.syntax import plain

_LIGHT_INKS = {"text": "#e8e8e8", "line": "#a0a0a0", "grid": "#ffffff26"}


@dataclass
class Box:
    """The size of a plot. One that is not `fixed` is left to Vega-Lite, unless a mark needs it."""

    width: Expr
    height: Expr
    fixed: bool

    def side(self, channel: str) -> Expr:
        """What `100%` means for a channel."""
        self.fixed = True
        if channel.startswith("radius"):
            return call("min", self.width, self.height) / 2
        return self.height if channel in ("y", "y2", "dy", "height") else self.width

    def part(self, across: float, down: float) -> "Box":
        return Box(self.width * round(across, 3), self.height * round(down, 3), self.fixed)


class Context:
    """A `standalone` document may have a `config`; a chart that is to be combined may not."""

    def __init__(self, plan: Plan, standalone: bool) -> None:
        self.plan, self.view, self.standalone = plan, plan.view, standalone
        self.tables = Tables(plan, has_pandas=not standalone)
        self.words, page = self.tables.words, plan.view.page
        if page.locale and not standalone:
            self.words.localised = localiser(page.locale)
        self.font = None if standalone else font_family(page.fonts)
        self._dark = bool(page.background) and colors.is_dark(self.default(page.background))

    def default(self, expr: Expr | None) -> Any:
        """Under the default options, with the rows at hand."""
        return expr and self.plan.evaluator.value(expr)

    def cells(self, marks: Marks, exprs: tuple[Expr, ...]) -> Iterator[Any]:
        """Of the columns that these mention, in the rows at hand."""
        for column in found(Column, exprs) if marks.source.table else ():
            rows = self.plan.evaluator.table(marks.source.table or "")
            yield from (
                rows[column.name] if column.name in rows.names and column.type != "list" else ()
            )

    def ink(self, part: str) -> str | None:
        """Vega-Lite's own are for a light page."""
        return _LIGHT_INKS[part] if self._dark else None

    def is_setting(self, expr: Expr) -> bool:
        of_rows = mentions(expr, Column, v.Reduce, v.RowNumber, v.Whole, v.CopyIndex, v.CopyCount)
        if of_rows or tests_in(self.words.opened(expr)):
            return False
        return not (self.standalone and self.words.summaries(expr))

    def follows_selection(self, marks: Marks) -> bool:
        """Whether a selection has a say in which rows they have."""
        table = self.words.definitions.get(marks.source.table or "")
        return bool(self.view.choices and self.words.stores.behind((table, *marks.source.filters)))

    def setting(self, expr: Expr | None, span: Span | None = None) -> Any:
        """A constant as it stands, or else a Setting."""
        if expr is None:
            return None
        if isinstance(expr := self.words.opened(expr), Items):
            parts = [self.setting(item, span) for item in expr.items]
            return Setting(expr) if any(isinstance(p, Setting) for p in parts) else parts
        self.words.stores.refuse(expr, "an option of a chart, a scale or a guide", span)
        if not self.is_setting(expr):
            raise NotNative("an option that depends on the rows", span or Span())
        if self.standalone:
            expr = self.sized(expr)
        if not mentions(expr, Var):
            expr = Const(value=self.default(expr), type=expr.type)
        if not isinstance(expr, Const):
            return Setting(expr)
        if expr.type == "date" and isinstance(expr.value, float):
            return _date_time(expr.value)
        return plain(float(f"{expr.value:.12g}") if isinstance(expr.value, float) else expr.value)

    def sized(self, expr: Expr) -> Expr:
        """A document has no options for its size."""

        def number(part: Any) -> Any:
            is_size = isinstance(part, Var) and part.name in v.SIZE_OPTIONS
            return Const(value=self.default(part)) if is_size else part

        return rewrite(expr, number)

    def color(self, expr: Expr | None, span: Span | None = None) -> Any:
        return "transparent" if expr and text_of(expr) == "none" else self.setting(expr, span)

    def lines(self, text: Expr, span: Span | None = None, source: Source | None = None) -> Any:
        """A title has a list of lines. It reads the `source`, or else the chart's rows."""
        root = self.view.root
        source = source or Source(root.table, (root.where,) if root.where else ())
        if not self.is_setting(text):
            rows = (self.words.definitions.get(source.table or ""), *source.filters)
            self.words.stores.refuse((text, *rows), "a title", span)
        if not (self.standalone or self.is_setting(text) or source.filters) and source.table:
            return Setting(self.words.opened(text), source.table)
        words = self.setting(text, span)
        return words.split("\n") if isinstance(words, str) and "\n" in words else words


def font_family(fonts: tuple[str, ...] | None) -> str | None:
    return ", ".join(fonts) if fonts else None


def _date_time(millis: float) -> dict[str, Any]:
    moment = datetime(1970, 1, 1) + timedelta(milliseconds=millis)
    clock = {"hours": moment.hour, "minutes": moment.minute, "seconds": moment.second}
    clock["milliseconds"] = moment.microsecond // 1000
    day = {"year": moment.year, "month": moment.month, "date": moment.day}
    return {**day, **{name: part for name, part in clock.items() if part}, "utc": True}
