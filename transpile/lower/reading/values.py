"""Reads property values that no row has a say in: keywords, flags, lists and colours."""

from collections.abc import Callable, Iterable

from transpile.core import colors
from transpile.core.diagnostics import Span, error, suggest
from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import call, lift, number_of, text_of
from transpile.ir.expr import NO_PAINT, Call, Const, Expr, Items, Var
from transpile.ir.tables import Param
from transpile.lower.copies import per_copy
from transpile.lower.pending import Outer, found
from transpile.lower.reading.expressions import NONE, item_type, translate, typed
from transpile.lower.scope import Properties, Scope
from transpile.spec import tree as s


def follow(expr: s.Expr, scope: Scope, *, options: bool = False) -> tuple[s.Expr, Scope]:
    """What a glyph's parameter stands for; with `options`, also a chart param's default."""
    while isinstance(expr, s.Name) and not expr.quoted and expr.name in scope.params:
        binding = scope.params[expr.name]
        if binding.option is not None and not options:
            break
        expr, scope = binding.expr, scope.but(params=binding.params)
    return expr, scope


def is_none(expr: s.Expr, scope: Scope) -> bool:
    return isinstance(follow(expr, scope)[0], s.Nothing)


def is_word(expr: s.Expr, word: str) -> bool:
    return isinstance(expr, s.Name) and not expr.quoted and expr.name == word


def fixed(value: Expr, user: str, span: Span, scope: Scope) -> Expr:
    """The value under the default options. Later options cannot change it, and we say so."""
    for var in found(Var, value):
        param = scope.program.definitions.get(var.name)
        if isinstance(param, Param):
            message = f"{user} is fixed when compiling, so the option `{param.option}` leaves it"
            scope.context.report.warn("frozen", message + " alone; use `--set` instead", span)
    value = scope.program.with_defaults(value)
    if not isinstance(value, Const):
        raise error("not-constant", f"{user} must be the same for all rows", span)
    return value


def constant(expr: s.Expr, kind: str, user: str, scope: Scope) -> Expr:
    return fixed(typed(expr, kind, user, scope), user, expr.span, scope)


def number(expr: s.Expr, user: str, scope: Scope) -> float:
    value = number_of(constant(expr, "number", user, scope))
    if value is None:
        raise error("type", f"{user} needs a number", expr.span)
    return value


def text(expr: s.Expr, user: str, scope: Scope) -> str:
    return text_of(constant(expr, "text", user, scope)) or ""


def flag(properties: Properties, name: str, default: bool, scope: Scope) -> bool:
    if name not in properties:
        return default
    expr = properties[name].value
    return not is_none(expr, scope) and constant(expr, "bool", f"`{name}`", scope) == lift(True)


def word(expr: s.Expr, words: Iterable[str], user: str, scope: Scope) -> str:
    words = tuple(words)
    if not (isinstance(expr, s.Name) and expr.name in words):
        expr, scope = follow(expr, scope)
    if isinstance(expr, s.Nothing):
        given = "none"
    elif isinstance(expr, s.Name) and (expr.name in words or expr.name not in scope.params):
        given = expr.name
    else:
        given = text(expr, user, scope).replace("-", "_")
    if given not in words:
        hint = suggest(given, words, listed=16)
        raise error("unknown-word", f"{user} cannot be `{given}`{hint}", expr.span)
    return given


def keyword(
    properties: Properties, name: str, words: Iterable[str], default: str, scope: Scope
) -> str:
    return (
        word(properties[name].value, words, f"`{name}`", scope) if name in properties else default
    )


def is_bold(properties: Properties, default: bool, scope: Scope) -> bool:
    if "font_weight" not in properties:
        return default
    weight, scope = follow(properties["font_weight"].value, scope)
    if isinstance(weight, s.Number):
        return weight.value >= 600
    return word(weight, ("normal", "bold"), "`font_weight`", scope) == "bold"


def elements(expr: s.Expr, user: str, scope: Scope, count: int = 0) -> tuple[list[s.Expr], Scope]:
    """The items of a list, still unread. Those of a list param stay live."""
    expr, scope = follow(expr, scope)
    listed = follow(expr, scope, options=True)[0]
    if not isinstance(listed, s.ListOf) or (count and len(listed.items) != count):
        wanted = f"a list of {count} values" if count else "a list"
        raise error("type", f"{user} needs {wanted}, in square brackets", expr.span)
    if listed is expr:
        return list(listed.items), scope
    places = (s.Number(i, span=expr.span) for i in range(len(listed.items)))
    return [s.Index(expr, place, span=expr.span) for place in places], scope


def copy_number(expr: s.Expr, user: str, scope: Scope, whole: Expr | None = None) -> Expr:
    return per_copy(scope, [typed(expr, "number", user, scope, whole)])[0]


def chart_wide(value: Expr, user: str, span: Span, scope: Scope) -> Expr:
    """Aggregates are taken over all copies."""
    if found(Outer, value):
        raise error("not-constant", f"{user} must be the same for all copies", span)
    return per_copy(scope.but(levels=(), row_level=None), [value])[0]


def map_outcomes(value: Expr, change: Callable[[Expr], Expr | None]) -> Expr | None:
    """Changes each value that `if` and `list[i]` choose among; None if one cannot be changed."""
    if isinstance(value, Call) and value.function == "if":
        a, b = (map_outcomes(arg, change) for arg in value.args[1:])
        return None if a is None or b is None else call("if", value.args[0], a, b)
    if isinstance(value, Call) and value.function == "pick" and isinstance(value.args[0], Items):
        parts = [map_outcomes(item, change) for item in value.args[0].items]
        changed = tuple(part for part in parts if part is not None)
        return call("pick", Items(items=changed), value.args[1]) if all(parts) else None
    return change(value)


def color(expr: s.Expr, user: str, scope: Scope) -> Expr:
    bare = expr.name if isinstance(expr, s.Name) and not expr.quoted else ""
    if bare and bare not in (*scope.columns, *scope.params) and colors.normal_form(bare):
        raise error("type", f'a colour goes in quotes: `"{bare}"`', expr.span)
    value = translate(expr, scope)
    if value != NONE and value.type != "text":
        message = f"{user} needs a colour; to map values to colours, write `~` in place of `:`"
        raise error("type", message, expr.span)

    def checked(outcome: Expr) -> Expr:
        spelling = text_of(scope.program.with_defaults(outcome))
        if outcome == NONE or spelling == MISSING_TEXT:
            return NO_PAINT
        if spelling is None:
            return outcome
        if (normal := colors.normal_form(spelling)) is None:
            hint = suggest(spelling, colors.names())
            raise error("color", f'"{spelling}" is not a colour{hint}', expr.span)
        return lift(normal) if isinstance(outcome, Const) else outcome

    return map_outcomes(value, checked) or value


def dash(expr: s.Expr, scope: Scope) -> Expr:
    if is_none(expr, scope):
        return Items(items=())
    value = typed(expr, "list", "`dash`", scope)
    if item_type(value, scope) not in ("number", "list"):
        raise error("type", "`dash` needs lengths, as in `[4, 2]`", expr.span)
    return value
