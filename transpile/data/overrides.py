"""What the braces after a table's source say: the types of columns, and how to open the file."""

from dataclasses import dataclass, field
from typing import Literal

from transpile.core.diagnostics import Report, Span, error, suggest
from transpile.spec.tree import Argument, Call, Data, Expr, Name, Property, String

ColumnType = Literal["number", "text", "bool", "date", "duration"]
TYPES: dict[str, ColumnType] = {
    "number": "number",
    "text": "text",
    "date": "date",
    "duration": "duration",
    "boolean": "bool",
}


@dataclass(frozen=True)
class Override:
    type: ColumnType
    date_format: str | None = None
    decimal: str | None = None
    span: Span = field(default=Span(), compare=False)


def is_file_setting(setting: Property) -> bool:
    """`sheet: "Q1"` names a sheet, while `sheet: text` types a column of that name."""
    return setting.name in ("sheet", "encoding") and isinstance(setting.value, String)


def file_setting(data: Data, name: str) -> str | None:
    values = (setting.value for setting in data.overrides if setting.name == name)
    return next((value.value for value in values if isinstance(value, String)), None)


def read_overrides(data: Data, report: Report) -> dict[str, Override]:
    overrides = {}
    for setting in data.overrides:
        with report.recover():
            if not is_file_setting(setting):
                overrides[setting.name] = _override(setting.value, setting.span)
    return overrides


def _override(value: Expr, span: Span) -> Override:
    match value:
        case Name(word) | Call(word, ()) if word in TYPES:
            return Override(TYPES[word], span=span)
        case Call("date", (Argument(None | "format", String(pattern)),)):
            return Override("date", date_format=pattern, span=span)
        case Call("number", (Argument(None | "decimal", String("." | "," as mark)),)):
            return Override("number", decimal=mark, span=span)
        case Name(word):
            raise error("override", f"unknown type `{word}`{suggest(word, TYPES)}", value.span)
    forms = '`number`, `number(decimal: ",")`, `text`, `boolean`, `duration`, `date` or '
    forms += '`date("%d/%m/%Y")`'
    raise error("override", f"a column's type is {forms}", value.span)
