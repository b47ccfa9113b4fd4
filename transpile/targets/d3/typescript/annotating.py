"""Gives statements the types that TypeScript cannot infer. Nothing changes in what they do."""

from collections.abc import Iterable

from transpile.ir.scales import Scale
from transpile.ir.tables import Table
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.module import MARGIN, Module
from transpile.targets.d3.syntax import D3, Js, Statement

TYPES = {"number": "number", "text": "string", "bool": "boolean", "date": "Date"}
_SUMMARIES = ("min", "max", "mean", "median", "quantile", "deviation", "variance")
_PARAMETERS = {"d": "Row", "i": "number", "domain": "number[]", "rows": "Row[]"}


class Annotator:
    """`Module.kinds` tells what the code of each expression stands for."""

    def __init__(self, module: Module, *, in_routine: bool = False) -> None:
        self.kinds = module.kinds or {}
        written = module.written()
        tables = (name.text for name, d in written.items() if isinstance(d, Table))
        self.tables = set(() if in_routine else tables)
        self.scales: dict[Js, Scale] = {
            name: d for name, d in written.items() if isinstance(d, Scale) and not in_routine
        }
        self.arcs: set[Js] = set()
        self.later_margins = any(
            isinstance(one, js.Assign) and one.name.startswith(f"{MARGIN}.")
            for paragraph in module.paragraphs
            for one in paragraph.statements
        )

    def __call__(self, statements: Iterable[Statement]) -> list[Statement]:
        return [self._statement(statement) for statement in statements]

    def _statement(self, statement: Statement) -> Statement:
        match statement:
            case js.Assign(name, value, keyword):
                if _start_of(value) == D3.call("arc"):
                    self.arcs.add(js.Name(name))
                if keyword and name in self.tables:
                    name += ": Row[]"
                elif name == MARGIN and self.later_margins:
                    name += ": Record<string, number>"
                return js.Assign(name, self._alone(value), keyword)
            case js.Return(value):
                return js.Return(self._code(value))
            case js.Comment():
                return statement
        return self._code(statement)

    def _alone(self, code: Js) -> Js:
        """Where nothing around a function tells what it takes."""
        if not isinstance(code, js.Arrow) or not code.parameters:
            return self._code(code)
        types = _PARAMETERS | {"value": self._tick_type(code.body)}
        names = zip(code.parameters.split(", "), _used(code).split(", "), strict=False)
        taken = ", ".join(f"{shown}: {types[name]}" for name, shown in names if shown)
        return js.Arrow(taken, self._code(code.body))

    def _tick_type(self, label: Js) -> str:
        return TYPES[self.kinds.get(js.Arrow("value", label), "number")]

    def _code(self, code: Js) -> Js:
        inner = self._inside(code)
        return js.Asserted(inner) if self._may_be_undefined(code) else inner

    def _may_be_undefined(self, code: Js) -> bool:
        """Such a value is there, or stands for a missing one and is treated as NaN is."""
        match code:
            case js.Call(js.Member(_, "at")):
                return True
            case js.Call(js.Member(js.Member(owner), "every")):
                return owner == D3
            case js.Call(js.Member(owner, name)):
                return owner == D3 and name in _SUMMARIES
            case js.Call(callee):
                scale = self._scale(callee)
                return scale is not None and scale.kind in ("band", "ordinal") and _lacks(scale)
        return False

    def _scale(self, code: Js) -> Scale | None:
        per_copy = isinstance(code, js.Call)
        scale = self.scales.get(code.callee if isinstance(code, js.Call) else code)
        return scale if scale and bool(scale.keys) == per_copy else None

    def _inside(self, code: Js) -> Js:
        each = self._code
        match code:
            case js.Call():
                return self._call(code)
            case js.Binary("??" | "||" as operator, left, right):
                return js.Binary(operator, self._inside(left), each(right))
            case js.Binary(operator, left, right):
                return js.Binary(operator, each(left), each(right))
            case js.Unary(operator, operand):
                return js.Unary(operator, each(operand))
            case js.Member(owner, key):
                return js.Member(each(owner), key if isinstance(key, str) else each(key))
            case js.Conditional(test, then, otherwise):
                return js.Conditional(each(test), each(then), each(otherwise))
            case js.Template(parts):
                return js.Template(tuple(p if isinstance(p, str) else each(p) for p in parts))
            case js.Array(items):
                return js.Array(tuple(map(each, items)))
            case js.New(name, args):
                return js.New(name, tuple(map(each, args)))
            case js.Object(entries):
                return js.Object(tuple((key, each(value)) for key, value in entries))
            case js.Arrow():
                return js.Arrow(_used(code), each(code.body))
            case js.Function(parameters, body):
                return js.Function(parameters, tuple(self(body)))
        return code

    def _call(self, code: js.Call) -> Js:
        callee, args = self._code(code.callee), [self._code(arg) for arg in code.args]
        last = args[-1] if args else None
        match code.callee, code.args, last:
            case js.Member(_, "map"), _, js.Arrow(taken, js.Object() as row):
                args[-1] = js.Arrow(taken, row, "Row")
            case js.Member(js.Name("d3"), "min" | "max"), (_, js.Arrow(_, value)), js.Arrow() as f:
                kind = TYPES.get(self.kinds.get(value, ""), "number")
                args[-1] = js.Arrow(f.parameters, f.body, kind)
            case js.Member(js.Name("d3"), "line" | "area" | "arc" as maker), (), _:
                callee = js.Member(D3, f"{maker}<Row>")
            case generator, (), _ if generator in self.arcs:
                args = [js.record({})]
            case js.Member(js.Name("d3"), "scaleBand" | "scalePoint" as maker), _, _:
                callee = js.Member(D3, f"{maker}<string>")
            case js.Member(js.Call(js.Member(_, "scaleSymlog")) as made, "interpolate"), _, _:
                # D3 has this method, but its types lack it.
                linear = js.Asserted(self._code(made), "unknown as d3.ScaleLinear<number, number>")
                callee = js.Member(linear, "interpolate")
            case js.Member(js.Name("d3"), str(maker)), (given,), _ if maker.startswith("axis"):
                scale = self._scale(given)
                assert scale
                ticks = "string" if scale.discrete else "Date" if scale.kind == "time" else "number"
                callee = js.Member(D3, f"{maker}<{ticks}>")
            case js.Name("isNaN" | "isFinite"), (value,), _:
                args = [self._as_number(value)]
            case js.Member(js.Array(items), "every"), _, _:
                callee = js.Member(js.Array(tuple(map(self._as_number, items))), "every")
        return js.Call(callee, tuple(args))

    def _as_number(self, code: Js) -> Js:
        is_cell = isinstance(code, js.Member) and code.owner == js.ROW
        is_date = self.kinds.get(code) == "date" and not is_cell
        return js.Unary("+", self._code(code)) if is_date else self._code(code)


def _start_of(code: Js) -> Js:
    """The first call in a chain of them."""
    while isinstance(code, js.Call) and isinstance(code.callee, js.Member):
        if not isinstance(code.callee.owner, js.Call):
            break
        code = code.callee.owner
    return code


def _lacks(scale: Scale) -> bool:
    return scale.kind == "band" or not (scale.unknown or scale.range[0].type == "text")


def _used(function: js.Arrow) -> str:
    """Its parameters, where those that it does not read are left out or begin with `_`."""
    if "[" in function.parameters:
        return function.parameters
    names = function.parameters.split(", ")
    names = [name if js.mentions(function.body, js.Name(name)) else f"_{name}" for name in names]
    while names and names[-1].startswith("_"):
        names.pop()
    return ", ".join(names)
