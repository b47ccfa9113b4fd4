"""Domains as params, and the scales that Vega itself keeps."""

from typing import Protocol

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.build import call, items, missing_value, number_of, when
from transpile.ir.expr import ZERO, Column, Expr, ScaleInfo
from transpile.ir.scales import Categories, Extent, Fixed, Scale
from transpile.targets.vegalite.categories import Origin, origin_of
from transpile.targets.vegalite.expressions import PRODUCT, UNARY, Code
from transpile.targets.vegalite.flow import Stage, Unit, hidden_layer
from transpile.targets.vegalite.nodes import StackedExtent
from transpile.targets.vegalite.pipeline import Pipeline
from transpile.targets.vegalite.steps import run_step
from transpile.targets.vegalite.syntax import Json, literal, plain, quote

PRIVATE_CHANNELS = {"number": "size", "text": "fill"}

# By kind: the domain around the single value `v`, and the domain of no values.
_WIDENED = {
    "number": "{v} ? [{v} - 1, {v} + 1] : [0, 1]",
    "log": "{v} ? [{v} / 2, {v} * 2] : [1, 10]",
    "date": "isValid({v}) ? [{v} - 864e5, {v} + 864e5] : [0, 864e5]",
}


class Host(Protocol):
    """What scales ask of the program that they belong to."""

    definitions: dict[str, t.Definition]
    params: dict[str, Json]
    providers: dict[str, Unit]
    single: Stage
    constants: Pipeline

    def param(self, stem: str, code: str) -> str: ...
    def own_name(self, name: str) -> str: ...
    def setting(self, value: Expr) -> object: ...
    def extent(self, table: str, value: Expr, stem: str) -> str: ...
    def export(self, rows: Pipeline, field: str, stem: str) -> str: ...
    def table(self, name: str | None) -> Pipeline: ...


@dataclass
class Use:
    """An encoding by a shared scale. If `traced`, its rows alone would give the right domain.

    With `loses_rows`, Vega-Lite leaves some out.
    """

    encoding: Json
    rows: Pipeline
    traced: Origin | None
    loses_rows: bool


