"""The caller's rows: how they are embedded, and how their cells get their types."""

import re
from datetime import datetime, timedelta
from functools import cache

from transpile.core import zones
from transpile.core.patterns import regex
from transpile.ir.base import MISSING_TEXT
from transpile.ir.expr import Scalar
from transpile.ir.locale import ENGLISH, NAME_TABLES, SHORTHANDS, Locale
from transpile.ir.tables import Field, Input
from transpile.targets.embedding import spelled_out
from transpile.targets.vegalite.syntax import MISREAD, Json, plain, quote

_EPOCH = datetime(1970, 1, 1)
_ZONE_YEARS = range(1970, 2051)
_VEGAS_OWN = regex(r"root|(data|source)_\d+|.*_marks|.*_pathgroup")


def dataset_name(source: Input) -> str:
    return f"{source.label}_rows" if _VEGAS_OWN.fullmatch(source.label) else source.label


def embedded_rows(source: Input) -> list[Json]:
    def written(field: Field, cell: Scalar) -> Scalar:
        if field.type != "date" or not isinstance(cell, int | float):
            return plain(cell)
        if field.date_format:  # An ISO date might be misread by that format.
            return plain(cell)
        moment = (_EPOCH + timedelta(milliseconds=cell)).isoformat(timespec="milliseconds")
        return moment.removesuffix(".000").removesuffix("T00:00:00")

    source = spelled_out(source)
    headers = [_key(field.header) for field in source.fields]
    columns = [
        [written(field, cell) for cell in cells]
        for field, cells in zip(source.fields, source.cells, strict=True)
    ]
    rows = zip(*columns, strict=True) if columns else [()] * source.size
    return [dict(zip(headers, row, strict=True)) for row in rows]


def _key(header: str) -> str:
    """Vega copies rows by assignment, which loses `__proto__` in a browser."""
    return "$" + header if header.lstrip("$") == "__proto__" else header


def cell(header: str) -> str:
    header = _key(header)
    return (
        f"datum.{header}"
        if re.fullmatch(r"[A-Za-z_]\w*", header, re.A) and header not in MISREAD
        else f"datum[{quote(header)}]"
    )


def conversion(field: Field, locale: Locale) -> str:
    """An expression that reads a cell, which may be text, null or absent, as the field's type."""
    value = cell(field.header)
    if field.type == "text":
        return f"isValid({value}) && toString({value}) || {quote(MISSING_TEXT)}"
    if field.type == "bool":
        return f"test(/^\\s*(true|yes|1)\\s*$/i, {value})"
    if field.type == "list":
        return f"{value} || []"
    if field.type == "number":
        number = f"isFinite(+{value}) ? parseFloat({value}) : NaN"
        return f"{_duration(value)} : {number}" if field.duration else number
    # With no zone, JavaScript would read a time as local.
    iso = f"parseFloat(toDate(replace({value}, /[T ]([\\d:.]+)$/, 'T$1Z')))"
    if field.date_format:
        parsed = _parsed(value, field.date_format, locale)
        iso = f"{parsed} ? time({parsed}) : {iso}"
    return f"isNumber({value}) ? {value} : {iso}"


def _parsed(value: str, pattern: str, locale: Locale) -> str:
    """Cells are in English, but Vega reads dates in the locale in which it writes them."""
    for letter, name in SHORTHANDS.items() if locale.for_dates() else ():
        pattern = pattern.replace(f"%{letter}", getattr(ENGLISH, name))
    for letter, name in NAME_TABLES.items():
        for english, local in zip(getattr(ENGLISH, name), getattr(locale, name), strict=True):
            if f"%{letter}" in pattern and english.lower() != local.lower():
                value = f"replace({value}, /{english}/i, {quote(local.replace('$', '$$'))})"
    return f"utcParse({value}, {quote(pattern)})"


def _duration(value: str) -> str:
    hours, minutes, seconds = (f"split({value}, ':')[{place}]" for place in range(3))
    size = f"round(replace({hours}, /\\D/g, '') * 36e5 + {minutes} * 6e4 + {seconds} * 1000)"
    clock = r"/^\s*[-−]?\d+:[0-5]\d:[0-5]\d(\.\d+)?\s*$/"
    return f"test({clock}, {value}) ? (test(/[-−]/, {value}) ? -1 : 1) * {size}"


@cache
def zone_table(zone: str) -> list[list[float]]:
    """Vega knows no zones. This has `zones.offsets_in` each year, until they stop changing."""
    years = [zones.offsets_in(year, zone) for year in _ZONE_YEARS]
    while len(years) > 1 and years[-1] == years[-2]:
        years.pop()
    return [[int(second) for second in year] for year in years]


def zone_year(instant: str, table: str, zone: str) -> str:
    last = len(zone_table(zone)) - 1
    return f"{table}[clamp(utcyear({instant}) - {_ZONE_YEARS[0]}, 0, {last}) || 0]"


def clock_time(field: Field, instant: str, year: str) -> str:
    """`year` is the instant's row of the zone's table."""
    value, table = cell(field.header), zone_table(field.timezone or "UTC")
    moves = rf"test(/:[\d.]+ ?(Z|[+-]\d\d:?\d\d)\s*$/, {value}) || isDate({value})"
    if field.date_format in zones.COUNTED:
        moves += f" || isFinite(+{value})"
    elif not field.date_format:
        moves += f" || isNumber({value})"
    offset = f"{year}[0]" if year else str(table[0][0])
    for place in range(1, max(map(len, table)), 2):
        offset = f"{instant} >= 1000 * {year}[{place}] ? {year}[{place + 1}] : {offset}"
    return f"{instant} + 1000 * ({moves} ? ({offset}) : 0)"
