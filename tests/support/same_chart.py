"""Holds native code to the evaluator's chart, on any rows."""

import json
import re

from transpile.golden.same_chart import differences
from transpile.render.figure_reading import read_figure
from transpile.render.page_reading import read_plot, read_vega_lite
from transpile.render.python import call_chart


def read_chart(code, target, browser, rows=None, options=None):
    """Bare Vega-Lite has its first table replaced by `rows`, and takes no options."""
    if target == "plot":
        return read_plot(browser, code, rows, options)
    if target == "vega-lite":
        return read_vega_lite(browser, code if rows is None else _with_rows(code, rows))
    drawn = call_chart(code, rows, **options or {})
    if target == "altair":
        return read_vega_lite(browser, json.dumps(drawn.to_dict(validate=False)))
    from matplotlib import pyplot

    pyplot.close(drawn)
    return read_figure(drawn)


def _with_rows(code, rows):
    """A document has no code to read cells with, so they take the types of its own."""
    spec = json.loads(code)
    name, own = next(iter(spec["datasets"].items()))

    def typed(cell, like):
        if isinstance(like, str):
            return cell or (None if re.match(r"\d{4}-\d\d", like) else "(missing)")
        return None if cell == "" else cell == "true" if isinstance(like, bool) else float(cell)

    spec["datasets"][name] = [{c: typed(row[c], own[0][c]) for c in own[0]} for row in rows]
    return json.dumps(spec)


def faults(result, target, browser=None, rows=None, options=None, *, code=None):
    """How the code of a `compile(…, native=True)`, or else `code`, differs from its chart."""
    reading = read_chart(code or result.code, target, browser, rows, options)
    return differences(result.chart, result.view, reading, rows, options)
