"""Defines domains and scales, once every mark has had its say."""

from transpile.core import colors
from transpile.core.diagnostics import error
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import call, lift, number_of, text_of, when
from transpile.ir.expr import ONE, ZERO, Column, Expr, Rank, ScaleInfo, Values
from transpile.ir.routines import run
from transpile.ir.scales import Categories, Domain, Extent, Fixed, Part, Scale
from transpile.ir.view import COLORS, LISTED_CHANNELS, POSITIONS, Reduce
from transpile.ir.walk import found
from transpile.lower import pending
from transpile.lower.layout.binding import bind, chart_wide
from transpile.lower.layout.copies import on_copies
from transpile.lower.layout.scaling import ranges
from transpile.lower.layout.scaling.extension import extended
from transpile.lower.layout.scope import Context, DomainDraft, ScaleGroup
from transpile.lower.program import Rows
from transpile.lower.text_forms import to_key

BAND_PADDING = 0.2
DEFAULT_TICKS = 5
_SIZE_CHANNELS = (
    "r",
    "width",
    "height",
    "scale",
    "scale_x",
    "scale_y",
    "stroke_width",
    "font_size",
)
_KINDS = {"sqrt": "pow", "point": "band", "sequential": "linear", "diverging": "linear"}


def define_scales(context: Context) -> None:
    for group in context.scales.values():
        context.program.span = group.span
        with context.report.recover():
            if group is group.domain.members[0]:
                _define_domain(group.domain)
            _define_scale(group)


def _define_domain(domain: DomainDraft) -> None:
    first = domain.members[0]
    program = first.holder.program
    if given := next((group for group in domain.members if group.definition.domain), None):
        program.define(Fixed(name=domain.name, values=_given_stops(given), span=given.span))
    elif first.type == "threshold":
        message = "a `threshold` scale needs its cuts, as in `domain: [10, 20]`"
        raise error("arguments", message, first.span)
    elif first.discrete:
        program.define(_categories(domain))
    else:
        program.define(_extent(domain, domain.name))


def _given_stops(group: ScaleGroup) -> tuple[Expr, ...]:
    stops = (
        (
            _automatic_end(group, last=place > 0)
            if stop is None
            else to_key(stop) if group.discrete else stop
        )
        for place, stop in enumerate(group.definition.domain or ())
    )
    return tuple(chart_wide(stop, "`domain`", group.span, group.first.scope) for stop in stops)


def _automatic_end(group: ScaleGroup, last: bool) -> Expr:
    program, domain = group.holder.program, group.domain
    extent = _extent(domain, program.reserve("data_extent")).replace(keys=())
    name = program.reserve("data_scale")
    nice = _tick_count(domain) if is_niced(group, given=False) else None
    program.define(extent)
    fields = {"name": name, "domain": extent.name, "range": (ZERO, ONE), "nice": nice}
    program.define(Scale.from_fields({**fields, "kind": _KINDS.get(group.type, group.type)}))
    return ScaleInfo(scale=name, fact="end" if last else "start", type=group.first.value.type)


def _extent(domain: DomainDraft, name: str) -> Extent:
    first = domain.members[0]
    parts, include = list(dict.fromkeys(domain.parts)), list(dict.fromkeys(domain.include))
    is_date, is_log = first.value_type == "date", any(g.type == "log" for g in domain.members)
    zero = any(
        group.definition.from_zero or group.channel in _SIZE_CHANNELS for group in domain.members
    )
    zero = next((g.definition.zero for g in domain.members if g.definition.zero is not None), zero)
    if zero and not is_date and not is_log and ZERO not in include:
        include.insert(0, ZERO)
    if first.type == "diverging":
        parts += [part.replace(value=-part.value) for part in parts]
        include += [-value for value in include]
    return Extent(
        name=name,
        keys=domain.keys,
        kind="date" if is_date else "log" if is_log else "number",
        parts=tuple(parts),
        include=tuple(include),
        span=first.span,
    )


def _part(source: tuple[Rows, Expr]) -> Part:
    return Part(table=source[0].name, value=to_key(source[1]))


