"""Vega-Lite's values, fields and transforms as Python for Altair."""

import keyword
import re
from dataclasses import dataclass
from typing import Any

from transpile.ir import tables as t
from transpile.ir.expr import Call, Expr, Var
from transpile.ir.view import SIZE_OPTIONS
from transpile.ir.walk import found
from transpile.targets.altair.calls import pieces_of
from transpile.targets.python import literal, quote
from transpile.targets.python.code import Code
from transpile.targets.python.frames import Frames
from transpile.targets.vegalite.native.formulas import Formulas
from transpile.targets.vegalite.native.predicates import Test
from transpile.targets.vegalite.native.printing import Options
from transpile.targets.vegalite.native.spec import OPTION, Computed, Formula, Json, Setting

_TYPE_LETTERS = {"nominal": "N", "ordinal": "O", "quantitative": "Q", "temporal": "T"}
_PLAIN_FIELD = re.compile(r"[^:()\s]([^:()]*[^:()\s])?|[^:()]+ \([^:()]*\)")
_OPERATIONS = ("aggregate", "joinaggregate", "window")
_NOT_KEYWORDS = {
    *_OPERATIONS,
    "groupby",
    "frame",
    "sort",
    "ignorePeers",
    "self",
    "as_",
    "calculate",
}


@dataclass(frozen=True)
class Transform:
    kind: str
    arguments: list[str]
    options: Options


@dataclass(frozen=True)
class Param:
    """`kind` is `point` or `interval`."""

    variable: str
    kind: str
    options: Options


