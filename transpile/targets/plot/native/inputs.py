"""The function's arguments, and the spec's `data` lines."""

from transpile.core.text import text_width
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import lift
from transpile.ir.walk import columns_in, references
from transpile.targets.d3 import inputs
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.printer import one_line
from transpile.targets.d3.syntax import Name
from transpile.targets.d3.tables import measure_code
from transpile.targets.native import Plan
from transpile.targets.plot.native.code import Code
from transpile.targets.plot.native.steps import StepWriter

_MARGINS = (60, 60)


def needed_definitions(plan: Plan) -> tuple[t.Definition, ...]:
    """All options, but only the tables and columns that the chart reads."""
    view, page = plan.view, plan.view.page.replace(plot_size=None)
    users: list[object] = [view.replace(definitions=(), tables=(), page=page)]
    wanted = {marks.source.table for marks in plan.marks} | set(references(users[0]))
    kept: list[t.Definition] = []
    for definition in reversed(view.definitions):
        if definition.name in wanted or isinstance(definition, t.Param):
            kept.insert(0, definition)
            wanted |= set(references(definition))
    read = {column.name for column in columns_in((*users, *kept))}
    return tuple(_narrowed(_sized(plan, definition), read) for definition in kept)


def _sized(plan: Plan, option: t.Definition) -> t.Definition:
    """A `plot_size` has the usual margins around it, and room for the categories at hand."""
    given = plan.view.page.plot_size
    if not (given and isinstance(option, t.Param) and option.option in v.SIZE_OPTIONS):
        return option
    side = v.SIZE_OPTIONS.index(option.option)
    scales = (s for s in plan.view.scales if s.discrete and s.channel == "yx"[side])
    ems = max((text_width(str(cell)) for s in scales for cell in plan.seen(s)), default=0)
    labels = 10 * ems if side == 0 or ems > 2 else 0
    length = (plan.evaluator.value(given[side]) or 0) + _MARGINS[side] + labels
    return option.replace(default=lift(min(round(length), v.MAX_SIDE)))


def _narrowed(table: t.Definition, read: set[str]) -> t.Definition:
    if not (isinstance(table, t.Table) and isinstance(source := table.source, t.Input)):
        return table
    kept = [i for i, field in enumerate(source.fields) if field.name in read]
    kept = kept or [0][: len(source.fields)]  # To count rows by.
    fields, cells = (tuple(part[i] for i in kept) for part in (source.fields, source.cells))
    return table.replace(source=source.replace(fields=fields, cells=cells))


class Arguments:
    """Writes the statements that read them, and those of the `data` lines."""

    def __init__(self, code: Code, *, embed: bool) -> None:
        module = self.module = code.module
        self.code, self.sources = code, inputs.inputs_of(module)
        self.embedded = {
            s.label: module.fresh(f"{s.label}_rows", "own_rows") for s in self.sources if embed
        }
        self.options: list[str] = []
        self.data = "data"
        if self.embedded or not self.sources:
            self.data += f" = {next(iter(self.embedded.values()), Name('{}')).text}"
        if self.sources:
            self._gather()
        for definition in module.chart.definitions:
            self._define(definition)

    def rows(self) -> list[str]:
        named = ((self.embedded.get(source.label), source) for source in self.sources)
        return [inputs.embedded_rows(name, source) for name, source in named if name]

    def _gather(self) -> None:
        self.module.body.append(inputs.gather_tables(self.module, self.embedded))

    def _read(self, source: t.Input) -> js.Js:
        return inputs.read_input(self.module, source)

    def _define(self, definition: t.Definition) -> None:
        module = self.module
        name = module.name_of(definition.name).text
        match definition:
            case t.Table(source=t.Input() as source):
                StepWriter(self.code, definition, self._read(source)).write()
            case t.Table():
                StepWriter(self.code, definition).write()
            case t.Param(option=option, default=default):
                key = option if js.IDENTIFIER.fullmatch(option) else js.quote(option)
                target = name if key == name else f"{key}: {name}"
                self.options.append(f"{target} = {one_line(Translator(module)(default))}")
            case t.Value():
                module.body.append(js.Assign(name, Translator(module)(definition.value)))
            case t.Summary(table=table):
                rows, translate = module.name_of(table), Translator(module, table)
                module.body.append(
                    js.Assign(name, measure_code(definition.measure, rows, translate))
                )
