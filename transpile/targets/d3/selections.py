"""Where a node is drawn, and how its instances become elements."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from transpile.ir.expr import ONE, ZERO, Column, Expr
from transpile.ir.nodes import Transform
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module
from transpile.targets.d3.scales import rows_by_copy
from transpile.targets.d3.syntax import ROW, Js

Attributes = dict[str, Js]


@dataclass(frozen=True)
class Place:
    """A selection with one element a copy, whose datum is a row of `table`."""

    selection: Js
    table: str | None = None
    keys: tuple[Column, ...] = ()
    scaled: bool = False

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


def nonzero(translate: Translator, **values: Expr) -> Attributes:
    return {name: translate(value) for name, value in values.items() if value != ZERO}


def scales(transform: Transform) -> bool:
    return (transform.scale_x, transform.scale_y) != (ONE, ONE)


def parts_of(transform: Transform) -> tuple[Expr, ...]:
    return transform.x, transform.y, transform.rotate, transform.scale_x, transform.scale_y


def transform_attribute(translate: Translator, *transforms: Transform) -> Attributes:
    steps: list[tuple[str, Iterable[Expr]]] = []
    for transform in transforms:
        if (transform.x, transform.y) != (ZERO, ZERO):
            steps.append(("translate", (transform.x, transform.y)))
        if transform.rotate != ZERO:
            steps.append(("rotate", (transform.rotate,)))
        if scales(transform):
            steps.append(("scale", dict.fromkeys((transform.scale_x, transform.scale_y))))
    parts: list[str | Js] = []
    for name, numbers in steps:
        listed = [part for number in numbers for part in (",", translate(number))][1:]
        parts += [" ", f"{name}(", *listed, ")"]  # type: ignore[list-item]
    return {"transform": js.template(*parts[1:])} if parts else {}
