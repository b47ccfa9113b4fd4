"""What the compiler makes of one mark, for operations that cannot tell from its text."""

from dataclasses import dataclass, replace

from transpile import api
from transpile.core.diagnostics import CompileError, Span
from transpile.edit.addresses import at_route, put
from transpile.evaluate import evaluate
from transpile.ir.view import Layer
from transpile.spec import tree as s

_MARKED = Span("<edited mark>")


@dataclass(frozen=True)
class Meaning:
    """`numbered_bands` are the positions that take numbers as categories."""

    layer: Layer
    numbered_bands: tuple[str, ...]


def meaning_of(spec: s.Spec, route: tuple[int, ...], options: api.Options) -> Meaning | None:
    """None if the spec does not compile, as it need not between two operations."""
    marked = put(spec, route, replace(at_route(spec, route).node, span=_MARKED))
    view = api.compile(marked, "view", embed=False, **_lenient(options)).view
    layer = next((one for one in view.layers if one.span == _MARKED), None) if view else None
    if view is None or layer is None:
        return None
    numbers = (one for one in layer.encodings if one.field.type == "number")
    bands = (one.channel for one in numbers if one.scale and view.scale(one.scale).type == "band")
    return Meaning(layer, tuple(bands))


def count_shapes(spec: s.Spec, options: api.Options) -> int | None:
    try:
        shapes = evaluate(api.build(spec, **_lenient(options))).shapes
    except CompileError:
        return None
    return sum(shape.role == "data" for shape in shapes)


def _lenient(options: api.Options) -> api.Options:
    return {**options, "strict": False}
