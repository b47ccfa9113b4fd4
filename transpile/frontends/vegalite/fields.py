"""What a channel encodes, and the columns that this takes."""

from collections.abc import Mapping, Sequence
from dataclasses import field

from transpile.core.classes import dataclass
from transpile.frontends import terms as t
from transpile.frontends.terms import Kind, Term
from transpile.frontends.vegalite.aggregates import COUNTS, OPERATIONS, binned, needs_numbers
from transpile.frontends.vegalite.expressions import term_of
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.tables import Table
from transpile.frontends.vegalite.times import TimeUnit, date_of, read_time_unit
from transpile.spec import build as b
from transpile.spec import tree as s

_TYPES = {word[0].upper(): word for word in ("quantitative", "temporal", "ordinal", "nominal")}
_KINDS: dict[str, Kind] = {"quantitative": "number", "temporal": "date"}
_TYPES_OF_SCALES = {
    **dict.fromkeys(("linear", "log", "pow", "sqrt", "symlog"), "quantitative"),
    **dict.fromkeys(("quantile", "quantize", "threshold"), "quantitative"),
    **dict.fromkeys(("time", "utc"), "temporal"),
    **dict.fromkeys(("ordinal", "band", "point"), "ordinal"),
}
_FEW_BINS = ("color", "fill", "stroke", "size", "shape", "opacity", "row", "column", "facet")

Repeated = Mapping[str, JsonNode]


@dataclass(eq=False)
class Field:
    """`name` is a column of the rows; it is empty for a count and for a `datum`.

    `column` holds the values in the mark's own table, and `end` the ends of their bins or time
    units. `order` sorts categories, and `row_order` does so from rows that are not yet aggregated.
    `reach` is what the domain must cover, if not what is drawn.
    """

    channel: str
    part: JsonNode
    type: str
    name: str = ""
    datum: Term | None = None
    aggregate: str | None = None
    extreme_of: str = ""
    unit: TimeUnit | None = None
    years: bool = False
    column: str = ""
    end: str = ""
    order: s.Expr | None = None
    row_order: s.Expr | None = None
    reach: list[s.Expr] = field(default_factory=list)

    @property
    def prebinned(self) -> bool:
        bins = self.part["bin"]
        return bins.value == "binned" or (bins.is_object and bins["binned"].flag())

    @property
    def bins(self) -> bool:
        return not self.prebinned and bool(self.part["bin"])

    @property
    def discrete(self) -> bool:
        return self.type in ("ordinal", "nominal")

    @property
    def is_measure(self) -> bool:
        return self.type == "quantitative" and not self.part["bin"]

    def term(self, table: Table) -> Term:
        return self.datum or table.term(self.column)

    def title(self, count_title: str) -> str:
        if self.aggregate == "count":
            return count_title
        if self.extreme_of:
            return f"{self.name} for {str(self.aggregate).removeprefix('arg')} {self.extreme_of}"
        if self.aggregate:
            return f"{self.aggregate.capitalize()} of {self.name}"
        if self.unit and not self.unit.binned:
            return f"{self.name} ({'-'.join(self.unit.parts)})"
        return f"{self.name} (binned)" if self.bins else self.name


def is_field(part: JsonNode) -> bool:
    return any(key in part for key in ("field", "datum", "aggregate"))


def resolved(part: JsonNode, repeated: Repeated) -> JsonNode:
    """What `{"repeat": "row"}` stands for."""
    if "repeat" not in part:
        return part
    if (word := part["repeat"].text()) not in repeated:
        raise part.refusal(f"no `repeat` around this has a `{word}`")
    return repeated[word]


def read_field(
    channel: str, part: JsonNode, table: Table, repeated: Repeated, like: Field | None = None
) -> Field:
    """`like` is the field whose other end this is."""
    found = Field(channel, part, "", unit=read_time_unit(part["timeUnit"]))
    part.skip("title", "format", "bandPosition")
    if found.prebinned:
        part["bin"].skip("step")
    if (operation := part["aggregate"]).is_object:
        found.aggregate = next((word for word in ("argmin", "argmax") if word in operation), None)
        if found.aggregate is None:
            raise operation.refusal("this aggregate is not supported")
        found.extreme_of = table.find(operation[found.aggregate])
    elif operation:
        found.aggregate = operation.word(OPERATIONS)
    if "datum" in part:
        given = resolved(part["datum"], repeated)
        found.datum = term_of(given, table)
        found.type = _type(found, like)
        if found.type == "temporal" or found.unit:
            found.datum = Term(date_of(found.datum, given, found.unit), "date")
        return found
    found.type = _type(found, like)
    if found.aggregate == "count":
        part.skip("field")
    else:
        found.name = table.find(resolved(part.need("field"), repeated), _wanted_kind(found))
    return found


