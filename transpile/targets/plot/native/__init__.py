"""Native Observable Plot: its own marks, transforms, facets and legends, written from the View.

Expressions and data steps are the D3 target's. The calls are in templates/plot/native.
"""

import re

from transpile.ir.passes.rest import at_rest_with_warnings
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.helpers import helper_code
from transpile.targets.d3.printer import print_statements
from transpile.targets.d3.routines import routine_code
from transpile.targets.native import Plan
from transpile.targets.plot.native import parts
from transpile.targets.plot.native.code import Code
from transpile.targets.plot.native.figure import FigureWriter
from transpile.targets.plot.native.holes import ArgumentsWithHoles
from transpile.targets.plot.native.inputs import Arguments, needed_definitions
from transpile.targets.plot.native.tidy import tidy
from transpile.targets.templating import render_macros


def emit(plan: Plan) -> str:
    plan = plan.of(at_rest_with_warnings(plan.view, plan.report, "Plot", "`d3` has it"))
    code = Code(plan, needed_definitions(plan))
    return _write(code, Arguments(code, embed=plan.embed))


def sketch(plan: Plan) -> str:
    """The program for a chart of one table, with a hole wherever the user is to name a column."""
    code = Code(plan, needed_definitions(plan))
    arguments = ArgumentsWithHoles(code)
    return _write(code, arguments, arguments.opening())


def _write(code: Code, arguments: Arguments, opening: str = "") -> str:
    module = code.module
    figure = FigureWriter(code).write()
    statements = opening + print_statements(module.body, margin=2)
    routines, constants = routine_code(module), print_statements(module.hoisted())
    sections = [routines, helper_code(module.helpers), constants]
    function = parts.Function(
        title=js.escape(module.chart.title),
        data=arguments.data,
        options=tuple(arguments.options),
        statements=statements,
        sections=tuple(filter(None, [*sections, *arguments.rows()])),
        uses_d3=bool(re.search(r"\bd3\.", f"{statements}{sections}{figure}")),
    )
    return render_macros("plot/native", function=function, figure=figure, tidy=tidy)
