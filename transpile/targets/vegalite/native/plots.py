"""A plot as layers: their rows, what they say of their scales and guides, and what they share."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.expr import Column, Expr
from transpile.ir.walk import found, mentions
from transpile.targets.native import NotNative, Plot, Source
from transpile.targets.vegalite.native import guides
from transpile.targets.vegalite.native.annotations import with_annotations
from transpile.targets.vegalite.native.context import Box, Context
from transpile.targets.vegalite.native.marks import MarkWriter
from transpile.targets.vegalite.native.params import Drawn, Params
from transpile.targets.vegalite.native.polar import Dial, PolarWriter
from transpile.targets.vegalite.native.predicates import Test, conjuncts, tests_in
from transpile.targets.vegalite.native.rows import Rows
from transpile.targets.vegalite.native.scales import leaves_out_zero, scale_options
from transpile.targets.vegalite.native.spec import Json, Layers, Node, Unit
from transpile.targets.vegalite.native.unseen import scale_holder, tooltip_points

_NO_GUIDE = ("theta", "radius", "angle")


@dataclass(frozen=True)
class Within:
    """The facets around a plot: the `rows` that they divide, of that `table`, by these `keys`."""

    rows: Rows | None = None
    table: str | None = None
    keys: tuple[Expr, ...] = ()


class Plots:
    """A table gains transforms until the last mark is written, so `attach` comes last."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self._waiting: list[tuple[Node, Rows, Rows | None]] = []
        self._holders: list[Unit] = []
        self.params = Params(context)

    def reads(self, node: Node, rows: Rows, within: Within) -> None:
        inside = within.rows is not None and rows.root is within.rows.root and rows is not rows.root
        shared = inside and _descends(rows, within.rows)
        self._waiting.append((node, rows, within.rows if shared else None))

    def attach(self) -> None:
        for node, rows, start in self._waiting:
            node.data, node.transforms = None if start else rows.source, rows.since(start)
        for unit in self._holders:
            unit.transforms = [s for s in unit.transforms if not isinstance(s.get("filter"), Test)]

    def rows(self, source: Source, within: Within) -> Rows:
        tables = self.context.tables
        rows = (within.rows or tables.rows(source.table)).branch()
        if within.rows and source.table != within.table:
            rows = self._own_table(source, within)
        for test in source.filters:
            rows.filter(test)
        return rows

    def _own_table(self, source: Source, within: Within) -> Rows:
        """Vega-Lite divides one table; others are seen whole."""
        tables = self.context.tables
        whole, lineage = tables.rows(source.table), tables.lineage(source.table)
        columns = {column.name for column in found(Column, within.keys)}
        seen = {
            c.name for t in self.context.view.tables if t.table == source.table for c in t.columns
        }
        if columns.isdisjoint(seen):
            return whole.branch()
        names = [table.name for table in lineage]
        later = lineage[names.index(within.table) + 1 :] if within.table in names else None
        grouped = all(
            (
                columns <= {key.name for key in step.keys}
                if hasattr(step, "keys")
                else type(step).__name__ != "Limit"
            )
            for table in later or ()
            for step in table.steps
        )
        if later is None or not grouped or within.rows is None:
            raise NotNative("facets over several tables", lineage[-1].span)
        rows = within.rows.branch()
        for table in later:
            tables.run(rows, table)
        return rows

    def plot(self, plot: Plot, box: Box, within: Within) -> Node:
        context, layers, under = self.context, list[Unit](), list[Unit]()
        dial, guided = Dial(plot, context, box) if plot.polar else None, set[str]()
        drawn: list[Drawn] = []
        for marks in sorted(plot.marks, key=lambda marks: not marks.layer.mark.behind):
            source, late = (marks.source, []) if dial else _before_selections(marks.source)
            rows = self.rows(source, within)
            if dial:
                writer: MarkWriter = PolarWriter(marks, rows, dial, within.keys, guided)
            else:
                writer = MarkWriter(marks, rows, context, box, within.keys)
            writer.late_filters = late
            for unit in with_annotations(writer):
                cut = marks.layer.rises in writer.scales and leaves_out_zero(
                    writer.scales[marks.layer.rises]
                )
                unit.style |= {"clip": True} if plot.panel.clip or (cut and not dial) else {}
                self.reads(unit, rows, within)
                layers.append(unit)
            drawn.append(Drawn(writer, layers[-1]))
            if isinstance(writer, PolarWriter):
                for unit, own in zip(writer.guides, writer.guide_rows, strict=True):
                    self.reads(unit, own, within)
                    under.append(unit)
        resolve = self._dress(layers, box)
        self.params.add(drawn, box)
        layers += self._unseen(drawn, within)
        labels = [unit for unit in under if unit.mark == "text"]
        parts: list[Node] = [*(u for u in under if u.mark != "text"), *layers, *labels]
        return parts[0] if len(parts) == 1 else Layers(layers=parts, resolve=resolve)

    def _unseen(self, layers: Sequence[Drawn], within: Within) -> list[Unit]:
        units = []
        for drawn in layers:
            holder = scale_holder(drawn, layers, self.context)
            self._holders += [holder] if holder else []
            for unit in filter(None, (holder, tooltip_points(drawn, layers, self.context))):
                self.reads(unit, drawn.writer.rows, within)
                units.append(unit)
        return units

    def _dress(self, layers: Sequence[Unit], box: Box) -> dict[str, str]:
        """The first use of a scale has its options, and so have those that are just like it."""
        resolve = {}
        for channel in dict.fromkeys(c for unit in layers for c in unit.scales if c[-1] != "2"):
            users = [unit for unit in layers if channel in unit.scales]
            names = dict.fromkeys(unit.scales[channel] for unit in users)
            if len({self.context.view.scale(name).share or name for name in names}) > 1:
                resolve[channel] = "independent"
            for name in names:
                own = [unit for unit in users if unit.scales[channel] == name]
                first = next((u for u in own if "datum" not in u.encoding[channel]), own[0])
                core = dict(first.encoding[channel])
                options = self._options(self.context.view.scale(name), channel, first, box)
                if len({unit.encoding[channel].get("field") for unit in own} - {None}) > 1:
                    options = self._one_title(self.context.view.scale(name), channel) | options
                everywhere = all(unit.encoding.get(channel) == core for unit in layers)
                for unit in own:
                    if unit is first or everywhere:
                        unit.encoding[channel] |= options
                    elif channel in resolve:
                        unit.encoding[channel] |= {"scale": options["scale"], "legend": None}
                    elif None in (options.get("axis", {}), options.get("legend", {})):
                        unit.encoding[channel] |= {k: x for k, x in options.items() if x is None}
        return resolve

    def _one_title(self, scale: v.ScaleDef, channel: str) -> Json:
        """Vega-Lite would list each layer's field, though they hold the same value."""
        alike = len({encoding.field for _, encoding in self.context.plan.uses(scale)}) == 1
        return {"title": scale.title} if alike and scale.title and channel in ("x", "y") else {}

    def _options(self, scale: v.ScaleDef, channel: str, unit: Unit, box: Box) -> Json:
        context, definition = self.context, unit.encoding[channel]
        own = scale_options(scale, channel, unit, context, box)
        options: Json = {"scale": own | definition.get("scale", {})}
        if channel in _NO_GUIDE:
            return options
        if channel in ("x", "y"):
            options["axis"] = guides.axis(scale, definition, context, box)
        else:
            options["legend"] = guides.legend(scale, definition, context)
        return options | guides.title(scale, definition, context)


