"""One method for each rule of the grammar, making the nodes of the Spec as they are parsed."""

from dataclasses import replace
from typing import Any

from transpile.core.diagnostics import error
from transpile.frontends.viz.source import Piece, Token
from transpile.spec import tree

MAX_DEPTH = 128
_FLAT_RULES = {
    "alias", "arguments", "body", "expression", "named", "parameter", "parameters",
    "parenthesized", "positional", "spec", "step",
}  # fmt: skip


def build(rule: str, children: list[Any]) -> Piece:
    """Call a rule's method with the extent of its children, and bound the depth of the tree."""
    present = [child for child in children if child is not None]
    depth = max(child.depth for child in present) + (rule not in _FLAT_RULES)
    whole = Piece(present[0].source, None, present[0].first, present[-1].last, depth)
    if depth > MAX_DEPTH:
        message = f"this is nested or chained more deeply than the limit of {MAX_DEPTH} levels"
        raise error("limit", f"{message}; split it up", whole.span)
    whole.value = getattr(_RULES, rule)(whole, *children)
    return whole


def _elements(parts: tuple[Piece, ...]) -> tuple[Any, ...]:
    """The nodes among brackets and separators, each with its comments."""
    return tuple(part.source.annotate(part) for part in parts if not isinstance(part, Token))


def _closing(whole: Piece) -> tuple[str, ...]:
    return whole.source.comments.take(whole.last, whole.last)


def _value(piece: Piece | None) -> Any:
    return piece.value if piece else None


def _inside(body: Piece | None) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """A body's items, and the comments at its braces as keywords for the node that owns it."""
    return body.value if body else ((), {})


def _settings(body: Piece | None, what: str) -> tuple[tuple[tree.Property, ...], dict[str, Any]]:
    items, notes = _inside(body)
    for item in items:
        if body and not isinstance(item, tree.Property):
            message = f"only {what}, written `name: value`, can stand in these braces"
            body.source.report.error("syntax", message, item.span)
    return items, notes


