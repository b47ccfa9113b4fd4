"""Native Vega-Lite: a document as one would write it by hand."""

import json
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from transpile.core.classes import dataclass
from transpile.core.dates import format_date
from transpile.core.patterns import regex
from transpile.ir import tables as t
from transpile.ir.base import MISSING_TEXT
from transpile.ir.expr import Scalar
from transpile.targets.native import Plan
from transpile.targets.templating import render_macros
from transpile.targets.vegalite import SCHEMA, document_text
from transpile.targets.vegalite.inputs import dataset_name
from transpile.targets.vegalite.native import printing
from transpile.targets.vegalite.native.context import font_family
from transpile.targets.vegalite.native.figures import translate
from transpile.targets.vegalite.native.formulas import Formulas
from transpile.targets.vegalite.native.predicates import Test
from transpile.targets.vegalite.native.printing import Channel, Mark, Options
from transpile.targets.vegalite.native.rows import has_own_format
from transpile.targets.vegalite.native.spec import (
    OPTION,
    Concat,
    Faceted,
    Formula,
    Json,
    Layers,
    Node,
    Setting,
    Unit,
    children,
    given,
)
from transpile.targets.vegalite.syntax import KEYWORDS, plain

_LAST_COMMA = regex(r'("(?:[^"\\]|\\.)*")|,(?=\s*[}\]])')
_GUIDES = ("scale", "axis", "legend", "header")


@dataclass(frozen=True)
class View:
    """`kind` is `unit`, `layer`, `facet`, `hconcat` or `vconcat`. All values are JSON text."""

    kind: str
    data: str | None
    transforms: list[str]
    title: Options | None
    properties: Options
    mark: Mark | None
    encoding: list[Channel]
    parts: list["View"]


def emit(plan: Plan) -> str:
    translation = translate(plan, standalone=True)
    plan = translation.plan
    page, speller = plan.view.page, _Speller(plan)
    view = speller.view(translation.chart, outermost=True)
    locale = page.locale and given(
        number=page.locale.for_numbers() or None, time=page.locale.for_dates() or None
    )
    config = given(font=font_family(page.fonts), locale=locale or None)
    top = printing.options(translation.page | given(config=config or None), speller)
    params = [
        speller.value(speller.param(param)) for param in plan.params if param.name in speller.used
    ]
    if own := view.properties.get("params"):  # A lone view's own params are the document's.
        params += [speller.value(param) for param in json.loads(own)]
        view = replace(view, properties={k: x for k, x in view.properties.items() if k != "params"})
    text = render_macros(
        "vegalite/native", view=view, page=top, params=params, schema=json.dumps(SCHEMA)
    )
    spec = _tidied(json.loads(_LAST_COMMA.sub(lambda found: found[1] or "", text)))
    sources = [table.source for table in plan.inputs if isinstance(table.source, t.Input)]
    for field in (field for source in sources for field in source.fields if field.timezone):
        plan.gap(
            f"Vega-Lite cannot move other rows' `{field.header}` to a time zone",
            plan.inputs[0].span,
        )
    return document_text(spec, {dataset_name(s): _rows(s) if plan.embed else [] for s in sources})


class _Speller:
    """`used` are the params that it has met."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.used = plan, set[str]()

    def value(self, value: Any, name: str = "") -> str:
        return json.dumps(self._plain(_tested(value, name)))

    def field(self, definition: Json) -> tuple[None, Options]:
        if definition.get("type") == "nominal" and len(definition) == 2:
            definition = {"field": definition["field"]}
        elif (
            definition.get("type") == ("temporal" if "timeUnit" in definition else "quantitative")
            and {"aggregate", "timeUnit"} & definition.keys()
        ):
            definition = {name: part for name, part in definition.items() if name != "type"}
        return None, printing.options(definition, self)

    def param(self, param: t.Param) -> Json:
        value = self.plan.evaluator.value(param.default)
        return {
            "name": self._signal(param.name),
            "value": list(value) if isinstance(value, tuple) else value,
        }

    def _signal(self, name: str) -> str:
        return f"{name}_" if name in KEYWORDS else name

    def _plain(self, value: Any) -> Any:
        match value:
            case Setting():
                return {
                    "expr": self._plain(Formulas(lambda column: column.name).formula(value.expr))
                }
            case Formula():
                parts = value.split(OPTION)
                self.used.update(set(parts[1::2]) - {"width", "height"})
                parts[1::2] = map(self._signal, parts[1::2])
                return "".join(parts)
            case t.Input():
                return {"name": dataset_name(value)}
            case dict():
                return {name: self._plain(_tested(part, name)) for name, part in value.items()}
            case list() | tuple():
                return [self._plain(part) for part in value]
        return plain(value)

    def view(self, node: Node, outermost: bool = False) -> View:
        properties = dict(node.properties)
        title = properties.pop("title", None)
        properties |= {"resolve": {"scale": node.resolve}} if node.resolve else {}
        properties |= {"params": node.params} if isinstance(node, Unit) and node.params else {}
        kind = {Unit: "unit", Layers: "layer", Faceted: "facet"}.get(type(node), "")
        encoding = node.facets if isinstance(node, Faceted) else getattr(node, "encoding", {})
        data: object = node.data or (
            {"values": [{}]} if outermost and not self.plan.inputs else None
        )
        return View(
            kind=node.kind if isinstance(node, Concat) else kind,
            data=self.value(data) if data else None,
            transforms=[self.value(step) for step in node.transforms],
            title=title and printing.options(title, self),
            properties=printing.options(properties, self),
            mark=printing.mark(node, self) if isinstance(node, Unit) else None,
            encoding=printing.channels(encoding, self),
            parts=[self.view(child) for child in children(node)],
        )


def _tested(value: Any, name: str) -> Any:
    """Conditions and filters take a predicate in place of an expression."""
    return isinstance(value, Test) and name in ("test", "filter") and value.predicate or value


def _tidied(value: Any) -> Any:
    """Without the guides that say nothing, and with Vega-Lite's short forms."""
    if isinstance(value, list):
        return [_tidied(item) for item in value]
    if not isinstance(value, dict):
        return value
    members = {
        k: _tidied(x) for k, x in value.items() if x != {} or k not in (*_GUIDES, "encoding")
    }
    if isinstance(test := members.get("test"), dict) and "param" in test:
        members = {**members.pop("test"), **members}
    for name, only in (("mark", "type"), ("title", "text")):
        if isinstance(part := members.get(name), dict) and list(part) == [only]:
            members[name] = part[only] if not isinstance(part[only], dict) else part
    return members


def _rows(source: t.Input) -> list[Json]:
    """Times end in `Z`, or a browser would read them in its own zone."""

    def written(field: t.Field, cell: Scalar) -> Scalar:
        if cell is None:
            return MISSING_TEXT if field.type == "text" else None
        if field.type != "date" or not isinstance(cell, int | float):
            return plain(cell)
        if has_own_format(field):
            return format_date(cell, field.date_format or "")
        moment = (datetime(1970, 1, 1) + timedelta(milliseconds=cell)).isoformat(
            timespec="milliseconds"
        )
        return f"{moment.removesuffix('.000')}Z".removesuffix("T00:00:00Z")

    columns = {
        f.header: [written(f, cell) for cell in cells]
        for f, cells in zip(source.fields, source.cells, strict=True)
    }
    return [
        {header: cells[place] for header, cells in columns.items()} for place in range(source.size)
    ]
