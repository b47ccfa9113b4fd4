"""What Vega-Lite cannot draw exactly, and the warnings that say so."""

from collections.abc import Iterable

from transpile.diagnostics import Report, Span
from transpile.ir.nodes import Chart, Group
from transpile.ir.passes.freeze import packed_tables
from transpile.ir.walk import all_nodes

GAPS = {
    "pack": "the circles keep the places that they have with the embedded rows",
    "tinted bitmap": "the tint is approximate, and shows in browsers but not in exported PNG files",
    "turned, mirrored or combined bitmap": "it shows in browsers but not in exported PNG files",
    "overlapping copies with text or bitmaps": "these lie above or below all of the copies",
}

_LARGEST_CHECK = 2000


def warn(report: Report, feature: str, span: Span) -> None:
    report.warn("target-gap", f"Vega-Lite falls short here ({feature}): {GAPS[feature]}", span)


def warn_of_packs(chart: Chart, report: Report) -> None:
    for table in packed_tables(chart):
        warn(report, "pack", table.span)


def warn_of_overlaps(
    chart: Chart, crowds: Iterable[tuple[Group, dict[str, int]]], report: Report
) -> None:
    """Each crowd comes with the layer of each of its marks. Only the embedded rows are tried."""
    from transpile.ir.evaluate import evaluate

    shapes = None
    for group, layers in crowds:
        shapes = evaluate(chart).shapes if shapes is None else shapes
        data = {node.name for node in all_nodes([group]) if node.role == "data"} & layers.keys()
        boxes = [(layers[s.node], s.box) for s in shapes if s.node in data][:_LARGEST_CHECK]
        for place, (layer, box) in enumerate(boxes):
            shared = (box.within(other) for above, other in boxes[:place] if above > layer)
            if any(part and min(part.width, part.height) > 1 for part in shared):
                warn(report, "overlapping copies with text or bitmaps", group.span)
                break
