"""The `d3` target: an ES module whose default export draws the chart as an SVG element."""

from functools import lru_cache

from transpile.core.diagnostics import Report
from transpile.core.libraries import D3
from transpile.ir.cells import inputs_in, without_rows
from transpile.ir.nodes import Chart
from transpile.ir.passes.axes import draw_axes
from transpile.ir.passes.direction import with_directions
from transpile.ir.passes.rest import at_rest
from transpile.targets.d3.drawing import draw, scaled_frames
from transpile.targets.d3.module import Module
from transpile.targets.d3.program import Program, write_program
from transpile.targets.d3.root import SVG, write_root
from transpile.targets.d3.scales import Scales
from transpile.targets.d3.selections import Place
from transpile.targets.d3.syntax import Js

GAPS: dict[str, str] = {}


def emit(chart: Chart, report: Report, *, embed: bool = True) -> str:
    return write_module(chart, embed=embed)


def write_module(chart: Chart, *, embed: bool, inline: bool = False) -> str:
    """When `inline`, the code is for a script in a page that has D3 as a global."""
    program = _program(without_rows(with_directions(at_rest(chart))), embed, inline)
    return program.holding(inputs_in(chart.definitions))


@lru_cache(8)
def _program(chart: Chart, embed: bool, inline: bool) -> Program:
    if frames := set(scaled_frames(chart.children)):
        chart = draw_axes(chart, lambda frame: frame.name in frames)
    module = Module(chart)

    def draw_all() -> Js:
        write_root(module)
        draw(module, chart.children, Place(SVG))
        return SVG.call("node")

    imports = {} if inline else {"d3": (D3.package, D3.module_url)}
    return write_program(module, Scales(module), draw_all, embed=embed, imports=imports)