class _Rules:
    def spec(self, whole: Piece, *parts: Piece) -> tree.Spec:
        return tree.Spec(_elements(parts), whole.source.file, closing=_closing(whole))

    def expression(self, whole: Piece, value: Piece, *_: Token) -> Any:
        return value.value

    def import_(self, whole: Piece, _: Token, path: Token) -> tree.Import:
        return tree.Import(path.value, span=path.span)

    def param(self, whole: Piece, _: Token, name: Token, __: Token, value: Piece) -> tree.Param:
        return tree.Param(name.value, value.value, span=name.span)

    def data(self, whole: Piece, *parts: Any) -> tree.Data:
        _, name, _, source, body, *steps = parts
        overrides, notes = _settings(body, "the types of columns")
        origin = source.value
        if steps and not body and (remark := whole.source.comments.take_remark(source.last)):
            origin = replace(origin, remark=remark)
        calls = _elements(tuple(steps))
        return tree.Data(name.value, origin, overrides, calls, span=name.span, **notes)

    def step(self, whole: Piece, _: Token, call: Piece) -> Any:
        return call.value

    def glyph(
        self, whole: Piece, _: Token, name: Token, parameters: Piece | None, body: Piece
    ) -> tree.Glyph:
        items, notes = _inside(body)
        return tree.Glyph(name.value, _value(parameters) or (), items, span=name.span, **notes)

    def parameters(self, whole: Piece, *parts: Piece) -> tuple[Any, ...]:
        return tuple(part.value for part in parts if not isinstance(part, Token))

    def parameter(self, whole: Piece, name: Token, *default: Piece | None) -> tuple[str, Any]:
        return name.value, _value(default[-1])

    def constraint(self, whole: Piece, *parts: Any) -> tree.Constraint:
        kind, subject, _, start, _, target, _, end, body = parts
        options, notes = _settings(body, "options")
        ends = (subject.value, start.value, target.value, end.value)
        return tree.Constraint(kind.value, *ends, options, span=kind.span, **notes)

    def property(
        self, whole: Piece, name: Token, sign: Token, value: Piece, body: Piece | None
    ) -> tree.Property:
        encoded = sign.text == "~"
        if body and not encoded:
            message = f"braces after a value set a scale's options; write `{name.text} ~` to encode"
            whole.source.report.error("syntax", message, sign.span)
        options, notes = _settings(body, "the scale's options")
        return tree.Property(name.value, value.value, encoded, options, span=name.span, **notes)

    def block(
        self, whole: Piece, kind: Token, subject: Piece | None, alias: Piece | None, body: Piece
    ) -> tree.Block:
        items, notes = _inside(body)
        return tree.Block(kind.text, _value(subject), _value(alias), items, span=kind.span, **notes)

    def hidden(self, whole: Piece, kind: Token, subject: Piece, *_: Token) -> tree.Block:
        return tree.Block(kind.text, subject.value, hidden=True, span=kind.span)

    def use(
        self, whole: Piece, name: Token, arguments: Piece, alias: Piece | None, body: Piece | None
    ) -> tree.Use:
        items, notes = _inside(body)
        return tree.Use(name.value, arguments.value, _value(alias), items, span=name.span, **notes)

    def body(self, whole: Piece, *parts: Piece) -> tuple[tuple[Any, ...], dict[str, Any]]:
        opening = whole.source.comments.take_remark(whole.first)
        return _elements(parts), {"opening": opening, "closing": _closing(whole)}

    def alias(self, whole: Piece, _: Token, name: Token) -> Any:
        return name.value

    def binary(self, whole: Piece, left: Piece, operator: Token, right: Piece) -> tree.Expr:
        return tree.Binary(operator.text, left.value, right.value, span=whole.span)

    def not_in(self, whole: Piece, left: Piece, _: Token, __: Token, right: Piece) -> tree.Expr:
        test = tree.Binary("in", left.value, right.value, span=whole.span)
        return tree.Unary("not", test, span=whole.span)

    def unary(self, whole: Piece, operator: Token, operand: Piece) -> Any:
        node = operand.value
        if operator.text == "+":
            return node
        if operator.text == "-" and isinstance(node, tree.Number) and operand.first == operand.last:
            return replace(node, value=-node.value, span=whole.span)
        return tree.Unary(operator.text, node, span=whole.span)

    def index(self, whole: Piece, target: Piece, _: Token, index: Piece, __: Token) -> tree.Expr:
        return tree.Index(target.value, index.value, span=whole.span)

    def parenthesized(self, whole: Piece, _: Token, inner: Piece, __: Token) -> Any:
        return inner.value

    def number(self, whole: Piece, token: Token) -> tree.Expr:
        return tree.Number(token.value, token.text.endswith("%"), span=whole.span)

    def string(self, whole: Piece, token: Token) -> tree.Expr:
        return tree.String(token.value, span=whole.span)

    def boolean(self, whole: Piece, token: Token) -> tree.Expr:
        return tree.Boolean(token.text == "true", span=whole.span)

    def nothing(self, whole: Piece, _: Token) -> tree.Expr:
        return tree.Nothing(span=whole.span)

    def name(self, whole: Piece, token: Token) -> tree.Expr:
        return tree.Name(token.value, token.type == "QUOTED", span=whole.span)

    def list_of(self, whole: Piece, *parts: Piece) -> tree.Expr:
        return tree.ListOf(_elements(parts), span=whole.span, closing=_closing(whole))

    def record(self, whole: Piece, *parts: Piece) -> tree.Expr:
        return tree.Record(_elements(parts), span=whole.span, closing=_closing(whole))

    def call(self, whole: Piece, name: Token, arguments: Piece) -> tree.Expr:
        return tree.Call(name.value, arguments.value, span=whole.span, closing=_closing(whole))

    def arguments(self, whole: Piece, *parts: Piece) -> tuple[Any, ...]:
        return _elements(parts)

    def positional(self, whole: Piece, value: Piece) -> tree.Argument:
        return tree.Argument(None, value.value, span=whole.span)

    def named(self, whole: Piece, name: Token, sign: Token, value: Piece) -> tree.Argument:
        return tree.Argument(name.value, value.value, sign.text == "~", span=name.span)


_RULES = _Rules()
