"""Warnings about files that read without trouble but would draw something misleading."""

from collections.abc import Callable
from functools import partial
from unicodedata import normalize

from transpile.core.diagnostics import Report
from transpile.data.raw import RawTable
from transpile.data.totals import warn_of_totals
from transpile.data.usage import Usage
from transpile.ir.tables import Input
from transpile.spec.spelling import spell_text

_LOOK_ALIKES: dict[str, tuple[Callable[[str], str], str]] = {
    "spaces": (str.strip, "by spaces"),
    "accents": (partial(normalize, "NFC"), "in how their accents are encoded"),
}


def advise(table: Input, raw: RawTable, usage: Usage, report: Report) -> None:
    warn_of_totals(table, raw, usage.texts, report)
    for field, cells in zip(table.fields, table.cells, strict=True):
        if field.type != "text" or field.name not in usage.names:
            continue
        texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
        for code, (plain, how) in _LOOK_ALIKES.items():
            if twin := next((t for t in texts if plain(t) != t and plain(t) in texts), None):
                pair = f"{spell_text(twin)} and {spell_text(plain(twin))}"
                message = f"{pair} in the column `{field.name}` differ only {how}, yet count as two"
                report.warn(code, message, raw.locate(cells.index(twin)))
