"""Reads the options that a scale has collected."""

from collections.abc import Sequence

from transpile.core import colors
from transpile.core.diagnostics import error, suggest
from transpile.ir import view as v
from transpile.ir.build import items, lift, number_of, text_of
from transpile.ir.expr import Expr, Items
from transpile.ir.view import COLORS, POSITIONS
from transpile.ir.walk import found
from transpile.lower.resolve import values
from transpile.lower.resolve.expressions import as_type, translate, typed
from transpile.lower.resolve.scales import ScaleDraft
from transpile.lower.resolve.scope import Scope
from transpile.lower.resolve.steps import sort_value
from transpile.lower.resolve.titles import names_in, title_of
from transpile.spec import catalog
from transpile.spec import tree as s


def read_scale(draft: ScaleDraft, layers: Sequence[v.Layer]) -> v.ScaleDef:
    """`layers` are those that rise from zero along this scale."""
    options, scope = draft.options, draft.first.scope
    modes = [layer.stack for layer in layers if layer.stack]
    stack = "normalize" if "normalize" in modes else next(iter(modes), None)
    nice = options["nice"].value if "nice" in options else None
    scale = v.ScaleDef(
        name=draft.name,
        channel=draft.channel,
        type=draft.type,
        field=draft.first.field,
        domain=_domain(draft, options["domain"].value) if "domain" in options else None,
        scheme=_scheme(options["scheme"].value, scope) if "scheme" in options else None,
        nice=(
            nice.value if isinstance(nice, s.Number) else values.given_flag(options, "nice", scope)
        ),
        zero=values.given_flag(options, "zero", scope),
        reverse=values.flag(options, "reverse", False, scope),
        padding=_padding(draft, options["padding"]) if "padding" in options else None,
        extend=_extend(draft, options["extend"]) if "extend" in options else None,
        exponent=values.given_number(options, "exponent", scope) if draft.type == "pow" else None,
        sort=_sort(draft, options["sort"]) if "sort" in options and draft.discrete else None,
        share=draft.share or None,
        free=draft.share is None,
        unknown=_unknown(draft, options["unknown"].value) if "unknown" in options else None,
        marks=tuple(draft.marks),
        durations=stack != "normalize" and draft.durations,
        binned=any(isinstance(use.field, v.Bin) for use in draft.uses),
        from_zero=bool(layers),
        stack=stack,
        title=_title(draft, stack == "normalize"),
        span=draft.first.item.span,
    )
    scale = scale.replace(ramp=_wants_ramp(draft, scale))
    if "range" in options:
        return scale.replace(range=_range(scale, options["range"], scope))
    if draft.channel in ("d", "src"):
        message = f"say what to choose among: `{draft.channel} ~ … {{ range: […] }}`"
        raise error("arguments", message, scale.span)
    return scale


def _title(draft: ScaleDraft, normalized: bool) -> str:
    exprs = [use.written for use in draft.uses]
    titles = [title for title in dict.fromkeys(map(title_of, exprs)) if title]
    if len(titles) > 1:
        titles = list(dict.fromkeys(name for expr in exprs for name in names_in(expr)))
    title = ", ".join(titles[:3])
    return f"share of {title.removeprefix('sum of ')}" if normalized and title else title


def _domain(draft: ScaleDraft, expr: s.Expr) -> tuple[Expr | None, ...]:
    listed, scope = values.elements(expr, "`domain`", draft.first.scope)
    kind = draft.first.field.type
    if len(listed) < (1 if draft.discrete or draft.type == "threshold" else 2):
        raise error("arguments", "`domain` needs more values", expr.span)
    if draft.discrete:
        return tuple(
            dict.fromkeys(as_type(translate(e, scope), kind, e.span, scope) for e in listed)
        )
    stops = [
        (
            None
            if values.is_none(stop, scope) or values.is_word(stop, "auto")
            else typed(stop, kind, "this domain", scope)
        )
        for stop in listed
    ]
    known = [number for stop in stops if stop and (number := number_of(stop)) is not None]
    if draft.type == "log" and any(number <= 0 for number in known):
        raise error("arguments", "a `log` domain lies above zero; try `type: symlog`", expr.span)
    if draft.type == "threshold" and known != sorted(set(known)):
        raise error("arguments", "the cuts of a `threshold` scale must rise", expr.span)
    if len(stops) > 1 and stops[0] and stops[0] == stops[-1]:
        raise error("arguments", "the ends of this domain are equal", expr.span)
    return tuple(stops)


def _scheme(given: s.Expr, scope: Scope) -> str:
    expr, scope = values.follow(given, scope)
    bare = expr.name if isinstance(expr, s.Name) and expr.name not in scope.params else None
    name = (bare or values.text(expr, "`scheme`", scope)).lower()
    known = [scheme for table in colors.schemes().values() for scheme in table]
    if name not in known:
        raise error("unknown-word", f'unknown scheme "{name}"{suggest(name, known)}', given.span)
    return name


