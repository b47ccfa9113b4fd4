"""A layer's values as field definitions, aggregated in its encodings wherever that says it all."""

from collections.abc import Iterable, Sequence

from transpile.ir import view as v
from transpile.ir.expr import Call, Column, Const, Expr
from transpile.ir.walk import found, mentions, outermost, swap
from transpile.targets.vegalite.native.bins import own_bin, time_unit
from transpile.targets.vegalite.native.formulas import escaped
from transpile.targets.vegalite.native.rows import Rows, operation, stem_of, with_columns
from transpile.targets.vegalite.native.spec import Formula, Json

TYPES = {"number": "quantitative", "date": "temporal"}


def formatted(expr: Expr) -> tuple[Expr, str | None]:
    """A number and its format, if this is no more than that."""
    match expr:
        case Call(function="format_number", args=(value, Const(value=str(pattern)))):
            return value, pattern
    return expr, None


def keys_of(exprs: Iterable[Expr]) -> list[Expr]:
    parts = outermost(exprs, v.Reduce, v.GroupKey, Column)
    return [part for part in parts if mentions(part, Column) and not mentions(part, v.Reduce)]


class Fields:
    """`encoded` values become fields of encodings, and `computed` ones stand in expressions.

    A layer that mentions no columns but the facets' `keys` is drawn once. The `ranks` by which
    its scales are sorted outlive its aggregation.
    """

    def __init__(
        self,
        rows: Rows,
        encoded: Sequence[Expr],
        computed: Sequence[Expr],
        keys: Sequence[Expr],
        ranks: Sequence[Expr],
    ) -> None:
        self.rows = rows
        exprs = [rows.with_summaries(expr) for expr in (*encoded, *computed)]
        self.keys = keys_of(exprs)
        reductions = outermost(exprs, v.Reduce)
        once = all(key in keys for key in keys_of((*encoded, *computed)))
        self.grouped = bool(reductions) or (once and rows.source is not None)
        self._columns: dict[Expr, Expr] = {}
        self._encoded = exprs[: len(encoded)]
        simple = all(map(self._is_simple, self._encoded)) and not computed
        self.inline = not self.grouped or (simple and bool(reductions))
        if not self.inline:
            self.keys += keys_of(ranks)
            self._aggregate([part for part in reductions if isinstance(part, v.Reduce)])

    def _is_simple(self, expr: Expr) -> bool:
        if isinstance(expr, v.Reduce):
            return bool(operation(expr.reducer, expr.p)) and not mentions(expr.value, v.Reduce)
        if mentions(expr, v.Reduce, v.RowNumber):
            return False
        # Vega-Lite groups by the encoded values, so each key must be one of those.
        return bool(time_unit(expr)) or all(key in self._encoded for key in keys_of([expr]))

    def _aggregate(self, reductions: list[v.Reduce]) -> None:
        rows = self.rows
        ends = [
            v.BinEnd(name=f"{k.name}_end", value=k, type=k.type)
            for k in found(v.Bin, tuple(self.keys))
        ]
        names = {key: rows.field(key) for key in (*self.keys, *ends)}
        measures = rows.measures(reductions, list(names.values()))
        rows.aggregate(list(names.values()), list(measures.values()))
        self._columns = {key: Column(name=name, type=key.type) for key, name in names.items()}
        self._columns |= {part: with_columns(part, measures) for part in measures}
        rows.fields |= {name: name for name in names.values()}

    def value(self, expr: Expr) -> Expr:
        """As it is read in the rows that reach the mark."""
        return swap(self.rows.with_summaries(expr), self._columns.get)

    def formula(self, expr: Expr) -> Formula:
        return self.rows.formula(self.value(expr))

    def name(self, expr: Expr, stem: str = "") -> str:
        return self.rows.field(self.value(expr), stem or stem_of(expr))

    def definition(self, expr: Expr, stem: str = "", discrete: bool = False) -> Json:
        rows, value = self.rows, self.value(expr)
        kind = TYPES.get(expr.type, "nominal")
        kind = "ordinal" if discrete and kind != "nominal" else kind
        if isinstance(value, v.Reduce):
            source = {"field": self._source(value.value)} if value.value else {}
            return {"aggregate": operation(value.reducer, value.p), **source, "type": kind}
        if unit := time_unit(value):
            return {"timeUnit": unit[0], "field": self._source(unit[1]), "type": kind}
        if isinstance(value, v.Bin) and value not in rows.kept_bins and (own := own_bin(value)):
            return {"bin": own, "field": self._source(value.value), "type": kind}
        if isinstance(value, Column) and kind == "temporal":
            return {"field": escaped(rows.name_of(value)), "type": kind}
        return {
            "field": escaped(self.name(expr, "" if isinstance(expr, v.GroupKey) else stem)),
            "type": kind,
        }

    def _source(self, expr: Expr) -> str:
        rows = self.rows
        return escaped(rows.name_of(expr) if isinstance(expr, Column) else rows.field(expr))
