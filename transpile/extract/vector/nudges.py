"""Moves headings and legends to where the source has them, by measuring a first drawing."""

from dataclasses import replace

from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate
from transpile.evaluate.scene import Shape as Drawn
from transpile.extract.closeness import lower_extraction
from transpile.extract.result import Extraction
from transpile.extract.shapes import Text
from transpile.extract.vector.legends import Legend
from transpile.spec import build
from transpile.spec import tree as s
from transpile.spec.check import subject_word

_LEAST = 1.5


def nudged(
    found: Extraction, headings: dict[str, Text], legends: dict[str, Legend | None]
) -> Extraction:
    if not headings and not any(legends.values()):
        return found
    try:
        texts = [shape for shape in evaluate(lower_extraction(found)).shapes if shape.text]
    except CompileError:
        return found
    moves = {}
    for name, text in headings.items():
        if drawn := next((t for t in texts if t.role == "title" and t.node == name), None):
            moves["style", name] = (
                text.at[0] - drawn.geometry["x"],
                text.at[1] - drawn.geometry["y"],
            )
    for channel, legend in legends.items():
        if legend and (move := _legend_move(legend, [t for t in texts if t.role == "legend"])):
            moves["legend", channel] = move
    chart = found.spec.items[0]
    assert isinstance(chart, s.Block)

    def moved(item: s.Item) -> s.Item:
        if not isinstance(item, s.Block) or not (
            move := moves.get((item.kind, subject_word(item)))
        ):
            return item
        steps = zip(("dx", "dy"), move, strict=True)
        more = (build.setting(key, round(step)) for key, step in steps if abs(step) >= _LEAST)
        return replace(item, items=(*item.items, *more))

    return replace(found, spec=s.Spec((replace(chart, items=tuple(map(moved, chart.items))),)))


def _legend_move(legend: Legend, drawn: list[Drawn]) -> tuple[float, float] | None:
    """By the first label where it lists colours, and else by the title."""
    if legend.kind == "colour":
        # Entries in a grid are redrawn in one line, which needs the room that it is given.
        lines = {
            round(text.at[legend.in_row] if legend.in_row else text.box.left)
            for text in legend.labels
        }
        names = {text.text for text in legend.labels}
        own = next((shape for shape in drawn if shape.text in names), None)
        mark = legend.labels[0] if max(lines) - min(lines) < 3 else None
    else:
        mark = legend.title if legend.title and not legend.title.angle else None
        own = next((shape for shape in drawn if mark and shape.text == mark.text), None)
    if mark is None or own is None:
        return None
    left = legend.box.left if legend.kind != "colour" else mark.box.left
    return left - own.geometry["x"], mark.at[1] - own.geometry["y"]
