"""The rows of an Input: embedded in the output, and read from the caller."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from transpile.ir.expr import Scalar
from transpile.ir.tables import Field, Input
from transpile.targets.embedding import spelled_out
from transpile.targets.python.syntax import LINE_LENGTH, literal, quote

_EPOCH = datetime(1970, 1, 1)
_SHORTHANDS = {"c": "%m/%d/%Y, %I:%M:%S %p", "x": "%m/%d/%Y", "X": "%I:%M:%S %p"}
_STRPTIME = {"e": "%d", "L": "%f", "Z": "%z", **_SHORTHANDS}
COUNTED_UNITS = {"%Q": "ms", "%s": "s"}


def embedded_rows(name: str, source: Input, *, packed: bool = False) -> str:
    """`NAME = pd.DataFrame(...)`, as Ruff would leave it: one row a line, unless `packed`."""
    source = spelled_out(source)
    columns = {
        field.header: _literals(field, cells)
        for field, cells in zip(source.fields, source.cells, strict=True)
    }
    if not columns or not source.size:
        return f"{name} = pd.DataFrame(index=range({source.size}))"
    headers = _list_lines("    ", "columns=", list(map(quote, columns)))
    if packed:
        lines = _filled(f"[{', '.join(row)}]," for row in zip(*columns.values(), strict=True))
        opening = [f"{name} = pd.DataFrame(", headers, "    data=["]
        return "\n".join(["# fmt: off", *opening, *lines, "    ],", ")", "# fmt: on"])
    rows = (_list_lines("        ", "", row) for row in zip(*columns.values(), strict=True))
    return "\n".join([f"{name} = pd.DataFrame(", headers, "    data=[", *rows, "    ],", ")"])


def _filled(rows: Iterable[str]) -> list[str]:
    """As many rows on each line as fit."""
    lines: list[str] = []
    for row in rows:
        if lines and len(lines[-1]) + len(row) < LINE_LENGTH:
            lines[-1] += f" {row}"
        else:
            lines.append(f"        {row}")
    return lines


def read_input(
    source: Input, embedded: str | None, inputs: Sequence[Input] = ()
) -> tuple[str, str]:
    """A statement that sets `types`, and then an expression for the DataFrame of an Input.

    They are for a function with the argument `data`.

    `embedded` names the result of `embedded_rows`. `inputs` are all of the chart's, in order.
    Numbers are floats, dates are UTC timestamps, and text is never null.
    """
    readers = {field.header: _reader(field) for field in source.fields}
    types = ", ".join(f"{quote(header)}: {reader}" for header, reader in readers.items())
    labels = list(dict.fromkeys(quote(table.label) for table in inputs))
    others = f", [{', '.join(labels)}]" if len(labels) > 1 else ""
    code = f"read_table(data, {quote(source.label)}, {embedded}, types{others})"
    if len(readers) < len(source.fields):
        code += f"[[{', '.join(quote(field.header) for field in source.fields)}]]"
    if any(field.name != field.header for field in source.fields):
        code += f".set_axis([{', '.join(quote(field.name) for field in source.fields)}], axis=1)"
    return f"types = {{{types}}}", code


def strptime_pattern(date_format: str) -> str | None:
    """None if Python cannot read such dates, as those with quarters."""
    pattern = re.sub(r"%[-_0]?(.)", lambda m: _STRPTIME.get(m[1], f"%{m[1]}"), date_format)
    return None if re.search("%[qQsg]", pattern) else pattern


def _reader(field: Field) -> str:
    if field.duration:
        return "as_duration"
    if field.timezone:
        own = [_reader(field.replace(timezone=None))] * bool(field.date_format)
        counts = ["counts=False"] * (field.date_format not in (None, *COUNTED_UNITS))
        return f"as_date_in({', '.join([quote(field.timezone), *own, *counts])})"
    if field.type != "date" or not field.date_format:
        return f"as_{field.type}"
    if unit := COUNTED_UNITS.get(field.date_format):
        return f"as_date_counted({quote(unit)})"
    pattern = strptime_pattern(field.date_format)
    return f"as_date_like({quote(pattern)})" if pattern else "as_date"


def _literals(field: Field, cells: list[Scalar]) -> Iterable[str]:
    def write(cell: Scalar) -> str:
        if field.type == "date" and isinstance(cell, int | float):
            return quote(_iso(cell, short="%Y-%d" not in (field.date_format or "")))
        if isinstance(cell, list | tuple):
            return f"[{', '.join(map(literal, cell))}]"
        return literal(cell)

    if field.type in ("number", "list"):
        return map(write, cells)
    return map({cell: write(cell) for cell in set(cells)}.__getitem__, cells)


def _iso(millis: float, short: bool) -> str:
    text = (_EPOCH + timedelta(milliseconds=millis)).isoformat(timespec="milliseconds")
    return text.removesuffix(".000").removesuffix("T00:00:00") if short else text


def _list_lines(indent: str, keyword: str, cells: Sequence[str]) -> str:
    line = f"{indent}{keyword}[{', '.join(cells)}],"
    width = len(line) if line.isascii() else len(line) + sum(c >= "\u1100" for c in line)
    if width <= LINE_LENGTH:
        return line
    return "\n".join([f"{indent}{keyword}[", *(f"{indent}    {c}," for c in cells), f"{indent}],"])
