"""Every IR function, applied to whole columns."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from transpile.core import dates
from transpile.core import text as words
from transpile.core.colors import is_dark
from transpile.core.durations import format_duration
from transpile.core.numbers import number_text, read_number
from transpile.evaluate.rows import Cells, missing
from transpile.ir.base import ValueType
from transpile.ir.build import HASH_INCREMENT, HASH_MODULUS, HASH_MULTIPLIER
from transpile.ir.locale import ENGLISH, Locale
from transpile.ir.routines.primitives import first_from, join_lines

_LATEST_DATE = 8.64e15


def _random(*words: float) -> float:
    state = 0.0
    for word in (*words, 0, 0):
        stirred = (state * HASH_MULTIPLIER + word + HASH_INCREMENT) % HASH_MODULUS
        state = stirred * stirred % HASH_MODULUS
    return state / HASH_MODULUS


def _shorten(text: str, room: float) -> str:
    return text[: int(max(room - 1, 0))] + "…" if len(text) > room else text


def _number_key(number: float) -> str:
    return number_text(float(f"{number:.15g}"))


def _pick(choices: Sequence[Any], position: float) -> Any:
    return choices[int(position)] if 0 <= position < len(choices) else None


def _date_part(name: str) -> Callable[[float], float]:
    return lambda millis: float(getattr(dates.moment(millis), name))


# These raise TypeError on a missing argument, so a full column needs no test for each cell.
_NUMERIC: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "ratio": operator.truediv,
    "neg": operator.neg,
    "mod": lambda a, b: a - b * math.floor(a / b),
    "rem": operator.mod,
    "pow": math.pow,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "log10": math.log10,
    "abs": abs,
    "sign": lambda a: float((a > 0) - (a < 0)),
    "floor": lambda a: a // 1,
    "ceil": lambda a: float(math.ceil(a)),
    "round": lambda a: (a + 0.5) // 1,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "asin": math.asin,
    "acos": math.acos,
    "atan2": math.atan2,
    "radians": math.radians,
    "min": min,
    "max": max,
    "random": _random,
    "length": lambda text: float(len(text)),
    "millis": float,
    "from_millis": lambda a: float(int(a)) if abs(a) <= _LATEST_DATE else math.nan,
    "make_date": dates.make_date,
    "floor_date": dates.floor_date,
    "next_date": dates.next_date,
    "weekday": lambda millis: float(dates.weekday(dates.moment(millis))),
    **{name: _date_part(name) for name in ("year", "month", "day", "hour", "minute", "second")},
}

# These are slow, and a column of dates repeats its values.
_CALENDAR = {"floor_date", "next_date", "weekday", "year", "month", "day", "hour", "minute"}

# A missing argument gives a missing result, which for a test is false.
_STRICT: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("eq", "lt", "le", "gt", "ge")},
    "in": lambda value, choices: value in choices,
    "pick": _pick,
    "slice": lambda text, start, end: text[int(start) : int(end)],
    "shorten": _shorten,
    "wrap": words.wrap,
    "abridge": words.abridge,
    "most_lines": words.most_lines,
    "line_at": lambda text, place: text.split("\n")[int(place)],
    "first_from": first_from,
    "to_number": read_number,
    "format_duration": format_duration,
    "number_key": _number_key,
}

_TOTAL: dict[str, Callable[..., Any]] = {
    "ne": lambda a, b: a is None or a != b,
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
    "missing": lambda a: a is None,
    "if": lambda test, a, b: a if test else b,
    "coalesce": lambda a, b: b if a is None else a,
    "concat": lambda *texts: "".join(texts),
    "is_dark": is_dark,
    "text_width": words.text_width,
    "longest_line": words.longest_line,
    "count_lines": words.count_lines,
    "join_lines": join_lines,
    "size": lambda values: float(len(values)),
    "first": lambda values: values[0] if values else None,
    "last": lambda values: values[-1] if values else None,
    "upper": str.upper,
    "lower": str.lower,
    "trim": str.strip,
    "contains": operator.contains,
    "starts_with": str.startswith,
    "ends_with": str.endswith,
    "replace": str.replace,
}


def apply(
    function: str, kind: ValueType, columns: Sequence[Cells], locale: Locale = ENGLISH
) -> Cells:
    """The function's result for each row of `columns`, which are its arguments."""
    if function in _TOTAL:
        return list(map(_TOTAL[function], *columns))
    if function in _CALENDAR:
        return map_numbers(cache(_NUMERIC[function]), *columns)
    if function in _NUMERIC:
        return map_numbers(_NUMERIC[function], *columns)
    if function in ("format_number", "format_date"):
        return _map_guarded(getattr(locale, function), columns, missing(kind))
    return _map_guarded(_STRICT[function], columns, missing(kind))


def map_numbers(compute: Callable[..., float], *columns: Cells) -> Cells:
    """`compute` in each row; missing where it has no finite result."""
    try:
        results: Cells = list(map(compute, *columns))
        if math.isfinite(sum(results)):
            return results
    except (TypeError, ArithmeticError, ValueError):
        results = _map_guarded(compute, columns, None)
    return [result if result is not None and math.isfinite(result) else None for result in results]


def _map_guarded(compute: Callable[..., Any], columns: Sequence[Cells], fallback: Any) -> Cells:
    results = []
    for arguments in zip(*columns, strict=True):
        try:
            result = None if None in arguments else compute(*arguments)
        except (ArithmeticError, ValueError):
            result = None
        results.append(fallback if result is None else result)
    return results
