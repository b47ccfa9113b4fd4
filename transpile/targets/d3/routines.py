"""Routines as JavaScript functions."""

from transpile.ir.expr import Call
from transpile.ir.routines import Routine, routine
from transpile.ir.walk import descendants
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module, camel_case
from transpile.targets.d3.printer import print_statements

_PRINTED: dict[str, tuple[str, set[str], dict[str, None]]] = {}


def routine_code(module: Module) -> str:
    """Those that the module calls, and then those that they call."""
    functions: list[str] = []
    while len(functions) < len(module.routines):
        functions.append(_remembered(module, list(module.routines)[len(functions)]))
    return "\n\n".join(functions)


def _remembered(module: Module, name: str) -> str:
    """A routine that has no formats reads the same in every module."""
    if name not in _PRINTED:
        called = routine(name)
        parts = descendants((*(value for _, value in called.steps), called.result))
        if any(isinstance(part, Call) and part.function.startswith("format_") for part in parts):
            return _function(module, called)
        alone = Module(module.chart)
        _PRINTED[name] = _function(alone, called), alone.helpers, alone.routines
    code, helpers, routines = _PRINTED[name]
    module.helpers |= helpers
    module.routines |= routines
    return code


def _function(module: Module, called: Routine) -> str:
    translate = Translator(module, in_routine=True)
    body: list[js.Statement] = [
        js.Assign(camel_case(local.name), translate(value)) for local, value in called.steps
    ]
    body.append(js.Return(translate(called.result)))
    first, *others = filter(None, called.doc.splitlines())
    comment = "\n * ".join(["/**", first, *others]) + "\n */" if others else f"/** {first} */"
    parameters = ", ".join(camel_case(local.name) for local in called.parameters)
    head = f"function {camel_case(called.name)}({parameters}) {{"
    return "\n".join([comment, head, print_statements(body, margin=2), "}"])
