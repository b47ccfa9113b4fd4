"""ReVis documents: a tree of containers whose leaves give layout rules, and no data."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from transpile.core.diagnostics import Report
    from transpile.frontends.dialects import Document
    from transpile.spec.tree import Spec


def recognises(value: Any) -> bool:
    return isinstance(value, dict) and bool({"container_id", "data_specification"} & value.keys())


def convert(document: "Document", report: "Report") -> "Spec":
    from transpile.frontends.revis.chart import chart_spec
    from transpile.frontends.revis.design import read_design

    return chart_spec(read_design(document, report))
