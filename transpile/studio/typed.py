"""What text in a field of the form means, for those who write no quotes, backticks or `~`."""

from collections.abc import Collection

from transpile.core.colors import normal_form
from transpile.core.diagnostics import CompileError, Span
from transpile.frontends.viz.parser import parse_expression
from transpile.spec import tree as s
from transpile.spec.functions import AGGREGATES, FUNCTIONS
from transpile.spec.walk import walk


def expression(text: str) -> s.Expr:
    return parse_expression(text, Span("form"))


def value_of(text: str, kind: str, spec: s.Spec, columns: Collection[str]) -> s.Expr:
    """`kind` is the catalog's, and `columns` are those that the text may name."""
    text = text.strip()
    if text in columns:
        return s.Name(text)
    if kind == "color" and text != "none" and text not in _params(spec) and normal_form(text):
        return s.String(text)
    if kind == "text" and not _is_formula(text, {*columns, *_params(spec)}):
        return s.String(text)
    return expression(text)


def _params(spec: s.Spec) -> set[str]:
    parts = list(walk(spec.items))
    of_glyphs = (name for part in parts if isinstance(part, s.Glyph) for name, _ in part.parameters)
    return {*of_glyphs, *(part.name for part in parts if isinstance(part, s.Param))}


def _is_formula(text: str, known: set[str]) -> bool:
    """`Sales (net)` and `2020-2024` parse as well, but they are words."""
    try:
        parts = list(walk([expression(text)]))
    except CompileError:
        return False
    if any(isinstance(part, s.String | s.Nothing) for part in parts):
        return True
    names = {part.name for part in parts if isinstance(part, s.Name)}
    calls = {part.function for part in parts if isinstance(part, s.Call)}
    return bool(names or calls) and names <= known and calls <= FUNCTIONS.keys()


def is_column(value: s.Expr, columns: Collection[str]) -> bool:
    """Also an aggregate or the bins of one: data, that needs a scale to become a look."""
    match value:
        case s.Name(name):
            return name in columns
        case s.Call(function, arguments) if function in (*AGGREGATES, "bin"):
            return not arguments or is_column(arguments[0].value, columns)
    return False


def mentions(value: s.Expr, columns: Collection[str]) -> bool:
    return any(isinstance(part, s.Name) and part.name in columns for part in walk([value]))
