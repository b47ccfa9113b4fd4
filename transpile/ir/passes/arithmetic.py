"""Scales and their Ticks as plain arithmetic, for targets that cannot make a scale for each copy.

What remains afterwards belongs to scales without copies: Rank; Values; the `count` and Ticks of
a discrete scale; the `start` and `end` of a continuous one; and values and facts of those that the
target keeps, which then have no `unknown`. Colours are always blended by a scale that is kept.
"""

from collections.abc import Callable
from dataclasses import field
from functools import partial
from typing import TypeVar

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.base import Model
from transpile.ir.build import call, items, lift, missing_value, when
from transpile.ir.expr import ONE, ZERO, Column, Expr, Rank, Scaled, ScaleInfo, Var
from transpile.ir.nodes import Chart, Node
from transpile.ir.passes import ticks
from transpile.ir.passes.builder import Builder, Rows, same_keys
from transpile.ir.passes.categories import distinct_rows, merge_parts, order_of
from transpile.ir.passes.interpolation import interpolate
from transpile.ir.scales import DAY, Categories, Extent, Fixed, Part, Scale
from transpile.ir.walk import columns_in, descendants, rewrite, substitute

M = TypeVar("M", bound=Model)

_TICK = Column(name="value", type="text")
_OF_NOTHING = {"number": (0.0, 1.0), "log": (1.0, 10.0), "date": (0.0, DAY)}


def scales_to_arithmetic(chart: Chart, keep: Callable[[Scale], bool] = lambda s: False) -> Chart:
    """The chart must be flat: each node is a mark that reads only its own table."""
    builder = Builder(chart)
    scales = _Scales(builder, keep)
    for definition in list(builder.definitions.values()):
        builder.define(scales.definition(definition))
    return builder.finish([scales.node(node) for node in chart.children])


@dataclass
class _State:
    """A scale's numbers, as read in `table`, which has a row for each copy. Dates are numbers."""

    table: str | None = None
    stops: list[Expr] = field(default_factory=list)
    outputs: list[Expr] = field(default_factory=list)
    facts: dict[str, Expr] = field(default_factory=dict)
    unknown: Expr | None = None
    origin: Expr = ZERO
    stride: Expr = ZERO
    order: str | None = None
    ranks: tuple[str, Column, Column] | None = None


