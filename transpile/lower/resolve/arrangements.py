"""Reads how siblings or copies are placed: `layout:`, `snap` and `match`."""

from collections.abc import Sequence

from transpile.core.diagnostics import error, suggest
from transpile.ir import view as v
from transpile.ir.expr import Expr
from transpile.lower.resolve import values
from transpile.lower.resolve.expressions import typed
from transpile.lower.resolve.scope import Properties, Scope, properties_of
from transpile.spec import catalog
from transpile.spec import tree as s

_VERTEX_WORDS = (*catalog.SIDES, "first", "last", "furthest")


def read_arrangement(properties: Properties, scope: Scope) -> v.Arrangement | None:
    if "layout" not in properties or values.is_none(properties["layout"].value, scope):
        return None
    expr, scope = values.follow(properties["layout"].value, scope)
    arguments = expr.arguments if isinstance(expr, s.Call) else ()
    name = s.Name(expr.function, span=expr.span) if isinstance(expr, s.Call) else expr
    kind = values.word(name, catalog.LAYOUTS, "`layout`", scope)
    known = catalog.LAYOUTS[kind].properties
    options, direction = {}, "right"
    for argument in arguments:
        if argument.name is None and kind == "stack":
            direction = values.word(
                argument.value, catalog.STACK_DIRECTIONS, "a stack's direction", scope
            )
        elif argument.name not in known:
            problem = f"has no option `{argument.name}`" if argument.name else "takes named options"
            hint = suggest(argument.name or "?", known)
            raise error("arguments", f"`{kind}` {problem}{hint}", argument.span)
        else:
            whole = values.hundred_percent("x" if argument.name in ("gap", "radius") else "angle")
            user = f"`{argument.name}`"
            options[argument.name] = typed(argument.value, "number", user, scope, whole)
    return v.Arrangement(kind=kind, direction=direction, options=tuple(options.items()))


def read_constraint(
    constraint: s.Constraint, siblings: Sequence[str], parts: Sequence[str], scope: Scope
) -> v.Constraint:
    """Its subject is one of the `siblings`. Its target may also be one of their `parts`."""

    def handle(name: s.Name, what: s.Expr, reachable: Sequence[str]) -> v.Handle:
        if name.name not in siblings and reachable.count(name.name) > 1:
            message = f"several parts are named `{name.name}`; give them different names"
            raise error("ambiguous", message, name.span)
        if name.name in parts and name.name not in reachable:
            message = f"`{name.name}` is part of another block; name that one, and move it instead"
            raise error("misplaced", message, name.span)
        if name.name not in reachable:
            hint = suggest(name.name, reachable) or f"; name one with `as {name.name}`"
            message = f"no block beside this is named `{name.name}`{hint}"
            raise error("unknown-name", message, name.span)
        word, vertex = _handle(constraint.kind, what, scope)
        return v.Handle(
            block=name.name, what=word, vertex=vertex, span=name.span, what_span=what.span
        )

    options, offset = properties_of(constraint.options), tuple[Expr, ...]()
    if "offset" in options and constraint.kind == "snap":
        offset = values.lengths(options["offset"].value, "`offset`", scope, 2)
    elif "offset" in options:
        offset = (typed(options["offset"].value, "number", "`offset`", scope),)
    return v.Constraint(
        kind="snap" if constraint.kind == "snap" else "match",
        subject=handle(constraint.subject, constraint.subject_point, siblings),
        target=handle(constraint.target, constraint.target_point, [*siblings, *parts]),
        offset=offset,
        axes=values.keyword(options, "only", "xy", scope) or "xy",
        span=constraint.span,
    )


def _handle(kind: str, what: s.Expr, scope: Scope) -> tuple[str, str | int | None]:
    if kind == "match":
        return values.word(what, catalog.MATCHED, "what `match` compares", scope), None
    if not (isinstance(what, s.Call) and what.function == "vertex" and len(what.arguments) == 1):
        return values.word(what, ("origin", *catalog.ANCHORS), "a point", scope), None
    given = what.arguments[0].value
    if isinstance(given, s.Name) and given.name not in scope.params:
        return "vertex", values.word(given, _VERTEX_WORDS, "a vertex", scope)
    return "vertex", int(values.number(given, "a vertex", scope))
