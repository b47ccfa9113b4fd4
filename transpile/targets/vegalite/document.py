"""Puts the layers, params and settings of a specification together, leaving out what is unused."""

from collections import Counter

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Report
from transpile.ir import tables as t
from transpile.ir.build import difference, text_of
from transpile.ir.expr import ZERO
from transpile.ir.marks import Mark, Paint, Text
from transpile.ir.nodes import Axis, Chart, Node
from transpile.ir.passes.arithmetic import scales_to_arithmetic
from transpile.ir.passes.direction import with_directions
from transpile.ir.scales import Scale
from transpile.targets.freeze import freeze_packs
from transpile.targets.vegalite import axes, marks
from transpile.targets.vegalite.chains import with_few_paths
from transpile.targets.vegalite.defaults import trim_encodings, without_aliases
from transpile.targets.vegalite.expressions import PRODUCT
from transpile.targets.vegalite.flow import Stage, Unit, hidden_layer
from transpile.targets.vegalite.gaps import warn_of_packs
from transpile.targets.vegalite.nodes import Clipped
from transpile.targets.vegalite.page import Page, lay_out
from transpile.targets.vegalite.plan import plan_layers
from transpile.targets.vegalite.program import Program, Tap
from transpile.targets.vegalite.scales import Use
from transpile.targets.vegalite.stacks import with_own_stacks
from transpile.targets.vegalite.syntax import Json, mentions, plain, quote

_GUIDES = {"x": "axis", "y": "axis", "color": "legend"}
_GIVEN = "(padding.given || padding)"


@dataclass(frozen=True)
class Document:
    """`options` are the Params among `params`, by name. `properties` lack the size.

    `fields` are the names under which typed rows must hold each Input's columns.
    """

    page: Page
    layers: list[Unit]
    params: list[Json]
    options: dict[str, t.Param]
    properties: Json
    independent: list[str]
    config: Json
    fields: dict[t.Input, list[str]]


def build_document(chart: Chart, report: Report, *, typed: bool) -> Document:
    warn_of_packs(chart, report)
    chart = with_directions(chart)
    page = lay_out(freeze_packs(chart))
    flat, shared = with_own_stacks(plan_layers(page, chart, report), page.shared)

    def is_kept(scale: Scale) -> bool:
        return (
            scale.name in shared
            or scale.nice is not None
            and len(scale.range) == 2
            and scale.range[0].type == "number"
        )

    flat = scales_to_arithmetic(flat, is_kept)
    names = {definition.name for definition in flat.definitions}
    shared = {name: channel for name, channel in shared.items() if name in names}
    program = Program(flat, shared, typed)
    title = next(filter(_is_title, flat.children), None)
    nodes = [node for node in flat.children if node is not title]
    drawn = [marks.draw(program, n) for n in nodes if isinstance(n, Mark | Clipped)]
    own_axes = [node for node in nodes if isinstance(node, Axis)]
    guides = {
        axis.scale: axes.axis_spec(program, axis, page.drift.beyond(axis.side)) for axis in own_axes
    }
    properties = _title(title, program) if isinstance(title, Text) else {}
    properties |= _properties(page, flat, program)
    has_cells = any(layer.mark["type"] == "rect" for layer in drawn)
    config = _config(chart, list(guides.values()), axes.axis_config(program, own_axes, has_cells))
    _hold_grids(program, own_axes, drawn)
    holders = [layer for name in shared if (layer := _hold(program, name, guides.get(name)))]
    moves = _follow_margins(page, program)
    program.stock_shelves()
    for name in shared:
        if _take_domain_from_rows(program, name):
            # Vega-Lite's scales heed this in the config only, and not on a mark.
            config["mark"] = {"invalid": "break-paths-show-domains"}
    layers, params = _Needs(program).gather([*holders, *drawn], [properties, moves])
    layers = layers or [hidden_layer(program.single, "nothing", {})]
    private = {channel for layer in layers if layer.name for channel in layer.encoding}
    options = {name: param for name, param in program.options.items() if name in params}
    listed = [param for name, param in program.params.items() if name in params]
    trim_encodings(layers)
    given = [param for param in listed if param["name"] in options]
    formulas = without_aliases([p for p in listed if p not in given], layers, [properties, moves])
    parts = [[one.mark, one.encoding, *(stage.spec for stage in one.stages())] for one in layers]
    read = set(mentions([parts, properties, given, moves]))
    outside = {*program.taps, *(param["name"] for param in given if "expr" in param)}
    listed = given + with_few_paths(formulas, outside, read, program.names) + moves
    return Document(
        page, layers, listed, options, properties, sorted(private), config, program.input_fields
    )


