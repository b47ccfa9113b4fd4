"""A chart as the output of a cell, which holds all that a saved notebook needs to show it."""

import sys
from base64 import b64encode
from html import escape
from importlib.util import find_spec
from math import ceil
from typing import Any, Unpack

from transpile import api
from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate
from transpile.frontends.load import SpecSource
from transpile.notebook.loading import SpecError, compiled
from transpile.render.extra import require

TARGETS = ("matplotlib", "d3")
_DRAWING = ("matplotlib", "pandas")
_SHARPNESS = 2
_PAGE_PADDING = 48

Bundle = dict[str, Any]


def show(source: SpecSource, target: str | None = None, **options: Unpack[api.Options]) -> None:
    """Displays a picture by `matplotlib`, or the live chart by `d3`; or raises a CompileError.

    With no `target` it is the picture, if matplotlib is installed.
    """
    if target not in (None, *TARGETS):
        raise ValueError(f"a notebook shows `matplotlib` or `d3`, and not `{target}`")
    ipython = sys.modules.get("IPython")
    if ipython is None or ipython.get_ipython() is None:
        raise RuntimeError("`show` needs a notebook; in a script, use `transpile.load(spec)()`")
    is_picture = target == "matplotlib" if target else all(map(find_spec, _DRAWING))
    try:
        require(*_DRAWING if is_picture else ())
    except CompileError as failure:
        raise SpecError(failure.diagnostics) from None
    result = compiled(source, "matplotlib" if is_picture else "html", options)
    notices = list(map(str, result.warnings))
    words = _description(result)
    bundle, metadata = _picture(result, words, notices) if is_picture else _page(result, words)
    if notices:
        print(*notices, sep="\n", file=sys.stderr, flush=True)
    ipython.display.display({**bundle, "text/plain": words}, metadata=metadata, raw=True)


def _description(result: api.Result) -> str:
    assert result.view and result.chart
    return result.view.description or result.chart.title or "Chart"


def _picture(result: api.Result, words: str, notices: list[str]) -> tuple[Bundle, Bundle]:
    from matplotlib import pyplot

    from transpile.render.python import figure_of, save_figure

    # The first figure sets up the notebook's backend. Drawing would undo that with its own style.
    pyplot.close(pyplot.figure())
    said: list[str] = []
    with figure_of(result.code, said) as figure:
        pyplot.close(figure)  # Or the notebook would show it again.
        png = save_figure(figure, "png", _SHARPNESS)
        width, height = map(round, figure.bbox.size)
    notices += (f"warning: matplotlib says: {notice}" for notice in said)
    size = {"width": width, "height": height, "alt": words}
    return {"image/png": b64encode(png).decode()}, {"image/png": size}


def _page(result: api.Result, words: str) -> tuple[Bundle, Bundle]:
    """A frame keeps the page's script and styles apart from the notebook's."""
    assert result.chart
    scene = evaluate(result.chart)
    width, height = (ceil(side) + _PAGE_PADDING for side in (scene.width, scene.height))
    frame = (
        f'<iframe sandbox="allow-scripts" title="{escape(words)}" width="{width}" '
        f'height="{height}" style="border: 0; background: white" '
        f'srcdoc="{escape(result.code)}"></iframe>'
    )
    return {"text/html": frame}, {}
