"""The statements of the generated function."""

from collections import Counter
from collections.abc import Iterator

from transpile.ir.names import Names, identifier
from transpile.targets.altair import calls
from transpile.targets.altair.calls import Raw
from transpile.targets.python import literal
from transpile.targets.vegalite.document import Document
from transpile.targets.vegalite.flow import Stage, Unit
from transpile.targets.vegalite.program import EXPORT_CHANNEL
from transpile.targets.vegalite.syntax import Json

_GUIDES = ("scale", "axis")


class Body:
    """`arguments` maps the options of the chart to the names of the function's arguments."""

    def __init__(self, document: Document, names: Names, arguments: dict[str, str]) -> None:
        self.document, self.names, self.arguments = document, names, arguments
        self.statements: list[str] = []
        self._variables: dict[Stage, str] = {}
        self._forks = _forks(document.layers)

    def write(self, datasets: dict[str, str]) -> list[str]:
        """`datasets` holds the variable for each table's rows."""
        document = self.document
        layers = [self._layer(layer) for layer in document.layers]
        chain = [layers[0] if len(layers) == 1 else f"RowsLayerChart(layer=[{', '.join(layers)}])"]
        named = [p for p in document.params if "expr" in p and p["name"] not in document.options]
        if others := list(self._params([p for p in document.params if p not in named])):
            listed = self._assign("params", calls.value_of(others))
            chain.append(calls.call(".add_params", Raw(f"*{listed}")))
        if document.independent:
            independent = dict.fromkeys(document.independent, "independent")
            chain.append(calls.call_with(".resolve_scale", (), independent))
        size = {name: self._size(name) for name in ("width", "height")}
        properties = {**size, **document.properties}
        if title := dict(properties.get("title", {})):
            made = calls.call_with("alt.Title", (title.pop("text"),), title)
            properties["title"] = Raw(self._assign("title", made))
        config = calls.call_with("alt.Config", (), document.config)
        properties["config"] = Raw(self._assign("config", config))
        chain.append(calls.call_with(".properties", (), properties))
        codes = {p["name"]: Raw(calls.code_of(p["expr"], len(p["name"]))) for p in named}
        formulas = codes and self._assign("formulas", calls.value_of(codes))
        whole = self._assign("whole", "".join(chain))
        last = ["# Set last, since each of Altair's methods would copy and validate them."]
        if formulas:
            listing = f"[alt.VariableParameter(name=n, expr=e) for n, e in {formulas}.items()]"
            last.append(f"{whole}.params {'+=' if others else '='} {listing}")
        if datasets:
            tables = calls.value_of({name: Raw(rows) for name, rows in datasets.items()})
            last.append(f"{whole}.datasets = {tables}")
        return [*self.statements, *(last if len(last) > 1 else ()), f"return {whole}"]

    def _assign(self, stem: str, code: str) -> str:
        name = self.names.fresh(stem, f"{stem}_layer")
        self.statements.append(f"{name} = ({code})")
        return name

    def _size(self, option: str) -> Raw:
        margins = self.document.page.margins(option)
        return Raw(self.arguments[option] + (f" - {literal(margins)}" if margins else ""))

    def _params(self, params: list[Json]) -> Iterator[Raw]:
        for param in params:
            name, option = param["name"], self.document.options.get(param["name"])
            own = {
                k: Raw(calls.code_of(v)) if k == "expr" else v
                for k, v in param.items()
                if k != "name"
            }
            made = calls.call_with("alt.param", (name,), own)
            if option is not None:
                argument = self.arguments[option.option]
                value = f"milliseconds({argument})" if option.default.type == "date" else argument
                given = calls.call("alt.param", name, value=Raw(value))
                is_default = "value" in own and not isinstance(own["value"], list)
                made = given if is_default else Raw(f"{made} if {argument} is None else {given}")
            yield made

    def _chain(self, stages: list[Stage]) -> str:
        """Stages that several layers share are written once, under their table's name."""
        root = stages[0]
        data = (
            calls.call("alt.NamedData", root.spec["name"])
            if root.source
            else calls.call("alt.InlineData", **root.spec)
        )
        kind = "RowsChart" if len(self.document.layers) == 1 else "alt.Chart"
        code, pending = str(calls.call(kind, data)), []
        for stage in stages:
            pending += [stage.trimmed()] if stage is not root else []
            if stage in self._forks:
                if stage not in self._variables:
                    stem = stage.table or ("once" if stage is root else "rows")
                    self._variables[stage] = self._assign(
                        stem, code + "".join(calls.transforms(pending))
                    )
                code, pending = self._variables[stage], []
        return code + "".join(calls.transforms(pending))

    def _layer(self, layer: Unit) -> str:
        code = self._chain(layer.stages())
        if export := layer.name and layer.encoding.get(EXPORT_CHANNEL):
            order = {"order": export["sort"]["field"]} if export["sort"] else {}
            listed = calls.call_with("listing", (layer.name, Raw(code), export["field"]), order)
            return self._assign(layer.title, listed)
        encoding = {
            name: calls.channel(name, self._named(name, spec))
            for name, spec in layer.encoding.items()
        }
        code += calls.mark(layer.mark)
        code += calls.call_with(".encode", (), encoding) if encoding else ""
        code += calls.call(".properties", name=layer.name) if layer.name else ""
        return self._assign(layer.title, code)

    def _named(self, channel: str, spec: Json | list[Json]) -> Json | list[Json]:
        """Scales and guides are long, so they get statements of their own."""
        if isinstance(spec, list):
            return spec
        guides = {
            kind: self._guide(channel, kind, spec[kind]) for kind in _GUIDES if spec.get(kind)
        }
        return {**spec, **guides}

    def _guide(self, channel: str, kind: str, spec: Json) -> Raw:
        return Raw(self._assign(f"{identifier(channel)}_{kind}", calls.guide(kind, spec)))


def _forks(layers: list[Unit]) -> set[Stage]:
    """The stages after which layers go different ways."""
    chains = [layer.stages() for layer in layers]
    passing = Counter(stage for chain in chains for stage in chain)
    return {
        stage
        for chain in chains
        for stage, after in zip(chain, [*chain[1:], None], strict=True)
        if passing[stage] > (passing[after] if after else 1)
    }
