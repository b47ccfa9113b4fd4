"""The copies of a frame as Plot's fx and fy."""

from transpile.core.classes import dataclass
from transpile.ir.build import difference
from transpile.ir.expr import ZERO, Column
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module, cell_key
from transpile.targets.d3.scales import rows_by_copy
from transpile.targets.d3.syntax import ROW, Js
from transpile.targets.plot.plan import Plan


@dataclass(frozen=True)
class Facets:
    """A row or a column of copies is faceted by their key, and a grid by their places in it."""

    module: Module
    plan: Plan

    def channels(self) -> Js:
        """The options that put a mark's rows into their facets."""
        key = self._key()
        values = {f"f{axis}": key or js.callback(self._number(axis)) for axis in self.plan.cells}
        return self.module.local(js.record(values), "facets")

    def shift(self, axis: str) -> Js:
        """The pixels from the first facet to that of a row."""
        return self._number(axis).op("*", Translator(self.module)(self.plan.cells[axis].step))

    def scales(self) -> dict[str, Js]:
        return {f"f{axis}": self._scale(axis) for axis in self.plan.cells}

    def _copies(self) -> tuple[str, tuple[Column, ...]]:
        group = self.plan.copies
        assert group and group.table
        return group.table, group.keys

    def _key(self) -> str | None:
        keys = self._copies()[1]
        simple = len(keys) == len(self.plan.cells) == 1 and keys[0].type == "text"
        return cell_key(keys[0].name) if simple else None

    def _number(self, axis: str) -> Js:
        table, keys = self._copies()
        copy = rows_by_copy(self.module, table, keys)(ROW).at(0)
        return Translator(self.module, table, copy)(self.plan.cells[axis].number)

    def _scale(self, axis: str) -> Js:
        table, cells, key = self._copies()[0], self.plan.cells[axis], self._key()
        translate, (start, end) = Translator(self.module, table), self.plan.side(axis)
        value = ROW.dot(key) if key else translate(cells.number)
        values = js.new("Set", self.module.name_of(table).call("map", js.callback(value)))
        domain = self.module.declare(values, "facet_columns" if axis == "x" else "facet_rows")
        gap, step = difference(cells.step, end - start), translate.pixels(cells.step)
        last = translate.pixels(start).op("+", domain.dot("size").op("*", step))
        options: dict[str, js.Like] = {"domain": domain, "range": [translate.pixels(start), last]}
        # The last gap is outer padding: without any, D3 would narrow a lone band.
        for name, pixels in (("paddingInner", gap), ("paddingOuter", gap / 2)):
            options[name] = 0 if gap == ZERO else translate.pixels(pixels).op("/", step)
        return js.record({**options, "align": 0, "round": False})
