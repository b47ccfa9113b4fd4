"""The matplotlib target: columns computed with pandas, and each mark one collection."""

import textwrap
from collections.abc import Iterator

from transpile.core.diagnostics import Report
from transpile.ir import tables as t
from transpile.ir.build import text_of
from transpile.ir.expr import Var
from transpile.ir.nodes import Chart
from transpile.ir.passes.axes import draw_axes, draw_long_titles
from transpile.ir.passes.direction import has_right_to_left
from transpile.ir.passes.expansion import expanded
from transpile.ir.passes.rest import at_rest
from transpile.ir.scales import Domain, Scale
from transpile.targets import EXACT_STYLE
from transpile.targets.matplotlib.code import Body
from transpile.targets.matplotlib.drawing import GAPS, Drawing, Place, real_frames
from transpile.targets.matplotlib.expressions import Printer
from transpile.targets.matplotlib.fonts import families, may_lack_letters
from transpile.targets.matplotlib.routines import routine_code
from transpile.targets.matplotlib.scales import write_domain, write_scale
from transpile.targets.matplotlib.tables import TableWriter, write_summary
from transpile.targets.python import assemble, docstring, library, quote
from transpile.targets.python.code import invoke, listed
from transpile.targets.templating import render_template

__all__ = ["GAPS", "emit"]

_IMPORTS = """
import sys
from itertools import cycle
from types import SimpleNamespace
from matplotlib import rcParams
from matplotlib.transforms import offset_copy
"""
_FOOTER = """
if __name__ == "__main__":  # python chart.py out.png
    chart().savefig(sys.argv[1] if len(sys.argv) > 1 else "chart.png")
"""


def emit(chart: Chart, report: Report, *, embed: bool = True) -> str:
    chart = expanded(at_rest(chart))
    real = real_frames(chart)
    chart = draw_long_titles(draw_axes(chart, lambda frame: frame.name not in real))
    helpers = library("python", "matplotlib", imports=_IMPORTS)
    body = Body(chart, helpers, report)
    *wished, shipped = families(chart.fonts)
    body.settings["font.family"] = shipped
    if wished:
        body.add(f'rcParams["font.family"] = {invoke("installed", *wished, shipped)}')
    _draw(body, chart, real)
    if may_lack_letters(chart):
        body.add("add_fallback_fonts(fig)")
    if has_right_to_left(chart):
        body.add("check_shaping()")
    drawing = body.take()
    definitions = _definitions(body, chart, embed)
    lines = [*_checks(body, chart), *definitions, "", *drawing]
    routines = routine_code(body)
    code = render_template(
        "matplotlib/chart.py.jinja",
        settings=", ".join(f"{quote(name)}: {value}" for name, value in body.settings.items()),
        docstring=docstring(*_usage(body, chart), indent=4),
        statements=textwrap.indent("\n".join(lines).strip("\n"), "    "),
    )
    header = docstring(chart.title or "A chart") + f"\n\n# {EXACT_STYLE}"
    return assemble(header, code, helpers, body.constants, _FOOTER, routines)


def _draw(body: Body, chart: Chart, real: set[str]) -> None:
    print = Printer(body)
    params = {d.option: Var(name=d.name) for d in chart.definitions if isinstance(d, t.Param)}
    paper = '"none"' if text_of(chart.background) == "transparent" else print(chart.background)
    size = (print(params["width"]), print(params["height"]))
    body.add(f"fig, page = {invoke('new_page', *size, paper)}")
    Drawing(body, real).nodes(chart.children, Place())


def _inputs(chart: Chart) -> list[t.Input]:
    sources = (d.source for d in chart.definitions if isinstance(d, t.Table))
    return [source for source in sources if isinstance(source, t.Input)]


def _checks(body: Body, chart: Chart) -> Iterator[str]:
    """Reading the first table checks the keys of `data`, but nothing may draw that table."""
    options = (quote(d.option) for d in chart.definitions if isinstance(d, t.Param))
    yield invoke("check_options", "options", *options)
    read = [d.source for d in chart.definitions if isinstance(d, t.Table) and d.name in body.used]
    inputs = _inputs(chart)
    if inputs and inputs[0] not in read:
        labels = listed(quote(source.label) for source in inputs)
        columns = listed(quote(field.header) for field in inputs[0].fields)
        yield invoke("given_rows", "data", quote(inputs[0].label), columns, labels)


def _definitions(body: Body, chart: Chart, embed: bool) -> list[str]:
    """From last to first, so that it is known which of them are used."""
    lines: list[str] = []
    for definition in reversed(chart.definitions):
        if definition.name not in body.used:
            continue
        match definition:
            case t.Table():
                TableWriter(body, definition).write(embed=embed, inputs=_inputs(chart))
            case t.Summary():
                write_summary(body, definition)
            case Domain():
                write_domain(body, definition)
            case Scale():
                write_scale(body, definition)
            case t.Value():
                body.add(f"{body.variable(definition.name)} = {Printer(body)(definition.value)}")
            case t.Param():
                _write_param(body, definition)
        written = body.take()
        lines = ["", *written, "", *lines] if len(written) > 1 else [*written, *lines]
    return lines


def _write_param(body: Body, param: t.Param) -> None:
    code = f"options.get({quote(param.option)}, {Printer(body)(param.default)})"
    code = f"pd.to_datetime({code}, utc=True)" if param.default.type == "date" else code
    body.add(f"{body.variable(param.name)} = {code}")


def _usage(body: Body, chart: Chart) -> list[str]:
    params = (d for d in chart.definitions if isinstance(d, t.Param) and d.name in body.used)
    options = f"Options: {', '.join(param.option for param in params)}."
    tables = [
        f"{source.label} ({', '.join(field.header for field in source.fields)})"
        for source in _inputs(chart)
    ]
    data = "`data` is rows, columns, a DataFrame, or a mapping from table name to those: "
    return ["Returns a Figure.", f"{data}{'; '.join(tables)}. {options}" if tables else options]