class Speller:
    """`params` are the variables of the selections."""

    def __init__(self, frames: Frames) -> None:
        self.frames, self.plan = frames, frames.plan
        self.params: dict[str, str] = {}
        self._types = {d.name: _type(d) for d in self.plan.view.definitions}

    def value(self, value: Any, name: str = "") -> str:
        match value:
            case Setting(table=str(table)):
                return self.frames.single(value.expr, self.frames.variable(table)).text
            case Setting() if any(c.function == "is_dark" for c in found(Call, value.expr)):
                return self.value({"expr": Formulas(lambda c: c.name).formula(value.expr)})
            case Setting():
                return self._setting(value.expr)
            case Test(predicate=dict(predicate)) if name in ("test", "filter"):
                return self._predicate(predicate)
            case Formula():
                return self._formula(value)
            case t.Input():
                return self._table(value)
            case {"expr": code}:
                return f"alt.expr({self._formula(code)})"
            case {"utc": True}:
                return f"alt.DateTime({self.keywords(value)})"
            case dict() if name in ("sort", "bin"):
                return self.keywords(value)
            case dict():
                return (
                    "{" + ", ".join(f"{quote(k)}: {self.value(x)}" for k, x in value.items()) + "}"
                )
            case list() | tuple():
                return f"[{', '.join(map(self.value, value))}]"
        return literal(value)

    def param(self, param: Json) -> Param:
        variable = self.params[param["name"]] = self.frames.names.fresh(param["name"])
        parts = {"name": param["name"], **param["select"], **param}
        options = {k: self.value(x) for k, x in parts.items() if k not in ("select", "type")}
        return Param(variable, parts["type"], options)

    def _predicate(self, predicate: Json, inner: bool = False) -> str:
        match predicate:
            case {"param": name}:
                return self.params[name] + ", empty=False" * ("empty" in predicate)
            case {"not": part}:
                return f"~{self._predicate(part, True)}"
        ((word, parts),) = predicate.items()
        code = (" & " if word == "and" else " | ").join(self._predicate(p, True) for p in parts)
        return f"({code})" if inner else code

    def keywords(self, values: Json) -> str:
        return ", ".join(f"{name}={self.value(value)}" for name, value in values.items())

    def _table(self, source: t.Input) -> str:
        if isinstance(source, Computed):
            return self.frames.variable(source.label)
        return self.frames.variable(next(d.name for d in self.plan.inputs if d.source is source))

    def _setting(self, expr: Expr) -> str:
        sides = (part for part in found(Call, expr) if part.function == "min")
        plain: dict[Expr, Code] = {
            part: Code(f"min({', '.join(map(self._setting, part.args))})")
            for part in sides
            if {var.name for var in found(Var, part)} <= set(SIZE_OPTIONS)
        }
        code = self.frames.code(expr, known=plain)
        return f"pd.Timestamp({code}).timestamp() * 1000" if expr.type == "date" else code.text

    def _formula(self, formula: str) -> str:
        """Options are written into it as JSON, so that charts with others can be combined."""
        pieces = []
        for piece in pieces_of(formula):
            parts = piece.split(OPTION)
            if len(parts) == 1:
                pieces.append(quote(piece))
                continue
            parts[::2] = (part.replace("{", "{{").replace("}", "}}") for part in parts[::2])
            parts[1::2] = (f"{{{self._spliced(name)}}}" for name in parts[1::2])
            pieces.append("f" + quote("".join(parts)))
        return " ".join(pieces)

    def _spliced(self, name: str) -> str:
        kind = self._types[name]
        code = self._setting(Var(name=name, type=kind))
        if kind == "bool":
            return f"json.dumps(bool({code}))"
        return code if kind in ("number", "date") else f"json.dumps({code})"

    def field(self, definition: Json) -> tuple[str | None, Options]:
        field, kind = definition.get("field"), definition.get("type")
        wrappers = [definition[name] for name in ("timeUnit", "aggregate") if name in definition]
        if (field is None and not wrappers) or (field and not _PLAIN_FIELD.fullmatch(field)):
            return None, {name: quote(part) for name, part in definition.items()}
        shorthand = f"{wrappers[0]}({field or ''})" if wrappers else field
        return quote(f"{shorthand}:{_TYPE_LETTERS[kind]}" if kind else f"{shorthand}"), {}

    def transforms(self, steps: list[Json]) -> list[Transform]:
        """Neighbouring calculations share a call."""
        calls: list[Transform] = []
        for step in map(self._transform, steps):
            pair = [*calls[-1:], step]
            named = all(call.kind == "calculate" and not call.arguments for call in pair)
            if calls and named and calls[-1].options.keys().isdisjoint(step.options):
                step = Transform(step.kind, [], {**calls.pop().options, **step.options})
            calls.append(step)
        return calls

    def _transform(self, step: Json) -> Transform:
        kind, subject = next(iter(step.items()))
        options = {_keyword(k): self.value(x) for k, x in step.items() if k != kind}
        if "sort" in step:
            fields = (", ".join(map(quote, key.values())) for key in step["sort"])
            options["sort"] = f"[{', '.join(f'alt.SortField({field})' for field in fields)}]"
        if kind == "calculate":
            if _is_keyword(step["as"]):
                return Transform(kind, [], {step["as"]: self.value(subject)})
            return Transform(kind, [quote(step["as"]), self.value(subject)], {})
        if kind in _OPERATIONS and all(map(_has_shorthand, subject)):
            named = {op["as"]: quote(f"{op['op']}({op.get('field', '')})") for op in subject}
            return Transform(kind, [], named | options)
        if kind == "lookup":
            options["from_"] = (
                f"alt.LookupData({', '.join(map(self.value, step['from'].values()))})"
            )
        if kind in ("stack", "bin", "regression", "loess"):
            return Transform(kind, [], {kind: self.value(subject), **options})
        return Transform(kind, [self.value(subject, kind)], options)


def _type(definition: t.Definition) -> Any:
    parts = (getattr(definition, name, None) for name in ("default", "value", "measure"))
    return next((part.type for part in parts if part is not None), None)


def _keyword(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name) else name


def _is_keyword(name: str) -> bool:
    return name.isidentifier() and name.isascii() and _keyword(name) == name not in _NOT_KEYWORDS


def _has_shorthand(op: Json) -> bool:
    return _is_keyword(op["as"]) and bool(_PLAIN_FIELD.fullmatch(op.get("field", "_")))
