"""Writes a batch of bound nodes as one mark."""

import math
from collections.abc import Sequence
from statistics import mode

import numpy as np

from transpile.extract import literal
from transpile.extract.bound.attributes import SLACK, Attributes, Findings, step_of
from transpile.extract.bound.paths import path_channels
from transpile.extract.bound.positions import Placing, Position
from transpile.extract.bound.ties import SERIES, Batch, Tie
from transpile.extract.shapes import Point, Text
from transpile.extract.vector.forms import pieces_of
from transpile.extract.vector.mark_labels import MIDDLE
from transpile.extract.vector.points import radius_of, symbol_name
from transpile.spec import build
from transpile.spec import tree as s

_Channels = list[s.Property]


class Unexplained(Exception):
    """The nodes do not follow these rows."""


class MarkWriter:
    """Where a direction has no scale, positions are in pixels from the `origin`."""

    def __init__(
        self,
        batch: Batch,
        tie: Tie,
        findings: Findings,
        placings: Sequence[Placing | None],
        origin: Point,
    ) -> None:
        self.batch, self.origin = batch, origin
        self.mark = Attributes(batch.form, tie, findings)
        self.positions = [placing and Position(placing, self.mark) for placing in placings]
        self.sized = False

    @property
    def kind(self) -> str:
        form, kinds = self.batch.form, [p.kind if p else "" for p in self.positions]
        measured = [bool(p and not p.scale.discrete) for p in self.positions]
        if form in ("circle", "symbol"):
            return "bubble" if self.sized else "scatter" if all(measured) else "strip"
        if form != "rect":
            return form
        if any(
            m.mark == "rect" and m.channel in ("width", "height")
            for m in self.mark.findings.mappings
        ):
            return "bar"
        named = (k for k in ("grouped-bar", "stacked-bar", "histogram", "bar") if k in kinds)
        return next(named, "bar" if "range" in kinds else "strip" if any(measured) else "heatmap")

    def write(self) -> s.Block:
        form, mark = self.batch.form, self.mark
        writers = {"text": self._text, "rect": self._rect, "rule": self._rule}
        items = writers.get(form, self._path if form in SERIES else self._dot)()
        if shapes := self.batch.shapes:
            paints = [shape.paint for shape in shapes]
            fills = [] if form in ("rule", "line") else [p.fill for p in paints]
            items += [mark.colour("fill", fills)] if fills else []
            if any(paint.stroke for paint in paints):
                items.append(mark.colour("stroke", [paint.stroke for paint in paints]))
            items += self._series(items) + literal.finish(paints[0])
            if form == "line" and paints[0].stroke_width == 1:
                items.append(build.setting("stroke_width", 1))
        block = build.block(form, *self._selection(items), *items)
        return build.block("each", block) if mark.by_order else block

    def _selection(self, items: _Channels) -> _Channels:
        """What makes one shape for each node."""
        mark, tie = self.mark, self.mark.tie
        if tie.key:
            key = build.name(mark.table.name(tie.key))
            return [build.setting("key", key)] * all(item.value != key for item in items)
        undrawn = set(range(mark.table.size)) - set(tie.rows)
        placed = [c for p in self.positions if p for c in p.placing.columns]
        if all(any(column.cells[i] is None for column in placed) for i in undrawn):
            return []
        flag = mark.stored(f"has_{self.batch.form}", ["yes"] * len(tie.rows))
        return [build.setting("where", build.binary("==", mark.table.expression(flag), "yes"))]

    def _series(self, items: _Channels) -> _Channels:
        numbers = {shape: n for n, shape in enumerate(dict.fromkeys(self.batch.shapes), 1)}
        if self.batch.form not in SERIES or len(numbers) == 1:
            return []
        names = [f"{self.batch.form} {numbers[shape]}" for shape in self.batch.shapes]
        if found := self.mark.lookup(names, len(numbers)):
            value = self.mark.table.expression(found[0])
        else:
            value = self.mark.table.expression(self.mark.stored("series", names))
            self.mark.findings.warnings.append("no field names the series, so they are numbered")
        coloured = any(item.encoded and item.value == value for item in items)
        return [] if coloured else [build.setting("series", value)]

    def _in_pixels(self, index: int, pixels: np.ndarray, end: str = "") -> _Channels:
        """On a scale, only a constant may be."""
        if self.positions[index] and np.ptp(pixels) > SLACK:
            raise Unexplained
        return [self.mark.length("xy"[index] + end, (pixels - self.origin[index]).tolist())]

    def _point(self, index: int, pixels: np.ndarray, end: str = "") -> _Channels:
        if position := self.positions[index]:
            if self.batch.form != "text" and (exact := position.point(pixels, end)):
                return exact
            if not end and (moved := position.beside(pixels)):
                move = self.mark.choice(f"d{position.channel}", self._by_side(moved[1]))
                return moved[0] + [move] * (build.constant(move.value) != 0)
        return self._in_pixels(index, pixels, end)

    def _by_side(self, moves: np.ndarray) -> list[float]:
        """Labels on one side of their marks get one move, whatever their widths."""
        aligns = [text.align for text in self.batch.texts] or [""] * len(moves)
        sides = list(zip(aligns, np.sign(np.round(moves / 3)).tolist(), strict=True))
        usual = {side: np.median(moves[[one == side for one in sides]]) for side in set(sides)}
        return [float(round(usual[side])) for side in sides]

    def _points(self, points: Sequence[Point]) -> _Channels:
        return [item for i in (0, 1) for item in self._point(i, np.array(points)[:, i])]

    def _text(self) -> _Channels:
        texts = self.batch.texts
        usual = mode((text.align, text.size) for text in texts)
        first = next(text for text in texts if (text.align, text.size) == usual)
        items = self._points([_anchor(text, first) for text in texts])
        items.append(self.mark.words([text.text for text in texts]))
        own = ("fill",) if first.angle else ("fill", "baseline")
        items += [item for item in literal.lettering(first) if item.name not in own]
        return [*items, self.mark.colour("fill", [text.fill for text in texts])]

    def _dot(self) -> _Channels:
        if self.batch.form == "circle":
            boxes = [shape.box for shape in self.batch.shapes]
            centres, radii, shape = [b.centre for b in boxes], [b.width / 2 for b in boxes], []
        else:
            pieces = [pieces_of([shape])[0] for shape in self.batch.shapes]
            centres, radii = [piece.centre for piece in pieces], list(map(radius_of, pieces))
            shape = [self._symbols(list(map(symbol_name, pieces)))]
        self.sized = bool(np.ptp(radii) > SLACK)
        return [*self._points(centres), self.mark.radius(radii), *shape]

    def _symbols(self, names: list[str]) -> s.Property:
        found = self.mark.lookup(names, len(names) // 2) if len(set(names)) > 1 else None
        if found:
            return self.mark.by_category("shape", *found)
        return build.setting("shape", build.name(mode(names)))

    def _path(self) -> _Channels:
        x, y = self.positions
        if x and y and (written := path_channels(self.batch, x, y)):
            return written
        raise Unexplained

    def _rule(self) -> _Channels:
        ends = np.array(
            [(shape.runs[0].start, shape.runs[0].corners[-1]) for shape in self.batch.shapes]
        )
        level = [np.abs(ends[:, 0, i] - ends[:, 1, i]).max() <= SLACK for i in (0, 1)]
        items = []
        for index, position in enumerate(self.positions):
            starts, stops = ends[:, 0, index], ends[:, 1, index]
            low, high = np.minimum(starts, stops), np.maximum(starts, stops)
            if level[index] and position:
                items += self._point(index, starts)
            elif position and level[1 - index] and (span := position.span(low, high, starts)):
                items += span
            else:
                items += self._point(index, starts) + self._point(index, stops, "2")
        return items

    def _rect(self) -> _Channels:
        boxes = np.array([shape.box for shape in self.batch.shapes])
        items, anchor = [], ["", ""]
        for index, position in enumerate(self.positions):
            low, high = boxes[:, index], boxes[:, index + 2]
            piles = np.round(boxes[:, 1 - index] + boxes[:, 3 - index])
            spans = position and not position.scale.discrete and position.span(low, high, piles)
            if written := spans or position and position.band(low, high):
                items += written
                continue
            side = min(range(3), key=lambda n: self._effort((low, high, (low + high) / 2)[n]))
            anchor[1 - index] = (("left", "right", ""), ("top", "bottom", ""))[index][side]
            items += self._in_pixels(index, (low, high, (low + high) / 2)[side])
            items.append(self.mark.length(("width", "height")[index], (high - low).tolist()))
        if (outline := self.batch.shapes[0].runs[0]).curved:
            radius = min(x for x, y in outline.corners if y < boxes[0, 1] + 0.01) - boxes[0, 0]
            items.append(build.setting("corner_radius", round(radius, 1)))
        corner = "_".join(filter(None, anchor))
        return items + [build.setting("anchor", build.name(corner))] * bool(corner)

    def _effort(self, pixels: np.ndarray) -> float:
        values = pixels.tolist()
        explained = (np.ptp(pixels) <= SLACK, step_of(values), self.mark.line(values))
        return next((n for n, found in enumerate(explained) if found), math.inf)


def _anchor(text: Text, usual: Text) -> Point:
    """Where it would be placed, were it aligned as the usual one is."""
    if usual.angle:
        return text.at
    edges = {"left": text.box.left, "center": text.box.centre[0], "right": text.box.right}
    x = text.at[0] if text.align == usual.align else edges[usual.align]
    return x, text.at[1] - MIDDLE * text.size