def _wants_ramp(draft: ScaleDraft, scale: v.ScaleDef) -> bool:
    per_copy = scale.free and draft.first.scope.levels
    if scale.channel not in COLORS or not scale.discrete or per_copy or scale.domain:
        return False
    if "range" in draft.options:
        asked = values.keyword(draft.options, "type", catalog.SCALE_TYPES, draft.first.scope)
        return asked in ("sequential", "diverging")
    return scale.scheme is not None and scale.scheme not in colors.schemes()["categorical"]


def _range(scale: v.ScaleDef, option: s.Property, scope: Scope) -> tuple[Expr, ...]:
    listed, scope = values.elements(option.value, "`range`", scope)
    if scale.channel in COLORS:
        blended = scale.ramp or not (scale.discrete or scale.type == "threshold")
        if len(listed) < (2 if blended else 1):
            raise error("arguments", "`range` needs more colours", option.span)
        given = tuple(values.color(color, "`range`", scope) for color in listed)
        fixed = (values.fixed(color, "a colour ramp", option.span, scope) for color in given)
        return tuple(lift(colors.hex_form(text_of(c) or "")) for c in fixed) if blended else given
    if scale.channel == "dash":
        return tuple(values.dash(dash, scope) for dash in listed) or (items(()),)
    if scale.channel in v.LISTED_CHANNELS:
        if not listed:
            raise error("arguments", "`range` is empty", option.span)
        if scale.channel == "shape":
            return tuple(lift(values.word(e, catalog.SYMBOLS, "a shape", scope)) for e in listed)
        return tuple(lift(values.text(choice, "`range`", scope)) for choice in listed)
    if len(listed) < (1 if scale.type == "ordinal" else 2):
        raise error("arguments", "`range` needs two ends", option.span)
    whole = values.hundred_percent(scale.channel)
    return tuple(typed(end, "number", "`range`", scope, whole) for end in listed)


def _unknown(draft: ScaleDraft, expr: s.Expr) -> Expr | None:
    scope = draft.first.scope
    if draft.channel in COLORS:
        return values.color(expr, "`unknown`", scope)
    if draft.channel == "dash":
        return values.dash(expr, scope)
    return None if values.is_none(expr, scope) else typed(expr, "number", "`unknown`", scope)


def _padding(draft: ScaleDraft, option: s.Property) -> tuple[Expr, ...] | None:
    scope, expr = draft.first.scope, option.value
    if draft.channel not in POSITIONS:
        return None
    if not draft.discrete:
        return (typed(expr, "number", "`padding`", scope),)
    listed = isinstance(scope.program.with_defaults(translate(expr, scope)), Items)
    exprs = values.elements(expr, "`padding`", scope, 2)[0] if listed else [expr]
    given = [values.number(share, "`padding`", scope) for share in exprs]
    if min(given) < 0 or (given[0] > 1 and draft.type == "band"):
        raise error("arguments", "`padding` is a share of a band, from 0 to 1", expr.span)
    return lift(given[0]), lift(given[-1])


def _extend(draft: ScaleDraft, option: s.Property) -> tuple[float, float]:
    if draft.channel not in POSITIONS or draft.type not in ("linear", "log", "time"):
        raise error("arguments", "`extend` is for linear, log and time positions", option.span)
    expr, scope = values.follow(option.value, draft.first.scope)
    both = isinstance(expr, s.ListOf)
    listed = values.elements(expr, "`extend`", scope, 2)[0] if both else [expr]
    shares = [values.number(share, "`extend`", scope) for share in listed]
    if not all(0 <= share <= 10 for share in shares):
        raise error("arguments", "`extend` is a share from 0 to 10", option.value.span)
    return shares[0], shares[-1]


def _sort(draft: ScaleDraft, option: s.Property) -> v.Order | None:
    owners = (place for place, use in enumerate(draft.uses) if option in use.item.options)
    owner = draft.uses[place := next(owners, 0)]
    order = read_order(option.value, owner.scope)
    if order and order.by and found(v.Reduce, owner.field):
        message = "computed categories sort `ascending` or `descending`"
        raise error("arguments", message, option.value.span)
    return order and order.replace(of=place)


def read_order(expr: s.Expr, scope: Scope) -> v.Order | None:
    given = values.follow(expr, scope)[0]
    if isinstance(given, s.Nothing):
        return None
    if values.is_word(given, "ascending") or values.is_word(given, "descending"):
        return v.Order(descending=values.is_word(given, "descending"))
    value, descending = sort_value(expr, scope)
    return v.Order(by=value, descending=descending)
