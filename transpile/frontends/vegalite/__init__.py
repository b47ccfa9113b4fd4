"""Vega-Lite documents, versions 5 and 6."""

from typing import Any

from transpile.core.diagnostics import Report
from transpile.frontends.dialects import Document
from transpile.spec.tree import Spec

_VIEWS = ("mark", "layer", "hconcat", "vconcat", "concat", "facet", "repeat")


def recognises(value: Any) -> bool:
    if not isinstance(value, dict):
        return False
    return "vega-lite" in str(value.get("$schema")) or any(key in value for key in _VIEWS)


def convert(document: Document, report: Report) -> Spec:
    from transpile.frontends.vegalite.chart import convert_document  # Only this dialect needs it.

    return convert_document(document, report)
