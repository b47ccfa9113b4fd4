"""An extraction as an Observable Plot program that has no rows, and holes for column names."""

from contextlib import suppress
from dataclasses import replace

from transpile.api import lay_out
from transpile.core.diagnostics import Report
from transpile.extract.result import Extraction
from transpile.restyle.blank import blank
from transpile.restyle.charts import extracted
from transpile.spec import tree as s
from transpile.spec.walk import rewrite
from transpile.targets import plot
from transpile.targets.native import NotNative, Plan
from transpile.targets.plot import native


def with_holes(found: Extraction) -> str:
    """Native code, or else exact. Raises CompileError for a chart that Plot cannot draw."""
    loaded = extracted(replace(found, spec=rewrite(found.spec, _for_plot)))
    view, spec = blank(loaded.spec, loaded.inputs)
    if len(loaded.inputs) == 1:
        with suppress(NotNative):
            return native.sketch(Plan(view, Report(), embed=False))
    return plot.sketch(lay_out(view, spec, Report()))


def _for_plot(node: s.Node) -> s.Node | None:
    """`rows` is taken in generated code, and Plot places labels itself."""
    match node:
        case s.Block("axis", items=items) if any(map(_is_fine_print, items)):
            return replace(node, items=tuple(item for item in items if not _is_fine_print(item)))
        case s.Data("rows"):
            return replace(node, name="table")
        case s.Data(source=s.Name("rows")):
            return replace(node, source=s.Name("table"))
        case s.Property("from", s.Name("rows")) | s.Argument("from", s.Name("rows")):
            return replace(node, value=s.Name("table"))
    return None


def _is_fine_print(item: s.Item) -> bool:
    names = ("label_offset", "label_shift", "label_align", "ticks_at")
    return isinstance(item, s.Property) and item.name in names