def _categories(domain: DomainDraft) -> Categories:
    sources = domain.categories
    parts = [_part(source.whole) for source in sources]
    for group in domain.members:
        if group.definition.sort and sources:
            parts = _sorted_parts(group, group.definition.sort)
            break
    in_full = [source.whole for source in sources if not source.filtered]
    narrowed = domain.keys or any(source.whole not in in_full for source in sources)
    only = [_part(source.shown) for source in sources] if narrowed else []
    return Categories(
        name=domain.name,
        keys=domain.keys,
        parts=tuple(dict.fromkeys(parts)),
        only=tuple(dict.fromkeys(only)),
        span=domain.members[0].span,
    )


def _sorted_parts(group: ScaleGroup, order: v.Order) -> list[Part]:
    sources, descending = group.domain.categories, order.descending
    if order.by is None:
        distinct = list(dict.fromkeys(source.whole for source in sources))
        if len({value.type for _, value in distinct}) > 1:
            distinct = [(rows, to_key(value)) for rows, value in distinct]
        rows, key = _distinct_values(distinct)
        return [_part((rows.sort(key, descending=descending).named("sorted_categories"), key))]
    owner = group.definition.name, order.of
    source = next(
        (s for s in sources if (s.channel.encoding.scale, s.channel.encoding.place) == owner),
        sources[0],
    )
    scope = source.channel.scope
    value = bind(order.by, scope)
    rows, key = pending.derive(scope.rows, "category", source.channel.field)
    value = pending.first_of_columns(value, (key,))
    rows, columns = pending.aggregate(rows, (key,), found(Reduce, value))
    rows, value = pending.resolve(rows, pending.replaced(value, columns))
    rows = rows.sort(value, descending=descending).named(f"{key.name}_order")
    return [
        _part((rows, key)),
        *(_part(other.whole) for other in sources if other.whole != source.whole),
    ]


def _distinct_values(sources: list[tuple[Rows, Expr]]) -> tuple[Rows, Expr]:
    rows, value = sources[0]
    if len(sources) == 1:
        rows, key = rows.derive("category", value)
    else:
        name = rows.program.new_key("category")
        parts = [table.then(t.Derive(name=name, value=part)) for table, part in sources]
        key = parts[0].column(name)
        rows = rows.program.union("categories", parts, (key,))
    return rows.aggregate((key,), [])[0], key


def is_niced(group: ScaleGroup, given: bool) -> bool:
    if group.type not in ("linear", "sqrt", "pow", "symlog", "sequential", "diverging"):
        return False
    scale = group.definition
    if scale.nice is not None:
        return scale.nice is not False
    whole_turn = scale.channel == "angle" and scale.stack
    exact = given or scale.binned or whole_turn or scale.extend or scale.stack == "normalize"
    exact = exact or scale.durations  # Round milliseconds are no round durations.
    return scale.channel in POSITIONS and not exact and scale.type != "symlog"


def _tick_count(domain: DomainDraft) -> Expr:
    """Scales that share a domain round it alike."""
    first = domain.members[0]
    if (count := first.definition.nice) and count is not True:
        return lift(min(count, 1000))
    if first.tick_count is None or (first.keys and len(domain.members) > 1):
        return lift(DEFAULT_TICKS)
    return lift(DEFAULT_TICKS) if found(pending.Outer, first.tick_count) else first.tick_count


