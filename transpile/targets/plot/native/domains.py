"""The values of scales, as code that finds them in the rows."""

from collections.abc import Sequence

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.expr import Expr
from transpile.ir.names import identifier, plural
from transpile.ir.walk import mentions
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.syntax import D3, Js, Name
from transpile.targets.native import NotNative
from transpile.targets.plot.native.code import GROUP, OF_ROWS, Code
from transpile.targets.plot.native.rows import name_for, unbinned
from transpile.targets.plot.native.shapes import Shape


@dataclass(frozen=True)
class Use:
    """A field in some of the rows of the `whole` table."""

    whole: Js
    rows: Js
    field: Expr


def is_computed(field: Expr) -> bool:
    return mentions(field, v.Reduce, v.RowNumber)


def use_of(code: Code, shape: Shape, encoding: v.Encoding) -> Use:
    if not is_computed(encoding.field):
        table = shape.marks.source.table
        whole = code.module.name_of(table) if table else shape.source
        return Use(whole, shape.source, unbinned(code, encoding.field, shape.source))
    if encoding.channel not in shape.values:
        raise NotNative("categories that are aggregates, in this place", encoding.span)
    return Use(shape.rows, shape.rows, shape.values[encoding.channel])


def values_of(code: Code, rows: Js, field: Expr) -> Js:
    if not mentions(field, *OF_ROWS):
        return js.lift([code.read(field)])
    return rows.call("map", code.accessor(field))


def ordered(code: Code, uses: Sequence[Use], order: v.Order | None) -> Js:
    """As the whole tables first have them, unless sorted. The first use has the rows to sort by."""
    wholes = list(dict.fromkeys(values_of(code, use.whole, use.field) for use in uses))
    shown = list(dict.fromkeys(values_of(code, use.rows, use.field) for use in uses))
    first = uses[0]
    if order and order.by is None:
        found = D3.call("union", *shown)
        return D3.call("sort", found, *([D3.dot("descending")] if order.descending else []))
    if order and order.by:
        by = code.read(unbinned(code, order.by, first.rows), GROUP)
        negated = order.descending and order.by.type != "text"
        groups = D3.call("group", first.rows, code.accessor(first.field))
        ranked = D3.call("sort", groups, js.Arrow("[, rows]", js.Unary("-", by) if negated else by))
        keys = ranked.call("map", js.Arrow("[key]", Name("key")))
        keys = keys.call("reverse") if order.descending and not negated else keys
        return keys if len(shown) == 1 else js.lift([js.spread(D3.call("union", keys, *shown[1:]))])
    if all(isinstance(part, js.Array) for part in wholes):
        return js.lift([code.read(field) for field in dict.fromkeys(use.field for use in uses)])
    found = D3.call("union", *wholes)
    if not set(wholes) <= set(shown):
        parts = (p[0] if len(p) == 1 else D3.call("union", *p) for p in (wholes, shown))
        found = D3.call("intersection", *parts)
    return js.lift([js.spread(found)])


class Domains:
    def __init__(self, code: Code, shapes: list[Shape]) -> None:
        self.code, self.shapes = code, shapes
        self.ranked: set[str] = set()
        """The scales that a mark sorts."""

    def uses(self, scale: v.ScaleDef) -> list[tuple[Shape, v.Encoding]]:
        """Also those of the scales that share its domain, after its own."""
        view = self.code.view
        names = [s.name for s in view.scales if s == scale or s.share and s.share == scale.share]
        pairs = ((s, e) for s in self.shapes for e in s.layer.encodings if e.scale in names)
        return sorted(pairs, key=lambda pair: (names.index(pair[1].scale or ""), pair[1].place))

    def given(self, scale: v.ScaleDef, value: Expr) -> Js:
        """One of the scale's options."""
        return self.code.read(value, self.uses(scale)[0][0].source)

    def listing(self, scale: v.ScaleDef, narrowed: Sequence[Js] = ()) -> Js:
        """Its categories; only those of the rows that pass the `narrowed` tests, if any."""
        if scale.domain:
            return js.lift([self.given(scale, value) for value in scale.domain if value])
        pairs = self.uses(scale)
        if order := None if scale.name in self.ranked else scale.sort:
            pairs.sort(key=lambda pair: (pair[1].scale, pair[1].place) != (scale.name, order.of))
        uses = [use_of(self.code, *pair) for pair in pairs]
        for test in narrowed:
            uses = [Use(use.whole, use.rows.call("filter", test), use.field) for use in uses]
        return ordered(self.code, uses, order)

    def categories(self, scale: v.ScaleDef) -> Name:
        return self.named(self.listing(scale), scale.field)

    def named(self, values: Js, field: Expr) -> Name:
        word = identifier(name_for(field), "item")
        return self.code.module.local(values, plural(word), f"{word} values")

    def extent(self, scale: v.ScaleDef) -> Js:
        """Of values that are not stacked. Aggregates must have been taken beforehand."""
        uses = [use_of(self.code, *pair) for pair in self.uses(scale)]
        parts = list(dict.fromkeys(values_of(self.code, use.rows, use.field) for use in uses))
        return D3.call("extent", parts[0] if len(parts) == 1 else D3.call("merge", parts))

    def stops(self, scale: v.ScaleDef) -> Js:
        """A given continuous domain, of which an end may be left to the rows."""
        stops = (
            self.given(scale, stop) if stop else self.extent(scale).at(min(place, 1))
            for place, stop in enumerate(scale.domain or ())
        )
        return js.lift(list(stops))
