"""Helpers and routines with their types, and the declarations of the types that they name."""

import re
from collections.abc import Iterable
from functools import cache

from transpile.ir.routines.reader import annotations, records
from transpile.targets.d3.helpers import helpers_for, one_liners_first, paragraphs_of, words_in
from transpile.targets.d3.layout import WIDTH
from transpile.targets.d3.module import camel_case
from transpile.targets.d3.named_arguments import optional, takes_options

_PLAIN = {"float": "number", "str": "string", "bool": "boolean"}
_BRACKETS = re.compile(r"=>|[(\[{<]|[)\]}>]|, ")
_HEAD = re.compile(r"function \w+(?:<.*?>)?\(|( *)(?:const \w+ = |return )(?:<.*?>)?\((?=\S+: )")


def _spelled(annotation: str) -> str:
    if item := re.fullmatch(r"Sequence\[(\w+)]", annotation):
        return _spelled(item[1]) + "[]"
    return _PLAIN.get(annotation, annotation)


def signature(routine: str) -> str:
    """The first line of its function, from its annotations in Python."""
    given, result = annotations(routine)
    types = {camel_case(name): _spelled(annotation) for name, annotation in given.items()}
    taken = [f"{name}: {kind}" for name, kind in types.items()]
    if takes_options(routine):
        named = [f"{n}{'?' * optional(n)}: {kind}" for n, kind in list(types.items())[1:]]
        taken[1:] = [f"options: {{ {'; '.join(named)} }}"]
    if "fit: Fit" in taken:
        taken[taken.index("fit: Fit")] = "fit: Wrapping"
    return _fitted(f"function {camel_case(routine)}({', '.join(taken)}): {_spelled(result)} {{")


def helper_code(names: Iterable[str]) -> str:
    sources = helpers_for(names, typed=True)
    return one_liners_first(["\n".join(map(_fitted, code.split("\n"))) for code in sources])


def _fitted(line: str) -> str:
    """Types can make a function's first line too long. It breaks as Prettier would have it."""
    if len(line) <= WIDTH or not (head := _HEAD.match(line)):
        return line
    depth, start, parameters = 0, head.end(), []
    for found in _BRACKETS.finditer(line, start):
        depth += (found[0] in "([{<") - (found[0] in ")]}>")
        if depth < 0 or (depth == 0 and found[0] == ", "):
            parameters.append(line[start : found.start()])
            start = found.end()
        if depth < 0:
            break
    ending, arrow, body = line[start:].partition(" => ")
    if arrow and body not in ("{", "") and start + len(ending + " =>") <= WIDTH:
        return f"{line[:start]}{ending} =>\n{head[1]}  {body}"
    listed = "".join(f"  {_fitted_object(parameter)},\n" for parameter in parameters)
    return f"{head[0]}\n{listed}){line[start:]}"


def _fitted_object(parameter: str) -> str:
    name, brace, fields = parameter.rpartition("{ ")
    if len(parameter) + 3 <= WIDTH or not brace:
        return parameter
    lines = (f"    {field};\n" for field in fields.removesuffix(" }").split("; "))
    return f"{name}{{\n{''.join(lines)}  }}"


@cache
def _types() -> dict[str, str]:
    types = paragraphs_of("d3/helpers/types.ts", typed=True)
    for name, fields in records().items():
        lines = (f"  {field}: {_spelled(kind)};\n" for field, kind in fields.items())
        types[name] = f"interface {name} {{\n{''.join(lines)}}}"
    return types


def declarations(code: Iterable[str]) -> str:
    """Of the types that the code names, and those that they name."""
    needed: set[str] = set()
    while found := {word for part in code for word in words_in(part)} & _types().keys() - needed:
        needed |= found
        code = [_types()[name] for name in found]
    return one_liners_first([source for name, source in _types().items() if name in needed])
