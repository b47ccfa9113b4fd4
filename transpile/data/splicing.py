"""Changes to one cell or row of a CSV file, which leave all its other bytes as they are."""

import io
import re
from collections.abc import Collection
from contextlib import suppress
from itertools import islice

from transpile.core.classes import dataclass
from transpile.core.codepages import guess_code_page
from transpile.data.raw import Dialect, RawTable

_UNICODE = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_LINE_END = r"\r\n|\r|\n"


def encoding_of(content: bytes, text: str, named: str | None, words: Collection[str]) -> str | None:
    """One that gives `text` and then the same bytes again. A byte-order mark stays in the text."""

    def fits(encoding: str) -> bool:
        with suppress(UnicodeError):
            decoded = content.decode(encoding)
            return decoded.lstrip("\ufeff") == text and decoded.encode(encoding) == content
        return False

    if found := next(filter(fits, filter(None, (named, "utf-8", *_UNICODE))), None):
        return found
    guess = guess_code_page(content, words)
    return guess.encoding if guess and fits(guess.encoding) else None


@dataclass(frozen=True)
class Record:
    """A row's cells as they stand in the file, with their quotes, and the text around them."""

    before: str
    cells: list[str]
    after: str
    dialect: Dialect

    @classmethod
    def find(cls, text: str, table: RawTable, line: int) -> "Record":
        assert table.dialect
        above = islice(io.StringIO(text, newline=""), line - 1)
        start = at = sum(map(len, above))
        mark, space = re.escape(table.dialect.delimiter), " *" * table.dialect.padded
        cell = re.compile(rf'(?:{space}"(?:[^"]|"")*+")?[^{mark}\r\n\x1a]*')
        cells = []
        while found := cell.match(text, at):
            cells.append(found[0])
            at = found.end() + 1
            if text[at - 1 : at] != table.dialect.delimiter:
                break
        return cls(text[:start], cells, text[at - 1 :], table.dialect)

    def with_cell(self, place: int, text: str, *, quoted: bool = False) -> str:
        """`quoted` asks for quotes around a cell that was empty, and so showed no habit."""
        cells = self.cells + [""] * (place + 1 - len(self.cells))
        cells[place] = self._spelt(text, cells[place], quoted)
        return self.before + self._line(cells) + self.after

    def followed_by(self, place: int, text: str, others: list[str], *, quoted: bool) -> str:
        """With a new row below, which has this cell among the `others`."""
        cells = others + [""] * (len(self.cells) - len(others))
        cells[place] = self._spelt(text, "", quoted)
        return self._above(cells)

    def repeated(self) -> str:
        return self._above(self.cells)

    def removed(self) -> str:
        if end := re.match(_LINE_END, self.after):
            return self.before + self.after[end.end() :]
        return self.before.removesuffix(self._line_end) + self.after

    def has_spare_quotes(self, place: int) -> bool:
        """Whether the cell has quotes that it does not need, as its writer's habit."""
        cell = "".join(self.cells[place : place + 1]).strip()
        return cell.startswith('"') and {*cell[1:-1]}.isdisjoint(f'{self.dialect.delimiter}"\r\n')

    def _above(self, cells: list[str]) -> str:
        lines = self._line(self.cells), self._line_end, self._line(cells)
        return self.before + "".join(lines) + self.after

    def _line(self, cells: list[str]) -> str:
        return self.dialect.delimiter.join(cells) or '""'  # A blank line would be no row.

    @property
    def _line_end(self) -> str:
        found = re.match(_LINE_END, self.after) or re.search(
            rf"(?:{_LINE_END})\Z", self.before[-2:]
        )
        return found[0] if found else "\n"

    def _spelt(self, text: str, old: str, quoted: bool) -> str:
        bare = old.strip() if self.dialect.padded else old
        needs_quotes = any(mark in text for mark in (self.dialect.delimiter, "\r", "\n"))
        needs_quotes |= '"' in text and (text.startswith('"') or '"' not in bare)
        if needs_quotes or bare.startswith('"') or (quoted and text and not bare):
            text = '"' + text.replace('"', '""') + '"'
        return old.replace(bare, text, 1) if bare else old + text
