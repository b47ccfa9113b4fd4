"""Domains and scales, as D3's own."""

from collections.abc import Sequence

from transpile.ir.base import MISSING_TEXT
from transpile.ir.expr import Column, Rank, Values
from transpile.ir.scales import Categories, Domain, Extent, Fixed, Part, Scale
from transpile.ir.walk import columns_in, descendants
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module
from transpile.targets.d3.printer import one_line
from transpile.targets.d3.syntax import D3, ROW, Js
from transpile.targets.d3.tables import key_names

_SPANS = {"number": "spanOf", "log": "logSpanOf", "date": "dateSpanOf"}
_FACTORIES = {"time": "scaleUtc"}
_LONGEST_INLINE_RANGE = 4
_LONGEST_INLINE_DOMAIN = 48
_LONGEST_JOINED_PALETTE = 70
_SCHEMES = {
    "4e79a7f28e2ce1575976b7b259a14fedc949af7aa1ff9da79c755fbab0ab": "schemeTableau10",
    "1f77b4ff7f0e2ca02cd627289467bd8c564be377c27f7f7fbcbd2217becf": "schemeCategory10",
    "4269d0efb118ff725c6cc5b03ca951ff8ab7a463f297bbf59c6b4e9498a0": "schemeObservable10",
}


def rows_by_copy(module: Module, table: str, keys: Sequence[Column]) -> Js:
    """A function from a copy to its rows of the table."""
    lookup = module.helper("rowsByKey")(module.name_of(table), key_names(keys))
    return module.local(lookup, f"{table}_of")


