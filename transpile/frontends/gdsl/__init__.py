"""GlyphWeaver documents (GDSL)."""

from typing import Any

from transpile.core.diagnostics import Report
from transpile.frontends.dialects import Document
from transpile.spec.tree import Spec

_BASIC_TYPES = ("single", "basic")


def recognises(value: Any) -> bool:
    if not isinstance(value, dict):
        return False
    is_element = "source" in value and value.get("type") in _BASIC_TYPES
    return "dsl" in value or "units" in value or is_element


def convert(document: Document, report: Report) -> Spec:
    from transpile.frontends.gdsl.chart import convert_document  # Other dialects need none of it.

    return convert_document(document, report)