def _define_scale(group: ScaleGroup) -> None:
    given, program = group.definition, group.holder.program
    domain = program.definitions.get(group.domain.name)
    stops = domain.values if isinstance(domain, Fixed) else None
    outputs = _outputs(group, stops)
    if given.reverse:
        outputs.reverse()
    scale = Scale.from_fields(
        {
            "name": group.name,
            "kind": _KINDS.get(group.type, group.type),
            "domain": group.domain.name,
            "range": tuple(outputs),
            "nice": _tick_count(group.domain) if is_niced(group, stops is not None) else None,
            "exponent": 0.5 if group.type == "sqrt" else 1.0,
            "unknown": ranges.unknown_output(group),
            "span": group.span,
        }
    )
    if given.exponent is not None:
        scale = scale.replace(exponent=given.exponent)
    if group.type in ("log", "time") and given.nice:
        scale = _rounded_outwards(scale, group)
    if given.extend:
        scale = extended(scale, group, given.extend)
    _define_ruler(scale, group)
    if group.format_step and scale.nice and stops is None:
        scale = _widened(scale, group, group.format_step)
    scale = _padded(scale, group).replace(zoom=given.zoom)
    if group.ramp:
        unit = Fixed(name=program.reserve("unit_interval"), values=(ZERO, ONE))
        program.define(unit)
        program.define(Scale(name=group.ramp, kind="linear", domain=unit.name, range=scale.range))
        scale = scale.replace(kind="band", range=(ZERO, ONE))
    if group.keys:
        copies, scale = on_copies(group.holder, scale)
        scale = scale.replace(copies=copies.name, keys=group.keys)
    elif found(pending.Outer, scale):
        raise error(
            "not-constant", "this scale's options must be the same for all copies", group.span
        )
    program.define(scale)


def _widened(scale: Scale, group: ScaleGroup, step: float) -> Scale:
    """Values from 0.2 to 0.8 that are labelled as whole numbers need an axis from 0 to 1."""
    if group.domain.keys or len(group.domain.members) > 1 or not group.guide.customised:
        return scale
    program = group.holder.program
    ends = program.value(f"{group.channel}_ends", run("widen", group.values(), step))
    values = tuple(call(end, ends, kind="number") for end in ("first", "last"))
    domain = Fixed(name=program.reserve("round_domain"), values=values)
    program.define(domain)
    return scale.replace(domain=domain.name)


def _define_ruler(scale: Scale, group: ScaleGroup) -> None:
    program = group.holder.program
    domain = program.definitions.get(scale.domain)
    ruler = Scale(name=group.ruler, kind=scale.kind, domain=scale.domain, range=(ZERO, ONE))
    if isinstance(domain, Domain) and domain.keys and group.discrete:
        ruler = ruler.replace(domain=program.reserve(f"all_{group.channel}"))
        program.define(domain.replace(name=ruler.domain, keys=()))
    elif group.domain.keys and not group.discrete:
        ruler = ruler.replace(copies=group.holder.copies.name, keys=group.keys)
    program.define(ruler)
    values: Expr = Values(domain=ruler.domain, type="list")
    if zoom := group.definition.zoom:
        values = call("zoomed", zoom, values, kind="list")
    program.define(t.Value(name=group.values_name, value=values))


def _outputs(group: ScaleGroup, stops: tuple[Expr, ...] | None) -> list[Expr]:
    classes = len(stops) + (group.type == "threshold") if stops else None
    if group.channel in COLORS:
        outputs = ranges.color_range(group, classes)
    elif group.channel == "dash":
        outputs = ranges.dash_range(group)
    elif group.channel in ("shape", "d", "src"):
        outputs = [lift(place) for place in range(len(ranges.listed_choices(group)))]
    else:
        outputs = ranges.numeric_range(group)
    if classes is None or group.discrete or classes == len(outputs):
        return outputs
    if group.type == "threshold" and len(outputs) > classes and not group.definition.range:
        return outputs[:classes]
    if group.type != "threshold" and classes == 2:
        return outputs
    if group.channel in COLORS and group.type != "threshold":
        return _spread_stops(group, outputs)
    if len(outputs) == 2 and outputs[0].type == "number" and group.type == "threshold":
        return [
            outputs[0] + (outputs[1] - outputs[0]) * (i / (classes - 1)) for i in range(classes)
        ]
    raise error("arguments", f"this domain needs a `range` of {classes} values", group.span)


