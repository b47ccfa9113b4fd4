"""Tests in `filter` and `condition`."""

from dataclasses import field

from transpile.core.classes import dataclass
from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.expressions import term_of, translate
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.tables import Table
from transpile.frontends.vegalite.times import date_of, read_time_unit
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.walk import walk

_COMPARISONS = {"equal": "==", "lt": "<", "lte": "<=", "gt": ">", "gte": ">="}


@dataclass(frozen=True)
class SelectionTest(s.Expr):
    """Stands in for `selected(…)`, as the view that makes the selection may come later."""

    name: str
    empty: bool
    part: JsonNode = field(compare=False, repr=False)
    table: Table = field(compare=False, repr=False)


def tests_selection(test: s.Expr) -> bool:
    return any(isinstance(node, SelectionTest) for node in walk([test]))


def predicate(part: JsonNode, table: Table) -> s.Expr:
    if part.is_text:
        return t.as_test(translate(part, table))
    for word in ("and", "or"):
        if word in part:
            return t.joined(word, (predicate(item, table) for item in part[word].items()))
    if "not" in part:
        return t.negation(predicate(part["not"], table))
    if "param" in part:
        if (known := table.source.params.get(name := part["param"].text())) is not None:
            return t.as_test(known)
        return SelectionTest(name, part["empty"].flag(True), part, table)
    return _FieldTest(part, table).test()


class _FieldTest:
    def __init__(self, part: JsonNode, table: Table) -> None:
        self.part, self.table = part, table
        self.unit = read_time_unit(part["timeUnit"])
        self.field = table.term(table.find(part.need("field"), "date" if self.unit else None))
        if self.unit and not self.unit.binned:
            self.field = Term(self.unit.start(t.as_date(self.field)), "date")

    def test(self) -> s.Expr:
        part = self.part
        for key, operator in _COMPARISONS.items():
            if key in part:
                return self._compared(operator, self._value(part[key]))
        if "range" in part:
            given = part["range"]
            ends = list(map(self._value, given.items(2))) if given.is_list else None
            limits = zip((">=", "<="), ends or term_of(given, self.table).items, strict=False)
            return t.joined("and", (self._compared(*end) for end in limits if end[1] is not t.NULL))
        if "oneOf" in part:
            choices = map(self._value, part["oneOf"].items())
            (value, *listed), _ = t.alike([self.field, *choices], comparing=True)
            return b.binary("in", value, listed)
        missing = b.call("missing", self.field.expr)
        return t.negation(missing) if part.need("valid").flag() else missing

    def _value(self, part: JsonNode) -> Term:
        term = term_of(part, self.table)
        if self.field.kind != "date" or term is t.NULL:
            return term
        return Term(date_of(term, part, self.unit), "date")

    def _compared(self, operator: str, value: Term) -> s.Expr:
        sides, kind = t.alike([self.field, value], comparing=True)
        if kind == "number" and operator != "==":
            sides[0] = t.as_operand(self.field)
        return b.binary(operator, *sides)