class _Scales:
    def __init__(self, builder: Builder, keep: Callable[[Scale], bool]) -> None:
        self.builder = builder
        self.members = {
            name: {part.value for part in (*domain.parts, *domain.only)} | {_TICK}
            for name, domain in builder.definitions.items()
            if isinstance(domain, Categories)
        }
        merge_parts(builder)
        self.originals = {n: d for n, d in builder.definitions.items() if isinstance(d, Scale)}
        self.domains = dict(builder.definitions)
        self.kept = {
            name
            for name, scale in self.originals.items()
            if not scale.copies and (keep(scale) or _blends_colours(scale))
        }

    def node(self, node: Node) -> Node:
        rows = self.builder.rows(node.table)
        node = self.resolve(rows, node)
        return node.replace(table=rows.named(f"{node.name}_rows")) if rows.steps else node

    def definition(self, definition: t.Definition) -> t.Definition:
        match definition:
            case t.Table():
                source = definition.source
                rows = (
                    self._ticks(source)
                    if isinstance(source, t.Ticks)
                    else Rows(self.builder, source)
                )
                for step in definition.steps:
                    rows.then(self.resolve(rows, step))
                return definition.replace(source=rows.source, steps=tuple(rows.steps))
            case t.Summary():
                rows = self.builder.rows(definition.table)
                measure = self.resolve(rows, definition.measure)
                return definition.replace(measure=measure, table=rows.named(definition.table))
            case Extent(keys=()) | Categories(keys=()):
                parts = tuple(map(self._part, definition.parts))
                plain = self.resolve(self.builder.rows(None), definition.replace(parts=()))
                return plain.replace(parts=parts)
            case Scale(copies=None):
                return self.resolve(self.builder.rows(None), definition.replace(unknown=None))
            case t.Value() | t.Param() | Fixed(keys=()):
                return self.resolve(self.builder.rows(None), definition)
        return definition

    def _part(self, part: Part) -> Part:
        rows = self.builder.rows(part.table)
        value = self.resolve(rows, part.value)
        return Part(table=rows.named(f"{part.table}_scaled"), value=value)

    def resolve(self, rows: Rows, model: M) -> M:
        """Replaces the uses of scales, and adds to the rows the joins that they need."""
        if not any(isinstance(part, Scaled | ScaleInfo) for part in descendants(model)):
            return model
        done: dict[Model, Expr] = {}

        def change(part: Model) -> Model:
            if not isinstance(part, Scaled | ScaleInfo):
                return part
            if part not in done:
                done[part] = self._use(rows, part)
            return done[part]

        return rewrite(model, change)

    def _use(self, rows: Rows, use: Scaled | ScaleInfo) -> Expr:
        scale = self.originals[use.scale]
        if scale.name in self.kept:
            return use if isinstance(use, ScaleInfo) else self._kept_value(rows, scale, use)
        state = self._state(scale)
        if isinstance(use, Scaled):
            return self._value(rows, scale, state, use)
        fact = self._fetch(rows, scale, state, state.facts.get(use.fact, ZERO))[0]
        return call("from_millis", fact) if use.type == "date" else fact

    def _kept_value(self, rows: Rows, scale: Scale, use: Scaled) -> Expr:
        value: Expr = use
        if scale.kind == "log":
            value = use.replace(value=_positive(use.value))
        if scale.unknown is None or self._is_member(scale, use.value):
            return value
        return when(self._is_unknown(scale, use.value), self.resolve(rows, scale.unknown), use)

    def _is_member(self, scale: Scale, value: Expr) -> bool:
        """Whether the value is one that the scale's categories were gathered from."""
        return value in self.members.get(scale.domain, ())

    def _is_unknown(self, scale: Scale, value: Expr) -> Expr:
        if scale.discrete:
            return call("lt", Rank(domain=scale.domain, value=value), 0)
        return call("not", call("gt", value, 0)) if scale.kind == "log" else call("missing", value)

    def _fetch(self, rows: Rows, scale: Scale, state: _State, *values: Expr) -> list[Expr]:
        """Brings values from the scale's table to these rows."""
        if state.table is None:
            return list(values)
        joined: dict[Expr, Expr] = self.builder.once((rows, scale.name), dict)
        if any(isinstance(step, t.Aggregate | t.Impute) for step in rows.steps):
            joined = {}
        lacking = [c for c in columns_in(values) if c not in joined and c not in scale.keys]
        if lacking:
            taken = rows.join(state.table, same_keys(scale.keys), *lacking)
            joined.update(zip(lacking, taken, strict=True))
        return [substitute(value, joined) for value in values]

    # The numbers of a scale

    def _state(self, scale: Scale) -> _State:
        return self.builder.once(("state", scale.name), partial(self._new_state, scale))

    def _new_state(self, scale: Scale) -> _State:
        rows, state = self.builder.rows(scale.copies), _State()
        let = _prefixed(rows, scale.name)
        state.outputs = [self.resolve(rows, output) for output in scale.range]
        state.unknown = scale.unknown and self.resolve(rows, scale.unknown)
        if scale.discrete:
            self._count_categories(rows, scale, state)
        else:
            state.stops = self._stops(rows, scale)
            state.facts = {
                "start": state.stops[0],
                "end": state.stops[-1],
                "domain": items(state.stops),
            }
        if scale.kind == "band":
            _lay_out_bands(let, scale, state)
        state.table = rows.named(f"{scale.name}_scales") if scale.copies else None
        return state

    def _plain_twin(self, scale: Scale, domain: str) -> str:
        """A scale that serves only to tell facts about a domain that has no keys."""
        if not scale.copies and scale.nice is None:
            return scale.name
        kind = "ordinal" if scale.discrete else scale.kind
        name = self.builder.names.fresh(f"{scale.name}_data")
        return self.builder.define(Scale(name=name, kind=kind, domain=domain, range=(ZERO, ONE)))

    def _stops(self, rows: Rows, scale: Scale) -> list[Expr]:
        domain, let = self.domains[scale.domain], _prefixed(rows, scale.name)
        if isinstance(domain, Extent) and domain.keys:
            stops = self._extent(rows, domain)
        elif isinstance(domain, Fixed) and scale.name not in self.kept:
            stops = [_number(self.resolve(rows, value)) for value in domain.values]
        else:
            twin = scale.name if scale.name in self.kept else self._plain_twin(scale, domain.name)
            kind = "date" if scale.kind == "time" else "number"
            facts = ({"scale": twin, "fact": end, "type": kind} for end in ("start", "end"))
            stops = [_number(ScaleInfo.from_fields(fact)) for fact in facts]
        if scale.nice is None or scale.name in self.kept or scale.kind in ("log", "time"):
            return stops
        start, *middle, end = stops
        rising = lift(True) if isinstance(domain, Extent) else call("le", start, end)
        count = self.resolve(rows, scale.nice)
        low, high = ticks.nice(let, when(rising, start, end), when(rising, end, start), count)
        return [when(rising, low, high), *middle, when(rising, high, low)]

    def _extent(self, rows: Rows, domain: Extent) -> list[Expr]:
        def usable(value: Expr) -> Expr:
            return _positive(value) if domain.kind == "log" else _number(value)

        found = [(usable(self.resolve(rows, value)),) * 2 for value in domain.include]
        for part in map(self._part, domain.parts):
            ends = [self.builder.column(name) for name in ("low", "high")]
            measures = (
                t.Measure(name=ends[0].name, reducer="min", value=usable(part.value)),
                t.Measure(name=ends[1].name, reducer="max", value=usable(part.value)),
            )
            step = t.Aggregate(keys=domain.keys, measures=measures)
            table = self.builder.rows(part.table).then(step).named(f"{domain.name}_ends")
            least, greatest = rows.join(table, same_keys(domain.keys), *ends)
            found.append((least, greatest))
        low, high = found[0] if found else (missing_value("number"),) * 2
        for other_low, other_high in found[1:]:
            low = rows.let("low", _skipping_missing("min", low, other_low))
            high = rows.let("high", _skipping_missing("max", high, other_high))
        wider = {
            "log": (low / 2, low * 2),
            "date": (low - DAY, low + DAY),
            "number": (when(call("eq", low, 0), 0, low - 1), low + 1),
        }[domain.kind]
        ends_of = zip(("start", "end"), (low, high), wider, _OF_NOTHING[domain.kind], strict=True)
        return [
            rows.let(preferred, when(call("lt", low, high), end, call("coalesce", wide, nothing)))
            for preferred, end, wide, nothing in ends_of
        ]

    def _count_categories(self, rows: Rows, scale: Scale, state: _State) -> None:
        domain = self.domains[scale.domain]
        if not isinstance(domain, Categories) or not domain.keys:
            state.order, twin = domain.name, self._plain_twin(scale, domain.name)
            state.facts["count"] = ScaleInfo(scale=twin, fact="count")
            return
        order = order_of(self.builder, f"{domain.name}_order", tuple(map(self._part, domain.parts)))
        shown, value = distinct_rows(self.builder, tuple(map(self._part, domain.only)), domain.keys)
        place = shown.store("place", Rank(domain=order, value=value))
        shown.then(t.Filter(test=call("ge", place, 0)), t.Sort(by=(t.SortKey(value=place),)))
        rank = shown.enumerate("rank", domain.keys)
        count = shown.window(domain.keys, t.Measure(name="count", reducer="count"))
        state.ranks = shown.named(f"{domain.name}_ranks"), value, rank
        (taken,) = rows.join(state.ranks[0], same_keys(domain.keys), count)
        state.facts["count"] = rows.let("count", call("coalesce", taken, 0))

    # Values

    def _value(self, rows: Rows, scale: Scale, state: _State, use: Scaled) -> Expr:
        fetch = partial(self._fetch, rows, scale, state)
        unknown = fetch(state.unknown)[0] if state.unknown else None
        if scale.discrete:
            return self._discrete_value(rows, scale, state, use, unknown)
        value, size = _number(use.value), len(state.stops)
        both = fetch(*state.stops, *state.outputs)
        stops, outputs = both[:size], both[size:]
        if scale.kind == "threshold":
            result, unknown = outputs[0], unknown or missing_value(use.type)
            for cut, output in zip(stops, outputs[1:], strict=False):
                result = when(call("ge", value, cut), output, result)
        elif _blends_colours(scale):
            shares = [lift(i / (size - 1)) for i in range(size)]
            share = interpolate(scale, value, stops, shares)
            result = Scaled(scale=self._ramp(scale), value=share, type="text")
        else:
            result = interpolate(scale, value, stops, outputs)
        return when(self._is_unknown(scale, value), unknown, result) if unknown else result

    def _ramp(self, scale: Scale) -> str:
        def define() -> str:
            fresh = self.builder.names.fresh
            unit = self.builder.define(Fixed(name=fresh("unit_interval"), values=(ZERO, ONE)))
            name = fresh(f"{scale.name}_ramp")
            return self.builder.define(
                Scale(name=name, kind="linear", domain=unit, range=scale.range)
            )

        return self.builder.once(("ramp", scale.name), define)

    def _discrete_value(
        self, rows: Rows, scale: Scale, state: _State, use: Scaled, unknown: Expr | None
    ) -> Expr:
        domain = self.domains[scale.domain]
        assert isinstance(domain, Categories | Fixed)
        if state.ranks:
            table, category, place = state.ranks
            on = (*same_keys(domain.keys), (rows.store("category", use.value), category))
            rank: Expr = rows.join(table, on, place)[0]
        else:
            rank = Rank(domain=domain.name, value=use.value)
        if scale.kind == "band":
            origin, stride = self._fetch(rows, scale, state, state.origin, state.stride)
            result = origin + stride * rank
        else:
            outputs = items(self._fetch(rows, scale, state, *state.outputs))
            listed = (
                outputs
                if columns_in(outputs)
                else self.builder.value(f"{scale.name}_range", outputs)
            )
            result = call("pick", listed, call("rem", rank, len(outputs.items)), kind=use.type)
        if self._is_member(scale, use.value) and not state.ranks:
            return result
        otherwise = unknown or (items([]) if use.type == "list" else missing_value(use.type))
        return when(call("ge", rank, 0), result, otherwise)

    # Ticks

    def _ticks(self, source: t.Ticks) -> Rows:
        scale = self.originals[source.scale]
        if scale.discrete and not scale.copies:
            return Rows(self.builder, source.replace(count=None))
        state = self._state(scale)
        rows, index = self.builder.rows(state.table), Column(name="index")
        if scale.discrete:
            rows.then(t.Expand(count=state.facts["count"], name=index.name))
            value = self._category_at(rows, scale, state, index)
        else:
            value = self._tick_at(rows, scale, state, source.count or lift(10), index)
        return rows.then(t.Derive(name="value", value=value))

    def _category_at(self, rows: Rows, scale: Scale, state: _State, index: Column) -> Expr:
        domain, twin = self.domains[scale.domain], state.facts["count"]
        if state.ranks and isinstance(domain, Categories):
            table, category, rank = state.ranks
            return rows.join(table, (*same_keys(domain.keys), (index, rank)), category)[0]
        assert isinstance(twin, ScaleInfo)
        table = self.builder.table(f"{scale.name}_categories", t.Ticks(scale=twin.scale))
        return rows.join(table, [(index, index)], Column(name="value", type="text"))[0]

    def _tick_at(self, rows: Rows, scale: Scale, state: _State, count: Expr, index: Column) -> Expr:
        start, end = state.stops[0], state.stops[-1]
        is_extent = isinstance(self.domains[scale.domain], Extent)
        rising = lift(True) if is_extent else call("le", start, end)
        low, high = when(rising, start, end), when(rising, end, start)
        choose = {"log": ticks.log_ticks, "time": ticks.time_ticks}.get(
            scale.kind, ticks.linear_ticks
        )
        let = _prefixed(rows, f"{scale.name}_tick")
        named = self.domains.get(count.name) if isinstance(count, Var) else None
        count = self.resolve(rows, named.value if isinstance(named, t.Value) else count)
        run = choose(let, let("low", low), let("high", high), count)
        total = let("count", run.count)
        rows.then(t.Expand(count=total, name=index.name))
        value = run.at(when(rising, index, total - 1 - index))
        return call("from_millis", value) if scale.kind == "time" else value


