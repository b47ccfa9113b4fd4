"""Finds the rows that feed a design's links, and the columns that hold their two ends."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.parts import Part
from transpile.restyle.composing.sketch import Sketch, without
from transpile.restyle.fields import Field, NewTable
from transpile.restyle.request import repeats
from transpile.spec import build as b
from transpile.spec import tree as s

_FAINTEST = 0.6
_ENDS = ("source", "target")
_NAMED_ENDS = (_ENDS, ("from", "to"), ("origin", "destination"), ("parent", "id"))


@dataclass(frozen=True)
class Edges:
    """If they are the user's `own` table, the nodes are whatever their ends name."""

    data: s.Data
    source: Field
    target: Field
    weight: Field | None
    colour: Field | None
    own: bool

    def share_in(self, field: Field) -> float:
        """Of the names at the ends, how many this field has."""
        names = _names(self.source) | _names(self.target)
        return len(names & _names(field)) / len(names)

    def link(self, sketch: Sketch, part: Part, ends: Sequence[str], *sides: str) -> s.Block:
        """`ends` are the names of the blocks that it joins."""
        items: list[s.Item] = [b.setting("from", b.name(self.data.name))]
        for end, block, field in zip(_ENDS, ends, (self.source, self.target), strict=True):
            items.append(b.setting(end, s.Index(b.name(block), w.column(field))))
        items += (
            b.setting(f"{end}_side", b.name(side)) for end, side in zip(_ENDS, sides, strict=False)
        )
        if sides and part.shape != "line":
            items.append(b.setting("shape", b.name("curve")))
        keys = [field for field in (self.source, self.target, self.colour) if field]
        look = sketch.look(part, self.colour)
        if self.weight or repeats(keys):
            amount = w.amount(self.weight, keys)
            items.append(b.encoding("stroke_width", amount, range=[0.5, self._widest(part)]))
            items += sketch.legend("stroke_width", self.weight, amount)
            look = without(look, "stroke_width")
        # The design's links may be faint because it has hundreds of them.
        if float(part.look.get("opacity", 1)) < _FAINTEST:
            look = [*without(look, "opacity"), b.setting("opacity", _FAINTEST)]
        return b.block("link", *items, *look)

    def _widest(self, part: Part) -> float:
        """Many heavy links would run into one another."""
        heavy = float(
            len(set(zip(self.source.column.cells, self.target.column.cells, strict=True)))
        )
        if self.weight and not repeats([self.source, self.target]):
            heavy = sum(self.weight.column.present) / (self.weight.column.magnitude or 1)
        own = w.ZOOM * float(part.look.get("stroke_width", 1))
        return round(max(2, min(max(5, own), 150 / max(heavy, 1))), 1)


def find_edges(
    sketch: Sketch, links: Sequence[Part], *, own: bool, two_sided: bool
) -> Edges | None:
    """In a further table; or with `own` in the user's, where any two keys do if `two_sided`."""
    request, pool, part = sketch.request, sketch.pool, links[0].name
    chosen = [pool.override(end, part) for end in _ENDS]
    names = [*(link.name for link in links), "links"]
    if table := next((request.tables[name] for name in names if name in request.tables), None):
        return _further(sketch, table)
    fields = [field for field in pool.left if field.column.type != "date"]
    if all(chosen) or not own:
        pair = tuple(filter(None, chosen if own else ()))
    else:
        texts = [field for field in fields if not field.quantitative]
        pair = _ends_among(fields) or (tuple(texts[:2]) if two_sided else ())
    if len(pair) < 2:
        return None
    source, target = (pool.put(field, end, part) for field, end in zip(pair, _ENDS, strict=True))
    weights = (f for f in pool.candidates("quantity", optional=True) if not f.column.is_time)
    weight = pool.override("stroke_width", part) or next(weights, None)
    weight = weight and pool.put(weight, "stroke_width", part)
    colour = sketch.key("stroke", part, wanted=False)
    return Edges(request.table.data, source, target, weight, colour, True)


def _further(sketch: Sketch, table: NewTable) -> Edges:
    texts = [field for field in table.fields if not field.quantitative]
    pair = _ends_among(table.fields) or (texts if texts[1:] else table.fields)[:2]
    if len(pair) < 2:
        raise sketch.request.refusal("a table of links needs a column for each of their two ends")
    numbers = (f for f in table.fields if f not in pair and f.column.type == "number")
    weight = next((f for f in numbers if f.column.extent[0] >= 0 and not f.column.is_time), None)
    name = "links" if sketch.tables[0].name != "links" else "edges"
    return Edges(replace(table.data, name=name), pair[0], pair[1], weight, None, False)


def _ends_among(fields: Sequence[Field]) -> tuple[Field, ...]:
    """Two columns that are named as ends, or that hold the same names in different rows."""
    by_name = {field.name.lower(): field for field in fields}
    for names in _NAMED_ENDS:
        if all(name in by_name for name in names):
            return tuple(by_name[name] for name in names)
    for one, other in combinations((field for field in fields if not field.quantitative), 2):
        common = len(_names(one) & _names(other))
        same = sum(a == b_ for a, b_ in zip(one.column.cells, other.column.cells, strict=True))
        fewer = min(len(one.column.values), len(other.column.values))
        if 4 * common >= fewer and 2 * same < len(one.column.cells):
            return one, other
    return ()


def _names(field: Field) -> set[str]:
    return {
        f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in field.column.values
    }