def _spread_stops(group: ScaleGroup, outputs: list[Expr]) -> list[Expr]:
    """Divides each stretch of the domain, so that it has as many stops as there are colours."""
    program = group.holder.program
    domain = program.definitions[group.domain.name]
    assert isinstance(domain, Fixed)
    stops = domain.values
    pieces = max(1, (len(outputs) - 1) // (len(stops) - 1)) if stops[0].type == "number" else 1
    pairs = zip(stops, stops[1:], strict=False)
    spread = [a + (b - a) * (i / pieces) if i else a for a, b in pairs for i in range(pieces)]
    program.define(domain.replace(values=(*spread, stops[-1])))
    return list(map(lift, colors.sample([text_of(c) or "" for c in outputs], len(spread) + 1)))


def _rounded_outwards(scale: Scale, group: ScaleGroup) -> Scale:
    """To powers of ten, or to whole days, months or years."""
    program = group.holder.program
    if group.keys:
        raise error("arguments", f"a `{group.type}` scale of one copy cannot be `nice`", group.span)
    raw = scale.replace(name=program.reserve("data_scale"), range=(ZERO, ONE), unknown=None)
    program.define(raw)
    low, high = (group.fact(end).replace(scale=raw.name) for end in ("start", "end"))
    if group.type == "log":
        ends = [
            call("pow", 10, call(f, call("log10", v))) for f, v in (("floor", low), ("ceil", high))
        ]
    else:
        days = (call("millis", high) - call("millis", low)) / run("from_days", 1)
        before_high = call("from_millis", call("millis", high) - 1)
        ends = [low, high]
        for unit, least in (("day", 3), ("month", 90), ("year", 1400)):
            whole = call("floor_date", low, unit), call(
                "next_date", call("floor_date", before_high, unit), unit
            )
            ends = [when(call("ge", days, least), a, b) for a, b in zip(whole, ends, strict=True)]
    domain = Fixed(name=program.reserve("round_domain"), values=tuple(ends))
    program.define(domain)
    return scale.replace(domain=domain.name)


def _padded(scale: Scale, group: ScaleGroup) -> Scale:
    scope, given = group.first.scope, group.definition.padding
    two_sizes = len(scale.range) == 2 and group.channel not in (*COLORS, *LISTED_CHANNELS)
    if group.type == "ordinal" and two_sizes:
        return scale.replace(kind="band", padding_inner=1.0)
    if scale.kind != "band":
        if given is None:
            return scale
        start, *middle, end = scale.range
        inset = chart_wide(given[0], "`padding`", group.span, scope) * call("sign", end - start)
        return scale.replace(range=(start + inset, *middle, end - inset))
    if len(scale.range) != 2:
        return scale.replace(kind="ordinal")
    if group.channel == "angle":
        # Rings that share their categories line up, whether they hold dots or arcs.
        rings = (other for other in group.domain.members if other.channel == "angle")
        group.fills_band = any(ring.fills_band for ring in rings)
    inner, outer = _band_padding(group)
    if group.centring:
        centring = lift(0.5 if group.fills_band else 0)
        scope.program.define(t.Value(name=group.centring.name, value=centring))
    return scale.replace(padding_inner=inner, padding_outer=outer)


def _band_padding(group: ScaleGroup) -> tuple[float, float]:
    given = [number_of(share) or 0.0 for share in group.definition.padding or ()]
    if group.channel == "angle" and is_full_circle(group):
        inner = (given or [BAND_PADDING])[0] if group.fills_band else 0.0
        return inner, inner / 2
    if group.type == "point" or (group.channel == "angle" and not group.fills_band):
        return 1.0, given[-1] if given else 0.0 if group.channel == "angle" else 0.5
    return (given[0], given[-1]) if given else (BAND_PADDING, BAND_PADDING)


def is_full_circle(group: ScaleGroup) -> bool:
    start, *_, end = ranges.numeric_range(group)
    return abs(group.holder.program.estimate(end - start)) >= 360 - 1e-6


def first_appearance(whole: Rows, value: Expr, key: Column) -> Expr:
    """Something to sort by, to have values in the order in which the whole table has them."""
    program = whole.program
    rows, value = pending.resolve(whole, value)
    name = program.reserve(f"{key.name}_order")
    program.define(Categories(name=name, parts=(_part((rows, value)),), span=program.span))
    return Rank(domain=name, value=to_key(key))
