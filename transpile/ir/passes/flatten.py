"""The drawing tree as a list of marks, each of which knows its place on the page."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeVar

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.base import Model
from transpile.ir.build import lift
from transpile.ir.expr import Column, Expr
from transpile.ir.nodes import Group, Node, Transform
from transpile.ir.passes.builder import Builder, Keys, Rows, same_keys
from transpile.ir.passes.placement import Placement
from transpile.ir.walk import descendants, rewrite

M = TypeVar("M", bound=Model)


class Held(Expr):
    """A value in the row of `table` that has this row's `keys`; with no `value`, its position."""

    preferred: str
    table: str
    keys: Keys
    value: Expr | None = None


@dataclass(frozen=True)
class Place:
    """The inside of a node. Its expressions are valid on any table below it, once `settle`d.

    `order` sorts instances into the order of painting. `crowd` is the outermost repeated group
    whose copies may overlap, and `clips` are the enclosing groups that have one.
    """

    builder: Builder
    table: str | None = None
    keys: Keys = ()
    placement: Placement = Placement()
    order: tuple[Expr, ...] = ()
    crowd: Group | None = None
    clips: tuple[tuple[Group, "Place"], ...] = ()

    def hold(self, preferred: str, value: Expr) -> Expr:
        if self.table is None or set(self.builder.reads(value)) <= set(self.keys):
            return value
        return Held(
            preferred=preferred, table=self.table, keys=self.keys, value=value, type=value.type
        )

    def enter(self, group: Group) -> "Place":
        place = self
        if group.table:
            position = Held(preferred=f"{group.name}_position", table=group.table, keys=group.keys)
            overlapping = not group.apart and len(group.keys) > len(self.keys)
            place = replace(
                self,
                table=group.table,
                keys=group.keys,
                order=(*self.order, position),
                crowd=self.crowd or (group if overlapping else None),
            )
        parts = {name: place.hold(f"{group.name}_{name}", part) for name, part in group.transform}
        if group.transform.scale_x == group.transform.scale_y:
            size = place.hold(f"{group.name}_scale", group.transform.scale_x)
            parts |= {"scale_x": size, "scale_y": size}
        place = replace(place, placement=self.placement.then(Transform(**parts)))
        return replace(place, clips=(*self.clips, (group, place))) if group.clip else place


@dataclass(frozen=True)
class Leaf:
    """A mark, or a node that was kept whole, and the inside of its parent."""

    node: Node
    place: Place

    def rows(self) -> Rows:
        return self.place.builder.rows(self.node.table or self.place.table)


def flatten(
    nodes: Iterable[Node], place: Place, whole: Callable[[Group, Place], bool] = lambda *_: False
) -> Iterator[Leaf]:
    for number, node in enumerate(nodes):
        here = replace(place, order=(*place.order, lift(number)))
        if isinstance(node, Group) and not whole(node, here):
            yield from flatten(node.children, here.enter(node), whole)
        else:
            yield Leaf(node, here)


def settle(rows: Rows, model: M) -> M:
    """Gives the rows the Held values of a model, by a join only where they cannot compute them."""
    builder, base = rows.builder, getattr(rows.source, "table", None)
    known: dict[Model, Expr] = {}
    joined: dict[tuple[str, Keys], list[Held]] = {}
    for held in dict.fromkeys(part for part in descendants(model) if isinstance(part, Held)):
        if held.value is None and held.table == base:
            known[held] = rows.enumerate(held.preferred)
        elif held.value and base and builder.inherits(base, held.table, builder.reads(held.value)):
            known[held] = rows.let(held.preferred, held.value)
        else:
            joined.setdefault((held.table, held.keys), []).append(held)
    for (table, keys), values in joined.items():
        source = builder.once(("holder", table), partial(_holder, builder, table))
        columns = [builder.once(held, partial(_hold, builder, source, held)) for held in values]
        known.update(zip(values, rows.join(source, same_keys(keys), *columns), strict=True))
    if not known:
        return model
    return rewrite(model, lambda part: known[part] if isinstance(part, Held) else part)


def _holder(builder: Builder, table: str) -> str:
    """One table for all the values that are joined from this one."""
    name = builder.names.fresh(f"{table}_places")
    return builder.define(t.Table(name=name, source=t.From(table=table)))


def _hold(builder: Builder, holder: str, held: Held) -> Column:
    table = builder.definitions[holder]
    assert isinstance(table, t.Table)
    rows = Rows(builder, table.source).then(*table.steps)
    column = (
        rows.enumerate(held.preferred)
        if held.value is None
        else rows.store(held.preferred, held.value)
    )
    builder.define(table.replace(steps=tuple(rows.steps)))
    return column