def _prefixed(rows: Rows, prefix: str) -> ticks.Let:
    return lambda preferred, value: rows.let(f"{prefix}_{preferred}", value)


def _blends_colours(scale: Scale) -> bool:
    return not scale.discrete and scale.kind != "threshold" and scale.range[0].type == "text"


def _number(value: Expr) -> Expr:
    return call("millis", value) if value.type == "date" else value


def _positive(value: Expr) -> Expr:
    return when(call("gt", value, 0), value, missing_value("number"))


def _skipping_missing(function: str, a: Expr, b: Expr) -> Expr:
    return call(function, call("coalesce", a, b), call("coalesce", b, a))


def _lay_out_bands(let: ticks.Let, scale: Scale, state: _State) -> None:
    first, last, count = state.outputs[0], state.outputs[-1], state.facts["count"]
    inner, length = min(1.0, scale.padding_inner), last - first
    slots = call("max", 1, count + (2 * scale.padding_outer - inner))
    state.stride = let("step", call("ratio", length, slots))
    step = call("abs", state.stride)
    state.facts["step"] = step
    state.facts["bandwidth"] = width = let("bandwidth", step * (1 - inner)) if inner < 1 else ZERO
    state.origin = let("origin", (first + last - state.stride * (count - 1) - width) / 2)
