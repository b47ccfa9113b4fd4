"""Routines as Python functions."""

from transpile.ir.expr import Call, Expr
from transpile.ir.routines import Routine, routine
from transpile.targets.matplotlib.code import Body
from transpile.targets.matplotlib.expressions import Printer
from transpile.targets.python import docstring
from transpile.targets.python.code import Binding, Code


class _RoutinePrinter(Printer):
    """No value is missing in a routine, and its powers need no guard."""

    def certain(self, expr: Expr) -> bool:
        return True

    def __call__(self, expr: Expr) -> Code:
        if isinstance(expr, Call) and expr.function == "pow":
            base, exponent = (self(arg).at(Binding.UNARY) for arg in expr.args)
            return Code(f"{base} ** {exponent}", binding=Binding.UNARY)
        return super().__call__(expr)


def routine_code(body: Body) -> list[str]:
    """Those that the body calls, and then those that they call."""
    functions: list[str] = []
    while len(functions) < len(body.routines):
        functions.append(_function(body, routine(list(body.routines)[len(functions)])))
    return functions


def _function(body: Body, called: Routine) -> str:
    print = _RoutinePrinter(body)
    lines = [
        f"def {called.name}({', '.join(local.name for local in called.parameters)}):",
        docstring(*(" ".join(part.split()) for part in called.doc.split("\n\n")), indent=4).strip(),
        *(f"{local.name} = {print(value)}" for local, value in called.steps),
        f"return {print(called.result)}",
    ]
    return "\n    ".join(lines)
