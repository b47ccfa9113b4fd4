"""Keeps the latest layouts as skeletons, for other targets, other rows and small edits.

The few layouts that read cells or files say so in `Context.reusable`.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Diagnostic, Span
from transpile.core.text import text_width
from transpile.ir.base import LEAVES, Model
from transpile.ir.cells import emptied, inputs_in, without_rows
from transpile.ir.expr import Expr
from transpile.ir.nodes import Chart
from transpile.ir.passes.tidy import in_order
from transpile.ir.skeletons import Filling
from transpile.ir.tables import Definition, Input
from transpile.ir.view import Heading, View
from transpile.ir.walk import references
from transpile.lower.layout.guides.headings import carried_words, is_carried
from transpile.lower.layout.scope import Context, LabelCheck

_MOST_KEPT = 16
_PLAIN = LEAVES - {Span}


@dataclass(frozen=True)
class LaidOut:
    """`margins` and `label_checks` read `definitions`, and not the chart's tidy ones."""

    chart: Chart
    margins: Mapping[str, Expr]
    label_checks: tuple[LabelCheck, ...]
    definitions: tuple[Definition, ...]
    warnings: tuple[Diagnostic, ...]
    reusable: bool
    safe_widths: Mapping[str, float]

    @staticmethod
    def of(chart: Chart, context: Context) -> "LaidOut":
        """As a skeleton."""
        margins, checks = context.margins.outer, tuple(context.label_checks)
        read = (*margins.values(), *(part for check in checks for part in check.expressions))
        definitions = in_order(context.program.definitions, references(read))
        return LaidOut(
            without_rows(chart),
            margins,
            checks,
            emptied(definitions),
            tuple(context.report.diagnostics),
            context.reusable,
            context.safe_widths,
        )

    def filled(self, filling: Filling) -> "LaidOut":
        return replace(
            self,
            chart=filling.chart(self.chart),
            definitions=filling.definitions(self.definitions),
            label_checks=tuple(replace(c, span=filling.span(c.span)) for c in self.label_checks),
            warnings=tuple(replace(w, span=filling.span(w.span)) for w in self.warnings),
        )

    def wrapping(self, words: Mapping[str, str]) -> list[bool]:
        """All that the layout asked of its headings' words."""
        return [text_width(words[name]) >= ems for name, ems in self.safe_widths.items()]


@dataclass(frozen=True)
class _Kept:
    skeleton: LaidOut
    spans: list[Span]
    wrapping: list[bool]


_KEPT: dict[Hashable, _Kept] = {}


def reused(view: View, settings: object, lay_out: Callable[[], LaidOut]) -> LaidOut:
    """`settings` holds all else that `lay_out` depends on."""
    spans, words = {Span(): 0}, carried_words(view)
    kept = _KEPT.get(key := (_outline(view, spans), repr(settings)))
    if kept is None or kept.wrapping != kept.skeleton.wrapping(words):
        skeleton = lay_out()
        kept = _Kept(skeleton, list(spans), skeleton.wrapping(words))
        if skeleton.reusable:
            if len(_KEPT) >= _MOST_KEPT:
                _KEPT.clear()
            _KEPT[key] = kept
    moved = {old: new for old, new in zip(kept.spans, spans, strict=True) if old != new}
    return kept.skeleton.filled(Filling(inputs_in(view.definitions), words, moved))


def _outline(part: object, spans: dict[Span, int]) -> Hashable:
    """Equal for Views that have one skeleton. Each span is numbered as it is met."""
    if isinstance(part, Span):
        return spans.setdefault(part, len(spans))
    if isinstance(part, Input):
        return part.label, part.fields
    if isinstance(part, Heading) and is_carried(part):
        part = part.replace(text=None)
    if isinstance(part, Expr) or not isinstance(part, Model | tuple):
        return part
    cells = part if isinstance(part, tuple) else vars(part).values()
    return type(part), *[c if type(c) in _PLAIN else _outline(c, spans) for c in cells]
