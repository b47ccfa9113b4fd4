"""Explains shapes without axes by their bound data: each attribute is constant, a linear function
of a field, a lookup by category, evenly spaced in order, or a field's text.

After "Deconstructing and Restyling D3 Visualizations" by Harper and Agrawala.
"""

from collections import defaultdict
from collections.abc import Sequence
from statistics import mode

import numpy as np

from transpile.core import colors
from transpile.evaluate.bounds import Bounds
from transpile.extract import literal
from transpile.extract.bound import records as r
from transpile.extract.bound.records import FieldPath
from transpile.extract.result import DATA_FILE, Cell, Extraction, Mapping, Row
from transpile.extract.shapes import Drawing, Shape, Text
from transpile.extract.vector.forms import pieces_of
from transpile.spec import build
from transpile.spec import tree as s

Node = Shape | Text
_SLACK = 0.75
_MOST_FIXED = 400
_NUMBER_FORMATS = (",", "", ",.0f", ".0f", ",.1f", ",.2f", ".0%", ".1%")


def deconstructed(drawing: Drawing) -> Extraction | None:
    """None if no two like shapes have data bound to them."""
    everything: list[Node] = [*drawing.shapes, *drawing.texts]
    groups = _groups(everything)
    drawn = [group for key, group in groups.items() if key[0] in ("rect", "circle", "rule")]
    if not drawn or len(main := max(drawn, key=len)) < 2:
        return None
    ids = [node.datum["id"] for node in main]
    table = _Table([r.record_of(node.datum) for node in main])
    marks, explained = [], set[Node]()
    for (form, *_), group in sorted(groups.items(), key=lambda pair: pair[1][0].order):
        waiting = defaultdict(list)
        for node in group:
            waiting[node.datum["id"]].append(node)
        while form != "path" and all(len(waiting[i]) >= ids.count(i) for i in set(ids)):
            nodes = [waiting[i].pop(0) for i in ids]
            marks.append(table.mark(form, nodes))
            explained.update(nodes)
    rest = sorted(set(everything) - explained, key=lambda node: node.order)
    if unread := sum(node.datum is not None for node in rest):
        table.warnings.append(f"{unread} shapes with other data are kept as they were drawn")
    if len(rest) > _MOST_FIXED:
        table.warnings.append(f"{len(rest):,} shapes that follow no field are left out")
        rest = []
    below = [literal.mark(node) for node in rest if node.order < main[0].order]
    above = [literal.mark(node) for node in rest if node.order > main[0].order]
    hidden = [build.hidden("legend", name) for name in table.legends]
    data = s.Data("rows", s.String(DATA_FILE))
    items = [*literal.page(drawing), data, *hidden, *below, build.block("each", *marks), *above]
    return Extraction(
        _kind(table.mappings),
        s.Spec((build.block("chart", *items),)),
        table.rows(),
        tuple(dict.fromkeys(table.mappings)),
        (*drawing.notes, *table.warnings),
    )


def _groups(nodes: Sequence[Node]) -> dict[tuple[str, frozenset[FieldPath]], list[Node]]:
    """By form, and by the fields that they have."""
    groups = defaultdict(list)
    for node in nodes:
        if node.datum is not None:
            fields = frozenset(path[:1] for path in r.record_of(node.datum))
            groups[_form(node), fields].append(node)
    return groups


def _form(node: Node) -> str:
    if isinstance(node, Text):
        return "text"
    pieces = pieces_of([node])
    if len(pieces) > 1:
        return "path"
    if pieces[0].symbol == "circle":
        return "circle"
    if pieces[0].form == "box" or (pieces[0].form == "rule" and node.paint.fill):
        return "rect"
    return "rule" if len(node.runs[0].segments) == 1 and not node.runs[0].curved else "path"


def _kind(mappings: Sequence[Mapping]) -> str:
    linear = {(m.mark, m.channel) for m in mappings if m.kind in ("linear", "sqrt")}
    if linear & {("rect", "width"), ("rect", "height")}:
        return "bar"
    if ("circle", "r") in linear:
        return "bubble"
    if dots := linear & {("circle", "x"), ("circle", "y")}:
        return "scatter" if len(dots) == 2 else "strip"
    return "heatmap" if ("rect", "fill") in linear else "marks"


