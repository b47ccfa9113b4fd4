"""The statements that read the caller's rows."""

from collections.abc import Container, Sequence

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.base import Model
from transpile.ir.expr import Column, Expr
from transpile.ir.walk import found, rewrite
from transpile.targets.python.code import invoke
from transpile.targets.python.rows import COUNTED_UNITS, strptime_pattern
from transpile.targets.python.syntax import LINE_LENGTH, quote
from transpile.targets.templating import render_template

_TYPES = {"text": "str", "number": "float"}
_USUAL_BLANKS = ("NA", "N/A", "n/a", "#N/A", "null", "NULL", "-")
_COUNT_OR_OFFSET = r'r"^-?[\d.]+$|:[\d.]+ ?(?:Z|[+-]\d\d:?\d\d)$"'


@dataclass(frozen=True)
class Given:
    """An Input, the variable that gets its rows, and the constant that holds the embedded ones.

    `headers` are all the columns of the table, read or not.
    """

    source: t.Input
    variable: str
    constant: str | None
    headers: frozenset[str]


def without_unread(view: v.View) -> v.View:
    """Joins and `impute` then carry only the columns that something reads."""

    def carrying(names: Container[str]) -> v.View:
        def narrowed(part: Model) -> Model:
            if isinstance(part, t.Join):
                return part.replace(take=tuple(pair for pair in part.take if pair[0] in names))
            if isinstance(part, v.Complete):
                return part.replace(carried=tuple(c for c in part.carried if c.name in names))
            return part

        definitions = (
            rewrite(d, narrowed, lambda p: isinstance(p, Expr | t.Input)) for d in view.definitions
        )
        return view.replace(definitions=tuple(definitions), tables=())

    return carrying({column.name for column in found(Column, carrying(()))})


def used_part(source: t.Input, view: v.View) -> t.Input:
    """Only the columns that the chart reads are asked for, and embedded."""
    names = {column.name for column in found(Column, view)}
    kept = [place for place, field in enumerate(source.fields) if field.name in names]
    gaps = any(source.fields[i].type != "text" and None in source.cells[i] for i in kept)
    return source.replace(
        blanks=source.blanks if gaps else (),
        fields=tuple(source.fields[place] for place in kept),
        cells=tuple(source.cells[place] for place in kept),
    )


def reading(inputs: Sequence[Given]) -> list[str]:
    lines = []
    if len(inputs) > 1:
        own = ", ".join(f"{quote(given.source.label)}: {given.constant}" for given in inputs)
        alike = [quote(g.source.label) for g in inputs if g.source.label in inputs[0].headers]
        columns = f"[{', '.join(alike)}]" if alike else None
        lines.append(f"tables = {invoke('with_given', f'{{{own}}}', 'data', columns=columns)}")
    for given in inputs:
        label, fields = quote(given.source.label), {f.header: f for f in given.source.fields}
        rows = f"tables[{label}]" if len(inputs) > 1 else "data"
        own = f", {given.constant}" if given.constant and len(inputs) == 1 else ""
        types = f"{{{', '.join(f'{quote(header)}: {_type(f)}' for header, f in fields.items())}}}"
        if len(f"    {given.variable} = read_table({rows}, {label}, {types}{own})") > LINE_LENGTH:
            lines.append(f"types = {types}")
            types = "types"
        lines.append(f"{given.variable} = read_table({rows}, {label}, {types}{own})")
        for header, field in fields.items():
            cells = f"{given.variable}[{quote(header)}]"
            if converted := _converted(field, cells):
                lines.append(f"{cells} = {converted}")
    return lines


def reader(inputs: Sequence[Given]) -> str:
    """The function `read_table`, with no more in it than these tables need."""
    fields = [field for given in inputs for field in given.source.fields]
    seen = sorted({word for given in inputs for word in given.source.blanks})
    blanks = list(map(quote, dict.fromkeys([*_USUAL_BLANKS, *seen])))
    return render_template(
        "python/frames/read_table.py.jinja",
        several=len(inputs) > 1,
        bare=not all(given.constant for given in inputs),
        text=any(field.type == "text" for field in fields),
        blanks=blanks if any(field.type != "text" for field in fields) else [],
        alike=any(given.source.label in given.headers for given in inputs),
        lone={field.header for field in fields} <= {inputs[0].source.label},
    )


def _type(field: t.Field) -> str:
    return "object" if field.duration else _TYPES.get(field.type, "object")


def _converted(field: t.Field, cells: str) -> str | None:
    if field.duration:
        return invoke("read_durations", cells)
    if field.type != "date":
        return invoke("read_flags", cells) if field.type == "bool" else None
    dates = invoke("pd.to_datetime", cells, format='"ISO8601"', utc=True)
    if unit := COUNTED_UNITS.get(field.date_format or ""):
        dates = invoke("read_counted_dates", cells, quote(unit))
    elif pattern := strptime_pattern(field.date_format or ""):
        dates = invoke("read_dates", cells, quote(pattern))
    if field.timezone is None:
        return dates
    instant = _COUNT_OR_OFFSET if unit else None
    return invoke("clock_times", dates, cells, quote(field.timezone), instant=instant)