def _type(found: Field, like: Field | None) -> str:
    part = found.part
    if given := part["type"]:
        if given.value == "geojson":
            raise given.refusal("maps are not supported")
        word = _TYPES.get(given.text()) or given.word(_TYPES.values())
        return "quantitative" if found.aggregate in COUNTS else word
    if like:
        return like.type
    if found.datum:
        return {"number": "quantitative", "date": "temporal"}.get(found.datum.kind, "nominal")
    if found.channel == "order" or part.members.get("sort", part).is_list:
        return "ordinal"
    if found.channel in ("row", "column", "facet", "shape", "strokeDash"):
        return "nominal"
    if found.unit:
        return "temporal"
    if part["bin"] or (found.aggregate and not found.extreme_of):
        return "quantitative"
    return _TYPES_OF_SCALES.get(part["scale"]["type"].text(""), "nominal")


def _wanted_kind(found: Field) -> Kind | None:
    if found.unit:
        return "date"
    if found.bins or needs_numbers(found.aggregate or ""):
        return "date" if found.type == "temporal" else "number"
    return None if found.aggregate in COUNTS else _KINDS.get(found.type)


def with_columns(found: Field, table: Table, needs_end: bool = False) -> Table:
    """Adds what the field takes from each row: its bin, its time unit, or its value converted."""
    found.column = found.name
    if not found.name:
        return table
    value, wanted = table.term(found.name), _wanted_kind(found)
    if wanted == "date" and value.kind == "number" and _holds_years(table.column(found.name).cells):
        years = Term(b.call("date", value.expr, 1, 1), "date", value.gappy)
        if not (found.bins or found.unit):
            table, found.column = _derived(found.part, table, f"{found.name}_date", years)
        value, found.years = years, True
    if found.bins:
        start, end = binned(found.part["bin"], value, 6 if found.channel in _FEW_BINS else 10)
        table, found.column = _derived(found.part, table, f"{found.name}_bin", start)
        table, found.end = _derived(found.part, table, f"{found.name}_bin_end", end)
    elif unit := found.unit:
        date, wish = t.as_date(value), f"{unit.name}_{found.name}"
        start = Term(date if unit.binned else unit.start(date), "date", value.gappy)
        table, found.column = _derived(found.part, table, wish, start)
        if needs_end:
            late = b.binary("-", date, unit.start(date)) if unit.binned else 0
            end = Term(b.plus(unit.end(date), late), "date", value.gappy)
            table, found.end = _derived(found.part, table, f"{wish}_end", end)
    elif wanted and value.kind not in (wanted, "unknown") and found.aggregate not in ("min", "max"):
        converted = Term(t.as_kind(value, wanted), wanted, value.gappy or value.kind == "text")
        table, found.column = _derived(found.part, table, f"{found.name}_{wanted}", converted)
    return table


def _holds_years(cells: Sequence[object]) -> bool:
    """Vega-Lite would take them for milliseconds, which nobody means."""
    known = {cell for cell in cells if cell is not None}
    return bool(known) and known <= set(range(1000, 3000))


def _derived(at: JsonNode, table: Table, wish: str, value: Term) -> tuple[Table, str]:
    if isinstance(value.expr, s.Name):
        return table, value.expr.name
    for step in reversed(table.steps):
        if step.function != "derive":
            break
        if known := next((a.name for a in step.arguments if a.value == value.expr), None):
            return table, known
    name = table.fresh(wish)
    return table.derive(at, {name: value}), name


def label_of(found: Field, table: Table, form: JsonNode) -> s.Expr:
    """The field as text."""
    value = found.term(table)
    if value.kind == "date":
        usual = found.unit.format if found.unit else "%Y" if found.years else "%b %d, %Y"
        return b.call("format", value.expr, form.text(usual))
    if value.kind != "number":
        return value.expr
    ends = [value.expr, *([table.ref(found.end)] if found.bins else [])]
    start, *end = (b.call("format", each, form.text("")) for each in ends)
    return b.binary("+", b.binary("+", start, " – "), end[0]) if end else start
