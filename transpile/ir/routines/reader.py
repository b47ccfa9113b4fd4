"""Reads the source of routines into expressions."""

import ast
from collections.abc import Callable
from functools import cache, reduce
from pathlib import Path

from transpile.core.cache import kept
from transpile.core.classes import dataclass
from transpile.ir.base import Model, ValueType
from transpile.ir.build import Operand, call, items, lift, number_of, when
from transpile.ir.expr import Call, Expr, Local, Member, Record
from transpile.ir.walk import rewrite

_FOLDER = Path(__file__).parent
_MODULES = ("labels", "ticks", "legends")
_TYPES: dict[str, ValueType] = {"float": "number", "str": "text", "bool": "bool", "Date": "date"}
_OPERATORS: dict[object, str] = {
    **{ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "ratio", ast.Mod: "mod"},
    **{ast.Pow: "pow", ast.And: "and", ast.Or: "or", ast.Not: "not", ast.USub: "neg"},
    **{ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"},
}


@dataclass(frozen=True)
class Routine:
    """Each of the `steps` names a value, and may read the parameters and earlier steps."""

    name: str
    doc: str
    parameters: tuple[Local, ...]
    steps: tuple[tuple[Local, Expr], ...]
    result: Expr


Signatures = dict[str, tuple[str, int, ValueType]]
"""By routine, its module, the number of its parameters and the type of its result."""


@cache
def _statements_of(module: str) -> dict[str, ast.stmt]:
    found: dict[str, ast.stmt] = {}
    for node in ast.parse((_FOLDER / f"{module}.py").read_bytes()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            found[node.name] = node
        elif isinstance(node, ast.Assign):
            found[ast.unparse(node.targets[0])] = node
    return found


@cache
def _statements() -> dict[str, ast.stmt]:
    return {name: node for module in _MODULES for name, node in _statements_of(module).items()}


@cache
def _outline() -> tuple[Signatures, dict[str, ValueType]]:
    """What a caller needs to know, which spares most compiles the reading of the source."""
    return kept("routines", [_FOLDER], lambda: (_read_signatures(), _read_fields()))


def _read_signatures() -> Signatures:
    return {
        name: (module, len(node.args.args), _type(node.returns))
        for module in _MODULES
        for name, node in _statements_of(module).items()
        if isinstance(node, ast.FunctionDef)
    }


def signatures() -> Signatures:
    return _outline()[0]


@cache
def is_routine(name: str) -> bool:
    return name in signatures()


def routine_names() -> list[str]:
    return list(signatures())


def _type(annotation: ast.expr | None) -> ValueType:
    if isinstance(annotation, ast.Subscript):
        return "list"
    return _TYPES.get(getattr(annotation, "id", ""), "record")


def _read_fields() -> dict[str, ValueType]:
    """A field has one type in all records."""
    classes = (node for node in _statements().values() if isinstance(node, ast.ClassDef))
    fields = (field for node in classes for field in node.body if isinstance(field, ast.AnnAssign))
    return {ast.unparse(field.target): _type(field.annotation) for field in fields}


def annotations(name: str) -> tuple[dict[str, str], str]:
    """Of a routine's parameters and its result, as they are written."""
    node = _statements()[name]
    assert isinstance(node, ast.FunctionDef) and node.returns
    given = {p.arg: ast.unparse(p.annotation) for p in node.args.args if p.annotation}
    return given, ast.unparse(node.returns)


def records() -> dict[str, dict[str, str]]:
    """The annotations of each record's fields."""
    return {
        name: {
            ast.unparse(field.target): ast.unparse(field.annotation)
            for field in node.body
            if isinstance(field, ast.AnnAssign)
        }
        for name, node in _statements().items()
        if isinstance(node, ast.ClassDef)
    }


def member(record: Expr, name: str) -> Expr:
    if isinstance(record, Record):
        return dict(record.fields)[name]
    return Member(value=record, name=name, type=_outline()[1][name])


def run(name: str, *args: Operand) -> Expr:
    """A call of a routine."""
    _, count, kind = signatures()[name]
    assert len(args) == count, name
    return call(name, *args, kind=kind)


@cache
def routine(name: str) -> Routine:
    node = _statements()[name]
    assert isinstance(node, ast.FunctionDef)
    reader = _Reader(node.args.args)
    parameters, steps = tuple(reader.names.values()), []
    _, *assignments, ending = node.body
    for statement in assignments:
        assert isinstance(statement, ast.Assign)
        value, target = reader.read(statement.value), ast.unparse(statement.targets[0])
        reader.names[target] = Local(name=target, type=value.type)
        steps.append((reader.names[target], value))
    assert isinstance(ending, ast.Return) and ending.value
    doc = ast.get_docstring(node) or ""
    return Routine(name, doc, parameters, tuple(steps), reader.read(ending.value))


class _Reader:
    def __init__(self, parameters: list[ast.arg]) -> None:
        self.names = {p.arg: Local(name=p.arg, type=_type(p.annotation)) for p in parameters}
        self.items = {p.arg: _type(getattr(p.annotation, "slice", None)) for p in parameters}

    def read(self, node: ast.expr) -> Expr:
        read = self.read
        match node:
            case ast.Constant(value=str() | int() | float() as value):
                return lift(value)
            case ast.Name(id=name):
                return self.names.get(name) or read(vars(_statements()[name])["value"])
            case ast.List(elts=elements) | ast.Tuple(elts=elements):
                return items(map(read, elements))
            case ast.Attribute(value=record, attr=name):
                return member(read(record), name)
            case ast.Subscript(value=ast.Name(id=name), slice=place):
                end = "first" if number_of(read(place)) == 0 else "last"
                return call(end, self.names[name], kind=self.items[name])
            case ast.IfExp():
                return when(read(node.test), read(node.body), read(node.orelse))
            case ast.UnaryOp():
                return call(_OPERATORS[type(node.op)], read(node.operand))
            case ast.BinOp():
                left, function = read(node.left), _OPERATORS[type(node.op)]
                return call("concat" if left.type == "text" else function, left, read(node.right))
            case ast.BoolOp():
                function = _OPERATORS[type(node.op)]
                return reduce(lambda a, b: call(function, a, b), map(read, node.values))
            case ast.Compare(ops=[operator], comparators=[right]):
                return call(_OPERATORS[type(operator)], read(node.left), read(right))
            case ast.Call(func=ast.Attribute(value=text, attr=method)):
                return call(method, read(text), *map(read, node.args))
            case ast.Call(keywords=[_, *_]):
                return Record(fields=tuple((k.arg or "", read(k.value)) for k in node.keywords))
            case ast.Call(func=ast.Name(id=name)):
                kind: ValueType | None = "text" if name == "pick" else None
                args = list(map(read, node.args))
                return run(name, *args) if is_routine(name) else call(name, *args, kind=kind)
        raise TypeError(f"a routine cannot have `{ast.unparse(node)}`")


def inlined(use: Call, let: Callable[[str, Expr], Expr] = lambda name, value: value) -> Expr:
    """A routine's result, written out. `let` may give a name to each value on the way."""
    called = routine(use.function)
    known = {
        local: let(local.name, arg) for local, arg in zip(called.parameters, use.args, strict=True)
    }

    def filled(part: Model) -> Model:
        if isinstance(part, Member):
            return member(part.value, part.name)
        return known[part] if isinstance(part, Local) else part

    for local, value in called.steps:
        known[local] = let(local.name, rewrite(value, filled))
    return rewrite(called.result, filled)
