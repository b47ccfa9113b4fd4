"""The categories and the values of each scale, as code; and a sample of them, to plan room by."""

from collections.abc import Callable, Sequence
from typing import Any

from transpile.ir import view as v
from transpile.ir.build import call
from transpile.ir.expr import Column, Expr
from transpile.ir.names import identifier, plural
from transpile.ir.walk import found, mentions, swap
from transpile.targets.matplotlib.native.program import Program
from transpile.targets.matplotlib.native.shapes import Shapes, Within, firsts, of_rows, summary
from transpile.targets.native import Source
from transpile.targets.python.code import invoke, listed

Use = tuple[Shapes, Expr]


def noun(field: Expr, otherwise: str = "key") -> str:
    """What to call one of its values."""
    if isinstance(field, Column | v.GroupKey):
        return identifier(field.name, otherwise)
    columns = found(Column, field)
    return identifier(columns[0].name, otherwise) if len(columns) == 1 else otherwise


class Domains:
    """Ask for categories before any layer is sorted, as they keep the order of the rows."""

    def __init__(self, program: Program, layers: Sequence[Shapes]) -> None:
        self.program, self.layers = program, layers
        self._names: dict[tuple[str, ...], str] = {}
        self._of_scales: dict[str, str] = {}

    def sharing(self, scale: v.ScaleDef) -> list[v.ScaleDef]:
        scales = self.program.view.scales
        return [other for other in scales if other.share == scale.share] if scale.share else [scale]

    def uses(self, scale: v.ScaleDef) -> list[Use]:
        names = [other.name for other in self.sharing(scale)]
        pairs = [(s, e) for s in self.layers for e in s.layer.encodings if e.scale in names]
        pairs.sort(key=lambda pair: (names.index(pair[1].scale or ""), pair[1].place))
        return [(shapes, encoding.field) for shapes, encoding in pairs]

    def given(self, scale: v.ScaleDef) -> tuple[Expr | None, ...] | None:
        return next((other.domain for other in self.sharing(scale) if other.domain), None)

    def categories(self, scale: v.ScaleDef) -> str:
        """The variable of an Index."""
        if scale.name not in self._of_scales:
            uses, sorts = self.uses(scale), (s for s in self.sharing(scale) if s.sort)
            if domain := self.given(scale):
                values = listed(self.program.option(value, scale) for value in domain if value)
                name = self._define(scale.field, lambda _: [f"pd.Index({values})"])
            elif (owner := next(sorts, None)) and owner.sort:
                own = [
                    s
                    for s in self.layers
                    for e in s.layer.encodings
                    if e.scale == owner.name and e.place == owner.sort.of
                ]
                first = [use for use in uses if use[0] in own][:1]
                name = self.ordered([*first, *uses], owner.sort)
            else:
                name = self.ordered(uses, None)
            self._of_scales[scale.name] = name
        return self._of_scales[scale.name]

    def ordered(self, uses: Sequence[Use], sort: v.Order | None) -> str:
        """In the order of the whole table, or sorted; but only those that are drawn."""
        (shapes, field), filtered = uses[0], any(shapes.within.filters for shapes, _ in uses)
        # Another layer of the same unfiltered column adds nothing.
        whole = [(s.within.table, f) for s, f in uses if not s.within.filters]
        distinct = {(s.within.table, f): (s, f) for s, f in reversed(uses)}
        uses = [
            use
            for use in uses
            if use in distinct.values() or (use[0].within.table, use[1]) not in whole
        ]
        filtered = any((s.within.table, f) not in whole for s, f in uses)
        parts = [self._whole(*use) for use in uses]
        if sort and sort.by is not None and of_rows(field):
            ranked = self._ranked(shapes, field, sort.by, sort.descending)
            parts = [ranked, *(part for part in parts if part != parts[0] or shapes.within.filters)]
        index = _index(parts)
        if sort and sort.by is None:
            index += invoke(".sort_values", ascending=False if sort.descending else None)
        if not filtered:
            return self._define(field, lambda _: [index])
        shown = _joined([self._values(*use) for use in uses])
        return self._define(field, lambda name: [index, f"{name}[{name}.isin({shown})]"])

    def _define(self, field: Expr, values: Callable[[str], list[str]]) -> str:
        key = tuple(values(""))
        if key not in self._names:
            word = noun(field, "category")
            plain = plural(word) if plural(word) != word else f"{word}_order"
            name = self._names[key] = self.program.frames.names.fresh(plain, f"{word}_order")
            self.program.domains += [f"{name} = {value}" for value in values(name)]
        return self._names[key]

    def _values(self, shapes: Shapes, field: Expr) -> str:
        code = shapes.code(field)
        return code.text if code.vector else f"[{code}]"

    def _whole(self, shapes: Shapes, field: Expr) -> str:
        table, frames = shapes.within.table, self.program.frames
        of_table = isinstance(field, Column) or shapes.within.filters
        of_a_row = of_rows(field) and not mentions(field, v.Reduce, v.RowNumber)
        if table and of_table and of_a_row and all(part.step for part in found(v.Bin, field)):
            return frames.code(field, frames.variable(table)).atom
        return self._values(shapes, field)

    def _ranked(self, shapes: Shapes, field: Expr, by: Expr, descending: bool) -> str:
        by, marks = firsts(by, [field]), shapes.marks
        if not (by in shapes.columns and marks.keys == [field] and not shapes.within.keys):
            source = Source(shapes.within.table, tuple(test for test, _ in shapes.within.filters))
            shapes = Shapes(self.program, summary(source, field, by), Within())
        ascending = False if descending else None
        if by in shapes.columns:
            rows = invoke(
                f"{shapes.name}.sort_values",
                shapes.column(by),
                ascending=ascending,
                kind='"stable"',
            )
        else:
            order = invoke(
                f"{shapes.code(by).atom}.sort_values", ascending=ascending, kind='"stable"'
            )
            rows = f"{shapes.name}.loc[{order}.index]"
        name = self.program.frames.names.fresh("ranking")
        self.program.domains.append(f"{name} = {rows}")
        return shapes.code(field, name).atom

    def values(self, scale: v.ScaleDef, rows: Callable[[Shapes], str] = lambda s: s.name) -> str:
        """A Series of all that a continuous scale maps."""
        parts = []
        for shapes, field in self.uses(scale):
            rises = shapes.length is not None and shapes.field(shapes.layer.rises or "") == field
            rises = rises and scale.channel == shapes.layer.rises
            code = shapes.code(shapes.top if rises else field, rows(shapes))
            parts.append(code.atom if code.vector else f"[{code}]")
        joined = _joined(parts)
        return f"pd.Series({joined})" if joined.startswith("[") else joined

    # The rows at hand

    def seen(self, scale: v.ScaleDef) -> list[Any]:
        """About the values that it has; aggregates are guessed."""
        evaluator, values = self.program.plan.evaluator, dict[Any, None]()
        if (domain := self.given(scale)) and all(end and not of_rows(end) for end in domain):
            return [evaluator.value(end) for end in domain if end]
        for shapes, field in self.uses(scale):
            values |= dict.fromkeys(self.sample(shapes, field))
        return [value for value in values if value is not None]

    def sample(self, shapes: Shapes, field: Expr) -> list[Any]:
        evaluator, table = self.program.plan.evaluator, shapes.within.table
        if table is None or mentions(field, v.RowNumber, v.Whole):
            return []
        rows = evaluator.table(table)
        tests = [
            test
            for test, _ in shapes.within.filters
            if not mentions(test, v.Reduce, v.RowNumber, v.Bin)
        ]
        passed = zip(*(evaluator.cells(_plain(test, 1), rows) for test in tests), strict=True)
        keys = [evaluator.cells(_plain(key, 1), rows) for key in shapes.marks.keys]
        size = len(keys[0]) / max(len(set(zip(*keys, strict=True))), 1) if keys else rows.size
        cells = evaluator.cells(_plain(field, round(size) or 1), rows)
        return [c for c, ok in zip(cells, passed, strict=True) if all(ok)] if tests else list(cells)


def _plain(field: Expr, size: float) -> Expr:
    """Of one row, as if each aggregate covered `size` rows like it."""

    def plain(part: Expr) -> Expr | None:
        if isinstance(part, v.Reduce):
            if part.value is None or part.reducer in ("count", "distinct"):
                return call("abs", float(size))
            value = _plain(part.value, 1)
            return value * size if part.reducer == "sum" else value
        if isinstance(part, v.Bin) and part.step:
            value = _plain(part.value, size)
            if part.type == "date":
                return call("floor_date", value, part.step)
            return call("floor", value / part.step) * part.step
        return _plain(part.value, size) if isinstance(part, v.GroupKey) else None

    return swap(field, plain)


def _joined(parts: Sequence[str]) -> str:
    """Of Series and lists of one value."""
    parts = list(dict.fromkeys(parts))
    if len(parts) == 1:
        return parts[0]
    if any(part.startswith("[") for part in parts):
        return listed(part[1:-1] if part.startswith("[") else f"*{part}" for part in parts)
    return f"pd.concat({listed(parts)})"


def _index(parts: Sequence[str]) -> str:
    joined = _joined(parts)
    if all(part.startswith("[") for part in parts):
        return f"pd.Index({joined})"
    return f"pd.Index({joined}).unique()"