def _is_title(node: Node) -> bool:
    if not isinstance(node, Text) or (node.role, node.name, node.table) != ("title", "title", None):
        return False
    return node.transform.rotate == ZERO and node.paint == Paint(fill=node.paint.fill)


def _title(title: Text, program: Program) -> Json:
    """With no `orient`, Vega places a title from the plot's corner, whatever else is drawn."""
    place = title.transform
    values = {
        "text": title.text,
        "dx": difference(place.x + title.x, ZERO),
        "dy": difference(place.y + title.y, ZERO),
        "color": title.paint.fill,
        "fontSize": title.font_size,
    }
    spec: Json = {name: program.setting(value) for name, value in values.items()}
    spec |= {"orient": "none", "baseline": title.baseline}
    spec |= {"font": ", ".join(title.fonts)} if title.fonts else {}
    spec |= {} if title.align == "center" else {"align": title.align}
    return {"title": spec | ({} if title.bold else {"fontWeight": "normal"})}


def _properties(page: Page, chart: Chart, program: Program) -> Json:
    background = program.setting(chart.background)
    description = text_of(chart.alt) if chart.alt else None
    return {
        **({"description": description or chart.title} if description or chart.title else {}),
        "padding": {side: plain(room) for side, room in page.padding.items()} or 0,
        "autosize": "none",
        **(
            {}
            if background == "white"
            else {"background": "transparent" if background == "none" else background}
        ),
    }


def _follow_margins(page: Page, program: Program) -> list[Json]:
    """A param that moves the plot's corner within the padding given, whose sum stays the same."""
    sides = []
    for drift, pair in zip(page.drift.shift, (("left", "right"), ("top", "bottom")), strict=True):
        for side, sign in zip(pair, "+-", strict=True):
            shift = program.constants.printer.code(drift).within(PRODUCT)
            sides.append(f"{side}: {_GIVEN}.{side}" + f" {sign} {shift}" * (drift != ZERO))
    code = f"{{given: {_GIVEN}, {', '.join(sides)}}}"
    return [] if page.drift.shift == (ZERO, ZERO) else [{"name": "padding", "expr": code}]


def _config(chart: Chart, guides: list[Json], of_axes: Json) -> Json:
    """What all axes have in common moves here."""
    config: Json = {"font": ", ".join(chart.fonts), "view": {"stroke": None}}
    if locale := chart.locale:
        tables = {"number": locale.for_numbers(), "time": locale.for_dates()}
        config["locale"] = {kind: table for kind, table in tables.items() if table}
    if guides:
        endings = ("Color", "Font", "FontSize", "FontWeight", "Width", "Dash")
        # An expression stays on its axis, where the params that it needs are looked for.
        fixed = (key for key, value in guides[0].items() if not isinstance(value, dict))
        styles = [key for key in fixed if key.endswith(endings)]
        common = {k: guides[0][k] for k in styles if all(g.get(k) == guides[0][k] for g in guides)}
        config["axis"] = {**of_axes, **common}
        for guide in guides:
            for key in common:
                del guide[key]
    return config


def _hold_grids(program: Program, own_axes: list[Axis], drawn: list[Unit]) -> None:
    """A grid ends with the other scale only if its axis is on a layer that has both."""
    scales = program.scales
    pair = {channel: name for name, channel in scales.shared.items() if channel in ("x", "y")}
    if len(pair) < 2 or not any(axis.grid for axis in own_axes):
        return
    both = (one for one in drawn if all("type" in one.encoding.get(c, {}) for c in pair))
    if (layer := next(both, None)) is None:
        blanks = {channel: scales.blank_encoding(name) for channel, name in pair.items()}
        drawn.insert(0, layer := hidden_layer(program.single, "axes", blanks))
        for channel, name in pair.items():
            scales.uses[name].append(Use(blanks[channel], program.table(None), None, False))
    for channel, name in pair.items():
        uses = scales.uses[name]
        place = next(i for i, use in enumerate(uses) if use.encoding is layer.encoding[channel])
        uses.insert(0, uses.pop(place))


def _hold(program: Program, name: str, axis: Json | None) -> Unit | None:
    """Describes a shared scale in its first encoding. With none, it gets a hidden layer."""
    scales = program.scales
    channel, uses = scales.shared[name], scales.uses[name]
    encoding = uses[0].encoding if uses else scales.blank_encoding(name)
    encoding["scale"] = scales.spec(name)
    encoding |= {_GUIDES[channel]: axis} if channel in _GUIDES else {}
    if uses:
        return None
    layer = hidden_layer(program.single, f"{name}_scale", {channel: encoding})
    program.providers[f"scale {channel}"] = layer
    return layer if axis else None


