"""`sort` in an encoding: the order of categories and of facets."""

from collections.abc import Mapping

from transpile.core.classes import dataclass
from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.aggregates import OPERATIONS, aggregated
from transpile.frontends.vegalite.expressions import term_of
from transpile.frontends.vegalite.fields import Field, Repeated, resolved
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.tables import Table
from transpile.frontends.vegalite.times import date_of
from transpile.frontends.vegalite.windows import descends
from transpile.spec import build as b
from transpile.spec import tree as s

ASCENDING, DESCENDING, UNSORTED = b.name("ascending"), b.name("descending"), s.Nothing()


@dataclass(frozen=True)
class ByMeasure:
    """Sorts by an aggregate of the rows of each category."""

    operation: str
    name: str
    descending: bool

    def term(self, table: Table) -> Term:
        return aggregated(self.operation, table.term(self.name))

    def signed(self, value: s.Expr) -> s.Expr:
        return s.Unary("-", value) if self.descending else value


def read_sort(
    found: Field, table: Table, others: Mapping[str, Field], repeated: Repeated, summed: str = ""
) -> s.Expr | ByMeasure:
    """`summed` is a stacked field, which is sorted by its total unless an `op` is given."""
    sort = found.part["sort"]
    if sort.is_list:
        return b.call("place", found.term(table).expr, listed_values(found, sort.items(), table))
    if sort.off:
        return UNSORTED
    if not sort or sort.value in ("ascending", "descending"):
        return DESCENDING if descends(sort) else ASCENDING
    down = sort.value.startswith("-") if sort.is_text else descends(sort["order"])
    operation, name = None, ""
    if sort.is_text or "encoding" in sort:
        word = sort if sort.is_text else sort["encoding"]
        if (other := others.get(word.text().removeprefix("-"))) is None:
            raise word.refusal(f"there is no field on `{word.text().removeprefix('-')}` to sort by")
        operation, name = None if other.extreme_of else other.aggregate, other.name
    elif "field" in sort and sort["op"].value != "count":
        name = table.find(resolved(sort["field"], repeated))
    elif "op" not in sort:
        return DESCENDING if down else ASCENDING
    if sort.is_object:
        sort.skip("field")
        operation = sort["op"].word(OPERATIONS, operation or "")
    usual = "sum" if name and name == summed else "min"
    return ByMeasure(operation or usual, name or found.name, down)


def listed_values(found: Field, parts: list[JsonNode], table: Table) -> list[s.Expr]:
    """Values from the document, as the field's column holds them."""
    kind, values = found.term(table).kind, []
    for part in parts:
        term = term_of(part, table)
        is_date = kind == "date" and term is not t.NULL
        values.append(date_of(term, part, found.unit) if is_date else t.as_kind(term, kind))
    return values
