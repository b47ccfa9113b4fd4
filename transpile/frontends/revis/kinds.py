"""Which mark draws a leaf, what it takes from each axis, and how it looks unless told."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError

from transpile.frontends.revis import model as m
from transpile.frontends.revis.design import Design, Node
from transpile.frontends.revis.placing import Need
from transpile.frontends.revis.regions import Region
from transpile.frontends.revis.tables import Cell, Structure
from transpile.frontends.revis.tracks import Track

_GRAY: dict[str, Cell] = {"fill": "gray"}
_WASH: dict[str, Cell] = {"fill": "steelblue", "fill_opacity": 0.5}
_BOXES = ("rect", "arc", "image")


@dataclass(frozen=True)
class Form:
    """`kind` is a mark of the language. A series runs `along` an axis."""

    kind: str
    noun: str
    defaults: Mapping[str, Cell]
    along: str | None = None
    closed: bool = False

    @property
    def is_series(self) -> bool:
        return self.along is not None

    def rises_along(self, axis: str) -> bool:
        if self.kind == "area":
            return axis != self.along and axis in ("y", "radius")
        return self.kind in _BOXES

    def need(self, track: Track, region: Region) -> Need:
        ring = track.axis == "angle" and region.is_ring and not region.sector
        if self.kind in _BOXES:
            return Need(bands=True, dodge=True, width=self.kind != "arc", ring=ring)
        if self.kind == "rule" or (self.kind == "area" and track.axis != self.along):
            return Need(ring=ring)
        return Need(self._point(track), dodge=not self.is_series, ring=ring)

    def _point(self, track: Track) -> float:
        if self.kind == "circle":
            return 0.5
        if track.position_column:
            return track.anchor
        # A low corner that stays on the baseline would hide the data.
        hides = track.sized and (track.stacked or track.anchor == 0) and not track.positions
        return 1 if self.closed or (self.is_series and hides and track.axis != self.along) else 0


_NODE_MARKS = {
    "rectangle": Form("rect", "bar", _GRAY),
    "arc": Form("arc", "slice", {**_GRAY, "opacity": 0.5}),
    "circle": Form("circle", "dot", _GRAY),
    "line": Form("rule", "rule", {"stroke": "gray", "stroke_width": 2}),
    "text": Form("text", "label", {"fill": "black", "font_size": 16}),
    "polygon": Form("polygon", "polygon", {**_GRAY, "r": 10, "sides": 5}),
    "image": Form("image", "image", {}),
}


def mark_type(node: Node, design: Design) -> str:
    if node.marks.mark_type:
        return node.marks.mark_type
    try:
        return str(TypeAdapter(m.MarkType).validate_python(node.container.mark_type))
    except ValidationError:
        path = (*node.leaf_path, "mark_specification", "mark_type")
        raise design.places.refusal(path, "`mark_type` is missing") from None


def form_of(node: Node, region: Region, structure: Structure, design: Design) -> Form:
    word, path = mark_type(node, design), (*node.leaf_path, "mark_specification")
    joined = node.marks.link_mark_type == "group_type"
    if not joined and (word == "area" or (word == "line" and _has_no_size(node, structure))):
        design.places.warn(path, f"this {word} can only be seen if its points are joined; they are")
        joined = True
    if joined and word in ("line", "area", "band"):
        return _series(node, word, region, structure)
    if word == "image" and (region.polar or not _is_local_file(node, design)):
        message = "an image needs a cartesian box and a `url` that names a local file"
        design.places.warn(node.leaf_path, f"{message}; a plain shape stands in", "unsupported")
        word = "rectangle"
    if word in ("rectangle", "arc", "band"):
        fitting = "arc" if region.polar else "rectangle"
        if word not in (fitting, "band"):
            design.places.warn(path, f"in these coordinates, `{word}` is drawn as `{fitting}`")
        form = _NODE_MARKS[fitting]
        return Form(form.kind, form.noun, _NODE_MARKS.get(word, _NODE_MARKS["arc"]).defaults)
    return _NODE_MARKS[word]


def _has_no_size(node: Node, structure: Structure) -> bool:
    rules = [getattr(node.layout, axis) for axis in ("x", "y", "angle", "radius")]
    flat = [not r.data_values and r.size_range in (None, 0, [0, 0]) for r in rules if r]
    return len(flat) == 2 and all(flat) and max(structure.counts) > 1


def _is_local_file(node: Node, design: Design) -> bool:
    url: Any = ((node.leaf and node.leaf.non_layout_specification) or {}).get("url")
    url = url.fix if isinstance(url, m.StyleScale) else url
    return isinstance(url, str) and ":" not in url and "//" not in url and "." in url


def _series(node: Node, word: str, region: Region, structure: Structure) -> Form:
    first, second = region.axes
    along = second if node.marks.group_link_direction in ("y", "radius") else first
    if structure.grouped and structure.item_axis not in (None, structure.group_axis):
        along = structure.item_axis or along
    if word == "line":
        return Form("line", "line", {"stroke": "steelblue"}, along)
    round_about = along == "angle"
    stacked = node.layout.radius is not None and node.layout.radius.stacking
    if round_about and word == "area" and not stacked:
        return Form("line", "area", _WASH, along, closed=True)
    return Form("area", word, _WASH, along, closed=round_about and region.is_ring)
