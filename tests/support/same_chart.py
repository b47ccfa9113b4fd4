"""Holds native code to the evaluator's chart, on any rows."""

import json

from transpile.golden.same_chart import differences
from transpile.render.figure_reading import read_figure
from transpile.render.page_reading import read_plot, read_vega_lite
from transpile.render.python import call_chart


def read_chart(code, target, browser, rows=None, options=None):
    """Bare Vega-Lite has its first table replaced by `rows`, and takes no options."""
    if target == "plot":
        return read_plot(browser, code, rows, options)
    if target == "vega-lite":
        return read_vega_lite(browser, code)
    drawn = call_chart(code, rows, **options or {})
    if target == "altair":
        return read_vega_lite(browser, json.dumps(drawn.to_dict(validate=False)))
    from matplotlib import pyplot

    pyplot.close(drawn)
    return read_figure(drawn)


def faults(result, target, browser=None, rows=None, options=None, *, code=None):
    """How the code of a `compile(…, native=True)`, or else `code`, differs from its chart."""
    reading = read_chart(code or result.code, target, browser, rows, options)
    return differences(result.chart, result.view, reading, rows, options)
