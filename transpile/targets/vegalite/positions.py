"""Positions that Vega-Lite's own encodings can give."""

from transpile.ir.build import call, difference, number_of
from transpile.ir.expr import ZERO, Call, Expr, Scaled, ScaleInfo
from transpile.ir.scales import Scale
from transpile.ir.walk import descendants


def encoded(position: Expr, scale: Scale | None, share: float = 0.5) -> tuple[Expr, float] | None:
    """The value and the offset in pixels, if a position is this far into a band of the scale."""
    if scale is None or (use := _only_use(position, scale)) is None:
        return None
    rest = difference(position, use)
    if share and scale.discrete and (scale.padding_inner < 1 or number_of(rest) is None):
        rest = difference(rest, share * bandwidth(scale))
    offset = number_of(rest)
    return None if offset is None else (use.value, offset)


def dodged(start: Expr, end: Expr, scale: Scale, inner: Scale | None) -> tuple[Expr, Expr] | None:
    """The values on both scales, if the ends are those of an `inner` band within a band."""
    if inner is None or inner.kind != "band" or inner.range != (ZERO, bandwidth(scale)):
        return None
    band, part = _only_use(start, scale), _only_use(start, inner)
    if band is None or part is None or difference(start, band + part) != ZERO:
        return None
    return (band.value, part.value) if difference(end, start) == bandwidth(inner) else None


def narrowed(start: Expr, end: Expr, scale: Scale) -> tuple[Expr, Expr, Expr] | None:
    """Two values, and by how much to move the first towards the second, if both move inwards."""
    match start:
        case Call(function="add", args=(Call(function="min", args=(a, b)), inset)):
            if not (isinstance(a, Scaled) and isinstance(b, Scaled)) or scale.discrete:
                return None
            if a.scale == b.scale == scale.name and end == call("max", a, b) - inset:
                return a.value, b.value, call("sign", b - a) * inset
    return None


def bandwidth(scale: Scale) -> Expr:
    return ScaleInfo(scale=scale.name, fact="bandwidth")


def _only_use(position: Expr, scale: Scale) -> Scaled | None:
    uses = {p for p in descendants(position) if isinstance(p, Scaled) and p.scale == scale.name}
    return uses.pop() if len(uses) == 1 else None
