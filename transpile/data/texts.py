"""A column's distinct texts, and messages that point at one of them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from transpile.core.diagnostics import CompileError, Report, Span, error
from transpile.data.raw import RawColumn, RawTable
from transpile.spec.spelling import spell_name

SAMPLE = 500
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "-", "--", "–", "—", ".", "..", "\\n"}
    | {"inf", "-inf", "infinity", "-infinity", "<na>", "nat", "...", "…"}
    # Statistics offices say why: confidential, unreliable, not available, not applicable.
    | {":", ": c", ": u", ": z", ": m", ": n", ": @c", "[c]", "[u]", "[x]", "[z]"}
)


class Texts:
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

    @property
    def sample(self) -> list[str]:
        return self.values[:: len(self.values) // SAMPLE + 1]

    def rows(self, texts: Iterable[str]) -> int:
        return sum(map(self.counts.__getitem__, texts))

    def cell(self, text: str) -> str:
        shown = text if len(text) <= 40 and text.isprintable() else repr(text[:40])[1:-1] + "…"
        return f"`{shown}` in row {self.column.cells.index(text) + 1} of the column `{self.name}`"

    def fix(self, override: str) -> str:
        return f"`{{ {spell_name(self.name)}: {override} }}`"

    def choice(self, text: str, readings: Sequence[tuple[str, str]], *, taken: bool) -> str:
        """A message of what a cell may mean, each with its override. The first may be `taken`."""
        meanings = [meaning for meaning, _ in readings]
        if taken:
            doubt = f"is read as {meanings[0]}, but could be {' or '.join(meanings[1:])}"
        else:
            doubt = f"could be {' or '.join(meanings)}"
        places = zip(readings, ("first", "second", "third"), strict=False)
        fixes = ", or ".join(f"{self.fix(fix)} for the {place}" for (_, fix), place in places)
        return f"{self.cell(text)} {doubt}; after the table's source write {fixes}"

    def error(self, code: str, message: str, text: str) -> CompileError:
        return error(code, message, self._place(text))

    def warn(self, code: str, message: str, text: str) -> None:
        self.report.warn(code, message, self._place(text))

    def _place(self, text: str) -> Span:
        span = self.table.locate(self.column.cells.index(text))
        if text in span.source_line and span.column == 1:
            span = replace(span, column=span.source_line.index(text) + 1, length=len(text))
        return span
