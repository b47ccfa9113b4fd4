"""`extend`: room beyond the data, as a share of its extent."""

from transpile.core.diagnostics import error
from transpile.ir.build import call
from transpile.ir.expr import ONE, ZERO, Expr
from transpile.ir.scales import Fixed, Scale
from transpile.lower.layout.scope import ScaleGroup


def extended(scale: Scale, group: ScaleGroup, shares: tuple[float, float]) -> Scale:
    program = group.holder.program
    if group.keys:
        raise error("arguments", "`extend` is for positions that all copies share", group.span)
    raw = scale.replace(name=program.reserve("data_scale"), range=(ZERO, ONE), unknown=None)
    program.define(raw)
    low, high = (group.fact(end).replace(scale=raw.name) for end in ("start", "end"))

    def moved(end: Expr, share: float) -> Expr:
        if not share:
            return end
        if group.type == "log":
            return end * call("pow", high / low, share)
        if group.type == "time":
            length = call("millis", high) - call("millis", low)
            return call("from_millis", call("millis", end) + call("round", length * share))
        return end + (high - low) * share if share > 0 else end - (high - low) * -share

    ends = moved(low, -shares[0]), moved(high, shares[-1])
    domain = Fixed(name=program.reserve("extended_domain"), values=ends)
    program.define(domain)
    return scale.replace(domain=domain.name, nice=None)
