"""The `html` target: one page around the D3 code, which needs no network."""

import re
from html import escape

from transpile.core.diagnostics import Report
from transpile.core.libraries import D3, source_of
from transpile.evaluate import Evaluator
from transpile.ir.expr import CssColor
from transpile.ir.look import Look
from transpile.ir.nodes import Chart
from transpile.ir.tables import Input, Table
from transpile.ir.walk import descendants
from transpile.targets.d3 import write_module
from transpile.targets.d3.mounting import least_width, own_size, pixels
from transpile.targets.d3.program import Form
from transpile.targets.templating import render_template

GAPS: dict[str, str] = {}
_WIDEST = 1200


def _current_color(chart: Chart) -> object:
    """The ink that the page gives to a chart that uses `currentColor`."""
    colors = (part for part in descendants(chart) if isinstance(part, CssColor))
    if any("currentColor" in color.css for color in colors):
        return Evaluator(chart.definitions).value(Look(chart.background).ink)
    return None


def _widths(chart: Chart) -> dict[str, int]:
    own, least = pixels(own_size(chart)[0]), least_width(chart)
    if least is None:
        return {"least": own, "most": own}
    return {"least": least, "most": max(own, min(2 * own, _WIDEST))}


def emit(chart: Chart, report: Report, *, embed: bool = True) -> str:
    """Without its rows, the page asks its reader for a CSV file for each table."""
    sources = (d.source for d in chart.definitions if isinstance(d, Table))
    labels = dict.fromkeys(source.label for source in sources if isinstance(source, Input))
    return render_template(
        "html/page.html.jinja",
        title=escape(chart.title or "Chart"),
        ink=_current_color(chart),
        library=re.sub(r"<(?=/script|!--)", r"\\x3C", source_of(D3).strip(), flags=re.IGNORECASE),
        code=write_module(chart, Form(embed, inline=True)).strip(),
        widths=_widths(chart),
        wanted=[] if embed else list(map(escape, labels)),
    )
