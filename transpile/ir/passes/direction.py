"""Right-to-left text, for targets that draw SVG, where every line is taken to start on the left.

A line whose first letter is Hebrew, Arabic or the like is put between the invisible marks of a
right-to-left embedding. Where only the rows can tell, that is left to a call of `directed`.
"""

import re
from collections.abc import Iterator

from transpile.core.patterns import regex
from transpile.ir.base import Model
from transpile.ir.build import lift, text_of
from transpile.ir.expr import Call, Column, Const, Expr, Var
from transpile.ir.marks import Text
from transpile.ir.nodes import Axis, Chart
from transpile.ir.tables import Input
from transpile.ir.walk import descendants, rewrite

OPENING, CLOSING = "\u202b", "\u202c"
LETTERS = r"\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"

_LETTER = regex(f"[{LETTERS}]")
_LINE = regex(rf"^(?:[^\w\n]|[\d_])*[{LETTERS}].*", re.MULTILINE)
_WORDS = {Text: ("text",), Axis: ("label", "title")}


def has_right_to_left(chart: Chart) -> bool:
    """In the spec, the locale or the rows seen when compiling."""
    return any(not text.isascii() and _LETTER.search(text) for text in _texts(chart))


def _texts(chart: Chart) -> Iterator[str]:
    yield from chart.locale.months if chart.locale else ()
    for part in descendants(chart):
        if isinstance(part, Const):
            yield text_of(part) or ""
        elif isinstance(part, Input):
            for field, cells in zip(part.fields, part.cells, strict=True):
                yield "".join(map(str, set(cells))) if field.type == "text" else ""


def with_directions(chart: Chart) -> Chart:
    def change(part: Model) -> Model:
        given = {name: getattr(part, name) for name in _WORDS.get(type(part), ())}
        changed = {name: _directed(words) for name, words in given.items() if words is not None}
        return part.replace(**changed) if changed else part

    if not has_right_to_left(chart):
        return chart
    return rewrite(chart, change, lambda part: isinstance(part, Expr))


def _directed(words: Expr) -> Expr:
    if (text := text_of(words)) is not None:
        return lift(_LINE.sub(rf"{OPENING}\g<0>{CLOSING}", text))
    if any(map(_may_hold_letters, descendants(words))):
        return Call(function="directed", args=(words,), type="text")
    return words


def _may_hold_letters(part: Model) -> bool:
    if isinstance(part, Const):
        return bool(_LETTER.search(text_of(part) or ""))
    if isinstance(part, Column | Var):
        return part.type in ("text", "list", "date")
    return False