class Scales:
    """A domain that only one scale uses, or that differs by copy, is written in its scale."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._listed = {m.domain for m in descendants(module.chart) if isinstance(m, Rank | Values)}

    def _is_named(self, domain: Domain) -> bool:
        given = domain.values if isinstance(domain, Fixed) else getattr(domain, "include", ())
        if domain.keys or columns_in(given):
            return False
        return domain.name in self._listed or self.module.uses[domain.name] > 1

    def define_domain(self, domain: Domain) -> None:
        if self._is_named(domain):
            values = self._domain(domain, Translator(self.module))
            if isinstance(domain, Categories):
                values = js.lift([js.spread(values)])
            self._declare(domain, values)

    def _declare(self, domain: Domain, values: Js) -> Js:
        name = self.module.name_of(domain.name)
        self.module.body.append(js.Assign(name.text, values))
        return name

    def define_scale(self, scale: Scale) -> None:
        module, translate = self.module, Translator(self.module, scale.copies)
        domain = module.find(scale.domain, Domain)
        named = self._is_named(domain)
        values = module.name_of(domain.name) if named else self._domain(domain, translate)
        crowds = len(one_line(values)) > _LONGEST_INLINE_DOMAIN and not js.mentions(values)
        if crowds and not named and module.uses[domain.name] == 1:
            values = self._declare(domain, values)
        if scale.needs_slack(domain):
            values = module.helper("within")(values)
        code = self._scale(scale, values, translate)
        if scale.zoom:
            code = module.helper("zoomed")(code, translate(scale.zoom))
        if scale.copies and (scale.keys or js.mentions(code)):
            copies, keys = module.name_of(scale.copies), key_names(scale.keys)
            code = module.helper("perCopy")(copies, keys, js.callback(code))
            code = code if scale.keys else code(js.record({}))
        module.body.append(js.Assign(module.name_of(scale.name).text, code))

    def _domain(self, domain: Domain, translate: Translator) -> Js:
        if isinstance(domain, Fixed):
            return js.lift([translate(value) for value in domain.values])
        if isinstance(domain, Extent):
            included = [translate(value) for value in domain.include]
            values = self._values(domain.parts, domain.keys, included, in_order=False)
            return self.module.helper(_SPANS[domain.kind])(values)
        assert isinstance(domain, Categories)
        order = js.new("Set", self._values(domain.parts, ()))
        if not domain.only:
            return order
        present = self._values(domain.only, domain.keys)
        return D3.call(
            "intersection", self.module.local(order, f"all_{domain.name}"), js.new("Set", present)
        )

    def _values(
        self,
        parts: Sequence[Part],
        keys: Sequence[Column],
        included: Sequence[Js] = (),
        *,
        in_order: bool = True,
    ) -> Js:
        """Unless `in_order`, the parts of one table are read in one pass."""
        passes: dict[object, tuple[str, list[Js]]] = {}
        for part in dict.fromkeys(parts):
            cells = passes.setdefault(part if in_order else part.table, (part.table, []))[1]
            cells.append(Translator(self.module, part.table)(part.value))
        lists: list[Js] = []
        for table, cells in passes.values():
            rows = (
                rows_by_copy(self.module, table, keys)(ROW) if keys else self.module.name_of(table)
            )
            method, value = ("flatMap", js.lift(cells)) if cells[1:] else ("map", cells[0])
            lists.append(rows.call(method, js.callback(value)))
        if len(lists) == 1 and not included:
            return lists[0]
        return js.lift([*included, *map(js.spread, lists)])

    def _scale(self, scale: Scale, domain: Js, translate: Translator) -> Js:
        outputs, colours = self._range(scale, translate), gives_text(scale)
        if scale.kind == "band":
            return _band(scale, domain, outputs)
        if scale.kind in ("ordinal", "threshold"):
            code = D3.call(f"scale{scale.kind.capitalize()}", domain, outputs)
        else:
            code = self._continuous(scale, domain, outputs)
            if scale.nice and scale.kind in ("linear", "pow", "symlog"):
                code = code.call("nice", translate(scale.nice))
            code = code.call("clamp", True) if colours else code
        if scale.unknown:
            return code.call("unknown", translate(scale.unknown))
        return _closed(code, scale) if scale.kind == "ordinal" and scale.copies else code

    def _range(self, scale: Scale, translate: Translator) -> Js:
        outputs = js.lift([translate(stop) for stop in scale.range])
        long = gives_text(scale) and len(scale.range) > _LONGEST_INLINE_RANGE
        return self._palette(scale, outputs) if long and not js.mentions(outputs) else outputs

    def close_domains(self, statements: list[js.Statement]) -> None:
        """D3 adds a stray value to an ordinal domain, unless told what to give for it."""
        scales = [
            self.module.find(name, Scale) for name in self.module.strayed - self.module.plot_scales
        ]
        strayed = {
            self.module.name_of(s.name).text: s for s in scales if not (s.unknown or s.copies)
        }
        for place, statement in enumerate(statements):
            if isinstance(statement, js.Assign) and statement.name in strayed:
                closed = _closed(statement.value, strayed[statement.name])
                statements[place] = js.Assign(statement.name, closed)

    def _palette(self, scale: Scale, outputs: Js) -> Js:
        assert isinstance(outputs, js.Array)
        if not all(isinstance(item, js.Literal) for item in outputs.items):
            return outputs
        colours = [str(item.value) for item in outputs.items if isinstance(item, js.Literal)]
        if scheme := _SCHEMES.get("".join(colours).replace("#", "").lower()):
            return D3.dot(scheme)
        if len(" ".join(colours)) <= _LONGEST_JOINED_PALETTE and " " not in "".join(colours):
            outputs = js.lift(" ".join(colours)).call("split", " ")
        return self.module.constant(outputs, "palette", f"{scale.name}_palette")

    def _continuous(self, scale: Scale, domain: Js, outputs: Js) -> Js:
        given = self.module.find(scale.domain, Domain)
        stops = len(given.values) if isinstance(given, Fixed) else 2
        root = scale.kind == "pow" and scale.exponent == 0.5
        factory = _FACTORIES.get(scale.kind, "scaleSqrt" if root else f"scale{scale.kind.title()}")
        if stops == len(scale.range):
            code = D3.call(factory, domain, outputs)
        elif scale.kind == "linear":
            code = D3.call("scaleSequential", domain, D3.call("piecewise", outputs))
        else:
            blend = js.Arrow("", D3.call("piecewise", outputs))
            code = D3.call(factory, domain, [0, 1]).call("interpolate", blend)
        return code.call("exponent", scale.exponent) if scale.kind == "pow" and not root else code


def gives_text(scale: Scale) -> bool:
    return bool(scale.range) and scale.range[0].type == "text"


def _closed(code: Js, scale: Scale) -> Js:
    return code.call("unknown", MISSING_TEXT if gives_text(scale) else js.UNDEFINED)


def _band(scale: Scale, domain: Js, outputs: Js) -> Js:
    inner, outer = scale.padding_inner, scale.padding_outer
    code = D3.call("scalePoint" if inner >= 1 else "scaleBand", domain, outputs)
    if inner >= 1 or inner == outer:
        return code.call("padding", outer) if outer else code
    code = code.call("paddingInner", inner) if inner else code
    return code.call("paddingOuter", outer) if outer else code
