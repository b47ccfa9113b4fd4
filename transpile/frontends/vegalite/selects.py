"""Selection params, as `select` blocks and `zoom`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import field

from transpile.core.classes import dataclass
from transpile.frontends.vegalite.fields import Field, resolved
from transpile.frontends.vegalite.guides import is_explained
from transpile.frontends.vegalite.inlining import inlined
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.predicates import tests_selection
from transpile.frontends.vegalite.scales import Scale, Scales, table_wishes
from transpile.frontends.vegalite.tables import Tables, field_name
from transpile.frontends.vegalite.units import COLORS, PATHS
from transpile.ir.names import Names
from transpile.ir.view import SIZE_OPTIONS
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.catalog import MARKS
from transpile.spec.spelling import RESERVED
from transpile.spec.walk import walk

_EVENTS = {
    **dict.fromkeys(("click", "pointerdown", "mousedown", "pointerup", "mouseup"), "click"),
    **dict.fromkeys(("pointerover", "mouseover", "pointermove", "mousemove"), "hover"),
}
_CLEARED_BY = {"hover": ("pointerout", "mouseout", "pointerleave", "mouseleave")}
_IN_LEGENDS = (*COLORS, "shape")


class _Unmade(Exception):
    """Says why a selection cannot be made on a mark."""


@dataclass(eq=False)
class Select:
    """A selection as it is made on one mark, or on those of all plots if it is `everywhere`.

    `recipes` give the columns that the mark's encodings added, from those that its rows had.
    """

    param: JsonNode
    layer: EncodedUnit
    on: str
    by: list[s.Expr]
    recipes: dict[str, s.Expr] = field(default_factory=dict)
    channels: str = ""
    everywhere: bool = False
    name: str = ""


def names_in(exprs: Iterable[s.Expr]) -> list[str]:
    """The columns that they read."""
    parts = list(walk(exprs))
    units = [a.value for a in parts if isinstance(a, s.Argument) and a.name == "step"]
    names = (part for part in parts if isinstance(part, s.Name) and part not in units)
    return list(dict.fromkeys(part.name for part in names))


def has_column(layer: EncodedUnit, name: str) -> bool:
    """Whether the table that its mark reads has it."""
    rows, given = inlined(layer), layer.unit.table
    grouped = any(step.function == "group" for step in rows.table.steps[len(given.steps) :])
    kept = name in layer.table and name not in rows.values
    return kept or (name in given and not grouped and not layer.unit.prepare)


def _options(param: JsonNode) -> JsonNode:
    given = param["select"]
    return given.made({"type": given}) if given.is_text else given


class Selects:
    """`made` has the selects of each param: one for each plot in which it means something else."""

    def __init__(
        self, plots: Iterable[Sequence[EncodedUnit]], scales: Scales, tables: Tables
    ) -> None:
        plots = list(plots)
        self.scales, self.tables = scales, tables
        self.layers = [layer for layers in plots for layer in layers]
        self.made: dict[str, list[Select]] = {}
        self.zoomed: dict[JsonNode, list[Scale]] = {}
        self._names = Names([*SIZE_OPTIONS, *RESERVED, *tables.names.taken])
        for layers in plots:
            for param in dict.fromkeys(p for layer in layers for p in layer.unit.selections):
                self._read(param, [layer for layer in layers if param in layer.unit.selections])
        for name, selects in self.made.items():
            self._settle(name, selects)
        for param, zoomed in self.zoomed.items():
            shown = [scale.first.field.name for scale in dict.fromkeys(zoomed)]
            if len(set(shown)) < len(shown):
                param["bind"].warn("axes that do not share a scale are zoomed one by one")

    def _read(self, param: JsonNode, layers: list[EncodedUnit]) -> None:
        selects, reasons = self.made.setdefault(param["name"].text(""), []), []
        # The page is told of the first mark's rows, so that should be one that has them all.
        for layer in sorted(layers, key=lambda each: any(map(tests_selection, each.table.steps))):
            try:
                if param["bind"].value == "scales":
                    self.zoomed.setdefault(param, []).extend(self._zoom(param, layer))
                elif _options(param)["type"].value == "interval":
                    selects.append(self._brush(param, layer))
                else:
                    selects.append(self._point(param, layer))
            except _Unmade as reason:
                reasons.append(str(reason))
            else:
                if param["value"]:
                    param["value"].warn("a selection starts with nothing chosen")
                _options(param).skip("resolve")
                return
        param.skip(*param.members)
        _options(param).skip(*_options(param).members)
        param.warn(f"this selection is never made: {reasons[0]}")

    def _settle(self, name: str, selects: list[Select]) -> None:
        if len(selects) > 1:
            if len({(each.on, each.channels, *each.by) for each in selects}) == 1:
                selects[0].everywhere = True
                del selects[1:]
            elif _options(selects[0].param)["resolve"].value not in ("union", "intersect"):
                selects[0].param.warn("each view keeps its own choice, and rows must be in all")
        for select in selects:
            select.name = self._names.fresh(name or "pick")

    def unites(self, name: str) -> bool:
        return any(_options(each.param)["resolve"].value == "union" for each in self.made[name])

    def _axes(self, param: JsonNode, layer: EncodedUnit) -> dict[str, Field]:
        options = _options(param)
        asked = [item.value for item in options["encodings"].each()] or ["x", "y"]
        polar = layer.kind == "arc" or "theta" in layer.encoding
        found = {axis: layer.fields[axis] for axis in "xy" if axis in layer.fields and not polar}
        if names := self._fields(options, layer):
            asked = [axis for axis in found if found[axis].name in names]
        return {axis: each for axis, each in found.items() if axis in asked and not each.datum}

    @staticmethod
    def _fields(options: JsonNode, layer: EncodedUnit) -> list[str]:
        given = (resolved(item, layer.unit.repeated) for item in options["fields"].each())
        return [field_name(item) for item in given if item.is_text]

    def _zoom(self, param: JsonNode, layer: EncodedUnit) -> list[Scale]:
        _options(param).skip("type")
        found = filter(None, map(self.scales.of, self._axes(param, layer).values()))
        scales = [scale for scale in found if not scale.discrete]
        if not scales or any(scale.home.free for scale in scales):
            raise _Unmade("zooming needs an axis of numbers or dates that all facets share")
        return scales

    def _brush(self, param: JsonNode, layer: EncodedUnit) -> Select:
        axes = {axis: each for axis, each in self._axes(param, layer).items() if not each.aggregate}
        stacked = layer.stack.channel if layer.stack and layer.stack_ends else None
        scales = [self.scales.of(each) for each in axes.values()]
        if not axes or stacked in axes or None in scales or layer.offsets_alone & axes.keys():
            raise _Unmade("a brush needs an axis of a field that is not aggregated or stacked")
        select = self._by_fields(param, layer, "brush", list(axes.values()))
        select.channels = "".join(axes)
        for place, each in enumerate(axes.values()):
            if each.bins and not each.discrete:  # It runs along the values themselves.
                select.recipes[each.column] = layer.table.ref(each.name)
                if isinstance(bins := select.by[place], s.Call) and bins.function == "bin":
                    select.by[place] = bins.arguments[0].value
        return select

    def _point(self, param: JsonNode, layer: EncodedUnit) -> Select:
        options, bind = _options(param), param["bind"]
        if options["type"].value != "point":
            raise _Unmade("its `type` must be `point` or `interval`")
        if bind and bind.value != "legend" and "legend" not in bind:
            raise _Unmade("input widgets are not drawn")
        channels = [item.value for item in options["encodings"].each() if item.is_text]
        fields = [layer.fields[channel] for channel in channels if channel in layer.fields]
        names = self._fields(options, layer)
        if not (names or channels):
            fields = self._telling_apart(layer)
        fields = [each for each in fields if not (each.aggregate or each.datum)]
        select = self._by_fields(param, layer, "legend" if bind else self._gesture(options), fields)
        select.by = list(dict.fromkeys([*select.by, *map(layer.table.ref, names)]))
        if lacking := [name for name in names if not has_column(layer, name)]:
            raise _Unmade(f"its marks have no field `{lacking[0]}`")
        if not select.by or not all(names_in([value]) for value in select.by):
            raise _Unmade("its marks have no field to be chosen by")
        if bind and select.by not in ([value] for value in self._listed_in_legends()):
            raise _Unmade("no legend of colours or shapes lists the one field that it chooses by")
        keys = [*(each.column for each in layer if not each.aggregate), *layer.table.facets]
        if not bind and layer.aggregates and set(names) - set(keys):
            raise _Unmade("its marks do not each have one value of its fields")
        if bind.is_object:
            bind.warn("a legend answers to clicks, and to no other event")
        return select

    @staticmethod
    def _telling_apart(layer: EncodedUnit) -> list[Field]:
        """Vega-Lite numbers the rows. Those that agree in all that is shown look like one."""
        series = [each for each in layer if each.column in layer.series()]
        return series if layer.kind in PATHS and series else list(layer)

    @staticmethod
    def _gesture(options: JsonNode) -> str:
        on, clear = options["on"], options["clear"]
        gesture = _EVENTS.get(on.value if on.is_text else "", "click")
        if on and not (on.is_text and on.value in _EVENTS):
            on.warn("rows are chosen by a plain click or by hovering; here it is a click")
        if clear and clear.value not in ("dblclick", True, *_CLEARED_BY.get(gesture, ())):
            clear.warn("a selection is not cleared by this event")
        if options["toggle"].value not in (True, False, "event.shiftKey") and options["toggle"]:
            options["toggle"].warn("it cannot be said when a click adds to a selection")
        if options["nearest"]:
            options["nearest"].warn("the pointer must be on a mark, not merely nearest to it")
        return gesture

    def _listed_in_legends(self) -> Iterator[s.Expr]:
        for layer in self.layers:
            for scale in filter(None, (self.scales.of(layer.fields.get(c)) for c in _IN_LEGENDS)):
                drawn = scale.channel != "shape" or layer.kind == "point"
                if (
                    drawn
                    and scale.uses[0].layer is layer
                    and scale.discrete
                    and is_explained(scale)
                ):
                    yield inlined(layer).expr(layer.ref(scale.uses[0].field))

    @staticmethod
    def _by_fields(param: JsonNode, layer: EncodedUnit, on: str, fields: list[Field]) -> Select:
        rows, own = inlined(layer), layer.table.steps[len(layer.unit.table.steps) :]
        by = [rows.expr(layer.ref(each)) for each in fields]
        derived = (a for step in own if step.function == "derive" for a in step.arguments)
        return Select(param, layer, on, by, {a.name: a.value for a in derived if a.name})

    def settings(self, layers: Sequence[EncodedUnit], drawing: list[s.Item]) -> list[s.Item]:
        """For the plot of these layers, which has come to that `drawing`."""
        for selects in self.made.values():
            for select in [x for x in selects if x.layer in layers and not _is_drawn(x, drawing)]:
                select.param.warn("this selection is never made: no mark is drawn by its fields")
                selects.remove(select)
        shown = {self.scales.of(found) for layer in layers for found in layer.fields.values()}
        items: list[s.Item] = []
        zooms = [(x.channel, param) for param, on in self.zoomed.items() for x in on if x in shown]
        if axes := {axis for axis, _ in zooms}:
            items.append(zooms[0][1].locate(b.setting("zoom", _direction(axes))))
        own = (each for each in self._all() if each.layer in layers and not each.everywhere)
        return [*items, *map(self._block, own)]

    def shared_settings(self) -> list[s.Item]:
        return [self._block(each) for each in self._all() if each.everywhere]

    def _all(self) -> Iterator[Select]:
        return (select for selects in self.made.values() for select in selects)

    def table_of(self, select: Select) -> s.Name:
        return self.tables.name(inlined(select.layer).table, *table_wishes(select.layer))

    def _block(self, select: Select) -> s.Block:
        by = select.by[0] if len(select.by) == 1 else select.by
        along = {"along": _direction(select.channels)} if select.channels else {}
        settings: Mapping[str, b.Value] = {"on": b.name(select.on), **along, "by": by}
        items = b.settings(**settings, **{"from": self.table_of(select)})
        return select.param.locate(b.block("select", *items, subject=b.name(select.name)))


def _is_drawn(select: Select, drawing: list[s.Item]) -> bool:
    """Whether some mark's shapes differ by its rows, or for a brush, lie along its fields."""
    blocks = (part for part in walk(drawing) if isinstance(part, s.Block) and part.kind in MARKS)
    for block in blocks:
        given = (item for item in block.items if isinstance(item, s.Property))
        read = {i.name: names_in([i.value]) for i in given if i.encoded or i.name == "text"}
        along = zip(select.channels, select.by, strict=False)
        if any(read.values()) and all({*names_in([x])} <= {*read.get(n, ())} for n, x in along):
            return True
    return False


def _direction(axes: Iterable[str]) -> s.Name:
    first, *others = axes
    return b.name("both" if others else first)
