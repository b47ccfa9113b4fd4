"""Settles the type of a column and converts its cells. No other module decides this."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

from transpile.core.diagnostics import CompileError, Report, error
from transpile.core.durations import read_duration
from transpile.core.numbers import read_number
from transpile.data import dates, numbers
from transpile.data.overrides import TYPES, ColumnType, Override
from transpile.data.raw import RawColumn, RawTable
from transpile.spec.spelling import spell_name

Cell = float | str | bool | None
Reading = Mapping[str, Cell]
"""What each distinct text of a column means; None where it cannot be read."""

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "-", "--", "–", "—", ".", "..", "\\n"}
    | {"inf", "-inf", "infinity", "-infinity"}
)
_TRUTH = {"true": True, "false": False}
_LOOSE_TRUTH = {**_TRUTH, "yes": True, "no": False, "y": True, "n": False, "1": True, "0": False}
_PLURALS = {"number": "numbers", "date": "dates", "duration": "durations", "bool": "true or false"}
_SAMPLE = 500


@dataclass
class Settled:
    """`may_be_label` if the cells are better left as text where they serve as categories."""

    type: ColumnType
    cells: list[Cell]
    date_format: str | None = None
    may_be_label: bool = False


class Typer:
    """Types one column. What is mixed or ambiguous raises an error that names the override."""

    def __init__(self, name: str, column: RawColumn, table: RawTable, report: Report) -> None:
        self.name, self.column, self.table, self.report = name, column, table, report

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(self.column.cells)

    @cached_property
    def values(self) -> list[str]:
        """The distinct texts that do not stand for a missing value."""
        return [text for text in self.counts if text.strip().lower() not in MISSING]

    @property
    def blanks(self) -> set[str]:
        """The words that stand for a missing value."""
        return self.counts.keys() - {"", *self.values}

    def declared(self, override: Override) -> Settled:
        """As the spec says. Cells that do not fit are missing, unless none fits at all."""
        if override.type == "text":
            return self.as_text()
        reading = self._read(override)
        if unread := [text for text in self.values if reading[text] is None]:
            fault = f"{self._cell(unread[0])} does not fit `{_spell(override)}`"
            if len(unread) == len(self.values):
                raise error("override", f"{fault}, nor does any other row", override.span)
            if override.date_format:
                self.report.warn("override", f"{fault}, and is read as missing", override.span)
        return replace(self._settled(override.type, reading), date_format=override.date_format)

    def inferred(
        self,
        expected: ColumnType | None = None,
        used_as: ColumnType = "text",
        *,
        timed: bool = False,
    ) -> Settled:
        """As `expected` unless most cells refuse to convert, and otherwise by the cells.

        `used_as` is what the spec's expressions need. It decides where the cells do not. Only a
        `timed` column can hold durations.
        """
        if expected == "text":
            return self.as_text()
        cells = self.column.cells
        may_be_number = expected == "number" or (expected is None and self.column.kind != "text")
        if may_be_number and any(cells) and self._is_plain(cells):
            return Settled("number", [float(cell) if cell else None for cell in cells])
        if expected:
            reading = self._read(Override(expected), declared=False)
            if 2 * list(reading.values()).count(None) <= len(reading):
                return self._whole(expected, reading)
        if timed and self._holds(lambda text, _: read_duration(text)):
            reading = {text: read_duration(text) for text in self.values}
            if used_as == "number" or None not in reading.values():
                return replace(self._whole("duration", reading), may_be_label=True)
        if not self.values:
            return self.as_text() if used_as == "text" else self._settled(used_as, {})
        if self.column.kind == "text":
            reading = {text: dates.read_iso(text) for text in self.values}
            return self.as_text() if None in reading.values() else self._settled("date", reading)
        guess = self._guess()
        if guess is None and used_as == "number":
            reading = self._numbers(None, declared=False)
            if any(cell is not None for cell in reading.values()):
                return self._whole("number", reading)
        return guess or self.as_text()

    def as_text(self) -> Settled:
        return Settled("text", [cell or None for cell in self.column.cells])

    def _guess(self) -> Settled | None:
        if all(text.strip().lower() in _TRUTH for text in self.values):
            return self._settled("bool", self._read(Override("bool")))
        if self._holds(lambda text, way: numbers.read_number(text, ".,"[way])):
            if self.column.kind != "number" and self._has_codes():
                return None
            return self._whole("number", self._numbers(None, declared=False))
        if self._holds(dates.read_date):
            return self._whole("date", self._dates(partial=False))
        return None

    def _has_codes(self) -> bool:
        return any(numbers.is_code(t) for t in self.values if t[0] in "0 " or len(t) > 15)

    def _holds(self, read: Callable[[str, bool], Cell]) -> bool:
        """Whether most rows can be read, one way or the other."""

        def rows(texts: Iterable[str]) -> int:
            return sum(map(self.counts.__getitem__, texts))

        sample = self.values[:: len(self.values) // _SAMPLE + 1]
        fitting = (t for t in sample if read(t, False) is not None or read(t, True) is not None)
        return rows(fitting) * 2 > rows(sample)

    def _whole(self, kind: ColumnType, reading: Reading) -> Settled:
        if None not in reading.values():
            return self._settled(kind, reading)
        stray = next(text for text, cell in reading.items() if cell is None)
        message = (
            f"{self._cell(stray)} is unlike the {_PLURALS[kind]} around it; correct it, or write "
            f"{self._fix(kind)} after the table's source to read it as missing, "
            f"or {self._fix('text')} to keep the column as text"
        )
        raise self._error("mixed", message, stray)

    def _read(self, override: Override, *, declared: bool = True) -> Reading:
        if override.type == "number":
            return self._numbers(override.decimal, declared=declared)
        if override.type == "duration":
            return {t: read_duration(t) if ":" in t else read_number(t) for t in self.values}
        if override.type == "bool":
            return {text: _LOOSE_TRUTH.get(text.strip().lower()) for text in self.values}
        if pattern := override.date_format:
            return {text: dates.read_formatted(text, pattern) for text in self.values}
        return self._dates(partial=True)

    def _numbers(self, decimal: str | None, *, declared: bool) -> Reading:
        if self.column.kind == "number" or (decimal != "," and self._is_plain(self.values)):
            return {text: float(text) for text in self.values if len(text) < 300}
        decimal = decimal or _decimal_mark(self.values)
        # Other columns may settle a comma. A point is a thousands separator only among `;`.
        if decimal is None and (self.table.continental or "," in "".join(self.values)):
            decimal = self._decimal_mark_of_table()
        if decimal is None and not declared:
            self._refuse_ambiguous_number()
        return {text: numbers.read_number(text, decimal or ".") for text in self.values}

    def _is_plain(self, texts: Sequence[str]) -> bool:
        return numbers.all_plain(texts) and not self._points_may_group()

    def _points_may_group(self) -> bool:
        """Whether 1.234 may be more than a thousand."""
        dotted = (text for text in self.column.cells if "." in text and text.lower() not in MISSING)
        first = next(dotted, None)
        if first is None or not all(map(numbers.THREE_DECIMALS.search, chain([first], dotted))):
            return False
        return self.table.continental or self._decimal_mark_of_table() == ","

    def _decimal_mark_of_table(self) -> str | None:
        columns = (column.cells[:_SAMPLE] for column in self.table.columns)
        marks = {_decimal_mark(dict.fromkeys(cells)) for cells in columns} - {None}
        return marks.pop() if len(marks) == 1 else None

    def _refuse_ambiguous_number(self) -> None:
        points = self._points_may_group()
        for text in self.values:
            if "," in text or (points and "." in text):
                point, comma = (numbers.read_number(text, mark) for mark in ".,")
                if point is not None and comma is not None and point != comma:
                    fixes = [self._fix(f'number(decimal: "{mark}")') for mark in ".,"]
                    raise self._ambiguous(text, f"{point:.15g}", f"{comma:.15g}", fixes)

    def _dates(self, *, partial: bool) -> Reading:
        def read(day_first: bool) -> dict[str, float | None]:
            return {text: dates.read_date(text, day_first, partial=partial) for text in self.values}

        by_month = read(False)
        if all(text[:4].isdigit() for text in self.values):
            return by_month
        by_day = read(True)
        gaps = [list(reading.values()).count(None) for reading in (by_month, by_day)]
        if gaps[0] != gaps[1]:
            return by_month if gaps[0] < gaps[1] else by_day
        for text in self.values:
            first, second = by_month[text], by_day[text]
            if first != second and first is not None and second is not None:
                one, other = (dates.write_iso(at, with_time=False) for at in (first, second))
                patterns = [dates.format_of(text, day_first) for day_first in (False, True)]
                raise self._ambiguous(
                    text, one, other, [self._fix(f'date("{p}")') for p in patterns]
                )
        return by_month

    def _ambiguous(self, text: str, one: str, other: str, fixes: list[str]) -> CompileError:
        message = (
            f"{self._cell(text)} could be {one} or {other}; after the table's source write "
            f"{fixes[0]} for the first, or {fixes[1]} for the second"
        )
        return self._error("ambiguous", message, text)

    def _settled(self, kind: ColumnType, reading: Reading) -> Settled:
        return Settled(kind, list(map(reading.get, self.column.cells)))

    def _cell(self, text: str) -> str:
        shown = text if len(text) <= 40 and text.isprintable() else repr(text[:40])[1:-1] + "…"
        return f"`{shown}` in row {self.column.cells.index(text) + 1} of the column `{self.name}`"

    def _fix(self, override: str) -> str:
        return f"`{{ {spell_name(self.name)}: {override} }}`"

    def _error(self, code: str, message: str, text: str) -> CompileError:
        span = self.table.locate(self.column.cells.index(text))
        if text in span.source_line and span.column == 1:
            span = replace(span, column=span.source_line.index(text) + 1, length=len(text))
        return error(code, message, span)


def _decimal_mark(texts: Iterable[str]) -> str | None:
    shown = filter(None, map(numbers.decimal_mark, texts))
    votes = Counter(islice(shown, _SAMPLE))
    return votes.most_common(1)[0][0] if votes else None


def _spell(override: Override) -> str:
    word = next(word for word, kind in TYPES.items() if kind == override.type)
    return f'{word}("{override.date_format}")' if override.date_format else word
