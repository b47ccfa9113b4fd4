"""What is left of a page's chart besides its marks and axes: titles, legends and the rest."""

from collections.abc import Sequence
from dataclasses import replace

from transpile.evaluate.bounds import Bounds
from transpile.extract.bound.ticks import PageScale
from transpile.extract.bound.ties import Node
from transpile.extract.result import Extraction
from transpile.extract.shapes import Drawing, Shape, Text
from transpile.extract.vector import look
from transpile.extract.vector.forms import pieces_of
from transpile.extract.vector.layers import Reading
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.nudges import nudged
from transpile.extract.vector.swatches import take_legends
from transpile.spec import build
from transpile.spec import tree as s

_LEGEND_KINDS = {"r": ("size",), "shape": ("colour",)}


def take_title(scale: PageScale, box: Bounds, texts: list[Text]) -> None:
    """The text beyond an axis's labels, where the axis holds none of its own."""
    if scale.title or not scale.labels:
        return
    index, labels = scale.index, Bounds.union(text.box for _, text in scale.labels)
    outwards = 1 if labels.centre[1 - index] > box.centre[1 - index] else -1

    def is_title(text: Text) -> bool:
        beyond = (text.box.centre[1 - index] - labels.centre[1 - index]) * outwards > text.size / 2
        if index and not text.angle:
            over = text.box.bottom <= box.top + 2 and text.box.distance(labels) < 4 * text.size
            return over and text.size <= 1.25 * scale.labels[0][1].size
        is_heading = not index and outwards < 0 and text.size > 1.25 * scale.labels[0][1].size
        return beyond and bool(text.angle) == bool(index) and not is_heading

    if near := [t for t in texts if is_title(t) and t.box.distance(labels) < 4 * t.size]:
        scale.parts.append(title := min(near, key=lambda text: text.box.distance(labels)))
        texts.remove(title)


class Surroundings:
    """`rest` is what no legend or heading accounts for. `channels` are those that are encoded."""

    def __init__(
        self, nodes: Sequence[Node], channels: Sequence[str], box: Bounds | None, drawing: Drawing
    ) -> None:
        shapes = [node for node in nodes if isinstance(node, Shape)]
        left = Leftovers(pieces_of(shapes), [node for node in nodes if isinstance(node, Text)])
        legends = take_legends(left) if box and channels else []
        self.reading = reading = Reading(drawing, left, legends)
        for channel in channels:
            kinds = _LEGEND_KINDS.get(channel, ("colour", "ramp"))
            reading.guides[channel] = next((one for one in legends if one.kind in kinds), None)
        self.headings = look.take_headings(reading, box) if box else {}
        kept: set[Node] = {*left.texts, *(piece.shape for piece in left.pieces)}
        self.rest = [node for node in nodes if node in kept]
        self.box = box or Bounds(0, 0, round(drawing.width), round(drawing.height))

    @property
    def title(self) -> str | None:
        return self.headings["title"].text if "title" in self.headings else None

    def settings(self) -> list[s.Property]:
        drawing = self.reading.drawing
        others = (build.setting(k, text.text) for k, text in self.headings.items() if k != "title")
        return [*look.page_settings(drawing, self.box, drawing.texts), *others]

    def styles(self) -> list[s.Block]:
        return [*look.heading_styles(self.headings), *look.legend_styles(self.reading)]

    def legends(self) -> list[s.Block]:
        guides, drawing = self.reading.guides.items(), self.reading.drawing
        return [look.legend_block(*guide, self.box, drawing) for guide in guides]

    def in_place(self, found: Extraction) -> Extraction:
        return replace(found, spec=nudged(found, self.headings, self.reading.guides).spec)
