"""Rows that hold the sum of other rows, and would be counted with them."""

import math
import re
from collections.abc import Collection, Iterator, Sequence

from transpile.core.diagnostics import Report
from transpile.core.patterns import regex
from transpile.data.raw import RawTable
from transpile.ir.tables import Input
from transpile.spec.spelling import spell_name, spell_text

_TOTAL = regex(
    r"\b(?:(?:sub)?tota(?:le?s?|li|al|lt|ux)|sum|summa|suma|(?:zwischen|gesamt)?summe"
    r"|(?:ins)?gesamt|(?:gesamt)?ergebnis|zusammen|ensemble|razem|ogółem|итого|всего"
    r"|all|overall|both sexes|world)\b|[合小総总][計计]|합계",
    re.IGNORECASE,
)
_TRIED = 6
Cells = Sequence[float | str | bool | None]


def warn_of_totals(table: Input, raw: RawTable, known: Collection[str], report: Report) -> None:
    """A spec that mentions a row's label already knows about it."""
    for field, cells in zip(table.fields, table.cells, strict=True):
        if field.type != "text":
            continue
        texts = (cell for cell in dict.fromkeys(cells) if isinstance(cell, str))
        labels = {text for text in texts if len(text) < 60 and _TOTAL.search(text)}
        if not labels.difference(known):
            continue
        rows = [i for i, cell in enumerate(cells) if cell in labels and cell not in known]
        tried = dict.fromkeys(rows[: _TRIED // 2] + rows[-_TRIED // 2 :])
        parts = [i for i, cell in enumerate(cells) if cell not in labels]
        sums = [row for row in tried if _is_sum(table, row, parts)]
        if sums:
            found = [str(label) for label in dict.fromkeys(cells[row] for row in sums)]
            test = " and ".join(f"{spell_name(field.name)} != {spell_text(t)}" for t in found)
            message = f"the row {spell_text(found[0])} is the total of other rows"
            message += f"; leave totals out with `| where({test})`"
            report.warn("total-row", message, raw.locate(sums[0]))


def _is_sum(table: Input, row: int, parts: list[int]) -> bool:
    pairs = zip(table.fields, table.cells, strict=True)
    measures = [cells for field, cells in pairs if field.type == "number" and cells[row]]
    groups = (group for group in _groups(table, row, parts) if len(group) > 1)
    return any(_adds_up(cells, row, group) for group in groups for cells in measures)


def _groups(table: Input, row: int, parts: list[int]) -> Iterator[list[int]]:
    """What a row might sum: all others, the run above or below it, or those that share its keys."""
    yield parts
    is_part = set(parts)
    for step in (-1, 1):
        end = row + step
        while end in is_part:
            end += step
        yield list(range(row + step, end, step))
    alike = parts
    for cells in table.cells[:20]:
        if sharing := [i for i in parts if cells[i] == cells[row]]:
            yield sharing
            alike = [i for i in alike if cells[i] == cells[row]] or alike
            yield alike


def _adds_up(cells: Cells, row: int, group: list[int]) -> bool:
    total, parts = cells[row], (cells[i] for i in group)
    found = sum(part for part in parts if isinstance(part, float))
    return isinstance(total, float) and math.isclose(found, total, rel_tol=2e-3)
