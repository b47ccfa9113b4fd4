"""What a user means by the text typed into a cell, and how the cell's column would write it."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import chain, islice

from transpile.core.classes import dataclass
from transpile.core.durations import read_duration
from transpile.data import dates, numbers
from transpile.data.date_forms import pattern_of, write_date
from transpile.data.number_forms import mark_of, write_number
from transpile.data.raw import RawTable
from transpile.data.texts import MISSING, SAMPLE
from transpile.data.types import Cell
from transpile.data.write import guard_cell
from transpile.ir.tables import Input
from transpile.spec import tree as s

_OPPOSITES = {"true": "false", "yes": "no", "y": "n", "1": "0"}


@dataclass(frozen=True)
class Entry:
    """`spellings` are to be tried in turn. Unless `is_known`, only the reader can tell `value`."""

    value: Cell
    spellings: Sequence[str]
    is_known: bool = True


@dataclass
class ColumnForm:
    """How the column at `place` is written, judged by the cells around `row`."""

    table: Input
    raw: RawTable
    place: int
    row: int

    def entry(self, typed: str) -> Entry:
        field, text = self.table.fields[self.place], typed.strip()
        if field.type == "text":
            return self._text(text if self.raw.dialect and self.raw.dialect.padded else typed)
        if text.lower() in MISSING:
            return Entry(None, [guard_cell(text), "NA"])  # An empty row would be no row.
        as_typed = Entry(None, [guard_cell(text)], is_known=False)
        if field.duration:
            return Entry(read_duration(text), as_typed.spellings) if ":" in text else as_typed
        read = {"number": self._number, "date": self._date}.get(field.type, self._truth)
        return read(text) or as_typed

    def declaration(self) -> s.Expr | None:
        """The type that keeps the column read as it is, once no cell shows its form any more."""
        field = self.table.fields[self.place]
        has_commas = self._mark == "," or any("," in text for text, _ in self._examples)
        if field.type == "number" and not field.duration and has_commas:
            return s.Call("number", (s.Argument("decimal", s.String(self._mark)),))
        if field.type == "date" and re.match(r"%-?[dm][-/]%-?[dm]", self._pattern):
            return s.Call("date", (s.Argument(None, s.String(self._pattern.replace("%-", "%"))),))
        return None

    @cached_property
    def _examples(self) -> list[tuple[str, float]]:
        texts, cells = self.raw.columns[self.place].cells, self.table.cells[self.place]
        start = min(self.row, self.table.size - 1)
        rows = chain(range(start, -1, -1), range(start + 1, self.table.size))
        filled = ((texts[i], cell) for i in rows if isinstance(cell := cells[i], float | bool))
        return list(islice(filled, SAMPLE))

    @cached_property
    def _mark(self) -> str:
        fields = enumerate(self.table.fields)
        places = [self.place, *(place for place, field in fields if field.type == "number")]
        marks = (mark_of(ColumnForm(self.table, self.raw, p, self.row)._examples) for p in places)
        return next(filter(None, marks), "," if self.raw.continental else ".")

    @cached_property
    def _pattern(self) -> str:
        return pattern_of(self._examples) if self._examples else ""

    def _text(self, text: str) -> Entry:
        old = "".join(self.raw.columns[self.place].cells[self.row : self.row + 1])
        if line_break := re.search(r"\r\n|\r|\n", old):
            text = re.sub(r"\r\n|\r|\n", line_break[0], text)
        return Entry(text or None, [guard_cell(text)])

    def _number(self, text: str) -> Entry | None:
        """Cells are shown with a point, so a bare number with a point is read as they are."""
        marks = "." if numbers.PLAIN.fullmatch(text) else self._mark + ".,"
        value = next((n for m in marks if (n := numbers.read_number(text, m)) is not None), None)
        signs = numbers.signs_in("".join(example for example, _ in self._examples))
        if value is None or not {*numbers.signs_in(text)} <= {*signs}:
            return None
        replaces = self.table.cells[self.place][self.row : self.row + 1] not in ([], [None])
        forms = (self._examples, ())
        return Entry(value, [write_number(value, f, self._mark, replaces=replaces) for f in forms])

    def _date(self, text: str) -> Entry | None:
        readings = {
            first: at
            for first in "dm"
            if (at := dates.read_date(text, first == "d", partial=True)) is not None
        }
        if len({*readings.values()}) > 1:  # Only the column can say what 03/04/2024 is.
            readings = {f: at for f, at in readings.items() if re.match(f"%-?{f}", self._pattern)}
        if not readings:
            return None
        at = next(iter(readings.values()))
        spellings = [write_date(at, self._examples)] if self._examples else []
        if clock := re.search(r"\d\d:\d\d(?::\d\d)?", text):
            spellings += [f"{day} {clock[0]}" for day in spellings]
        return Entry(at, [*spellings, guard_cell(text)])

    def _truth(self, text: str) -> Entry | None:
        words = _OPPOSITES | {no: yes for yes, no in _OPPOSITES.items()}
        if text.lower() not in words:
            return None
        value = text.lower() in _OPPOSITES
        spellings = [example for example, truth in self._examples if truth == value]
        for example, _ in self._examples[:1]:
            word = words[example.strip().lower()]
            spellings += [
                word.upper() if example.isupper() else word.title() if example.istitle() else word
            ]
        return Entry(value, spellings[:1] or [str(value).lower()])
