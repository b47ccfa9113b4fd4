"""The names that local params and the arguments of glyphs bring into scope."""

from transpile.core.diagnostics import error, suggest
from transpile.lower.resolve.scope import Binding, Scope
from transpile.spec import tree as s


def with_params(items: tuple[s.Item, ...], scope: Scope) -> Scope:
    """Below the chart, a `param` is a local name for an expression."""
    for item in items:
        if isinstance(item, s.Param):
            scope = scope.but(
                params={**scope.params, item.name: Binding(item.default, scope.params)}
            )
    return scope


def glyph_arguments(use: s.Use, glyph: s.Glyph, scope: Scope) -> dict[str, Binding]:
    names = [name for name, _ in glyph.parameters]
    given: dict[str, Binding] = {}
    for place, argument in enumerate(use.arguments):
        name = argument.name or (names[place] if place < len(names) else None)
        if name is None:
            raise error("arguments", f"`{glyph.name}` takes {len(names)} arguments", argument.span)
        if name not in names or name in given:
            problem = (
                f"has no parameter `{name}`{suggest(name, names)}"
                if name not in given
                else f"gets `{name}` twice"
            )
            raise error("arguments", f"`{glyph.name}` {problem}", argument.span)
        passed = (
            scope.params.get(argument.value.name) if isinstance(argument.value, s.Name) else None
        )
        given[name] = Binding(
            argument.value,
            scope.params,
            encoded=argument.encoded or bool(passed and passed.encoded),
        )
    bound: dict[str, Binding] = {}
    for name, default in glyph.parameters:
        if name in given:
            bound[name] = given[name]
        elif default is None:
            raise error("arguments", f"`{glyph.name}` needs `{name}`", use.span)
        else:
            bound[name] = Binding(default, {**scope.context.chart_params, **bound})
    return bound
