"""A chart's params: the options of the generated function."""

from collections.abc import Iterable, Mapping

from transpile.core.diagnostics import CompileError, Span, error, suggest
from transpile.ir.expr import Const, Expr, Items
from transpile.ir.view import SIZE_OPTIONS
from transpile.ir.walk import descendants
from transpile.lower.resolve.expressions import NONE, TYPE_WORDS, as_type, translate
from transpile.lower.resolve.scope import Binding, Scope
from transpile.spec import tree as s
from transpile.spec.build import as_expression


def with_chart_params(
    items: Iterable[s.Item], given: Mapping[str, object], scope: Scope, span: Span
) -> Scope:
    """A param that is not a plain value, such as `50%` or `a + b`, is a name but no option."""
    declared = {item.name: item for item in items if isinstance(item, s.Param)}
    for name in given.keys() - declared.keys() - set(SIZE_OPTIONS):
        message = f"there is no param `{name}` to set{suggest(name, [*declared, *SIZE_OPTIONS])}"
        scope.context.report.error("unknown-param", message, span)
    params = scope.context.chart_params
    for name, item in declared.items():
        scope.program.span = item.span
        default, outside = item.default, dict(params)
        value = _plain_value(default, scope)
        with scope.context.report.recover():
            if name in SIZE_OPTIONS:
                message = f"`{name}` is already an option; read it with `chart_{name}()`"
                raise error("duplicate", message, item.span)
            if name in given:
                default, value = _overridden(item, given[name], value, scope)
        option = None if value is None else scope.program.param(name, value)
        params[name] = Binding(default, outside, option)
    return scope.but(params=params)


def _plain_value(expr: s.Expr, scope: Scope) -> Expr | None:
    if _has_percent(expr):
        return None
    try:
        value = translate(expr, scope.but(params={}))
    except CompileError:
        return None
    plain = all(isinstance(part, Const | Items) for part in descendants(value))
    return value if plain and value != NONE else None


def _has_percent(expr: object) -> bool:
    if isinstance(expr, s.Number):
        return expr.percent
    if isinstance(expr, tuple):
        return any(map(_has_percent, expr))
    return isinstance(expr, s.Expr | s.Argument) and any(map(_has_percent, vars(expr).values()))


def _overridden(
    item: s.Param, given: object, old: Expr | None, scope: Scope
) -> tuple[s.Expr, Expr | None]:
    expr = as_expression(given, old is not None and old.type in ("text", "date"), item.span)
    value = _plain_value(expr, scope)
    if old is None:
        return expr, value
    value = value and as_type(value, old.type, item.span, scope)
    if value is None or value.type != old.type:
        raise error(
            "type", f"param `{item.name}` needs {TYPE_WORDS[old.type]}, not `{given}`", item.span
        )
    return expr, value
