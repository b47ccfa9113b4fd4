"""`extend`: room beyond the data, as a share of its extent."""

from transpile.core.diagnostics import error
from transpile.ir.build import call
from transpile.ir.expr import ONE, ZERO, Expr
from transpile.ir.scales import Fixed, Scale
from transpile.lower.reading import values
from transpile.lower.scaling.scales import POSITIONS, ScaleGroup
from transpile.spec import tree as s


def extended(scale: Scale, group: ScaleGroup) -> Scale:
    option, program = group.options["extend"], group.holder.program
    if group.channel not in POSITIONS or group.type not in ("linear", "log", "time") or group.keys:
        message = "`extend` is for linear, log and time positions that all copies share"
        raise error("arguments", message, option.span)
    expr, scope = values.follow(option.value, group.first.scope)
    listed = (
        values.elements(expr, "`extend`", scope, 2)[0] if isinstance(expr, s.ListOf) else [expr]
    )
    shares = [values.number(share, "`extend`", scope) for share in listed]
    if not all(0 <= share <= 10 for share in shares):
        raise error("arguments", "`extend` is a share from 0 to 10", option.value.span)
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
