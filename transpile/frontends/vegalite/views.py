"""Reads the tree of views. Repeats are written out, and `row` and `column` become facets."""

from dataclasses import field, replace

from transpile.core.classes import dataclass
from transpile.frontends.vegalite.composites import expanded
from transpile.frontends.vegalite.config import Config
from transpile.frontends.vegalite.fields import Field, Repeated, is_field, read_field, with_columns
from transpile.frontends.vegalite.parts import Chain, JsonNode
from transpile.frontends.vegalite.sources import Sources
from transpile.frontends.vegalite.tables import Table
from transpile.frontends.vegalite.transforms import transformed
from transpile.frontends.vegalite.units import SCALED, Home, Unit

_FACETS = ("row", "column", "facet")
_PLACES = ("x", "y", "theta", "radius", "xOffset", "yOffset")
_MOST_UNITS = 500
_ONCE: list[JsonNode | None] = [None]


@dataclass
class Plot:
    """Units that share one rectangle. `parts` are the views that may give its size."""

    part: JsonNode
    parts: list[JsonNode]
    units: list[Unit]


@dataclass
class Facets:
    """`fields` has `row` and `column`, or `facet` for cells that wrap."""

    part: JsonNode
    options: Chain
    fields: dict[str, Field]
    table: Table
    child: "View"


@dataclass
class Concat:
    """`columns` is None for a single row. In an `even` grid, all cells have one size."""

    part: JsonNode
    options: Chain
    children: list["View"]
    columns: int | None
    even: bool = False


View = Plot | Facets | Concat


@dataclass(frozen=True)
class _Around:
    """What a view inherits. `names` are those of the views around it."""

    encoding: JsonNode
    table: Table | None = None
    repeated: Repeated = field(default_factory=dict)
    homes: dict[str, Home] = field(default_factory=lambda: {name: Home() for name in SCALED})
    facets: tuple[str, ...] = ()
    selections: tuple[JsonNode, ...] = ()
    names: tuple[str, ...] = ()


