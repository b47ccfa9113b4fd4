"""Settles the type of a column and converts its cells. No other module decides this."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

from transpile.core.classes import dataclass
from transpile.core.diagnostics import error
from transpile.core.durations import read_duration
from transpile.core.numbers import read_number
from transpile.data import dates, numbers, suffixes
from transpile.data.date_columns import DateColumn
from transpile.data.number_columns import NumberColumn
from transpile.data.overrides import TYPES, ColumnType, Override
from transpile.data.texts import Texts

Cell = float | str | bool | None
Reading = Mapping[str, Cell]
"""What each distinct text of a column means; None where it cannot be read."""

_TRUTH = {"true": True, "false": False}
_LOOSE_TRUTH = {**_TRUTH, "yes": True, "no": False, "y": True, "n": False, "1": True, "0": False}
_PLURALS = {"number": "numbers", "date": "dates", "duration": "durations", "bool": "true or false"}
_MOST_UNITS = 6  # More endings than these are parts of codes.


@dataclass
class Settled:
    """`may_be_label` if the cells are better left as text where they serve as categories."""

    type: ColumnType
    cells: list[Cell]
    date_format: str | None = None
    may_be_label: bool = False


class Typer(Texts):
    """Types one column. What is mixed or ambiguous gets a message that names the override."""

    @cached_property
    def _numbers(self) -> NumberColumn:
        return NumberColumn(self)

    @cached_property
    def _dates(self) -> DateColumn:
        return DateColumn(self)

    def declared(self, override: Override) -> Settled:
        """As the spec says. Cells that do not fit are missing, unless none fits at all."""
        if override.type == "text":
            return self.as_text()
        reading = self._read(override.type, override)
        if unread := [text for text in self.values if reading.get(text) is None]:
            fault = f"{self.cell(unread[0])} does not fit `{_spell(override)}`"
            hint = self._hint(override, unread[0])
            if len(unread) == len(self.values):
                raise error("override", f"{fault}, nor does any other row{hint}", override.span)
            lost = f"{self.rows(unread):,} of {self.rows(self.values):,} filled cells"
            message = f"{fault}, and is read as missing ({lost} are lost){hint}"
            self.report.warn("override", message, override.span)
        return self._settled(override.type, reading)

    def _hint(self, override: Override, text: str) -> str:
        if "%q" in (override.date_format or "") and dates.read_date(text, True, partial=True):
            return f"; {self.fix('date')} reads quarters"
        if override.type == "number" and list(units := self._numbers.units.values()) == [text]:
            unit = f'number(unit: "{next(iter(units))}")'
            return f"; if all are in that unit, write {self.fix(unit)}"
        return ""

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
        if may_be_number and any(cells) and self._numbers.is_plain(cells):
            self._numbers.doubt_points()
            return Settled("number", [float(cell) if cell else None for cell in cells])
        if expected:
            reading = self._read(expected)
            if 2 * list(reading.values()).count(None) <= len(reading):
                return self._whole(expected, reading)
        if timed and self._holds(lambda text, _: read_duration(text)):
            reading = {text: read_duration(text) for text in self.values}
            if used_as == "number" or None not in reading.values():
                return replace(self._whole("duration", reading), may_be_label=True)
        if not self.values:
            return self.as_text() if used_as == "text" else self._settled(used_as, {})
        if used_as == "text" and self._dates.are_fiscal_years() and len(self.values) > 1:
            self._dates.doubt_fiscal_years(as_text=True)
            return self.as_text()
        if self.column.kind == "text":
            reading = {text: dates.read_iso(text) for text in self.values}
            return self.as_text() if None in reading.values() else self._settled("date", reading)
        guess = self._guess()
        if guess is None and used_as == "number":
            reading = self._numbers.read()
            if any(cell is not None for cell in reading.values()):
                return self._whole("number", reading)
        return guess or self.as_text()

    def as_text(self) -> Settled:
        return Settled("text", [cell or None for cell in self.column.cells])

    def as_needed_date(self) -> Settled | None:
        """Quarters, months and counts since 1970 too. Other numbers are too easily no dates."""
        if not self.values:
            return None
        if numbers.all_plain(self.sample):
            fits = bool(self._dates.counted())
        else:
            fits = self._holds(lambda text, way: dates.read_date(text, way, partial=True))
        return self._whole("date", self._read("date")) if fits else None

    def as_measure(self) -> Settled | None:
        """Numbers, if all have one unit or a multiplier after them."""
        if not self._holds(lambda text, way: _suffixed_number(text, ".,"[way])):
            return None
        if not self._numbers.suffixed or len(self._numbers.units) > _MOST_UNITS:
            return None
        if len(units := self._numbers.units) > 1:
            one, other, *_ = units.values()
            message = (
                f"{self.cell(other)} is in another unit than `{one}`, so the column is read as "
                f"text; use one unit, or write {self.fix('text')} after the table's source"
            )
            self.warn("unit", message, other)
            return None
        reading = self._numbers.read()
        if None not in reading.values():
            return self._settled("number", reading)
        stray = next(text for text, cell in reading.items() if cell is None)
        fix = f'number(unit: "{next(iter(units))}")' if units else "number"
        message = (
            f"{self.cell(stray)} is unlike other cells, so the column is read as text; after the "
            f"table's source write {self.fix(fix)} for numbers, or {self.fix('text')}"
        )
        self.warn("unit", message, stray)
        return None

    def _guess(self) -> Settled | None:
        if all(text.strip().lower() in _TRUTH for text in self.values):
            return self._settled("bool", self._read("bool"))
        if self._holds(lambda text, way: numbers.read_number(text, ".,"[way])):
            if self.column.kind != "number" and self._has_codes():
                return None
            return self._whole("number", self._numbers.read())
        if self._holds(dates.read_date):
            if self._dates.are_fiscal_years():
                self._dates.doubt_fiscal_years(as_text=False)
            return self._whole("date", self._dates.read(needed=False))
        return None

    def _has_codes(self) -> bool:
        return any(numbers.is_code(t) for t in self.values if t[0] in "0 " or len(t) > 15)

    def _holds(self, read: Callable[[str, bool], Cell]) -> bool:
        """Whether most rows can be read, one way or the other."""
        sample = self.sample
        fitting = (t for t in sample if read(t, False) is not None or read(t, True) is not None)
        return self.rows(fitting) * 2 > self.rows(sample)

    def _whole(self, kind: ColumnType, reading: Reading) -> Settled:
        if None not in reading.values():
            return self._settled(kind, reading)
        stray = next(text for text, cell in reading.items() if cell is None)
        message = (
            f"{self.cell(stray)} is unlike the {_PLURALS[kind]} around it; correct it, or write "
            f"{self.fix(kind)} after the table's source to read it as missing, "
            f"or {self.fix('text')} to keep the column as text"
        )
        raise self.error("mixed", message, stray)

    def _read(self, kind: ColumnType, override: Override | None = None) -> Reading:
        if kind == "number":
            return self._numbers.read(override)
        if kind == "duration":
            return {t: read_duration(t) if ":" in t else read_number(t) for t in self.values}
        if kind == "bool":
            return {text: _LOOSE_TRUTH.get(text.strip().lower()) for text in self.values}
        if not (override and override.date_format) and self._dates.are_fiscal_years():
            self._dates.doubt_fiscal_years(as_text=False)
        return self._dates.read(override, needed=True)

    def _settled(self, kind: ColumnType, reading: Reading) -> Settled:
        pattern = self._dates.format if kind == "date" else None
        return Settled(kind, list(map(reading.get, self.column.cells)), pattern)


def _suffixed_number(text: str, decimal: str) -> float | None:
    cell = suffixes.split(text)
    return numbers.read_number(cell.number if cell else text, decimal)


def _spell(override: Override) -> str:
    word = next(word for word, kind in TYPES.items() if kind == override.type)
    if override.unit:
        return f'{word}(unit: "{override.unit}")'
    return f'{word}("{override.date_format}")' if override.date_format else word