def _take_domain_from_rows(program: Program, name: str) -> bool:
    """Lets Vega-Lite find a scale's categories itself, where that is right and makes no cycle.

    Tells whether it must then also look in rows that it does not draw.
    """
    scales = program.scales
    uses = scales.uses[name]
    if not uses or not all(use.traced for use in uses):
        return False
    domain = scales.domain_of(name)
    upstream = _Needs(program).reach([s.spec for use in uses for s in use.rows.stage.lineage()])
    others = {f"scale {channel}" for channel in scales.shared.values()}
    if domain in upstream or others & upstream:
        return False
    # Margins, and so ranges, depend on labels.
    if domain in _Needs(program).reach(uses[0].encoding["scale"]["range"]):
        return False
    program.params[domain]["expr"] = f"domain({quote(scales.shared[name])})"
    del uses[0].encoding["scale"]["domain"]
    for use in uses:
        sort = use.traced and use.traced.sort
        use.encoding |= {} if sort == "ascending" else {"sort": sort}
    return any(use.loses_rows for use in uses)


class _Needs:
    """Follows what layers mention to the params, hidden layers and taps that supply it."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.found: dict[str, None] = {}

    def reach(self, spec: object) -> set[str]:
        """Everything that could be mentioned on the way, whether or not it turns out to be used."""
        pending = mentions(spec)
        while pending:
            if (name := pending.pop()) not in self.found:
                self.found[name] = None
                end = self._end(name)
                pending += mentions([stage.spec for stage in end.lineage()] if end else [])
                pending += mentions(self._own_spec(name))
        return set(self.found)

    def _end(self, name: str) -> Stage | None:
        tap, layer = self.program.taps.get(name), self.program.providers.get(name)
        return tap.end if tap else layer.stage if layer else None

    def _own_spec(self, name: str) -> object:
        layer = self.program.providers.get(name)
        scales = self.program.scales
        shared = (scale for scale, channel in scales.shared.items() if name == f"scale {channel}")
        if uses := next((scales.uses[scale] for scale in shared), None):
            return uses[0].encoding["scale"]
        return layer.encoding if layer else self.program.params.get(name)

    def gather(self, drawn: list[Unit], properties: object) -> tuple[list[Unit], set[str]]:
        program = self.program
        pending = mentions(properties)
        for layer in drawn:
            pending += self._run(layer.stage, layer.fields) + mentions([layer.mark, layer.encoding])
        while pending:
            if (name := pending.pop()) not in self.found:
                self.found[name] = None
                pending += mentions(self._own_spec(name))
                provider = program.providers.get(name)
                if end := self._end(name):
                    pending += self._run(end, provider.fields if provider else set())
        hidden = [v for k, v in program.providers.items() if k in self.found and v not in drawn]
        layers = [*hidden, *drawn]
        taps = [tap for name, tap in program.taps.items() if name in self.found]
        return [*self._place(taps, layers), *layers], set(self.found)

    def _run(self, end: Stage, fields: set[str]) -> list[str]:
        end.require(fields)
        return mentions([stage.spec for stage in end.lineage() if stage.live and stage.parent])

    def _place(self, taps: list[Tap], layers: list[Unit]) -> list[Unit]:
        """A tap runs in a layer that passes its table, if that shares nothing from there on."""
        extra: dict[Stage, Unit] = {}
        hosts: dict[Stage, Unit] = {}
        while len(hosts) < len(taps):
            hosts = {}
            passing = Counter(s for layer in (*extra.values(), *layers) for s in layer.stages())
            for tap in taps:
                waits = self._waits(tap)
                key = tap.end if waits else tap.start
                able = (layer for layer in layers if not waits and _hosts(layer, tap, passing))
                if (host := extra.get(key) or next(able, None)) is None:
                    extra[key] = hidden_layer(Stage({"filter": "false"}, tap.start), "extents", {})
                    break
                hosts[tap.end] = host
        for tap in taps:
            hosts[tap.end].taps.setdefault(tap.start, []).extend(tap.stages())
        return list(extra.values())

    def _waits(self, tap: Tap) -> bool:
        """Whether a tap needs a result from other rows, which might be its host's."""
        reached = _Needs(self.program).reach([stage.spec for stage in tap.stages()])
        return any(name in self.program.taps or name.startswith("scale ") for name in reached)


def _hosts(layer: Unit, tap: Tap, passing: Counter[Stage]) -> bool:
    lineage = list(layer.stage.lineage())
    if tap.start not in lineage:
        return False
    return all(passing[stage] <= 1 for stage in lineage[: lineage.index(tap.start)])
