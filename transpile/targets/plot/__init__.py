"""The `plot` target: an ES module that draws a cartesian chart with Observable Plot.

Tables, expressions and the calling convention are the D3 target's.
"""

from transpile.core.diagnostics import Report
from transpile.core.libraries import D3, PLOT
from transpile.ir.nodes import Chart
from transpile.ir.passes.direction import with_directions
from transpile.ir.passes.expansion import expanded
from transpile.ir.passes.rest import at_rest, at_rest_with_warnings
from transpile.targets import EXACT_STYLE
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.inputs import inputs_of
from transpile.targets.d3.module import Module, cell_key
from transpile.targets.d3.program import ProgramWriter
from transpile.targets.plot.figure import write_figure
from transpile.targets.plot.gaps import GAPS
from transpile.targets.plot.plan import read_plan
from transpile.targets.plot.scales import PlotScales, on_the_page

__all__ = ["GAPS", "HOLE", "declare_holes", "emit", "sketch"]

HOLE = "??"
_IMPORTS = {"Plot": (PLOT.package, PLOT.module_url), "d3": (D3.package, D3.module_url)}


def emit(chart: Chart, report: Report, *, embed: bool = True) -> str:
    chart = expanded(at_rest_with_warnings(chart, report, "Plot", "`d3` has it"))
    return f"// {EXACT_STYLE}\n" + _write(with_directions(chart), embed=embed, holes=False)


def sketch(chart: Chart) -> str:
    """The program without rows, and with a HOLE wherever the user is to name a column."""
    return _write(expanded(at_rest(chart)), embed=False, holes=True)


def _write(chart: Chart, *, embed: bool, holes: bool) -> str:
    chart = on_the_page(chart, read_plan(chart))
    plan, module = read_plan(chart), Module(chart)
    scales = PlotScales(module, plan)
    opening, writer = declare_holes(module) if holes else (), ProgramWriter(
        module, scales, embed=embed
    )
    module.need(definition.name for definition in chart.definitions)
    module.begin("mark", "Marks and axes")
    program = writer.finish(write_figure(module, plan, scales.roles), _IMPORTS, opening)
    return program.filled(chart, {})


def declare_holes(module: Module) -> list[js.Statement]:
    statements: list[js.Statement] = [js.Comment(f'Put the name of a column in each "{HOLE}".')]
    for source in inputs_of(module):
        name = module.holes[source.label] = module.fresh("columns", f"{source.label}_columns")
        blanks = js.record({cell_key(field.name): HOLE for field in source.fields})
        statements.append(js.Assign(name.text, blanks))
    return statements