def _before_selections(source: Source) -> tuple[Source, list[Expr]]:
    """And the filters that are left. One with an aggregate cannot overtake another."""
    early, late = list[Expr](), list[Expr]()
    for test in (part for whole in source.filters for part in conjuncts(whole)):
        waits = tests_in(test) or (late and mentions((*late, test), v.Reduce))
        (late if waits else early).append(test)
    return replace(source, filters=tuple(early)), late


def _descends(rows: Rows | None, ancestor: Rows | None) -> bool:
    return rows is not None and (rows is ancestor or _descends(rows.trunk, ancestor))


def share(node: Layers) -> None:
    """What all layers have in common is said once."""
    first, *others = layers = node.layers
    if all(layer.data is first.data for layer in others):
        node.data, common = first.data, 0
        while all(
            layer.transforms[common:][:1] == first.transforms[common:][:1] != [] for layer in others
        ):
            common += 1
        node.transforms = first.transforms[:common]
        for layer in layers:
            layer.data, layer.transforms = None, layer.transforms[common:]
    encodings = [layer.encoding for layer in layers if isinstance(layer, Unit | Layers)]
    for channel, definition in list(encodings[0].items()):
        if all(encoding.get(channel) == definition for encoding in encodings):
            node.encoding[channel] = definition
            for encoding in encodings:
                del encoding[channel]
    node.layers = []
    for _, run in groupby(layers, _opening):
        if len(own := list(run)) in (1, len(layers)) or node.resolve:
            node.layers += own
        else:
            share(nested := Layers(layers=own))
            node.layers.append(nested)


def _opening(layer: Node) -> object:
    """Neighbours that begin alike become a layer of their own, in which they can share."""
    encoding = layer.encoding if isinstance(layer, Unit) else {}
    if layer.transforms and isinstance(layer, Unit):
        return id(layer.data), layer.transforms[0]
    placed = "x" in encoding and "y" in encoding
    return (id(layer.data), encoding["x"], encoding["y"]) if placed else id(layer)
