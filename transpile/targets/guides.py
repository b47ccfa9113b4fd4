"""The parts of guides that have their usual form, which D3 and matplotlib draw with one call.

Any other part is drawn as the ordinary table or mark that it is.
"""

from collections.abc import Mapping

from transpile.core.classes import dataclass
from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.build import call, difference, lift, number_of
from transpile.ir.expr import ZERO, Call, Column, Expr, Member
from transpile.ir.look import ON_WHITE
from transpile.ir.nodes import IDENTITY, TextStyle
from transpile.ir.routines import member, run

USUAL_INDENT = 16
USUAL_SHIFT = 3

_X, _Y, _INDEX = (Column(name=name) for name in ("x", "y", "index"))
_VALUE = Column(name="value", type="text")


@dataclass(frozen=True)
class Entries:
    """A row for each entry that a legend's `plan` shows, with `value`, `index`, `x` and `y`.

    The values are those of a `scale`, or else the numbers below `count`. `steps` remain to be done.
    """

    plan: Expr
    scale: str | None
    count: Expr
    steps: tuple[t.Step, ...]


@dataclass(frozen=True)
class EntryText:
    """The labels of a legend's entries, or the note on the `rest`. It is `indent` past a swatch."""

    plan: Expr
    indent: float
    shift: float
    rest: Expr | None = None


def heading_style(mark: m.Text) -> tuple[TextStyle, str] | None:
    """The usual style and alignment of the chart's title, subtitle or caption."""
    style = ON_WHITE.headings.get(mark.name) if mark.role == "title" else None
    return (style, "left" if mark.name == "caption" else "center") if style else None


def entries_of(table: t.Definition | None) -> Entries | None:
    if not isinstance(table, t.Table):
        return None
    match table.source, table.steps:
        case t.Ticks(scale=scale, count=None), steps:
            values: tuple[str | None, Expr] = scale, ZERO
        case t.Single(), (t.Expand(name="index", count=count), *others):
            values, steps = (None, count), tuple(others)
        case _:
            return None
    match steps:
        case (t.Filter(test=Call(args=(_, Member(name="shown", value=plan))) as test), *later):
            places = {"x": run("entry_x", _INDEX, plan), "y": run("entry_y", _INDEX, plan)}
            done = [t.Derive(name=name, value=value) for name, value in places.items()]
            if test == call("lt", _INDEX, member(plan, "shown")):
                return Entries(plan, *values, tuple(step for step in later if step not in done))
    return None


def _is_plain(mark: m.Mark) -> bool:
    return mark.role == "legend" and mark.transform == IDENTITY and not mark.tooltip


def _offset(value: Expr, *origins: Expr) -> float | None:
    offsets = (number_of(difference(value, origin)) for origin in origins)
    return next((offset for offset in offsets if offset is not None), None)


def usual_swatch(mark: m.Mark, definitions: Mapping[str, t.Definition]) -> tuple[str, Expr] | None:
    """`squares`, `dots` or `strokes`, and their colour."""
    if not (_is_plain(mark) and entries_of(definitions.get(mark.table or ""))):
        return None
    filled = m.Paint(fill=mark.paint.fill)
    across: tuple[Expr, ...]
    down: tuple[Expr, ...]
    match mark:
        case m.Rect() if mark.paint == filled and mark.corner_radius == ZERO:
            kind, usual = "squares", [0, 11, -5.5, 5.5]
            across, down = (mark.x, mark.x2), (mark.y, mark.y2)
        case m.Circle() if mark.paint == filled and mark.r == lift(5.5):
            kind, usual, across, down = "dots", [5.5, 0], (mark.x,), (mark.y,)
        case m.Rule() if mark.paint == m.Paint(stroke=mark.paint.stroke, stroke_width=lift(3)):
            kind, usual = "strokes", [0, 11, 0, 0]
            across, down = (mark.x, mark.x2), (mark.y, mark.y2)
        case _:
            return None
    # Entries in one column all begin at 0, so their marks do not read `x`.
    offsets = [*(_offset(x, _X, ZERO) for x in across), *(_offset(y, _Y) for y in down)]
    color = mark.paint.stroke if kind == "strokes" else mark.paint.fill
    return (kind, color) if offsets == usual else None


def entry_text(mark: m.Mark, definitions: Mapping[str, t.Definition]) -> EntryText | None:
    if not (isinstance(mark, m.Text) and _is_plain(mark) and mark.align == "left"):
        return None
    if mark.paint != m.Paint(fill=mark.paint.fill) or mark.baseline != "middle":
        return None
    entries, rest = entries_of(definitions.get(mark.table or "")), None
    x: Expr
    y: Expr
    if entries and mark.text == run("fit_label", _VALUE, entries.plan):
        plan, x, y = entries.plan, _X, _Y
    elif not mark.table and isinstance(mark.y, Call) and mark.y.function == "entry_y":
        if not (isinstance(mark.text, Call) and mark.text.function == "legend_rest"):
            return None
        plan, rest = mark.y.args[1], mark.text.args[0]
        x, y = (run(name, member(plan, "shown"), plan) for name in ("entry_x", "entry_y"))
    else:
        return None
    indent, shift = _offset(mark.x, x, ZERO), _offset(mark.y + mark.shift, y)
    return None if indent is None or shift is None else EntryText(plan, indent, shift, rest)
