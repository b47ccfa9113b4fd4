"""Native Altair: the native Vega-Lite chart, in shorthand and method syntax."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product

from transpile.ir import view as v
from transpile.ir.expr import Column
from transpile.targets.altair.native.spelling import Speller, Transform
from transpile.targets.native import Plan
from transpile.targets.python import literal, quote
from transpile.targets.python.frames import Frames
from transpile.targets.templating import render_macros
from transpile.targets.vegalite.native import printing
from transpile.targets.vegalite.native.figures import translate
from transpile.targets.vegalite.native.printing import Channel, Mark, Options
from transpile.targets.vegalite.native.spec import Concat, Faceted, Layers, Node, Unit, units

_MOST_ROWS = 5000
_NAMES = {"text": "labels", "circle": "dots", "rect": "boxes"}


@dataclass(frozen=True)
class View:
    """`kind` is `unit`, `layer`, `facet`, `hconcat` or `vconcat`. All values are Python code."""

    kind: str = "unit"
    base: str | None = None
    data: str | None = None
    transforms: list[Transform] = field(default_factory=list)
    mark: Mark | None = None
    encoding: list[Channel] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    title: str | None = None
    title_options: Options = field(default_factory=dict)
    properties: Options = field(default_factory=dict)
    resolve: Options = field(default_factory=dict)
    background: str | None = None
    params: list[str] = field(default_factory=list)


def emit(plan: Plan) -> str:
    translation = translate(plan, standalone=False)
    plan = translation.plan
    frames = Frames(
        plan, taken=["alt", "json"], imports="import json\nimport altair as alt", whole=True
    )
    views = _Views(frames)
    every = {p["name"]: p for unit in units(translation.chart) for p in unit.params}
    params = [views.speller.param(param) for param in every.values()]
    background = translation.page.get("background")
    if background and isinstance(translation.chart, Faceted):
        # Altair 6 fails to combine facets that have a param, unless their first view has a name.
        cell = translation.chart.cell
        (cell.layers[0] if isinstance(cell, Layers) else cell).properties["name"] = "panel"
    view = views.view(translation.chart, None)
    if background:
        view = replace(view, background=views.speller.value(background))
    options = frames.options
    for name, side in zip(v.SIZE_OPTIONS, plan.view.page.plot_size or (), strict=False):
        size = literal(round(plan.evaluator.value(side)))
        options = [replace(o, default=size) if o.param.name == name else o for o in options]
    options.sort(key=lambda option: option.param.name not in v.SIZE_OPTIONS)
    checks = dict.fromkeys(_sign_checks(plan, frames))
    opening = [*frames.definitions(), *checks]
    if any(getattr(table.source, "size", 0) > _MOST_ROWS for table in plan.inputs):
        opening.insert(0, "alt.data_transformers.disable_max_rows()")
    function = render_macros(
        "altair/native",
        params=params,
        options=options,
        opening=opening,
        named=views.named,
        view=view,
    )
    return frames.module(function, main='chart().save("chart.html")')


def _sign_checks(plan: Plan, frames: Frames) -> Iterator[str]:
    """Vega's shares and centred stacks ignore signs, so other rows must not bring any."""
    for marks, table in product(plan.marks, plan.inputs):
        layer, source = marks.layer, marks.source
        amount = layer.encoding(layer.rises or "")
        if not amount or layer.stack not in ("normalize", "center") or source.filters:
            continue
        column = amount.field.value if isinstance(amount.field, v.Reduce) else amount.field
        if source.table != table.name or not isinstance(column, Column) or column.type != "number":
            continue
        if all((cell or 0) >= 0 for cell in plan.evaluator.table(table.name)[column.name]):
            cells = frames.code(column, frames.variable(table.name))
            message = quote(f"this stack cannot show {column.name} below zero")
            yield f"if ({cells} < 0).any(): raise ValueError({message})"


class _Views:
    """What layers share becomes a base that each starts from, so that `+` adds to them alone."""

    def __init__(self, frames: Frames) -> None:
        self.frames, self.speller = frames, Speller(frames)
        self.named: list[tuple[str, View]] = []

    def _name(self, view: View, stem: str) -> str:
        self.named.append((name := self.frames.names.fresh(stem), view))
        return name

    def _part(self, node: Node, base: str | None, stem: str = "plot") -> str:
        if isinstance(node, Unit) and stem != "panel":
            stem = node.purpose or _NAMES.get(node.mark, f"{node.mark}s")
        elif isinstance(node, Layers) and stem != "panel":
            stem = "layers"
        return self._name(self.view(node, base), stem)

    def view(self, node: Node, base: str | None) -> View:
        speller = self.speller
        properties = dict(node.properties)
        title = dict(printing.options(properties.pop("title", {}), speller))
        own = View(
            title=title.pop("text", None),
            title_options=title,
            properties=printing.options(properties, speller),
            resolve=printing.options(node.resolve, speller),
        )
        data = speller.value(node.data) if node.data else None
        steps = speller.transforms(node.transforms)
        if isinstance(node, Concat):
            return replace(own, kind=node.kind, parts=[self._part(p, None) for p in node.parts])
        if isinstance(node, Faceted):
            cell, facets = self._part(node.cell, None, "panel"), printing.channels(
                node.facets, speller
            )
            return replace(
                own, kind="facet", parts=[cell], encoding=facets, data=data, transforms=steps
            )
        assert isinstance(node, Unit | Layers)
        if not self.frames.plan.inputs and not base:
            data = "pd.DataFrame({'row': [0]})"
        encoding = printing.channels(node.encoding, speller)
        start = View(base=base, data=data, transforms=steps, encoding=encoding)
        if base and data:
            start = replace(start, base=f"{base}.properties(data={data})")
        if isinstance(node, Unit):
            own = replace(own, base=start.base, data=data, transforms=steps, encoding=encoding)
            params = [speller.params[param["name"]] for param in node.params]
            return replace(own, mark=printing.mark(node, speller), params=params)
        if data or steps or encoding:
            base = self._name(start, "base")
        return replace(own, kind="layer", parts=[self._part(part, base) for part in node.layers])