class _Table:
    """The fields that all of a group's records have, and the mappings found from them."""

    def __init__(self, records: list[r.Record]) -> None:
        self.size = len(records)
        self.mappings: list[Mapping] = []
        self.warnings: list[str] = []
        self.legends: dict[str, None] = {}
        self.columns: dict[str, list[Cell]] = {}
        self.kept: set[str] = set()
        shared = (path for path in records[0] if all(path in record for record in records))
        for path in sorted(shared, key=r.closeness_to_source):
            cells, name = [record[path] for record in records], r.name_of(path, records[0])
            if cells not in self.columns.values() and any(cell is not None for cell in cells):
                name = self._add(
                    name or ("value" if r.numeric(cells[0]) is not None else "name"), cells
                )
                self.kept |= {name} if r.name_of(path, records[0]) and len(path) <= 2 else set()

    def _add(self, name: str, cells: Sequence[Cell]) -> str:
        while name in self.columns:
            name += "_"
        self.columns[name] = list(cells)
        return name

    def rows(self) -> list[Row]:
        used = self.kept | {mapping.field for mapping in self.mappings}
        names = [name for name in self.columns if name in used] or list(self.columns)[:1]
        return [{name: self.columns[name][i] for name in names} for i in range(self.size)]

    def _numbers(self) -> dict[str, np.ndarray]:
        found = {
            name: np.array(list(map(r.numeric, cells)), float)
            for name, cells in self.columns.items()
            if isinstance(cells[0], float) or str(cells[0]).lstrip("-").replace(".", "").isdigit()
        }
        return {name: v for name, v in found.items() if not np.isnan(v).any() and np.ptp(v)}

    def mark(self, form: str, nodes: Sequence[Node]) -> s.Block:
        self.form = form
        if texts := [node for node in nodes if isinstance(node, Text)]:
            items = self._lengths(x=[t.at[0] for t in texts], y=[t.at[1] for t in texts])
            items.append(self._words([text.text for text in texts]))
            items += [i for i in literal.lettering(texts[0]) if i.name != "fill"]
            return build.block("text", *items, self._colour("fill", [t.fill for t in texts]))
        shapes = [node for node in nodes if isinstance(node, Shape)]
        items, paints = self._geometry(shapes), [shape.paint for shape in shapes]
        items += [] if form == "rule" else [self._colour("fill", [p.fill for p in paints])]
        if any(paint.stroke for paint in paints):
            items.append(self._colour("stroke", [paint.stroke for paint in paints]))
        return build.block(form, *items, *literal.finish(paints[0]))

    def _geometry(self, shapes: list[Shape]) -> list[s.Property]:
        boxes = [shape.box for shape in shapes]
        if self.form == "circle":
            xs, ys = zip(*(box.centre for box in boxes), strict=True)
            return self._lengths(x=xs, y=ys, r=[box.width / 2 for box in boxes])
        if self.form == "rule":
            ends = ((*shape.runs[0].start, *shape.runs[0].corners[-1]) for shape in shapes)
            return self._lengths(
                **dict(zip(("x", "y", "x2", "y2"), zip(*ends, strict=True), strict=True))
            )
        (across, x), (down, y) = (self._anchor(boxes, axis) for axis in (0, 1))
        sizes = {"width": [box.width for box in boxes], "height": [box.height for box in boxes]}
        anchor = "_".join(
            filter(None, (("top", "bottom", "")[down], ("left", "right", "")[across]))
        )
        return [
            *self._lengths(x=x, y=y, **sizes),
            build.setting("anchor", build.name(anchor or "center")),
        ]

    def _anchor(self, boxes: list[Bounds], axis: int) -> tuple[int, list[float]]:
        """Of the start, the end and the middle, the one that is simplest to explain."""
        places = [
            [b[axis] for b in boxes],
            [b[axis + 2] for b in boxes],
            [b.centre[axis] for b in boxes],
        ]

        def effort(values: list[float]) -> int:
            explained = (np.ptp(values) <= _SLACK, _step(values), self._line(values))
            return next((n for n, found in enumerate(explained) if found), 3)

        return min(enumerate(places), key=lambda pair: effort(pair[1]))

    def _line(self, values: Sequence[float]) -> tuple[str, str, float, float] | None:
        """A field, how it is transformed, a slope and an intercept."""
        fits: list[tuple[float, int, tuple[str, str, float, float]]] = []
        for kind in ("linear", "sqrt"):
            for name, field in self._numbers().items():
                if kind == "sqrt" and field.min() < 0:
                    continue
                inputs = np.sqrt(field) if kind == "sqrt" else field
                slope, start = np.polyfit(inputs, values, 1)
                if (error := np.abs(slope * inputs + start - values).max()) <= _SLACK:
                    fits.append((round(error, 2), len(fits), (name, kind, slope, start)))
        return min(fits)[2] if fits else None

    def _lengths(self, **channels: Sequence[float]) -> list[s.Property]:
        return [build.setting(name, self._length(name, some)) for name, some in channels.items()]

    def _length(self, channel: str, values: Sequence[float]) -> build.Value:
        ends = round(min(values), 1), round(max(values), 1)
        if ends[1] - ends[0] <= _SLACK / 2:
            return round(values[0], 1)
        line, step = self._line(values), _step(values) if channel[0] in "xy" else None
        if step and not (line and self.size > 2):
            self.mappings.append(Mapping(self.form, channel, "", "order", range=ends))
            return build.plus(build.times(round(step, 2), build.call("index")), round(values[0], 1))
        if line:
            name, kind, slope, start = line
            field = self._numbers()[name]
            self.columns[name] = list(field.tolist())
            outputs = ends if slope > 0 else ends[::-1]
            domain = float(field.min()), float(field.max())
            self.mappings.append(Mapping(self.form, channel, name, kind, domain, outputs))
            value = build.call("sqrt", build.name(name)) if kind == "sqrt" else build.name(name)
            return build.plus(
                s.Binary("*", s.Number(float(f"{slope:.5g}")), value), round(start, 1)
            )
        rounded = [round(value, 1) for value in values]
        if found := self._lookup(channel, rounded):
            return s.Index(build.lift(list(found[1].values())), _place(*found))
        name = self._add(f"{channel}_pixels", rounded)
        self.kept.add(name)
        self.warnings.append(f"no field explains the `{channel}` of the marks; it is in `{name}`")
        return build.name(name)

    def _lookup(
        self, channel: str, outputs: Sequence[Cell]
    ) -> tuple[str, dict[Cell, build.Value]] | None:
        """The field of fewest categories that decides the outputs."""
        tables = [
            (name, table)
            for name, cells in self.columns.items()
            for table in [dict(zip(cells, outputs, strict=True))]
            if all(table[cell] == output for cell, output in zip(cells, outputs, strict=True))
            if isinstance(cells[0], str) or len(table) < self.size
            if channel in ("fill", "stroke") or len(table) <= min(self.size / 2, 12)
        ]
        if not tables:
            return None
        name, table = min(tables, key=lambda pair: len(pair[1]))
        found = Mapping(self.form, channel, name, "categorical", (*table,), (*table.values(),))
        self.mappings.append(found)
        return name, table  # type: ignore[return-value]

    def _colour(self, channel: str, colours: Sequence[str | None]) -> s.Property:
        if len(set(colours)) == 1 or None in colours:
            return build.setting(channel, mode(colours))
        self.legends[channel] = None
        if ramp := self._ramp(channel, [str(colour) for colour in colours]):
            return ramp
        if found := self._lookup(channel, colours):
            return build.encoding(channel, build.name(found[0]), range=list(found[1].values()))
        name = self._add(channel, colours)
        self.kept.add(name)
        return build.setting(channel, build.name(name))

    def _ramp(self, channel: str, colours: list[str]) -> s.Property | None:
        """Colours that get steadily lighter or darker with a field."""
        lightness = np.array(
            [np.dot((colors.parse(c) or (0,) * 4)[:3], (77, 150, 29)) for c in colours]
        )
        for name, field in self._numbers().items() if len(set(colours)) > 3 else ():
            order = np.argsort(field)
            steps = np.diff(lightness[order])
            if (steps >= -1).all() or (steps <= 1).all():
                places = np.linspace(field.min(), field.max(), 5)
                parts = np.array([colors.parse(colours[i]) for i in order], float).T
                stops = zip(*(np.interp(places, field[order], part) for part in parts), strict=True)
                ramp = [colors.to_hex(stop) for stop in stops]
                domain = float(field.min()), float(field.max())
                self.mappings.append(Mapping(self.form, channel, name, "linear", domain, (*ramp,)))
                return build.encoding(channel, build.name(name), range=ramp)
        return None

    def _words(self, labels: list[str]) -> s.Property:
        """A prefix, a field and a suffix."""
        if len(set(labels)) == 1:
            return build.setting("text", labels[0])
        for name, cells in self.columns.items():
            for pattern in _NUMBER_FORMATS if all(isinstance(c, float) for c in cells) else [None]:
                spelt = [_spelt(cell, pattern) for cell in cells]
                plain = [label.replace("−", "-") for label in labels]
                before, found, after = plain[0].partition(spelt[0] or "\0")
                if found and plain == [before + words + after for words in spelt]:
                    self.mappings.append(Mapping("text", "text", name, "text"))
                    value: s.Expr = build.name(name)
                    value = (
                        value
                        if pattern in (None, ",")
                        else build.call("format", value, pattern or "~f")
                    )
                    value = build.binary("+", before, value) if before else value
                    return build.setting(
                        "text", build.binary("+", value, after) if after else value
                    )
        name = self._add("label", labels)
        self.mappings.append(Mapping("text", "text", name, "text"))
        return build.setting("text", build.name(name))


def _spelt(cell: Cell, pattern: str | None) -> str:
    if not isinstance(cell, float) or pattern is None:
        return str(cell)
    return format(cell, f"{pattern}.12g" if pattern in (",", "") else pattern)


def _step(values: Sequence[float]) -> float | None:
    """If they are evenly spaced in order."""
    step = (values[-1] - values[0]) / (len(values) - 1)
    even = all(abs(values[0] + i * step - value) <= _SLACK for i, value in enumerate(values))
    return step if even and abs(step) > _SLACK else None


def _place(name: str, table: dict[Cell, build.Value]) -> s.Expr:
    """The place of a row's category among those of the table."""
    place: s.Expr = build.number(0)
    for number, key in list(enumerate(table))[:0:-1]:
        value = key if isinstance(key, float) else str(key)
        place = build.call("if", build.binary("==", build.name(name), value), number, place)
    return place
