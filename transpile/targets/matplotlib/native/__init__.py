"""Native matplotlib: prepares what templates/matplotlib/native/ needs, and renders it."""

from dataclasses import replace

from transpile.ir.passes.rest import at_rest
from transpile.ir.view import SIZE_OPTIONS
from transpile.targets.matplotlib.native.page import PageWriter
from transpile.targets.matplotlib.native.polish import GAP, polished
from transpile.targets.matplotlib.native.program import Program, keywords, number
from transpile.targets.native import Plan
from transpile.targets.templating import render_macros


def emit(plan: Plan) -> str:
    program = Program(plan := plan.of(at_rest(plan.view)))
    writer = PageWriter(program)
    page = writer.page()
    styling, style = writer.style()
    sides = dict(zip(SIZE_OPTIONS, map(number, program.size), strict=True))
    options = [
        replace(option, default=sides.get(option.param.option, option.default))
        for option in program.frames.options
    ]
    steps = [*program.tidying, *program.domains, *program.arranging]
    function = render_macros(
        "matplotlib/native",
        page=page,
        options=options,
        size={option.param.option: option.name for option in options},
        outputs=writer.writer.outputs.definitions,
        steps=[*program.frames.definitions(), *steps, *styling],
        style=style,
        local=program.local,
        keywords=keywords,
        gap=GAP,
    )
    return program.frames.module(
        polished(function, program.local.style), main="chart()\n    plt.show()"
    )
