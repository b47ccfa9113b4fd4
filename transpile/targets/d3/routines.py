"""Routines as JavaScript functions."""

from transpile.core.cache import kept
from transpile.core.resources import PACKAGE
from transpile.ir.nodes import Chart
from transpile.ir.routines import Routine, routine, routine_names
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module, camel_case
from transpile.targets.d3.named_arguments import parameters
from transpile.targets.d3.printer import print_statements

_Printed = tuple[str, set[str], dict[str, None]]
"""A routine's code, and the helpers and routines that it calls."""

_PRINTED: dict[bool, dict[str, _Printed]] = {}
"""In JavaScript and in TypeScript."""
_SOURCES = [PACKAGE / folder for folder in ("core", "ir", "ir/routines", "targets/d3")]


def routine_code(module: Module) -> str:
    """Those that the module calls, and then those that they call."""
    functions: list[str] = []
    while len(functions) < len(module.routines):
        functions.append(_remembered(module, list(module.routines)[len(functions)]))
    return "\n\n".join(functions)


def _remembered(module: Module, name: str) -> str:
    if (typed := module.kinds is not None) not in _PRINTED:
        file, sources = "d3-routines", _SOURCES
        if typed:
            file, sources = "d3-typed-routines", [*sources, PACKAGE / "targets/d3/typescript"]
        _PRINTED[typed] = kept(file, sources, lambda: _print_all(module.chart, typed))
    code, helpers, called = _PRINTED[typed][name]
    if module.chart.locale and any(use in code for use in ("d3.format(", "d3.utcFormat(")):
        return _function(module, routine(name))
    module.helpers |= helpers
    module.routines |= called
    return code


def _print_all(chart: Chart, typed: bool) -> dict[str, _Printed]:
    """Without a locale, they read the same in every module."""
    printed = {}
    for name in routine_names():
        alone = Module(chart.replace(locale=None), kinds={} if typed else None)
        printed[name] = _function(alone, routine(name)), alone.helpers, alone.routines
    return printed


def _function(module: Module, called: Routine) -> str:
    translate = Translator(module, in_routine=True)
    body: list[js.Statement] = [
        js.Assign(camel_case(local.name), translate(value)) for local, value in called.steps
    ]
    body.append(js.Return(translate(called.result)))
    first, *others = filter(None, called.doc.splitlines())
    comment = "\n * ".join(["/**", first, *others]) + "\n */" if others else f"/** {first} */"
    taken, opening = parameters(called.name, [camel_case(p.name) for p in called.parameters])
    head = f"function {camel_case(called.name)}({', '.join(taken)}) {{"
    if module.kinds is not None:
        from transpile.targets.d3.typescript import Annotator, signature

        head, body = signature(called.name), Annotator(module, in_routine=True)(body)
    return "\n".join([comment, head, *opening, print_statements(body, margin=2), "}"])
