"""The `html` target: one page around the D3 code, which needs no network."""

import re
from html import escape

from transpile.core.diagnostics import Report
from transpile.core.libraries import D3, source_of
from transpile.ir.nodes import Chart
from transpile.ir.tables import Input, Table
from transpile.targets.d3 import write_module
from transpile.targets.templating import render_template

GAPS: dict[str, str] = {}


def emit(chart: Chart, report: Report, *, embed: bool = True) -> str:
    """Without its rows, the page asks its reader for a CSV file for each table."""
    sources = (d.source for d in chart.definitions if isinstance(d, Table))
    labels = dict.fromkeys(source.label for source in sources if isinstance(source, Input))
    return render_template(
        "html/page.html.jinja",
        title=escape(chart.title or "Chart"),
        library=re.sub(r"<(?=/script|!--)", r"\\x3C", source_of(D3).strip(), flags=re.IGNORECASE),
        code=write_module(chart, embed=embed, inline=True).strip(),
        wanted=[] if embed else list(map(escape, labels)),
    )
