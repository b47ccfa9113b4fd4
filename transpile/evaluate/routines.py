"""Calls a routine as the Python function that it is, with the evaluator's values."""

from functools import cache
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from transpile.evaluate.rows import Cells
from transpile.ir.locale import Locale
from transpile.ir.routines.primitives import LOCALE
from transpile.ir.routines.reader import signatures

MISSING = (ArithmeticError, LookupError, TypeError, ValueError)


def run_routine(name: str, columns: list[Cells], locale: Locale) -> Cells:
    """Raises one of MISSING if an argument, or a value on the way, is missing."""
    function, token = _function(name), LOCALE.set(locale)
    try:
        rows = zip(*columns, strict=True)
        return [_as_cell(function(*map(_as_argument, row))) for row in rows]
    finally:
        LOCALE.reset(token)


@cache
def _function(name: str) -> Any:
    return getattr(import_module(f"transpile.ir.routines.{signatures()[name][0]}"), name)


def _as_argument(cell: Any) -> Any:
    if cell is None:
        raise TypeError("a value is missing")
    return SimpleNamespace(**cell) if type(cell) is dict else cell


def _as_cell(value: Any) -> Any:
    if hasattr(value, "_fields"):
        return dict(zip(value._fields, map(_as_cell, value), strict=True))
    if isinstance(value, list | tuple):
        return tuple(map(_as_cell, value))
    return float(value) if type(value) is int else value
