"""Warnings about files that read without trouble but would draw something misleading."""

import math
from collections.abc import Callable, Collection
from functools import partial
from unicodedata import normalize

from transpile.core.diagnostics import Report
from transpile.data.raw import RawTable, fold
from transpile.data.usage import Usage
from transpile.ir.tables import Input
from transpile.spec.spelling import spell_name, spell_text

_TOTALS = {"total", "totals", "grand total", "sum", "gesamt", "summe", "totale", "合計", "合计"}
_LOOK_ALIKES: dict[str, tuple[Callable[[str], str], str]] = {
    "spaces": (str.strip, "by spaces"),
    "accents": (partial(normalize, "NFC"), "in how their accents are encoded"),
}


def advise(table: Input, raw: RawTable, usage: Usage, report: Report) -> None:
    _total_row(table, raw, usage.texts, report)
    for field, cells in zip(table.fields, table.cells, strict=True):
        if field.type != "text" or field.name not in usage.names:
            continue
        texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
        for code, (plain, how) in _LOOK_ALIKES.items():
            if twin := next((t for t in texts if plain(t) != t and plain(t) in texts), None):
                pair = f"{spell_text(twin)} and {spell_text(plain(twin))}"
                message = f"{pair} in the column `{field.name}` differ only {how}, yet count as two"
                report.warn(code, message, raw.locate(cells.index(twin)))


def _total_row(table: Input, raw: RawTable, known: Collection[str], report: Report) -> None:
    """A spec that mentions the row's label already knows about it."""
    if table.size < 3:
        return
    columns = list(zip(table.fields, table.cells, strict=True))
    for field, cells in columns:
        label = cells[-1]
        if not isinstance(label, str) or fold(label).rstrip(":") not in _TOTALS or label in known:
            continue
        if any(_adds_up(other) for about, other in columns if about.type == "number"):
            step = f"| where({spell_name(field.name)} != {spell_text(label)})"
            message = f"the last row is the total of the others; leave it out with `{step}`"
            report.warn("total-row", message, raw.locate(table.size - 1))
            return


def _adds_up(cells: list[float | str | bool | None]) -> bool:
    total = cells[-1]
    parts = (cell for cell in cells[:-1] if isinstance(cell, float))
    return isinstance(total, float) and math.isclose(sum(parts), total, rel_tol=1e-3)
