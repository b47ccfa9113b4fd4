"""The `react` target: one component around the D3 code, in TypeScript or JavaScript."""

from transpile.core.diagnostics import Report
from transpile.ir.nodes import Chart
from transpile.ir.selections import Selection
from transpile.ir.tables import Param
from transpile.targets.d3 import write_module
from transpile.targets.d3.mounting import least_width, own_size, pixels
from transpile.targets.d3.program import Component, Form

GAPS: dict[str, str] = {}
_TAKEN_PROPS = ("data", "onSelect", "className", "key", "ref", "children")


def emit(chart: Chart, report: Report, *, embed: bool = True, typed: bool = False) -> str:
    for option in chart.definitions:
        if isinstance(option, Param | Selection) and option.option in _TAKEN_PROPS:
            message = f"`{option.option}` cannot be a prop of the component; give it another name"
            report.error("target", message, getattr(option, "span", None) or chart.span)
    width, height = map(pixels, own_size(chart))
    least = least_width(chart)
    widths = f"least: {width}, most: {width}" if least is None else f"least: {least}"
    component = Component(height, f"{{ {widths} }}", bool(chart.choices))
    return write_module(chart, Form(embed, typed=typed, component=component))
