"""A column of colours as Vega-Lite's own legend."""

from transpile.ir.build import number_of
from transpile.ir.marks import Text
from transpile.ir.nodes import Legend, Node
from transpile.ir.passes.placement import Placement
from transpile.ir.walk import columns_in
from transpile.targets.vegalite.axes import Entry, text_style
from transpile.targets.vegalite.page import is_plain_title
from transpile.targets.vegalite.program import Program
from transpile.targets.vegalite.syntax import Json, plain

_LABEL_GAP = 5


def suits(legend: Legend, placement: Placement) -> bool:
    """Vega's layout is known to agree at these sizes, at which an entry takes 12 pixels."""
    sizes = legend.label_style.size, legend.title_style.size, legend.symbol_size, legend.row_height
    usual = sizes == (11, 11, 11, 18) and legend.symbol in ("square", "circle")
    unmoved = placement.upright and number_of(placement.scale_x) == 1 and placement.uniform
    usual = usual and is_plain_title(legend.title)
    return usual and unmoved and legend.form == "column" and not columns_in(placement)


def remainder(legend: Legend) -> tuple[Node, ...]:
    """The note about entries that do not fit, which Vega would word differently."""
    return tuple(
        child
        for child in legend.children
        if isinstance(child, Text) and child.table is None and child.text != legend.title
    )


def legend_spec(program: Program, legend: Legend) -> Json:
    """The legend's transform must be the whole way from the plot's corner."""
    gap, domain = legend.row_height - legend.symbol_size, program.scales.domain_of(legend.scale)
    spec: Json = {"title": legend.title and program.setting(legend.title)}
    if legend.title is not None:
        spec |= {
            **text_style("title", legend.title_style),
            "titlePadding": gap + 0.5,
            "titleLimit": 0,
        }
    return spec | {
        "orient": "none",
        "legendX": program.setting(legend.transform.x),
        "legendY": program.setting(legend.transform.y + (gap - (legend.title is not None)) / 2),
        "values": {"expr": f"slice({domain}, 0, {program.constants.code(legend.limit)})"},
        "labelExpr": Entry(program).code(legend.label),
        **text_style("label", legend.label_style),
        "labelOffset": _LABEL_GAP,
        "labelLimit": 0,
        "rowPadding": plain(gap - 1),
        "symbolLimit": 0,
        "symbolType": legend.symbol,
        "symbolSize": plain(legend.symbol_size**2),
        "symbolStrokeWidth": 0,
    }
