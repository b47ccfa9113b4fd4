"""How each IR function is spelled, for single values and for columns."""

from functools import reduce

from transpile.ir.functions import TEXT_HELPERS
from transpile.targets.python.code import Binding, Code, invoke

CELL_HELPERS = {
    "shorten": "shorten",
    "slice": "text_between",
    "format_duration": "format_duration",
    "number_key": "number_key",
    "to_number": "read_number",
    "is_dark": "is_dark",
    **{name: name for name in TEXT_HELPERS},
}
"""Helpers that take one row's values at a time."""

LIST_FORMS = {"join_lines": '"\\n".join({})', "size": "len({})", "first": "{}[0]", "last": "{}[-1]"}
TEXT_METHODS = {
    "upper": ("{0}.upper()", "{0}.map(str.upper).astype(str)"),
    "lower": ("{0}.lower()", "{0}.map(str.lower).astype(str)"),
    "trim": ("{0}.strip()", "{0}.str.strip()"),
    "length": ("len({0})", "{0}.str.len()"),
    "contains": ("({1} in {0})", "{0}.str.contains({1}, regex=False)"),
    "starts_with": ("{0}.startswith({1})", "{0}.str.startswith({1})"),
    "ends_with": ("{0}.endswith({1})", "{0}.str.endswith({1})"),
    "replace": ("{0}.replace({1}, {2})", "{0}.str.replace({1}, {2}, regex=False)"),
    "in": ("({0} in {1})", "{0}.isin({1})"),
}
_METHODS = {
    **TEXT_METHODS,
    "missing": ("pd.isna({0})", "{0}.isna()"),
    "weekday": ("(({0}.day_of_week + 1) % 7)", "(({0}.dt.day_of_week + 1.0) % 7)"),
    **{
        part: (f"{{0}}.{part}", f"{{0}}.dt.{part}.astype(float)")
        for part in ("year", "month", "day", "hour", "minute", "second")
    },
}
_OPERATORS = {
    "add": ("+", Binding.SUM),
    "concat": ("+", Binding.SUM),
    "sub": ("-", Binding.SUM),
    "mul": ("*", Binding.PRODUCT),
    "plain_div": ("/", Binding.PRODUCT),
    "plain_ratio": ("/", Binding.PRODUCT),
    "plain_mod": ("%", Binding.PRODUCT),
    "plain_rem": ("%", Binding.PRODUCT),
    "eq": ("==", Binding.COMPARE),
    "ne": ("!=", Binding.COMPARE),
    "lt": ("<", Binding.COMPARE),
    "le": ("<=", Binding.COMPARE),
    "gt": (">", Binding.COMPARE),
    "ge": (">=", Binding.COMPARE),
}
_LOGIC = {
    "and": (("and", Binding.AND), ("&", Binding.BIT_AND)),
    "or": (("or", Binding.OR), ("|", Binding.BIT_OR)),
}
_TOTAL = {
    **{name: f"np.{name}" for name in ("sign", "floor", "ceil", "sin", "cos", "tan", "radians")},
    **{name: name for name in ("abs", "from_millis", "make_date")},
    "atan2": "np.arctan2",
    "div": "divide",
    "ratio": "divide",
    "millis": "to_millis",
    "random": "random_from",
}
_PARTIAL = {
    **{name: f"np.{name}" for name in ("sqrt", "exp", "log", "log10", "mod")},
    "rem": "np.mod",
    "pow": "np.float_power",
    "asin": "np.arcsin",
    "acos": "np.arccos",
}
_FREQUENCIES = {"second": "s", "minute": "min", "hour": "h", "day": "D"}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}


def apply(name: str, args: list[Code]) -> Code:
    vector, first = any(arg.vector for arg in args), args[0] if args else Code("")
    if operator := _LOGIC[name][vector] if name in _LOGIC else _OPERATORS.get(name):
        return reduce(lambda a, b: binary(a, *operator, b), args)
    if name in _METHODS:
        return Code(_METHODS[name][vector].format(*(arg.atom for arg in args)), vector)
    if name in _TOTAL:
        return Code(invoke(_TOTAL[name], *args), vector)
    if name in _PARTIAL:
        return Code(invoke("finite", _PARTIAL[name], *args), vector)
    if name == "round":
        return Code(f"np.floor({first.at(Binding.SUM)} + 0.5)", vector)
    if name == "coalesce":
        return coalesce(*args)
    if name == "not" and not vector:
        return Code(f"not {first.at(Binding.BIT_OR)}", binding=Binding.NOT)
    if name == "not" and first.binding == Binding.ATOM and first.text.endswith(".isna()"):
        return Code(first.text.removesuffix(".isna()") + ".notna()", True)
    return Code({"neg": "-", "not": "~"}[name] + first.atom, vector, Binding.UNARY)


def binary(a: Code, symbol: str, binding: int, b: Code) -> Code:
    left = a.at(binding + (binding == Binding.COMPARE))
    return Code(f"{left} {symbol} {b.at(binding + 1)}", a.vector or b.vector, binding)


def coalesce(value: Code, fallback: Code) -> Code:
    if value.vector:
        return Code(f"{value.atom}.fillna({fallback})", True)
    return Code(f"{fallback.at(Binding.OR)} if pd.isna({value}) else {value}", False, Binding.IF)


def by_unit(name: str, date: Code, unit: str) -> Code:
    """`floor_date` or `next_date`."""
    if name == "next_date":
        size = f"months={_MONTHS[unit]}" if unit in _MONTHS else f"{unit}s=1"
        return binary(date, "+", Binding.SUM, Code(f"pd.DateOffset({size})"))
    if unit in _MONTHS:
        return Code(f"start_of_period({date}, months={_MONTHS[unit]})", date.vector)
    if unit == "week":
        return Code(f"start_of_week({date})", date.vector)
    return Code(f'{date.atom}{".dt" * date.vector}.floor("{_FREQUENCIES[unit]}")', date.vector)
