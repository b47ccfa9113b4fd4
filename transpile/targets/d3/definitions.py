"""The statement for each definition."""

from collections import Counter

from transpile.ir import tables as t
from transpile.ir.build import call
from transpile.ir.expr import Call, Expr, Var
from transpile.ir.scales import Domain, Scale
from transpile.ir.selections import Selection
from transpile.ir.walk import descendants, references
from transpile.spec.catalog import SIDES
from transpile.targets.d3 import inputs
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import MARGIN, Module
from transpile.targets.d3.scales import Scales
from transpile.targets.d3.tables import define_table, measure_code


class DefinitionWriter:
    def __init__(self, module: Module, scales: Scales) -> None:
        self.module, self.scales, self.translate = module, scales, Translator(module)
        definitions = module.chart.definitions
        margins = [d for d in definitions if isinstance(d, t.Margin)]
        self.margins = sorted(margins, key=lambda margin: SIDES.index(margin.side))
        self.after_margins = module.depending_on(margin.name for margin in margins)
        self.has_margin_object = False
        self.or_zero = _only_read_or_zero(module)
        for named in definitions:
            if type(named) is t.Value and isinstance(named.value, Call):
                module.shorthands.setdefault(named.value, Var(name=named.name))

    def write(self, definition: t.Definition) -> None:
        module, value = self.module, None
        match definition:
            case t.Table():
                define_table(module, definition)
            case Domain():
                self.scales.define_domain(definition)
            case Scale():
                self.scales.define_scale(definition)
            case t.Param():
                value = inputs.read_option(module, definition)
            case Selection():
                value = inputs.read_selection(module, definition)
            case t.Margin():
                self._margin(definition)
            case t.Value():
                value = self._value(definition)
            case t.Summary(table=table):
                rows = module.name_of(table)
                value = measure_code(definition.measure, rows, Translator(module, table))
                value = value.op("||", 0) if definition.name in self.or_zero else value
        if value is not None:
            module.body.append(js.Assign(module.name_of(definition.name).text, value))

    def _value(self, named: t.Value) -> js.Js:
        """Only geometry may have its terms reordered."""
        of_margins = any(margin.name in references(named) for margin in self.margins)
        geometry = of_margins or isinstance(named, t.Margin)
        translate = Translator(self.module, defining=named.name)
        return translate.pixels(named.value) if geometry else translate(named.value)

    def _margin(self, margin: t.Margin) -> None:
        """One object has those that need no other margin, and the rest are added to it."""
        module = self.module
        if not self.has_margin_object:
            self.has_margin_object = True
            first = [m for m in self.margins if self.after_margins.isdisjoint(references(m))]
            sides = js.record({one.side: self._value(one) for one in first})
            module.body.append(js.Assign(MARGIN, sides))
        if not self.after_margins.isdisjoint(references(margin)):
            value = self._value(margin)
            module.body.append(js.Assign(module.name_of(margin.name).text, value, ""))


def _only_read_or_zero(module: Module) -> set[str]:
    """The summaries that count as 0 wherever they are missing, which then say so once."""
    parts: Counter[Expr] = Counter(
        part
        for part in descendants(module.chart)
        if type(part) is Var or (type(part) is Call and part.function == "coalesce")
    )
    names = set()
    for summary in module.chart.definitions:
        if isinstance(summary, t.Summary) and summary.measure.type == "number":
            name = Var(name=summary.name)
            if parts[name] == parts[read := call("coalesce", name, 0)]:
                module.shorthands[read] = name
                names.add(summary.name)
    return names
