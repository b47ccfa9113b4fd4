"""What to call an expression on a guide or in a tooltip."""

from transpile.spec import tree as s


def title_of(expr: s.Expr) -> str:
    """Nothing for a constant."""
    if isinstance(expr, s.Name):
        return expr.name
    names = ", ".join(names_in(expr))
    if not isinstance(expr, s.Call):
        return names
    if expr.function == "count" and not expr.arguments:
        return "count"
    inner = title_of(expr.arguments[0].value) if expr.arguments else ""
    if expr.function in ("sum", "mean", "median", "stdev", "count") and inner:
        return f"{expr.function} of {inner}"
    if expr.function in ("min", "max", "distinct") and len(expr.arguments) == 1 and inner:
        return f"{expr.function} {inner}"
    if expr.function in ("year", "month", "weekday", "hour"):
        return expr.function
    return inner if expr.function in ("format", "round") else names


def names_in(expr: s.Expr) -> list[str]:
    parts: tuple[s.Expr, ...] = ()
    match expr:
        case s.Name():
            return [expr.name]
        case s.Call(function="bin" | "index" | "copies" | "selected"):
            parts = tuple(a.value for a in expr.arguments[: expr.function == "bin"])
        case s.Call():
            parts = tuple(argument.value for argument in expr.arguments)
        case s.Binary():
            parts = (expr.left, expr.right)
        case s.Unary():
            parts = (expr.operand,)
        case s.Index():
            parts = (expr.index,)
    return list(dict.fromkeys(name for part in parts for name in names_in(part)))