class Scales:
    """`shared` maps the scales that layers encode by to their channels, such as x and color."""

    def __init__(self, program: Host, shared: dict[str, str]) -> None:
        self.program, self.shared = program, shared
        self.uses: dict[str, list[Use]] = {name: [] for name in shared}
        self._domains: dict[str, str] = {}
        self._names = dict(shared)

    def find(self, name: str) -> Scale:
        scale = self.program.definitions[name]
        assert isinstance(scale, Scale)
        return scale

    def is_discrete(self, name: str) -> bool:
        return self.find(name).discrete

    def has_every_value(self, name: str) -> bool:
        return isinstance(self.program.definitions[self.find(name).domain], Categories)

    def traced(self, domain: str, value: Expr, rows: Pipeline) -> Origin | None:
        """The origin of a domain, if a column has just its texts, in the origin's order of rows."""
        definitions = self.program.definitions
        origin = origin_of(definitions[domain], definitions)
        found = origin and isinstance(value, Column) and rows.origins.get(origin[:2]) == value.name
        return origin if found else None

    # Domains

    def domain_of(self, scale: str) -> str:
        return self.domain(self.find(scale).domain)

    def domain(self, name: str) -> str:
        """The param that lists a domain's values, before any nicing."""
        if name not in self._domains:
            own = self.program.own_name(name)
            self.program.params[own] = {"name": own, **self._content(name)}
            self._domains[name] = own
        return self._domains[name]

    def _content(self, name: str) -> Json:
        program = self.program
        match domain := program.definitions[name]:
            case Fixed():
                listed = program.setting(items(domain.values))
                return listed if isinstance(listed, dict) else {"value": listed}
            case Extent():
                return {"expr": self._extent(domain)}
        assert isinstance(domain, Categories)
        rows, category = program.table(domain.parts[0].table), domain.parts[0].value
        if not isinstance(category, Column):
            run_step(rows, t.Derive(name="category__", value=category))
            category = Column(name="category__", type="text")
        run_step(rows, t.Aggregate(keys=(category,), measures=()))
        stem = f"{name.removesuffix('_domain')}_values"
        return {"expr": program.export(rows, rows.field(category), stem)}

    def _extent(self, domain: Extent) -> str:
        def usable(value: Expr) -> Expr:
            positive = when(call("gt", value, 0), value, missing_value("number"))
            return positive if domain.kind == "log" else value

        program, stem = self.program, domain.name.removesuffix("_domain")
        found = [
            program.extent(part.table, usable(part.value), f"{_subject(part.value, stem)}_extent")
            for part in domain.parts
        ]
        given = [program.constants.code(usable(value)) for value in domain.include]
        if domain.kind == "number" and domain.include == (ZERO,) and len(found) == 1:
            low, high = f"{found[0]}[0]", f"{found[0]}[1]"
            return f"{low} || {high} ? extent([0, {low}, {high}]) : [0, 1]"
        if len(found) == 1 and not given:
            ends = found[0]
        else:
            cells = [*given, *(f"{name}[{end}]" for name in found for end in (0, 1))]
            ends = program.param(f"{stem}_ends", f"extent([{', '.join(cells) or 'NaN'}])")
        return f"span({ends}) ? {ends} : " + _WIDENED[domain.kind].format(v=f"{ends}[0]")

    # Scales

    def name(self, scale: str) -> str:
        """What Vega calls a scale. One that is not shared belongs to a hidden layer."""
        if scale not in self._names:
            channel = PRIVATE_CHANNELS[self.find(scale).range[0].type]
            self._names[scale] = f"{scale}_{channel}"
            encoding = {**self.blank_encoding(scale), "scale": self.spec(scale), "legend": None}
            layer = hidden_layer(self.program.single, f"{scale}_scale", {channel: encoding}, scale)
            self.program.providers[f"scale {self._names[scale]}"] = layer
        return self._names[scale]

    def field_type(self, name: str) -> str:
        scale = self.find(name)
        if _blends_dates(scale):
            return "quantitative"
        return (
            "nominal" if scale.discrete else "temporal" if scale.kind == "time" else "quantitative"
        )

    def blank_encoding(self, name: str) -> Json:
        return {"field": "nothing", "type": self.field_type(name)}

    def spec(self, name: str) -> Json:
        scale, program = self.find(name), self.program
        scale = scale.replace(kind="linear") if _blends_dates(scale) else scale
        outputs = [program.setting(output) for output in scale.range]
        spec: Json = {"type": "utc" if scale.kind == "time" else scale.kind}
        if self.shared.get(name) == "theta":
            outputs = [_radians(program, output) for output in scale.range]
        spec |= {**self._stops(scale), "range": outputs}
        if scale.kind == "band":
            inner, outer = min(scale.padding_inner, 1.0), scale.padding_outer
            if inner == outer:
                return {**spec, "padding": plain(inner)}
            return {**spec, "paddingInner": plain(inner), "paddingOuter": plain(outer)}
        if scale.discrete:
            return spec
        if scale.kind == "pow":
            spec["exponent"] = plain(scale.exponent)
        if scale.kind not in ("log", "time"):
            spec["zero"] = "domain" not in spec
        niced = scale.nice is not None and scale.kind not in ("log", "time")
        spec["nice"] = program.setting(scale.nice) if scale.nice and niced else False
        if scale.range[0].type == "text":
            spec |= {"interpolate": "rgb", "clamp": True}
        return spec

    def _stops(self, scale: Scale) -> Json:
        domain = self.program.definitions[scale.domain]
        if scale.needs_slack(domain) and not isinstance(domain, StackedExtent):
            return {"domain": {"expr": f"zoomLinear({self.domain(scale.domain)}, null, 1 - 1e-9)"}}
        if isinstance(domain, Fixed) and scale.kind != "time":
            return {"domain": self.program.setting(items(domain.values))}
        if not isinstance(domain, StackedExtent):
            return {"domain": {"expr": self.domain(scale.domain)}}
        if self.shared[scale.name] == "theta":
            return {}
        (part,) = domain.parts
        ends = self.program.extent(part.table, part.value, f"{_subject(part.value, '')}_extent")
        return {"domainRaw": {"expr": f"{ends}[0] || {ends}[1] ? null : [0, 1]"}}

    def fact(self, info: ScaleInfo) -> Code:
        scale = self.find(info.scale)
        if info.fact in ("bandwidth", "step"):
            return self._band_fact(scale, info.fact)
        is_stacked = isinstance(self.program.definitions[scale.domain], StackedExtent)
        values = "" if is_stacked else self.domain(scale.domain)
        if info.fact == "count":
            return Code(f"length({values})")
        if scale.nice is not None or is_stacked:
            values = f"domain({quote(self.name(scale.name))})"
        if info.fact == "domain":
            return Code(values)
        end = f"{values}[0]" if info.fact == "start" else f"peek({values})"
        return Code(f"+{end}", UNARY) if scale.nice and scale.kind == "time" else Code(end)

    def _band_fact(self, scale: Scale, fact: str) -> Code:
        if scale.kind != "band":
            return Code("0")
        name, inner = quote(self.name(scale.name)), scale.padding_inner
        if fact == "bandwidth":
            return Code(f"bandwidth({name})")
        if inner < 1:
            return Code(f"bandwidth({name}) / {literal(round(1 - inner, 12))}", PRODUCT)
        count = ScaleInfo(scale=scale.name, fact="count")
        slots = call("max", 1, count + (2 * scale.padding_outer - 1))
        length = call("abs", scale.range[-1] - scale.range[0])
        return self.program.constants.printer.code(call("ratio", length, slots))


def _radians(program: Host, degrees: Expr) -> object:
    is_whole = number_of(degrees) == 360
    return {"expr": "2 * PI"} if is_whole else program.setting(call("radians", degrees))


def _blends_dates(scale: Scale) -> bool:
    """Vega's time scales use only two colours of a longer run."""
    return scale.kind == "time" and scale.range[0].type == "text"


def _subject(value: Expr, otherwise: str) -> str:
    return value.name.split("__")[0] if isinstance(value, Column) else otherwise