class ViewReader:
    def __init__(self, config: Config, sources: Sources) -> None:
        self.config, self.sources = config, sources
        self.units = 0
        self._unmade: dict[JsonNode, bool] = {}

    def read(self, part: JsonNode) -> View:
        view = self._view(part, _Around(part.made({})))
        for param in filter(self._unmade.get, self._unmade):
            param.skip(*param.members)
            param.warn("this selection is never made: no view has a name in its `views`")
        return view

    def _view(self, part: JsonNode, around: _Around) -> View:
        if not part.is_object:
            raise part.expected("an object")
        for param in part["params"].items():
            if "select" in param:
                around = replace(around, selections=(*around.selections, param))
                self._unmade.setdefault(param, True)
            elif param.members.get("name", param).value not in list(self.sources.params):
                param.warn("a param must stand at the top of the document")
        if "projection" in part:
            raise part["projection"].refusal("maps are not supported")
        if part["name"].is_text:
            around = replace(around, names=(*around.names, part["name"].text()))
        around = self._with_data(part, around)
        if "repeat" in part:
            return self._repeat(part, around)
        if "facet" in part:
            given = part["facet"]
            named = {name: given[name] for name in ("row", "column") if name in given}
            return self._facets(part, named or {"facet": given}, part.need("spec"), around)
        for key in ("hconcat", "vconcat", "concat"):
            if key in part:
                columns = {"hconcat": 0, "vconcat": 1}.get(key)
                return self._concat(part, [(c, around) for c in part[key].items()], columns)
        if "layer" in part:
            around = replace(around, encoding=_inherited(around.encoding, part["encoding"]))
            return self._layers(part, [(child, around) for child in part["layer"].items()])
        return self._unit(part, around)

    def _with_data(self, part: JsonNode, around: _Around) -> _Around:
        table = around.table
        if "data" in part or (table is None and part["transform"]):
            table = self.sources.table(part["data"])
        if table is not None and part["transform"]:
            table = transformed(part["transform"], table, self.sources)
            if "mark" not in part:
                self.sources.tables.name(table, f"{table.source.data.name}_ready")
        return replace(around, table=table)

    def _table(self, part: JsonNode, around: _Around) -> Table:
        return around.table or self.sources.table(part["data"])

    def _unit(self, part: JsonNode, around: _Around) -> View:
        encoding, mark = part["encoding"], part.need("mark")
        if named := {name: encoding[name] for name in _FACETS if encoding.members.get(name)}:
            inner = encoding.without(*_FACETS)
            shown = {key: part[key] for key in ("width", "height", "view")}
            spec = part.made({"mark": mark, "encoding": inner, **shown})
            if len(named) > 1:
                named.pop("facet", None)
            return self._facets(part, named, spec, around)
        self.units += 1
        if self.units > _MOST_UNITS:
            raise part.refusal(f"the chart passes the limit of {_MOST_UNITS} views")
        mark = mark.made({"type": mark}) if mark.is_text else mark
        encoding = _inherited(around.encoding, encoding)
        unit = Unit(part, mark, encoding, self._table(part, around), around.repeated, around.homes)
        made = tuple(param for param in around.selections if _is_made_on(param, around))
        self._unmade |= dict.fromkeys(made, False)
        return Plot(part, [part], expanded(replace(unit, selections=made), self.config))

    def _inside(self, part: JsonNode, around: _Around, apart: tuple[str, ...]) -> _Around:
        """`apart` are the scales that each child has to itself, unless `resolve` says otherwise."""
        resolve, homes = part["resolve"], dict(around.homes)
        resolve.skip("axis", "legend")
        for name in SCALED:
            usual = "independent" if name in apart else "shared"
            if resolve["scale"][name].word(("independent", "shared"), usual) == "independent":
                homes[name] = Home(free=bool(around.facets))
        return replace(around, homes=homes)

    def _layers(self, part: JsonNode, children: list[tuple[JsonNode, _Around]]) -> Plot:
        plot = Plot(part, [part], [])
        for child, around in children:
            view = self._view(child, self._inside(part, around, ()))
            if not isinstance(view, Plot):
                raise child.refusal("a layer holds marks and other layers only")
            if "mark" in child and all("filter" in step for step in child["transform"].items()):
                view.units = [_with_own_filters(unit, child, around.table) for unit in view.units]
            plot.parts += view.parts
            plot.units += view.units
        return plot

    def _concat(
        self, part: JsonNode, children: list[tuple[JsonNode, _Around]], columns: int | None
    ) -> Concat:
        options = Chain([part, self.config["concat"]])
        views = [self._view(c, self._inside(part, around, _PLACES)) for c, around in children]
        count = int(options["columns"].number(0)) if columns is None else columns
        return Concat(part, options, views, max(count, 0) or None, even="repeat" in part)

    def _repeat(self, part: JsonNode, around: _Around) -> View:
        given, spec = part["repeat"], part.need("spec")

        def with_names(**names: JsonNode | None) -> _Around:
            chosen = {key: name for key, name in names.items() if name is not None}
            return replace(around, repeated={**around.repeated, **chosen})

        if given.is_list:
            return self._concat(part, [(spec, with_names(repeat=n)) for n in given.items()], None)
        rows, columns = ([*given[key].items()] or _ONCE for key in ("row", "column"))
        if "layer" in given and not (rows[0] or columns[0]):
            return self._layers(part, [(spec, with_names(layer=n)) for n in given["layer"].items()])
        if "layer" in given:
            spec = spec.made({"repeat": {"layer": given["layer"]}, "spec": spec})
        cells = [(spec, with_names(row=row, column=column)) for row in rows for column in columns]
        return replace(self._concat(part, cells, len(columns)), even=True)

    def _facets(
        self, part: JsonNode, named: dict[str, JsonNode], spec: JsonNode, around: _Around
    ) -> Facets:
        table, fields = self._table(part, around), {}
        for channel, given in named.items():
            fields[channel] = found = read_field(channel, given, table, around.repeated)
            if found.aggregate or found.datum:
                raise given.refusal("a facet needs a field, with no aggregate")
            table = with_columns(found, table)
        self.sources.tables.name(table, f"{table.source.data.name}_ready")
        keys = tuple(found.column for found in fields.values())
        inner = replace(table, facets=tuple(dict.fromkeys((*table.facets, *keys))))
        around = replace(around, table=inner, facets=(*around.facets, *keys))
        around = self._inside(part, around, ("theta",))
        for name, given in part["resolve"].members.get("axis", spec.made({})).members.items():
            if given.value == "independent" and name in ("x", "y") and not self.config.plain:
                around.homes[name].in_every_cell = True
            elif given.value == "independent":
                given.warn("facets that share a scale have its labels on their outer edges only")
        child = self._view(spec, around)
        return Facets(part, Chain([part, self.config["facet"]]), fields, table, child)


def _is_made_on(param: JsonNode, around: _Around) -> bool:
    """Altair lists a repeated view once for each of its copies, with `child__` in the name."""
    paths = [[name.value for name in view.each() if name.is_text] for view in param["views"].each()]

    def is_around(name: str) -> bool:
        before, copy, after = name.partition("child__")
        if copy and around.repeated:
            named = (before.rstrip("_") == own or after.endswith(own) for own in around.names)
            return any(named) or not (before or around.names)
        return name in around.names

    return not paths or any(all(map(is_around, path)) for path in paths)


def _with_own_filters(unit: Unit, part: JsonNode, shared: Table | None) -> Unit:
    if not any("bin" in given for given in unit.encoding.members.values()):
        return unit
    inherited = len(shared.steps) if shared and "data" not in part else 0
    own = unit.table.steps[inherited:]
    return replace(unit, own_filters=len(own) * all(step.function == "where" for step in own))


def _inherited(shared: JsonNode, own: JsonNode) -> JsonNode:
    """A layer's encoding under that of its child."""
    if own and not own.is_object:
        raise own.expected("an object")
    channels: dict[str, JsonNode] = {}
    for name, given in own.members.items():
        above = shared.members.get(name)
        completes = given.is_object and (is_field(given) or not given.members)
        channels[name] = above.merged(given) if above and completes else given
    return shared.merged(own, **channels)
