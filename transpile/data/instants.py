"""Dates that are written with an offset, and so depend on the chart's time zone."""

from collections.abc import Sequence

from transpile.core import zones
from transpile.core.dates import DAY, HOUR, MINUTE
from transpile.core.diagnostics import Report
from transpile.core.patterns import regex
from transpile.data.dates import write_iso
from transpile.data.raw import RawTable
from transpile.data.types import Cell
from transpile.ir.tables import Field

_AHEAD = regex(r"([+-])(\d\d):?(\d\d)?\s*$")


def on_the_clock(field: Field, texts: Sequence[str], cells: list[Cell]) -> list[Cell]:
    moved: dict[str, Cell] = dict(zip(texts, cells, strict=True))
    for text, cell in moved.items():
        if isinstance(cell, float) and zones.is_instant(text, field.date_format):
            moved[text] = zones.clock_time(cell, field.timezone)
    return [moved[text] for text in texts]


def warn_of_other_days(
    name: str, texts: Sequence[str], cells: list[Cell], raw: RawTable, report: Report
) -> None:
    for text, cell in dict(zip(texts, cells, strict=True)).items():
        if ":" in text and isinstance(cell, float) and (found := _AHEAD.search(text)):
            ahead = (int(found[2]) * HOUR + int(found[3] or 0) * MINUTE) * int(found[1] + "1")
            if (cell + ahead) // DAY != cell // DAY and zones.has_offset(text):
                message = (
                    f"`{text.strip()}` in the column `{name}` is drawn on "
                    f"{write_iso(cell, with_time=False)}, its day in UTC; give the chart a "
                    '`timezone`, such as "Asia/Tokyo", or "UTC" if that is meant'
                )
                report.warn("timezone", message, raw.locate(texts.index(text)))
                return
