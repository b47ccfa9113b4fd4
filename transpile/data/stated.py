"""Keeps the types that a source states. Only what it holds as text is left to `Typer`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

from transpile.core.classes import dataclass
from transpile.core.dates import DAY, MINUTE
from transpile.core.diagnostics import CompileError, Report
from transpile.core.patterns import regex
from transpile.data import dates
from transpile.data.categories import used_as_codes, used_as_counts, used_as_values
from transpile.data.overrides import ColumnType, Override
from transpile.data.raw import Numeral, RawColumn, RawTable, Share
from transpile.data.types import Cell, Settled
from transpile.data.usage import Usage
from transpile.spec.spelling import spell_name
from transpile.spec.tree import Spec

_DIGITS = regex(r"[0-9]+(?:\.[0-9]+)?(?:[eE][0-9]+)?")
_WHOLE = regex(r"-?[0-9]+")
_NAMES_A_DATE = regex(r"(?i)(?:^|[_ ])(?:date|day|time|datetime|timestamp|at|index)$")
_LIKELY_MILLIS = (1e11, 4.2e12)  # From 1973 to 2103.


@dataclass
class Stated:
    """The columns of one table, and what the spec does with them."""

    spec: Spec
    usage: Usage
    table: RawTable
    columns: Mapping[str, RawColumn]
    report: Report

    def settle(
        self,
        name: str,
        override: Override | None,
        own: ColumnType | None,
        read: Callable[[RawColumn], Settled],
    ) -> Settled:
        """`read` settles a column as if it came from a text file."""
        column = self.columns[name]
        if not column.typed:
            return read(column)
        if override:
            return _read_around_numbers(column, read) if override.type == "number" else read(column)
        if column.kind == "number":
            return self._numbers(name, own) or read(column)
        if name in self.usage.numeric or name in self.usage.temporal or own not in (None, "number"):
            return _read_around_numbers(column, read) if own in (None, "number") else read(column)
        return self._text(name, own, read)

    def _numbers(self, name: str, own: ColumnType | None) -> Settled | None:
        cells = self.columns[name].cells
        if name in self.usage.numeric:
            return None
        if own in (None, "date") and self.table.counts_dates and self._counts_dates(name):
            return Settled("date", [float(cell) if cell else None for cell in cells])
        long = {cell for cell in cells if len(cell) > 15 and _WHOLE.fullmatch(cell)}
        if any(abs(int(cell)) > 2**53 for cell in long):
            merges = len(set(map(float, long))) < len(long)
            if merges or self._is_code(name) or name not in self._values:
                return _as_text(self.columns[name])
        return None

    def _counts_dates(self, name: str) -> bool:
        """Whole days, or many whole minutes, are no coincidence; others need a name or a use."""
        low, high = _LIKELY_MILLIS
        counts = [float(cell) for cell in self.columns[name].cells if cell]
        if (
            not counts
            or not low < max(map(abs, counts)) < high
            or name in used_as_counts(self.spec)
        ):
            return False
        if name in self.usage.temporal or (_NAMES_A_DATE.search(name) and min(counts) > low):
            return True
        distinct = set(counts)
        step = MINUTE if len(distinct) >= 12 else DAY
        return len(distinct) > 1 and not any(count % step for count in distinct)

    def _text(
        self, name: str, own: ColumnType | None, read: Callable[[RawColumn], Settled]
    ) -> Settled:
        column = self.columns[name]
        is_firm = column.typed == "column" and Numeral not in map(type, column.cells)
        is_label = self._is_code(name) or (is_firm and (column.order or name not in self._values))
        try:
            settled = _read_around_numbers(column, read)
        except CompileError:
            if is_label and (is_firm or _has_digits(column)):
                return _as_text(column)
            raise
        if settled.type == "date" and is_label and is_firm:
            is_iso = all(dates.read_iso(cell) is not None for cell in set(column.cells) if cell)
            return settled if is_iso else _as_text(column)
        if settled.type != "number":
            return settled
        twins = _twins(column, settled)
        if is_label and (twins or own is None):
            return _as_text(column)
        if twins and own is None and not self._must_measure(name):
            self._warn_of_twins(name, *twins)
            return _as_text(column)
        return settled

    def _is_code(self, name: str) -> bool:
        """Quotes alone never turn a bar on its side: many programs put amounts in them."""
        column, numbers = self.columns[name], self._numbers_held - {name}
        if name in used_as_codes(self.spec, numbers | self._digits_held - {name}, sideways=False):
            return True
        is_firm = column.typed == "column" and column.kind != "number"
        return is_firm and name in used_as_codes(self.spec, numbers, sideways=True)

    def _must_measure(self, name: str) -> bool:
        """Whether it is the length of bars that stand on text."""
        across, anyway = (used_as_codes(self.spec, own, sideways=True) for own in ({name}, ()))
        return bool(across - anyway - self._numbers_held)

    @cached_property
    def _values(self) -> set[str]:
        return used_as_values(self.spec)

    @cached_property
    def _numbers_held(self) -> set[str]:
        return {name for name, column in self.columns.items() if column.kind == "number"}

    @cached_property
    def _digits_held(self) -> set[str]:
        return {name for name, column in self.columns.items() if _has_digits(column)}

    def _warn_of_twins(self, name: str, one: str, other: str) -> None:
        if name in self.usage.names:
            fixes = [f"`{{ {spell_name(name)}: {kind} }}`" for kind in ("number", "text")]
            message = (
                f"`{one}` and `{other}` would be one number, so the column `{name}` stays text; "
                f"after the table's source write {fixes[0]} for numbers, or {fixes[1]} to agree"
            )
            row = self.columns[name].cells.index(other)
            self.report.warn("ambiguous", message, self.table.locate(row))


def _as_text(column: RawColumn) -> Settled:
    return Settled("text", [str(cell) or None for cell in column.cells])


def _has_digits(column: RawColumn) -> bool:
    return any(map(_DIGITS.fullmatch, column.cells[:100]))


def _twins(column: RawColumn, settled: Settled) -> tuple[str, str] | None:
    """Two codes that are the same number."""
    seen: dict[Cell, str] = {}
    for text, number in dict(zip(column.cells, settled.cells, strict=True)).items():
        if _DIGITS.fullmatch(text) and seen.setdefault(number, text) != text:
            return seen[number], text
    return None


def _read_around_numbers(column: RawColumn, read: Callable[[RawColumn], Settled]) -> Settled:
    """The text cells are read without the number cells, which neither give nor take a hint."""
    kinds = set(map(type, column.cells))
    if column.kind == "number" or not kinds & {Numeral, Share}:
        return read(column)
    settled = read(
        replace(column, cells=["0" if isinstance(c, Numeral) else c for c in column.cells])
    )
    if settled.type != "number":
        return _as_text(column) if settled.type == "text" else read(column)

    def number(text: str, cell: Cell) -> Cell:
        if isinstance(text, Numeral):
            return float(text) if text else None
        return cell / 100 if Share in kinds and "%" in text and isinstance(cell, float) else cell

    return Settled("number", list(map(number, column.cells, settled.cells)))
