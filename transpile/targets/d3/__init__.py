"""The `d3` target: an ES module whose default export draws the chart as an SVG element."""

from functools import lru_cache

from transpile.core.diagnostics import Report
from transpile.core.libraries import D3
from transpile.ir import tables as t
from transpile.ir.nodes import Chart, Frame
from transpile.ir.passes.axes import draw_axes
from transpile.ir.passes.direction import with_directions
from transpile.ir.passes.tidy import in_order
from transpile.ir.scales import Scale
from transpile.ir.skeletons import taken_apart
from transpile.ir.walk import all_nodes, references
from transpile.targets.d3.drawing import draw, scaled_frames
from transpile.targets.d3.formats import name_formats
from transpile.targets.d3.interaction import publish_choices, sort_selections
from transpile.targets.d3.module import Module
from transpile.targets.d3.places import Place
from transpile.targets.d3.program import Form, Program, ProgramWriter
from transpile.targets.d3.root import SVG, write_root
from transpile.targets.d3.scales import Scales

GAPS: dict[str, str] = {}


def emit(chart: Chart, report: Report, *, embed: bool = True, typed: bool = False) -> str:
    return write_module(chart, Form(embed, typed=typed))


def write_module(chart: Chart, form: Form) -> str:
    skeleton, filling = taken_apart(with_directions(chart))
    return _program(skeleton, form).filled(chart, filling.words)


@lru_cache(8)
def _program(chart: Chart, form: Form) -> Program:
    if frames := set(scaled_frames(chart.children)):
        chart = draw_axes(chart, lambda frame: frame.name in frames)
    module = Module(chart, kinds={} if form.typed else None)
    sort_selections(module)
    writer = ProgramWriter(module, Scales(module), embed=form.embed)
    name_formats(module)
    _prepare(module)
    draw(module, chart.children, Place(SVG))
    publish_choices(module)
    if form.inline or form.component:
        module.helper("mountChart")
    imports = {} if form.inline else {"d3": (D3.package, D3.module_url)}
    return writer.finish(SVG.call("node"), imports, component=form.component)


def _prepare(module: Module) -> None:
    """The rows, the margins and the scales that marks and axes need, in that order."""
    chart = module.chart
    plotted = tuple(node for node in chart.children if node.role == "data")
    needed = in_order(module.definitions, references((*plotted, *chart.choices)))
    in_pixels = [d.name for d in chart.definitions if isinstance(d, t.Margin | Scale)]
    later = module.depending_on([*in_pixels, *module.redrawn_by])
    tables = (d for d in chart.definitions if isinstance(d, t.Table) and d.name not in later)
    module.need(d.name for d in tables if d in needed or isinstance(d.source, t.Input))
    if module.redrawn_by:
        write_root(module)
    module.begin("margins")
    frame = next((node for node in all_nodes(plotted) if isinstance(node, Frame)), None)
    module.need(d.name for d in chart.definitions if isinstance(d, t.Margin))
    module.need(references((frame.width, frame.height) if frame else ()))
    if not module.redrawn_by:
        write_root(module)
    module.begin("scales")
    used = set(references(plotted))
    module.need(d.name for d in chart.definitions if isinstance(d, Scale) and d.name in used)
