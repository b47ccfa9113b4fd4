"""A module whose function computes a chart's definitions and then draws, with any library."""

from collections.abc import Callable, Sequence

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.cells import Inputs
from transpile.ir.scales import Domain, Scale
from transpile.targets.d3 import inputs
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.helpers import helper_code
from transpile.targets.d3.module import Module
from transpile.targets.d3.printer import print_statements
from transpile.targets.d3.routines import routine_code
from transpile.targets.d3.scales import Scales
from transpile.targets.d3.tables import define_table, measure_code
from transpile.targets.templating import render_template


@dataclass(frozen=True)
class Program:
    """A module but for its embedded rows. `embedded` has their variables, by table."""

    values: dict[str, object]
    sections: list[str]
    embedded: dict[str, js.Name]

    def holding(self, tables: Inputs) -> str:
        rows = [inputs.embedded_rows(name, tables[label]) for label, name in self.embedded.items()]
        return render_template("d3/chart.js.jinja", **self.values, sections=self.sections + rows)


def write_program(
    module: Module,
    scales: Scales,
    draw: Callable[[], js.Js],
    *,
    embed: bool,
    imports: dict[str, tuple[str, str]],
    opening: Sequence[js.Statement] = (),
) -> Program:
    """`draw` adds its statements to the module's body, and gives the element to return.

    `imports` maps each library's variable to its package and URL. `opening` follows them.
    """
    sources = inputs.inputs_of(module)
    embedded = {s.label: module.fresh(f"{s.label}_rows") for s in sources if embed}
    module.body.append(inputs.check_options(module))
    if sources:
        module.body.append(inputs.gather_tables(module, embedded))
    _define(module, scales)
    computing, module.body = module.body, []
    element = draw()
    scales.close_domains(computing)
    routines = routine_code(module)
    constants = print_statements(module.hoisted())
    values = dict[str, object](
        imports=imports,
        opening=print_statements(list(opening)),
        title=js.escape(module.chart.title),
        has_tables=bool(sources),
        data_type=inputs.data_type(sources),
        options_type=inputs.options_type(module),
        required=bool(sources and not embed),
        default_data=next(iter(embedded.values())).text if embedded else "{}",
        computing=print_statements(computing, margin=2),
        drawing=_paragraphs(module.body),
        ending=print_statements([js.Return(element)], margin=2),
    )
    sections = list(filter(None, [routines, helper_code(module.helpers), constants]))
    return Program(values, sections, embedded)


def _define(module: Module, scales: Scales) -> None:
    translate = Translator(module)
    for definition in module.chart.definitions:
        value = None
        match definition:
            case t.Table():
                define_table(module, definition)
            case Domain():
                scales.define_domain(definition)
            case Scale():
                scales.define_scale(definition)
            case t.Param():
                value = inputs.read_option(module, definition)
            case t.Value():
                value = translate(definition.value)
            case t.Summary(table=table):
                rows = module.name_of(table)
                value = measure_code(definition.measure, rows, Translator(module, table))
        if value is not None:
            module.body.append(js.Assign(module.name_of(definition.name).text, value))


def _paragraphs(statements: list[js.Statement]) -> str:
    """Blank lines set a drawing apart, together with the declarations that lead up to it."""
    lines: list[str] = []
    for before, statement in zip([None, *statements], statements, strict=False):
        text = print_statements([statement], margin=2)
        starts = isinstance(statement, js.Assign) or "\n" in text
        lines += ["", text] if starts and isinstance(before, js.Js) else [text]
    return "\n".join(lines)
