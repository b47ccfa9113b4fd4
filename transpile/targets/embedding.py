"""Embedded rows as a caller would write them."""

from transpile.core.dates import moment
from transpile.core.durations import write_duration
from transpile.ir.expr import Scalar
from transpile.ir.tables import Field, Input


def spelled_out(source: Input) -> Input:
    """Durations and clock times as text. As a number, a clock time would pass for an instant."""
    fields, columns = list(source.fields), list(source.cells)
    for place, field in enumerate(source.fields):
        if field.duration or field.timezone:
            fields[place] = field.replace(type="text")
            columns[place] = [_text(cell, field) for cell in columns[place]]
    return source.replace(fields=tuple(fields), cells=tuple(columns))


def _text(cell: Scalar, field: Field) -> str | None:
    if not isinstance(cell, float):
        return None
    if field.duration:
        return write_duration(cell)
    text = moment(cell).isoformat(timespec="milliseconds")[:23].removesuffix(".000")
    # The column's own format might misread a bare ISO date.
    return text if field.date_format else text.removesuffix("T00:00:00")
