"""The values in an operation as Spec expressions, and properties put into blocks."""

from dataclasses import dataclass, replace
from typing import TypeVar

from transpile.core.diagnostics import CompileError, Span, suggest
from transpile.edit.addresses import Holder
from transpile.edit.operations import Expression, Offset, Value
from transpile.frontends.documents import JsonPath, Places
from transpile.frontends.gdsl import expressions
from transpile.frontends.gdsl.expressions import Key
from transpile.frontends.terms import Term
from transpile.frontends.viz.parser import parse_expression
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.catalog import PropertyInfo
from transpile.spec.walk import rewrite

H = TypeVar("H", bound=Holder)
_POSITIONS = {"index": "index", "total_count": "copies"}
_WORD_KINDS = ("keyword", "name", "table")


@dataclass(frozen=True)
class Site:
    """A key in the file of operations."""

    places: Places
    path: JsonPath

    def at(self, *keys: str | int) -> "Site":
        return Site(self.places, (*self.path, *keys))

    @property
    def span(self) -> Span:
        return self.places.span(self.path)

    def refusal(self, message: str) -> CompileError:
        return self.places.refusal(self.path, message, "operation")

    def warn(self, message: str) -> None:
        self.places.warn(self.path, message, "operation")


def read_value(value: Value, site: Site, info: PropertyInfo | None = None) -> s.Expr:
    """Text is read as the property's type asks: as a keyword, as a number, or as it stands."""
    if isinstance(value, Expression):
        return read_expression(value.expression, site)
    if isinstance(value, Offset):
        return b.lift([value.x, value.y])
    if isinstance(value, list):
        is_lengths = info is not None and info.name in ("size", "margin", "radius_range", "dash")
        return b.lift([read_value(part, site, info if is_lengths else None) for part in value])
    if not isinstance(value, str) or info is None:
        return b.lift(value)
    if value == "none" and info.name != "text":
        return s.Nothing()
    if info.kind in _WORD_KINDS:
        return b.name(value.replace("-", "_") if info.kind == "keyword" else value)
    if info.kind in ("text", "color"):
        return s.String(value)
    number = expressions.number_in(value)
    return read_expression(value, site) if number is None else b.number(number)


def read_mark(word: str, site: Site) -> str:
    if word not in catalog.MARKS:
        hint = suggest(word, catalog.MARKS, listed=len(catalog.MARKS))
        raise site.refusal(f"there is no mark `{word}`{hint}")
    return word


class _Columns:
    """For GDSL expressions: fields of the datum are columns."""

    def __init__(self, datum: Term, site: Site) -> None:
        self.datum, self.site = datum, site

    def variables(self) -> dict[str, Term]:
        return {word: Term(b.call(function)) for word, function in _POSITIONS.items()}

    def read(self, keys: tuple[Key, ...]) -> Term:
        if not keys:
            return self.datum
        if len(keys) > 1 or not isinstance(keys[0], str):
            raise self.site.refusal("a row has only columns, as in `value.score`")
        return Term(b.name(keys[0]), "unknown")

    def random(self) -> s.Expr:
        return b.call("random")


def read_expression(text: str, site: Site, datum: Term | None = None) -> s.Expr:
    """`.viz`, or else GDSL. `value` is the datum; without one it is a column like any other."""
    columns = _Columns(datum or Term(b.name("value"), "unknown"), site)
    try:
        written = parse_expression(text, site.span)
    except CompileError as failure:
        try:
            return expressions.translate(text, columns, site.span).expr
        except CompileError:
            if any(sign in text for sign in ("Math.", "value.", "?", "'")):
                raise
            raise failure from None

    def in_viz(node: s.Node) -> s.Node | None:
        match node:
            case s.Index(s.Name("value", False), s.String(column)):
                return b.name(column)
            case s.Name("value" | "currentData", False):
                return columns.datum.expr
            case s.Name(word, False) if word in _POSITIONS:
                return b.call(_POSITIONS[word])
        return None

    return rewrite(written, in_viz)


def with_item(holder: H, new: s.Property | s.Param) -> H:
    """In place of the item of that name, whose comments it takes; else after the properties."""
    items = list(holder.items)
    for place, old in enumerate(items):
        if isinstance(old, type(new)) and getattr(old, "name", None) == new.name:
            notes = {part: getattr(old, part) for part in ("comments", "remark", "closing")}
            if old.opening:
                notes["comments"] = (*old.comments, old.opening)
            if isinstance(old, s.Property) and old.options != getattr(new, "options", ()):
                inner = (line for o in old.options for line in (*o.comments, o.remark) if line)
                notes["comments"] = (*notes["comments"], *inner, *filter(None, old.closing))
                notes["closing"] = ()
            items[place] = replace(new, **notes)
            break
    else:
        after = [n + 1 for n, old in enumerate(items) if isinstance(old, s.Property | s.Param)]
        items.insert(max(after, default=0), new)
    return replace(holder, items=tuple(items))


def without(holder: H, name: str) -> H:
    """The comments of a removed property pass to whatever follows it."""
    items: list[s.Item] = []
    orphans: tuple[str, ...] = ()
    for item in holder.items:
        if isinstance(item, s.Property) and item.name == name:
            orphans += tuple(filter(None, (*item.comments, item.remark)))
        else:
            items.append(replace(item, comments=(*orphans, *item.comments)) if orphans else item)
            orphans = ()
    return replace(holder, items=tuple(items), closing=(*orphans, *holder.closing))
