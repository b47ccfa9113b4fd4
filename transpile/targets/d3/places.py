"""Where a node is drawn, and how its instances become elements."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from transpile.core.classes import dataclass
from transpile.ir.build import number_of
from transpile.ir.expr import ONE, ZERO, Column, Expr
from transpile.ir.nodes import Transform
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator, all_of
from transpile.targets.d3.module import Module
from transpile.targets.d3.scales import rows_by_copy
from transpile.targets.d3.syntax import D3, ROW, Js

Attributes = dict[str, Js]


@dataclass(frozen=True)
class Place:
    """A selection with one element a copy, whose datum is a row of `table`.

    That row has `passed` some tests already. It is `scaled` if a transform above it scales. Its
    origin is the corner of a plot of some `size`, unless that is None.
    """

    selection: Js
    table: str | None = None
    keys: tuple[Column, ...] = ()
    scaled: bool = False
    passed: frozenset[Js] = frozenset()
    size: tuple[Expr, Expr] | None = None

    def untested(self, table: str | None, tests: Iterable[Js]) -> Js | None:
        """What is left to test for a node that has this table, or none of its own."""
        return all_of(test for test in tests if table or test not in self.passed)

    def rows(self, module: Module, table: str, test: Js | None) -> Js:
        """The copy's rows of a table that pass the test, in terms of the copy `d`."""
        rows = rows_by_copy(module, table, self.keys)(ROW) if self.keys else module.name_of(table)
        return rows.call("filter", js.callback(test)) if test else rows

    def where(self, test: Js | None) -> Js:
        return self.selection.call("filter", js.callback(test)) if test else self.selection


def joined(parent: Js, tag: str, rows: Js) -> Js:
    if isinstance(rows, js.Call) and rows.args == (ROW,):
        rows = rows.callee
    return parent.call("selectAll").call("data", js.of_row(rows)).call("join", tag)


def with_attributes(selection: Js, attributes: Mapping[str, Js], parameters: str = "d") -> Js:
    for name, value in attributes.items():
        method = "style" if name == "mix-blend-mode" else "attr"
        selection = selection.call(method, name, js.of_row(value, parameters))
    return selection


def new_group(parent: Js, tags: Iterable[str], transform: Transform, translate: Translator) -> Js:
    attribute, add = transform_attribute(translate, transform), translate.module.helper("addGroup")
    only_moves = transform == Transform(x=transform.x, y=transform.y)
    if attribute and only_moves and not js.mentions(attribute["transform"]):
        return add(
            parent, classes(tags) or None, *map(translate.pixels, (transform.x, transform.y))
        )
    group = add(parent, classes(tags)) if classes(tags) else parent.call("append", "g")
    return with_attributes(group, attribute)


def classes(tags: Iterable[str]) -> str:
    """Each can stand in a CSS selector as it is."""
    words = (re.sub(r"[^\w-]+", "-", tag).strip("-") for tag in tags)
    return " ".join(dict.fromkeys(f"_{w}" if w[0].isdigit() else w for w in words if w))


def per_copy(
    groups: Js, calls: Sequence[Sequence[Js]], then: Callable[[Js], Js] | None = None
) -> Js:
    """Calls helpers on groups: on each in turn, if their arguments read its row."""
    varies = any(js.mentions(js.lift(arguments)) for arguments in calls)
    called = D3.call("select", js.Name("this")) if varies else groups
    for arguments in calls:
        called = called.call("call", *arguments)
    called = then(called) if then else called
    return groups.call("each", js.Function("d", (called,))) if varies else called


def nonzero(translate: Translator, **values: Expr) -> Attributes:
    return {name: translate.pixels(value) for name, value in values.items() if value != ZERO}


def scales(transform: Transform) -> bool:
    return (transform.scale_x, transform.scale_y) != (ONE, ONE)


def parts_of(transform: Transform) -> tuple[Expr, ...]:
    return transform.x, transform.y, transform.rotate, transform.scale_x, transform.scale_y


def not_flattened(translate: Translator, transform: Transform) -> list[Js]:
    """Tests for a stroked shape: a scale of zero leaves nothing, but strokes are not scaled."""
    factors = (transform.scale_x, transform.scale_y)
    return [translate(factor).op("!==", 0) for factor in factors if not number_of(factor)]


def transform_attribute(translate: Translator, *transforms: Transform) -> Attributes:
    parts: list[str | Js] = []
    for transform in transforms:
        x, y, angle, across, down = map(translate.pixels, parts_of(transform))
        if (transform.x, transform.y) != (ZERO, ZERO):
            parts += [" ", "translate(", x, ",", y, ")"]
        if transform.rotate != ZERO:
            parts += [" ", "rotate(", angle, ")"]
        if scales(transform):
            parts += [" ", "scale(", across]
            parts += [")"] if across == down else [",", down, ")"]
    return {"transform": js.template(*parts[1:])} if parts else {}
