"""Reads property values that no row has a say in: keywords, flags, lists and colours."""

from collections.abc import Iterable

from transpile.core import colors
from transpile.core.diagnostics import Span, error, suggest
from transpile.ir.base import MISSING_TEXT, Model
from transpile.ir.build import lift, number_of, text_of
from transpile.ir.expr import NO_PAINT, Call, Const, CssColor, Expr, Items, Var
from transpile.ir.look import Look
from transpile.ir.tables import Param
from transpile.ir.view import WHOLE
from transpile.ir.walk import map_outcomes, rewrite
from transpile.lower.resolve.expressions import NONE, item_type, translate, typed
from transpile.lower.resolve.scope import Properties, Scope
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
    return scope.program.fixed(value, user, span, scope.context.report)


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


def given_flag(properties: Properties, name: str, scope: Scope) -> bool | None:
    return flag(properties, name, False, scope) if name in properties else None


def given_number(properties: Properties, name: str, scope: Scope) -> float | None:
    return number(properties[name].value, f"`{name}`", scope) if name in properties else None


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


def keyword(properties: Properties, name: str, words: Iterable[str], scope: Scope) -> str | None:
    return word(properties[name].value, words, f"`{name}`", scope) if name in properties else None


def is_bold(properties: Properties, scope: Scope) -> bool | None:
    if "font_weight" not in properties:
        return None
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


def list_or_one(expr: s.Expr, scope: Scope) -> tuple[list[s.Expr], Scope]:
    expr, scope = follow(expr, scope)
    if isinstance(expr, s.Nothing):
        return [], scope
    return list(expr.items) if isinstance(expr, s.ListOf) else [expr], scope


def lengths(
    expr: s.Expr, user: str, scope: Scope, count: int = 0, whole: Expr | None = WHOLE
) -> tuple[Expr, ...]:
    listed, scope = elements(expr, user, scope, count)
    return tuple(typed(item, "number", user, scope, whole) for item in listed)


def hundred_percent(channel: str) -> Expr | None:
    name = channel.removesuffix("2")
    if name in ("x", "width", "dx", "y", "height", "dy", "radius", "r", "corner_radius"):
        return WHOLE
    return lift(360) if name in ("angle", "rotate") else None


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
        if spelling is not None and _spelled(spelling, scope) is None:
            raise error("color", _not_a_color(spelling), expr.span)
        if spelling is not None and isinstance(outcome, Const):
            return _spelled(spelling, scope) or outcome
        picked = isinstance(outcome, Call) and outcome.function == "pick"
        _respell_default(outcome.inner_models()[0] if picked else outcome, scope)
        return outcome

    return map_outcomes(value, checked) or value


def _not_a_color(text: str) -> str:
    if variable := colors.css_variable(text):
        example = f"var({variable[0]}, steelblue)"
        return f'"{text}" needs a plain colour or `currentColor` to fall back on, as in "{example}"'
    return f'"{text}" is not a colour{suggest(text, colors.names())}'


def _spelled(color: str, scope: Scope) -> Expr | None:
    """As every target reads it. `currentColor` falls back on the ink that text has on this page."""
    name, color = colors.css_variable(color) or ("", color)
    if color.strip().lower() == "currentcolor":
        plain, css = Look(scope.context.background).ink, "currentColor"
    elif (normal := colors.normal_form(color)) is None:
        return None
    elif name:
        plain, css = lift(normal), normal
    else:
        return lift(normal)
    css = f"var({name}, {css})" if name else css
    return map_outcomes(plain, lambda fallback: CssColor(value=text_of(fallback), css=css))


def _respell_default(source: Model, scope: Scope) -> None:
    """Of a param that holds colours, as only browsers read all of CSS."""
    program = scope.program
    param = program.definitions.get(source.name) if isinstance(source, Var) else None

    def respelled(part: Model) -> Model:
        text = text_of(part) if isinstance(part, Const) else None
        color = _spelled(text, scope) if text else None
        if color is None or text_of(color) == (text or "").lower():
            return part
        return program.with_defaults(color)

    if isinstance(param, Param):
        program.definitions[param.name] = param.replace(default=rewrite(param.default, respelled))


def dash(expr: s.Expr, scope: Scope) -> Expr:
    if is_none(expr, scope):
        return Items(items=())
    value = typed(expr, "list", "`dash`", scope)
    if item_type(value, scope) not in ("number", "list"):
        raise error("type", "`dash` needs lengths, as in `[4, 2]`", expr.span)
    return value
