"""Reads a design's View into Parts, by what its encodings do to its own rows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from transpile.core.diagnostics import Span
from transpile.evaluate import Evaluator
from transpile.ir import view as v
from transpile.ir.expr import Column, Const, Expr, lift
from transpile.ir.walk import columns_in, found, mentions, swap
from transpile.restyle.composing.parts import (
    LENGTHS,
    OTHER,
    Axis,
    Box,
    Part,
    Role,
    Template,
    Varying,
)
from transpile.spec import tree as s
from transpile.spec.walk import walk

_LOOK = (
    *("fill", "stroke", "stroke_width", "opacity", "fill_opacity", "stroke_opacity"),
    *("r", "corner_radius", "sides", "font_size"),
)
_MOST_STEPS = 50
"""Among more, scattered whole numbers leave as few gaps as steps do."""
_NOUNS = {"rect": "bars", "circle": "dots", "arc": "slices", "text": "labels"}


def read_parts(view: v.View, spec: s.Spec | None = None) -> list[Part]:
    """In the order of painting."""
    top, right, bottom, left = (margin or 0 for margin in view.page.margins)
    width, height = view.page.size
    plot = Box((0, width - left - right), (0, height - top - bottom))
    labels = {n.span: n.label for n in walk(spec.items if spec else ()) if isinstance(n, s.Block)}
    return list(_Reader(view, labels).parts(view.root, _Place(plot)))


@dataclass(frozen=True)
class _Place:
    """Where a block lies. `keys` are those of all the copies around it."""

    box: Box
    polar: v.Polar | None = None
    template: Template | None = None
    keys: tuple[str, ...] = ()


class _Reader:
    def __init__(self, view: v.View, labels: dict[Span, str]) -> None:
        self.labels = labels
        self.view, self.evaluator = view, Evaluator(view.definitions)
        self.readers = Counter(layer.table for layer in view.layers if layer.chooses_table)
        self.names: set[str] = set()

    def parts(self, block: v.Block, place: _Place) -> Iterator[Part]:
        if isinstance(block, v.Layer):
            yield self._part(block, place)
            return
        if isinstance(block, v.Each):
            block, place = self._template(block, place)
        elif isinstance(block, v.Panel):
            place = replace(place, box=self._box(block, place.box), polar=block.polar)
        for child in v.inner_blocks(block):
            yield from self.parts(child, place)

    def _template(self, each: v.Each, place: _Place) -> tuple[v.Block, _Place]:
        """Also gives the block that holds the parts of a copy."""
        keys, inner = [_key(each.by) or ""], each
        while isinstance(child := inner.children[0], v.Each) and not child.chooses_table:
            keys, inner = [*keys, _key(child.by) or ""], child
        rows = _Rows(self.evaluator, each.table, place.keys)
        frame = child if isinstance(child, v.Panel) and not child.polar else None
        axes, box, cell = {}, place.box, place.box
        if frame:
            axes = {axis: self._copies_along(axis, frame, rows) for axis in LENGTHS}
            own = self._box(frame, box)
            box = Box(*((own if axes[a].role == "fixed" else box).ends(a) for a in LENGTHS))
            steps = (box.length(a) * (1 - axes[a].gap) / axes[a].count for a in LENGTHS)
            cell = Box(*((0, step) for step in steps))
        name = frame.name if frame else None
        template = Template(tuple(keys), rows.count, box, cell, axes, name, place.template)
        return frame or inner, _Place(cell, None, template, (*place.keys, *keys))

    def _copies_along(self, axis: str, frame: v.Panel, rows: "_Rows") -> Axis:
        encoding = frame.encoding(axis)
        if encoding is None or not (columns := columns_in(encoding.field)):
            return Axis("fixed")
        scale = self.view.scale(encoding.scale) if encoding.scale else None
        if scale and scale.discrete:
            return self._categories(scale, encoding, rows)
        places = rows.cells(_within(encoding.field, 1))
        role: Role = "free" if scale and not _even(places) else "category"
        return Axis(role, columns[0].name, len(set(places)))

    def _number(self, expr: Expr, whole: float) -> float | None:
        """None if it depends on the rows."""
        if mentions(expr, Column, v.Reduce):
            return None
        return float(self.evaluator.value(_within(expr, whole)))

    def _set(self, block: v.Block, channel: str, whole: float) -> float | None:
        encoding = block.encoding(channel)
        return self._number(encoding.field, whole) if encoding and not encoding.scale else None

    def _box(self, block: v.Block, around: Box) -> Box:
        ends = []
        for axis, side in LENGTHS.items():
            origin, whole = around.ends(axis)[0], around.length(axis)
            start, end = self._set(block, axis, whole), self._set(block, f"{axis}2", whole)
            if isinstance(block, v.Layer):
                end = whole if start is None else start if end is None else end
            else:
                length = self._set(block, side, whole)
                end = whole if length is None else (start or 0) + length
            low, high = sorted((origin + (start or 0), origin + end))
            ends.append((low, high))
        return Box(*ends)

    def _name(self, layer: v.Layer) -> str:
        """That of its table, by which `--data` knows it too, unless it shares that."""
        own = layer.chooses_table and self.readers[layer.table] == 1
        labels = {table.table: table.label for table in self.view.tables}
        wish = _NOUNS.get(layer.mark.kind, f"{layer.mark.kind}s")
        wish = labels.get(layer.table or "", wish) if own else wish
        numbered = (f"{wish}_{number}" for number in range(2, len(self.names) + 3))
        name = next(name for name in (wish, *numbered) if name not in self.names)
        self.names.add(name)
        return name

    def _part(self, layer: v.Layer, place: _Place) -> Part:
        rows = _Rows(self.evaluator, layer.table if layer.chooses_table else None, place.keys)
        look, varying = self._look(layer, rows, place)
        part = Part(
            self._name(layer),
            layer.mark.kind,
            place.box,
            {},
            rows.count,
            place.template,
            look=look,
            varying=varying,
            curve=layer.mark.curve,
            closed=bool(layer.mark.closed),
            series=rows.distinct(*layer.series) if layer.runs else 1,
            alias=layer.name,
            label=self.labels.get(layer.span, ""),
        )
        if isinstance(layer, v.Link):
            return replace(part, ends=(layer.source.block, layer.target.block), shape=layer.shape)
        if place.polar is None:
            axes = {axis: self._axis(axis, layer, rows) for axis in LENGTHS}
            return replace(part, box=self._box(layer, place.box), axes=axes)
        return replace(
            part,
            axes={axis: self._axis(axis, layer, rows) for axis in ("angle", "radius")},
            angles=self._range(place.polar.angles, (0, 360)),
            radii=self._range(place.polar.radii, (0, 1)),
        )

    def _range(
        self, given: Sequence[Expr] | None, usual: tuple[float, float]
    ) -> tuple[float, float]:
        low, high = (self._number(end, 1) for end in given) if given else usual
        return usual if low is None or high is None else (low, high)

    def _look(
        self, layer: v.Layer, rows: "_Rows", place: _Place
    ) -> tuple[dict[str, str | float], dict[str, Varying]]:
        look: dict[str, str | float] = {}
        varying: dict[str, Varying] = {}
        for encoding in (e for e in layer.encodings if e.channel in _LOOK):
            channel, field = encoding.channel, encoding.field
            if encoding.scale:
                scale = self.view.scale(encoding.scale)
                outputs = tuple(_first_constant(output) for output in scale.range or ())
                count = rows.distinct(field) if scale.discrete else rows.count
                varying[channel] = Varying(_key(field), outputs, not scale.discrete, count)
            elif field.type == "text":
                look[channel] = _first_constant(field)
            else:
                number = self._number(field, min(map(place.box.length, LENGTHS)) / 2)
                look[channel] = _first_constant(field) if number is None else number
        return look, varying

    def _axis(self, axis: str, layer: v.Layer, rows: "_Rows") -> Axis:
        encoding, far = layer.encoding(axis), layer.encoding(f"{axis}2")
        if encoding is None or not encoding.scale or not columns_in(encoding.field):
            return Axis("fixed")
        scale, steps = self.view.scale(encoding.scale), rows.distinct(encoding.field)
        found = Axis("free", _key(encoding.field), steps, reverse=scale.reverse)
        if layer.runs == axis:
            return replace(found, role="run")
        if scale.discrete:
            found = self._categories(scale, encoding, rows)
            if layer.dodges == axis and (dodge := layer.encoding("dodge")):
                return replace(found, dodge=_key(dodge.field), dodge_gap=layer.mark.dodge_padding)
            return found
        if layer.rises == axis:
            beside = [layer.encoding(OTHER[axis]), layer.encoding("dodge")]
            piled = layer.stack and rows.distinct(*(e.field for e in beside if e)) < rows.count
            role: Role = "share" if layer.stack == "normalize" else "stack" if piled else "length"
            return replace(found, role=role, centred=layer.stack == "center")
        if far is None:
            even = _even(rows.cells(encoding.field))
            steady = even and (2 < steps <= _MOST_STEPS or rows.count == steps)
            return replace(found, role="length" if scale.zero else "category" if steady else "free")
        if rows.count == 1:  # Only the other copies tell whether it floats.
            rows = _Rows(self.evaluator, layer.table if layer.chooses_table else None, ())
        ends = rows.cells(encoding.field), rows.cells(far.field)
        return _intervals(found, *ends, filling=scale.domain is not None)

    def _categories(self, scale: v.ScaleDef, encoding: v.Encoding, rows: "_Rows") -> Axis:
        gap = self._number(scale.padding[0], 1) if scale.padding and scale.type == "band" else 0
        count = rows.distinct(encoding.field)
        return Axis("category", _key(encoding.field), count, gap or 0, scale.reverse)


def _intervals(axis: Axis, lows: list[float], highs: list[float], *, filling: bool) -> Axis:
    """The role of marks that have both their ends."""
    middles = [round((low + high) / 2, 4) for low, high in zip(lows, highs, strict=True)]
    sizes = {round(high - low, 3) for low, high in zip(lows, highs, strict=True)}
    if len(set(lows)) == 1 or len(set(middles)) == 1:
        return replace(axis, role="length", centred=min(lows) < 0)
    if len(sizes) == 1 and _even(middles):
        step = min(b - a for a, b in pairwise(sorted(set(middles))))
        return replace(axis, role="category", gap=max(0, 1 - abs(sizes.pop()) / step))
    ends = {round(high, 4) for high in highs}
    if 2.5 * sum(round(low, 4) in ends for low in lows) >= len(lows):
        return replace(axis, role="share" if filling else "stack", centred=min(lows) < 0)
    if len(set(middles)) > 2 and _even(middles):
        return replace(axis, role="category", count=len(set(middles)))
    return replace(axis, role="free" if len(sizes) == 1 else "span")


def _even(values: Sequence[float]) -> bool:
    """Whether they lie at whole steps, of which few are empty."""
    gaps = [b - a for a, b in pairwise(sorted({round(value, 4) for value in values}))]
    step = min(gaps, default=1)
    whole = all(abs(gap / step - round(gap / step)) < 0.02 for gap in gaps)
    return whole and sum(gaps) / step <= 1.5 * len(gaps)


def _within(expr: Expr, whole: float) -> Expr:
    """With this length for `100%`."""
    return swap(expr, lambda part: lift(whole) if isinstance(part, v.Whole) else None)


def _key(field: Expr | None) -> str | None:
    return next((column.name for column in columns_in(field)), None)


def _first_constant(expr: Expr) -> str | float:
    """Of a value that follows the rows, the one that it has at most or by default."""
    values: list[Any] = [c.value for c in found(Const, expr) if c.type == expr.type]
    return next((value for value in values if value is not None), 0)


class _Rows:
    """The rows that a block draws in the first of the copies around it."""

    def __init__(self, evaluator: Evaluator, table: str | None, keys: Sequence[str]) -> None:
        self.evaluator, self.table = evaluator, evaluator.table(table) if table else None
        rows = evaluator.rows(table) if table else [{}]
        self.kept = [
            place
            for place, row in enumerate(rows)
            if all(row.get(key) == rows[0].get(key) for key in keys)
        ]
        self.count = len(self.kept)

    def cells(self, expr: Expr) -> list[Any]:
        if self.table is None:
            return [0]
        cells = self.evaluator.cells(expr, self.table)
        return [cells[place] or 0 for place in self.kept]

    def distinct(self, *exprs: Expr) -> int:
        return len(set(zip(*map(self.cells, exprs), strict=True))) or 1
