"""A column of colours as Vega-Lite's own legend."""

import math

from transpile.ir.build import lift, number_of
from transpile.ir.marks import Baseline, baseline_shift
from transpile.ir.nodes import SWATCH_STROKES, Legend
from transpile.ir.passes.placement import Placement
from transpile.ir.walk import columns_in
from transpile.targets.vegalite.axes import Entry, longest, text_style
from transpile.targets.vegalite.expressions import OR
from transpile.targets.vegalite.flow import Unit
from transpile.targets.vegalite.page import is_plain_title
from transpile.targets.vegalite.program import Program
from transpile.targets.vegalite.syntax import Json, plain

_SYMBOLS = {"square": "square", "circle": "circle", "ring": "circle", "line": "stroke"}
_LABEL_GAP = 5
# So many letters of any width fit into Vega's own limits.
_SURELY_FITTING = 13


def suits(legend: Legend, placement: Placement) -> bool:
    """Vega's layout is known to agree at these sizes, at which the symbols set the indent."""
    sizes = {legend.label_style.size, legend.title_style.size}
    usual = sizes <= {8, 9, 10, 11} and legend.symbol_size == 11 and legend.symbol in _SYMBOLS
    unmoved = placement.upright and number_of(placement.scale_x) == 1 and placement.uniform
    usual = usual and is_plain_title(legend.title)
    return usual and unmoved and legend.form == "column" and not columns_in(placement)


def shared_settings(layers: list[Unit]) -> Json:
    """A further layer of colours would set the symbols' opacity, unless the config does."""
    colours = [layer.encoding["color"] for layer in layers if "color" in layer.encoding]
    own = next((colour["legend"] for colour in colours if colour.get("legend")), None)
    return {"legend": {"symbolOpacity": own.pop("symbolOpacity")}} if own and colours[1:] else {}


def _shift(baseline: Baseline, size: float) -> float:
    return number_of(baseline_shift(baseline, lift(size))) or 0


def _entry_height(legend: Legend, side: float) -> float:
    """Vega rounds the bounds of a symbol and its label outwards, to whole pixels."""
    size = legend.label_style.size
    top = side / 2 + _shift("middle", size) - _shift("top", size)
    reach = {"ring": side / 2 + 1, "line": 0}.get(legend.symbol, side / 2)
    low, high = min(top, side / 2 - reach, 0), max(top + size, side / 2 + reach)
    return math.ceil(high) - math.floor(low)


def legend_spec(program: Program, legend: Legend) -> Json:
    """The legend's transform must be the whole way from the plot's corner.

    The note on entries that do not fit takes the place of the first of them.
    """
    entry, stroke = Entry(program), SWATCH_STROKES.get(legend.symbol, 0)
    across = legend.symbol_size - stroke * (legend.symbol == "ring")
    # Vega makes room for a stroke all round, even where a line has none.
    spare = stroke if legend.symbol == "line" else 0
    row, side = legend.row_height, legend.symbol_size + spare
    drop = (row - side) / 2
    spec: Json = {"title": legend.title and program.setting(legend.title)}
    if legend.title is not None:
        size = legend.title_style.size
        top = row / 2 + _shift("middle", size) - _shift("top", size)
        drop, padding = top, row + drop - top - size
        spec |= text_style(program, "title", legend.title_style) | {"titlePadding": plain(padding)}
        spec |= {"titleLimit": 0} if longest(legend.title) > _SURELY_FITTING else {}
    limit, domain = entry.code(legend.limit), program.scales.domain_of(legend.scale)
    fits, label = f"datum.index < {limit}", entry.printer.code(legend.label).within(OR)
    return spec | {
        "orient": "none",
        "legendX": program.setting(legend.transform.x),
        "legendY": program.setting(legend.transform.y + drop),
        "values": {"expr": f"slice({domain}, 0, {limit} + 1)"},
        "labelExpr": f"{fits} ? {label} : {entry.code(legend.rest)}",
        **text_style(program, "label", legend.label_style),
        "labelOffset": plain(_LABEL_GAP - spare / 2),
        **({"labelLimit": 0} if longest(legend.label) > _SURELY_FITTING else {}),
        "rowPadding": plain(row - _entry_height(legend, side)),
        "symbolLimit": 0,
        "symbolType": _SYMBOLS[legend.symbol],
        "symbolSize": plain(across**2),
        "symbolStrokeWidth": plain(stroke),
        **({"symbolOffset": -spare / 2} if spare else {}),
        "symbolOpacity": {"expr": f"{fits} ? 1 : 0"},
    }
